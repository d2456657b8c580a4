"""Runs the SQL that decides which dams and failures count. Each `.sql` file is a view or table of its name."""

import re
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path

import pandas as pd
import pyarrow as pa

from damstat.core import db
from damstat.core.errors import InputError
from damstat.params import flat
from damstat.params.sections.rates import Rates
from damstat.rates.inputs import EXAMPLE, Coverage, InputRows, stored_coverage
from damstat.rates.messages import INCLUDED, Reason
from damstat.rates.states import state_codes
from damstat.storage.store import Store
from damstat.storage.tables import schema_of

# The papers' own breaks are always there, for the comparison with them.
_PAPERS_HEIGHTS_FT = (40.0, 50.0, 100.0, 200.0, 250.0, 300.0, 400.0)
_FOLLOWING_THE_RULES = ("failures", "lives", "ledger")


@dataclass(frozen=True)
class Population:
    """The dams and failures under one set of rules. Get one from `open_population`."""

    connection: db.Connection
    coverage: Coverage
    rules: Rates
    # The height at which the failure list plainly starts, if that is above the least height of a rate; else 0.
    list_starts_ft: float
    # `main` holds the tables for the run's own rules, and `varied` views of the same names that follow any rules.
    schema: str = "main"

    @property
    def last_year(self) -> int:
        assert self.rules.last_year is not None
        return self.rules.last_year

    def query(self, name: str, *values: object) -> pd.DataFrame:
        return db.frame(self.connection, db.sql_file(f"rates/{name}"), *values)

    def table(self, name: str) -> pd.DataFrame:
        return db.frame(self.connection, f"FROM {name} ORDER BY ALL")

    @contextmanager
    def varied(self, rules: Rates) -> Iterator["Population"]:
        """The same rows under other rules, for as long as the block lasts."""
        other = self if rules == self.rules else replace(self, rules=rules, schema="varied")
        self._switch(other)
        try:
            yield other
        finally:
            other._switch(self)

    def _switch(self, other: "Population") -> None:
        before, new = flat(self.rules), other.rules
        db.set_variables(self.connection, {key: value for key, value in flat(new).items() if value != before[key]})
        _use_schema(self.connection, other.schema)
        if new.undated_dams == "mean_life":
            _set_mean_life(self.connection, "FROM main.cohorts")


@contextmanager
def open_population(rows: InputRows | Store, rules: Rates) -> Iterator[Population]:
    """From rows in memory, or from those of a store, which then gains the table `dams`."""
    coverage = stored_coverage(rows) if isinstance(rows, Store) else rows.coverage
    rules = with_window(rules, coverage)
    with _spill_folder(rows) as spill, db.new_database(spill=spill) as connection:
        _attach(connection, rows)
        _define_rules(connection, rules)
        _class_dams(connection, rows, coverage, rules)
        _create(connection, "TABLE", "dam_counts", "cohorts", "inventory_states")
        _match(connection)
        _create(connection, "TABLE", "listed", "own_lives", "events")
        # The rest is small, and one thread plans and runs it sooner.
        db.execute(connection, "SET threads = 1")
        _create(connection, "TABLE", *_FOLLOWING_THE_RULES, "states")
        list_floor, list_starts = db.rows(connection, db.sql_file("rates/list_floor"))[0]
        db.set_variables(connection, {"list_floor": list_floor})
        db.execute(connection, "CREATE SCHEMA varied")
        _use_schema(connection, "varied")
        _create(connection, "VIEW", *_FOLLOWING_THE_RULES)
        _use_schema(connection, "main")
        yield Population(connection, coverage, rules, list_starts)


def with_window(rules: Rates, coverage: Coverage) -> Rates:
    last, first = rules.last_year or coverage.last_common_year(), rules.first_year
    if last is None:
        raise InputError(
            f"{coverage.inventory_file} holds no year. Give the year up to which its dams stood: "
            "--set rates.last_year=YEAR."
        )
    if first and first > last:
        raise InputError(f"rates.first_year is {first}, after the last year, {last}. Set rates.last_year too.")
    return replace(rules, last_year=last)


@contextmanager
def _spill_folder(rows: InputRows | Store) -> Iterator[Path]:
    if isinstance(rows, Store):
        yield rows.folder / "spill"
    else:
        with tempfile.TemporaryDirectory() as folder:
            yield Path(folder)


