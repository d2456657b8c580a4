"""Findings about failure rates."""

from collections.abc import Callable

import pandas as pd

from damstat.report import rate_results, words
from damstat.report.results import Results

# Writes a small number: the terminal has no raised digits, and the page has.
Notation = Callable[[float], str]
_PLAIN: Notation = "{:.2e}".format


def rate_in_words(rate: pd.Series, number: Notation = _PLAIN) -> str:
    limits = f"95% limits {number(rate.lower)} to {number(rate.upper)}"
    if rate.clustered_upper > 1.02 * rate.upper:
        limits += (
            f", or {number(rate.clustered_lower)} to {number(rate.clustered_upper)} allowing for clustered failures"
        )
    if not rate.rate:
        return f"no failure in {rate.dam_years:,.0f} dam-years, so a rate of 0 with {limits}"
    counts = f"{words.counted(rate.failures, 'failure')} in {rate.dam_years:,.0f} dam-years"
    return f"{number(rate.rate)} per dam-year, or {words.one_in(rate.rate)} dam-years ({limits}), from {counts}"


def fitness(rate: pd.Series) -> str:
    return f"Fitness: {rate.fitness}. {words.sentence(rate.note)}".strip()


def own(results: Results) -> list[str]:
    if not rate_results.is_own(results):
        return []
    rate = rate_results.overall(results, rate_results.window(results).source)
    if rate is None or pd.isna(rate.rate):
        return [why_no_rate(results), *under_review(results)]
    unfit = "a rate that is UNFIT to quote: " if rate.fitness == "unfit" else ""
    headline = f"Your files give {unfit}{rate_in_words(rate)}, for {rate_results.scope(results)}."
    return [headline, fitness(rate), *under_review(results), *reporting_states(results)]


def why_no_rate(results: Results) -> str:
    rate, scope = rate_results.overall(results, rate_results.window(results).source), rate_results.scope(results)
    if rate is None or not rate.dam_years:
        return f"Your inventory has no dam-years for {scope}, so there is no rate."
    exposure = f"Your inventory has {rate.dam_years:,.0f} dam-years for {scope}."
    if pd.isna(rate.failures):
        return f"{exposure} With no failure list there is no rate."
    return f"{exposure} There is no rate. {fitness(rate)}"


def under_review(results: Results) -> list[str]:
    window, sentences = rate_results.window(results), []
    if window.under_review > 0:
        verb = "is" if window.under_review == 1 else "are"
        effect = f"Deciding them could make the count {window.least_failures:,.0f} to {window.greatest_failures:,.0f}."
        if window.least_failures == window.greatest_failures:
            effect = "No decision would change the count."
        sentences.append(
            f"{words.counted(window.under_review, 'failure')}, of dams of any height, {verb} under review. {effect}"
        )
    if window.no_height > 0:
        sentences.append(
            f"The count leaves out {words.counted(window.no_height, 'failure')} in the window with no usable height."
        )
    return [" ".join(sentences)] if sentences else []


def reporting_states(results: Results, number: Notation = _PLAIN) -> list[str]:
    rows = rate_results.of_rows(results)
    rows = rows[(rows.cut == "reporting_states") & (rows.group == "reporting") & rows.rate.notna()]
    return [
        f"The states that report give {rate_in_words(rate, number)}. {fitness(rate)}" for _, rate in rows.iterrows()
    ]


def published(results: Results) -> list[str]:
    """The real US records, and then the papers' counts."""
    return [
        f"{source.label}: {rate_in_words(rate)}. {fitness(rate)}"
        for source in rate_results.sources(results, "real", "paper").itertuples()
        if (rate := rate_results.overall(results, source.source)) is not None
    ]


def demonstration(results: Results) -> list[str]:
    rate = rate_results.overall(results, rate_results.window(results).source)
    if rate is None or pd.isna(rate.rate):
        return []
    return ["A SYNTHETIC example, which describes no real dams, shows what --inventory and --failures would give."]
