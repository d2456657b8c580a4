"""Finds what the cells show whatever the headers say: an unread column that matters, a unit, or an ID that is none."""

import re
from collections import Counter
from collections.abc import Mapping
from itertools import combinations
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from damstat.core.errors import some
from damstat.core.units import factor
from damstat.ingest.classes import class_key
from damstat.ingest.header import Basis, Column, Header, Job
from damstat.ingest.messages import NOTABLE_SHARE, Warn, mapping_flags
from damstat.ingest.sheet import Body, clean, is_missing
from damstat.ingest.values import ReadColumn

_OF_UNITS = re.compile("unit|uom", re.IGNORECASE)
_OF_FAILURE = re.compile("fail|breach|collaps|ruptur", re.IGNORECASE)
_NON_FAILURE = re.compile(r"no[nt]?[ _-]?fail(ure|ed)", re.IGNORECASE)
_OF_METRES = re.compile(r"\b(m[eè]t(re|er|ro)s|metric|in m|units? ?[:=] ?m|SI units)\b|[(\[]m[)\]]", re.IGNORECASE)
_YES_OR_NO = re.compile(r"y|n|yes|no|true|false|0|1", re.IGNORECASE)
# A column with more different cells holds remarks, and not classes.
_MOST_CLASSES = 12
_FOOTNOTE_ROWS = 5
# The share by which an amount may differ from itself in another unit.
_ROUNDING = 0.1
# The NID's largest dam has this many structures under one ID. Outside the NID, even a few are worth a word.
_MOST_STRUCTURES, _FEW_STRUCTURES = 16, 4
_IDS_NAMED = 5
_LIKE_A_PLACEHOLDER = re.compile(r"0+|9{3,}|-\d+|[xX?]+|[A-Za-z]{2}[ -]?(0+|9{4,})")
# The rates' macro real_id takes these for no ID even on one row. They are kept, since PA00000 still tells the state.
_NEVER_JOINS = re.compile(
    r"[A-Z]{2}00000+|\d([.,]\d+)?E\+\d+|PENDING|TB[AD]|UNASSIGNED|NOT? (ID|ASSIGNED)", re.IGNORECASE
)
# Beyond this many rows, shared IDs are sought in a sample of a tenth as many.
_MOST_IDS_COUNTED = 1_000_000


def columns_worth_a_look(header: Header, job: Job) -> list[int]:
    """The positions of the unread columns whose cells are to be seen even in a large file."""
    present = {column.field.name for column in header.columns}
    if "event" in job.schema.fields and not present & {"event", "release"}:
        return list(range(len(header.cells)))
    return [index for index in header.unknown() if _OF_UNITS.search(header.cells[index])]


def warn_of_unread_cells(header: Header, cells: Mapping[int, Counter[str]], job: Job) -> None:
    """Warns of each unread column that would change the result. `cells` counts the cells of those that were seen."""
    for index in header.unknown():
        if counts := cells.get(index) or Counter(header.sample(index)):
            _warn_of_units(index, list(counts), header, job)
            _warn_of_national_ids(index, header.sample(index) or list(counts), header, job)
    for index, counts in cells.items():
        is_open = index not in header.unread and not header.layout.knows(header.cells[index])
        if is_open and len(counts) <= _MOST_CLASSES:
            _warn_of_events(index, counts, header, job)
            _warn_of_statuses(index, counts, header, job)


def warn_of_misread_events(columns: list[ReadColumn], header: Header, job: Job) -> None:
    """Warns of a column such as "Type" or "Cause" that was read as that, and holds cells such as Non-Failure."""
    for read in columns if "event" in job.schema.fields else []:
        cells = read.cells
        if read.column.basis is Basis.PLAIN_NAME and any(_NON_FAILURE.fullmatch(text.strip()) for text in cells.texts):
            counts: Counter[str] = Counter()
            for text, count in zip(cells.texts, np.bincount(cells.codes).tolist(), strict=False):
                counts[clean(text)] += count
            _warn_of_events(read.column.index, counts, header, job)


def _unread_classes(names: list[str], counts: Counter[str], header: Header, job: Job) -> dict[str, str | None]:
    """The class that each cell would have in the first of these fields; nothing if a column gives any of them."""
    wanted = job.schema.fields.get(names[0])
    if wanted is None or any(column.field.name in names for column in header.columns):
        return {}
    return {cell: wanted.spellings.get(class_key(cell)) for cell in counts}


