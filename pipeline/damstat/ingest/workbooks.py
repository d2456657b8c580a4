"""Reads a workbook's sheets as a person sees them: with error cells and merged cells, and without hidden sheets."""

import io
import posixpath
import re
import zipfile
from collections.abc import Iterator
from functools import cached_property
from typing import Any
from xml.etree import ElementTree

from python_calamine import CalamineWorkbook, SheetVisibleEnum

from damstat.core import notices
from damstat.core.errors import InputError, some
from damstat.ingest import limits
from damstat.ingest.files import File
from damstat.ingest.messages import Warn
from damstat.ingest.sheet import BLANKS, NO_STORED_VALUE, Body, Selection, Sheet, ValueSheet

# The row and column, from 0, of a range's first and last cell.
_Range = tuple[tuple[int, int], tuple[int, int]]
# The text of each such cell, by its row and column from 0.
_ErrorCells = dict[tuple[int, int], str]
_MAY_HOLD_ONE = re.compile(rb"""t=["']e["']|<(?:\w+:)?f[ />]""")
_LAST_ROW, _EXCEL_CELL_CHARACTERS = 2**20, 32_767
_SHARED_TEXTS, _LONG_TEXT_BYTES = "xl/sharedStrings.xml", 1000
_SHARED_TEXT = re.compile(rb"<(?:\w+:)?si[ />]")
_TEXT_CELL = re.compile(rb"""t=["']s["'][^>]*>\s*<(?:\w+:)?v>(\d+)""")
_ODS = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_EXTENT = re.compile(rb"""dimension ref=["']\w+:([A-Z]+)(\d+)""")
_FILLED_CELL = re.compile(rb""" r=["']([A-Z]+)(\d+)["'][^>/]*>(?!</)""")


class Worksheet(ValueSheet):
    """One sheet of a workbook."""

    hides_percent = True

    def __init__(self, name: str, rows: list[list[Any]], tab: str, merged: list[_Range]) -> None:
        super().__init__(name, rows, tab)
        self._merged = merged

    @cached_property
    def head(self) -> list[list[str]]:
        """In a header of two rows, a name that is merged over both belongs to the lower one too."""
        return self._unmerged(super().head, 0)

    def body(self, selection: Selection) -> Body:
        """The selected columns, with a merged cell given to each of its rows."""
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
        # Calamine unpacks all of an xls or ods file as it opens it, so their sizes are checked first.
        is_zipped = content.startswith(b"PK")
        errors = {} if is_zipped else _scan_xls(content, file)
        if is_zipped:
            _check_ods(content, file)
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        shown = [sheet.name for sheet in book.sheets_metadata if sheet.visible == SheetVisibleEnum.Visible]
        names = [chosen] if chosen and chosen in book.sheet_names else shown or book.sheet_names
        if is_zipped:
            errors = _scan_xlsx(content, names, file)
        sheets = {name: book.get_sheet_by_name(name) for name in names}
    except (KeyboardInterrupt, SystemExit, InputError):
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
        found.append(worksheet := Worksheet(label, rows, name, sheet.merged_cell_ranges or []))
        if full := [row for row, length in enumerate(worksheet.longest, 1) if length == _EXCEL_CELL_CHARACTERS]:
            notices.warn(Warn.FULL_CELL, file=label, rows=some(full))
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


def _scan_xlsx(content: bytes, sheets: list[str], file: File) -> dict[str, _ErrorCells]:
    """The error cells of these sheets, which Calamine reads as empty. Raises if they are too large to hand to it."""
    found, text_bytes = {}, 0
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        members = archive.namelist()
        if "xl/workbook.xml" not in members:
            return {}
        texts = archive.read(_SHARED_TEXTS) if _SHARED_TEXTS in members else b""
        lengths = [len(text) for text in _SHARED_TEXT.split(texts)[1:]]
        for name, part in _xlsx_parts(archive):
            if name in sheets and part in members:
                xml = archive.read(part)
                _check_extent(xml, f'{file.name}, sheet "{name}"')
                # A text is stored once and unpacked for each cell that has it. Only long ones can add up to much.
                if max(lengths, default=0) > _LONG_TEXT_BYTES:
                    text_bytes += sum(lengths[int(cell[1])] for cell in _TEXT_CELL.finditer(xml))
                    limits.check_unpacked(file.name, text_bytes, file.size, limits.WORKBOOK_BYTES)
                found[name] = _errors_in_xlsx(xml)
    return found


