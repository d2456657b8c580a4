"""Rows of values with their limits."""

import math
import textwrap
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
from matplotlib.figure import Figure

from damstat.report import words
from damstat.report.figures import canvas
from damstat.report.figures.canvas import BLUE, GREY
from damstat.report.figures.lettering import write
from damstat.report.figures.panel import Panel, Scale, linear_scale, log_scale

_ROW, _LEFT, _GAP, _NOTE = 0.215, 2.5, 0.5, 0.145


@dataclass(frozen=True)
class Row:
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
    others: Sequence[float] = field(default=())


@dataclass(frozen=True)
class Part:
    """Rows that share a scale."""

    rows: list[Row]
    axis: str = ""
    reference: float | None = None
    is_log: bool = True


def heading(label: str) -> Row:
    return Row(label, is_heading=True)


@canvas.styled()
def forest(
    title: str, subtitle: str, parts: Sequence[Part], remark_width: float = 1.5, notes: Sequence[str] = ()
) -> Figure:
    """`notes` are numbered from 1, at the foot."""
    foot = [
        ("" if place else f"{number}.", line)
        for number, note in enumerate(notes, 1)
        for place, line in enumerate(textwrap.wrap(words.sentence(note), 125))
    ]
    heights = [_ROW * len(part.rows) for part in parts]
    figure, top = canvas.chart(title, subtitle, sum(heights) + _GAP * len(parts) + _NOTE * len(foot))
    for part, height in zip(parts, heights, strict=True):
        values = [one for row in part.rows for one in (row.value, row.lower, row.upper, *row.wider, *row.others)]
        box = (_LEFT, top, canvas.CHART_WIDTH - _LEFT - remark_width - 0.15, height)
        scale = log_scale(values) if part.is_log else linear_scale(0, max(filter(math.isfinite, values), default=1))
        panel = Panel(figure, box, scale, Scale(len(part.rows) - 0.5, -0.5, {}))
        panel.x_axis(part.axis)
        if part.reference is not None:
            panel.segments(part.reference, -0.5, part.reference, len(part.rows), color=GREY, lw=0.9)
        _label(panel, part.rows)
        _draw(panel, part.rows)
        top += height + _GAP
    for place, (number, line) in enumerate(foot):
        write(figure, canvas.MARGIN, top + _NOTE * (place + 0.3), number, size=7.5, color=GREY)
        write(figure, canvas.MARGIN + 0.2, top + _NOTE * (place + 0.3), line, size=7.5, color=GREY)
    return figure


def _label(panel: Panel, rows: list[Row]) -> None:
    for place, row in enumerate(rows):
        top = panel.top + _ROW * (place + 0.5)
        if row.is_heading:
            write(panel.figure, canvas.MARGIN, top, words.shortened(row.label, 60), weight="bold")
        else:
            write(panel.figure, canvas.MARGIN + 0.1, top, words.shortened(row.label, 35), size=8.5)
        if row.remark:
            write(panel.figure, panel.left + panel.width + 0.15, top, row.remark, size=8.5, color=row.colour)


def _draw(panel: Panel, rows: list[Row]) -> None:
    """A lower limit of zero runs off the edge, and a value of zero shows as its limits alone."""
    others = [(value, place) for place, row in enumerate(rows) for value in row.others]
    if others:
        values, places = np.array(others).T
        panel.marks(values, places, "|", color="#8a949e", ms=8, mew=0.9)
    for colour, is_hollow in dict.fromkeys((row.colour, row.is_hollow) for row in rows):
        alike = [
            (place, row.value, row.lower, row.upper, *row.wider)
            for place, row in enumerate(rows)
            if (row.colour, row.is_hollow) == (colour, is_hollow)
        ]
        places, values, lower, upper, widest_lower, widest_upper = np.array(alike, float).T
        panel.segments(widest_lower, places, widest_upper, places, color=colour, lw=0.7)
        panel.segments(lower, places, upper, places, color=colour, lw=1.9)
        fill = "white" if is_hollow else colour
        panel.marks(np.where(values > 0, values, np.nan), places, color=colour, mfc=fill, ms=5.5, mew=1.2)
