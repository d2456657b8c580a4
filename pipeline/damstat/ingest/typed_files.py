"""Files whose columns have types: Parquet, and the tables of a GeoPackage."""

import sqlite3
import weakref
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from itertools import islice

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from damstat.core.db import identifier
from damstat.core.errors import InputError
from damstat.ingest import limits
from damstat.ingest.files import File
from damstat.ingest.sheet import LARGE_ROWS, Body, Selection, Sheet, as_cell

# Views and virtual tables could run the file's own code, and the others hold only the map's bookkeeping.
_DATA_TABLES = """SELECT name FROM sqlite_master WHERE type = 'table' AND rootpage > 0
    AND name NOT GLOB 'gpkg*' AND name NOT GLOB 'rtree_*' AND name NOT GLOB 'sqlite_*' ORDER BY name"""
# Two bytes of the file's header, set so that SQLite looks for no write-ahead log beside it.
_JOURNAL_MODE, _NO_LOG = slice(18, 20), b"\x01\x01"
_TEXT_OR_BYTES = (pa.string(), pa.large_string(), pa.binary(), pa.large_binary())
_BATCH_ROWS = 2**17
_INFINITE_TIME = 2**63 - 1


class ParquetSheet(Sheet):
    """A Parquet file, whose column names count as row 1. Only the columns that are asked for are unpacked."""

    def __init__(self, file: File) -> None:
        import pyarrow.parquet  # noqa: PLC0415 (only this format needs it)

        self.name, self._size = file.name, file.size
        content = pa.BufferReader(file.whole().getbuffer())
        with self._damage_explained():
            about = pyarrow.parquet.read_metadata(content)
            limits.check_columns(self.name, about.num_columns)
            groups = map(about.row_group, range(about.num_row_groups))
            chunks = [group.column(index) for group in groups for index in range(about.num_columns)]
            # Even an empty cell takes memory once it is unpacked.
            stated = sum(max(chunk.total_uncompressed_size, chunk.num_values) for chunk in chunks)
            limits.check_unpacked(self.name, stated, self._size, limits.UNPACKED_BYTES)
            # A text that repeats is stored once. It stays so until its size has been counted for every row.
            coded = {chunk.path_in_schema for chunk in chunks if chunk.has_dictionary_page}
            coded -= {chunk.path_in_schema for chunk in chunks if "DELTA" in "".join(chunk.encodings)}
            self._parquet = pyarrow.parquet.ParquetFile(content, metadata=about, read_dictionary=sorted(coded))
            self._headers: list[str] = self._parquet.schema_arrow.names
        self.is_large = about.num_rows > LARGE_ROWS

    def rows(self) -> Iterator[list[str]]:
        """The column names, and then each record as text."""
        yield self._headers
        for batch in self._batches(None, 100):
            yield from map(list, zip(*map(_cells, batch.columns), strict=True))

    def body(self, selection: Selection) -> Body:
        """The selected columns as text."""
        names = [self._headers[index] for index in selection.indices]
        by_name = bool(names) and len(set(self._headers)) == len(self._headers)
        parts: list[list[pa.Array]] = [[] for _ in names]
        for batch in self._batches(names if by_name else None, _BATCH_ROWS):
            for arrays, key in zip(parts, names if by_name else selection.indices, strict=True):
                arrays.append(_as_text(batch.column(key)))
        columns = [pa.chunked_array(arrays, pa.string())[selection.start - 1 :] for arrays in parts]
        return Body(np.arange(selection.start + 1, self._parquet.metadata.num_rows + 2), columns)

    def _batches(self, columns: list[str] | None, rows: int) -> Iterator[pa.RecordBatch]:
        """These columns, or all. They are refused as soon as they unpack to more than the limit."""
        unpacked = 0
        with self._damage_explained():
            for batch in self._parquet.iter_batches(rows, columns=columns):
                unpacked += sum(map(_unpacked_bytes, batch.columns))
                limits.check_unpacked(self.name, unpacked, self._size, limits.UNPACKED_BYTES)
                batch.validate(full=True)
                yield batch

    @contextmanager
    def _damage_explained(self) -> Iterator[None]:
        try:
            yield
        except (pa.ArrowException, OSError, UnicodeError) as error:
            raise InputError(f"{self.name} cannot be read as Parquet ({error}). Save it again.") from None


