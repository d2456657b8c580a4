"""The risk matrices, with their guidelines, the historical rate and a key.

A cell is one unit wide and high: level 0 is at x = 0, and remote at y = 0. A mode that is given by categories is a box.
One that is given by a number is drawn at that number.
"""

import math
import textwrap
from collections import defaultdict
from typing import Any, NamedTuple

import pandas as pd
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch, Rectangle

from damstat.report import rate_results, words
from damstat.report.figures import canvas
from damstat.report.figures.canvas import BLUE, GREEN, GREY, ORANGE, VERMILION
from damstat.report.results import Results
from damstat.storage.export import rate_text, readable

_ROWS = {
    "Remote": "below 10⁻⁶",
    "Low": "10⁻⁶ to 10⁻⁵",
    "Moderate": "10⁻⁵ to 10⁻⁴",
    "High": "10⁻⁴ to 10⁻³",
    "Very high": "above 10⁻³",
}
_LIVES = ["no impact", "loss unlikely", "1 to 10", "10 to 100", "100 to 1,000", "over 1,000"]
_DOLLARS = ["", "under $10M", "$10M-100M", "$100M-1B", "$1B-10B", "over $10B"]
_AXES = {
    "breach": ("Incremental risk", "annual likelihood of failure", "incremental life loss", _LIVES),
    "economic": ("Economic risk", "annual likelihood of failure", "incremental economic loss", _DOLLARS),
    "non-breach": ("Non-breach risk", "annual likelihood of flood", "total life loss", _LIVES),
}
# In inches.
_PLOT_HEIGHT, _GAP, _LINE = 3.5, 1.0, 0.16
_PROBABILITY_LINE: dict[str, Any] = {"color": VERMILION, "lw": 1.5, "ls": "--", "zorder": 4}
_LIFE_LOSS_LINE: dict[str, Any] = _PROBABILITY_LINE | {"ls": "-."}
_HISTORY_LINE: dict[str, Any] = {"color": GREEN, "lw": 1.2, "zorder": 3.5}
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
    """Where a failure mode lies on its matrix, in cells."""

    label: str
    left: float
    right: float
    bottom: float
    top: float
    confidence: str
    edge: str

    def is_box(self) -> bool:
        """Whether it fills whole cells, as a mode that is given by categories does."""
        on_the_grid = all(float(side).is_integer() for side in (self.left, self.right, self.bottom, self.top))
        return on_the_grid and self.left < self.right and self.bottom < self.top

    def cells(self) -> set[tuple[int, int]]:
        """The row and level of each cell that it fills."""
        rows, levels = range(int(self.bottom), int(self.top)), range(int(self.left), int(self.right))
        return {(row, level) for row in rows for level in levels}


def for_report(results: Results) -> canvas.Named:
    """The figure of the risk matrices."""
    anchor = results.read("risk_anchor")
    labelled = anchor.assign(label=anchor.source.map(rate_results.source_labels(results)))
    yield "risk_matrix", matrices(results.read("risk_modes"), labelled)


@canvas.styled()
def matrices(modes: pd.DataFrame, anchor: pd.DataFrame) -> Figure:
    """A figure with a matrix for each kind of mode, and beside it a key to the modes' numbers."""
    numbered = modes.assign(number=range(1, len(modes) + 1), confidence=modes.confidence.fillna("not stated"))
    placed = numbered[numbered.excluded.isna()]
    kinds = [kind for kind in _AXES if (placed.kind == kind).any()] or ["breach"]
    parts = [placed[placed.kind == kind] for kind in kinds]
    keys = [[line for mode in part.itertuples() for line in _key_lines(mode.number, mode.name)] for part in parts]
    if len(placed) < len(modes):
        keys[0] += ["", f"Excluded, and not drawn: {len(modes) - len(placed)}"]
    marks = [marks_of(part) for part in parts]
    rate = anchor.iloc[0] if "breach" in kinds else None
    entries = _legend_entries([mark for of_kind in marks for mark in of_kind], rate)
    legend_height = 0.19 * math.ceil(len(entries) / 2)
    heights = [max(_PLOT_HEIGHT, _LINE * len(key)) for key in keys]
    subtitle = "" if rate is None else _history(rate)
    figure = canvas.chart("Risk matrix", subtitle, legend_height + sum(heights) + _GAP * len(kinds))
    canvas.legend(figure, entries, columns=2)
    places = canvas.grid(
        figure, len(kinds), left=1.15, right=1.85, top=legend_height + 0.4, bottom=0.6, down=_GAP, heights=heights
    )
    for place, kind, of_kind, key in zip(places, kinds, marks, keys, strict=True):
        axes = figure.add_subplot(place)
        _draw_frame(axes, kind)
        if kind == "breach":
            _draw_guidelines(axes, anchor.iloc[0])
        _draw_marks(axes, of_kind)
        axes.text(1.02, 1, "\n".join(key), transform=axes.transAxes, va="top", size=8, linespacing=1.3)
    return figure


