"""Figures of dams and failures through time, and by age."""

import math

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from damstat.report import rate_results, words
from damstat.report.figures import canvas
from damstat.report.figures.canvas import BLUE, GREEN, GREY, PURPLE, VERMILION
from damstat.report.figures.lettering import write
from damstat.report.figures.panel import Panel, Scale, linear_scale, log_scale, year_scale
from damstat.report.figures.rates import RATE, titled, verdict
from damstat.report.results import Results

# The three classes that are told apart; every other is grey.
_TYPES = {"embankment": BLUE, "concrete": VERMILION, "composite": PURPLE}
_LEFT, _RIGHT, _WIDTH, _HEIGHT = 0.65, 4.55, 2.9, 1.9


def for_report(results: Results) -> canvas.Named:
    window, labels = rate_results.window(results), rate_results.source_labels(results)
    for source in rate_results.sources(results, "real").source:
        if len(profile := results.read("rate_profile", source=source)):
            yield f"population_{source}", population(profile, labels[source])
    if len(profile := results.read("rate_profile", source=window.source)):
        yield "population", population(profile, "Dams and failures")
    overall = rate_results.overall(results, window.source)
    if overall is None or pd.isna(overall.rate):
        return
    if len(yearly := results.read("rates_by_year")):
        yield "through_time", through_time(yearly, verdict(overall))
    if (reported := results.read("reporting_by_year")).failures.any():
        yield "reporting", reporting(reported, results.read("reporting_periods"), window)
    if len(curve := results.read("survival_curve")):
        yield "by_age", by_age(results.read("failure_rates", source=window.source, cut="age"), curve, verdict(overall))


def _bands(names: list[str], most_labels: int) -> Scale:
    """Labelled from the end, where "unknown" stands."""
    step = math.ceil(len(names) / most_labels)
    return Scale(-0.6, len(names) - 0.4, {place: names[place] for place in range(len(names) - 1, -1, -step)})


@canvas.styled()
def population(profile: pd.DataFrame, title: str) -> Figure:
    """Figures 1 and 3 of the follow-up paper: failures over dam-years, so that the two shapes can be compared."""
    counts = [("failures", "Failures", 1)] if profile.failures.notna().any() else []
    counts.append(("dam_years", "Thousand dam-years", 1000))
    subtitle = "By decade of completion and by height. Where a top bar stands out more than the one under it, "
    subtitle = f"{subtitle}the rate is high." if len(counts) > 1 else "By decade of completion and by height."
    figure, top = canvas.chart(titled(title, profile), subtitle, 0.45 + 1.55 * len(counts))
    colours = _TYPES | {"other or unknown": "#98a2ad"}
    kinds = profile.type_group.where(profile.type_group.isin(_TYPES), "other or unknown")
    for place, kind in enumerate(name for name in colours if name in set(kinds)):
        write(figure, _LEFT + 1.25 * place, top + 0.02, "■", color=colours[kind])
        write(figure, _LEFT + 1.25 * place + 0.16, top + 0.02, words.plain(kind), size=8.5)
    for axis, left, name in (("decade", _LEFT, "Decade of completion"), ("height", _RIGHT, "Height")):
        rows = profile[profile.axis == axis]
        bands = list(rows.band.unique())
        places = rows.band.map(bands.index).to_numpy(int)
        layers = kinds[rows.index].map(list(colours).index).to_numpy(int)
        for line, (column, label, divisor) in enumerate(counts if bands else []):
            stacks = np.zeros((len(colours), len(bands)))
            np.add.at(stacks, (layers, places), rows[column].fillna(0).to_numpy(float) / divisor)
            stacks = stacks.cumsum(axis=0)
            y = linear_scale(0, stacks.max(), 3, whole=divisor == 1)
            panel = Panel(figure, (left, top + 0.3 + 1.55 * line, _WIDTH, 1.2), _bands(bands, 5), y)
            panel.y_axis(label)
            panel.x_axis(name if line == len(counts) - 1 else "", grid=False, size=7.5)
            for heights, colour in reversed(list(zip(stacks, colours.values(), strict=True))):
                panel.bars(range(len(bands)), heights, 0.8, color=colour)
    return figure


