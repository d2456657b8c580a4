"""The processed tables of an output folder: Parquet files whose columns the files of `dictionary/` describe."""

import glob
from collections.abc import Iterable
from functools import cache
from pathlib import Path
from typing import Any

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from damstat.core import db
from damstat.core.errors import InputError, suggest
from damstat.core.yaml_files import read_yaml

PROCESSED, REPORTS = "data/processed", "reports"
_TYPES = {"text": pa.string(), "int": pa.int64(), "float": pa.float64(), "bool": pa.bool_()}
ROW_GROUP = 2**18


@cache
def _dictionary() -> dict[str, Any]:
    """Each table's entry, with the columns of its file under `known`."""
    tables = {}
    for path in sorted((Path(__file__).parent / "dictionary").glob("*.yaml")):
        content = read_yaml(path)
        for name, entry in content["tables"].items():
            tables[name] = entry | {"known": (content["columns"] or {}) | entry.get("own", {})}
    return tables


def table_names() -> list[str]:
    return list(_dictionary())


@cache
def schema_of(table: str) -> pa.Schema:
    entry = _dictionary()[table.split("/")[0]]
    known = entry["known"]
    fields = [
        pa.field(
            name, _TYPES[known[name][0]], metadata={"unit": known[name][1] or "none", "description": known[name][2]}
        )
        for name in entry["columns"].split()
    ]
    return pa.schema(fields, {"description": entry["about"]})


def data_dictionary(table: str | None = None) -> pd.DataFrame:
    """Every column of every processed table, or of one, with its unit and description."""
    if table and table not in table_names():
        raise InputError(f'There is no table "{table}".{suggest(table, table_names())}')
    rows = [
        (name, field.name, str(field.type), field.metadata[b"unit"].decode(), field.metadata[b"description"].decode())
        for name in ([table] if table else table_names())
        for field in schema_of(name)
    ]
    return pd.DataFrame(rows, columns=["table", "column", "type", "unit", "description"])


def conform(table: str, data: pd.DataFrame) -> pa.Table:
    """`data` with the table's columns and types. A column that it lacks is missing throughout."""
    schema = schema_of(table)
    columns = [
        pa.array(data[field.name], from_pandas=True).cast(field.type)
        if field.name in data and data[field.name].notna().any()
        else pa.nulls(len(data), field.type)
        for field in schema
    ]
    return pa.table(columns, schema=schema)


class Store:
    """Writes under `folder`. A table that is not there is read from `earlier`, where a lone stage finds its inputs."""

    def __init__(self, folder: Path, earlier: Path | None = None) -> None:
        self.folder, self._folders = folder, [folder, earlier or folder]

    def path(self, table: str) -> Path:
        for folder in self._folders:
            if (path := folder / PROCESSED / f"{table}.parquet").is_file():
                return path
        raise InputError(f"{path} is missing. Run `damstat run` there first, or name its folder with --out.")

    def write(self, table: str, data: pd.DataFrame) -> None:
        self.write_batches(table, [conform(table, data)])

    def write_batches(self, table: str, batches: Iterable[pa.Table | pa.RecordBatch]) -> None:
        """For tables too large to hold twice."""
        schema, path = schema_of(table), self.folder / PROCESSED / f"{table}.parquet"
        path.parent.mkdir(parents=True, exist_ok=True)
        repetitive = [name for name in schema.names if name not in ("dam_id", "name", "source_row")]
        with pq.ParquetWriter(path, schema, use_dictionary=repetitive, write_statistics=False) as writer:
            for batch in batches:
                writer.write(batch.select(schema.names).cast(schema), row_group_size=ROW_GROUP)

    def write_query(self, table: str, connection: db.Connection, query: str) -> None:
        self.write_batches(table, connection.sql(db.checked(connection, query)).to_arrow_reader(ROW_GROUP))

    def files(self, table: str) -> list[Path]:
        """The one file of a table; the log has one for each stage."""
        if table != "log":
            return [self.path(table)]
        found = {
            path.name: path for folder in reversed(self._folders) for path in (folder / PROCESSED).glob("log/*.parquet")
        }
        return [found[name] for name in sorted(found)] or [self.path(table)]

    def read(self, table: str, **equal: Any) -> pd.DataFrame:
        """A table, or its rows whose columns have the given values."""
        return self.read_arrow(table, **equal).to_pandas()

    def read_arrow(self, table: str, **equal: Any) -> pa.Table:
        filters = [(name, "==", value) for name, value in equal.items()] or None
        try:
            return pa.concat_tables(
                pq.read_table(path, filters=filters, partitioning=None) for path in self.files(table)
            )
        except (pa.ArrowException, OSError) as error:
            raise InputError(f"The table {table} is damaged ({error}). Run `damstat run` again.") from None

    def count(self, table: str) -> int:
        return sum(pq.read_metadata(path).num_rows for path in self.files(table))

    def attach(self, connection: db.Connection, *tables: str, prefix: str = "") -> None:
        for table in tables:
            # DuckDB reads a path as a pattern.
            paths = ", ".join(db.literal(glob.escape(str(path.resolve()))) for path in self.files(table))
            source = f"read_parquet([{paths}], hive_partitioning = false)"
            db.execute(connection, f"CREATE OR REPLACE TEMP VIEW {prefix}{table} AS FROM {source}")
