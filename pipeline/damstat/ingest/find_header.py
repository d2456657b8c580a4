"""Finds the sheet and the row that head the table, and names the columns that are missing or left unread."""

from damstat.core.errors import InputError, some, suggest
from damstat.ingest.columns import (
    candidate_columns,
    check_units,
    choose_among_duplicates,
    layout_of,
    meanings_by_position,
    positions_of,
    take_units_row,
)
from damstat.ingest.header import IGNORE, Basis, Column, Header, Job
from damstat.ingest.header_words import CLOSE, nearest_field, unit_in
from damstat.ingest.messages import Warn, mapping_flags
from damstat.ingest.numbers import is_number
from damstat.ingest.schema import Field
from damstat.ingest.sheet import Sheet

# A row that would do as the header may still be followed by a better one.
_ROWS_AFTER_HEADER = 10


def find_header(sheets: list[Sheet], job: Job) -> Header:
    """The table's header among these sheets, with the field and unit of each column."""
    header = _choose_sheet(sheets, job)
    _apply_meanings(header, job)
    take_units_row(header, job)
    choose_among_duplicates(header, job)
    check_units(header, job)
    _find_likenesses(header, job)
    if job.schema.first_text_is_name:
        _take_name_column(header, job.schema.fields["name"])
    for choices in header.missing(job):
        job.refusals.append(_no_column(header, choices, job))
    _warn_of_unread(header, job)
    return header


def _choose_sheet(sheets: list[Sheet], job: Job) -> Header:
    headers = [header for sheet in sheets if (header := _best_header_row(sheet, job))]
    if not headers:
        raise InputError(f"{sheets[0].name if sheets else 'The workbook'} is empty. It needs a header and rows.")
    complete = [header for header in headers if not header.missing(job)]
    if len(complete) > 1:
        flags = " or ".join(job.flag("sheet", header.sheet.tab) for header in complete[:8])
        job.refusals.append(f"{complete[0].sheet.name} is one of several tables. Choose with input.sheet: {flags}.")
    header = complete[0] if complete else max(headers, key=lambda header: len(header.columns))
    header.other_tabs = [other.sheet.tab for other in complete[1:]]
    if header.sheet.tab == job.settings.sheet:
        job.matched.add(("sheet",))
    elif len(complete) == 1:
        for other in headers:
            if other is not header and len(other.columns) > 1:
                tab = other.sheet.tab
                job.warn(Warn.SHEET_NOT_READ, file=header.sheet.name, tab=tab, remedies=job.flag("sheet", tab))
    return header


def _best_header_row(sheet: Sheet, job: Job) -> Header | None:
    candidates: list[Header] = []
    for number, cells in enumerate(sheet.head, 1):
        if len(candidates) > _ROWS_AFTER_HEADER and not candidates[-_ROWS_AFTER_HEADER - 1].missing(job):
            break
        if any(cells):
            layout = layout_of(cells, job.schema)
            meanings = meanings_by_position(job.settings.columns, cells, layout)
            columns = candidate_columns(cells, layout, job.schema, meanings)
            candidates.append(Header(sheet, layout, number, cells, columns, meanings))
    if complete := [header for header in candidates if not header.missing(job)]:
        return max(complete, key=lambda header: len(header.columns))
    # A header with few known names still fills its row, and holds no numbers, where a record may hold a name by chance.
    widest = max((sum(map(bool, header.cells)) for header in candidates), default=0)
    wide = [header for header in candidates if sum(map(bool, header.cells)) > widest / 2]
    wordy = [header for header in wide if not any(map(is_number, header.cells))]
    return max(wordy or wide, key=lambda header: len(header.columns), default=None)


