"""Makes reports/damstat.xlsx: the uncertainty table, and every table that is small enough."""

import datetime
import io
import math

import pyarrow as pa
import xlsxwriter

from damstat.report import uncertainty_table
from damstat.report.results import Results
from damstat.storage.export import readable


def workbook_bytes(
    contents: pa.Table, printed: list[uncertainty_table.Table], sheets: dict[str, pa.Table], results: Results
) -> bytes:
    """The workbook: its `contents`, the uncertainty table as it is `printed`, and the `sheets` by name."""
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        # A fixed date keeps the file the same from run to run.
        book.set_properties({"created": datetime.datetime(2000, 1, 1)})
        _add_worksheets(book, {"contents": contents})
        uncertainty_table.add_worksheet(book, printed, results)
        _add_worksheets(book, sheets)
    return content.getvalue()


def _add_worksheets(book: xlsxwriter.Workbook, sheets: dict[str, pa.Table]) -> None:
    bold = book.add_format({"bold": True})
    for name, table in sheets.items():
        sheet = book.add_worksheet(name)
        sheet.freeze_panes(1, 0)
        for column, (title, values) in enumerate(zip(table.column_names, table.columns, strict=True)):
            cells = values.to_pylist()
            longest = max(len(title), 9, *(len(cell) for cell in cells if isinstance(cell, str)))
            sheet.set_column(column, column, min(44, 2 + longest))
            sheet.write_string(0, column, title, bold)
            for row, cell in enumerate(cells, 1):
                # Each type by its own method, so that no text is ever taken for a formula or a link.
                if isinstance(cell, str):
                    sheet.write_string(row, column, cell)
                elif isinstance(cell, bool):
                    sheet.write_boolean(row, column, cell)
                elif cell is not None and math.isfinite(cell):
                    sheet.write_number(row, column, cell)
                elif cell is not None:
                    sheet.write_string(row, column, readable(cell))
