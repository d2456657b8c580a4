"""Reads breach grids as people keep them in a spreadsheet: one matrix for each depth.

Each is a block: text above it, a row with the top axis, and rows of results.
"""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from damstat.core import notices
from damstat.core.errors import InputError
from damstat.core.notices import Message
from damstat.core.units import convert, factor
from damstat.ingest.numbers import BadCell, NumberReader, is_number
from damstat.ingest.sheet import STORED_NUMBER, Sheet, clean, is_missing
from damstat.params import Params

# As in "kd = 0.5".
AXIS_LABEL = re.compile(r"^(kd|su)\s*[=:_ ]\s*", re.IGNORECASE)
# As in "1.5 ft", and in "Depth (ft): 1.5".
_DEPTH = re.compile(r"(?<![\w/.,])(\d+(?:[.,]\d+)?)\s*(ft|feet|foot|m|in|cm)\b", re.IGNORECASE)
_DEPTH_AFTER_UNIT = re.compile(r"depth[\s_(\[]*(ft|feet|m|in|cm)\b[\s)\]=:]*(\d+(?:[.,]\d+)?)", re.IGNORECASE)
_AXIS_UNITS = {"kd": "ft/hr/psf", "su": "psf"}
_OTHER_AXIS = {"kd": "su", "su": "kd"}
# An axis with or without its unit, as in "su (kPa)" or "kd ((ft/hr)/psf)".
_AXIS_NAME = re.compile(r"(?<![a-z])(kd|su)(?![a-z])\s*(?:[(\[]((?:[^()\]]|\([^()]*\))*)[)\]])?", re.IGNORECASE)
# The header of a column that gives each row its depth, as in "depth_ft".
_DEPTH_COLUMN = re.compile(r"(?:overtopping[ _])?depth[\s_(\[]*(\w*)[)\]]?", re.IGNORECASE)


class Warn(Message):
    """What was assumed of a matrix."""

    GRID_AXES_ASSUMED = '{file}: kd was taken down the side, su across the top. Write "kd/su" in the corner.'


class Row(NamedTuple):
    """A row of a sheet, and its place for messages."""

    place: str
    cells: list[str]

    def value(self, column: int) -> str:
        """A cell without its axis label; empty beyond the end of the row."""
        return without_label(self.cells[column]) if column < len(self.cells) else ""

    def text(self, end: int | None = None) -> str:
        """The cells before `end`, as one text."""
        return " ".join(map(clean, self.cells[:end])).strip()


@dataclass
class Block:
    """One matrix of a sheet."""

    caption: str
    top_row: Row
    # The columns of the top axis, and so of the results.
    columns: list[int]
    rows: list[Row] = field(default_factory=list)

    @property
    def side(self) -> int:
        """The column of the side axis."""
        return self.columns[0] - 1

    @property
    def corner(self) -> str:
        """The text left of the top axis."""
        return self.top_row.text(self.side + 1)

    @property
    def side_labels(self) -> str:
        """The text left of the side axis, where the toolbox names it."""
        return " ".join(row.text(self.side) for row in self.rows)


def without_label(cell: str) -> str:
    """The cell without a leading "kd =" or "su ="."""
    return AXIS_LABEL.sub("", cell if cell.startswith(STORED_NUMBER) else clean(cell))


def depth_in(text: str) -> float | None:
    """The last depth that the text gives with a unit, in feet."""
    found = [(value, unit) for unit, value in _DEPTH_AFTER_UNIT.findall(text)] or _DEPTH.findall(text)
    if not found:
        return None
    value, unit = found[-1]
    return convert(float(value.replace(",", ".")), unit, "ft")


def holds_matrices(sheet: Sheet) -> bool:
    """Whether a top axis comes before the header or the rows of a long table."""
    for cells in sheet.head:
        if _axis_columns(cells):
            return True
        is_header = {"breach", "srp"} & {cell.lower() for cell in cells} and len(set(cells) - {""}) >= 4
        if is_header or len({cell for cell in cells if is_number(cell)}) > 2:
            return False
    return False


def find_blocks(sheet: Sheet) -> list[Block]:
    """The matrices of a sheet, from top to bottom."""
    blocks: list[Block] = []
    caption = ""
    for number, cells in enumerate(sheet.rows(), 1):
        row = Row(f"{sheet.name}, row {number}", cells)
        if _only_gives_a_depth(row):
            caption += f" {row.text()}"
        elif blocks and _continues(blocks[-1], row):
            blocks[-1].rows.append(row)
        elif columns := _axis_columns(cells):
            blocks.append(Block(caption, row, columns))
            caption = ""
        elif blocks and sum(map(is_number, cells[blocks[-1].side + 1 :])) > 1:
            place = f"{row.place}, column {blocks[-1].side + 1}"
            raise InputError(f"{place}: the row has no value on the side axis. Write the number.")
        else:
            caption += f" {row.text()}"
    return blocks


