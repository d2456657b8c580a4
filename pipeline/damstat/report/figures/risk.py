"""The risk matrices, with their guidelines, the historical rate and a key."""

import math
import textwrap
from typing import Any, NamedTuple

import pandas as pd
from matplotlib.figure import Figure

from damstat.report import rate_results, words
from damstat.report.figures import canvas, risk_marks
from damstat.report.figures.canvas import BLUE, GREEN, GREY, ORANGE, VERMILION
from damstat.report.figures.lettering import write
from damstat.report.figures.panel import Panel, Scale
from damstat.report.figures.risk_marks import Mark, box_style, height_of
from damstat.report.results import Results
from damstat.storage.export import readable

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
_LEFT, _PLOT_WIDTH, _PLOT_HEIGHT, _GAP, _LINE = 1.05, 4.7, 3.5, 1.1, 0.16
_PROBABILITY_LINE: dict[str, Any] = {"color": VERMILION, "lw": 1.5, "ls": "--", "zorder": 4}
_LIFE_LOSS_LINE: dict[str, Any] = _PROBABILITY_LINE | {"ls": "-."}
_HISTORY_LINE: dict[str, Any] = {"color": GREEN, "lw": 1.2, "zorder": 3.5}


class _Entry(NamedTuple):
    """A line of the legend."""

    label: str
    style: dict[str, Any]
    is_box: bool = False


def for_report(results: Results) -> canvas.Named:
    anchor = results.read("risk_anchor")
    labelled = anchor.assign(label=anchor.source.map(rate_results.source_labels(results)))
    yield "risk_matrix", matrices(results.read("risk_modes"), labelled)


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
    rate = anchor.iloc[0] if "breach" in kinds else None
    entries = _entries([mark for of_kind in marks for mark in of_kind], rate)
    caution = [] if rate is None else _caution_lines(rate)

    legend_height = _LINE * math.ceil(len(entries) / 2)
    heights = [max(_PLOT_HEIGHT, _LINE * len(key)) for key in keys]
    above = legend_height + _LINE * len(caution)
    figure, top = canvas.chart(
        "Risk matrix", "" if rate is None else _history(rate), above + sum(heights) + _GAP * len(kinds)
    )
    for number, line in enumerate(caution):
        write(figure, canvas.MARGIN, top - 0.08 + _LINE * number, line, size=8.5, color=VERMILION)
    _legend(figure, top + _LINE * len(caution), entries)
    top += above + 0.4
    for kind, of_kind, key, height in zip(kinds, marks, keys, heights, strict=True):
        panel = _frame(figure, top, height, kind)
        if kind == "breach":
            _guidelines(panel, anchor.iloc[0])
        risk_marks.draw(panel, of_kind)
        for number, line in enumerate(key):
            # An SVG drops leading spaces.
            indent = 0.15 if line.startswith(" ") else 0
            write(figure, _LEFT + _PLOT_WIDTH + 0.1 + indent, top + _LINE * (number + 0.5), line.strip(), size=8)
        top += height + _GAP
    return figure


def _entries(marks: list[Mark], anchor: pd.Series | None) -> list[_Entry]:
    used = [name for name in risk_marks.CONFIDENCE if any(mark.confidence == name for mark in marks)]
    entries = [_Entry(f"confidence {name}", box_style(name, BLUE), is_box=True) for name in used]
    if any(mark.edge == ORANGE for mark in marks):
        entries.append(
            _Entry("remote, with over 1,000 lives", box_style("high", ORANGE) | {"facecolor": "white"}, True)
        )
    if not all(mark.is_box() for mark in marks):
        point = {"marker": "o", "markevery": [1], "mfc": "white", "color": BLUE}
        entries.append(_Entry("placed by its stated numbers", point))
    for case, sign in risk_marks.INTERVENTION_SIGNS.items():
        if any(mark.label.endswith(sign) for mark in marks):
            outline = box_style("high", GREY) | {"facecolor": "white"}
            entries.append(_Entry(f"{sign} the same mode {case.replace('_', ' ')}", outline, is_box=True))
    if anchor is not None:
        entries += [
            _Entry(f"guideline: {anchor.probability_guideline:g} a year", _PROBABILITY_LINE),
            _Entry(f"guideline: {readable(anchor.life_loss_guideline)} lives a year", _LIFE_LOSS_LINE),
            _Entry("historical rate", _HISTORY_LINE),
        ]
    return entries


