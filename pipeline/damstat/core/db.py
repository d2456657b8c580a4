"""DuckDB connections, and the `.sql` files that they run."""

import re
from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import Any

import duckdb
import pandas as pd
import pyarrow as pa

from damstat.core.errors import suggest

Connection = duckdb.DuckDBPyConnection
# The type for a text column that may have missing cells. Before pandas 3, "str" would turn those into "None".
TEXT: Any = "str" if int(pd.__version__.split(".")[0]) >= 3 else object
PACKAGE = Path(__file__).parents[1]
_VARIABLE = re.compile(r"getvariable\('([^']*)'\)", re.IGNORECASE)


class UnknownVariable(duckdb.Error):
    """DuckDB would take a misspelt variable for NULL, and go on to a wrong number."""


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
    """Runs a statement, and returns nothing."""
    rows(connection, statement, *values)


def rows(connection: Connection, query: str, *values: Any) -> list[tuple[Any, ...]]:
    """A query's result, as tuples."""
    return connection.execute(checked(connection, query), list(values)).fetchall()


def checked(connection: Connection, query: str) -> str:
    """`query`, once every variable that it reads is known to be set."""
    used = {name.lower() for name in _VARIABLE.findall(query)}
    if used:
        known = {name.lower() for (name,) in connection.execute("SELECT name FROM duckdb_variables()").fetchall()}
        if unknown := sorted(used - known):
            raise UnknownVariable(f"There is no variable {', '.join(unknown)}.{suggest(unknown[0], known)}")
    return query


def frame(connection: Connection, query: str, *values: Any) -> pd.DataFrame:
    """A query's result. Text columns keep their type even when they are empty."""
    result = connection.execute(checked(connection, query), list(values))
    text = [name for name, kind, *_ in result.description if str(kind) == "VARCHAR"]
    table = result.df()
    return table.astype({name: TEXT for name in text if name in table and table[name].dtype == object})


def batches(connection: Connection, query: str, size: int) -> pa.RecordBatchReader:
    """A query's result, a few rows at a time."""
    relation = connection.sql(checked(connection, query))
    # Only the newer name is in DuckDB 2, and only the older in 1.4.
    name = "to_arrow_reader" if hasattr(type(relation), "to_arrow_reader") else "fetch_arrow_reader"
    return getattr(relation, name)(size)


def register(connection: Connection, name: str, table: pd.DataFrame | pa.Table) -> None:
    """Show a table to SQL. Through Arrow it has the same types in every version, and an empty column is text."""
    if isinstance(table, pd.DataFrame):
        table = pa.Table.from_pandas(table, preserve_index=False, nthreads=1)
    fields = [field.with_type(pa.string()) if pa.types.is_null(field.type) else field for field in table.schema]
    connection.register(name, table.cast(pa.schema(fields)))


def set_variables(connection: Connection, variables: Mapping[str, Any]) -> None:
    """Make parameters readable in SQL, as `getvariable('rates.last_year')`."""
    for key, value in variables.items():
        execute(connection, f"SET VARIABLE {identifier(key)} = ?", value)


def identifier(name: str) -> str:
    """`name` quoted as an SQL identifier."""
    return '"' + name.replace('"', '""') + '"'


def literal(text: str) -> str:
    """`text` quoted as an SQL string."""
    return "'" + text.replace("'", "''") + "'"


@cache
def sql_file(name: str) -> str:
    """The text of `rates/sql/dams.sql`, given `rates/dams`."""
    folder, _, stem = name.rpartition("/")
    return (PACKAGE / folder / "sql" / f"{stem}.sql").read_text(encoding="utf-8")


def with_cte(name: str, definition: str, query: str) -> str:
    """`query`, with the table `name` standing for `definition`."""
    return f"WITH {name} AS (\n{definition.strip()}\n)\nSELECT * FROM (\n{query.strip()}\n)"
