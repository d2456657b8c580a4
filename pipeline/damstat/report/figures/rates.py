"""Figures of failure rates: by source, by class of dam, through time, by age, and the Bayesian estimates."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator

from damstat.report import rate_results, words
from damstat.report.figures import canvas, forest
from damstat.report.figures.canvas import BLUE, GREEN, GREY, INK, PURPLE, VERMILION
from damstat.report.results import Results
from damstat.report.words import Footnotes
from damstat.storage.export import rate_text

RATE = "Failures per dam-year"
_COLOURS = {"good": BLUE, "caution": "#a35f00", "unfit": "#a02219"}
_KEY = (
    "Thick lines are exact 95% limits, and thin ones allow for failures that come together. "
    "At the right are the rate and its count of failures, or the upper limit where there is none."
)
_MOST_ROWS, _MOST_ANSWER_ROWS, _MOST_SOURCES = 13, 70, 3
_TYPES = {"embankment": BLUE, "concrete": VERMILION, "composite": PURPLE, "other or unknown": "#98a2ad"}
_CURVES = {"prior": (GREY, "--"), "embankment": (BLUE, "-"), "concrete": (VERMILION, "-"), "all": (INK, "-")}
# Under each heading, its rates with their labels.
_Groups = dict[str, list[tuple[str, Any]]]


def for_report(results: Results) -> canvas.Named:
    """The figures of the shipped sources, and those that the run's own rows have the data for."""
    yield "rates_published", by_source(results)
    window, scopes = rate_results.window(results), results.read("failure_rates", cut="all").set_index("source").scope
    for source in rate_results.sources(results, "real").source:
        if len(profile := results.read("rate_profile", source=source)):
            yield f"population_{source}", population(profile, scopes[source])
    if len(profile := results.read("rate_profile", source=window.source)):
        yield "population", population(profile, window.scope)
    if curves := _posterior_curves(results):
        yield "posteriors", prior_and_posterior(curves)
    overall = rate_results.overall(results, window.source)
    if overall is None or pd.isna(overall.rate):
        return
    known = rate_results.of_rows(results).dropna(subset="rate")
    asked = known[known.cut.isin(["all", "ladder", (results.params.rates.by or "").replace(" ", "").lower()])]
    if len(asked) > 1:
        yield "rates", by_cut(asked, rate_results.cut_titles(results), _MOST_ANSWER_ROWS)
    else:
        yield "rates", by_cut(rate_results.of_kind(results, known, "main"), rate_results.cut_titles(results))
    if (ratios := results.read("rate_ratios")).lower.notna().any():
        yield "rate_ratios", rate_ratios(ratios, verdict(overall))
    if len(yearly := results.read("rates_by_year")):
        yield "through_time", through_time(yearly, verdict(overall))
    if (reported := results.read("reporting_by_year")).failures.any():
        yield "reporting", reporting(reported, results.read("reporting_periods"), window)
    if len(curve := results.read("survival_curve")):
        yield "by_age", by_age(results.read("failure_rates", source=window.source, cut="age"), curve, verdict(overall))


def titled(title: str, table: pd.DataFrame) -> str:
    """The title, marked as synthetic if the table is."""
    return canvas.SYNTHETIC + title if table.synthetic.any() else title


def verdict(rate: Any) -> str:
    """The scope and the gravest doubt of the overall rate, for a figure whose rates all rest on it."""
    fitness = "" if rate.fitness == "good" else f" Fitness: {rate.fitness}. {rate_results.main_doubts(rate)}"
    return f" {rate.scope}.{fitness}"


def _rate_row(label: str, rate: Any, footnotes: Footnotes) -> forest.Row:
    if pd.isna(rate.rate):
        remark = "no rate" if rate.dam_years else "no dams"
    elif rate.rate:
        remark = f"{rate_text(rate.rate)}, from {rate.failures:,.0f}"
    else:
        remark = f"none, under {rate_text(np.fmax(rate.upper, rate.clustered_upper))}"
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
        for label, rate in group:
            # A label that is too long for its column, as a ladder's are, gets the line above.
            if len(label) > forest.LABEL_LETTERS:
                rows.append(forest.Row(label))
            rows.append(_rate_row("" if len(label) > forest.LABEL_LETTERS else label, rate, footnotes))
    width = max(1.5, 0.064 * max(len(row.remark) for row in rows))
    return forest.forest(title, subtitle, [forest.Part(rows, RATE, reference)], width, footnotes.reasons)


