"""The risk matrices. A cell is one unit wide and high: level 0 is at x = 0, and remote at y = 0."""

import math
import textwrap
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch, Rectangle

from damstat.report.figures import canvas
from damstat.report.figures.canvas import BLUE, GREEN, ORANGE, VERMILION
from damstat.report.results import Results
from damstat.storage.export import readable

_ROWS = [
    "Remote\nbelow 10⁻⁶",
    "Low\n10⁻⁶ to 10⁻⁵",
    "Moderate\n10⁻⁵ to 10⁻⁴",
    "High\n10⁻⁴ to 10⁻³",
    "Very high\nabove 10⁻³",
]
_LIVES = ["no impact", "loss unlikely", "1 to 10", "10 to 100", "100 to 1,000", "over 1,000"]
_DOLLARS = ["", "under $10M", "$10M-100M", "$100M-1B", "$1B-10B", "over $10B"]
_AXES = {
    "breach": ("Incremental risk", "annual likelihood of failure", "incremental life loss", _LIVES),
    "economic": ("Economic risk", "annual likelihood of failure", "incremental economic loss", _DOLLARS),
    "non-breach": ("Non-breach risk", "annual likelihood of flood", "total life loss", _LIVES),
}
_CONFIDENCE = {
    "high": ("-", "#8fc1e3"),
    "moderate": ("--", "#cfe4f3"),
    "low": (":", "white"),
    "not stated": ("-.", "#e6e6e6"),
}
_PLOT_HEIGHT, _KEY_LINE = 4.0, 0.16


def for_report(results: Results) -> canvas.Named:
    yield "risk_matrix", matrices(results.read("risk_modes"), results.read("risk_anchor"))


@canvas.styled()
def matrices(modes: pd.DataFrame, anchor: pd.DataFrame) -> Figure:
    """One matrix for each kind of mode. Boxes carry numbers, and a key beside the matrix names them."""
    numbered = modes.assign(number=range(1, len(modes) + 1), confidence=modes.confidence.fillna("not stated"))
    parts = [part for kind in _AXES if len(part := numbered[numbered.kind == kind])]
    keys = [[line for mode in part.itertuples() for line in _key_lines(mode.number, mode.name)] for part in parts]
    heights = [max(_PLOT_HEIGHT, _KEY_LINE * len(key)) + 1.25 for key in keys]
    caution = _caution_lines(anchor.iloc[0]) if (modes.kind == "breach").any() else []
    top = 1.35 + _KEY_LINE * len(caution)
    figure = canvas.sheet("Risk matrix", top - 0.35 + sum(heights))
    figure.text(0.015, 1 - 1.0 / figure.get_figheight(), "\n".join(caution), va="top", size=8, color=VERMILION)
    for index, (part, key) in enumerate(zip(parts, keys, strict=True)):
        axes = canvas.place(figure, 1.3, top + sum(heights[:index]), 5.3, heights[index] - 1.25)
        _frame(axes, part.kind.iloc[0])
        _boxes(axes, part)
        axes.text(1.03, 1, "\n".join(key), transform=axes.transAxes, va="top", size=8, linespacing=1.35)
    handles: list[Patch | Line2D] = [
        Patch(ls=line, fc=fill, ec=BLUE, label=f"confidence {name}")
        for name, (line, fill) in _CONFIDENCE.items()
        if name in set(numbered.confidence)
    ]
    if modes.highlight.any():
        handles.append(Patch(fc="white", ec=ORANGE, lw=2.5, label="remote, with over 1,000 lives"))
    if (modes.kind == "breach").any():
        handles += _guidelines(figure.axes[0], anchor.iloc[0])
    figure.legend(handles=handles, ncols=2, fontsize=8, **canvas.under_title(figure))
    return figure


def _caution_lines(anchor: pd.Series) -> list[str]:
    # A folder of version 0.1 has a caveat and no verdict.
    reason = anchor.note if anchor.get("fitness") == "caution" else anchor.caveat
    return textwrap.wrap(f"Use the historical rate with caution: {reason}", 145) if pd.notna(reason) else []


def _key_lines(number: int, name: str) -> list[str]:
    return textwrap.wrap(f"{number}. {name}", 31, subsequent_indent="    ", max_lines=3, placeholder="…")


def _frame(axes: Axes, kind: str) -> None:
    title, vertical, horizontal, bands = _AXES[kind]
    first = int(kind == "economic")
    axes.set(xlim=(first, 6), ylim=(0, 5), title=title, xlabel=horizontal, ylabel=vertical)
    axes.set_xticks(np.arange(first, 6) + 0.5, [f"Level {level}\n{bands[level]}" for level in range(first, 6)], size=8)
    axes.set_yticks(np.arange(5) + 0.5, _ROWS, size=8)
    axes.tick_params(length=0)
    axes.spines[:].set_visible(True)
    axes.vlines(range(1, 6), 0, 5, color="#cccccc", lw=0.7, zorder=0)
    axes.hlines(range(1, 5), 0, 6, color="#cccccc", lw=0.7, zorder=0)