def _legend_entries(marks: list[Mark], anchor: pd.Series | None) -> list[Artist]:
    used = [name for name in CONFIDENCE if any(mark.confidence == name for mark in marks)]
    entries: list[Artist] = [Patch(label=f"confidence {name}", **box_style(name, BLUE)) for name in used]
    empty: dict[str, Any] = {"facecolor": "white"}
    if any(mark.edge == ORANGE for mark in marks):
        entries.append(Patch(label="remote, with over 1,000 lives", **box_style("high", ORANGE) | empty))
    if not all(mark.is_box() for mark in marks):
        entries.append(Line2D([], [], label="placed by its stated numbers", marker="o", mfc="white", color=BLUE))
    for case, sign in INTERVENTION_SIGNS.items():
        if any(mark.label.endswith(sign) for mark in marks):
            label = f"{sign} the same mode {case.replace('_', ' ')}"
            entries.append(Patch(label=label, **box_style("high", GREY) | empty))
    if anchor is not None:
        entries += [
            Line2D([], [], label=f"guideline: {rate_text(anchor.probability_guideline)} a year", **_PROBABILITY_LINE),
            Line2D([], [], label=f"guideline: {readable(anchor.life_loss_guideline)} lives a year", **_LIFE_LOSS_LINE),
            Line2D([], [], label="historical rate", **_HISTORY_LINE),
        ]
    return entries


def _history(anchor: pd.Series) -> str:
    source = "SYNTHETIC example" if anchor.source == "example" else anchor.get("label", anchor.source)
    fitness = f" Fitness: {anchor.fitness}." if "fitness" in anchor and pd.notna(anchor.fitness) else ""
    # A folder of version 0.1 has a caveat and no verdict.
    reason = anchor.note if anchor.get("fitness") in ("caution", "unfit") else anchor.caveat
    caution = f" Use the historical rate with caution: {reason}" if pd.notna(reason) else ""
    return (
        f"Historical rate: {words.shortened(anchor.group, 30)} ({source}), "
        f"{words.anchor_figures(anchor.to_dict())}{fitness}{caution}"
    )


def _key_lines(number: int, name: str) -> list[str]:
    return textwrap.wrap(f"{number}. {name}", 28, subsequent_indent="    ", max_lines=3, placeholder="…")


def _draw_frame(axes: Axes, kind: str) -> None:
    title, vertical, horizontal, bands = _AXES[kind]
    levels = range(1 if kind == "economic" else 0, 6)
    axes.set(title=title, xlabel=horizontal, ylabel=vertical, xlim=(levels[0], 6), ylim=(0, 5))
    axes.set_xticks([level + 0.5 for level in levels], [f"Level {level}\n{bands[level]}" for level in levels], size=7.5)
    axes.set_yticks([row + 0.5 for row in range(5)], [f"{name}\n{band}" for name, band in _ROWS.items()], size=7.5)
    axes.vlines([*levels, 6], 0, 5, color="#c5ccd4", lw=0.7, zorder=0, clip_on=False)
    axes.hlines(range(6), levels[0], 6, color="#c5ccd4", lw=0.7, zorder=0, clip_on=False)


def _draw_guidelines(axes: Axes, anchor: pd.Series) -> None:
    ends = [0, 6]
    axes.axhline(height_of(anchor.probability_guideline), **_PROBABILITY_LINE)
    # The left edge of level 2 is one life.
    axes.plot(ends, [height_of(anchor.life_loss_guideline) + 2 - level for level in ends], **_LIFE_LOSS_LINE)
    axes.axhspan(height_of(anchor.lower), height_of(anchor.upper), color=GREEN, alpha=0.2, lw=0)
    axes.axhline(height_of(anchor.rate), **_HISTORY_LINE)


def height_of(probability: float) -> float:
    """How many cells up the matrix an annual probability lies."""
    return round(math.log10(max(probability, 1e-12)) + 7, 9)


def marks_of(modes: pd.DataFrame) -> list[Mark]:
    """A mark for each mode, and another where intervention moves it."""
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


def _draw_marks(axes: Axes, marks: list[Mark]) -> None:
    for cluster in _clusters([mark for mark in marks if mark.is_box()]):
        _draw_boxes(axes, cluster)
    by_place = defaultdict(list)
    for mark in marks:
        if not mark.is_box():
            by_place[mark.left, mark.right, mark.bottom, mark.top].append(mark)
    for together in by_place.values():
        _draw_stated(axes, together[0], ", ".join(mark.label for mark in together))


def _draw_stated(axes: Axes, mark: Mark, label: str) -> None:
    """A point, a bar or an outline, as none, one or both of the mode's values are ranges."""
    line, fill = CONFIDENCE[mark.confidence]
    xs = [mark.left, mark.right, mark.right, mark.left, mark.left]
    ys = [mark.bottom, mark.bottom, mark.top, mark.top, mark.bottom]
    if mark.left == mark.right or mark.bottom == mark.top:
        xs, ys = [mark.left, mark.right], [mark.bottom, mark.top]
    axes.plot(xs, ys, ls=line, lw=1.6, color=mark.edge, zorder=4.5, clip_on=False)
    middle = (mark.left + mark.right) / 2, (mark.bottom + mark.top) / 2
    axes.plot(*middle, "o", ms=6, mfc=fill, mec=mark.edge, mew=1.5, zorder=4.6, clip_on=False)
    axes.annotate(label, middle, (4, 4), textcoords="offset points", weight="bold", zorder=5)


def _draw_boxes(axes: Axes, cluster: list[Mark]) -> None:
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
        style = box_style(mark.confidence, mark.edge)
        axes.add_patch(Rectangle((left, bottom), right - left, top - bottom, zorder=3 - 0.05 * columns * rows, **style))
        # Its number stands in its own strip of its last row, which no other box's number can share.
        x, y = left + width / 2 - 0.015, top - height / 2 + 0.015
        behind = {"facecolor": style["facecolor"], "linewidth": 0, "pad": 1}
        axes.text(x, y, mark.label, ha="center", va="center", size=text_size, weight="bold", bbox=behind, zorder=5)


def box_style(confidence: str, edge: str) -> dict[str, Any]:
    """The outline and fill of a box, as matplotlib's keywords."""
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
