"""Writes tables into Excel workbooks, so that numbers stay numbers and text stays text."""

import datetime
import io
import math
from collections.abc import Sequence
from typing import Any

import pandas as pd
import pyarrow as pa
import xlsxwriter
from xlsxwriter.worksheet import Worksheet

from damstat.core import notices
from damstat.storage.export import readable

# What a cell holds, in UTF-16 units, and what a sheet holds under its header.
_LONGEST_CELL, MOST_ROWS = 32_767, 1_048_575
_CUT = " [CUT: a cell of a workbook cannot hold all {length:,} characters. CSV and Parquet have them.]"


class Warn(notices.Message):
    """The warnings about a workbook."""

    CELL_CUT = (
        "The workbook's sheet {sheet}, row {row}, holds only the start of a text of {length:,} characters, and says "
        "so in the cell. CSV has it whole."
    )


class Workbook(xlsxwriter.Workbook):
    """A workbook in memory, with the styles that its sheets share."""

    def __init__(self) -> None:
        self._content = io.BytesIO()
        super().__init__(self._content, {"in_memory": True})
        # A fixed date keeps the file the same from run to run.
        self.set_properties({"created": datetime.datetime(2000, 1, 1)})
        self.bold = self.add_format({"bold": True})
        self.title = self.add_format({"bold": True, "font_size": 13, "font_color": "#12304f"})
        self.head = self.add_format({"bold": True, "top": 1, "bottom": 1, "text_wrap": True})
        self.shaded = self.add_format({"bold": True, "bg_color": "#e9eef3"})
        self.wrapped = self.add_format({"text_wrap": True, "valign": "top"})

    def number_format(self, pattern: str) -> Any:
        """The style that shows a number by one of Excel's patterns, such as "0.00"."""
        return self.add_format({"num_format": pattern, "valign": "top"})

    def add_table_sheet(self, name: str, table: pa.Table) -> Worksheet:
        """A new sheet with the table's header in its first row, so that a program can read it as it is."""
        sheet = self.add_worksheet(name)
        sheet.freeze_panes(1, 0)
        for column, (title, values) in enumerate(zip(table.column_names, table.columns, strict=True)):
            cells = values.to_pylist()
            longest = max(len(title), 9, *(len(cell) for cell in cells if isinstance(cell, str)))
            sheet.set_column(column, column, min(44, 2 + longest))
            write_cell(sheet, 0, column, title, self.bold)
            for row, cell in enumerate(cells, 1):
                if cell is not None:
                    write_cell(sheet, row, column, cell)
        return sheet

    def add_caption_sheet(self, caption: str, notes: Sequence[str]) -> None:
        """Adds the sheet "About", which says what the table is of."""
        sheet = self.add_worksheet("About")
        sheet.set_column(0, 0, 120, self.wrapped)
        for row, text in enumerate([caption, *notes]):
            write_cell(sheet, row, 0, text, self.wrapped)

    def as_bytes(self) -> bytes:
        """The finished .xlsx file."""
        self.close()
        return self._content.getvalue()


def write_cell(sheet: Worksheet, row: int, column: int, value: Any, style: Any = None) -> None:
    """Writes each type by its own method, so that no text is ever taken for a formula or a link."""
    if isinstance(value, str):
        sheet.write_string(row, column, value if len(value) * 2 <= _LONGEST_CELL else _fitted(value, sheet, row), style)
    elif isinstance(value, bool):
        sheet.write_boolean(row, column, value, style)
    elif isinstance(value, int | float) and math.isfinite(value):
        sheet.write_number(row, column, value, style)
    elif text := readable(value):
        write_cell(sheet, row, column, text, style)


def fit_row(sheet: Worksheet, row: int, text: str, width: int) -> None:
    """Makes a row as tall as the text needs in `width` characters. LibreOffice does not, nor Excel for merged cells."""
    if len(text) > width:
        sheet.set_row(row, 15 * math.ceil(len(text) / width) + 3)


def table_workbook(table: pd.DataFrame, caption: str, notes: Sequence[str]) -> bytes:
    """The bytes of a workbook with the table on its first sheet, and the caption and notes on its second."""
    book = Workbook()
    book.add_table_sheet("Table", pa.Table.from_pandas(table, preserve_index=False))
    book.add_caption_sheet(caption, notes)
    return book.as_bytes()


def _fitted(text: str, sheet: Worksheet, row: int) -> str:
    """The text, or as much of it as a cell holds, with the words that say so."""
    units = text.encode("utf-16-le", "replace")
    if len(units) <= 2 * _LONGEST_CELL:
        return text
    notices.warn(Warn.CELL_CUT, sheet=sheet.name, row=row + 1, length=len(text))
    mark = _CUT.format(length=len(text))
    return units[: 2 * (_LONGEST_CELL - len(mark))].decode("utf-16-le", "ignore") + mark
