"""Failure rates by every cut and sweep, with exact Poisson limits."""

from dataclasses import replace

import numpy as np
import pandas as pd

from damstat.core import db
from damstat.params.sections.rates import Rates
from damstat.rates.cuts import CUTS, UNDATED_AGES, at_assumed_age
from damstat.rates.database import query_text
from damstat.rates.limits import with_limits
from damstat.rates.population import Population

_LEDGER_FROM_HEIGHT = (
    "SELECT *, ?::VARCHAR AS cut, ?::VARCHAR AS label, ?::INT AS place FROM ledger WHERE height_ft >= ?"
)


def members(population: Population, grouped: str, *values: object) -> pd.DataFrame:
    """The failures and dam-years behind each group that the query `grouped` names."""
    return db.frame(population.connection, db.with_cte("grouped", grouped, query_text("members")), *values)


def cut_members(population: Population) -> list[pd.DataFrame]:
    """The members of every cut that divides the population."""
    return [members(population, query_text(name)) for name in ("cuts_by_class", "cuts_by_age")]


def sweep_members(population: Population) -> list[pd.DataFrame]:
    """The members of the overall rate again, with one choice changed at a time."""
    own, found = population.rules, []
    for cut in CUTS:
        variations = cut.variations(own) if cut.variations else {}
        for place, (label, rules) in enumerate(variations.items()):
            # Filtering the run's own ledger is far quicker than working out another.
            with population.varied(own if _only_raises_the_height(rules, own) else rules) as varied:
                found.append(members(varied, _LEDGER_FROM_HEIGHT, cut.name, label, place, rules.min_height_ft))
    for age in UNDATED_AGES:
        with population.varied(at_assumed_age(own, age)) as varied:
            found.append(members(varied, query_text("cut_by_threshold")))
    return found


def _only_raises_the_height(rules: Rates, own: Rates) -> bool:
    # The mean life is that of the large dams, so it changes with the least height.
    same_otherwise = replace(rules, min_height_ft=own.min_height_ft) == own and own.undated_dams != "mean_life"
    return same_otherwise and rules.min_height_ft >= own.min_height_ft


def sum_up(population: Population, found: list[pd.DataFrame]) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The rates, and the members of each."""
    behind = pd.concat(found, ignore_index=True)
    db.register(population.connection, "rate_members", behind)
    counts = population.query("rates")
    known = set(counts.cut[counts.group != "unknown"])
    counts = counts[~counts.cut.isin([cut.name for cut in CUTS if cut.optional and cut.name not in known])]
    order = [cut.name for cut in CUTS]
    counts = counts.assign(order=counts.cut.map(order.index)).sort_values(["order", "place", "group"])
    behind = counts[["cut", "group"]].merge(behind.sort_values(["entry", "source_row", "decade"]))
    if population.coverage.failures_file is None:
        counts["failures"] = np.nan
    return with_limits(counts).reset_index(drop=True), behind