def _attach(connection: db.Connection, rows: InputRows | Store) -> None:
    if isinstance(rows, Store):
        rows.attach(connection, "inventory_rows", "incident_rows")
        return
    for name, table in (("inventory_rows", rows.inventory), ("incident_rows", rows.incidents)):
        schema = schema_of(name).remove(schema_of(name).get_field_index("synthetic"))
        db.register(connection, name, schema.empty_table() if table is None else _scannable(table.select(schema.names)))


def _scannable(table: pa.Table) -> pa.Table:
    """DuckDB 1.4 can crash on an encoded column that is missing throughout, so such a column becomes plain text."""
    nothing = pa.nulls(table.num_rows, pa.string())
    for place, column in enumerate(table.columns):
        if pa.types.is_dictionary(column.type) and column.null_count == table.num_rows:
            table = table.set_column(place, table.column_names[place], nothing)
    return table


def _define_rules(connection: db.Connection, rules: Rates) -> None:
    heights = {*rules.height_breaks_ft, *rules.height_sweep_ft, rules.min_height_ft, *_PAPERS_HEIGHTS_FT}
    constants = {
        "mean_life": None,
        "mean_life_tailings": None,
        "state_codes": state_codes(),
        "tailings_pattern": "(?i)" + "|".join(map(re.escape, rules.tailings_words)),
        "least_height": min(heights),
    }
    db.set_variables(connection, flat(rules) | constants)
    db.execute(connection, db.sql_file("rates/macros"))
    lowest = db.rows(connection, "SELECT coalesce(min(possible_height(height_ft)), 0) FROM incident_rows")[0][0]
    db.set_variables(connection, {"lowest_listed": lowest, "height_breaks": sorted({*heights, lowest})})
    reasons = [
        (reason.code, reason.text(), "included" if reason in INCLUDED else "excluded", step)
        for step, reason in enumerate(Reason)
    ]
    db.register(connection, "wordings", pd.DataFrame(reasons, columns=["reason_code", "reason", "status", "step"]))
    db.execute(connection, "CREATE TABLE reasons AS FROM wordings")


def _class_dams(connection: db.Connection, rows: InputRows | Store, coverage: Coverage, rules: Rates) -> None:
    _create(connection, "TABLE", "shared_rows")
    _create(connection, "VIEW", "structures")
    if rules.undated_dams == "mean_life":
        dams = "SELECT *, barred IS NULL AS eligible, NULL AS dam_years FROM structures"
        counts = db.with_cte("dams", dams, db.sql_file("rates/dam_counts"))
        _set_mean_life(connection, db.with_cte("dam_counts", counts, db.sql_file("rates/cohorts")))
    if isinstance(rows, Store):
        marks = f"{db.literal(coverage.source)} AS source, {coverage.source == EXAMPLE} AS synthetic"
        query = f"SELECT *, {marks} FROM ({db.sql_file('rates/dams')}) ORDER BY source_row"
        rows.write_query("dams", connection, query)
        rows.attach(connection, "dams")
    else:
        _create(connection, "VIEW", "dams")


def _match(connection: db.Connection) -> None:
    """Only the few rows that the failure list names are classed again, and not the whole inventory."""
    _create(connection, "TABLE", "wanted_ids", "wanted_rows")
    structures = db.with_cte("inventory_rows", "FROM wanted_rows", db.sql_file("rates/structures"))
    dams = db.with_cte("structures", structures, db.sql_file("rates/dams"))
    db.execute(connection, f"CREATE TABLE matches AS {db.with_cte('dams', dams, db.sql_file('rates/matches'))}")


def _create(connection: db.Connection, kind: str, *names: str) -> None:
    for name in names:
        db.execute(connection, f"CREATE {kind} {name} AS {db.sql_file(f'rates/{name}')}")


def _use_schema(connection: db.Connection, schema: str) -> None:
    db.execute(connection, f"SET search_path = '{schema},main'")


def _set_mean_life(connection: db.Connection, cohorts: str) -> None:
    lives = db.rows(connection, db.with_cte("cohorts", cohorts, db.sql_file("rates/mean_life")))[0]
    db.set_variables(connection, dict(zip(("mean_life", "mean_life_tailings"), lives, strict=True)))
