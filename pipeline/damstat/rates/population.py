"""Runs the SQL that decides which dams and failures count. Each `.sql` file is a view or table of its name."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import pandas as pd

from damstat.core import db
from damstat.core.errors import InputError
from damstat.params import Params, flat
from damstat.params.loading import with_values
from damstat.rates.records import Coverage, state_codes

# The order in which the rules apply, and so that of the funnel.
_RULES = [
    *("excluded by an override", "another structure", "bad cell", "not classed", "no usable date", "repeats"),
    *("outside the inventory", "its dam", "outside the window", "no usable height", "below", "completed before"),
    *("completed after", "undated", "large dam"),
]


def with_window(params: Params, coverage: Coverage) -> Params:
    last, first = params.rates.last_year or coverage.last_common_year(), params.rates.first_year
    if last is None:
        raise InputError(f"{coverage.inventory_file} holds no year. Give the last: --set rates.last_year=2006.")
    if first and first > last:
        raise InputError(f"rates.first_year is {first}, after the last year, {last}. Set rates.last_year too.")
    return with_values(params, {"rates.last_year": last})


def prepare(connection: db.Connection, params: Params) -> None:
    """Define the rules, and class the rows of `inventory_rows`."""
    heights = {*params.rates.height_breaks_ft, *params.rates.height_sweep_ft, params.rates.min_height_ft}
    constants = {
        "mean_life": None,
        "mean_life_tailings": None,
        "state_codes": state_codes(),
        "tailings_pattern": "(?i)" + "|".join(map(re.escape, params.rates.tailings_words)),
        # The papers' own breaks are always there, for the comparison with them.
        "height_breaks": sorted(heights | {40.0, 50.0, 100.0, 200.0, 250.0, 300.0, 400.0}),
    }
    db.set_variables(connection, flat(params.rates) | constants)
    db.execute(connection, db.sql_file("rates/macros"))
    create(connection, "TABLE", "shared_ids", "secondary")
    create(connection, "VIEW", "structures")
    if params.rates.undated_dams == "mean_life":
        dams = "SELECT *, unfit IS NULL AS eligible FROM structures"
        _set_mean_life(connection, db.given("dams", dams, db.sql_file("rates/cohorts")))


def link(connection: db.Connection) -> None:
    """Join `incident_rows` to `dams`, and define the ledger on them."""
    create(connection, "TABLE", "cohorts")
    db.execute(
        connection,
        """CREATE TABLE inventory_states AS
        SELECT state, count(*) AS dams, count(dam_years) AS large_dams,
            coalesce(sum(dam_years::DECIMAL(9, 1)), 0)::DOUBLE AS dam_years
        FROM dams WHERE eligible AND state IS NOT NULL GROUP BY state""",
    )
    create(connection, "TABLE", "events")
    create(connection, "VIEW", "failures", "lives", "ledger")
    # The rest is small, and one thread plans and runs it sooner.
    db.execute(connection, "SET threads = 1")


def create(connection: db.Connection, kind: str, *names: str) -> None:
    for name in names:
        db.execute(connection, f"CREATE {kind} {name} AS {db.sql_file(f'rates/{name}')}")


def _set_mean_life(connection: db.Connection, cohorts: str) -> None:
    lives = db.rows(connection, db.given("cohorts", cohorts, db.sql_file("rates/mean_life")))[0]
    db.set_variables(connection, dict(zip(("mean_life", "mean_life_tailings"), lives, strict=True)))


@contextmanager
def varied(connection: db.Connection, params: Params, changes: dict[str, Any]) -> Iterator[None]:
    """Within this, the views follow `changes` to `params`, which are the connection's own."""
    changes = {key: value for key, value in changes.items() if value != params.flat()[key]}

    def switch(values: dict[str, Any]) -> None:
        db.set_variables(connection, {key: values[key] for key in changes})
        if values["rates.undated_dams"] == "mean_life":
            _set_mean_life(connection, "FROM main.cohorts")

    switch(params.flat() | changes)
    yield
    switch(params.flat())


def funnel(connection: db.Connection) -> pd.DataFrame:
    steps = []
    for table in ("dams", "failures"):
        counts = db.frame(connection, f"SELECT status, reason, count(*) AS rows FROM {table} GROUP BY ALL ORDER BY 2")
        rule = [
            next(index for index, start in enumerate(_RULES) if reason.startswith(start)) for reason in counts.reason
        ]
        counts = counts.assign(table=table, rule=rule).sort_values("rule", kind="stable")
        steps.append(
            counts.assign(remaining=counts.rows.sum() - counts.rows.where(counts.status == "excluded", 0).cumsum())
        )
    return pd.concat(steps)
