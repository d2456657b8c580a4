"""Figures of the outflow through a breach."""

import math

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from damstat.core.units import convert
from damstat.report import words
from damstat.report.figures import canvas
from damstat.report.results import Results

NAME = "hydrographs"
_MOST_PANELS = 12
# The time axis ends where the outflow has fallen this far towards its last value.
_TAIL = 0.04
_METHODS = {
    "recommended": "the recommended breach",
    "given": "the given breach",
    "erosion": "the erosion model's breach",
}


def for_report(results: Results) -> canvas.Named:
    """The figure of the hydrographs, if any dam was routed."""
    if len(rows := results.read("outflow_hydrographs")):
        yield NAME, hydrographs(rows, results.params.predict.units)


@canvas.styled()
def hydrographs(rows: pd.DataFrame, units: str) -> Figure:
    """A figure with a panel for each dam of `outflow_hydrographs`."""
    dams = [dam for _, dam in rows.groupby("source_row", sort=False)]
    unit = "cfs" if units == "us" else "m3/s"
    scale, shown = convert(1.0, "m3/s", unit), dams[:_MOST_PANELS]
    columns = min(len(shown), 2)
    lines = math.ceil(len(shown) / columns)
    method = rows.method.iloc[0]
    title = f"Outflow through {_METHODS.get(method, f'the breach of {method}')}"
    figure = canvas.chart(title, _subtitle(rows, unit, len(dams)), (3.4 if columns == 1 else 2.15) * lines)
    places = canvas.grid(figure, lines, columns, left=0.75, across=0.9, down=0.78)
    for place, dam in enumerate(shown):
        name = words.shortened(dam.name.iloc[0], 80 // columns)
        _draw(figure.add_subplot(places[place], title=name, xlabel="Hours since the breach began"), dam, scale)
    return figure


def _has(rows: pd.DataFrame, column: str) -> bool:
    return column in rows and bool(rows[column].notna().any())


def _subtitle(rows: pd.DataFrame, unit: str, count: int) -> str:
    parts = [f"In {words.unit(unit)}."]
    if _has(rows, "outflow_median_m3s"):
        parts.append(
            "The band holds 95% of the drawn breaches' outflows at each moment, and the dashes are their median."
        )
    elif _has(rows, "outflow_upper_m3s"):
        parts.append("The band is the span over the range of kd.")
    if count > _MOST_PANELS:
        parts.append(f"These are the first {_MOST_PANELS} of {count:,} dams.")
    if count > 1:
        parts.append("Each panel has its own scales.")
    return " ".join(parts)


def _draw(axes: Axes, dam: pd.DataFrame, scale: float) -> None:
    hours, flow = dam.time_h.to_numpy(), scale * dam.outflow_m3s.to_numpy()
    has_band = _has(dam, "outflow_upper_m3s")
    highest = np.maximum(flow, scale * dam.outflow_upper_m3s.to_numpy()) if has_band else flow
    end = min(_end(hours, highest), 2 * _end(hours, flow))
    canvas.linear_axis(axes, "x", 0, end, 6)
    axes.set_xlim(0, 1.05 * end)
    canvas.linear_axis(axes, "y", 0, highest.max(), 4)
    axes.grid(axis="y")
    near = slice(np.searchsorted(hours, 1.05 * end) + 1)
    if has_band:
        lower, upper = (scale * dam[f"outflow_{name}_m3s"].to_numpy()[near] for name in ("lower", "upper"))
        axes.fill_between(hours[near], lower, upper, color="#cfe5f3", lw=0, zorder=0)
    if _has(dam, "outflow_median_m3s"):
        axes.plot(hours[near], scale * dam.outflow_median_m3s.to_numpy()[near], color=canvas.BLUE, lw=0.9, ls="--")
    axes.plot(hours[near], flow[near], color=canvas.NAVY, lw=1.7)
    peak = hours[flow.argmax()], flow.max()
    axes.plot(*peak, "o", color=canvas.NAVY, ms=4, clip_on=False)
    shift, side = (-4, "right") if peak[0] > 0.7 * end else (4, "left")
    axes.annotate(words.significant(peak[1]), peak, (shift, 4), textcoords="offset points", ha=side)


def _end(hours: np.ndarray, flow: np.ndarray) -> float:
    moving = np.flatnonzero(np.abs(flow - flow[-1]) > _TAIL * np.ptp(flow))
    return float(max(hours[moving[-1]] if len(moving) else hours[-1], hours[flow.argmax()]))
