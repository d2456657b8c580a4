"""Opens a path or a DataFrame as one or more sheets."""

import os
from pathlib import Path
from typing import TypeAlias

import pandas as pd

from damstat.core import notices
from damstat.core.errors import InputError, some
from damstat.ingest.files import File
from damstat.ingest.sheet import Sheet, ValueSheet
from damstat.ingest.text_files import TextSheet
from damstat.ingest.typed_files import GeoPackage, ParquetSheet
from damstat.params.sections import Input

Source: TypeAlias = str | os.PathLike[str] | pd.DataFrame | Sheet | list[Sheet]


def open_sheets(source: Source, settings: Input, role: str = "") -> list[Sheet]:
    """One sheet, or one for each worksheet. `settings` are those of the file, and `role` is named in remedies."""
    if isinstance(source, list):
        return source
    if isinstance(source, Sheet):
        return [source]
    if isinstance(source, pd.DataFrame):
        source = source.reset_index([name for name in source.index.names if name and name not in source.columns])
        values = source.astype(object).where(source.notna(), None).to_numpy().tolist()
        levels = [list(source.columns.get_level_values(level)) for level in range(source.columns.nlevels)]
        return [ValueSheet("the DataFrame", [*levels, *values])]
    file = File(Path(source))
    kind = file.format()
    notices.note_input(file.path)
    if kind == "text":
        return [TextSheet(file, settings.encoding, role)]
    if kind == "workbook":
        from damstat.ingest.workbooks import worksheets  # noqa: PLC0415 (only this format needs it)

        return worksheets(file, settings.sheet)
    if kind == "parquet":
        return [ParquetSheet(file)]
    tables = GeoPackage(file).sheets()
    if not tables:
        raise InputError(f"{file.name} holds no table. Export the dams from it as CSV.")
    chosen = [table for table in tables if table.tab == settings.sheet]
    if settings.sheet and not chosen and len(tables) > 1:
        names = some([table.tab for table in tables])
        raise InputError(f'{file.name} has no table "{settings.sheet}". Set input.sheet to one of {names}.')
    return chosen or tables
