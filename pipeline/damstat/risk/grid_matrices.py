"""Reads breach grids as people keep them in a spreadsheet: one matrix for each depth."""

import math
import re
from collections.abc import Iterator
from typing import NamedTuple

from damstat.core import notices
from damstat.core.errors import InputError
from damstat.core.units import convert, factor
from damstat.ingest.numbers import BadCell, NumberReader, is_number
from damstat.ingest.sheet import Sheet, clean, is_missing
from damstat.params import Params
from damstat.risk.grid_blocks import AXIS_LABEL, Block, Row, depth_in, find_blocks
from damstat.risk.messages import Warn

_AXIS_UNITS = {"kd": "ft/hr/psf", "su": "psf"}
_OTHER_AXIS = {"kd": "su", "su": "kd"}
# An axis with or without its unit, as in "su (kPa)" or "kd ((ft/hr)/psf)".
_AXIS_NAME = re.compile(r"(?<![a-z])(kd|su)(?![a-z])\s*(?:[(\[]((?:[^()\]]|\([^()]*\))*)[)\]])?", re.IGNORECASE)
# The header of a column that gives each row its depth, as in "depth_ft".
_DEPTH_COLUMN = re.compile(r"(?:overtopping[ _])?depth[\s_(\[]*(\w*)[)\]]?", re.IGNORECASE)


class GridCell(NamedTuple):
    depth_ft: float
    kd: float
    su: float
    breach: float
    place: str
    su_as_written: str


def matrix_cells(sheet: Sheet, params: Params) -> Iterator[GridCell]:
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