def _axis_columns(cells: list[str]) -> list[int]:
    """The columns of a top axis: after a corner, the row holds two numbers or more and nothing else."""
    values = [clean(without_label(cell)) for cell in cells]
    columns = [index for index, value in enumerate(values) if is_number(value) and not _DEPTH.search(value)]
    if len(columns) < 2 or columns[0] == 0:
        return []
    filled = [index for index in range(columns[0], len(values)) if values[index]]
    return columns if filled == columns else []


def _only_gives_a_depth(row: Row) -> bool:
    """A caption such as "Depth | 2 | ft", or "2 ft" merged across the matrix, is no row of results."""
    plain_numbers = [cell for cell in row.cells if is_number(without_label(cell)) and not _DEPTH.search(cell)]
    return len(plain_numbers) < 2 and depth_in(row.text()) is not None


def _continues(block: Block, row: Row) -> bool:
    beside = row.value(block.side)
    starts_the_next = _DEPTH.search(clean(beside)) and _axis_columns(row.cells)
    return is_number(beside) and any(map(clean, row.cells[block.side + 1 :])) and not starts_the_next


class GridCell(NamedTuple):
    """One outcome, with kd in (ft/h)/psf and su in psf."""

    depth_ft: float
    kd: float
    su: float
    breach: float
    place: str
    su_as_written: str


def matrix_cells(sheet: Sheet, params: Params) -> Iterator[GridCell]:
    """Every outcome in the matrices of a sheet."""
    blocks = find_blocks(sheet)
    rows = [row for block in blocks for row in (block.top_row, *block.rows)]
    values = {row.value(column) for row in rows for column in range(len(row.cells))}
    numbers = NumberReader(values, sheet.separator, params.input.of("grids").decimal, role="grids")
    # A unit holds for the later matrices too, until another is given.
    units = _AXIS_UNITS | _units_in(sheet.tab)
    for block in blocks:
        units |= _units_in(f"{block.caption} {block.corner} {block.side_labels}")
        yield from _cells(block, sheet, units, numbers)


def _units_in(text: str) -> dict[str, str]:
    return {name.lower(): unit for name, unit in _AXIS_NAME.findall(text) if unit}


def _cells(block: Block, sheet: Sheet, units: dict[str, str], numbers: NumberReader) -> Iterator[GridCell]:
    top = _top_axis(block, sheet)
    side = _OTHER_AXIS[top]
    depth_column = _DEPTH_COLUMN.fullmatch(clean(block.top_row.cells[block.side - 1])) if block.side else None
    for row in block.rows:
        if any(map(clean, row.cells[block.columns[-1] + 1 :])):
            raise InputError(f"{row.place}: a cell lies beyond the last {top}. Put each matrix below the last.")
        if depth_column:
            depth = _number(row, block.side - 1, numbers, depth_column[1], "ft")
        elif block.side and is_number(row.value(block.side - 1)):
            raise InputError(f"{row.place}, column {block.side + 1}: this column has no {top} above it. Write it.")
        else:
            depth = _depth_of(block, sheet)
        for column in block.columns:
            axis_cells = {top: (block.top_row, column), side: (row, block.side)}
            kd, su = (_number(*axis_cells[axis], numbers, units[axis], _AXIS_UNITS[axis]) for axis in ("kd", "su"))
            place = f"{row.place}, column {column + 1}"
            yield GridCell(depth, kd, su, _number(row, column, numbers), place, Row.value(*axis_cells["su"]))


def _top_axis(block: Block, sheet: Sheet) -> str:
    if labelled := AXIS_LABEL.match(clean(block.top_row.cells[block.columns[0]])):
        return labelled[1].lower()
    # A corner such as "kd/su" names the side axis first.
    if beside := _AXIS_NAME.search(f"{block.corner} {block.side_labels}"):
        return _OTHER_AXIS[beside[1].lower()]
    above = {name.lower() for name, _ in _AXIS_NAME.findall(block.caption)}
    if len(above) == 1:
        return above.pop()
    # The toolbox writes SRP in the corner, and has su across the top.
    if "srp" not in block.corner.lower():
        notices.warn(Warn.GRID_AXES_ASSUMED, file=sheet.name)
    return "su"


def _depth_of(block: Block, sheet: Sheet) -> float:
    for text in (block.corner, block.caption, sheet.tab):
        if (depth := depth_in(text)) is not None:
            return depth
    raise InputError(
        f'{block.top_row.place}: this matrix has no depth with a unit. Write "Depth 1.5 ft" above it, '
        "or name the sheet so."
    )


def _number(row: Row, column: int, numbers: NumberReader, unit: str = "", target: str = "") -> float:
    """A cell in the unit `target`. It is in `unit` unless it carries its own."""
    cell = row.value(column)
    try:
        value, own_unit, bound = (math.nan, "", "") if is_missing(clean(cell)) else numbers.read(cell)
        unit_fits = factor(own_unit or unit, target) is not None if target else not own_unit
        if bound or value < 0 or not unit_fits:
            wanted = f"a plain number in a unit such as {target}" if target else "a plain number"
            raise BadCell(f"is not {wanted}. Correct it.")
    except BadCell as problem:
        raise InputError(f'{row.place}, column {column + 1}: "{clean(cell)}" {problem}') from None
    return convert(value, own_unit or unit, target) if target else value
