"""Files whose columns have types: Parquet, and the tables of a GeoPackage."""

import sqlite3
import weakref
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import islice

import numpy as np
import pyarrow as pa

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


class ParquetSheet(Sheet):
    """A Parquet file, whose column names count as row 1."""

    def __init__(self, file: File) -> None:
        import pyarrow.parquet

        self.name = file.name
        try:
            parquet = pyarrow.parquet.ParquetFile(file.whole())
            limits.check_columns(self.name, len(parquet.schema_arrow))
            # Even an empty cell takes memory once it is unpacked.
            cells = parquet.metadata.num_rows * parquet.metadata.num_columns
            limits.check_unpacked(self.name, cells, file.size, limits.UNPACKED_BYTES)
            self._table = parquet.read()
            self._table.validate(full=True)
        except (pa.ArrowException, OSError, UnicodeError) as error:
            raise InputError(f"{self.name} cannot be read as Parquet ({error}). Save it again.") from None
        self.is_large = self._table.num_rows > LARGE_ROWS

    def rows(self) -> Iterator[list[str]]:
        """The column names, and then each record as text."""
        yield self._table.column_names
        for batch in self._table.to_batches(1000):
            for row in zip(*(column.to_pylist() for column in batch.columns), strict=True):
                yield [as_cell(value) for value in row]

    def body(self, selection: Selection) -> Body:
        """The selected columns as text."""
        start = selection.start
        table = self._table.slice(start - 1)
        columns = [_as_text(table.column(index)) for index in selection.indices]
        return Body(np.arange(start + 1, start + 1 + table.num_rows), columns)


def _as_text(column: pa.ChunkedArray) -> pa.ChunkedArray:
    if pa.types.is_string(column.type) or pa.types.is_large_string(column.type):
        return column.cast(pa.string()).fill_null("")
    if not pa.types.is_floating(column.type) and not pa.types.is_integer(column.type):
        return pa.chunked_array([[as_cell(value) for value in column.to_pylist()]], pa.string())
    encoded = column.combine_chunks().dictionary_encode(null_encoding="encode")
    cells = pa.array([as_cell(value) for value in encoded.dictionary.to_pylist()], pa.string())
    return pa.chunked_array([cells.take(encoded.indices)])


class GeoPackage:
    """A GeoPackage, or any other SQLite file."""

    def __init__(self, file: File) -> None:
        self.name = file.name
        content = file.whole().getbuffer()
        self._connection = sqlite3.connect(":memory:")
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
