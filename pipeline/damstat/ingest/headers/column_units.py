"""Works out each column's unit. One that the file states always counts."""

from damstat.core.units import factor, find_unit, plain_key
from damstat.ingest.headers.claims import Basis, Column
from damstat.ingest.headers.header import Header
from damstat.ingest.headers.words import in_brackets, unit_in
from damstat.ingest.job import Job
from damstat.ingest.messages import Warn
from damstat.ingest.numbers import is_number
from damstat.ingest.remedies import mapping_flags

_UNITLESS = {"", "unit", "units", "text", "year", "years", "yr", "date", "hv", "h1v", "ratio", "yyyy", "01"}


def take_units_row(header: Header, job: Job) -> None:
    """Gives mapped columns the unit in their header, and every column the one in a row of units below it."""
    for column in header.columns:
        if column.basis is Basis.MAPPED and (unit := unit_in(column.header, column.field)):
            _take(column, unit, "the header", header, job)
    head = header.sheet.head
    row = head[header.start] if header.start < len(head) else []
    below = {column.index: row[column.index] for column in header.columns if column.index < len(row)}
    measured = [column for column in header.columns if column.field.unit and find_unit(below.get(column.index, ""))]
    if not measured or any(is_number(cell) and not find_unit(cell) for cell in below.values()):
        return
    header.start += 1
    for column in measured:
        _take(column, below[column.index], f"the row of units (row {header.start})", header, job)


def _take(column: Column, unit: str, origin: str, header: Header, job: Job) -> None:
    if column.unit and not column.unit_is_implied and factor(column.unit, unit) != 1 and not column.field.incidental:
        if column.basis is Basis.MAPPED and column.unit != unit_in(column.header, column.field):
            remedy = job.flag(f"columns.{column.header}", column.field.stem)
            conflict = f"input.columns says {column.unit}. If the file is right, use {remedy}; if not, correct the file"
        else:
            conflict = f"the header says {column.unit}. Keep the right one"
        job.refusals.append(f"{header.place(column)}: {origin} says {unit}, but {conflict}.")
    column.unit, column.unit_is_implied = unit, False


def check(header: Header, job: Job) -> None:
    for column in list(header.columns):
        wanted, words = column.field, in_brackets(column.header)
        if problem := _problem(column, job):
            # Beside a third party's layout, a column that is not required must not keep the file from being read.
            if wanted.incidental or (header.layout.columns and not job.schema.is_required(wanted)):
                header.columns.remove(column)
                header.unread[column.index] = f"not read: {problem}"
                if not wanted.incidental:
                    job.warn(Warn.COLUMN_NOT_READ, place=header.place(column), problem=problem)
            else:
                job.refusals.append(f"{header.place(column)}: {problem}")
                column.notes.append(problem)
                column.unit = ""
                header.in_doubt.append(column)
        elif column.basis is Basis.MAPPED and column.unit_is_implied and wanted.unit and words:
            job.warn(Warn.UNCLEAR_UNIT, file=header.sheet.name, header=column.header, words=words, unit=column.unit)


def _problem(column: Column, job: Job) -> str:
    wanted = column.field
    if wanted.unit and column.unit and factor(column.unit, wanted.unit) is None:
        if find_unit(column.unit):
            return (
                f'"{column.unit}" is not a known unit for {wanted.stem}: it measures something else. Check the column.'
            )
        flags = mapping_flags(job.schema.role, column.header, wanted, unit_in(column.header, wanted))
        return (
            f'"{column.unit}" is not a known unit for {wanted.stem}. Convert the column, or if it is in one of these '
            f"units, say so in input.columns: {flags}."
        )
    if wanted.kind == "number" and not wanted.unit and plain_key(column.unit) not in _UNITLESS:
        return f'{wanted.name} takes no unit. Give plain numbers, without "{column.unit}".'
    return ""