def _warn_of_events(index: int, counts: Counter[str], header: Header, job: Job) -> None:
    found = _unread_classes(["event", "release"], counts, header, job)
    # A column of yes and no may be about anything, unless its header speaks of failure.
    if not _OF_FAILURE.search(header.cells[index]):
        found = {cell: None if _YES_OR_NO.fullmatch(cell) else meaning for cell, meaning in found.items()}
    sure = [cell for cell in found if found[cell] == "non-failure"]
    has_failures = any(found[cell] == "failure" and _OF_FAILURE.search(cell) for cell in found)
    if others := sure or [cell for cell in found if has_failures and found[cell] != "failure"]:
        share = sum(counts[cell] for cell in sure) / counts.total() or None
        job.warn(Warn.LOOKS_LIKE_EVENTS, share=share, cell=others[0], **_offer(index, "event", header, job))


def _warn_of_statuses(index: int, counts: Counter[str], header: Header, job: Job) -> None:
    found = _unread_classes(["status"], counts, header, job)
    if others := [cell for cell in found if found[cell] not in (None, "standing")]:
        job.warn(Warn.LOOKS_LIKE_STATUS, cell=others[0], **_offer(index, "status", header, job))


def _offer(index: int, name: str, header: Header, job: Job) -> dict[str, Any]:
    """What a warning needs to name an unread column, and to offer both to read it as a field and to ignore it."""
    title = header.cells[index]
    remedy, ignore = mapping_flags(job.schema.role, title, job.schema.fields[name]), job.ignore_flag(title)
    if not title:
        title, remedy, ignore = f"number {index + 1}", f"give it the header {name}", "delete it"
    return {"file": header.sheet.name, "header": title, "remedy": remedy, "ignore": ignore}


def warn_of_metric_notes(header: Header, body: Body, job: Job) -> None:
    """Warns of a title or a footnote that speaks of metres, where nothing in the file says that a column is in feet."""
    last_rows = zip(*(column[-_FOOTNOTE_ROWS:].to_pylist() for column in body.columns), strict=True)
    footnotes = ["".join(row) for row in last_rows if sum(map(bool, map(clean, row))) == 1]
    if not any(map(_OF_METRES.search, [header.title, *footnotes])):
        return
    for column in header.columns:
        if column.unit_is_implied and factor(column.unit, "ft") == 1 and not column.field.incidental:
            metres, feet = (mapping_flags(job.schema.role, column.header, column.field, unit) for unit in ("m", "ft"))
            job.warn(Warn.METRIC_TITLE, share=1, place=header.place(column), remedy=metres, as_read=feet)


def warn_of_disagreeing_units(columns: list[ReadColumn], body: Body, header: Header, job: Job) -> None:
    """Warns where the two columns under one name, such as Height over ft and m, give different amounts."""
    for first, second in combinations(columns if header.is_joined else [], 2):
        if first.column.field is second.column.field and first.column.field.unit:
            one, other = (read.values.to_numpy(zero_copy_only=False) for read in (first, second))
            if rows := body.row_numbers[abs(one - other) > _ROUNDING * abs(one)].tolist():
                job.warn(
                    Warn.UNITS_DISAGREE, place=header.place(first.column), other=second.column.header, rows=some(rows)
                )


def _warn_of_units(index: int, units: list[str], header: Header, job: Job) -> None:
    if not _OF_UNITS.search(header.cells[index]):
        return
    suited = [column for column in header.columns if all(factor(unit, column.field.unit) for unit in units)]
    # A column of units follows the one that it speaks of.
    column = min(suited, key=lambda column: (column.index > index, abs(column.index - index)), default=None)
    if column and (len(units) > 1 or (column.unit and factor(units[0], column.unit) != 1)):
        offer = _offer(index, column.field.name, header, job)
        job.warn(Warn.COLUMN_OF_UNITS, other=column.header, units=some(units), unit=units[0], **offer)


def _warn_of_national_ids(index: int, cells: list[str], header: Header, job: Job) -> None:
    for column in header.columns:
        is_open = column.field.preferred_cells and column.basis is not Basis.MAPPED and not column.field.incidental
        if is_open and _mostly_preferred(cells, column) and not _mostly_preferred(header.sample(column.index), column):
            offer = _offer(index, column.field.name, header, job)
            job.warn(Warn.LOOKS_LIKE_NATIONAL_ID, cell=cells[0], other=column.header, **offer)


