"""Finds the header row and its layout, and works out which column holds which field in which unit."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import lru_cache

from damstat.core.errors import InputError, some, suggest
from damstat.core.units import factor, find_unit
from damstat.ingest.grid import Grid, is_missing
from damstat.ingest.numbers import is_number
from damstat.ingest.schema import PLAIN, Field, Layout, Schema, key, third_party_layouts

_UNITLESS = {"", "unit", "units", "text", "year", "years", "yr", "date", "hv", "h1v", "ratio", "yyyy", "01"}


@dataclass
class Column:
    index: int
    header: str
    field: Field
    unit: str


@dataclass
class Header:
    grid: Grid
    layout: Layout
    # Number of rows above the first record.
    start: int
    cells: list[str]
    columns: list[Column]
    unknown: list[str] = field(default_factory=list)

    def missing(self, schema: Schema) -> list[list[str]]:
        present = {column.field.name for column in self.columns} | set(self.layout.needs_no)
        return [choices for choices in schema.required if not present & set(choices)]


def find_header(grids: list[Grid], schema: Schema, renames: dict[str, str]) -> Header:
    headers = [header for grid in grids if (header := _best_row(grid, schema, renames))]
    if not headers:
        raise InputError(f"{grids[0].name if grids else 'The workbook'} is empty. It needs a header and rows.")
    complete = [header for header in headers if not header.missing(schema)]
    if len(complete) > 1:
        sheets = some([header.grid.sheet for header in complete])
        raise InputError(f"{complete[0].grid.name} is one of several tables ({sheets}). Set input.sheet.")
    if not complete:
        raise _missing_columns(max(headers, key=lambda header: len(header.columns)), schema)
    header = complete[0]
    head = header.grid.head
    _take_units_row(header, head)
    if schema.first_text_is_name:
        _take_name_column(header, head[header.start :], schema.fields["name"])
    _check(header)
    return header


def _best_row(grid: Grid, schema: Schema, renames: dict[str, str]) -> Header | None:
    renames = {key(header): meaning for header, meaning in renames.items()}
    candidates = [_read_row(grid, number, row, schema, renames) for number, row in enumerate(grid.head, 1) if any(row)]
    return max(candidates, key=lambda header: (not header.missing(schema), len(header.columns)), default=None)


def _read_row(grid: Grid, number: int, cells: list[str], schema: Schema, renames: dict[str, str]) -> Header:
    layout = next((one for one in third_party_layouts() if _is_marked(one, cells, schema)), PLAIN)
    header = Header(grid, layout, number, cells, [])
    names, unclaimed = schema.spellings, {}
    for index, cell in enumerate(cells):
        meaning = renames.get(key(cell), cell)
        if not cell or meaning == "ignore":
            continue
        if layout.columns and key(cell) not in renames:
            unclaimed[index] = _stripped(cell, layout)
        elif found := next(((names[stem], unit) for stem, unit in _splits(meaning) if stem in names), None):
            header.columns.append(Column(index, cell, *found))
        else:
            header.unknown.append(cell)
    for name, choices in layout.columns.items():
        if name in schema.fields and all(column.field.name != name for column in header.columns):
            header.columns += _preferred(schema.fields[name], choices, unclaimed)
    return header


def _preferred(wanted: Field, choices: list[str], cells: dict[int, str]) -> list[Column]:
    for choice in choices:
        stem, usual = _splits(choice)[-1]
        found = [
            Column(index, cell, wanted, unit or usual)
            for index, cell in cells.items()
            for name, unit in _splits(cell)
            if name == stem
        ]
        if found:
            return found
    return []


def _stripped(cell: str, layout: Layout) -> str:
    return re.sub(layout.strip, r"\1", cell, flags=re.IGNORECASE) if layout.strip else cell


def _is_marked(layout: Layout, cells: list[str], schema: Schema) -> bool:
    if schema.name not in layout.tables:
        return False
    present = {stem for cell in cells for stem, _ in _splits(_stripped(cell, layout))}
    return all(key(mark) in present for mark in layout.marks)


@lru_cache(maxsize=4096)
def _splits(header: str) -> list[tuple[str, str]]:
    """Each way to read a header as a name and a unit."""

    def ways() -> Iterator[tuple[str, str]]:
        yield header, ""
        if bracketed := re.fullmatch(r"(.+?)[(\[](.*)[)\]]\W*", header):
            yield bracketed[1], bracketed[2]
            return
        for gap in re.finditer(r"[_ ,]+", header):
            if find_unit(header[gap.end() :]):
                yield header[: gap.start()], header[gap.end() :]

    return [(key(name), unit) for name, unit in ways()] if len(header) < 200 else []


def _take_units_row(header: Header, head: list[list[str]]) -> None:
    row = head[header.start] if header.start < len(head) else []
    below = {column.index: row[column.index] for column in header.columns if column.index < len(row)}
    units = {index: cell for index, cell in below.items() if find_unit(cell)}
    measured = [column for column in header.columns if column.field.unit and column.index in units]
    if not measured or any(is_number(cell) and not find_unit(cell) for cell in below.values()):
        return
    header.start += 1
    for column in measured:
        unit = units[column.index]
        if column.unit and factor(column.unit, unit) != 1:
            raise InputError(
                f'{header.grid.name}, row {header.start}, column "{column.header}": the row of units says '
                f"{unit}, but the header says {column.unit}. Keep the right one."
            )
        column.unit = unit


def _take_name_column(header: Header, rows: list[list[str]], name: Field) -> None:
    if any(column.field is name for column in header.columns):
        return
    for index, title in enumerate(header.cells):
        cells = [row[index] for row in rows if index < len(row) and not is_missing(row[index])]
        if (title in header.unknown or not title) and not all(map(is_number, cells)):
            header.columns.append(Column(index, title, name, ""))
            header.unknown = [cell for cell in header.unknown if cell != title]
            return


def _check(header: Header) -> None:
    seen: dict[str, Column] = {}
    for column in header.columns:
        place, wanted = f'{header.grid.name}, column "{column.header}"', column.field
        if (other := seen.setdefault(wanted.name, column)) is not column:
            raise InputError(
                f'{place}: this and column "{other.header}" both hold {wanted.stem}. Delete one, '
                f'or ignore it: --set "input.columns.{column.header}=ignore".'
            )
        if wanted.unit and column.unit and factor(column.unit, wanted.unit) is None:
            raise InputError(
                f'{place}: "{column.unit}" is not a known unit for {wanted.stem}. Rename the column, or say '
                f'what it holds: --set "input.columns.{column.header}={wanted.name}".'
            )
        if wanted.kind == "number" and not wanted.unit and key(column.unit) not in _UNITLESS:
            raise InputError(f'{place}: {wanted.name} takes no unit. Give plain numbers, without "{column.unit}".')


def _missing_columns(header: Header, schema: Schema) -> InputError:
    missing = header.missing(schema)
    wanted = "; and for ".join(" or ".join(choices) for choices in missing)
    return InputError(
        f"{header.grid.name}, row {header.start}: there is no column for {wanted}. The header has: "
        f"{some([cell[:30] for cell in header.cells if cell], 12)}.{suggest(missing[0][0], header.unknown)} "
        f'Add the column, or say which one holds it: --set "input.columns.HEADER={missing[0][0]}".'
    )
