"""Reads one chunk of a large text file with Arrow, where that is sure to give the rows that Python's reader would."""

import csv
import io
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from damstat.ingest import limits
from damstat.ingest.sheet import BLANKS, Body, Selection

_QUOTE, _CR, _LF = b'"\r\n'
# With more ragged rows than this, Python reads the whole chunk sooner.
_MOST_RAGGED_ROWS = 5000


@dataclass
class Piece:
    """The rows of a chunk, numbered from 1. `count` includes the empty ones."""

    body: Body
    count: int

    def after(self, rows: int) -> Body:
        """The body, numbered for a chunk that follows this many rows."""
        short, long = ([row + rows for row in some] for some in (self.body.short_rows, self.body.long_rows))
        return Body(self.body.row_numbers + rows, self.body.columns, short, long)


def parse_chunk(chunk: bytes, separator: str, selection: Selection) -> Piece | None:
    """The rows of a chunk that starts with a row. None leaves it to Python, as when it ends inside a quoted cell."""
    data = np.frombuffer(chunk, np.uint8)
    ends = np.flatnonzero(data == _LF)
    # A file's last line comes alone if it lacks its ending, and may have been cut short.
    parsed = _arrow_rows(chunk, separator, selection) if len(ends) > 1 and selection.indices else None
    if parsed is None:
        return None
    table, ragged = parsed
    count = table.num_rows + len(ragged)
    if count != len(ends):
        lines, ends = ends, _outside_quotes(ends, data, separator)
        if any(look_like_rows(row, separator, selection.width) for row in _long_rows(chunk, lines, ends)):
            return None
    if count != len(ends) or np.diff(ends, prepend=0).max() > limits.CELL_CHARACTERS:
        return None

    def row(number: int) -> list[str]:
        text = chunk[ends[number - 2] + 1 if number > 1 else 0 : ends[number - 1] + 1].decode()
        return next(csv.reader(io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=True, strict=True))

    numbers = np.delete(np.arange(1, count + 1), np.array(ragged, int) - 1)
    blank = _blank_rows(table)
    try:
        row(count)
        odd_rows = [(number, row(number)) for number in sorted([*ragged, *numbers[blank].tolist()])]
    except csv.Error:
        return None
    body = Body(numbers, table.columns)
    return Piece(_spliced(body, blank, odd_rows, selection) if odd_rows else body, count)


def look_like_rows(lines: Sequence[str], separator: str, width: int) -> bool:
    """Whether most lines of one row could each be a row, as when two stray quotes have joined them."""
    filled = [line for line in lines if line.strip()]
    full = sum(line.count(separator) >= width - 1 for line in filled)
    return width > 1 and full > max(1, len(filled) / 2)


def _long_rows(chunk: bytes, line_ends: np.ndarray, row_ends: np.ndarray) -> Iterator[list[str]]:
    """The lines of each row that has several."""
    starts = np.append(0, row_ends[:-1] + 1)
    for row in np.flatnonzero(np.diff(np.searchsorted(line_ends, row_ends), prepend=-1) > 1):
        yield chunk[starts[row] : row_ends[row]].decode().split("\n")


def _arrow_rows(chunk: bytes, separator: str, selection: Selection) -> tuple[pa.Table, list[int]] | None:
    """The rows that have the header's width, and the numbers of the others."""
    ragged: list[int] = []

    def set_aside(row: pyarrow.csv.InvalidRow) -> str:
        ragged.append(row.number)
        return "skip" if row.number and len(ragged) <= _MOST_RAGGED_ROWS else "error"

    names = [str(index) for index in range(selection.width)]
    types = {
        names[index]: pa.dictionary(pa.int32(), pa.string()) if encode else pa.string()
        for index, encode in zip(selection.indices, selection.repetitive, strict=True)
    }
    try:
        table = pyarrow.csv.read_csv(
            pa.py_buffer(chunk),
            pyarrow.csv.ReadOptions(column_names=names, use_threads=False, block_size=len(chunk)),
            pyarrow.csv.ParseOptions(delimiter=separator, ignore_empty_lines=False, invalid_row_handler=set_aside),
            pyarrow.csv.ConvertOptions(column_types=types, include_columns=list(types), check_utf8=False),
        )
    except pa.ArrowInvalid:
        return None
    return table, ragged


def _outside_quotes(ends: np.ndarray, data: np.ndarray, separator: str) -> np.ndarray:
    """The line ends that end a row; none unless every quote opens a cell, closes one or is doubled."""
    quotes = np.flatnonzero(data == _QUOTE)
    if len(quotes) % 2:
        return ends[:0]
    # The byte before the chunk's first is its last, a line end.
    neighbours = np.concatenate([data[quotes[::2] - 1], data[np.minimum(quotes[1::2] + 1, len(data) - 1)]])
    if not np.isin(neighbours, [ord(separator), _QUOTE, _CR, _LF]).all():
        return ends[:0]
    return ends[np.searchsorted(quotes, ends) % 2 == 0]


def _blank_rows(table: pa.Table) -> np.ndarray:
    """The positions of the rows that are blank in every column that was read."""
    positions = np.arange(table.num_rows)
    # The encoded columns go first, since only their distinct cells need a look.
    for column in sorted(table.columns, key=lambda column: not pa.types.is_dictionary(column.type)):
        if len(positions):
            cells = (column if len(positions) == table.num_rows else column.take(positions)).combine_chunks()
            is_encoded = pa.types.is_dictionary(cells.type)
            blank = _is_blank(cells.dictionary).take(cells.indices) if is_encoded else _is_blank(cells)
            positions = positions[blank.to_numpy(zero_copy_only=False)]
    return positions


def _is_blank(cells: pa.Array) -> pa.Array:
    return pc.equal(pc.utf8_trim(cells, BLANKS), "")


def _spliced(body: Body, blank: np.ndarray, odd_rows: list[tuple[int, list[str]]], selection: Selection) -> Body:
    """`body` without the rows at `blank`, and with Python's reading of the odd rows in their places."""
    odd = Body.of(odd_rows, Selection(0, selection.width, selection.indices, selection.repetitive))
    both = Body.joined([body, odd])
    kept = np.delete(np.arange(len(both.row_numbers)), blank)
    order = kept[np.argsort(both.row_numbers[kept], kind="stable")]
    return Body(both.row_numbers[order], [column.take(order) for column in both.columns], odd.short_rows, odd.long_rows)
