"""The figure of the flood: the outflow against time, and in a storm its parts and the pool."""

import math
from typing import Any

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
# In a storm it spans the hours in which some flow is above this share of the peak.
_STORM = 0.12
# What a storm's panel draws beside all the outflow.
_STORM_LINES: dict[str, dict[str, Any]] = {
    "inflow_m3s": {"label": "Inflow", "color": canvas.GREY, "ls": ":", "lw": 1.4},
    "outflow_without_breach_m3s": {"label": "With no breach", "color": canvas.ORANGE, "ls": "--", "lw": 1.3},
    "breach_m3s": {"label": "Through the breach", "color": canvas.VERMILION, "lw": 0.9},
    "spillway_m3s": {"label": "Over the spillway", "color": canvas.GREEN, "lw": 0.9},
    "crest_m3s": {"label": "Over the crest", "color": canvas.PURPLE, "ls": "-.", "lw": 0.9},
}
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
    method = rows.method.iloc[0]
    breach, subtitle = _METHODS.get(method, f"the breach of {method}"), _subtitle(rows, unit, len(dams))
    if any(_flows(rows, column) for column in ("inflow_m3s", "spillway_m3s", "crest_m3s")):
        title = f"The flood with {breach if _flows(rows, 'breach_m3s') else 'no breach'}"
        return _storms(shown, title, subtitle, scale, "ft" if units == "us" else "m")
    columns = min(len(shown), 2)
    lines = math.ceil(len(shown) / columns)
    figure = canvas.chart(f"Outflow through {breach}", subtitle, (3.4 if columns == 1 else 2.15) * lines)
    places = canvas.grid(figure, lines, columns, left=0.75, across=0.9, down=0.78)
    for place, dam in enumerate(shown):
        name = words.shortened(dam.name.iloc[0], 80 // columns)
        axes = figure.add_subplot(places[place], title=name, xlabel="Hours since the breach began")
        hours, flow = dam.time_h.to_numpy(), dam.outflow_m3s.to_numpy()
        _draw_outflow(axes, dam, scale, 0, 1.05 * min(_end(hours, _highest(dam)), 2 * _end(hours, flow)))
    return figure


def _storms(dams: list[pd.DataFrame], title: str, subtitle: str, scale: float, length: str) -> Figure:
    """Each dam has a panel of flows over one of the pool."""
    columns = min(len(dams), 2)
    lines = math.ceil(len(dams) / columns)
    figure = canvas.chart(title, subtitle, 0.5 + (4.3 if columns == 1 else 3.6) * lines)
    places = canvas.grid(figure, 2 * lines, columns, left=0.75, top=0.75, across=0.9, down=0.6, heights=[3, 1] * lines)
    legend: dict[object, Any] = {}
    for number, dam in enumerate(dams):
        place = number + columns * (number // columns)
        flows = figure.add_subplot(places[place], title=words.shortened(dam.name.iloc[0], 80 // columns))
        pool = figure.add_subplot(places[place + columns], title=f"Pool, {length} above the breach floor")
        hours, (first, last) = dam.time_h.to_numpy(), _storm_hours(dam)
        _draw_outflow(flows, dam, scale, first, last)
        for column, style in _STORM_LINES.items():
            if _flows(dam, column):
                flows.plot(hours, scale * dam[column].to_numpy(), **style)
        legend |= {line.get_label(): line for line in flows.get_lines() if not str(line.get_label()).startswith("_")}
        _draw_pool(pool, dam, convert(1.0, "m", length), first, last)
        if number >= len(dams) - columns:
            pool.set_xlabel("Hours")
    canvas.legend(figure, list(legend.values()), 3)
    return figure


def _flows(rows: pd.DataFrame, column: str) -> bool:
    return column in rows and bool((rows[column] > 0).any())


def _has(rows: pd.DataFrame, column: str) -> bool:
    return column in rows and bool(rows[column].notna().any())


def _subtitle(rows: pd.DataFrame, unit: str, count: int) -> str:
    parts = [f"In {words.unit(unit)}."]
    if _has(rows, "outflow_median_m3s"):
        parts.append(
            "The band holds 95% of the drawn breaches' outflows at each moment, and the blue dashes are their median."
        )
    elif _has(rows, "outflow_upper_m3s"):
        parts.append("The band is the span over the range of kd.")
    if count > _MOST_PANELS:
        parts.append(f"These are the first {_MOST_PANELS} of {count:,} dams.")
    if count > 1:
        parts.append("Each panel has its own scales.")
    return " ".join(parts)


def _highest(dam: pd.DataFrame) -> np.ndarray:
    """The greatest of the flows that are drawn, at each moment."""
    drawn = dam.filter(["outflow_m3s", "outflow_upper_m3s", *_STORM_LINES])
    return np.nanmax(drawn.to_numpy(float), axis=1)


def _draw_outflow(axes: Axes, dam: pd.DataFrame, scale: float, first: float, last: float) -> None:
    """All the outflow, with its band and its peak, from the hour `first` to `last`."""
    hours, flow = dam.time_h.to_numpy(), scale * dam.outflow_m3s.to_numpy()
    _time_axis(axes, first, last)
    canvas.linear_axis(axes, "y", 0, scale * _highest(dam).max(), 4)
    near = slice(np.searchsorted(hours, last) + 1)
    if _has(dam, "outflow_upper_m3s"):
        lower, upper = (scale * dam[f"outflow_{name}_m3s"].to_numpy()[near] for name in ("lower", "upper"))
        axes.fill_between(hours[near], lower, upper, color="#cfe5f3", lw=0, zorder=0)
    if _has(dam, "outflow_median_m3s"):
        axes.plot(hours[near], scale * dam.outflow_median_m3s.to_numpy()[near], color=canvas.BLUE, lw=0.9, ls="--")
    axes.plot(hours[near], flow[near], color=canvas.NAVY, lw=1.7, label="All outflow")
    peak = hours[flow.argmax()], flow.max()
    axes.plot(*peak, "o", color=canvas.NAVY, ms=4, clip_on=False)
    shift, side = (-4, "right") if peak[0] - first > 0.7 * (last - first) else (4, "left")
    axes.annotate(words.significant(peak[1]), peak, (shift, 4), textcoords="offset points", ha=side)


def _draw_pool(axes: Axes, dam: pd.DataFrame, scale: float, first: float, last: float) -> None:
    shown = dam[dam.time_h <= last].filter(["water_depth_m", "water_depth_without_breach_m"])
    _time_axis(axes, first, last)
    canvas.linear_axis(axes, "y", 0, scale * np.nanmax(shown.to_numpy(float)), 4)
    if _has(dam, "water_depth_without_breach_m"):
        axes.plot(dam.time_h, scale * dam.water_depth_without_breach_m, **_STORM_LINES["outflow_without_breach_m3s"])
    axes.plot(dam.time_h, scale * dam.water_depth_m, color=canvas.NAVY, lw=1.7)


def _time_axis(axes: Axes, first: float, last: float) -> None:
    canvas.linear_axis(axes, "x", first, last, 7)
    axes.set_xlim(first, last)
    axes.grid(axis="y")


def _storm_hours(dam: pd.DataFrame) -> tuple[float, float]:
    """The first and the last hour worth drawing, which take in the start of the breach."""
    hours, flow = dam.time_h.to_numpy(), _highest(dam)
    high = np.abs(flow - flow[-1]) >= _STORM * np.ptp(flow)
    high[[flow.argmax(), dam.outflow_m3s.argmax()]] = True
    if _flows(dam, "breach_m3s"):
        high[(dam.breach_m3s > 0).argmax()] = True
    first, last = hours[high][[0, -1]]
    margin = 0.3 * (last - first) or hours[-1]
    return max(first - margin, 0), min(last + margin, hours[-1])


def _end(hours: np.ndarray, flow: np.ndarray) -> float:
    moving = np.flatnonzero(np.abs(flow - flow[-1]) > _TAIL * np.ptp(flow))
    return float(max(hours[moving[-1]] if len(moving) else hours[-1], hours[flow.argmax()]))
