"""Sums the ledger by every cut and sweep, with the queries of cuts.sql."""

from dataclasses import replace

import numpy as np
import pandas as pd

from damstat.core import db
from damstat.params.sections import Rates
from damstat.rates.cuts import AGE_CUTS, CUTS, UNDATED_AGES, at_assumed_age, pairs_of
from damstat.rates.database import query_text
from damstat.rates.limits import with_limits
from damstat.rates.population import Population

# The whole ledger from each of several least heights up, each under a name of its own.
_NAMED_LEDGERS = """
    SELECT ledger.*, cut, label, place
    FROM ledger JOIN (SELECT unnest($1, recursive := true)) ON height_ft >= least_height_ft"""


def members(population: Population, grouped: str, *values: object) -> pd.DataFrame:
    """The failures and dam-years behind each group that the query `grouped` names."""
    return db.frame(population.connection, db.with_cte("grouped", grouped, query_text("members")), *values)


def cut_members(population: Population) -> list[pd.DataFrame]:
    """The members of every cut that divides the population, and of the two cuts that its question crosses."""
    queries = [query_text(name) for name in ("cuts_by_class", "cuts_by_age", "cuts_by_period")]
    by = population.question.by
    return [members(population, query) for query in queries + ([_crossed(*by)] if len(by) == 2 else [])]


def _crossed(first: str, second: str) -> str:
    """The query in which one cut divides the groups of the other, as if they were the ledger."""
    # The calendar goes first, so that no dam is counted in a period with an age that it did not have then.
    outer, inner = sorted((first, second), key=lambda cut: cut != "period")
    groups = (
        f"SELECT * EXCLUDE (cut, label, place), label AS outer_label FROM ({_query_of(outer)}) WHERE cut = '{outer}'"
    )
    labels = "outer_label, label" if outer == first else "label, outer_label"
    pairs = f"""SELECT * REPLACE ('{first},{second}' AS cut, concat_ws(', ', {labels}) AS label)
        FROM ({_query_of(inner)}) WHERE cut = '{inner}'"""
    return db.with_cte("outer_groups", groups, db.with_cte("ledger", "FROM outer_groups", pairs))


def _query_of(cut: str) -> str:
    return query_text("cuts_by_period" if cut == "period" else "cuts_by_age" if cut in AGE_CUTS else "cuts_by_class")


def whole_members(population: Population, cut: str, label: str, place: int = 0) -> pd.DataFrame:
    """The members of the whole selection, under another name. An empty selection has one of no dams."""
    found = members(population, _NAMED_LEDGERS, [_name(cut, label, place, population.rules)])
    if len(found):
        return found
    window = {"first_year": population.rules.first_year, "last_year": population.last_year}
    named = {"cut": cut, "group": label, "place": place, "entry": "standing", "source_row": None, "decade": None}
    return pd.DataFrame([dict.fromkeys(found, 0) | window | named]).astype(
        {"first_year": "Int32", "source_row": "Int64", "decade": "Int32"}
    )


def sweep_members(population: Population) -> list[pd.DataFrame]:
    """The members of the overall rate again, with one choice changed at a time."""
    own, found = population.rules, []
    sweeps = [
        # Filtering the run's own ledger is far quicker than working out another.
        (own if _only_raises_the_height(rules, own) else rules, _name(cut.name, label, place, rules))
        for cut in CUTS
        for place, (label, rules) in enumerate(cut.variations(own).items() if cut.variations else ())
    ]
    with_thresholds = [at_assumed_age(own, age) for age in UNDATED_AGES]
    # Each ledger is worked out once, for all the sweeps that share it.
    while sweeps:
        rules = sweeps[0][0]
        names, sweeps = [name for one, name in sweeps if one == rules], [pair for pair in sweeps if pair[0] != rules]
        query = _NAMED_LEDGERS
        if rules in with_thresholds:
            query += f" UNION ALL ({query_text('cut_by_threshold')})"
        with population.varied(rules) as varied:
            ledger = f"FROM {varied.schema}.ledger"
            found.append(members(varied, db.with_cte("ledger", ledger, query), names))
    return found


def _name(cut: str, label: str, place: int, rules: Rates) -> dict[str, object]:
    return {"cut": cut, "label": label, "place": place, "least_height_ft": float(rules.min_height_ft)}


def _only_raises_the_height(rules: Rates, own: Rates) -> bool:
    # The mean life is that of the large dams, so it changes with the least height.
    same_otherwise = replace(rules, min_height_ft=own.min_height_ft) == own and own.undated_dams != "mean_life"
    return same_otherwise and rules.min_height_ft >= own.min_height_ft


def sum_up(population: Population, found: list[pd.DataFrame]) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The rates, and the members of each."""
    behind = pd.concat(found, ignore_index=True)
    db.register(population.connection, "rate_members", behind)
    counts = population.query("rates")
    by = population.question.by
    wanted = {*counts.cut[counts.group != "unknown"], *by}
    counts = counts[~counts.cut.isin([cut.name for cut in CUTS if cut.optional and cut.name not in wanted])]
    order = [*(cut.name for cut in CUTS), ",".join(by)]
    counts = counts.assign(order=counts.cut.map(order.index)).sort_values(["order", "place", "group"])
    if len(by) == 2:
        places = {name: place for place, name in enumerate(pairs_of(counts, by))}
        counts["place"] = counts.place.mask(counts.cut == order[-1], counts.group.map(places))
        counts = counts.sort_values(["order", "place", "group"])
    behind = counts[["cut", "group"]].merge(behind.sort_values(["entry", "source_row", "decade"]))
    if population.coverage.failures_file is None:
        counts["failures"] = np.nan
    return with_limits(counts).reset_index(drop=True), behind