def _unpacked_bytes(cells: pa.Array) -> int:
    if pa.types.is_dictionary(cells.type) and cells.type.value_type in _TEXT_OR_BYTES:
        return int(pc.sum(pc.binary_length(cells.dictionary).take(cells.indices)).as_py() or 0)
    return int(cells.nbytes)


def _as_text(cells: pa.Array) -> pa.Array:
    kind = cells.type.value_type if pa.types.is_dictionary(cells.type) else cells.type
    if pa.types.is_string(kind) or pa.types.is_large_string(kind):
        return cells.cast(pa.string()).fill_null("")
    if not pa.types.is_primitive(cells.type) or kind in (pa.float16(), pa.null()):
        return pa.array(_cells(cells), pa.string())
    encoded = cells.dictionary_encode(null_encoding="encode")
    return pa.array(_cells(encoded.dictionary), pa.string()).take(encoded.indices)


def _cells(values: pa.Array) -> list[str]:
    return [_cell(value) for value in values]


def _cell(value: pa.Scalar) -> str:
    """A date beyond the calendar, as databases store "infinity", becomes that word and so a bad cell."""
    if pa.types.is_timestamp(value.type) and abs(value.value or 0) >= _INFINITE_TIME:
        return "infinity"
    try:
        return as_cell(value.as_py())
    except (OverflowError, ValueError):
        return "infinity" if pa.types.is_temporal(value.type) else "unreadable"


class GeoPackage:
    """A GeoPackage, or any other SQLite file."""

    def __init__(self, file: File) -> None:
        self.name = file.name
        _refuse_unsaved_edits(file)
        content = file.whole().getbuffer()
        # Any thread may be the one that collects and so closes it.
        self._connection = sqlite3.connect(":memory:", check_same_thread=False)
        weakref.finalize(self, self._connection.close)
        self._connection.text_factory = lambda text: text.decode("utf-8", "replace")
        with self._damage_explained():
            content[_JOURNAL_MODE] = _NO_LOG
            self._connection.deserialize(content)

    def sheets(self) -> list[Sheet]:
        """A sheet for each table of data."""
        tables = [name for (name,) in self.query(_DATA_TABLES)]
        return [_GeoTable(self, table, alone=len(tables) == 1) for table in tables]

    def query(self, query: str) -> Iterator[tuple[object, ...]]:
        """The rows that a query gives."""
        with self._damage_explained():
            yield from self._connection.execute(query)

    @contextmanager
    def _damage_explained(self) -> Iterator[None]:
        try:
            yield
        except (sqlite3.Error, ValueError) as error:
            raise InputError(f"{self.name} cannot be read as a GeoPackage ({error}). Get it again.") from None


def _refuse_unsaved_edits(file: File) -> None:
    """SQLite keeps the last edits in a log beside the file, where no checksum of the file would cover them."""
    path = file.path.resolve()
    for log in (path.with_name(f"{path.name}-wal"), path.with_name(f"{path.name}-journal")):
        with suppress(OSError), log.open("rb") as start:
            # A log that is done with is empty, or starts with zeros.
            if any(start.read(8)):
                raise InputError(
                    f"{file.name} is open in another program, or was not closed: its last edits may be in {log.name}. "
                    "Close it there, or open and close it in your GIS, and try again. Do not delete that file."
                )


class _GeoTable(Sheet):
    def __init__(self, package: GeoPackage, table: object, alone: bool) -> None:
        self.tab, self._package = str(table), package
        self.name = package.name if alone else f'{package.name}, table "{table}"'
        self._headers = [str(row[1]) for row in package.query(f"PRAGMA table_info({identifier(self.tab)})")]
        self.is_large = any(package.query(f"SELECT 1 FROM {identifier(self.tab)} LIMIT 1 OFFSET {LARGE_ROWS}"))

    def rows(self) -> Iterator[list[str]]:
        yield self._headers
        yield from self._cells(self._headers)

    def body(self, selection: Selection) -> Body:
        rows = self._cells([self._headers[index] for index in selection.indices])
        width = len(selection.indices)
        narrowed = Selection(0, width, range(width), selection.repetitive)
        return Body.of(islice(enumerate(rows, 2), selection.start - 1, None), narrowed)

    def _cells(self, headers: list[str]) -> Iterator[list[str]]:
        """A geometry is binary, and shows as an empty cell."""
        columns = ", ".join(map(identifier, headers)) or "NULL"
        for row in self._package.query(f"SELECT {columns} FROM {identifier(self.tab)} NOT INDEXED"):
            yield ["" if isinstance(value, bytes) else as_cell(value) for value in row]
