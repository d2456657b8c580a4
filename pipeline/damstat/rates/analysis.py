"""From a population to its rates, each with limits and a verdict, and to the tables that explain them."""

from collections.abc import Iterable

import pandas as pd

from damstat.core import notices
from damstat.rates import cells, estimates, ladder, review, verdicts
from damstat.rates.fitness import Doubt
from damstat.rates.inputs import EXAMPLE
from damstat.rates.messages import Warn
from damstat.rates.population import Population
from damstat.rates.question import Question

Tables = dict[str, pd.DataFrame]


def analyse(population: Population, described: bool = False, of_source: Iterable[Doubt] = ()) -> Tables:
    """`failure_rates`, and the tables that its limits and verdicts rest on.

    If `described`, also the tables that no rate depends on, with the banded totals and their doubts, to which those
    `of_source` are added. If not, a narrow question has no sweeps, which are no parts of its selection.
    """
    rules, record = population.rules, verdicts.examine_record(population)
    rates, members = _counts(population, with_sweeps=described or not population.question.is_narrow())
    window = {"first_year": rules.first_year, "last_year": rules.last_year, "min_height_ft": rules.min_height_ft}
    tables = {
        "failure_rates": rates,
        "rate_members": members,
        "rate_ledger": population.table("ledger"),
        "failures": population.table("failures").sort_values("source_row", ignore_index=True),
        "states": population.table("states"),
        "review": review.review(population),
        "rate_window": pd.DataFrame([window | {"scope": population.scope}]),
    }
    tables |= verdicts.judge_tables(population, tables, record)
    if described:
        tables |= _descriptions(population, tables["failure_rates"])
        tables["rate_cells"] = cells.cells_of(population, tables["failures"])
        tables["rate_doubts"] = verdicts.record_doubts(population, tables, record, cells.windows_of(rules), of_source)
    rates = _without_empty_groups(tables["failure_rates"], population.question)
    tables["failure_rates"] = ladder.with_quoted_rung(rates, rules)
    if not (rates.cut == "all").any():
        notices.warn(Warn.NO_POPULATION)
    if population.coverage.failures_file is None:
        for name in tables.keys() & {"states", "rate_profile", "rate_cells"}:
            tables[name] = tables[name].assign(failures=None)
        tables["states"]["incidents"] = None
    return {name: marked(table, population.coverage.source) for name, table in tables.items()}


def _counts(population: Population, with_sweeps: bool) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The failures and dam-years of every group with its scope, and the members of each."""
    found = estimates.cut_members(population) + (estimates.sweep_members(population) if with_sweeps else [])
    if population.asked and found[0].empty:
        found.append(estimates.whole_members(population, "all", "all"))
    selections = [_what_it_is_of(population, "all", "all")]
    for place, (label, narrower) in enumerate(ladder.rungs(population).items()):
        with population.varied(narrower) as rung:
            found.append(estimates.whole_members(rung, "ladder", label, place))
            selections.append(_what_it_is_of(rung, "ladder", label))
    rates, members = estimates.sum_up(population, found)
    return rates.merge(pd.concat(selections), how="left").fillna({"scope": population.scope}), members


def _what_it_is_of(population: Population, cut: str, group: str) -> pd.DataFrame:
    """A selection's scope, and what it leaves out for want of a class."""
    if population.asked:
        left_out = population.query("left_out")
    else:
        left_out = pd.DataFrame({"unplaced": [0], "unclassed_dams": 0, "unclassed_failures": 0})
    return left_out.assign(cut=cut, group=group, scope=population.scope, asked=" ".join(population.asked))


def _without_empty_groups(rates: pd.DataFrame, question: Question) -> pd.DataFrame:
    """A question leaves many groups with nothing in them, as the young ones under `--age 6:`."""
    if not (question.conditions() or question.by):
        return rates
    kept = (rates.dam_years > 0) | (rates.failures > 0) | rates.cut.isin(["all", "ladder"])
    return rates[kept].reset_index(drop=True)


def _descriptions(population: Population, rates: pd.DataFrame) -> Tables:
    tables = {
        "funnel": population.query("funnel"),
        "dams_by_year": population.query("dams_by_year"),
        "rate_profile": population.query("profile"),
    }
    if population.coverage.failures_file is not None:
        tables["rates_by_year"] = _judged_years(population.query("by_year"), rates)
    return tables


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
