"""Opens a path or a DataFrame as one or more grids."""

import os
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import TypeAlias

import numpy as np
import pandas as pd
import pyarrow as pa

from damstat.core import notices
from damstat.core.errors import InputError, some
from damstat.ingest import limits
from damstat.ingest.files import File
from damstat.ingest.grid import Body, Grid, ValueGrid, as_cell
from damstat.ingest.text import TextGrid
from damstat.params import Params

Source: TypeAlias = str | os.PathLike[str] | pd.DataFrame | Grid


def open_grids(source: Source, params: Params) -> list[Grid]:
    """One grid, or one for each worksheet."""
    if isinstance(source, Grid):
        return [source]
    if isinstance(source, pd.DataFrame):
        values = source.astype(object).where(source.notna(), None).to_numpy().tolist()
        return [ValueGrid("the DataFrame", [list(source.columns), *values])]
    file = File(Path(source))
    kind = file.format()
    notices.note_input(file.path)
    if kind == "text":
        return [TextGrid(file, params.input.encoding)]
    return [ParquetGrid(file)] if kind == "parquet" else _worksheets(file, params.input.sheet)


def _worksheets(file: File, chosen: str | None) -> list[Grid]:
    from python_calamine import CalamineWorkbook

    content = file.whole()
    try:
        book = CalamineWorkbook.from_filelike(content)
        names = [chosen] if chosen in book.sheet_names else book.sheet_names
        sheets = {name: book.get_sheet_by_name(name) for name in names if name}
    except (KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # A panic in the Rust reader is not an Exception.
        raise InputError(f"{file.name} cannot be read as a workbook ({error}). Save it again.") from None
    if chosen and chosen not in sheets and len(sheets) > 1:
        raise InputError(f'{file.name} has no sheet "{chosen}". Set input.sheet to one of {some(names)}.')
    grids: list[Grid] = []
    for name, sheet in sheets.items():
        limits.check_columns(file.name, sheet.width)
        label = file.name if len(book.sheet_names) == 1 else f'{file.name}, sheet "{name}"'
        grids.append(ValueGrid(label, sheet.to_python(skip_empty_area=False), name))
    return grids


class ParquetGrid(Grid):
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

    def rows(self) -> Iterator[list[str]]:
        yield self._table.column_names
        for batch in self._table.to_batches(1000):
            for row in zip(*(column.to_pylist() for column in batch.columns), strict=True):
                yield [as_cell(value) for value in row]

    def body(self, start: int, width: int, wanted: Sequence[int], repetitive: Sequence[bool]) -> Body:
        table = self._table.slice(start - 1)
        columns = [_as_text(table.column(index)) for index in wanted]
        return Body(np.arange(start + 1, start + 1 + table.num_rows), columns)


def _as_text(column: pa.ChunkedArray) -> pa.ChunkedArray:
    if pa.types.is_string(column.type) or pa.types.is_large_string(column.type):
        return column.cast(pa.string()).fill_null("")
    if not pa.types.is_floating(column.type) and not pa.types.is_integer(column.type):
        return pa.chunked_array([[as_cell(value) for value in column.to_pylist()]], pa.string())
    encoded = column.combine_chunks().dictionary_encode(null_encoding="encode")
    cells = pa.array([as_cell(value) for value in encoded.dictionary.to_pylist()], pa.string())
    return pa.chunked_array([cells.take(encoded.indices)])
