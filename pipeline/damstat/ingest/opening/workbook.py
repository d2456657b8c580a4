"""Reads a workbook's sheets as a person sees them: with error cells and merged cells, and without hidden sheets."""

import io
from functools import cached_property
from typing import Any

from python_calamine import CalamineWorkbook, SheetVisibleEnum

from damstat.core.errors import InputError, some
from damstat.ingest import limits
from damstat.ingest.opening.error_cells import error_cells
from damstat.ingest.opening.files import File
from damstat.ingest.sheet import BLANKS, Body, Selection, Sheet, ValueSheet

# The row and column, from 0, of a range's first and last cell.
_Range = tuple[tuple[int, int], tuple[int, int]]


class Worksheet(ValueSheet):
    hides_percent = True

    def __init__(self, name: str, rows: list[list[Any]], tab: str, merged: list[_Range]) -> None:
        super().__init__(name, rows, tab)
        self._merged = merged

    @cached_property
    def head(self) -> list[list[str]]:
        """In a header of two rows, a name that is merged over both belongs to the lower one too."""
        return self._unmerged(super().head, 0)

    def body(self, selection: Selection) -> Body:
        return Body.of(enumerate(self._unmerged(self._rows, selection.start), 1), selection)

    def _unmerged(self, rows: list[list[str]], start: int) -> list[list[str]]:
        """From `start` on, a cell that is merged over several rows is given to each that is not empty."""
        rows = list(rows)
        for (top, column), (bottom, _) in self._merged:
            if start <= top < len(rows) and column < len(rows[top]):
                for at in range(top + 1, min(bottom + 1, len(rows))):
                    if "".join(rows[at]).strip(BLANKS):
                        rows[at] = [*rows[at][:column], rows[top][column], *rows[at][column + 1 :]]
        return rows


def worksheets(file: File, chosen: str | None) -> list[Sheet]:
    """The sheet that is chosen, else those that are not hidden."""
    content = file.whole().getvalue()
    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        shown = [sheet.name for sheet in book.sheets_metadata if sheet.visible == SheetVisibleEnum.Visible]
        names = [chosen] if chosen and chosen in book.sheet_names else shown or book.sheet_names
        sheets = {name: book.get_sheet_by_name(name) for name in names}
        errors = error_cells(content, book.sheet_names, names)
    except (KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # A panic in the Rust reader is not an Exception.
        raise InputError(f"{file.name} cannot be read as a workbook ({error}). Save it again.") from None
    if chosen and chosen not in sheets and len(sheets) > 1:
        raise InputError(f'{file.name} has no sheet "{chosen}". Set input.sheet to one of {some(names)}.')
    found: list[Sheet] = []
    for name, sheet in sheets.items():
        limits.check_columns(file.name, sheet.width)
        rows = _with_cells(sheet.to_python(skip_empty_area=False), errors.get(name, {}), file.name)
        label = file.name if shown == [name] else f'{file.name}, sheet "{name}"'
        found.append(Worksheet(label, rows, name, sheet.merged_cell_ranges or []))
    return found


def _with_cells(rows: list[list[Any]], cells: dict[tuple[int, int], str], name: str) -> list[list[Any]]:
    """`rows` with these cells, which may lie beyond the last that has a value."""
    if not cells:
        return rows
    height = max(len(rows), *(row + 1 for row, _ in cells))
    width = max([*map(len, rows), *(column + 1 for _, column in cells)])
    limits.check_columns(name, width)
    rows = [row + [""] * (width - len(row)) for row in rows] + [[] for _ in range(height - len(rows))]
    for (row, column), text in cells.items():
        rows[row] = rows[row] or [""] * width
        rows[row][column] = text
    return rows
