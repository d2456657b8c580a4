"""Read-only SQL on the processed tables."""

import glob
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import duckdb
import pandas as pd

from damstat.audit import Folder, open_store
from damstat.audit.manifest import MANIFEST, read_manifest
from damstat.core import db
from damstat.core.errors import InputError
from damstat.storage.tables import data_dictionary, table_names


@contextmanager
def reading(out: Folder) -> Iterator[db.Connection]:
    """A connection with every table as a view and the run's parameters as variables, and no other file in reach."""
    store = open_store(out)
    params: dict[str, Any] = read_manifest(store.folder)["parameters"] if (store.folder / MANIFEST).exists() else {}
    variables = {key: value for key, value in params.items() if key.startswith(("breach.", "rates."))}
    try:
        with db.new_database(variables) as connection:
            store.attach(connection, *table_names())
            db.register(connection, "dictionary", data_dictionary())
            files = [str(path.resolve()) for table in table_names() for path in store.files(table)]
            db.execute(connection, "SET allowed_paths = ?", files + [glob.escape(file) for file in files])
            db.execute(connection, "SET enable_external_access = false")
            db.execute(connection, "SET lock_configuration = true")
            yield connection
    except duckdb.Error as error:
        raise InputError(f"{error}\n`damstat dictionary` lists the tables and their columns.") from None


def query(sql: str, out: Folder = ".") -> pd.DataFrame:
    """The result of one SELECT or PIVOT on the tables of the run in `out`."""
    with reading(out) as connection:
        if not _is_one_query(connection, sql):
            raise InputError("The tables are read-only. Give one SELECT or PIVOT statement.")
        return db.frame(connection, sql)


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
