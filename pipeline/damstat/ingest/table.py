"""The one reader for every table."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import pandas as pd
import pyarrow as pa

from damstat.core import notices
from damstat.core.errors import InputError, suggest
from damstat.ingest import unmatched
from damstat.ingest.faults import causes_in
from damstat.ingest.header import CountDoubt, Job
from damstat.ingest.inspection import describe_columns
from damstat.ingest.messages import Fault
from damstat.ingest.reading import Condition, Reading, read_sheets
from damstat.ingest.schema import schema
from damstat.ingest.sheet import ValueSheet
from damstat.ingest.sources import Source, open_sheets
from damstat.params import Params
from damstat.params.sections import Input

_PROBLEMS_SHOWN = 25


@dataclass
class InputTable:
    """A file's records. `data` has every field of the schema, and then these columns:

    `source_row`  the row's number as a spreadsheet shows it;
    `qualifiers`  the fields whose cell was a bound, such as "breach_width_m >";
    `bad_cells`   the fields whose cell could not be read, and is missing;
    `unreadable`  why the row is of no use: those of its bad cells that are needed, or that it is ragged;
    `ragged`      whether it has more cells than the header, so that none can be trusted.
    """

    name: str
    # The layout's name, for people to read.
    layout: str
    # The file's header for each field that it has.
    headers: dict[str, str]
    # The text above the header.
    title: str
    data: pa.Table
    # The layout is that of a register of standing dams.
    to_screen: bool
    # The file ends in the middle of a row.
    cut_short: bool
    # The number of rows that input.where left out.
    filtered_rows: int
    # The warnings that put a count of its dams or failures in doubt.
    doubts: list[CountDoubt]
    # The IDs that too many unlike dams share, and that are therefore missing in `data`.
    placeholder_ids: list[str]
    # The conditions that rows were only tested against, for those whose column the file has.
    conditions: dict[str, Condition]
    # Every header of the file.
    all_headers: list[str]

    def frame(self) -> pd.DataFrame:
        """The records as a DataFrame."""
        plain = [
            field.with_type(pa.string()) if pa.types.is_dictionary(field.type) else field for field in self.data.schema
        ]
        return self.data.cast(pa.schema(plain)).to_pandas()

    def place(self, row: int, field: str) -> str:
        """The file, row and column of a cell, as a message names them."""
        return f'{self.name}, row {row}, column "{self.headers.get(field, field)}"'


def read_table(
    source: Source,
    kind: str,
    params: Params,
    asked: Mapping[str, tuple[str, ...]] | None = None,
    drops_rows: bool = True,
) -> InputTable:
    """A file or DataFrame, read as the kind of table that `layouts/<kind>.yaml` describes.

    Its rows are tested against the conditions `asked`. Those of input.where drop rows, or are only tested too.
    """
    role = schema(kind).role
    job = Job(schema(kind), params.input.of(role), asked=asked or {}, drops_rows=drops_rows)
    reading = read_sheets(open_sheets(source, job.settings, role), job)
    if job.refusals:
        raise_together(job.refusals + unmatched.refusal_hints(reading))
    job.doubts += unmatched.unapplied_filters(reading, params)
    table = _input_table(reading)
    if not params.input.shipped:
        unmatched.warn_of_unmatched(reading, params)
        notices.note_columns([{"file": table.name, "role": role} | row for row in describe_columns(reading)])
    return table


def read_values(values: Mapping[str, Any], kind: str, params: Params) -> InputTable:
    """One record that was typed, by field. None is required, and whatever cannot be read is an error."""
    lenient = replace(schema(kind), required=[], strict=True, first_text_is_name=False, may_be_empty=True)
    settings = params.input.of(lenient.role)
    job = Job(lenient, Input(decimal=settings.decimal, values=settings.values))
    # The last column keeps a record of missing values from being taken for an empty row.
    sheet = ValueSheet("the given values", [[*values, ""], [*values.values(), "given"]])
    reading = read_sheets([sheet], job)
    for index in reading.header.unknown():
        name = reading.header.cells[index]
        job.refusals.append(f'{sheet.name}: unknown column "{name}".{suggest(name, lenient.fields)}')
    for read in reading.columns:
        causes = [cause for cause in causes_in(read) if cause.fault is Fault.UNKNOWN_CLASS]
        job.refusals += [f"{reading.header.place(read.column)}: {cause.problem(job)}" for cause in causes]
    raise_together(job.refusals)
    return _input_table(reading)


def raise_together(problems: list[str]) -> None:
    """Report all that is wrong with a file in one error."""
    if len(problems) > _PROBLEMS_SHOWN:
        problems = [*problems[:_PROBLEMS_SHOWN], f"... and {len(problems) - _PROBLEMS_SHOWN:,} more."]
    if problems:
        raise InputError("\n".join(problems))


def _input_table(reading: Reading) -> InputTable:
    for warning in reading.job.warnings:
        notices.pass_on(warning)
    header = reading.header
    return InputTable(
        header.sheet.name,
        header.layout.name,
        {column.field.name: column.header for column in header.columns if not column.fills_gaps},
        header.title,
        reading.data,
        header.layout.to_screen,
        reading.cut_short,
        reading.filtered_rows,
        list(dict.fromkeys(reading.job.doubts)),
        reading.placeholder_ids,
        reading.conditions,
        list(header.cells),
    )