def _check_extent(xml: bytes, name: str) -> None:
    stated = _EXTENT.search(xml[:4096])
    if stated and (_column_number(stated[1].decode()) + 1) * int(stated[2]) <= limits.SHEET_CELLS:
        return
    # The stated extent takes in cells that have only a format, and those cost nothing.
    columns, last_row = {b"A"}, b"0"
    for cell in _FILLED_CELL.finditer(xml):
        columns.add(cell[1])
        last_row = cell[2]
    last_column = max((column.decode() for column in columns), key=_column_number)
    if (_column_number(last_column) + 1) * int(last_row) > limits.SHEET_CELLS:
        raise _too_far(name, last_column, int(last_row))


def _check_ods(content: bytes, file: File) -> None:
    """Raises if this is an ods file, and its repeated rows and cells unpack to more than the limits."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if "content.xml" not in archive.namelist():
            return
        xml = archive.read("content.xml")
    height = last_row = width = text_bytes = 0
    for _, element in ElementTree.iterparse(io.BytesIO(xml)):
        if element.tag == f"{_ODS}table":
            height = last_row = width = 0
        elif element.tag == f"{_ODS}table-row":
            rows, column = int(element.get(f"{_ODS}number-rows-repeated", 1)), 0
            height += rows
            for cell in element:
                columns = int(cell.get(f"{_ODS}number-columns-repeated", 1))
                column += columns
                if len(cell) or any(key.endswith("}value-type") for key in cell.attrib):
                    last_row, width = height, max(width, column)
                    text_bytes += rows * columns * sum(map(len, cell.itertext()))
            if last_row * width > limits.SHEET_CELLS:
                raise _too_far(file.name, str(width), last_row)
            limits.check_unpacked(file.name, text_bytes, file.size, limits.WORKBOOK_BYTES)
            element.clear()


def _too_far(name: str, column: str, row: int) -> InputError:
    return InputError(
        f"{name} reaches to column {column} and row {row:,}, past the limit of {limits.SHEET_CELLS:,} cells. "
        "Delete any stray cell far from the table, or save the table as CSV."
    )


def _scan_xls(content: bytes, file: File) -> dict[str, _ErrorCells]:
    """The error cells of each sheet, which Calamine reads as empty. Raises if its texts unpack to too much."""
    import xlrd  # noqa: PLC0415 (only this format needs it)

    # Many programs other than Excel write files that xlrd would call corrupt, and that Calamine can read.
    book = xlrd.open_workbook(
        file_contents=content, logfile=io.StringIO(), on_demand=True, ragged_rows=True, ignore_workbook_corruption=True
    )
    sheets = book.sheets()
    cells = (cell for sheet in sheets for row in range(sheet.nrows) for cell in sheet.row_values(row))
    text_bytes = sum(len(cell) for cell in cells if isinstance(cell, str))
    limits.check_unpacked(file.name, text_bytes, file.size, limits.WORKBOOK_BYTES)
    return {
        sheet.name: {
            (row, column): xlrd.error_text_from_code.get(sheet.cell_value(row, column), "#VALUE!")
            for row in range(sheet.nrows)
            for column, kind in enumerate(sheet.row_types(row))
            if kind == xlrd.XL_CELL_ERROR
        }
        for sheet in sheets
    }


def _xlsx_parts(archive: zipfile.ZipFile) -> Iterator[tuple[str, str]]:
    """Each sheet's name, and the member of the archive that holds it."""
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    targets = {link.get("Id"): link.get("Target", "") for link in links}
    for sheet in ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet"):
        link = next((value for name, value in sheet.items() if name.endswith("}id")), None)
        yield sheet.get("name", ""), posixpath.normpath(posixpath.join("/xl", targets.get(link, ""))).lstrip("/")


def _errors_in_xlsx(xml: bytes) -> _ErrorCells:
    found: _ErrorCells = {}
    if not _MAY_HOLD_ONE.search(xml):
        return found
    row = -1
    for _, element in ElementTree.iterparse(io.BytesIO(xml)):
        if element.tag.rpartition("}")[2] != "row":
            continue
        row, column = int(element.get("r", row + 2)) - 1, -1
        for cell in element.iterfind("{*}c"):
            column = _column_number(cell.get("r", "")) if cell.get("r") else column + 1
            if row < _LAST_ROW and (text := _fault_of(cell)):
                found[row, column] = text
        element.clear()
    return found


def _fault_of(cell: ElementTree.Element) -> str | None:
    value = cell.findtext("{*}v")
    if cell.get("t") == "e":
        return value or NO_STORED_VALUE
    # A formula may well give empty text, which is stored as such.
    has_value = value or (value == "" and cell.get("t") == "str") or cell.find("{*}is") is not None
    return NO_STORED_VALUE if cell.find("{*}f") is not None and not has_value else None


def _column_number(reference: str) -> int:
    number = 0
    for letter in reference.rstrip("0123456789").upper():
        number = number * 26 + ord(letter) - ord("A") + 1
    return number - 1