def by_source(results: Results) -> Figure:
    """A figure of the overall rate of each source, and of the periods of a real record that has several."""
    groups: _Groups = {}
    for source in rate_results.sources(results, "own", "real", "paper").itertuples():
        rate = rate_results.overall(results, source.source)
        if rate is not None and pd.notna(rate.rate):
            heading = {"own": "Your files", "real": "Real records", "paper": "The papers' counts"}[source.kind]
            groups.setdefault(heading, []).append((source.label if source.kind == "paper" else rate.scope, rate))
            periods = rate_results.periods(results, source.source).itertuples() if source.kind == "real" else []
            groups[heading] += [(f"\N{EM SPACE}{period.group}", period) for period in periods]
    subtitle = f"{_KEY} The sources differ in their years and in how complete their lists of failures are."
    return _rates("How often large dams fail", subtitle, groups)


def by_cut(rates: pd.DataFrame, titles: Mapping[str, str], most_rows: int = _MOST_ROWS) -> Figure:
    """A figure of the overall rate, and then of as many whole cuts as can be taken in at a glance."""
    overall = rates.iloc[0]
    groups: _Groups = {"": [(titles[overall.cut], overall)]}
    room = most_rows - 1
    for cut, part in rates.iloc[1:].groupby("cut", sort=False):
        if len(part) <= room:
            groups[titles[str(cut)]] = [(words.plain(rate.group), rate) for rate in part.itertuples()]
            room -= len(part) + 1
    return _rates(titled(overall.scope, rates), _KEY, groups, overall.rate or None)


def answer(rates: pd.DataFrame, scope: str, names: Mapping[str, str] | None = None) -> Figure:
    """A figure of the answer to a question: the whole selection, and then its cuts, crossed cuts or ladder.

    `rates` has the columns of `failure_rates`. `names` has the name for people of each cut and source.
    """
    names, has_several = names or {}, rates.source.nunique() > 1
    groups: _Groups = {}
    for source, of_source in rates.groupby("source", sort=False):
        room = _MOST_ANSWER_ROWS // rates.source.nunique()
        for cut, part in of_source.groupby("cut", sort=False):
            # A cut is left out whole, unless it is the only one that was asked for.
            if len(part) <= room or of_source.cut.nunique() <= 2:
                for heading, label, rate in _labelled(part.head(room), str(cut), names):
                    parts = [names.get(str(source), str(source)) if has_several else "", heading]
                    groups.setdefault(": ".join(filter(None, parts)), []).append((label, rate))
                room -= len(part)
    drawn, subtitle = sum(map(len, groups.values())), _KEY
    if drawn < len(rates):
        subtitle += f" These are {drawn} of the answer's {len(rates):,} rows; --by chooses a cut."
    whole = rates.rate[(rates.cut == "all") & (rates.rate > 0)]
    return _rates(
        titled(scope, rates), subtitle, groups, whole.iloc[0] if len(whole) == 1 and not has_several else None
    )


def _labelled(rates: pd.DataFrame, cut: str, names: Mapping[str, str]) -> list[tuple[str, str, Any]]:
    """The heading and the label of each rate of a cut. Of two crossed cuts, the first gives the headings."""
    if cut == "all":
        return [("", "The whole selection", rate) for rate in rates.itertuples()]
    first, *crossed = cut.split(",")
    title = names.get(first, words.plain(first))
    if not crossed:
        return [(title, words.plain(rate.group), rate) for rate in rates.itertuples()]
    by = names.get(crossed[0], words.plain(crossed[0])).lower()
    return [
        (f"{title}: {words.plain(outer)}, by {by}", words.plain(inner), rate)
        for outer, inner, rate in zip(rates[first], rates[crossed[0]], rates.itertuples(), strict=True)
    ]


def rate_ratios(ratios: pd.DataFrame, caution: str) -> Figure:
    """A figure of the regression's rate ratios, with their limits."""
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
            rows.append(forest.Row(words.plain(one.level), one.rate_ratio, one.lower, one.upper, remark, colour))
    return forest.forest(
        titled("What goes with a higher rate", ratios),
        f"Each group's rate over its reference group's, within each calendar year and with the other factors held "
        f"equal, and 95% limits.{caution}",
        [forest.Part(rows, "Rate ratio", reference=1)],
    )


def _label_bands(axes: Axes, names: list[str], most_labels: int) -> None:
    """Labels from the end, where "unknown" stands."""
    places = range(len(names) - 1, -1, -math.ceil(len(names) / most_labels))
    axes.set_xticks(places, [names[place].removesuffix(" ft") for place in places], size=7.5)
    axes.set_xlim(-0.6, len(names) - 0.4)


def _label_years(axes: Axes, first: float, last: float, most_ticks: int) -> None:
    years = MaxNLocator(most_ticks, integer=True, steps=[1, 2, 5, 10]).tick_values(first, max(last, first + 1))
    axes.set_xticks(years, [f"{year:.0f}" for year in years])
    axes.set_xlim(first - 0.6, last + 0.6)


