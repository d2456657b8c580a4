"""Read-only SQL on the processed tables."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from decimal import Decimal
from typing import Any

import duckdb
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.dataset

from damstat.audit import Folder, open_store
from damstat.audit.manifest import MANIFEST, read_manifest
from damstat.core import db
from damstat.core.errors import InputError
from damstat.storage.tables import data_dictionary, schema_of, table_names

# Types that reach Python as they are, alone or in lists and structs. Any other is asked for as text, since
# dates may be infinite, and wide numbers would be rounded.
_PLAIN = re.compile(r"BOOLEAN|U?(TINYINT|SMALLINT|INTEGER|BIGINT)|DOUBLE|VARCHAR")
_NESTED = re.compile(r"(?!.*(DATE|TIME|INTERVAL|HUGEINT|BIGNUM|BLOB|BIT))((STRUCT|MAP)\(.*|.*\])", re.DOTALL)
_NUMBER = re.compile(r"U?HUGEINT|BIGNUM|VARINT|DECIMAL\(\d+, ?\d+\)|FLOAT")


@contextmanager
def reading(out: Folder) -> Iterator[db.Connection]:
    """A connection with every table as a view and the run's parameters as variables, and no file in reach.

    DuckDB can write any file that it may read. So it may open none, and Arrow reads the tables for it.
    """
    store = open_store(out)
    params: dict[str, Any] = read_manifest(store.folder)["parameters"] if (store.folder / MANIFEST).exists() else {}
    variables = {key: value for key, value in params.items() if key.startswith(("breach.", "rates."))}
    try:
        with db.new_database(variables) as connection:
            db.execute(connection, "SET enable_external_access = false")
            db.execute(connection, "SET lock_configuration = true")
            for table in table_names():
                # A damaged file is named here, and not in the middle of a query.
                store.stored_columns(table)
                files = [str(path.resolve()) for path in store.files(table)]
                connection.register(table, pyarrow.dataset.dataset(files, schema_of(table), format="parquet"))
            db.register(connection, "dictionary", data_dictionary())
            yield connection
    except duckdb.PermissionException as error:
        raise InputError(
            f"{error}\nA query can only read the run's tables. To save its result, use --format csv."
        ) from None
    except (duckdb.Error, pa.ArrowException, OSError) as error:
        raise InputError(f"{error}\n`damstat dictionary` lists the tables and their columns.") from None


def query(sql: str, out: Folder = ".") -> pd.DataFrame:
    """The result of one SELECT or PIVOT on the tables of the run in `out`."""
    with reading(out) as connection:
        _require_one_query(connection, sql)
        return db.frame(connection, sql)


def exact_query(sql: str, out: Folder = ".") -> pd.DataFrame:
    """The same result for printing, with nothing rounded: wide numbers as `Decimal`, and dates and times as text."""
    with reading(out) as connection:
        _require_one_query(connection, sql)
        result = connection.sql(db.checked(connection, sql))
        kinds = [str(kind) for kind in result.types]
        casts = ["" if _PLAIN.fullmatch(kind) or _NESTED.fullmatch(kind) else "::VARCHAR" for kind in kinds]
        columns = [
            f"#{place}{cast} AS {db.identifier(name)}"
            for place, (name, cast) in enumerate(zip(_distinct(result.columns), casts, strict=True), 1)
        ]
        table = pa.table(result.project(", ".join(columns)))
    series = [_series(column, kind) for column, kind in zip(table.columns, kinds, strict=True)]
    return pd.DataFrame(dict(zip(table.column_names, series, strict=True)))


def _distinct(names: list[str]) -> list[str]:
    """A join may give two columns one name. The later ones are numbered, as DuckDB's own DataFrames do."""
    found: list[str] = []
    for name in names:
        choices = (f"{name}_{number}" if number else name for number in range(len(names)))
        found.append(next(choice for choice in choices if choice.lower() not in map(str.lower, found)))
    return found


def _series(column: pa.ChunkedArray, kind: str) -> pd.Series:
    if pa.types.is_nested(column.type):
        return pd.Series(column.to_pylist(), dtype=object)
    if _NUMBER.fullmatch(kind):
        return pd.Series([text and Decimal(text) for text in column.to_pylist()], dtype=object)
    # pandas would take a NaN for a missing value.
    if kind == "DOUBLE" and pc.any(pc.is_nan(column)).as_py():
        return _series(column.cast(pa.string()), "FLOAT")
    return pd.Series(column, dtype=pd.ArrowDtype(column.type))


def _require_one_query(connection: db.Connection, sql: str) -> None:
    """This only gives a clear message. What forbids writing is the connection's settings."""
    if not _is_one_query(connection, sql):
        raise InputError("The tables are read-only. Give one SELECT or PIVOT statement.")


def _is_one_query(connection: db.Connection, sql: str) -> bool:
    statements = connection.extract_statements(sql)
    if len(statements) == 1 and statements[0].type == duckdb.StatementType.SELECT:
        return True
    # DuckDB turns a PIVOT into several statements, so their types say nothing. But only a query can follow FROM.
    try:
        connection.extract_statements(f"FROM (\n{_without_last_semicolon(sql)}\n)")
    except duckdb.ParserException:
        return False
    return True


def _without_last_semicolon(sql: str) -> str:
    encoded = sql.encode()
    starts = [start for start, kind in duckdb.tokenize(sql) if kind != duckdb.token_type.comment]
    return encoded[: starts[-1]].decode() if starts and encoded[starts[-1] :].startswith(b";") else sql
