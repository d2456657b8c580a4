"""Failure rates by every cut and sweep, with exact Poisson limits."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import gammaincinv

from damstat.core import db
from damstat.params import Params
from damstat.rates.population import varied

_CUT_ORDER = [
    *("all", "type", "type_group", "type_detail", "tailings", "vintage", "era", "height", "infant", "survivor", "age"),
    *("hazard", "cause", "min_height", "undated_failure_age", "undated_dams", "early_threshold"),
]
_WHOLE_LEDGER = "SELECT *, ?::VARCHAR AS cut, ?::VARCHAR AS label, ?::INT AS place FROM ledger"
# The two ages that the follow-up tries for a failure whose dam has no year.
_UNDATED_AGES = (0.0, 19.5)


def with_limits(counts: pd.DataFrame) -> pd.DataFrame:
    """Adds `rate` and Garwood's exact 95% limits. With no dam-years, or no count, there is no rate."""
    failures = counts.failures.astype(float)
    years = counts.dam_years.where(counts.dam_years > 0)
    lower = np.where(failures == 0, 0, gammaincinv(failures.where(failures > 0), 0.025))
    return counts.assign(rate=failures / years, lower=lower / years, upper=gammaincinv(failures + 1, 0.975) / years)


def members(connection: db.Connection, grouped: str, *values: object) -> pd.DataFrame:
    return db.frame(connection, db.given("grouped", grouped, db.sql_file("rates/members")), *values)


def cut_members(connection: db.Connection) -> list[pd.DataFrame]:
    return [members(connection, db.sql_file(f"rates/{name}")) for name in ("cuts_by_class", "cuts_by_age")]


def assumed_age(age: float) -> dict[str, Any]:
    return {"rates.undated_failures": "assumed", "rates.undated_failure_age": age}


def _sweeps(params: Params) -> Iterator[tuple[str, str, dict[str, Any]]]:
    for feet in params.rates.height_sweep_ft:
        yield "min_height", f"{feet:g} ft", {"rates.min_height_ft": feet}
    for age in _UNDATED_AGES:
        yield "undated_failure_age", f"{age:g}", assumed_age(age)
    yield "undated_failure_age", "left out", {"rates.undated_failures": "exclude"}
    yield "undated_dams", f"{params.rates.undated_year}", {"rates.undated_dams": "assumed"}
    yield "undated_dams", "mean life", {"rates.undated_dams": "mean_life"}
    yield "undated_dams", "left out", {"rates.undated_dams": "exclude"}


def sweep_members(connection: db.Connection, params: Params) -> list[pd.DataFrame]:
    """The overall rate again, with one choice changed at a time."""
    found = []
    for place, (cut, label, changes) in enumerate(_sweeps(params)):
        with varied(connection, params, changes):
            found.append(members(connection, _WHOLE_LEDGER, cut, label, place))
    for age in _UNDATED_AGES:
        with varied(connection, params, assumed_age(age)):
            found.append(members(connection, db.sql_file("rates/cut_by_threshold")))
    return found


def sum_up(
    connection: db.Connection, found: list[pd.DataFrame], has_failures: bool
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The rates, and the members of each."""
    behind = pd.concat(found, ignore_index=True)
    db.register(connection, "rate_members", behind)
    counts = db.frame(connection, db.sql_file("rates/rates"))
    # Files without a hazard class get no cut by it.
    counts = counts[(counts.cut != "hazard") | (counts.group != "unknown")[counts.cut == "hazard"].any()]
    counts = counts.assign(order=counts.cut.map(_CUT_ORDER.index)).sort_values(["order", "place", "group"])
    behind = counts[["cut", "group"]].merge(behind.sort_values(["entry", "source_row", "decade"]))
    if not has_failures:
        counts["failures"] = np.nan
    return with_limits(counts).reset_index(drop=True), behind
