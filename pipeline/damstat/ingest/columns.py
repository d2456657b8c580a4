"""Works out which column holds which field, and in what unit.

Each header claims the fields that it could hold, the strongest claim to a field wins, and a unit that the file states
always counts.
"""

import re
from collections.abc import Iterator, Mapping

from damstat.core.units import factor, find_unit, plain_key
from damstat.ingest.classes import first_class
from damstat.ingest.header import Basis, Column, Header, Job
from damstat.ingest.header_words import field_named, in_brackets, name_unit_splits, unit_in, units_among_words
from damstat.ingest.messages import PERCENT, Warn, column_meanings, mapping_flags
from damstat.ingest.numbers import is_bare_number, is_number
from damstat.ingest.schema import PLAIN, Field, Layout, Schema, third_party_layouts

_UNITLESS = {"", "unit", "units", "text", "year", "years", "yr", "date", "hv", "h1v", "ratio", "fraction", "yyyy", "01"}
_CLOCK_FORMATS = {"hhmm", "hmm", "hhmmss", "hmmss", "utc", "gmt", "local"}
_PERCENT = re.compile(r"%|per ?cent|pct", re.IGNORECASE)


def layout_of(cells: list[str], schema: Schema) -> Layout:
    """The first third-party layout whose marks are all among these headers, else the plain one."""
    for layout in third_party_layouts():
        if schema.name in layout.tables:
            present = {name for cell in cells for name, _ in name_unit_splits(without_clutter(cell, layout))}
            if all(plain_key(mark) in present for mark in layout.marks):
                return layout
    return PLAIN


def without_clutter(cell: str, layout: Layout) -> str:
    """A header without what the layout's web page adds to it."""
    return re.sub(layout.strip, r"\1", cell, flags=re.IGNORECASE) if layout.strip else cell


def positions_of(written: str, cells: list[str], layout: Layout) -> list[int]:
    """The columns that a header in the settings stands for. Case and punctuation count only where they have to."""
    exact = [index for index, cell in enumerate(cells) if cell and cell == written]
    wanted = plain_key(written)
    return exact or [
        index
        for index, cell in enumerate(cells)
        if wanted and wanted in (plain_key(cell), plain_key(without_clutter(cell, layout)))
    ]


def meanings_by_position(renames: Mapping[str, str], cells: list[str], layout: Layout) -> dict[int, str]:
    """What input.columns says of each column, by the column's position."""
    return {index: meaning for written, meaning in renames.items() for index in positions_of(written, cells, layout)}


def candidate_columns(cells: list[str], layout: Layout, schema: Schema, meanings: dict[int, str]) -> list[Column]:
    """Each field that each header could hold, before the choice among rivals."""
    found = []
    for index, cell in enumerate(cells):
        if index not in meanings:
            found += _by_name(index, cell, layout, schema)
        elif meant := field_named(meanings[index], schema.fallbacks | schema.spellings):
            implied = meanings[index].lower() == meant[0].name
            found.append(Column(index, cell, *meant, Basis.MAPPED, unit_is_implied=implied))
    return found


def _by_name(index: int, cell: str, layout: Layout, schema: Schema) -> list[Column]:
    name = without_clutter(cell, layout)
    found = list(_by_layout(index, cell, layout, schema))
    is_layouts = bool(found) or any(layout.knows(key) for key, _ in name_unit_splits(name))
    plain = field_named(name, schema.spellings)
    if plain and (not is_layouts or _spelt_as_field(name, *plain)):
        for column in found:
            column.order += 0.5
        found = [column for column in found if column.field is not plain[0]]
        found.append(Column(index, cell, *plain, Basis.PLAIN_NAME))
    if not is_layouts and (fallback := field_named(name, schema.fallbacks)):
        order = list(schema.fallbacks).index(next(key for key, _ in name_unit_splits(name) if key in schema.fallbacks))
        found.append(Column(index, cell, *fallback, Basis.FALLBACK_NAME, order))
    for column in found:
        preferred = [plain_key(one) for one in column.field.preferred]
        if plain_key(name) in preferred:
            column.basis, column.order = Basis.PREFERRED_NAME, preferred.index(plain_key(name))
    return found


def _by_layout(index: int, cell: str, layout: Layout, schema: Schema) -> Iterator[Column]:
    for key, unit in name_unit_splits(without_clutter(cell, layout)):
        for name, order, usual_unit in layout.headers.get(key, []):
            if name in schema.fields:
                yield Column(index, cell, schema.fields[name], unit or usual_unit, Basis.LAYOUT, order, not unit)


