"""The risk matrices. A cell is one unit wide and high: level 0 is at x = 0, and remote at y = 0."""

import math
import textwrap
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from damstat.report.figures import canvas, risk_marks
from damstat.report.figures.canvas import BLUE, GREEN, GREY, ORANGE, VERMILION
from damstat.report.figures.risk_marks import height_of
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
# In inches.
_PLOT_HEIGHT, _GAP, _KEY_LINE, _LEGEND_LINE = 4.0, 1.25, 0.16, 0.17


def for_report(results: Results) -> canvas.Named:
    yield "risk_matrix", matrices(results.read("risk_modes"), results.read("risk_anchor"))


@canvas.styled()
def matrices(modes: pd.DataFrame, anchor: pd.DataFrame) -> Figure:
    """One matrix for each kind of mode. Marks carry numbers, and a key beside the matrix names them."""
    numbered = modes.assign(number=range(1, len(modes) + 1), confidence=modes.confidence.fillna("not stated"))
    placed = numbered[numbered.excluded.isna()]
    kinds = [kind for kind in _AXES if (placed.kind == kind).any()] or ["breach"]
    parts = [placed[placed.kind == kind] for kind in kinds]
    keys = [[line for mode in part.itertuples() for line in _key_lines(mode.number, mode.name)] for part in parts]
    if len(placed) < len(modes):
        keys[0] += ["", f"Excluded, and not drawn: {len(modes) - len(placed)}"]
    marks = [risk_marks.marks_of(part) for part in parts]
    handles = _legend([mark for of_kind in marks for mark in of_kind])
    has_guidelines = "breach" in kinds
    caution = _caution_lines(anchor.iloc[0]) if has_guidelines else []

    legend_rows = math.ceil((len(handles) + (3 if has_guidelines else 0)) / 2)
    legend_bottom = 0.45 + _LEGEND_LINE * legend_rows
    top = legend_bottom + _KEY_LINE * len(caution) + 0.35
    heights = [max(_PLOT_HEIGHT, _KEY_LINE * len(key)) for key in keys]
    figure = canvas.sheet("Risk matrix", top + sum(heights) + _GAP * len(heights) - 0.35)
    for kind, of_kind, key, height in zip(kinds, marks, keys, heights, strict=True):
        axes = canvas.place(figure, 1.3, top, 5.3, height)
        _frame(axes, kind)
        risk_marks.draw(axes, of_kind)
        axes.text(1.03, 1, "\n".join(key), transform=axes.transAxes, va="top", size=8, linespacing=1.35)
        top += height + _GAP
    if has_guidelines:
        handles += _guidelines(figure.axes[0], anchor.iloc[0])
    figure.legend(handles=handles, ncols=2, fontsize=8, **canvas.under_title(figure))
    figure.text(0.015, 1 - legend_bottom / figure.get_figheight(), "\n".join(caution), va="top", size=8, c=VERMILION)
    return figure


def _legend(marks: list[risk_marks.Mark]) -> list[Patch | Line2D]:
    handles: list[Patch | Line2D] = [
        Patch(ls=line, fc=fill, ec=BLUE, label=f"confidence {name}")
        for name, (line, fill) in risk_marks.CONFIDENCE.items()
        if any(mark.confidence == name for mark in marks)
    ]
    if any(mark.edge == ORANGE for mark in marks):
        handles.append(Patch(fc="white", ec=ORANGE, lw=2.5, label="remote, with over 1,000 lives"))
    if not all(mark.is_box() for mark in marks):
        handles.append(Line2D([], [], marker="o", mfc="white", color=BLUE, label="placed by its stated numbers"))
    for case, sign in risk_marks.INTERVENTION_SIGNS.items():
        if any(mark.label.endswith(sign) for mark in marks):
            handles.append(Patch(fc="white", ec=GREY, label=f"{sign} the same mode {case.replace('_', ' ')}"))
    return handles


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


def _guidelines(axes: Axes, anchor: pd.Series) -> list[Line2D]:
    # The left edge of level 2 is one life.
    diagonal = [height_of(anchor.life_loss_guideline) + 2 - level for level in (0, 6)]
    style: dict[str, Any] = {"color": VERMILION, "lw": 1.5, "zorder": 4}
    lines = axes.plot(
        [0, 6],
        [height_of(anchor.probability_guideline)] * 2,
        "--",
        label=f"guideline: {anchor.probability_guideline:g} a year",
        **style,
    )
    lines += axes.plot(
        [0, 6], diagonal, "-.", label=f"guideline: {readable(anchor.life_loss_guideline)} lives a year", **style
    )
    axes.axhspan(height_of(anchor.lower), height_of(anchor.upper), color=GREEN, alpha=0.2, lw=0, zorder=1)
    source = "SYNTHETIC example" if anchor.source == "example" else anchor.source
    limits = f"{readable(anchor.lower)} to {readable(anchor.upper)}"
    label = f"history, {canvas.shortened(anchor.group, 20)} ({source}): {readable(anchor.rate)}, {limits}"
    return lines + axes.plot([0, 6], [height_of(anchor.rate)] * 2, color=GREEN, lw=1.2, zorder=1, label=label)
