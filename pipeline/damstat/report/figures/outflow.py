"""Figures of the outflow through a breach."""

import math

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from damstat.core.units import convert
from damstat.report import words
from damstat.report.figures import canvas
from damstat.report.figures.panel import Panel, Scale, linear_scale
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
    if len(rows := results.read("outflow_hydrographs")):
        yield NAME, hydrographs(rows, results.params.predict.units)


@canvas.styled()
def hydrographs(rows: pd.DataFrame, units: str) -> Figure:
    """A panel for each dam of `outflow_hydrographs`."""
    dams = [dam for _, dam in rows.groupby("source_row", sort=False)]
    unit = "cfs" if units == "us" else "m3/s"
    scale, shown = convert(1.0, "m3/s", unit), dams[:_MOST_PANELS]
    across = min(len(shown), 2)
    width, height = canvas.CHART_WIDTH / across, 3.4 if across == 1 else 2.15
    method = rows.method.iloc[0]
    title = f"Outflow through {_METHODS.get(method, f'the breach of {method}')}"
    figure, top = canvas.chart(title, _subtitle(rows, unit, len(dams)), height * math.ceil(len(shown) / across))
    for place, dam in enumerate(shown):
        down, right = divmod(place, across)
        _panel(figure, (right * width + 0.72, top + down * height + 0.3, width - 0.92, height - 0.78), dam, scale)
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


def _panel(figure: Figure, box: tuple[float, float, float, float], dam: pd.DataFrame, scale: float) -> None:
    hours, flow = dam.time_h.to_numpy(), scale * dam.outflow_m3s.to_numpy()
    has_band = _has(dam, "outflow_upper_m3s")
    highest = np.maximum(flow, scale * dam.outflow_upper_m3s.to_numpy()) if has_band else flow
    end = min(_end(hours, highest), 2 * _end(hours, flow))
    panel = Panel(figure, box, _up_to(end), linear_scale(0, highest.max(), 4))
    panel.heading(words.shortened(dam.name.iloc[0], int(box[2] * 13)), weight="bold", size=9)
    panel.x_axis("Hours since the breach began", grid=False)
    panel.y_axis()
    near = slice(np.searchsorted(hours, panel.x.high) + 1)
    if has_band:
        lower, upper = (scale * dam[f"outflow_{name}_m3s"].to_numpy()[near] for name in ("lower", "upper"))
        panel.band(hours[near], lower, upper, facecolor="#cfe5f3")
    if _has(dam, "outflow_median_m3s"):
        panel.line(hours[near], scale * dam.outflow_median_m3s.to_numpy()[near], color=canvas.BLUE, lw=0.9, ls="--")
    panel.line(hours[near], flow[near], color=canvas.NAVY, lw=1.7)
    peak = int(flow.argmax())
    panel.marks(hours[[peak]], flow[[peak]], color=canvas.NAVY, ms=4)
    side = {"right": -0.06, "ha": "right"} if hours[peak] > 0.7 * panel.x.high else {"right": 0.06}
    panel.text(hours[peak], flow[peak], words.significant(flow[peak]), down=-0.1, size=8.5, **side)


def _end(hours: np.ndarray, flow: np.ndarray) -> float:
    moving = np.flatnonzero(np.abs(flow - flow[-1]) > _TAIL * np.ptp(flow))
    return float(max(hours[moving[-1]] if len(moving) else hours[-1], hours[flow.argmax()]))


def _up_to(end: float) -> Scale:
    ticks = linear_scale(0, end, 6).ticks
    return Scale(0, 1.05 * end, {hour: label for hour, label in ticks.items() if hour <= 1.05 * end})