def _draw_bars(axes: Axes, centres: Any, heights: Any, colour: str) -> None:
    """All the bars are one outline, which is many times quicker to draw than a patch for each."""
    edges = np.add.outer(np.asarray(centres, float), [-0.4, -0.4, 0.4, 0.4]).ravel()
    axes.fill(edges, np.outer(heights, [0, 1, 1, 0]).ravel(), color=colour, lw=0, zorder=2)


@canvas.styled()
def population(profile: pd.DataFrame, title: str) -> Figure:
    """Figures 1 and 3 of the follow-up paper: failures over dam-years, so that the two shapes can be compared."""
    counts = [("failures", "Failures", 1)] if profile.failures.notna().any() else []
    counts.append(("dam_years", "Thousand dam-years", 1000))
    subtitle = "By decade of completion and by height."
    if len(counts) > 1:
        subtitle += " Where a top bar stands out more than the one under it, the rate is high."
    figure = canvas.chart(titled(title, profile), subtitle, 0.55 + 1.45 * len(counts))
    kinds = profile.type_group.where(profile.type_group.isin(_TYPES), "other or unknown")
    canvas.legend(figure, [Patch(color=_TYPES[kind], label=words.plain(kind)) for kind in _TYPES if kind in set(kinds)])
    places = canvas.grid(figure, len(counts), 2, top=0.3, down=0.2)
    for side, (axis, name) in enumerate({"decade": "Decade of completion", "height": "Height, ft"}.items()):
        rows = profile[profile.axis == axis]
        bands = list(rows.band.unique())
        cells = kinds[rows.index].map(list(_TYPES).index).to_numpy(int), rows.band.map(bands.index).to_numpy(int)
        for line, (column, label, divisor) in enumerate(counts if bands else []):
            stacks = np.zeros((len(_TYPES), len(bands)))
            np.add.at(stacks, cells, rows[column].fillna(0).to_numpy(float) / divisor)
            stacks = stacks.cumsum(axis=0)
            axes = figure.add_subplot(places[2 * line + side], xlabel=name, ylabel="" if side else label)
            canvas.linear_axis(axes, "y", 0, stacks.max(), 3, whole=divisor == 1)
            _label_bands(axes, bands, 5)
            axes.xaxis.set_visible(line == len(counts) - 1)
            axes.grid(axis="y")
            for heights, colour in reversed(list(zip(stacks, _TYPES.values(), strict=True))):
                _draw_bars(axes, range(len(bands)), heights, colour)
    return figure


@canvas.styled()
def through_time(by_year: pd.DataFrame, caution: str) -> Figure:
    """A figure of the rate from the start of the window to each year, and of each year's failures."""
    subtitle = f"The rate counts every failure and dam-year from the start of the window to each year.{caution}"
    figure = canvas.chart(titled("Failures through time", by_year), subtitle, 2.45)
    rates, counts = map(figure.add_subplot, canvas.grid(figure, 1, 2, left=0.55, bottom=0.25, across=1.3))
    canvas.log_axis(rates, "y", by_year.cumulative_rate, 5)
    ends = []
    for group, colour in {"embankment": BLUE, "concrete": VERMILION, "all": INK}.items():
        rows = by_year[(by_year.type_group == group) & (by_year.cumulative_rate > 0)]
        if len(rows):
            rates.plot(rows.year, rows.cumulative_rate, color=colour, marker="." if len(rows) < 3 else "")
            ends.append((rows.cumulative_rate.iloc[-1], words.plain(group), colour))
    canvas.name_lines(rates, ends)
    overall = by_year[by_year.type_group == "all"]
    canvas.linear_axis(counts, "y", 0, overall.failures.max(), whole=True)
    _draw_bars(counts, overall.year, overall.failures, BLUE)
    for axes, title in ((rates, f"{RATE}, so far"), (counts, "Failures in each year")):
        axes.set_title(title)
        axes.grid(axis="y")
        _label_years(axes, by_year.year.min(), by_year.year.max(), 4)
    return figure


