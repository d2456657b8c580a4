"""The DuckDB database in which the files of `sql/` run: its two input tables, its variables and its macros."""

import re
import tempfile
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Any

import pandas as pd
import pyarrow as pa

from damstat.core import db
from damstat.params import flat
from damstat.params.sections import Rates
from damstat.rates.cuts import HAZARDS, TYPE_GROUPS, TYPES
from damstat.rates.messages import INCLUDED, Reason
from damstat.rates.question import KEYS, question_in
from damstat.rates.states import state_codes
from damstat.storage.store import Store
from damstat.storage.tables import schema_of

_INPUTS = ("inventory_rows", "incident_rows")
_VIEW = re.compile(r"^CREATE VIEW (\w+) AS\n(.*?);$", re.MULTILINE | re.DOTALL)
# The papers' own breaks are always there, for the comparison with them.
_PAPERS_HEIGHTS_FT = (40.0, 50.0, 100.0, 200.0, 250.0, 300.0, 400.0)


@contextmanager
def open_database(
    inputs: Mapping[str, pa.Table | None] | Store, rules: Rates, heights_ft: Iterable[float] = ()
) -> Iterator[db.Connection]:
    """A database with `inventory_rows` and `incident_rows`, from memory or a store, after definitions.sql.

    Dams can be told apart at `heights_ft`, as at the heights that `rules` name.
    """
    with _spill_folder(inputs) as spill, db.new_database(spill=spill) as connection:
        if isinstance(inputs, Store):
            inputs.attach(connection, *_INPUTS)
        else:
            for name in _INPUTS:
                db.register(connection, name, _scannable(name, inputs[name]))
        _define_rules(connection, rules, {*heights_ft})
        yield connection


def variables(rules: Rates) -> dict[str, Any]:
    """The variables that follow from the rules: their keys, and their question as SQL reads it."""
    as_written = {f"rates.{key}" for key in KEYS}
    return {key: value for key, value in flat(rules).items() if key not in as_written} | question_in(rules).variables()


def run_script(connection: db.Connection, name: str) -> None:
    """Runs every statement of `sql/NAME.sql`."""
    db.execute(connection, db.sql_file(f"rates/{name}"))


def query_text(view: str) -> str:
    """The query of the view that has this name in any file of `sql/`."""
    return _views()[view]


@cache
def _views() -> dict[str, str]:
    scripts = (db.sql_file(f"rates/{path.stem}") for path in (Path(__file__).parent / "sql").glob("*.sql"))
    return {name: query for script in scripts for name, query in _VIEW.findall(script)}


@contextmanager
def _spill_folder(inputs: object) -> Iterator[Path]:
    if isinstance(inputs, Store):
        yield inputs.folder / "spill"
    else:
        with tempfile.TemporaryDirectory() as folder:
            yield Path(folder)


def _scannable(name: str, table: pa.Table | None) -> pa.Table:
    """DuckDB 1.4 can crash on an encoded column that is missing throughout, so such a column becomes plain text."""
    schema = schema_of(name).remove(schema_of(name).get_field_index("synthetic"))
    if table is None:
        return schema.empty_table()
    table, nothing = table.select(schema.names), pa.nulls(table.num_rows, pa.string())
    for place, column in enumerate(table.columns):
        if pa.types.is_dictionary(column.type) and column.null_count == table.num_rows:
            table = table.set_column(place, table.column_names[place], nothing)
    return table


def _define_rules(connection: db.Connection, rules: Rates, heights: set[float]) -> None:
    heights |= {*rules.height_breaks_ft, *rules.height_sweep_ft, rules.min_height_ft, *_PAPERS_HEIGHTS_FT}
    heights |= {feet for feet in question_in(rules).height if feet is not None}
    constants = {
        "mean_life": None,
        "mean_life_tailings": None,
        "state_codes": state_codes(),
        "tailings_pattern": "(?i)" + "|".join(map(re.escape, rules.tailings_words)),
        "least_height": min(heights),
        "thin_years": [[0.0, 0.0, 0.0]],
        "types": list(TYPES),
        "type_groups": list(TYPE_GROUPS),
        "hazards": list(HAZARDS),
    }
    db.set_variables(connection, variables(rules) | constants)
    run_script(connection, "definitions")
    lowest = db.rows(connection, "SELECT coalesce(min(possible_height(height_ft)), 0) FROM incident_rows")[0][0]
    db.set_variables(connection, {"lowest_listed": lowest, "height_breaks": sorted({*heights, lowest})})
    reasons = [
        (reason.code, reason.text(), "included" if reason in INCLUDED else "excluded", step)
        for step, reason in enumerate(Reason)
    ]
    db.register(connection, "wordings", pd.DataFrame(reasons, columns=["reason_code", "reason", "status", "step"]))
    db.execute(connection, "CREATE TABLE reasons AS FROM wordings")
