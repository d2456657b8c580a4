"""The processed tables and their columns, as the files of `dictionary/` describe them."""

from functools import cache
from pathlib import Path
from typing import Any

import pandas as pd
import pyarrow as pa

from damstat.core.errors import InputError, suggest
from damstat.core.yaml_files import read_yaml

_TYPES = {"text": pa.string(), "int": pa.int64(), "float": pa.float64(), "bool": pa.bool_()}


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
    """The name of every processed table."""
    return list(_dictionary())


@cache
def schema_of(table: str) -> pa.Schema:
    """A table's columns, with their types, units and descriptions."""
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
