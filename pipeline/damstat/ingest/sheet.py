"""A sheet is a table before its header is known: rows of text cells, numbered as a spreadsheet shows them."""

import datetime
import re
import unicodedata
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from functools import cached_property
from itertools import islice
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from damstat.core.errors import InputError
from damstat.ingest import limits

# Starts a cell that was stored as a number, and so has no doubtful decimal mark.
STORED_NUMBER = "\x1f"
# A row that holds nothing else is empty.
BLANKS = " \t\xa0`\x00\x1a-–—"
# Stands for a formula whose value the workbook does not hold.
NO_STORED_VALUE = "#UNCALCULATED!"
ERROR_CELLS = ["#REF!", "#DIV/0!", "#VALUE!", "#NAME?", "#NUM!", "#NULL!", "#SPILL!", "#CALC!", NO_STORED_VALUE]
LARGE_ROWS = 20_000
_BATCH_ROWS = 50_000
_INVISIBLE = re.compile(r"\x1b\[[0-9;]*m|[\x00-\x08\x0e-\x1f\x7f\u200b\ufeff]")
_MISSING = {"", "n/a", "na", "n.a.", "#n/a", "nan", "null", "none", "unknown", "unk", "?", "nd", "n.d."}


def clean(cell: str) -> str:
    """The cell without invisible characters, and with single spaces between its words."""
    if cell.isascii() and cell.isprintable():
        return " ".join(cell.split())
    return " ".join(unicodedata.normalize("NFC", _INVISIBLE.sub("", cell)).split())


def is_missing(cell: str) -> bool:
    """Whether the cell is empty, a dash or a word such as n/a."""
    return cell.lower().strip("-–—− ") in _MISSING


def as_cell(value: Any) -> str:
    """A value from a workbook, Parquet file or DataFrame as the text of a cell."""
    if isinstance(value, str):
        return value
    if value is None or pd.isna(value) is True:
        return ""
    if isinstance(value, float | np.floating | Decimal):
        return STORED_NUMBER + str(value).removesuffix(".0")
    if isinstance(value, datetime.datetime):
        return value.isoformat(" ").removesuffix(" 00:00:00")
    if isinstance(value, datetime.timedelta) and value >= datetime.timedelta():
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"
    return str(value)


@dataclass
class Selection:
    """Which part of a sheet to read."""

    # The number of rows above the first record, and of cells in the header.
    start: int
    width: int
    # The positions of the columns, and for each whether its cells repeat and so are worth encoding.
    indices: Sequence[int]
    repetitive: Sequence[bool]


@dataclass
class Body:
    """The selected columns of the rows under the header."""

    row_numbers: np.ndarray
    columns: list[pa.ChunkedArray]
    # The numbers of the rows with fewer, and with more, cells than the header.
    short_rows: list[int] = field(default_factory=list)
    long_rows: list[int] = field(default_factory=list)
    # In a file that ends in mid-row, the position of the column in which it ends.
    cut_in: int | None = None
    # No line break follows the last row. That alone is no fault.
    is_unended: bool = False

    @classmethod
    def of(cls, rows: Iterable[tuple[int, list[str]]], selection: Selection) -> "Body":
        """From numbered rows, leaving out those above the start and those of blanks or dashes."""
        numbers, short, long = [], [], []
        batches: list[list[pa.Array]] = [[] for _ in selection.indices]
        rows, width = iter(rows), selection.width
        while True:
            batch, kept = list(islice(rows, _BATCH_ROWS)), []
            for number, row in batch:
                if number <= selection.start or not "".join(row).strip(BLANKS):
                    continue
                if len(row) < width:
                    short.append(number)
                    row = row + [""] * (width - len(row))
                elif "".join(row[width:]).strip():
                    long.append(number)
                numbers.append(number)
                kept.append(row)
            for arrays, index, encode in zip(batches, selection.indices, selection.repetitive, strict=True):
                array = pa.array([row[index] for row in kept], pa.string())
                arrays.append(array.dictionary_encode() if encode else array)
            if len(batch) < _BATCH_ROWS:
                return cls(np.array(numbers, np.int64), [pa.chunked_array(arrays) for arrays in batches], short, long)

    @classmethod
    def joined(cls, parts: Sequence["Body"]) -> "Body":
        """The rows of these parts, one after another."""
        columns = [
            pa.chunked_array([chunk for piece in pieces for chunk in piece.chunks], pieces[0].type)
            for pieces in zip(*(part.columns for part in parts), strict=True)
        ]
        short = [row for part in parts for row in part.short_rows]
        long = [row for part in parts for row in part.long_rows]
        return cls(np.concatenate([part.row_numbers for part in parts]), columns, short, long)


class Sheet:
    """One table of a file, in any format, as rows of text."""

    name: str
    # The name of a worksheet, or of a table in a GeoPackage.
    tab: str = ""
    # Only a text file has one.
    separator: str = ""
    # Too large to read the columns that nothing uses, only to count their cells.
    is_large: bool = False
    # A cell that shows 1% comes as 0.01, with no sign of how it was shown.
    hides_percent: bool = False
    # For each row in which one quoted cell runs over lines that look like rows, the number of those lines.
    joined_rows: Mapping[int, int] = {}

    def rows(self) -> Iterator[list[str]]:
        """Every row from the first, titles and header included."""
        raise NotImplementedError

    @cached_property
    def head(self) -> list[list[str]]:
        """Enough rows to find the header in."""
        rows: list[list[str]] = []
        try:
            rows.extend(islice(self.rows(), 50))
        except InputError:
            # The fault is met again in the body, and the header above it can still be shown.
            if not any(sum(map(bool, row)) > 1 for row in rows):
                raise
        limits.check_columns(self.name, max(map(len, rows), default=0))
        return [[clean(cell) for cell in row] for row in rows]

    def body(self, selection: Selection) -> Body:
        """The selected columns of the rows under the header."""
        return Body.of(enumerate(self.rows(), 1), selection)


class ValueSheet(Sheet):
    """Values that are held in memory, such as a DataFrame's."""

    def __init__(self, name: str, rows: Iterable[Iterable[Any]], tab: str = "") -> None:
        self.name, self.tab = name, tab
        self._rows = [[as_cell(value) for value in row] for row in rows]
        self.is_large = len(self._rows) > LARGE_ROWS
        # The number of characters in the longest cell of each row.
        self.longest = [max(map(len, row), default=0) for row in self._rows]
        for number, length in enumerate(self.longest, 1):
            if length > limits.CELL_CHARACTERS:
                raise limits.long_cell(name, number)

    def rows(self) -> Iterator[list[str]]:
        """Every row, from memory."""
        return iter(self._rows)
