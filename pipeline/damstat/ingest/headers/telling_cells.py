"""Names an unread column, or a title, whose cells show that it matters, whatever the header says."""

import re

from damstat.core.errors import some
from damstat.core.units import factor
from damstat.ingest.classes import choice
from damstat.ingest.headers.claims import Basis, Column
from damstat.ingest.headers.header import Header
from damstat.ingest.job import Job
from damstat.ingest.messages import Warn
from damstat.ingest.remedies import mapping_flags


def warn(header: Header, job: Job) -> None:
    for index in header.unknown():
        if cells := header.sample(index):
            _warn_of_units(index, cells, header, job)
            _warn_of_national_ids(index, cells, header, job)
            _warn_of_events(index, cells, header, job)
    _warn_of_metric_title(header, job)


def _warn_of_events(index: int, cells: list[str], header: Header, job: Job) -> None:
    event = job.schema.fields.get("event")
    if event is None or any(column.field.name in ("event", "release") for column in header.columns):
        return
    # A column of yes and no may be about anything.
    worded = [cell for cell in cells if re.search("fail|incident", cell, re.IGNORECASE)]
    if cell := next((cell for cell in worded if choice(cell, event) == "non-failure"), None):
        remedy = mapping_flags(job.schema.role, header.cells[index], event)
        job.warn(Warn.LOOKS_LIKE_EVENTS, file=header.sheet.name, header=header.cells[index], cell=cell, remedy=remedy)


def _warn_of_metric_title(header: Header, job: Job) -> None:
    title = " ".join(cell for row in header.sheet.head[: header.start - 1] for cell in row)
    if not header.layout.columns or not re.search(r"\b(met(re|er)s|metric)\b", title, re.IGNORECASE):
        return
    for column in header.columns:
        if column.unit_is_implied and factor(column.unit, "ft") == 1 and not column.field.incidental:
            place = {"file": header.sheet.name, "header": column.header, "layout": header.layout.name}
            job.warn(
                Warn.METRIC_TITLE, remedy=mapping_flags(job.schema.role, column.header, column.field, "m"), **place
            )


def _warn_of_units(index: int, cells: list[str], header: Header, job: Job) -> None:
    if not re.search("unit|uom", header.cells[index], re.IGNORECASE):
        return
    units = list(dict.fromkeys(cells))
    suited = [column for column in header.columns if all(factor(unit, column.field.unit) for unit in units)]
    # A column of units follows the one that it speaks of.
    column = min(suited, key=lambda column: (column.index > index, abs(column.index - index)), default=None)
    if column and (len(units) > 1 or (column.unit and factor(units[0], column.unit) != 1)):
        place = {"file": header.sheet.name, "header": header.cells[index], "other": column.header}
        job.warn(Warn.COLUMN_OF_UNITS, units=some(units), unit=units[0], **place)


def _warn_of_national_ids(index: int, cells: list[str], header: Header, job: Job) -> None:
    for column in header.columns:
        is_open = column.field.preferred_cells and column.basis is not Basis.MAPPED and not column.field.incidental
        if is_open and _mostly_preferred(cells, column) and not _mostly_preferred(header.sample(column.index), column):
            place = {"file": header.sheet.name, "header": header.cells[index], "other": column.header}
            remedy = mapping_flags(job.schema.role, header.cells[index], column.field)
            job.warn(Warn.LOOKS_LIKE_NATIONAL_ID, cell=cells[0], remedy=remedy, **place)


def _mostly_preferred(cells: list[str], column: Column) -> bool:
    return sum(bool(re.fullmatch(column.field.preferred_cells, cell)) for cell in cells) > len(cells) / 2
