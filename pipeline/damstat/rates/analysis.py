"""From a population to its rates, each with limits and a verdict, and to the tables that explain them."""

from dataclasses import replace

import numpy as np
import pandas as pd

from damstat.core import notices
from damstat.rates import caveats, clustering, estimates, exposure, reporting, review, steps
from damstat.rates.file_doubts import doubts_of_files
from damstat.rates.group_doubts import doubts_of_groups
from damstat.rates.inputs import EXAMPLE
from damstat.rates.messages import Caution, NoRate, Warn
from damstat.rates.population import Population
from damstat.rates.verdicts import Doubt, judged

Tables = dict[str, pd.DataFrame]


def analyse(population: Population) -> Tables:
    """`failure_rates`, and the tables that its limits and verdicts rest on."""
    rules = population.rules
    found = estimates.cut_members(population) + estimates.sweep_members(population)
    rates, members = estimates.sum_up(population, found)
    window = {"first_year": rules.first_year, "last_year": rules.last_year, "min_height_ft": rules.min_height_ft}
    tables = {
        "failure_rates": rates,
        "rate_members": members,
        "rate_ledger": population.table("ledger"),
        "failures": population.table("failures").sort_values("source_row", ignore_index=True),
        "states": population.table("states"),
        "review": review.review(population),
        "rate_window": pd.DataFrame([window]),
    }
    caveats.warn_of_gaps(population, tables["failures"], tables["states"])
    if not (rates.cut == "all").any():
        notices.warn(Warn.NO_POPULATION)
    if population.coverage.failures_file is None:
        tables["failure_rates"] = judged(rates, [Doubt(NoRate.NO_FAILURE_LIST)])
        tables["states"] = tables["states"].assign(incidents=None, failures=None)
    else:
        tables |= _with_verdicts(population, tables)
    return marked_all(tables, population)


def describe(population: Population, rates: pd.DataFrame) -> Tables:
    """The tables that only describe the population, and that none of its `rates` depends on."""
    coverage = population.coverage
    tables = {
        "funnel": population.query("funnel", coverage.filtered_dams, coverage.filtered_failures),
        "dams_by_year": population.query("dams_by_year"),
        "rate_profile": population.query("profile"),
    }
    if coverage.failures_file is None:
        tables["rate_profile"]["failures"] = None
    else:
        tables["rates_by_year"] = _judged_years(population.query("by_year"), rates)
    return marked_all(tables, population)


def _judged_years(by_year: pd.DataFrame, rates: pd.DataFrame) -> pd.DataFrame:
    """The rate so far has the verdict of the group's rate over the whole window."""
    whole = rates[rates.cut.isin(["all", "type_group"])].set_index("group")
    return by_year.assign(
        cumulative_rate=by_year.cumulative_rate.where(by_year.type_group.map(whole.rate).notna()),
        fitness=by_year.type_group.map(whole.fitness),
    )


def marked(table: pd.DataFrame, source: str) -> pd.DataFrame:
    return table.assign(source=source, synthetic=source == EXAMPLE)


def marked_all(tables: Tables, population: Population) -> Tables:
    return {name: marked(table, population.coverage.source) for name, table in tables.items()}


def _with_verdicts(population: Population, tables: Tables) -> Tables:
    rules, failures = population.rules, tables["failures"]
    by_year, record = _reporting(population)
    window = by_year[by_year.year.between(rules.first_year or 0, population.last_year)]
    window = window.assign(period=np.searchsorted(record.periods.first_year, window.year, side="right"))
    counted = _counted(tables["rate_members"])
    rates = tables["failure_rates"]
    rates = estimates.with_limits(rates.assign(clustering=clustering.variance_ratios(rates, counted, failures, window)))
    count = review.count_range(tables["review"], failures)
    doubts = [
        *record.doubts,
        *doubts_of_files(population, rates, failures, tables["states"], by_year),
        *doubts_of_groups(rates, counted, tables["rate_ledger"], failures, rules),
    ]
    if count.greatest_failures - count.least_failures > rules.unfit_share * tables["rate_ledger"].failures.sum():
        doubts.append(Doubt(Caution.UNDER_REVIEW, **count._asdict()))
    rates = judged(rates, doubts)
    if population.coverage.source != EXAMPLE:
        caveats.warn_of_verdict(rates, record, count)
    first, last = record.suggested or (None, None)
    summary = {"caveat": record.finding, "suggested_first_year": first, "suggested_last_year": last}
    return {
        "failure_rates": rates,
        "rate_window": tables["rate_window"].assign(dispersion=_dispersion(window), **summary, **count._asdict()),
        "reporting_by_year": estimates.with_limits(by_year[by_year.dam_years > 0]),
        "reporting_periods": record.periods,
    }


def judge(population: Population, rates: pd.DataFrame, members: pd.DataFrame, ledger: pd.DataFrame) -> pd.DataFrame:
    """Verdicts on rates under other rules than the run's, which need no clustered limits and no review."""
    if population.coverage.failures_file is None:
        return judged(rates, [Doubt(NoRate.NO_FAILURE_LIST)])
    failures = population.table("failures")
    by_year, record = _reporting(population)
    of_files = doubts_of_files(population, rates, failures, population.query("states"), by_year)
    of_groups = doubts_of_groups(rates.assign(clustering=1), _counted(members), ledger, failures, population.rules)
    return judged(rates, [*record.doubts, *of_files, *of_groups])


def _counted(members: pd.DataFrame) -> pd.DataFrame:
    return members.loc[members.entry == "failure", ["cut", "group", "source_row"]]


def _reporting(population: Population) -> tuple[pd.DataFrame, reporting.Record]:
    coverage = population.coverage
    list_ends = coverage.failures_year or population.last_year
    with population.varied(replace(population.rules, last_year=max(population.last_year, list_ends))) as whole:
        by_year = exposure.by_year(whole.query("reporting"))
    inventory_ends = coverage.inventory_year if coverage.inventory_dated else None
    return by_year, reporting.examine(by_year, population.rules, list_ends, inventory_ends)


def _dispersion(window: pd.DataFrame) -> float:
    """Of yearly failures at all heights, about one rate for the whole window."""
    expected = window.dam_years * window.failures.sum() / max(window.dam_years.sum(), 1)
    return steps.dispersion(window.failures.to_numpy(float), expected.to_numpy(float))
