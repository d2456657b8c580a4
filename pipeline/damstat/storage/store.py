"""The processed tables of an output folder, as Parquet files.

A folder of an earlier release reads like one of today's: a column that it lacks is empty, and a table that its run
did not write has no rows.
"""

import glob
import json
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from damstat.core import db
from damstat.core.errors import InputError
from damstat.storage.tables import conform, schema_of

PROCESSED, REPORTS = "data/processed", "reports"
MANIFEST = f"{REPORTS}/manifest.json"
# Each stage writes its own part of these, such as log/rates.parquet.
TABLES_IN_PARTS = ("log", "input_columns")
ROW_GROUP = 2**18
_SQL_TYPES = {pa.string(): "VARCHAR", pa.int64(): "BIGINT", pa.float64(): "DOUBLE", pa.bool_(): "BOOLEAN"}


class Store:
    """Writes under `folder`. A table that is not there is read from `earlier`, where a lone stage finds its inputs."""

    def __init__(self, folder: Path, earlier: Path | None = None) -> None:
        self.folder = folder
        self._folders = [folder, earlier] if earlier else [folder]

    def write(self, table: str, data: pd.DataFrame) -> None:
        """Writes a table with the columns and types of the dictionary."""
        self.write_batches(table, [conform(table, data)])

    def write_batches(self, table: str, batches: Iterable[pa.Table | pa.RecordBatch]) -> None:
        """Writes a table that is too large to hold twice."""
        schema, path = schema_of(table), self.folder / PROCESSED / f"{table}.parquet"
        path.parent.mkdir(parents=True, exist_ok=True)
        repetitive = [name for name in schema.names if name not in ("dam_id", "name", "source_row")]
        with pq.ParquetWriter(path, schema, use_dictionary=repetitive, write_statistics=False) as writer:
            for batch in batches:
                writer.write(batch.select(schema.names).cast(schema), row_group_size=ROW_GROUP)

    def write_query(self, table: str, connection: db.Connection, query: str) -> None:
        """Writes a query's result as a table."""
        self.write_batches(table, db.batches(connection, query, ROW_GROUP))

    def path(self, name: str) -> Path:
        """The file of a table, or of a part of one."""
        for folder in self._folders:
            if (path := folder / PROCESSED / f"{name}.parquet").is_file():
                return path
        raise InputError(f"{path} is missing. Run `damstat run` there first, or name its folder with --out.")

    def parts(self, table: str) -> list[str]:
        """The names of a table's files: its own, one for each stage, or none if it is newer than the folder."""
        pattern = f"{table}/*.parquet" if table in TABLES_IN_PARTS else f"{table}.parquet"
        names = {
            path.relative_to(folder / PROCESSED).with_suffix("").as_posix()
            for folder in self._folders
            for path in (folder / PROCESSED).glob(pattern)
        }
        if names or self._is_newer_than_the_run(table):
            return sorted(names)
        return [table]

    def files(self, table: str) -> list[Path]:
        """The paths of a table's files."""
        return [self.path(name) for name in self.parts(table)]

    def _is_newer_than_the_run(self, table: str) -> bool:
        """True if the folder's manifest lists no such table. A table that it does list has been lost."""
        try:
            listed = json.loads((self.folder / MANIFEST).read_text(encoding="utf-8"))["outputs"]
            return not any(name.startswith((f"{PROCESSED}/{table}.", f"{PROCESSED}/{table}/")) for name in listed)
        except (OSError, ValueError, KeyError, TypeError):
            return False

    def stored_columns(self, table: str) -> list[str]:
        """The columns that the folder really has."""
        with _damage_explained(table):
            stored = {name for path in self.files(table) for name in pq.read_schema(path).names}
        return [name for name in schema_of(table).names if name in stored]

    def read(self, table: str, **equal: Any) -> pd.DataFrame:
        """A table, or its rows whose columns have the given values."""
        return self.read_arrow(table, **equal).to_pandas()

    def read_arrow(self, table: str, **equal: Any) -> pa.Table:
        """As `read`, but as an Arrow table."""
        schema = schema_of(table)
        with _damage_explained(table):
            parts = [_read_file(path, schema) for path in self.files(table)]
        rows = pa.concat_tables(parts) if parts else schema.empty_table()
        for name, value in equal.items():
            rows = rows.filter(pc.equal(rows[name], value))
        return rows

    def count(self, table: str) -> int:
        """The number of a table's rows."""
        return sum(pq.read_metadata(path).num_rows for path in self.files(table))

    def attach(self, connection: db.Connection, *tables: str, prefix: str = "") -> None:
        """Shows tables to SQL as views, under their names after `prefix`."""
        for table in tables:
            stored = self.stored_columns(table)
            columns = [
                db.identifier(field.name)
                if field.name in stored
                else f"NULL::{_SQL_TYPES[field.type]} AS {db.identifier(field.name)}"
                for field in schema_of(table)
            ]
            # DuckDB reads a path as a pattern.
            paths = ", ".join(db.literal(glob.escape(str(path.resolve()))) for path in self.files(table))
            rows = f"FROM read_parquet([{paths}], hive_partitioning = false, union_by_name = true)"
            query = f"SELECT {', '.join(columns)} {rows if paths else 'WHERE false'}"
            db.execute(connection, f"CREATE OR REPLACE TEMP VIEW {prefix}{table} AS {query}")


def _read_file(path: Path, schema: pa.Schema) -> pa.Table:
    with pq.ParquetFile(path) as file:
        rows = file.read()
    columns = [
        rows[field.name] if field.name in rows.column_names else pa.nulls(rows.num_rows, field.type) for field in schema
    ]
    return pa.table(columns, schema=schema)


@contextmanager
def _damage_explained(table: str) -> Iterator[None]:
    try:
        yield
    except (pa.ArrowException, OSError) as error:
        raise InputError(f"The table {table} is damaged ({error}). Run `damstat run` again.") from None