def _spelt_as_field(header: str, wanted: Field, unit: str) -> bool:
    """Whether this is just how damstat spells the field, such as dam_height_ft, and so likely the user's own."""
    if not wanted.unit:
        return header == wanted.name
    return header == f"{wanted.stem}_{unit}" and factor(unit, wanted.unit) is not None


def choose_among_duplicates(header: Header, job: Job) -> None:
    """Leaves in `header.columns` one column for each field, and after it any that fills its gaps."""
    rivals: dict[str, list[Column]] = {}
    for column in header.columns:
        if not _belongs_to_layout(column, header):
            rivals.setdefault(column.field.name, []).append(column)
    chosen = [column for group in rivals.values() for column in _choose_for_field(group, header, job)]
    header.columns = sorted(chosen, key=lambda column: (column.fills_gaps, column.index))


def _holds_classes(column: Column, header: Header) -> bool:
    return any(first_class(cell, column.field) for cell in header.sample(column.index))


def _belongs_to_layout(column: Column, header: Header) -> bool:
    """The NID's dam_type is spelt as our own field. It is ours only if a cell names a class that the NID's lacks."""
    theirs = [other.field for other in header.columns if other.index == column.index and other.basis is Basis.LAYOUT]
    if not theirs or column.basis is not Basis.PLAIN_NAME or not column.field.choices:
        return False
    return all(first_class(cell, column.field) in (None, *theirs[0].choices) for cell in header.sample(column.index))


def _choose_for_field(group: list[Column], header: Header, job: Job) -> list[Column]:
    group = [column for column in group if not _holds_amounts(column, len(group) > 1, header, job)]
    if len(group) < 2:
        return group
    wanted, file = group[0].field, header.sheet.name
    from_layout = sorted((one for one in group if one.basis is Basis.LAYOUT), key=lambda one: one.order)

    def strength(column: Column) -> tuple[Basis, float]:
        # With no unit, a column cannot go before the layout's.
        lacks_unit = from_layout and column.basis is Basis.PLAIN_NAME and wanted.unit and not column.unit
        return (Basis.FALLBACK_NAME if lacks_unit else column.basis), column.order

    best, *others = sorted(group, key=lambda column: (*strength(column), _nearness(column)))
    equals = [column for column in others if strength(column) == strength(best)]
    chosen = [best]
    if len(equals) == 1 and _is_one_name_in_two_units(best, equals[0], header):
        equals[0].fills_gaps = True
        chosen += equals
        if not wanted.incidental:
            job.warn(Warn.TWO_UNITS, file=file, field=wanted.stem, header=best.header, other=equals[0].header)
    elif equals and not (wanted.descriptive or wanted.incidental):
        _refuse_duplicates([best, *equals], header, job)
    if from_layout and best.basis is Basis.PLAIN_NAME and not wanted.incidental:
        from_layout[0].fills_gaps = True
        chosen.append(from_layout[0])
        # The layout's first choice may be spelt as our own name, and is then not the user's.
        orders = [
            order for name, order, _ in header.layout.headers.get(plain_key(best.header), []) if name == wanted.name
        ]
        if not (orders == [0] and from_layout[0].order > 0):
            job.warn(
                Warn.OWN_COLUMN_FIRST, file=file, field=wanted.stem, header=best.header, other=from_layout[0].header
            )
    for column in others:
        if not column.fills_gaps:
            header.unread.setdefault(column.index, f'not read: column "{best.header}" gives {wanted.stem}')
            if column.basis in (Basis.PLAIN_NAME, Basis.PREFERRED_NAME) and not wanted.incidental:
                flags = mapping_flags(job.schema.role, column.header, wanted, unit_in(column.header, wanted))
                can_be_mapped = best.basis is not Basis.MAPPED and column.header != best.header
                remedy = f" To read this one instead: {flags}." if can_be_mapped else ""
                job.warn(
                    Warn.TWIN_NOT_READ,
                    file=file,
                    header=column.header,
                    other=best.header,
                    field=wanted.stem,
                    remedy=remedy,
                )
    return chosen


def _is_one_name_in_two_units(first: Column, second: Column, header: Header) -> bool:
    names = {column.header.rpartition("(")[0] for column in (first, second)}
    return header.is_joined and len(names) == 1 and factor(first.unit, second.unit) not in (None, 1)


def _nearness(column: Column) -> int:
    names = column.field.names
    return min((names.index(name) for name, _ in name_unit_splits(column.header) if name in names), default=len(names))


