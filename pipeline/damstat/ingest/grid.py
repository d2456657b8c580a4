"""A grid is a table before its header is known: rows of text cells, numbered as a spreadsheet shows them."""

import datetime
import math
import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import islice
from typing import Any

import numpy as np
import pyarrow as pa

from damstat.ingest import limits

# Starts a cell that was stored as a number, and so has no doubtful decimal mark.
STORED_NUMBER = "\x1f"
# A row that holds nothing else is empty.
BLANKS = " \t\xa0`\x00\x1a-–—"
_INVISIBLE = re.compile(r"\x1b\[[0-9;]*m|[\x00-\x08\x0e-\x1f\x7f\u200b\ufeff]")
_MISSING = {"", "n/a", "na", "n.a.", "#n/a", "nan", "null", "none", "unknown", "unk", "?", "nd", "n.d."}


def clean(cell: str) -> str:
    return " ".join(unicodedata.normalize("NFC", _INVISIBLE.sub("", cell)).split())


def is_missing(cell: str) -> bool:
    return cell.lower().strip("-–—− ") in _MISSING


def as_cell(value: Any) -> str:
    """A value from a workbook, Parquet file or DataFrame as the text of a cell."""
    if isinstance(value, str):
        return value
    if value is None or (isinstance(value, float) and math.isnan(value)):
        return ""
    if isinstance(value, float):
        return STORED_NUMBER + repr(value).removesuffix(".0")
    if isinstance(value, datetime.date):
        return value.isoformat()[:10]
    return str(value)


@dataclass
class Body:
    """The chosen columns of the rows under the header."""

    row_numbers: np.ndarray
    columns: list[pa.ChunkedArray]
    short_rows: list[int] = field(default_factory=list)
    long_rows: list[int] = field(default_factory=list)


class Grid:
    name: str
    sheet: str = ""
    # Only a text file has one.
    separator: str = ""

    def rows(self) -> Iterator[list[str]]:
        raise NotImplementedError

    @cached_property
    def head(self) -> list[list[str]]:
        """Enough rows to find the header in."""
        rows = list(islice(self.rows(), 50))
        limits.check_columns(self.name, max(map(len, rows), default=0))
        return [[clean(cell) for cell in row] for row in rows]

    def body(self, start: int, width: int, wanted: Sequence[int], repetitive: Sequence[bool]) -> Body:
        """The `wanted` columns from row `start` on, without rows of blanks or dashes. `width` is the header's."""
        numbers, short, long = [], [], []
        batches: list[list[pa.Array]] = [[] for _ in wanted]
        rows = islice(enumerate(self.rows(), 1), start, None)
        while batch := list(islice(rows, 50_000)):
            kept = []
            for number, row in batch:
                if not "".join(row).strip(BLANKS):
                    continue
                if len(row) < width:
                    short.append(number)
                    row = row + [""] * (width - len(row))
                elif "".join(row[width:]).strip():
                    long.append(number)
                numbers.append(number)
                kept.append(row)
            for arrays, index, encode in zip(batches, wanted, repetitive, strict=True):
                array = pa.array([row[index] for row in kept], pa.string())
                arrays.append(array.dictionary_encode() if encode else array)
        columns = [pa.chunked_array(arrays or [pa.array([], pa.string())]) for arrays in batches]
        return Body(np.array(numbers, dtype=np.int64), columns, short, long)


class ValueGrid(Grid):
    """A worksheet or a DataFrame."""

    def __init__(self, name: str, rows: Iterable[Iterable[Any]], sheet: str = "") -> None:
        self.name, self.sheet = name, sheet
        self._rows = [[as_cell(value) for value in row] for row in rows]
        for number, row in enumerate(self._rows, 1):
            if max(map(len, row), default=0) > limits.CELL_CHARACTERS:
                raise limits.long_cell(name, number)

    def rows(self) -> Iterator[list[str]]:
        return iter(self._rows)
