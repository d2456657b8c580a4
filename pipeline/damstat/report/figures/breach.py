"""Figures about breach equations."""

import math

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from damstat.report.figures import canvas
from damstat.report.figures.canvas import BLUE, GREY, VERMILION
from damstat.report.names import MAIN_QUANTITIES

_ACROSS, _ROW_HEIGHT = 5, 0.17
_MARKS = {"kept": ("o", BLUE, 2.6), "outlier": ("x", VERMILION, 5.5)}
_MOST_DAMS = 6


def words(quantity: str) -> str:
    return quantity.replace("_", " ").capitalize()


@canvas.styled()
def predicted_against_observed(errors: pd.DataFrame, bands: pd.DataFrame, title: str) -> Figure:
    """One log-log panel for each row of `bands`, which has the equation's quantity, unit and multipliers."""
    rows = [
        (quantity, part.iloc[start : start + _ACROSS])
        for quantity, part in bands.groupby("quantity", sort=False)
        for start in range(0, len(part), _ACROSS)
    ]
    figure = canvas.sheet(title, 0.65 + 2.15 * len(rows))
    cases = errors[errors.error.notna()]
    for line, (quantity, part) in enumerate(rows):
        extent = cases[cases.equation.isin(bands.equation[bands.quantity == quantity])][["predicted", "observed"]]
        for column, band in enumerate(part.itertuples()):
            axes = canvas.place(figure, 0.75 + 1.68 * column, 0.95 + 2.15 * line, 1.32, 1.32)
            _scatter(axes, cases[cases.equation == band.equation], band.lower, band.upper, extent.to_numpy().ravel())
            axes.set_title(canvas.shortened(band.equation, 28), size=7.5)
            axes.set_xlabel(f"observed, {band.unit}", size=7.5, labelpad=1)
            if column:
                axes.set_yticks([])
            else:
                axes.set_ylabel(f"predicted, {band.unit}", size=7.5, labelpad=1)
    key = [
        Line2D([], [], ls="", marker=mark, color=colour, ms=size, label=name)
        for name, (mark, colour, size) in _MARKS.items()
    ]
    key += [
        Line2D([], [], color="black", lw=0.7, label="perfect prediction"),
        Line2D([], [], color=GREY, lw=0.7, ls="--", label="±2Se band"),
    ]
    figure.legend(handles=key, ncols=4, **canvas.under_title(figure))
    return figure


def _scatter(axes: Axes, cases: pd.DataFrame, lower: float, upper: float, extent: np.ndarray) -> None:
    ends = np.array(canvas.log_axis(axes, "x", extent, 4))
    canvas.log_axis(axes, "y", extent, 4)
    axes.tick_params(labelsize=7.5, length=2, pad=1.5)
    axes.plot(ends, ends, color="black", lw=0.7)
    axes.plot([*ends, np.nan, *ends], [*(ends / lower), np.nan, *(ends / upper)], color=GREY, lw=0.7, ls="--")
    for status, (mark, colour, size) in _MARKS.items():
        rows = cases[cases.status == status]
        axes.plot(rows.observed, rows.predicted, mark, color=colour, ms=size, rasterized=len(rows) > 300)


def _stack(title: str, counts: list[int], top: float = 0.7) -> tuple[Figure, list[Axes]]:
    """One panel under another, each as tall as its rows."""
    heights = [0.12 + _ROW_HEIGHT * count for count in counts]
    figure = canvas.sheet(title, top + sum(heights) + 0.7 * len(counts) - 0.15)
    tops = top + np.r_[0, np.cumsum(np.add(heights, 0.7))]
    return figure, [canvas.place(figure, 2.3, tops[index], 6.4, height) for index, height in enumerate(heights)]


@canvas.styled()
def leaderboard(scores: pd.DataFrame, title: str) -> Figure:
    parts = [part for quantity in MAIN_QUANTITIES if len(part := scores[scores.quantity == quantity])]
    figure, panels = _stack(title, [part.equation.nunique() for part in parts], top=0.9)
    for axes, part in zip(panels, parts, strict=True):
        order = list(part.equation[part.intervals == "calibrated"])
        canvas.log_axis(
            axes, "x", scores[scores.quantity.isin(MAIN_QUANTITIES)][["score_low", "score_high"]].to_numpy().ravel()
        )
        for series, (kind, rows) in enumerate(part.groupby("intervals")):
            table = rows.rename(columns={"score_low": "lower", "score_high": "upper"})
            canvas.points_with_limits(
                axes, rows.equation.map(order.index) + 0.36 * series - 0.18, table, "score", series, f"{kind} interval"
            )
        canvas.label_rows(axes, order)
        axes.set_title(f"{words(part.quantity.iloc[0])}, on the same {part.n.iloc[0]} cases", loc="left")
        axes.grid(axis="x")
    panels[-1].set_xlabel("interval score with 95% bootstrap limits, log cycles; lower is better")
    figure.legend(*panels[0].get_legend_handles_labels(), ncols=2, **canvas.under_title(figure))
    return figure


@canvas.styled()
def predictions(table: pd.DataFrame) -> Figure:
    """The first few dams side by side, for each equation."""
    table = table[table.value > 0]
    # Pool levels may share a name, and then differ by their turn.
    number = table.groupby(["name", table.groupby(["name", "equation"]).cumcount()], sort=False).ngroup()
    dams = [dam for _, dam in table[number < _MOST_DAMS].groupby(number)]
    shown = pd.concat(dams) if dams else table
    parts = [part for _, part in shown.groupby("quantity", sort=False)]
    thickness = 1 + 0.22 * (len(dams) - 1)
    more = f" (the first {len(dams)} dams)" * (len(shown) < len(table))
    figure, panels = _stack(
        f"Predictions with their 95% intervals{more}",
        [math.ceil(part.equation.nunique() * thickness) for part in parts],
        top=0.85 + 0.2 * math.ceil(len(dams) / 3),
    )
    key = {}
    for axes, part in zip(panels, parts, strict=True):
        order = list(part.equation.unique())
        canvas.log_axis(axes, "x", part[["value", "lower", "upper"]].to_numpy().ravel())
        for series, dam in enumerate(dams):
            rows = dam[dam.quantity == part.quantity.iloc[0]]
            offset = 0.72 * (series - (len(dams) - 1) / 2) / len(dams)
            canvas.points_with_limits(
                axes, rows.equation.map(order.index).astype(float) + offset, rows, "value", series
            )
            key[series] = axes.lines[-1], " " + canvas.shortened(dam.name.iloc[0], 36)
        canvas.label_rows(axes, order)
        axes.set_title(f"{words(part.quantity.iloc[0])}, {part.unit.iloc[0]}", loc="left")
        axes.grid(axis="x")
    if key:
        figure.legend(*zip(*key.values(), strict=True), ncols=3, **canvas.under_title(figure))
    return figure
