"""From a population to its rates, each with limits and a verdict, and to the tables that explain them."""

import pandas as pd

from damstat.core import notices
from damstat.rates import estimates, review, verdicts
from damstat.rates.inputs import EXAMPLE
from damstat.rates.messages import Warn
from damstat.rates.population import Population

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
    tables |= verdicts.judge_tables(population, tables)
    if not (rates.cut == "all").any():
        notices.warn(Warn.NO_POPULATION)
    if population.coverage.failures_file is None:
        tables["states"] = tables["states"].assign(incidents=None, failures=None)
    return marked_all(tables, population)


def describe(population: Population, rates: pd.DataFrame) -> Tables:
    """The tables that only describe the population, and that none of its `rates` depends on."""
    coverage = population.coverage
    tables = {
        "funnel": population.query("funnel"),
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
    """`table` with the columns `source` and `synthetic`."""
    return table.assign(source=source, synthetic=source == EXAMPLE)


def marked_all(tables: Tables, population: Population) -> Tables:
    """Every table, marked with the population's source."""
    return {name: marked(table, population.coverage.source) for name, table in tables.items()}