def _holds_amounts(column: Column, has_rival: bool, header: Header, job: Job) -> bool:
    """Whether a column such as "Release (m3)" only shares its name with a class."""
    if not column.field.choices or column.basis is Basis.MAPPED or not (has_rival or find_unit(column.unit)):
        return False
    if _holds_classes(column, header) or not all(map(is_number, header.sample(column.index))):
        return False
    header.unread[column.index] = f"not read: it holds numbers, and {column.field.name} is a class"
    job.warn(Warn.NUMBERS_NOT_CLASSES, file=header.sheet.name, header=column.header, field=column.field.name)
    return True


def _refuse_duplicates(duplicates: list[Column], header: Header, job: Job) -> None:
    first, second = duplicates[:2]
    remedy = "Delete or rename one"
    if first.header != second.header and plain_key(first.header):
        flags = " or ".join(job.ignore_flag(column.header) for column in duplicates)
        remedy = f"Delete one, or ignore the one that you do not mean in input.columns: {flags}"
    job.refusals.append(
        f'{header.sheet.name}, column "{second.header}": this and column "{first.header}" both hold '
        f"{first.field.stem}. {remedy}."
    )
    header.in_doubt += duplicates


def take_units_row(header: Header, job: Job) -> None:
    """Gives mapped columns the unit in their header, and every column the one in a row of units below it."""
    for column in header.columns:
        if column.basis is not Basis.MAPPED:
            continue
        if unit := unit_in(column.header, column.field):
            _take_unit(column, unit, "the header", header, job)
        elif column.unit_is_implied and units_among_words(column.header, column.field)[0]:
            # The header speaks of a unit, so the one in the field's name must not stand in. `check_units` asks for it.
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
        _take_unit(column, below[column.index], f"the row of units (row {header.start})", header, job)


def _is_record(measured: list[Column], header: Header) -> bool:
    """A cell such as "1e6 m3" is a unit or an amount. As a unit it stands among units, and over plain numbers."""
    row, *later = header.sheet.head[header.start :]
    if any(not find_unit(cell) and plain_key(cell) not in _UNITLESS for cell in row):
        return True
    cells = [other[column.index] for other in later for column in measured if column.index < len(other)]
    return not any(is_bare_number(cell) for cell in cells)


def _take_unit(column: Column, unit: str, origin: str, header: Header, job: Job) -> None:
    if column.unit and not column.unit_is_implied and factor(column.unit, unit) != 1 and not column.field.incidental:
        if column.basis is Basis.MAPPED and column.unit != unit_in(column.header, column.field):
            remedy = job.flag(f"columns.{column.header}", column.field.stem)
            conflict = f"input.columns says {column.unit}. If the file is right, use {remedy}; if not, correct the file"
        else:
            conflict = f"the header says {column.unit}. Keep the right one"
        job.refusals.append(f"{header.place(column)}: {origin} says {unit}, but {conflict}.")
    column.unit, column.unit_is_implied = unit, False


def check_units(header: Header, job: Job) -> None:
    """Refuses, or leaves unread, each column whose unit does not suit its field."""
    for column in list(header.columns):
        if column.field.clock and plain_key(column.unit) in _CLOCK_FORMATS:
            column.unit = ""
        wanted, words = column.field, in_brackets(column.header)
        if problem := _take_percent(column, header, job) or _unit_problem(column, job):
            # Beside a third party's layout, a column that is not required must not keep the file from being read.
            is_spare = wanted.incidental or wanted.descriptive
            if is_spare or (header.layout.columns and not job.schema.is_required(wanted)):
                header.columns.remove(column)
                header.unread[column.index] = f"not read: {problem}"
                if not wanted.incidental:
                    place = header.place(column)
                    job.warn(Warn.COLUMN_NOT_READ, in_doubt=wanted.decides_count, place=place, problem=problem)
            else:
                job.refusals.append(f"{header.place(column)}: {problem}")
                column.notes.append(problem)
                column.unit = ""
                header.in_doubt.append(column)
        elif column.basis is Basis.MAPPED and column.unit_is_implied and wanted.unit and words:
            place = header.place(column)
            job.warn(Warn.UNCLEAR_UNIT, in_doubt=wanted.decides_count, place=place, words=words, unit=column.unit)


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
        typed, shown = (job.flag(f"columns.{column.header}", one) for one in column_meanings(column.field, PERCENT))
        return (
            "a workbook stores a cell that shows 1% as 0.01, so the header leaves its numbers in doubt. If 1% shows as "
            f"a plain 1, use {typed}. If the cells show a % sign, use {shown}."
        )
    return ""


def _unit_problem(column: Column, job: Job) -> str:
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
