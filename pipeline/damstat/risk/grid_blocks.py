"""Finds the matrices on a sheet. Each is a block: text above it, a row with the top axis, and rows of results."""

import re
from dataclasses import dataclass, field
from typing import NamedTuple

from damstat.core.errors import InputError
from damstat.core.units import convert
from damstat.ingest.numbers import is_number
from damstat.ingest.sheet import STORED_NUMBER, Sheet, clean

# As in "kd = 0.5".
AXIS_LABEL = re.compile(r"^(kd|su)\s*[=:_ ]\s*", re.IGNORECASE)
# As in "1.5 ft", and in "Depth (ft): 1.5".
_DEPTH = re.compile(r"(?<![\w/.,])(\d+(?:[.,]\d+)?)\s*(ft|feet|foot|m|in|cm)\b", re.IGNORECASE)
_DEPTH_AFTER_UNIT = re.compile(r"depth[\s_(\[]*(ft|feet|m|in|cm)\b[\s)\]=:]*(\d+(?:[.,]\d+)?)", re.IGNORECASE)


class Row(NamedTuple):
    place: str
    cells: list[str]

    def value(self, column: int) -> str:
        """A cell without its axis label; empty beyond the end of the row."""
        return without_label(self.cells[column]) if column < len(self.cells) else ""

    def text(self, end: int | None = None) -> str:
        return " ".join(map(clean, self.cells[:end])).strip()


@dataclass
class Block:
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
        return self.top_row.text(self.side + 1)

    @property
    def side_labels(self) -> str:
        """The text left of the side axis, where the toolbox names it."""
        return " ".join(row.text(self.side) for row in self.rows)


def without_label(cell: str) -> str:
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