@canvas.styled()
def reporting(by_year: pd.DataFrame, periods: pd.DataFrame, window: pd.Series) -> Figure:
    """A figure of each year's reported failures per dam-year, with the periods between the steps."""
    subtitle = (
        "Each dot is a year's reported failures per dam-year, and a tick at the foot is a year with none. "
        "Green lines are periods with no step in them. The shaded years are the window of the rates."
    )
    figure = canvas.chart(titled("How evenly failures were reported", by_year), subtitle, 2.25)
    axes = figure.add_subplot(canvas.grid(figure, left=0.55, top=0.1, bottom=0.25)[0])
    seen, empty = by_year[by_year.failures > 0], by_year[by_year.failures == 0]
    first = seen.year.min() - 3
    _label_years(axes, first, by_year.year.max(), 8)
    canvas.log_axis(axes, "y", [*seen.rate, *periods.rate], 5)
    axes.grid(axis="y")
    axes.axvspan(np.fmax(window.first_year, first) - 0.5, window.last_year + 0.5, color="#eef2f6", lw=0, zorder=0)
    axes.plot(seen.year, seen.rate, "o", color=BLUE, ms=3.5, mew=0)
    axes.plot(empty.year, np.zeros(len(empty)), "|", color=GREY, ms=8, transform=axes.get_xaxis_transform())
    axes.hlines(periods.rate, periods.first_year - 0.5, periods.last_year + 0.5, color=GREEN, lw=2)
    return figure


@canvas.styled()
def by_age(hazard: pd.DataFrame, curve: pd.DataFrame, caution: str) -> Figure:
    """A figure of the rate in each band of age, and of the Kaplan-Meier curve."""
    subtitle = f"With 95% limits. A line with no dot is an age at which no dam failed.{caution}"
    figure = canvas.chart(titled("Failures by the age of the dam", curve), subtitle, 2.65)
    left, right = canvas.grid(figure, left=0.55, right=3.4), canvas.grid(figure, left=4.85)
    if hazard.rate.notna().any():
        rates, places = figure.add_subplot(left[0], title=RATE, xlabel="Age, years"), np.arange(len(hazard))
        canvas.log_axis(rates, "y", hazard[["rate", "lower", "upper"]], 5)
        _label_bands(rates, list(hazard.group), 9)
        rates.grid(axis="y")
        rates.vlines(places, hazard.lower.clip(lower=rates.get_ylim()[0]), hazard.upper, color=BLUE, lw=1.9)
        rates.plot(places, hazard.rate.where(hazard.rate > 0), "o", color=BLUE, ms=5)
    youngest = int(curve.from_age.iloc[0])
    # The last step is drawn on for a year, so that its limits show.
    steps = pd.concat([curve, curve.tail(1).assign(age=curve.age.iloc[-1] + 1)])
    ages = np.r_[youngest, steps.age]
    survival, lower, upper = (np.r_[100, 100 * steps[name]] for name in ("survival", "lower", "upper"))
    standing = figure.add_subplot(right[0], title=f"No failure since age {youngest}, %", xlabel="Age, years")
    canvas.linear_axis(standing, "x", 0, ages.max(), 4)
    canvas.linear_axis(standing, "y", np.nanmin([survival, lower]), 100, 4)
    standing.grid(axis="y")
    standing.fill_between(ages, lower, upper, step="post", color="#d5e6f2", lw=0, zorder=0)
    standing.step(ages, survival, where="post", color=BLUE)
    return figure


def _posterior_curves(results: Results) -> dict[str, pd.DataFrame]:
    densities, curves = results.read("posterior_densities"), {}
    for source in rate_results.sources(results, "own", "real", "paper").itertuples():
        if source.source in set(densities.source):
            overall = rate_results.overall(results, source.source)
            fitness = "" if overall is None or overall.fitness == "good" else f"Fitness: {overall.fitness}"
            curves[f"{words.shortened(source.label, 30)}\n{fitness}"] = densities[densities.source == source.source]
    return dict(list(curves.items())[:_MOST_SOURCES])


@canvas.styled()
def prior_and_posterior(sources: dict[str, pd.DataFrame]) -> Figure:
    """A figure of the prior and the posterior densities, with a panel for each of `sources` under its title."""
    subtitle = "The prior is what is assumed before any failure is counted. The taller a curve, the surer the rate."
    figure = canvas.chart("How far the record narrows the prior", subtitle, 2.55)
    keys = [Line2D([], [], color=colour, ls=line, label=words.plain(name)) for name, (colour, line) in _CURVES.items()]
    canvas.legend(figure, keys)
    places = canvas.grid(figure, 1, len(sources), left=canvas.MARGIN, top=0.65, across=0.3)
    tallest = max(curves.density.max() for curves in sources.values())
    for place, (title, curves) in zip(places, sources.items(), strict=True):
        axes = figure.add_subplot(place, title=title, xlabel=RATE, ylim=(0, 1.03 * tallest))
        canvas.log_axis(axes, "x", [4e-6, 2e-3], 4)
        axes.yaxis.set_visible(False)
        axes.grid(axis="x")
        for group, (colour, line) in _CURVES.items():
            curve = curves[curves.group == group]
            axes.plot(curve.rate, curve.density, color=colour, ls=line, lw=1.3)
    return figure
