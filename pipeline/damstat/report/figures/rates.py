"""Figures that compare failure rates."""

from collections.abc import Mapping
from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from damstat.report import rate_results, words
from damstat.report.figures import canvas, forest
from damstat.report.figures.canvas import BLUE, GREY
from damstat.report.footnotes import Footnotes
from damstat.report.results import Results

RATE = "Failures per dam-year"
_COLOURS = {"good": BLUE, "caution": "#a35f00", "unfit": "#a02219"}
_KEY = "Thick lines are exact 95% limits, and thin ones allow for failures that come together."
_MOST_ROWS = 13
# Under each heading, its rates with their labels.
_Groups = dict[str, list[tuple[str, Any]]]


def for_report(results: Results) -> canvas.Named:
    yield "rates_published", by_source(results)
    rows = rate_results.of_rows(results)
    known = rows[rows.rate.notna()]
    if "all" not in set(known.cut):
        return
    yield "rates", by_cut(rate_results.of_kind(results, known, "main"), rate_results.cut_titles(results))
    if (ratios := results.read("rate_ratios")).lower.notna().any():
        yield "rate_ratios", rate_ratios(ratios, verdict(known[known.cut == "all"].iloc[0]))


def titled(title: str, table: pd.DataFrame) -> str:
    return canvas.SYNTHETIC + title if table.synthetic.any() else title


def verdict(rate: Any) -> str:
    """A sentence for a figure whose rates all rest on the overall one."""
    return "" if rate.fitness == "good" else f" Fitness: {rate.fitness}. {words.sentence(rate.note)}"


def _rate_row(label: str, rate: Any, footnotes: Footnotes) -> forest.Row:
    remark = words.one_in(rate.rate) if rate.rate else "no failure"
    if rate.fitness != "good":
        remark += f", {rate.fitness}"
    if reasons := footnotes.of(rate.note):
        remark += f" ({','.join(map(str, reasons))})"
    wider = (rate.clustered_lower, rate.clustered_upper)
    colour, is_unfit = _COLOURS.get(rate.fitness, GREY), rate.fitness == "unfit"
    return forest.Row(label, rate.rate, rate.lower, rate.upper, remark, colour, is_hollow=is_unfit, wider=wider)


def _rates(title: str, subtitle: str, groups: _Groups, reference: float | None = None) -> Figure:
    """The reasons for each rate's fitness are numbered, and stand at the foot."""
    footnotes = Footnotes(rate.note for group in groups.values() for _, rate in group)
    rows = []
    for heading, group in groups.items():
        if heading and group:
            rows.append(forest.heading(heading))
        rows += [_rate_row(label, rate, footnotes) for label, rate in group]
    width = max(1.5, 0.066 * max(len(row.remark) for row in rows))
    return forest.forest(title, subtitle, [forest.Part(rows, RATE, reference)], width, footnotes.reasons)


def by_source(results: Results) -> Figure:
    groups = {
        heading: [
            (source.label, rate)
            for source in rate_results.sources(results, kind).itertuples()
            if (rate := rate_results.overall(results, source.source)) is not None and pd.notna(rate.rate)
        ]
        for kind, heading in (("own", "Your files"), ("real", "Real records"), ("paper", "The papers' counts"))
    }
    subtitle = f"{_KEY} The sources differ in their years and in how complete their lists of failures are."
    return _rates("How often large US dams fail", subtitle, groups)


def by_cut(rates: pd.DataFrame, titles: Mapping[str, str]) -> Figure:
    """The overall rate, and then as many whole cuts as can be taken in at a glance."""
    overall = rates.iloc[0]
    groups: _Groups = {"": [(titles[overall.cut], overall)]}
    room = _MOST_ROWS - 1
    for cut, part in rates.iloc[1:].groupby("cut", sort=False):
        if len(part) <= room:
            groups[titles[str(cut)]] = [(words.group(rate.group), rate) for rate in part.itertuples()]
            room -= len(part) + 1
    return _rates(titled("Failure rates", rates), _KEY, groups, overall.rate or None)


def rate_ratios(ratios: pd.DataFrame, caution: str) -> Figure:
    rows = []
    for factor, part in ratios.groupby("factor", sort=False):
        rows.append(forest.heading(words.plain(factor)))
        for one in part.itertuples():
            remark = f"{words.significant(one.rate_ratio, 2)} times" if pd.notna(one.rate_ratio) else "no estimate"
            if one.rate_ratio == 1 and pd.isna(one.lower):
                remark = "the reference"
            elif one.fitness in ("caution", "unfit"):
                remark += f", {one.fitness}"
            colour = _COLOURS.get(one.fitness, GREY)
            rows.append(forest.Row(words.group(one.level), one.rate_ratio, one.lower, one.upper, remark, colour))
    return forest.forest(
        titled("What goes with a higher rate", ratios),
        f"Each group's rate over its reference group's, with the other factors held equal, and 95% limits.{caution}",
        [forest.Part(rows, "Rate ratio", reference=1)],
    )