def _apply_meanings(header: Header, job: Job) -> None:
    job.matched |= {("columns", one) for one in job.settings.columns if positions_of(one, header.cells, header.layout)}
    if all(column.field.name != "dam_id" for column in header.columns):
        job.matched.add(("no_ids",))
    mapped = {column.index for column in header.columns}
    for index, meaning in header.meanings.items():
        if meaning.lower() == IGNORE:
            header.unread[index] = "ignored, as input.columns says"
        elif index not in mapped:
            header.unread[index] = f'not read: "{meaning}" in input.columns is no field'
            hint = suggest(meaning, job.schema.fields)
            job.warn(
                Warn.MAPPED_TO_NO_FIELD, meaning=meaning, hint=hint, file=header.sheet.name, header=header.cells[index]
            )


def _find_likenesses(header: Header, job: Job) -> None:
    present = {column.field.name for column in header.columns}
    absent = [one for one in job.schema.fields.values() if one.name not in present and not one.incidental]
    for index in header.unknown():
        like = (
            None if header.layout.knows(header.cells[index]) else nearest_field(header.cells[index], absent, job.schema)
        )
        # Among a third party's many columns, a word in common says little, unless it names a size.
        if like and (like.score >= CLOSE or like.field.unit or not header.layout.columns):
            header.likenesses[index] = like


def _take_name_column(header: Header, name: Field) -> None:
    if any(column.field is name for column in header.columns):
        return
    unknown = header.unknown()
    for index, title in enumerate(header.cells):
        like = header.likenesses.get(index)
        is_another = like and like.score >= CLOSE and like.field is not name
        if (index in unknown or not title) and not is_another and not all(map(is_number, header.sample(index))):
            header.columns.append(Column(index, title, name, "", Basis.FALLBACK_NAME, notes=["the first text column"]))
            header.likenesses.pop(index, None)
            return


def _mapping_flags(header: Header, index: int, job: Job) -> str:
    cell, wanted = header.cells[index], header.likenesses[index].field
    return mapping_flags(job.schema.role, cell, wanted, unit_in(cell, wanted))


def _no_column(header: Header, choices: list[str], job: Job) -> str:
    close = [index for index, like in header.likenesses.items() if like.field.name in choices and like.score >= CLOSE]
    if close:
        guess = f" Did you mean {' or '.join(header.cells[index] for index in close)}?"
        flags = " or ".join(_mapping_flags(header, index, job) for index in close)
    else:
        guess = ""
        flags = " or ".join(mapping_flags(job.schema.role, "HEADER", job.schema.fields[name]) for name in choices[:2])
    no_ids = f" If the dams have no IDs, say so: {job.flag('no_ids', 'true')}." if choices == ["dam_id"] else ""
    return (
        f"{header.sheet.name}, row {header.start}: there is no column for {' or '.join(choices)}. The header has: "
        f"{some([cell[:30] for cell in header.cells if cell], 12)}.{guess} Add the column, or say in input.columns "
        f"which one holds it: {flags}.{no_ids} `damstat inspect` shows every column."
    )


def _warn_of_unread(header: Header, job: Job) -> None:
    file = header.sheet.name
    if header.layout.caveat:
        job.warn(Warn.LAYOUT_CAVEAT, file=file, caveat=header.layout.caveat)
    filters = {index for written in job.settings.where for index in positions_of(written, header.cells, header.layout)}
    unknown = [index for index in header.unknown() if index not in filters]
    # A third party's file has dozens of columns that nothing here needs.
    if unknown and not header.layout.columns:
        job.warn(Warn.UNKNOWN_COLUMNS, file=file, headers=some([header.cells[index] for index in unknown], 20))
    for index, like in header.likenesses.items():
        if like.score >= CLOSE or header.layout.columns:
            remedy = _mapping_flags(header, index, job)
            job.warn(
                Warn.LOOKS_LIKE_FIELD,
                in_doubt=like.field.decides_count and like.score >= CLOSE and not job.schema.is_required(like.field),
                file=file,
                header=header.cells[index],
                field=like.field.stem,
                remedy=remedy,
                ignore=job.ignore_flag(header.cells[index]),
            )
