"""Works out each column's unit. One that the file states always counts."""

import re

from damstat.core.units import factor, find_unit, plain_key
from damstat.ingest.headers.claims import Basis, Column
from damstat.ingest.headers.header import Header
from damstat.ingest.headers.words import in_brackets, unit_in, units_among_words
from damstat.ingest.job import Job
from damstat.ingest.messages import Warn
from damstat.ingest.numbers import is_number
from damstat.ingest.remedies import PERCENT, mapping_flags, meanings

_UNITLESS = {"", "unit", "units", "text", "year", "years", "yr", "date", "hv", "h1v", "ratio", "fraction", "yyyy", "01"}
_PLAIN_NUMBER = re.compile(r"[<>]?[\d.,' ]+([eE][+-]?\d+)?")
_PERCENT = re.compile(r"%|per ?cent|pct", re.IGNORECASE)


def take_units_row(header: Header, job: Job) -> None:
    """Gives mapped columns the unit in their header, and every column the one in a row of units below it."""
    for column in header.columns:
        if column.basis is not Basis.MAPPED:
            continue
        if unit := unit_in(column.header, column.field):
            _take(column, unit, "the header", header, job)
        elif column.unit_is_implied and units_among_words(column.header, column.field)[0]:
            # The header speaks of a unit, so the one in the field's name must not stand in. `check` asks for it.
            column.unit = in_brackets(column.header) or column.header
    head = header.sheet.head
    row = head[header.start] if header.start < len(head) else []
    below = {column.index: row[column.index] for column in header.columns if column.index < len(row)}
    measured = [column for column in header.columns if column.field.unit and find_unit(below.get(column.index, ""))]
    if not measured or any(is_number(cell) and not find_unit(cell) for cell in below.values()):
        return
    if all(is_number(below[column.index]) for column in measured) and _is_record(measured, header):
        return
    header.start += 1
    header.units_row = below
    for column in measured:
        _take(column, below[column.index], f"the row of units (row {header.start})", header, job)


def _is_record(measured: list[Column], header: Header) -> bool:
    """A cell such as "1e6 m3" is a unit or an amount. As a unit it stands among units, and over plain numbers."""
    row, *later = header.sheet.head[header.start :]
    if any(not find_unit(cell) and plain_key(cell) not in _UNITLESS for cell in row):
        return True
    cells = [other[column.index] for other in later for column in measured if column.index < len(other)]
    return not any(_PLAIN_NUMBER.fullmatch(cell) for cell in cells)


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
        if problem := _take_percent(column, header, job) or _problem(column, job):
            # Beside a third party's layout, a column that is not required must not keep the file from being read.
            is_spare = wanted.incidental or wanted.descriptive
            if is_spare or (header.layout.columns and not job.schema.is_required(wanted)):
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


def _take_percent(column: Column, header: Header, job: Job) -> str:
    """Gives a column of probabilities the unit % where the file or the settings do. Returns any problem."""
    if not column.field.probability:
        return ""
    meaning = header.meanings.get(column.index, "")
    stated = " ".join([column.header, header.units_row.get(column.index, ""), meaning])
    if in_brackets(meaning) == "fraction" or not _PERCENT.search(stated):
        return ""
    if column.field.kind != "number":
        return "it cannot be given in percent. Write 1% as 0.01, and take the percent out of the header."
    column.unit = PERCENT
    if header.sheet.hides_percent and not _PERCENT.search(meaning):
        typed, shown = (job.flag(f"columns.{column.header}", one) for one in meanings(column.field, PERCENT))
        return (
            "a workbook stores a cell that shows 1% as 0.01, so the header leaves its numbers in doubt. If 1% shows as "
            f"a plain 1, use {typed}. If the cells show a % sign, use {shown}."
        )
    return ""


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