def _mostly_preferred(cells: list[str], column: Column) -> bool:
    return sum(bool(re.fullmatch(column.field.preferred_cells, cell)) for cell in cells) > len(cells) / 2


def without_placeholder_ids(data: pa.Table, header: Header, job: Job) -> tuple[pa.Table, list[str]]:
    """The records with each ID emptied that too many unlike dams share, and those IDs."""
    column = next((column for column in header.columns if column.field.name == "dam_id"), None)
    if column is None or not job.schema.joins_by_id:
        return data, []
    place, placeholders, shared = header.place(column), [], 0
    groups = _groups_by_id(data)
    are_numbered = bool(groups) and _are_numbered(data["dam_id"])
    for group in groups:
        dam_id, rows, unlike = group["dam_id"], group["rows"], group["unlike"]
        # Among IDs with digits, one without is a state's code or a word such as "new".
        is_odd = are_numbered and not re.search(r"\d", dam_id)
        is_code = is_odd or is_missing(dam_id) or _LIKE_A_PLACEHOLDER.fullmatch(dam_id)
        if _NEVER_JOINS.fullmatch(dam_id):
            continue
        if unlike > (1 if is_code or header.layout.unique_ids else _MOST_STRUCTURES):
            placeholders.append(dam_id)
            if len(placeholders) <= _IDS_NAMED:
                job.warn(Warn.PLACEHOLDER_ID, place=place, rows=rows, id=dam_id)
        elif "associated" in job.schema.fields and (is_code or rows > _MOST_STRUCTURES or _are_many(unlike, header)):
            remedy = job.flag(f"values.dam_id.{dam_id}", "missing")
            in_doubt = rows >= NOTABLE_SHARE * data.num_rows
            shared += 1
            if in_doubt or shared <= _IDS_NAMED:
                job.warn(Warn.SHARED_ID, in_doubt=in_doubt, place=place, rows=rows, id=dam_id, remedy=remedy)
    if not placeholders:
        return data, []
    kept = pc.if_else(pc.is_in(data["dam_id"], pa.array(placeholders)), None, data["dam_id"])
    return data.set_column(data.column_names.index("dam_id"), "dam_id", kept), placeholders


def _are_numbered(ids: pa.ChunkedArray) -> bool:
    """Whether most of the different IDs in the first rows have a digit."""
    return (pc.mean(pc.match_substring_regex(pc.unique(ids[:1000]), r"\d")).as_py() or 0) > 0.5


def _are_many(unlike: int, header: Header) -> bool:
    return unlike > _FEW_STRUCTURES and not header.layout.nid_codes


def _groups_by_id(data: pa.Table) -> list[dict[str, Any]]:
    """For each ID on several rows, the largest first: its `rows`, and how many `unlike` dams they describe."""
    ids, least = data["dam_id"], 2
    if len(ids) > _MOST_IDS_COUNTED:
        step = 10 * len(ids) // _MOST_IDS_COUNTED
        ids, least = pa.chunked_array(chunk.take(np.arange(0, len(chunk), step)) for chunk in ids.chunks), 3
    counts = pc.value_counts(ids)
    shared = counts.field("values").filter(pc.greater_equal(counts.field("counts"), least)).drop_null()
    if not len(shared):
        return []
    traits = ["dam_id", "name", "height_ft", "year_completed"]
    chosen = pc.is_in(data["dam_id"], shared)
    if "associated" in data.column_names and data["associated"].null_count < data.num_rows:
        chosen = pc.and_(chosen, pc.not_equal(data["associated"].cast(pa.string()), "yes").fill_null(True))
    dams = data.select(traits).filter(chosen).group_by(traits, use_threads=False).aggregate([([], "count_all")])
    groups = dams.group_by("dam_id", use_threads=False).aggregate([("count_all", "sum"), ([], "count_all")])
    groups = pa.table({"dam_id": groups["dam_id"], "rows": groups["count_all_sum"], "unlike": groups["count_all"]})
    return list(groups.sort_by([("rows", "descending"), ("dam_id", "ascending")]).to_pylist())
