"""Rows of values with their limits."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.transforms import blended_transform_factory

from damstat.report import words
from damstat.report.figures import canvas
from damstat.report.figures.canvas import BLUE, GREY

# In inches: the height of a row, the room for labels, and the room under a scale.
_ROW, _LEFT, _GAP = 0.215, 2.5, 0.45
# How many letters fit the room for labels, and the whole width.
LABEL_LETTERS, _LINE_LETTERS = 35, 100
_WHITE = {"facecolor": "white", "linewidth": 0, "pad": 1}


@dataclass(frozen=True)
class Row:
    """One line of the plot: a value with its limits, or a heading."""

    label: str
    value: float = math.nan
    lower: float = math.nan
    upper: float = math.nan
    # Written at the right.
    remark: str = ""
    colour: str = BLUE
    is_hollow: bool = False
    is_heading: bool = False
    # A second pair of limits, drawn thin.
    wider: tuple[float, float] = (math.nan, math.nan)
    # Values to compare with, drawn as grey ticks.
    others: Sequence[float] = ()


@dataclass(frozen=True)
class Part:
    """Rows that share a scale."""

    rows: list[Row]
    axis: str = ""
    reference: float | None = None
    is_log: bool = True


def heading(label: str) -> Row:
    """A row that names those under it."""
    return Row(label, is_heading=True)


@canvas.styled()
def forest(
    title: str, subtitle: str, parts: Sequence[Part], remark_width: float = 1.5, notes: Sequence[str] = ()
) -> Figure:
    """A figure of the `parts`, one under another, with `notes` numbered from 1 at its foot."""
    heights = [_ROW * len(part.rows) for part in parts]
    figure = canvas.chart(title, subtitle, sum(heights) + _GAP * len(parts), [words.sentence(note) for note in notes])
    if not parts:
        return figure
    places = canvas.grid(
        figure, len(parts), left=_LEFT, right=remark_width + 0.15, top=0, bottom=_GAP, down=_GAP, heights=heights
    )
    for part, place in zip(parts, places, strict=True):
        axes = figure.add_subplot(place, ylim=(len(part.rows) - 0.5, -0.5), xlabel=part.axis)
        values = [one for row in part.rows for one in (row.value, row.lower, row.upper, *row.wider, *row.others)]
        if part.is_log:
            canvas.log_axis(axes, "x", values)
        else:
            canvas.linear_axis(axes, "x", 0, max(filter(math.isfinite, values), default=1))
        axes.yaxis.set_visible(False)
        axes.spines[:].set_visible(False)
        axes.grid(axis="x")
        if part.reference is not None:
            axes.axvline(part.reference, color=GREY, lw=0.9)
        _label(axes, part.rows)
        _draw(axes, part.rows)
    return figure


def _label(axes: Axes, rows: list[Row]) -> None:
    in_inches = blended_transform_factory(axes.figure.dpi_scale_trans, axes.transData)
    right = axes.get_position().x1 * canvas.WIDTH + 0.15
    for place, row in enumerate(rows):
        # A label that has its line to itself may run across the plot.
        is_alone = math.isnan(row.value) and not row.remark
        axes.text(
            canvas.MARGIN + (0 if row.is_heading else 0.1),
            place,
            words.shortened(row.label, _LINE_LETTERS if is_alone else LABEL_LETTERS),
            transform=in_inches,
            va="center",
            weight="bold" if row.is_heading else "normal",
            bbox=_WHITE if is_alone and len(row.label) > LABEL_LETTERS else None,
        )
        if row.remark:
            axes.text(right, place, row.remark, transform=in_inches, va="center", color=row.colour)


def _draw(axes: Axes, rows: list[Row]) -> None:
    """A lower limit of zero runs off the edge, and a value of zero shows as its limits alone."""
    others = [(value, place) for place, row in enumerate(rows) for value in row.others]
    if others:
        axes.plot(*np.array(others).T, "|", color="#8a949e", ms=8, mew=0.9)
    for colour, is_hollow in dict.fromkeys((row.colour, row.is_hollow) for row in rows):
        alike = [
            (place, row.value, row.lower, row.upper, *row.wider)
            for place, row in enumerate(rows)
            if (row.colour, row.is_hollow) == (colour, is_hollow)
        ]
        places, values, *limits = np.array(alike, float).T
        lower, upper, widest_lower, widest_upper = np.clip(limits, *axes.get_xlim())
        axes.hlines(places, widest_lower, widest_upper, color=colour, lw=0.7)
        axes.hlines(places, lower, upper, color=colour, lw=1.9)
        fill = "white" if is_hollow else colour
        axes.plot(np.where(values > 0, values, np.nan), places, "o", color=colour, mfc=fill, ms=5.5, mew=1.2)
