"""A plot area with grid lines and labels, drawn straight onto a figure.

matplotlib's own axes build several artists for every tick, which made drawing half of a run's time.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Polygon
from matplotlib.ticker import MaxNLocator
from matplotlib.transforms import Bbox, TransformedBbox

from damstat.report.figures.canvas import GREY, RULE
from damstat.report.figures.lettering import write
from damstat.report.words import superscript


@dataclass(frozen=True)
class Scale:
    low: float
    high: float
    # Each tick's label, by its value.
    ticks: dict[float, str]
    is_log: bool = False

    def share(self, values: Any) -> np.ndarray:
        """How far along the scale each value lies, from 0 to 1. On a log scale, zero lies far beyond the low end."""
        numbers, low, high = np.asarray(values, float), self.low, self.high
        if self.is_log:
            numbers, low, high = np.log10(numbers.clip(low / 1e6, high * 1e6)), math.log10(low), math.log10(high)
        return (numbers - low) / (high - low)


def log_scale(values: Any, most_ticks: int = 6) -> Scale:
    """Over the half decades that hold the positive `values`."""
    numbers = np.asarray(values, float).ravel()
    logs = np.log10(numbers[np.isfinite(numbers) & (numbers > 0)]).clip(-100, 100)
    low, high = (math.floor(2 * logs.min() - 0.1) / 2, math.ceil(2 * logs.max() + 0.1) / 2) if len(logs) else (0, 1)
    high = max(high, low + 1)
    powers = range(math.ceil(low), math.floor(high) + 1)
    ticks = [10.0**power for power in powers[:: math.ceil(len(powers) / most_ticks)]]
    if 2 * (high - low) < most_ticks:
        ticks += [3 * 10.0**power for power in range(math.floor(low), math.ceil(high)) if low <= power + 0.5 <= high]
    # An axis writes all its numbers in one way.
    is_plain = min(ticks) > 0.0099 and max(ticks) < 10_001
    labels = {tick: f"{tick:,g}" if is_plain else _as_power(tick) for tick in ticks}
    return Scale(0.94 * 10.0**low, 10.0**high, labels, is_log=True)


def _as_power(value: float) -> str:
    exponent = math.floor(math.log10(value) + 1e-9)
    digit, power = round(value / 10.0**exponent), f"10{superscript(exponent)}"
    return f"{digit}×{power}" if digit > 1 else power


def linear_scale(low: float, high: float, most_ticks: int = 5, whole: bool = False) -> Scale:
    """Widened to round numbers at both ends."""
    ticks = MaxNLocator(most_ticks, integer=whole, steps=[1, 2, 5, 10]).tick_values(
        low, high if high > low else low + 1
    )
    return Scale(ticks[0], ticks[-1], {tick: f"{tick:,.8g}".replace("-", "−") for tick in ticks})


def year_scale(first: float, last: float, most_ticks: int = 5) -> Scale:
    ticks = linear_scale(first, last, most_ticks, whole=True).ticks
    return Scale(first - 0.6, last + 0.6, {year: f"{year:.0f}" for year in ticks if first <= year <= last})


class Panel:
    """`box` is its left, top, width and height in inches. The other methods take values on its scales."""

    def __init__(self, figure: Figure, box: tuple[float, float, float, float], x: Scale, y: Scale) -> None:
        self.figure, self.x, self.y = figure, x, y
        self.left, self.top, self.width, self.height = box
        corners = self._placed([x.low, x.high], [y.low, y.high])
        self._clip = TransformedBbox(Bbox(np.sort(corners, axis=0)), figure.transFigure)

    def _inches(self, x: Any, y: Any) -> tuple[np.ndarray, np.ndarray]:
        return self.left + self.width * self.x.share(x), self.top + self.height * (1 - self.y.share(y))

    def _placed(self, x: Any, y: Any) -> np.ndarray:
        (left, top), (across, down) = self._inches(x, y), self.figure.get_size_inches()
        return np.column_stack(np.broadcast_arrays(left / across, 1 - top / down))

    def line(self, x: Any, y: Any, clip: bool = True, **style: Any) -> None:
        line = Line2D(*self._placed(x, y).T, **{"solid_capstyle": "butt", **style})
        self.figure.add_artist(line)
        if clip:
            line.set_clip_box(self._clip)

    def marks(self, x: Any, y: Any, marker: str | int = "o", **style: Any) -> None:
        self.line(x, y, clip=False, linestyle="", marker=marker, **style)

    def segments(self, x_from: Any, y_from: Any, x_to: Any, y_to: Any, **style: Any) -> None:
        """Many straight lines as one artist."""
        ends = np.broadcast_arrays(*(np.asarray(one, float) for one in (x_from, x_to, np.nan, y_from, y_to, np.nan)))
        self.line(np.column_stack(ends[:3]).ravel(), np.column_stack(ends[3:]).ravel(), **style)

    def band(self, x: Any, low: Any, high: Any, **style: Any) -> None:
        outline = np.vstack([self._placed(x, low), self._placed(x, high)[::-1]])
        patch = Polygon(outline[np.isfinite(outline).all(axis=1)], **{"linewidth": 0, "zorder": 0.5, **style})
        self.figure.add_artist(patch)
        patch.set_clip_box(self._clip)

    def bars(self, centres: Any, heights: Any, width: float, **style: Any) -> None:
        """One outline for all the bars."""
        x = np.add.outer(np.asarray(centres, float), np.array([-1, -1, 1, 1]) * width / 2).ravel()
        self.band(x, 0, np.outer(heights, [0, 1, 1, 0]).ravel(), **{"zorder": 2, **style})

    def text(self, x: float, y: float, text: str, right: float = 0, down: float = 0, **style: Any) -> None:
        """`right` and `down` move it, in inches."""
        left, top = self._inches(x, y)
        write(self.figure, float(left) + right, float(top) + down, text, **style)

    def heading(self, text: str, **style: Any) -> None:
        write(self.figure, self.left, self.top - 0.15, text, **style)

    def x_axis(self, title: str = "", grid: bool = True, labels: bool = True, size: float = 8.5) -> None:
        ticks = list(self.x.ticks)
        if grid:
            self.segments(ticks, self.y.low, ticks, self.y.high, color=RULE, lw=0.7, zorder=1, clip=False)
        for tick, label in self.x.ticks.items() if labels else ():
            self.text(tick, self.y.low, label, down=0.12, ha="center", color=GREY, size=size)
        if title:
            write(self.figure, self.left + self.width / 2, self.top + self.height + 0.32, title, ha="center", size=size)

    def y_axis(self, title: str = "", labels: bool = True, size: float = 8.5) -> None:
        ticks = list(self.y.ticks)
        self.segments(self.x.low, ticks, self.x.high, ticks, color=RULE, lw=0.7, zorder=1, clip=False)
        for tick, label in self.y.ticks.items() if labels else ():
            self.text(self.x.low, tick, label, right=-0.06, ha="right", color=GREY, size=size)
        if title:
            middle = self.top + self.height / 2
            write(self.figure, self.left - 0.52, middle, title, ha="center", rotation=90, size=size)

    def label_ends(self, ends: Sequence[tuple[float, str, str]]) -> None:
        """Names lines at the right edge, given each one's last value, name and colour, so that none overlap."""
        lowest = -math.inf
        for value, name, colour in sorted(ends, reverse=True):
            lowest = max(float(self._inches(self.x.high, value)[1]), lowest + 0.15)
            write(self.figure, self.left + self.width + 0.06, lowest, name, color=colour, size=8.5)
