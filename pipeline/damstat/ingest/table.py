"""The one reader for every table."""

import re
from dataclasses import dataclass
from itertools import chain

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from damstat.core import notices
from damstat.core.errors import InputError, some
from damstat.ingest.cells import TYPES, Cells, free_text, typed
from damstat.ingest.grid import Body, clean
from damstat.ingest.header import Column, Header, find_header
from damstat.ingest.numbers import NumberReader
from damstat.ingest.schema import PLAIN, Schema, schema
from damstat.ingest.sources import Source, open_grids
from damstat.params import Params

_LARGE_TABLE_ROWS = 1000
_PROBLEMS_SHOWN = 25
_TOTAL = re.compile(r"(grand )?totals?:?|sum", re.IGNORECASE)
_NO_LABELS = pa.dictionary(pa.int8(), pa.string())


@dataclass
class Table:
    """Every field of the schema, then `source_row`, `qualifiers` and `bad_cells`."""

    name: str
    layout: str
    # The file's header for each field that it has.
    headers: dict[str, str]
    # The text above the header.
    title: str
    data: pa.Table

    def frame(self) -> pd.DataFrame:
        plain = [
            field.with_type(pa.string()) if pa.types.is_dictionary(field.type) else field for field in self.data.schema
        ]
        return self.data.cast(pa.schema(plain)).to_pandas()

    def place(self, row: int, field: str) -> str:
        return f'{self.name}, row {row}, column "{self.headers.get(field, field)}"'


def read_table(source: Source, kind: str, params: Params) -> Table:
    """Read a file or DataFrame as the kind of table that `layouts/<kind>.yaml` describes."""
    wanted = schema(kind)
    header = find_header(open_grids(source, params), wanted, dict(params.input.columns))
    name = header.grid.name
    body = header.grid.body(
        header.start,
        len(header.cells),
        [column.index for column in header.columns],
        [column.field.kind != "text" for column in header.columns],
    )
    _drop_total(body, name)
    count = len(body.row_numbers)
    if not count and not wanted.may_be_empty:
        raise InputError(f"{name} has a header but no rows. Add at least one.")
    values, cells = _read_columns(body, header, params)
    qualifiers = _qualifiers(cells, header, wanted, count)
    bad_cells = _bad_cells(cells, header, wanted, body)
    _warn_of_doubts(values, header, body)
    columns = {
        field.name: values[field.name] if field.name in values else pa.nulls(count, TYPES.get(field.kind, _NO_LABELS))
        for field in wanted.fields.values()
    }
    data = pa.table({**columns, "source_row": body.row_numbers, "qualifiers": qualifiers, "bad_cells": bad_cells})
    headers = {column.field.name: column.header for column in header.columns}
    title = " ".join(chain.from_iterable(header.grid.head[: header.start - 1]))
    return Table(name, header.layout.name, headers, title, data)


def raise_together(problems: list[str], total: int | None = None) -> None:
    """Report all that is wrong with a file in one error."""
    if problems:
        unlisted = (total or len(problems)) - len(problems[:_PROBLEMS_SHOWN])
        raise InputError("\n".join(problems[:_PROBLEMS_SHOWN] + [f"... and {unlisted:,} more."] * (unlisted > 0)))


def _drop_total(body: Body, name: str) -> None:
    if len(body.row_numbers) > 1 and any(_TOTAL.fullmatch(clean(one[-1].as_py())) for one in body.columns):
        notices.warn(f"{name}, row {body.row_numbers[-1]} is a row of totals, and was left out.")
        body.short_rows = [row for row in body.short_rows if row != body.row_numbers[-1]]
        body.row_numbers = body.row_numbers[:-1]
        body.columns = [pa.chunked_array([column[:-1].cast(pa.string())]) for column in body.columns]


def _read_columns(body: Body, header: Header, params: Params) -> tuple[dict[str, pa.Array], dict[int, Cells]]:
    values, cells = {}, {}
    for position, column in enumerate(header.columns):
        # Taken out of the body, so that a large file's text is freed column by column.
        if column.field.kind == "text":
            values[column.field.name] = free_text(body.columns.pop(0))
        else:
            cells[position] = Cells.of(body.columns.pop(0))
    numeric = [one.distinct for position, one in cells.items() if header.columns[position].field.kind == "number"]
    numbers = NumberReader(chain.from_iterable(numeric), header.grid.separator, params.input.decimal)
    for position, one in cells.items():
        column = header.columns[position]
        values[column.field.name] = typed(one, column, header, numbers, params)
    return values, cells


