"""Chooses among columns that claim the same field."""

from damstat.core.units import find_unit, plain_key
from damstat.ingest.classes import choice
from damstat.ingest.headers.claims import IGNORE, Basis, Column
from damstat.ingest.headers.header import Header
from damstat.ingest.headers.words import splits, unit_in
from damstat.ingest.job import Job
from damstat.ingest.messages import Warn
from damstat.ingest.numbers import is_number
from damstat.ingest.remedies import mapping_flags


def settle(header: Header, job: Job) -> None:
    """Leaves in `header.columns` one column for each field, and after it any that fills its gaps."""
    rivals: dict[str, list[Column]] = {}
    for column in header.columns:
        if not _is_the_layouts_after_all(column, header):
            rivals.setdefault(column.field.name, []).append(column)
    chosen = [column for group in rivals.values() for column in _choose(group, header, job)]
    header.columns = sorted(chosen, key=lambda column: (column.fills_gaps, column.index))


def _holds_classes(column: Column, header: Header) -> bool:
    return any(choice(cell, column.field) for cell in header.sample(column.index))


def _is_the_layouts_after_all(column: Column, header: Header) -> bool:
    """The NID's dam_type is spelt as our own field, whose classes are others. Its cells tell which it is."""
    shared = any(other.index == column.index and other.basis is Basis.LAYOUT for other in header.columns)
    if not shared or column.basis is not Basis.PLAIN_NAME or not column.field.choices:
        return False
    return not _holds_classes(column, header)


def _choose(group: list[Column], header: Header, job: Job) -> list[Column]:
    group = [column for column in group if not _holds_amounts(column, len(group) > 1, header, job)]
    if len(group) < 2:
        return group
    wanted = group[0].field
    from_layout = sorted((one for one in group if one.basis is Basis.LAYOUT), key=lambda one: one.order)

    def strength(column: Column) -> tuple[Basis, float]:
        # With no unit, a column cannot go before the layout's.
        lacks_unit = from_layout and column.basis is Basis.PLAIN_NAME and wanted.unit and not column.unit
        return (Basis.FALLBACK_NAME if lacks_unit else column.basis), column.order

    best, *others = sorted(group, key=lambda column: (*strength(column), _nearness(column)))
    equals = [column for column in others if strength(column) == strength(best)]
    if equals and not (wanted.descriptive or wanted.incidental):
        _refuse([best, *equals], header, job)
    chosen = [best]
    if from_layout and best.basis is Basis.PLAIN_NAME and not wanted.incidental:
        from_layout[0].fills_gaps = True
        chosen.append(from_layout[0])
        # The layout's first choice may be spelt as our own name, and is then not the user's.
        orders = [
            order for name, order, _ in header.layout.headers.get(plain_key(best.header), []) if name == wanted.name
        ]
        if not (orders == [0] and from_layout[0].order > 0):
            place = {"file": header.sheet.name, "header": best.header, "other": from_layout[0].header}
            job.warn(Warn.OWN_COLUMN_FIRST, field=wanted.stem, **place)
    for column in others:
        if not column.fills_gaps:
            header.unread.setdefault(column.index, f'not read: column "{best.header}" gives {wanted.stem}')
            if column.basis in (Basis.PLAIN_NAME, Basis.PREFERRED_NAME) and not wanted.incidental:
                place = {"file": header.sheet.name, "header": column.header}
                flags = mapping_flags(job.schema.role, column.header, wanted, unit_in(column.header, wanted))
                can_be_mapped = best.basis is not Basis.MAPPED and column.header != best.header
                remedy = f" To read this one instead: {flags}." if can_be_mapped else ""
                job.warn(Warn.TWIN_NOT_READ, other=best.header, field=wanted.stem, remedy=remedy, **place)
    return chosen


def _nearness(column: Column) -> int:
    names = column.field.names
    return min((names.index(name) for name, _ in splits(column.header) if name in names), default=len(names))


def _holds_amounts(column: Column, has_twin: bool, header: Header, job: Job) -> bool:
    """Whether a column such as "Release (m3)" only shares its name with a class."""
    if not column.field.choices or column.basis is Basis.MAPPED or not (has_twin or find_unit(column.unit)):
        return False
    if _holds_classes(column, header) or not all(map(is_number, header.sample(column.index))):
        return False
    header.unread[column.index] = f"not read: it holds numbers, and {column.field.name} is a class"
    job.warn(Warn.NUMBERS_NOT_CLASSES, file=header.sheet.name, header=column.header, field=column.field.name)
    return True


def _refuse(twins: list[Column], header: Header, job: Job) -> None:
    first, second = twins[:2]
    remedy = "Delete or rename one"
    if first.header != second.header and plain_key(first.header):
        flags = " or ".join(job.flag(f"columns.{column.header}", IGNORE) for column in twins)
        remedy = f"Delete one, or ignore the one that you do not mean in input.columns: {flags}"
    job.refusals.append(
        f'{header.sheet.name}, column "{second.header}": this and column "{first.header}" both hold '
        f"{first.field.stem}. {remedy}."
    )
    header.in_doubt += twins