def _legend(figure: Figure, top: float, entries: list[_Entry]) -> None:
    rows = math.ceil(len(entries) / 2)
    for number, entry in enumerate(entries):
        box = (0.1 + 2.9 * (number // rows), top + _LINE * (number % rows), 0.32, _LINE)
        swatch = Panel(figure, box, Scale(0, 1, {}), Scale(0, 1, {}))
        if entry.is_box:
            swatch.band([0.05, 0.95], 0.2, 0.8, **entry.style)
        else:
            swatch.line([0, 0.5, 1], 0.5, **entry.style)
        swatch.text(1, 0.5, entry.label, right=0.08, size=8)


def _history(anchor: pd.Series) -> str:
    source = "SYNTHETIC example" if anchor.source == "example" else anchor.get("label", anchor.source)
    rate, lower, upper = (words.power_of_ten(anchor[name]) for name in ("rate", "lower", "upper"))
    fitness = f" Fitness: {anchor.fitness}." if "fitness" in anchor and pd.notna(anchor.fitness) else ""
    return (
        f"Historical rate: {words.shortened(anchor.group, 30)} ({source}), {rate} a year, "
        f"with 95% limits of {lower} to {upper}.{fitness}"
    )


def _caution_lines(anchor: pd.Series) -> list[str]:
    # A folder of version 0.1 has a caveat and no verdict.
    reason = anchor.note if anchor.get("fitness") == "caution" else anchor.caveat
    return textwrap.wrap(f"Use the historical rate with caution: {reason}", 118) if pd.notna(reason) else []


def _key_lines(number: int, name: str) -> list[str]:
    return textwrap.wrap(f"{number}. {name}", 28, subsequent_indent="    ", max_lines=3, placeholder="…")


def _frame(figure: Figure, top: float, height: float, kind: str) -> Panel:
    title, vertical, horizontal, bands = _AXES[kind]
    first = 1 if kind == "economic" else 0
    panel = Panel(figure, (_LEFT, top, _PLOT_WIDTH, height), Scale(first, 6, {}), Scale(0, 5, {}))
    panel.heading(title, weight="bold")
    panel.segments(range(first, 7), 0, range(first, 7), 5, color="#c5ccd4", lw=0.7, zorder=0, clip=False)
    panel.segments(first, range(6), 6, range(6), color="#c5ccd4", lw=0.7, zorder=0, clip=False)
    for level in range(first, 6):
        panel.text(level + 0.5, 0, f"Level {level}", down=0.13, ha="center", size=8)
        panel.text(level + 0.5, 0, bands[level], down=0.27, ha="center", size=7.5, color=GREY)
    for row, (name, band) in enumerate(_ROWS.items()):
        panel.text(first, row + 0.5, name, right=-0.06, down=-0.07, ha="right", size=8)
        panel.text(first, row + 0.5, band, right=-0.06, down=0.07, ha="right", size=7.5, color=GREY)
    panel.text((first + 6) / 2, 0, horizontal, down=0.48, ha="center", size=8.5)
    panel.text(first, 2.5, vertical, right=-0.93, ha="center", rotation=90, size=8.5)
    return panel


def _guidelines(panel: Panel, anchor: pd.Series) -> None:
    ends = [0, 6]
    panel.line(ends, height_of(anchor.probability_guideline), **_PROBABILITY_LINE)
    # The left edge of level 2 is one life.
    panel.line(ends, [height_of(anchor.life_loss_guideline) + 2 - level for level in ends], **_LIFE_LOSS_LINE)
    panel.band(ends, height_of(anchor.lower), height_of(anchor.upper), color=GREEN, alpha=0.2)
    panel.line(ends, height_of(anchor.rate), **_HISTORY_LINE)