def _notes(by_row: dict[int, list[str]], count: int) -> pa.Array:
    """A column that is empty but for a few rows."""
    if not by_row:
        return pa.nulls(count, _NO_LABELS)
    codes = np.full(count, -1, np.int32)
    codes[list(by_row)] = np.arange(len(by_row))
    notes = ["; ".join(sorted(parts)) for parts in by_row.values()]
    return pa.DictionaryArray.from_arrays(pa.array(codes, mask=codes < 0), notes)


def _qualifiers(cells: dict[int, Cells], header: Header, wanted: Schema, count: int) -> pa.Array:
    by_row: dict[int, list[str]] = {}
    for position, one in cells.items():
        if not wanted.bounds:
            for code, bound in one.qualified.items():
                one.problems[code] = f'"{clean(one.distinct[code])}" is a bound. Write a number, without {bound}.'
            continue
        for row in one.rows_with(one.qualified):
            by_row.setdefault(row, []).append(f"{header.columns[position].field.name} {one.qualified[one.codes[row]]}")
    return _notes(by_row, count)


def _bad_cells(cells: dict[int, Cells], header: Header, wanted: Schema, body: Body) -> pa.Array:
    """Raises for all bad cells together, or in a tolerant table marks their rows."""
    name, count = header.grid.name, len(body.row_numbers)
    by_row: dict[int, list[str]] = {
        int(row): ["more cells than the header"] for row in np.searchsorted(body.row_numbers, body.long_rows)
    }
    problems = [
        (number, f"{name}, row {number}: there are more cells than headers. Quote any cell with a separator in it.")
        for number in body.long_rows[:_PROBLEMS_SHOWN]
    ]
    total = len(body.long_rows)
    for position, one in cells.items():
        column, rows = header.columns[position], one.rows_with(one.problems)
        # A fault of the whole column, such as a missing unit, is shown once.
        whole_column = len(rows) == count and len({text.split('" ', 1)[1][:11] for text in one.problems.values()}) == 1
        shown = rows[: 1 if whole_column else _PROBLEMS_SHOWN]
        problems += [
            (number, _problem(name, number, column, one, row))
            for row, number in zip(shown, body.row_numbers[shown], strict=True)
        ]
        total += len(rows)
        for row in rows[: count // 4 + 2]:
            by_row.setdefault(row, []).append(column.field.name)
    messages = [message for _, message in sorted(problems)]
    tolerant = wanted.tolerant and (header.layout is not PLAIN or count >= _LARGE_TABLE_ROWS)
    if not tolerant or len(by_row) > count / 4:
        raise_together(messages, total)
    if messages:
        notices.warn(f"{name}: {total:,} bad cells mark {len(by_row):,} of {count:,} rows. The first: {messages[0]}")
    return _notes(by_row, count)


def _problem(name: str, number: int, column: Column, cells: Cells, row: int) -> str:
    return f'{name}, row {number}, column "{column.header}": {cells.problems[cells.codes[row]]}'


def _warn_of_doubts(values: dict[str, pa.Array], header: Header, body: Body) -> None:
    name = header.grid.name
    if header.layout.caveat:
        notices.warn(f"{name}: {header.layout.caveat}")
    if header.unknown:
        notices.warn(f"{name}: unknown columns were ignored: {some(header.unknown, 20)}.")
    if body.short_rows:
        notices.warn(
            f"{name}, row {some(body.short_rows)}: fewer cells than headers. The last ones were taken as "
            "missing; check that no separator is lost."
        )
    for column in header.columns:
        if column.field.typical:
            low, high = column.field.typical
            sample = pc.drop_null(values[column.field.name][:: max(1, len(body.row_numbers) // 100_000)])
            median = np.median(sample) if len(sample) else low
            if not low <= median <= high:
                notices.warn(
                    f'{name}, column "{column.header}": the median is {median:,.4g} {column.field.unit}, where '
                    f"{low:,g} to {high:,g} is usual. Check the unit."
                )
