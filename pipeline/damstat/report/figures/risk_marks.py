"""Draws failure modes on a matrix. A cell is one unit wide and high: level 0 is at x = 0, and remote at y = 0.

A mode that is given by categories is a box. One that is given by a number is drawn at that number.
"""

import math
from collections import defaultdict
from typing import Any, NamedTuple

import pandas as pd

from damstat.report.figures.canvas import BLUE, GREY, ORANGE
from damstat.report.figures.panel import Panel

# The line and fill of a box.
CONFIDENCE = {
    "high": ("-", "#8fc1e3"),
    "moderate": ("--", "#cfe4f3"),
    "low": (":", "white"),
    "not stated": ("-.", "#e6e6e6"),
}
# What follows the number of a mode where it is drawn a second time.
INTERVENTION_SIGNS = {"without_intervention": "↑", "with_intervention": "↓"}


class Mark(NamedTuple):
    label: str
    left: float
    right: float
    bottom: float
    top: float
    confidence: str
    edge: str

    def is_box(self) -> bool:
        on_the_grid = all(float(side).is_integer() for side in (self.left, self.right, self.bottom, self.top))
        return on_the_grid and self.left < self.right and self.bottom < self.top

    def cells(self) -> set[tuple[int, int]]:
        rows, levels = range(int(self.bottom), int(self.top)), range(int(self.left), int(self.right))
        return {(row, level) for row in rows for level in levels}


def height_of(probability: float) -> float:
    return round(math.log10(max(probability, 1e-12)) + 7, 9)


def marks_of(modes: pd.DataFrame) -> list[Mark]:
    """One for each mode, and another where intervention moves it."""
    marks = []
    for mode in modes.to_dict("records"):
        heights = _heights(mode["probability_low"], mode["probability_high"])
        edge = ORANGE if mode["highlight"] else BLUE
        mark = Mark(str(mode["number"]), *_across(mode), *heights, mode["confidence"], edge)
        marks.append(mark)
        for case, sign in INTERVENTION_SIGNS.items():
            low, high = mode[f"probability_low_{case}"], mode[f"probability_high_{case}"]
            if pd.notna(low) and _heights(low, high) != heights:
                bottom, top = _heights(low, high)
                marks.append(mark._replace(label=mark.label + sign, bottom=bottom, top=top, edge=GREY))
    return marks


def _heights(low: float, high: float) -> tuple[float, float]:
    """What lies beyond the matrix is drawn at its edge."""
    return min(max(height_of(low), 0), 5), min(max(height_of(high), 0), 5)


def _across(mode: dict[str, Any]) -> tuple[float, float]:
    start, end = mode["first_level"], mode["last_level"] + 1
    if mode["loss_high"] == 0:
        return start, end
    # Level 2 starts at one life, or at $10 million.
    shift = -5 if mode["kind"] == "economic" else 2
    left, right = (round(math.log10(max(mode[loss], 1e-12)) + shift, 9) for loss in ("loss_low", "loss_high"))
    return min(max(left, start), end), min(max(right, start), end)


def draw(panel: Panel, marks: list[Mark]) -> None:
    for cluster in _clusters([mark for mark in marks if mark.is_box()]):
        _boxes(panel, cluster)
    by_place = defaultdict(list)
    for mark in marks:
        if not mark.is_box():
            by_place[mark.left, mark.right, mark.bottom, mark.top].append(mark)
    for together in by_place.values():
        _stated(panel, together[0], ", ".join(mark.label for mark in together))


def _stated(panel: Panel, mark: Mark, label: str) -> None:
    """A point, a bar or an outline, as none, one or both of the mode's values are ranges."""
    line, fill = CONFIDENCE[mark.confidence]
    xs = [mark.left, mark.right, mark.right, mark.left, mark.left]
    ys = [mark.bottom, mark.bottom, mark.top, mark.top, mark.bottom]
    if mark.left == mark.right or mark.bottom == mark.top:
        xs, ys = [mark.left, mark.right], [mark.bottom, mark.top]
    panel.line(xs, ys, clip=False, ls=line, lw=1.6, color=mark.edge, zorder=4.5)
    x, y = (mark.left + mark.right) / 2, (mark.bottom + mark.top) / 2
    panel.marks([x], [y], ms=6, mfc=fill, mec=mark.edge, mew=1.5, zorder=4.6)
    panel.text(x, y, label, right=0.05, down=-0.1, size=8.5, weight="bold")


def _boxes(panel: Panel, cluster: list[Mark]) -> None:
    """Modes that share a cell get a strip of it each, or with many a place in a grid."""
    lanes = _lanes(cluster)
    across = min(max(lanes) + 1, 4 if len(cluster) <= 16 else 6)
    down = math.ceil((max(lanes) + 1) / across)
    width, height = 0.9 / across, 0.9 / down
    text_size = 10 if across < 3 else 7.5 if across < 5 else 5.5
    for mark, lane in zip(cluster, lanes, strict=True):
        columns, rows = mark.right - mark.left, mark.top - mark.bottom
        # A box that spans cells keeps its strip in each, so it reaches from its first cell to its last.
        left = mark.left + 0.065 + lane % across * width
        bottom = mark.bottom + 0.965 - (lane // across + 1) * height
        right, top = left + width - 0.03 + columns - 1, bottom + height - 0.03 + rows - 1
        panel.band(
            [left, right], bottom, top, zorder=3 - 0.05 * columns * rows, **box_style(mark.confidence, mark.edge)
        )
        # Its number stands in its own strip of its last row, which no other box's number can share.
        x, y = left + width / 2 - 0.015, top - height / 2 + 0.015
        panel.marks([x], [y], "s", ms=text_size + 1, color=CONFIDENCE[mark.confidence][1], mew=0, zorder=4.2)
        panel.text(x, y, mark.label, ha="center", size=text_size, weight="bold")


def box_style(confidence: str, edge: str) -> dict[str, Any]:
    line, fill = CONFIDENCE[confidence]
    return {"linestyle": line, "facecolor": fill, "edgecolor": edge, "linewidth": 2.5 if edge == ORANGE else 1.2}


def _clusters(boxes: list[Mark]) -> list[list[Mark]]:
    """Groups of boxes that are linked by shared cells."""
    groups: list[list[Mark]] = []
    for box in boxes:
        cells = box.cells()
        touching = [group for group in groups if any(cells & other.cells() for other in group)]
        groups = [group for group in groups if group not in touching]
        groups.append([*(other for group in touching for other in group), box])
    return groups


def _lanes(cluster: list[Mark]) -> list[int]:
    """For each box, the first strip that is free in all its cells."""
    taken: list[set[tuple[int, int]]] = [set() for _ in cluster]
    lanes = []
    for cells in (box.cells() for box in cluster):
        lanes.append(next(lane for lane, used in enumerate(taken) if not used & cells))
        taken[lanes[-1]] |= cells
    return lanes
