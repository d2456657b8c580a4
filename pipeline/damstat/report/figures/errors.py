"""Figures of equations' errors for a paper: one column wide, in black and grey, and with no title above."""

import math
import os
import re
import textwrap
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.transforms import Bbox

from damstat.core.errors import InputError
from damstat.report import words
from damstat.report.figures import canvas
from damstat.report.saved_uncertainty import FEW_CASES
from damstat.storage.export import readable

# In inches: a journal's column, the side of the square plot, and the space at its left and under it.
_WIDTH, _SIDE, _LEFT, _UNDER = 3.5, 2.66, 0.62, 0.42
# In inches: a line of the key or of the source.
_LINE = 0.135
_PRINT_DPI = 600
_BAND = "0.87"
# More names than this would hide the cases.
_MOST_NAMED = 16
_MOST_NAMED_PAIRS = 5
# A large database would make an SVG of megabytes.
_MOST_VECTOR_MARKS = 1000


@canvas.styled()
def save_equation_figure(
    row: pd.Series, errors: pd.DataFrame, equations: pd.DataFrame, path: str | os.PathLike[str], *, database: str
) -> None:
    """Draws one `row` of `breach_uncertainty`: observed against predicted, the ±2Se band, and the outliers by name."""
    about = equations[equations.equation == row.equation].iloc[0]
    cases = errors[(errors.equation == row.equation) & (errors.method == row.method) & errors.error.notna()]
    if cases.empty:
        raise InputError(f"No case can test {row.equation}, so there is nothing to draw.")
    kept, outliers = cases[cases.status == "kept"], cases[cases.status == "outlier"]
    named = outliers.loc[outliers.z.abs().nlargest(_MOST_NAMED).index]
    source = f'{about.label} on {database}, method "{row.method}".'
    if len(named) < len(outliers):
        source += f" The {len(named)} farthest outliers are named."
    axes = _square(source, key_lines=2)
    for which in "xy":
        canvas.log_axis(axes, which, cases[["predicted", "observed"]], 6)
    for axis in (axes.xaxis, axes.yaxis):
        if any("e" in label.get_text() for label in axis.get_ticklabels()):
            axis.set_ticks(axis.get_ticklocs(), [_power_of_ten(tick) for tick in axis.get_ticklocs()])
    quantity = words.quantity(about.quantity, about.unit).lower().replace("h:1v", "H:1V")
    axes.set(xlabel=f"Predicted {quantity}", ylabel=f"Observed {quantity}")
    ends = np.array(axes.get_xlim())
    _mark(axes, kept.predicted, kept.observed, f"Kept ({len(kept):,})")
    _mark(axes, outliers.predicted, outliers.observed, f"Outlier ({len(outliers):,})", is_hollow=True)
    axes.plot(ends, ends, color="black", lw=0.7, label="Perfect prediction", zorder=1.5)
    if pd.notna(row.lower):
        lower, upper, width = row.lower, row.upper, f"±{row.band_2se:.2f} (2Se)"
        if row.n_after < FEW_CASES:
            lower, upper, width = row.t_lower, row.t_upper, "95% by Student's t"
        band = f"Mean error {words.signed(row.mean_error)}, {width}"
        axes.fill_between(ends, ends * lower, ends * upper, color=_BAND, lw=0, label=band)
    _name_marks(axes, named.name, named[["predicted", "observed"]], cases[["predicted", "observed"]])
    _finish(axes, path, key_columns=2)


@canvas.styled()
def save_paired_figure(
    pairs: pd.DataFrame, label_a: str, label_b: str, path: str | os.PathLike[str], *, quantity: str, database: str
) -> None:
    """Draws each case's error by one equation against its error by another: the columns `error_a` and `error_b`."""
    points = pairs[["error_a", "error_b"]]
    lead = points.error_b.abs() - points.error_a.abs()
    cases = words.counted(len(pairs), "case")
    source = f"{words.plain(quantity)}, {cases} of {database}. An error is log10(predicted/observed)."
    axes = _square(source, key_lines=3)
    reach = 1.05 * max(points.abs().max(axis=None), 0.01)
    for which in "xy":
        canvas.linear_axis(axes, which, -reach, reach, 6)
    label_a, label_b = (words.shortened(readable(label), 36) for label in (label_a, label_b))
    axes.set(xlabel=f"Error of {label_a}", ylabel=f"Error of {label_b}")
    edge = axes.get_xlim()[1]
    axes.fill([0, -edge, edge, 0, -edge, edge], [0, edge, edge, 0, -edge, -edge], color=_BAND, lw=0, zorder=0)
    for draw in (axes.axhline, axes.axvline):
        draw(0, color="0.4", lw=0.5, zorder=1)
    closer_a, closer_b, tied = points[lead > 0], points[lead < 0], points[lead == 0]
    _mark(axes, closer_a.error_a, closer_a.error_b, f"{label_a} is closer ({len(closer_a):,}, shaded)")
    _mark(axes, closer_b.error_a, closer_b.error_b, f"{label_b} is closer ({len(closer_b):,})", is_hollow=True)
    if len(tied):
        axes.plot(tied.error_a, tied.error_b, "+", color="black", ms=4, label=f"Equally close ({len(tied):,})")
    # The cases that weigh most in the difference of the mean square errors.
    weight = (points.error_a**2 - points.error_b**2).abs()
    named = weight[weight > 0].nlargest(_MOST_NAMED_PAIRS).index
    _name_marks(axes, pairs.name[named], points.loc[named], points)
    _finish(axes, path, key_columns=1)


