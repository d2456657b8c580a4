"""What several test files share. Every dam that a test makes up is synthetic."""

import io
import sys
from pathlib import Path

import pandas as pd

from damstat.core import notices
from damstat.ingest.table import read_table
from damstat.params import load_params

ROOT = Path(__file__).parents[1]
RAW = ROOT / "data/raw"
DAMSTAT = [sys.executable, "-m", "damstat"]
FOOT = 0.3048


def csv(text):
    """A DataFrame from indented CSV text."""
    return pd.read_csv(io.StringIO("\n".join(line.strip() for line in text.strip().splitlines())))


def write(path, text, encoding="utf-8"):
    path.write_bytes(text.encode(encoding))
    return path


def read(source, kind, settings=None):
    return read_table(source, kind, load_params(settings=settings)).frame()


def with_warnings(function, *arguments, **options):
    """The function's result, and all its warnings as one text."""
    with notices.recording() as recorded:
        result = function(*arguments, **options)
    return result, "\n".join(warning.text for warning in recorded.warnings)


def processed(folder, table):
    return pd.read_parquet(folder / f"data/processed/{table}.parquet")


def one(table, /, **equal):
    """The only row with these values."""
    for column, value in equal.items():
        table = table[table[column] == value]
    assert len(table) == 1, (equal, table)
    return table.iloc[0]


def files_under(folder):
    paths = [path for part in ("data/processed", "reports") for path in (folder / part).rglob("*") if path.is_file()]
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in paths}
