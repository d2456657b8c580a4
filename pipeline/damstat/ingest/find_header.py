"""Finds the sheet and the row that head the table, and names the columns that are missing or left unread."""

from itertools import zip_longest

from damstat.core.errors import InputError, some, suggest
from damstat.core.units import find_unit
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
from damstat.ingest.header_words import CLOSE, field_named, in_brackets, nearest_field, unit_in
from damstat.ingest.messages import Warn, mapping_flags
from damstat.ingest.numbers import is_bare_number, is_number
from damstat.ingest.schema import Field, schema
from damstat.ingest.sheet import Sheet
from damstat.params.sections import Input

# A row that would do as the header may still be followed by a better one.
_ROWS_AFTER_HEADER = 10


def find_header(sheets: list[Sheet], job: Job) -> Header:
    """The table's header among these sheets, with the field and unit of each column."""
    header = _choose_sheet(sheets, job)
    _refuse_a_mere_sentence(header, job)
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
    tables = complete or sorted(headers, key=lambda one: (-len(one.columns), -len(one.sheet.head[one.start :])))
    header = tables[0]
    if header.sheet.tab == job.settings.sheet:
        job.matched.add(("sheet",))
        header.why_sheet = "input.sheet names it"
    elif len(complete) == 1 and len(headers) > 1:
        header.why_sheet = "no other has the columns that are needed"
        _warn_of_other_sheets(header, headers, job)
    elif len(tables) > 1:
        header.other_tabs = [other.sheet.tab for other in tables[1:]]
        flags = " or ".join(job.flag("sheet", one.sheet.tab) for one in tables[:8])
        problem = "is one of several tables" if complete else "may not be the sheet that you mean"
        parts = " If they are parts of one table, put all their rows on one sheet instead." if complete else ""
        job.refusals.append(f"{header.sheet.name} {problem}. Choose with input.sheet: {flags}.{parts}")
    return header


def _warn_of_other_sheets(header: Header, headers: list[Header], job: Job) -> None:
    for other in headers:
        has_rows = other is not header and any(map(any, other.sheet.head[other.start :]))
        if has_rows and (len(other.columns) > 1 or _has_like_rows(other, header)) and not _is_companion(other, job):
            remedies = " or ".join(job.flag("sheet", one.sheet.tab) for one in (header, other))
            job.warn(Warn.SHEET_NOT_READ, file=header.sheet.name, tab=other.sheet.tab, remedies=remedies)


def _has_like_rows(other: Header, header: Header) -> bool:
    """Whether a sheet, whatever its header, has numbers in just the columns in which the table has them."""

    def numbered(one: Header) -> set[int]:
        return {index for row in one.sheet.head[one.start :][:10] for index, cell in enumerate(row) if is_number(cell)}

    return len(other.cells) == len(header.cells) and numbered(other) == numbered(header) != set()


def _is_companion(other: Header, job: Job) -> bool:
    """Whether a sheet is plainly the failure list beside an inventory, or the inventory beside a failure list."""
    if not job.schema.companion:
        return False
    trial = Job(schema(job.schema.companion), Input())
    as_companion = _best_header_row(other.sheet, trial)
    if as_companion is None or as_companion.missing(trial):
        return False
    lacking = [job.schema.fields[name] for choices in other.missing(job) for name in choices]
    unknown = [other.cells[index] for index in as_companion.unknown() if index in other.unknown()]
    return not any(nearest_field(cell, lacking, job.schema) for cell in unknown)


