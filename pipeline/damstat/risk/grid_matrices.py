"""Reads breach grids as people keep them in a spreadsheet: one matrix for each depth."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass

from damstat.core import notices
from damstat.core.errors import InputError
from damstat.core.units import convert, factor
from damstat.ingest.grid import STORED_NUMBER, Grid, clean, is_missing
from damstat.ingest.numbers import BadCell, NumberReader, is_number
from damstat.params import Params

_AXIS_UNITS = {"kd": "ft/hr/psf", "su": "psf"}
_AXIS_LABEL = re.compile(r"^(kd|su)\s*[=:_ ]\s*", re.IGNORECASE)
_AXIS_NAME = re.compile(r"(?<![a-z])(kd|su)(?![a-z])\s*(?:[(\[]((?:[^()\]]|\([^()]*\))*)[)\]])?", re.IGNORECASE)
_DEPTH = re.compile(r"(?<![\w/.,])(\d+(?:[.,]\d+)?)\s*(ft|feet|foot|m|in|cm)\b", re.IGNORECASE)
_DEPTH_AFTER_UNIT = re.compile(r"depth[\s_(\[]*(ft|feet|m|in|cm)\b[\s)\]=:]*(\d+(?:[.,]\d+)?)", re.IGNORECASE)

_DEPTH_COLUMN = re.compile(r"(?:overtopping[ _])?depth[\s_(\[]*(\w*)[)\]]?", re.IGNORECASE)


@dataclass
class _Matrix:
    # The column of each value of the top axis; the side axis is just left of them.
    top: dict[int, float]
    top_is: str
    units: dict[str, str]
    # Either one depth for the matrix, or a column of depths and their unit.
    depth_ft: float | None
    depth_unit: str


def _bare(cell: str) -> str:
    return _AXIS_LABEL.sub("", cell if cell.startswith(STORED_NUMBER) else clean(cell))


def _axis_columns(row: list[str]) -> list[int]:
    """The columns of a top axis: after a corner, the row holds only numbers."""
    cells = [clean(_bare(cell)) for cell in row]
    columns = [index for index, cell in enumerate(cells) if is_number(cell) and not _DEPTH.search(cell)]
    if (
        len(columns) < 2
        or columns[0] == 0
        or any(cells[index] for index in range(columns[0], len(cells)) if index not in columns)
    ):
        return []
    return columns


def holds_matrices(sheet: Grid) -> bool:
    for row in sheet.head:
        if {"breach", "srp"} & {cell.lower() for cell in row} and sum(map(bool, row)) >= 4:
            # The header of a long table.
            break
        if _axis_columns(row):
            return True
        if sum(map(is_number, row)) > 2:
            break
    return False


def matrix_cells(sheet: Grid, params: Params) -> Iterator[tuple[float, float, float, float, str]]:
    """Depth, kd, su, result and place of every cell."""
    rows = list(sheet.rows())
    numbers = NumberReader({_bare(cell) for row in rows for cell in row}, sheet.separator, params.input.decimal)
    matrix, caption, captions = None, "", sheet.sheet

    def number(row: list[str], column: int, unit: str = "", target: str = "") -> float:
        cell = _bare(row[column]) if column < len(row) else ""
        try:
            value, own_unit, bound = (math.nan, "", "") if is_missing(clean(cell)) else numbers.read(cell)
            if bound or value < 0 or ((own_unit or target) and factor(own_unit or unit, target) is None):
                raise BadCell(f"is not a plain number{f' in a unit such as {target}' if target else ''}. Correct it.")
        except BadCell as problem:
            raise InputError(f'{place}, column {column + 1}: "{clean(cell)}" {problem}') from None
        return convert(value, own_unit or unit, target) if target else value

    for index, row in enumerate(rows, 1):
        place, text = f"{sheet.name}, row {index}", " ".join(map(clean, row)).strip()
        side = min(matrix.top) - 1 if matrix else 0
        in_matrix = matrix and side < len(row) and is_number(_bare(row[side])) and any(map(clean, row[side + 1 :]))
        if matrix and in_matrix and not (_DEPTH.search(clean(row[side])) and _axis_columns(row)):
            side_is = "kd" if matrix.top_is == "su" else "su"
            if any(clean(cell) for cell in row[max(matrix.top) + 1 :]):
                raise InputError(
                    f"{place}: a cell lies beyond the last {matrix.top_is}. Put each matrix below the last."
                )
            if side and matrix.depth_ft is not None and is_number(_bare(row[side - 1])):
                raise InputError(f"{place}, column {side + 1}: this column has no {matrix.top_is} above it. Write it.")
            depth = number(row, side - 1, matrix.depth_unit, "ft") if matrix.depth_ft is None else matrix.depth_ft
            beside = number(row, side, matrix.units[side_is], _AXIS_UNITS[side_is])
            for column, above in matrix.top.items():
                kd, su = (beside, above) if side_is == "kd" else (above, beside)
                yield depth, kd, su, number(row, column), f"{place}, column {column + 1}"
        elif columns := _axis_columns(row):
            corner = [clean(cell) for cell in row[: columns[0]]]
            captions += f" {caption} {' '.join(corner)}"
            top_is = _top_axis(corner, clean(row[columns[0]]), caption, place)
            units = _AXIS_UNITS | {name.lower(): unit for name, unit in _AXIS_NAME.findall(captions) if unit}
            top = {column: number(row, column, units[top_is], _AXIS_UNITS[top_is]) for column in columns}
            depth_column = _DEPTH_COLUMN.fullmatch(corner[-2]) if len(corner) > 1 else None
            depth_ft = None if depth_column else _depth([" ".join(corner), caption, sheet.sheet], place)
            matrix, caption = (_Matrix(top, top_is, units, depth_ft, depth_column[1] if depth_column else ""), "")
        elif matrix and sum(is_number(cell) for cell in row[side + 1 :]) > 1:
            raise InputError(f"{place}, column {side + 1}: the row has no value on the side axis. Write the number.")
        else:
            caption += f" {text}"


def _top_axis(corner: list[str], first_value: str, caption: str, place: str) -> str:
    if labelled := _AXIS_LABEL.match(first_value):
        return labelled[1].lower()
    # A corner such as "kd \\ su" names the side axis first.
    if named := _AXIS_NAME.search(" ".join(corner)):
        return "su" if named[1].lower() == "kd" else "kd"
    if len(above := {name.lower() for name, _ in _AXIS_NAME.findall(caption)}) == 1:
        return above.pop()
    notices.warn(
        f'{place.split(", row")[0]}: kd was taken down the side, su across the top. Write "kd/su" in the corner.'
    )
    return "su"


def _depth(texts: list[str], place: str) -> float:
    for text in texts:
        found = [(value, unit) for unit, value in _DEPTH_AFTER_UNIT.findall(text)] or _DEPTH.findall(text)
        if found:
            return convert(float(found[-1][0].replace(",", ".")), found[-1][1], "ft")
    raise InputError(
        f'{place}: this matrix has no depth with a unit. Write "Depth 1.5 ft" above it, or name the sheet so.'
    )