def _boxes(axes: Axes, modes: pd.DataFrame) -> None:
    """Modes that share a cell get a strip of it each, or with many a place in a grid."""
    for cluster in _clusters(modes):
        lanes = _lanes(cluster)
        across = min(max(lanes) + 1, 4 if len(cluster) <= 16 else 6)
        down = math.ceil((max(lanes) + 1) / across)
        for mode, lane in zip(cluster.itertuples(), lanes, strict=True):
            columns, rows = mode.last_level - mode.first_level + 1, mode.last_row - mode.first_row + 1
            width, height = 0.9 / across, 0.9 / down
            # A box that spans cells keeps its strip in each, so it reaches from its first cell to its last.
            left, bottom = (
                mode.first_level + 0.05 + lane % across * width,
                mode.first_row + 0.95 - (lane // across + 1) * height,
            )
            size = (width - 0.03 + columns - 1, height - 0.03 + rows - 1)
            line, fill = _CONFIDENCE[mode.confidence]
            edge: dict[str, Any] = {"ec": ORANGE, "lw": 2.5} if mode.highlight else {"ec": BLUE, "lw": 1.2}
            axes.add_patch(
                Rectangle(
                    (left + 0.015, bottom + 0.015), *size, ls=line, fc=fill, zorder=3 - 0.1 * columns * rows, **edge
                )
            )
            # Its number stands in its own strip of its last row, which no other box's number can share.
            centre = (left + width / 2, bottom + rows - 1 + height / 2)
            axes.text(
                *centre,
                str(mode.number),
                ha="center",
                va="center",
                size=10 if across < 3 else 7.5 if across < 5 else 5.5,
                weight="bold",
                zorder=6,
                bbox={"fc": fill, "ec": "none", "pad": 0.3},
            )


def _cells(modes: pd.DataFrame) -> list[set[tuple[int, int]]]:
    return [
        {
            (row, level)
            for row in range(mode.first_row, mode.last_row + 1)
            for level in range(mode.first_level, mode.last_level + 1)
        }
        for mode in modes.itertuples()
    ]


def _clusters(modes: pd.DataFrame) -> list[pd.DataFrame]:
    """Groups of modes that are linked by shared cells."""
    groups: list[tuple[set[tuple[int, int]], list[int]]] = []
    for position, cells in enumerate(_cells(modes)):
        touching = [group for group in groups if group[0] & cells]
        groups = [group for group in groups if not group[0] & cells]
        groups.append(
            (
                cells.union(*(group[0] for group in touching)),
                [position, *(one for group in touching for one in group[1])],
            )
        )
    return [modes.iloc[sorted(positions)] for _, positions in groups]


def _lanes(cluster: pd.DataFrame) -> list[int]:
    """For each mode, the first strip that is free in all its cells."""
    taken: list[set[tuple[int, int]]] = [set() for _ in range(len(cluster))]
    lanes = []
    for cells in _cells(cluster):
        lanes.append(next(lane for lane, used in enumerate(taken) if not used & cells))
        taken[lanes[-1]] |= cells
    return lanes


def _guidelines(axes: Axes, anchor: pd.Series) -> list[Line2D]:
    def height(probability: float) -> float:
        return math.log10(max(probability, 1e-12)) + 7

    # The left edge of level 2 is one life.
    diagonal = [height(anchor.life_loss_guideline) + 2 - level for level in (0, 6)]
    style: dict[str, Any] = {"color": VERMILION, "lw": 1.5, "zorder": 4}
    lines = axes.plot(
        [0, 6],
        [height(anchor.probability_guideline)] * 2,
        "--",
        label=f"guideline: {anchor.probability_guideline:g} a year",
        **style,
    )
    lines += axes.plot(
        [0, 6], diagonal, "-.", label=f"guideline: {readable(anchor.life_loss_guideline)} lives a year", **style
    )
    axes.axhspan(height(anchor.lower), height(anchor.upper), color=GREEN, alpha=0.2, lw=0, zorder=1)
    source = "SYNTHETIC example" if anchor.source == "example" else anchor.source
    limits = f"{readable(anchor.lower)} to {readable(anchor.upper)}"
    label = f"history, {canvas.shortened(anchor.group, 20)} ({source}): {readable(anchor.rate)}, {limits}"
    return lines + axes.plot([0, 6], [height(anchor.rate)] * 2, color=GREEN, lw=1.2, zorder=1, label=label)