def _power_of_ten(tick: float) -> str:
    """30,000 as "3×10⁴", since a journal prints no "3e4"."""
    factor, power = f"{tick:.0e}".split("e")
    raised = str(int(power)).translate(str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹"))
    return f"10{raised}" if factor == "1" else f"{factor}×10{raised}"


def _square(source: str, key_lines: int) -> Axes:
    """Square axes on a figure that has room under them for the key, and under that says what it is of."""
    lines = textwrap.wrap(readable(source), 70)
    below = _UNDER + _LINE * (key_lines + len(lines)) + 0.12
    height = 0.08 + _SIDE + below
    figure = Figure(figsize=(_WIDTH, height), dpi=_PRINT_DPI)
    figure.text(0.05 / _WIDTH, 0.04 / height, "\n".join(lines), size=6.5, color="black", va="bottom")
    axes = figure.add_axes((_LEFT / _WIDTH, below / height, _SIDE / _WIDTH, _SIDE / height))
    axes.spines[:].set(visible=True, color="black", linewidth=0.6)
    axes.tick_params(bottom=True, left=True, colors="black", labelsize=7, length=2.5, width=0.6, pad=1.5)
    for axis in (axes.xaxis, axes.yaxis):
        axis.label.set(color="black", size=8)
        axis.labelpad = 2
    return axes


def _mark(axes: Axes, x: pd.Series, y: pd.Series, label: str, is_hollow: bool = False) -> None:
    style: dict[str, Any] = (
        {"marker": "D", "mfc": "white", "mew": 0.8, "ms": 3.4} if is_hollow else {"marker": "o", "mew": 0, "ms": 3.2}
    )
    axes.plot(x, y, ls="", color="black", label=label, rasterized=len(x) > _MOST_VECTOR_MARKS, **style)


def _name_marks(axes: Axes, names: pd.Series, named: pd.DataFrame, every: pd.DataFrame) -> None:
    """Writes each name at the nearest place that covers no mark and no other name, with a line to it if that is far."""
    renderer = FigureCanvasAgg(axes.figure).get_renderer()  # type: ignore[arg-type]
    marks, point = axes.transData.transform(every.to_numpy(float)), axes.figure.dpi / 72
    taken: list[Bbox] = []
    for name, place in zip(names, named.to_numpy(float), strict=True):
        # The place or the country after a dam's name is left out.
        short = words.shortened(re.split(r",| \(", readable(name))[0], 24)
        text = axes.text(0, 0, short, size=6.5, color="black")
        width, height = text.get_window_extent(renderer).size
        text.remove()
        mark = axes.transData.transform(place)
        best, least = Bbox.unit(), math.inf
        for gap in (3.5, 9, 16, 24, 34, 46):
            for across, up in ((1, 0), (-1, 0), (0, 1), (0, -1), (1, 1), (-1, 1), (1, -1), (-1, -1)):
                step = gap * point / math.hypot(across, up)
                x, y = mark + (across * (step + width / 2), up * (step + height / 2))
                box = Bbox.from_bounds(x - width / 2, y - height / 2, width, height)
                is_outside = not all(axes.bbox.contains(*corner) for corner in box.padded(2 * point).get_points())
                covered = box.padded(2 * point).count_contains(marks) + 5 * box.padded(point).count_overlaps(taken)
                if (cost := gap + 50 * covered + 1000 * is_outside) < least:
                    best, least = box, cost
        taken.append(best)
        nearest = mark.clip(best.min, best.max)
        to_data = axes.transData.inverted().transform
        x, y = to_data(best.get_points().mean(axis=0))
        axes.text(x, y, short, size=6.5, color="black", ha="center", va="center")
        if math.dist(mark, nearest) > 5 * point:
            axes.plot(*to_data([mark, nearest]).T, color="0.3", lw=0.4, zorder=1.8)


def _finish(axes: Axes, path: str | os.PathLike[str], key_columns: int) -> None:
    corner = (-(_LEFT - 0.05) / _SIDE, -_UNDER / _SIDE)
    spacing = {"borderaxespad": 0, "borderpad": 0, "labelspacing": 0.3, "columnspacing": 1.2, "handlelength": 1.4}
    # The key is given its labels, since matplotlib would leave out a name that starts with an underscore.
    handles = [one for one in (*axes.lines, *axes.collections) if not str(one.get_label()).startswith("_child")]
    axes.legend(
        handles=handles,
        loc="upper left",
        bbox_to_anchor=corner,
        ncols=key_columns,
        fontsize=7,
        labelcolor="black",
        **spacing,
    )
    canvas.save(axes.figure, Path(path))  # type: ignore[arg-type]