def _best_header_row(sheet: Sheet, job: Job) -> Header | None:
    candidates: list[Header] = []
    width = max((sum(map(bool, cells)) for cells in sheet.head), default=0)
    for number, cells in enumerate(sheet.head, 1):
        if len(candidates) > _ROWS_AFTER_HEADER and not candidates[-_ROWS_AFTER_HEADER - 1].missing(job):
            break
        # Numbers under a header that names most of the columns are its records.
        last = candidates[-1] if candidates else None
        if last and len(last.columns) > width / 2 and not last.missing(job) and any(map(is_bare_number, cells)):
            break
        if any(cells):
            header = _as_header(cells, number, sheet, job)
            above = last if last and last.start == number - 1 else None
            if above and (joined := _joined_header(above, header, job)):
                candidates[-1] = joined
            else:
                candidates.append(header)
    if complete := [header for header in candidates if not header.missing(job)]:
        return max(complete, key=lambda header: len(header.columns))
    # A header with few known names still fills its row, and holds no numbers, where a record may hold a name by chance.
    widest = max((sum(map(bool, header.cells)) for header in candidates), default=0)
    wide = [header for header in candidates if sum(map(bool, header.cells)) > widest / 2]
    wordy = [header for header in wide if not any(map(is_number, header.cells))]
    return max(wordy or wide, key=lambda header: len(header.columns), default=None)


def _as_header(cells: list[str], last_row: int, sheet: Sheet, job: Job) -> Header:
    layout = layout_of(cells, job.schema)
    meanings = meanings_by_position(job.settings.columns, cells, layout)
    return Header(sheet, layout, last_row, cells, candidate_columns(cells, layout, job.schema, meanings), meanings)


def _joined_header(upper: Header, lower: Header, job: Job) -> Header | None:
    """The two rows as one header, if they are one: as with Height over ft and m, or Year over Completed."""
    if upper.is_joined or any(map(is_bare_number, upper.cells + lower.cells)):
        return None
    pairs, spanned = list(zip_longest(upper.cells, lower.cells, fillvalue="")), []
    for index in range(1, len(pairs)):
        (left, under_left), (above, below) = pairs[index - 1], pairs[index]
        # A merged name stands in the first of its columns, or in each.
        if above in ("", left) and "" not in (left, under_left, below) and left != under_left:
            pairs[index] = (left, below)
            spanned.append(index)
    cells = [_joined_name(above, below, job) for above, below in pairs]
    joined = _as_header(cells, lower.start, lower.sheet, job)
    joined.is_joined = True
    if len(joined.columns) > max(len(upper.columns), len(lower.columns)) and sum(map(bool, upper.cells)) > 1:
        return joined
    is_over_numbers = any(is_number(cell) for index in spanned for cell in joined.sample(index)[:3])
    has_tall_cell = any(above and below in ("", above) for above, below in pairs)
    is_no_title = len(upper.columns) > 1 or (has_tall_cell and lower.missing(job) and len(spanned) < len(pairs) - 1)
    return joined if is_over_numbers and is_no_title else None


def _joined_name(above: str, below: str, job: Job) -> str:
    if not above or not below or above == below:
        return above or below
    if find_unit(below):
        return f"{above} ({below.strip('()[]')})"
    names = job.schema.fallbacks | job.schema.spellings
    # The unit of "Height (m)" over "Dam" belongs to both words.
    if (unit := in_brackets(above)) and not in_brackets(below):
        above = above[: above.rindex(unit) - 1].strip()
        ways = [f"{name} ({unit})" for name in (f"{above} {below}", f"{below} {above}", below)]
    else:
        ways = [f"{above} {below}", f"{below} {above}", below]
    return next((way for way in ways if field_named(way, names)), ways[0])


def _refuse_a_mere_sentence(header: Header, job: Job) -> None:
    """A server may send a line such as "The file is not ready" in place of the table."""
    lines = [", ".join(filter(None, row)) for row in header.sheet.head if any(row)]
    is_prose = len(lines) <= 3 and any(len(cell.split()) > 4 for cell in header.cells) and len(header.cells) < 4
    if is_prose and header.sheet.separator and not header.columns and header.missing(job):
        raise InputError(
            f'{header.sheet.name} holds no table, only this text: "{" ".join(lines)[:300]}" Download or save it again.'
        )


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
    tested = [*job.settings.where, *job.asked]
    filters = {index for written in tested for index in positions_of(written, header.cells, header.layout)}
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