@canvas.styled()
def through_time(by_year: pd.DataFrame, caution: str) -> Figure:
    subtitle = f"The rate counts every failure and dam-year from the start of the window to each year.{caution}"
    figure, top = canvas.chart(titled("Large dams through time", by_year), subtitle, _HEIGHT + 0.6)
    years = year_scale(by_year.year.min(), by_year.year.max(), 4)
    rates = Panel(figure, (_LEFT, top + 0.25, 2.6, _HEIGHT), years, log_scale(by_year.cumulative_rate, 5))
    rates.heading(f"{RATE}, so far", weight="bold", size=8.5)
    rates.y_axis()
    rates.x_axis(grid=False)
    ends = []
    for group, colour in {"embankment": BLUE, "concrete": VERMILION, "all": canvas.INK}.items():
        rows = by_year[(by_year.type_group == group) & (by_year.cumulative_rate > 0)]
        if len(rows):
            rates.line(rows.year, rows.cumulative_rate, color=colour, marker="." if len(rows) < 3 else "")
            ends.append((rows.cumulative_rate.iloc[-1], words.group(group), colour))
    rates.label_ends(ends)
    overall = by_year[by_year.type_group == "all"]
    counts = Panel(figure, (4.75, top + 0.25, 2.7, _HEIGHT), years, linear_scale(0, overall.failures.max(), whole=True))
    counts.heading("Failures in each year", weight="bold", size=8.5)
    counts.y_axis()
    counts.x_axis(grid=False)
    counts.bars(overall.year, overall.failures, 0.85, color=BLUE)
    return figure


@canvas.styled()
def reporting(by_year: pd.DataFrame, periods: pd.DataFrame, window: pd.Series) -> Figure:
    subtitle = (
        "Each dot is a year's reported failures per dam-year, and a tick at the foot is a year with none. "
        "Green lines are periods with no step in them. The shaded years are the window of the rates."
    )
    figure, top = canvas.chart(titled("How evenly failures were reported", by_year), subtitle, _HEIGHT + 0.4)
    seen = by_year[by_year.failures > 0]
    years = year_scale(seen.year.min() - 3, by_year.year.max(), 8)
    panel = Panel(figure, (_LEFT, top + 0.1, 6.75, _HEIGHT), years, log_scale([*seen.rate, *periods.rate], 5))
    span = [np.fmax(window.first_year, years.low) - 0.5, window.last_year + 0.5]
    panel.band(span, panel.y.low, panel.y.high, color="#eef2f6")
    panel.y_axis()
    panel.x_axis(grid=False)
    panel.marks(seen.year, seen.rate, color=BLUE, ms=3.5, mew=0)
    panel.marks(by_year.year[(by_year.failures == 0) & (by_year.year > years.low)], panel.y.low, 2, color=GREY, ms=4)
    panel.segments(periods.first_year - 0.5, periods.rate, periods.last_year + 0.5, periods.rate, color=GREEN, lw=2)
    return figure


@canvas.styled()
def by_age(hazard: pd.DataFrame, curve: pd.DataFrame, caution: str) -> Figure:
    subtitle = f"With 95% limits. A line with no dot is an age at which no dam failed.{caution}"
    figure, top = canvas.chart(titled("Failures by the age of the dam", curve), subtitle, _HEIGHT + 0.75)
    if hazard.rate.notna().any():
        places, scale = np.arange(len(hazard)), log_scale(hazard[["rate", "lower", "upper"]], 5)
        rates = Panel(figure, (_LEFT, top + 0.25, 3.5, _HEIGHT), _bands(list(hazard.group), 9), scale)
        rates.heading(RATE, weight="bold", size=8.5)
        rates.y_axis()
        rates.x_axis("Age, years", grid=False, size=7.5)
        rates.segments(places, hazard.lower, places, hazard.upper, color=BLUE, lw=1.9)
        rates.marks(places, hazard.rate.where(hazard.rate > 0), color=BLUE, ms=5)
    # Each value holds until the next age.
    ages = np.r_[0, np.repeat(curve.age, 2)]
    survival, lower, upper = (
        np.r_[100, 100, np.repeat(100 * curve[name], 2)[:-1]] for name in ("survival", "lower", "upper")
    )
    scales = linear_scale(0, ages.max(), 4), linear_scale(np.nanmin([survival, lower]), 100, 4)
    standing = Panel(figure, (4.85, top + 0.25, 2.55, _HEIGHT), *scales)
    standing.heading("Dams with no failure yet, %", weight="bold", size=8.5)
    standing.y_axis()
    standing.x_axis("Age, years", grid=False, size=7.5)
    standing.band(ages, lower, upper, color="#d5e6f2")
    standing.line(ages, survival, color=BLUE)
    return figure
