"""DuckDB connections, and the `.sql` files that they run."""

from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import Any

import duckdb
import pandas as pd

Connection = duckdb.DuckDBPyConnection
PACKAGE = Path(__file__).parent


def connect(variables: Mapping[str, Any] | None = None) -> Connection:
    """A connection to a shared database, which saves starting one. Its variables and temporary views are its own."""
    return _prepared(_shared().cursor(), variables)


@cache
def _shared() -> Connection:
    return new_database()


def new_database(variables: Mapping[str, Any] | None = None, spill: Path | None = None) -> Connection:
    """An in-memory database that downloads nothing, for work that creates tables or changes settings.

    Work on large tables passes a folder to `spill` into. Other work runs on one thread, which keeps
    floating-point sums the same from run to run.
    """
    config: dict[str, Any] = {"autoinstall_known_extensions": False, "autoload_known_extensions": False}
    if spill:
        config |= {"temp_directory": str(spill), "memory_limit": "1GB"}
    else:
        config |= {"temp_directory": "", "threads": 1}
    return _prepared(duckdb.connect(config=config), variables)


def _prepared(connection: Connection, variables: Mapping[str, Any] | None) -> Connection:
    execute(connection, "SET enable_progress_bar = false")
    set_variables(connection, variables or {})
    return connection


def execute(connection: Connection, statement: str, *values: Any) -> None:
    connection.execute(statement, list(values)).fetchall()


def frame(connection: Connection, query: str, *values: Any) -> pd.DataFrame:
    """A query's result. Text columns keep their type even when they are empty."""
    result = connection.execute(query, list(values))
    text = [name for name, kind, *_ in result.description if str(kind) == "VARCHAR"]
    table = result.df()
    return table.astype({name: "str" for name in text if name in table and table[name].dtype == object})


def set_variables(connection: Connection, variables: Mapping[str, Any]) -> None:
    """Make parameters readable in SQL, as `getvariable('rates.last_year')`."""
    for key, value in variables.items():
        execute(connection, f"SET VARIABLE {identifier(key)} = ?", value)


def identifier(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'


def literal(text: str) -> str:
    return "'" + text.replace("'", "''") + "'"


@cache
def sql_file(name: str) -> str:
    """The text of `breach/sql/outliers.sql`, given `breach/outliers`."""
    folder, stem = name.split("/")
    return (PACKAGE / folder / "sql" / f"{stem}.sql").read_text(encoding="utf-8")


def given(name: str, definition: str, query: str) -> str:
    """`query`, with the table `name` standing for `definition`."""
    return f"WITH {name} AS (\n{definition.strip()}\n)\nSELECT * FROM (\n{query.strip()}\n)"
