"""Finds a workbook's error cells, and its formulas with no stored value. The library reads both as empty."""

import io
import posixpath
import re
import zipfile
from collections.abc import Iterator
from xml.etree import ElementTree

from damstat.ingest.opening.xls_errors import errors_by_sheet
from damstat.ingest.sheet import NO_STORED_VALUE

# The text of each such cell, by its row and column from 0.
Found = dict[tuple[int, int], str]
_MAY_HOLD_ONE = re.compile(rb"""t=["']e["']|<(?:\w+:)?f[ />]""")
_LAST_ROW = 2**20


def error_cells(content: bytes, every_sheet: list[str], sheets: list[str]) -> dict[str, Found]:
    """Those of `sheets`, in an xlsx or xls workbook."""
    if not content.startswith(b"PK"):
        return dict(zip(every_sheet, errors_by_sheet(content), strict=False))
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if "xl/workbook.xml" not in archive.namelist():
            return {}
        parts = {name: part for name, part in _parts(archive) if name in sheets and part in archive.namelist()}
        return {name: _in_xlsx(archive.read(part)) for name, part in parts.items()}


def _parts(archive: zipfile.ZipFile) -> Iterator[tuple[str, str]]:
    """Each sheet's name, and the member of the archive that holds it."""
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    targets = {link.get("Id"): link.get("Target", "") for link in links}
    for sheet in ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet"):
        link = next((value for name, value in sheet.items() if name.endswith("}id")), None)
        yield sheet.get("name", ""), posixpath.normpath(posixpath.join("/xl", targets.get(link, ""))).lstrip("/")


def _in_xlsx(xml: bytes) -> Found:
    found: Found = {}
    if not _MAY_HOLD_ONE.search(xml):
        return found
    row = -1
    for _, element in ElementTree.iterparse(io.BytesIO(xml)):
        if element.tag.rpartition("}")[2] != "row":
            continue
        row, column = int(element.get("r", row + 2)) - 1, -1
        for cell in element.iterfind("{*}c"):
            column = _column(cell.get("r", "")) if cell.get("r") else column + 1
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


def _column(reference: str) -> int:
    number = 0
    for letter in reference.rstrip("0123456789").upper():
        number = number * 26 + ord(letter) - ord("A") + 1
    return number - 1
