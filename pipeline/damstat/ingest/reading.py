"""Reads a file from its header to its typed columns, and gathers all that is to be said about it."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cache
from itertools import chain

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from damstat.core.errors import InputError, some
from damstat.core.units import plain_key
from damstat.ingest import faults, infer_from_values
from damstat.ingest.classes import OwnClasses, country_name
from damstat.ingest.columns import positions_of
from damstat.ingest.find_header import find_header
from damstat.ingest.header import Basis, Header, Job
from damstat.ingest.messages import Fault, Warn
from damstat.ingest.numbers import NumberReader
from damstat.ingest.schema import Field
from damstat.ingest.sheet import Body, Selection, Sheet, clean, is_missing
from damstat.ingest.values import (
    NO_LABELS,
    TYPES,
    ColumnReader,
    DistinctCells,
    MissingCodes,
    ReadColumn,
    comparable,
    read_text,
)

# The median of fewer rows says too little of the unit to put a count in doubt.
_FEW_ROWS = 10
_TOTAL = re.compile(r"(grand )?totals?:?|sum", re.IGNORECASE)
_YEAR = re.compile(r"\d{4}")


@dataclass
class Condition:
    """A column of the file, and the cells that are wanted in it."""

    header: str
    # The field that the column holds, if any.
    field: str | None
    cells: DistinctCells
    wanted: tuple[str, ...]

    def key(self, text: str) -> str:
        """The form in which a cell and a wanted value are compared."""
        return comparable(country_name(text) if self.field == "country" else text)

    def is_met(self) -> np.ndarray:
        """For each row, whether its cell is a wanted one."""
        wanted = set(map(self.key, self.wanted))
        return np.array([self.key(text) in wanted for text in self.cells.texts], bool)[self.cells.codes]

    def not_found(self) -> list[str]:
        """The wanted values that no row has."""
        found = set(map(self.key, self.cells.texts))
        return [value for value in self.wanted if self.key(value) not in found]

    def commonest(self) -> list[str]:
        """The column's cells, the commonest first."""
        order = np.argsort(-np.bincount(self.cells.codes), kind="stable")
        return list(filter(None, (clean(self.cells.texts[at])[:30] for at in order)))


@dataclass
class Reading:
    """All that came of reading one file: its header, its typed columns and what was left out."""

    job: Job
    header: Header
    # Missing if the rows could not be read at all.
    data: pa.Table | None = None
    columns: list[ReadColumn] = field(default_factory=list)
    # The number of filled cells in each column that holds no field, by position, where they were counted.
    filled: dict[int, int] = field(default_factory=dict)
    # The first few different ones among them, with their counts.
    examples: dict[int, Counter[str]] = field(default_factory=dict)
    filtered_rows: int = 0
    cut_short: bool = False
    placeholder_ids: list[str] = field(default_factory=list)
    # The conditions that rows are only tested against, by the header as it was written.
    conditions: dict[str, Condition] = field(default_factory=dict)


def read_sheets(sheets: list[Sheet], job: Job) -> Reading:
    """Raises only if there is no header to show. What else is wrong is left in `job.refusals`."""
    header = find_header(sheets, job)
    reading = Reading(job, header)
    read = [column.index for column in header.columns]
    others: Sequence[int] = range(len(header.cells)) if job.counts_every_column or not header.sheet.is_large else ()
    others = others or infer_from_values.columns_worth_a_look(header, job)
    tested = job.asked if job.drops_rows else {**job.settings.where, **job.asked}
    named = _named_columns([*job.settings.where, *job.asked], header, job)
    indices = list(dict.fromkeys([*read, *named.values(), *others]))
    free_text = {column.index for column in header.columns if column.field.kind == "text"}
    try:
        body = header.sheet.body(
            Selection(header.start, len(header.cells), indices, [i not in free_text for i in indices])
        )
    except InputError as error:
        job.refusals.append(str(error))
        return reading
    drop_total(body, [indices.index(index) for index in read], header, job)
    drop_truncated_cell(body, indices, header, job)
    reading.cut_short = body.cut_in is not None

    def conditions(wanted: Mapping[str, tuple[str, ...]]) -> dict[str, Condition]:
        places = {written: named[written] for written in wanted if written in named}
        return {
            written: _condition(at, body.columns[indices.index(at)], wanted[written], header)
            for written, at in places.items()
        }

    if job.drops_rows:
        reading.filtered_rows = _apply_filters(body, list(conditions(job.settings.where).values()), header, job)
    reading.conditions = conditions(tested)
    _check_rows(body, reading)
    infer_from_values.warn_of_metric_notes(header, body, job)
    texts = dict(zip(indices, body.columns, strict=True))
    body.columns = []
    for index in sorted(set(indices) - set(read)):
        reading.filled[index], reading.examples[index] = _filled(texts.pop(index))
    reading.columns = _read_columns(texts, header, job)
    infer_from_values.warn_of_unread_cells(header, reading.examples, job)
    infer_from_values.warn_of_misread_events(reading.columns, header, job)
    infer_from_values.warn_of_disagreeing_units(reading.columns, body, header, job)
    data = _table(reading, body)
    reading.data, reading.placeholder_ids = infer_from_values.without_placeholder_ids(data, header, job)
    _warn_of_unusual_sizes(reading)
    return reading


def _check_rows(body: Body, reading: Reading) -> None:
    job, name = reading.job, reading.header.sheet.name
    joined = reading.header.sheet.joined_rows
    lost = sum(joined.values()) - len(joined)
    for row, lines in joined.items():
        share = lost / (lost + len(body.row_numbers) + reading.filtered_rows)
        job.warn(Warn.ROWS_IN_A_CELL, share=share, file=name, row=row, lines=lines)
    if body.short_rows:
        job.warn(Warn.SHORT_ROWS, file=name, rows=some(body.short_rows))
    if len(body.row_numbers) or job.schema.may_be_empty:
        return
    if reading.filtered_rows:
        reasons = [notice.text for notice in job.warnings if notice.code == Warn.FILTER_MATCHES_NO_ROW.code]
        job.refusals.append(" ".join([f"{name}: input.where keeps none of its rows. Correct the setting.", *reasons]))
    else:
        job.refusals.append(f"{name} has a header but no rows. Add at least one.")


def _filled(column: pa.ChunkedArray) -> tuple[int, Counter[str]]:
    """The number of filled cells, and how often each of the first different ones occurs."""
    counts = pc.value_counts(column.cast(pa.string()))
    # A word for "missing" is short and has no digit. The other cells are too many to look at in Python.
    doubtful = counts.filter(pc.match_substring_regex(counts.field("values"), r"^\s*\D{0,11}\s*$")).to_pylist()
    empty = sum(cell["counts"] for cell in doubtful if is_missing(clean(cell["values"])))
    first: Counter[str] = Counter()
    for cell in counts[:30].to_pylist():
        if not is_missing(text := clean(cell["values"])):
            first[text] += cell["counts"]
    return len(column) - empty, first


def _read_columns(texts: dict[int, pa.ChunkedArray], header: Header, job: Job) -> list[ReadColumn]:
    missing = MissingCodes([*header.layout.missing, *job.settings.missing])
    found: dict[int, ReadColumn] = {}
    distinct: dict[int, DistinctCells] = {}
    for position, column in enumerate(header.columns):
        # Taken out at its last use, so that a large file's text is freed column by column.
        used_later = any(later.index == column.index for later in header.columns[position + 1 :])
        cells = texts[column.index] if used_later else texts.pop(column.index)
        if column.field.kind == "text":
            found[position] = read_text(column, cells, missing, OwnClasses(column, header, job))
        else:
            distinct[position] = DistinctCells.of(cells)
    numeric = [cells.texts for position, cells in distinct.items() if header.columns[position].field.kind == "number"]
    amounts = (text for text in chain.from_iterable(numeric) if text not in missing)
    numbers = NumberReader(amounts, header.sheet.separator, job.settings.decimal, job.schema.role)
    for position in sorted(distinct, key=lambda position: bool(header.columns[position].field.year_in)):
        column = header.columns[position]
        years = next((read.values for read in found.values() if read.column.field.name == column.field.year_in), None)
        found[position] = ColumnReader(column, header, job, missing, numbers).read(distinct[position], years)
    job.matched |= {("missing", code) for code in missing.met}
    return [found[position] for position in sorted(found)]


def _table(reading: Reading, body: Body) -> pa.Table:
    count, job = len(body.row_numbers), reading.job
    # The fields that the file lacks share their empty columns, which in a large file take much memory.
    empty = cache(lambda kind: pa.nulls(count, kind))
    columns = {}
    for one in job.schema.fields.values():
        values = _values(one, reading.columns)
        columns[one.name] = empty(TYPES.get(one.kind, NO_LABELS)) if values is None else values
    columns |= _hours_and_dates(reading)
    if job.settings.state and "state" in columns and columns["state"].null_count:
        job.matched.add(("state",))
        columns["state"] = columns["state"].cast(pa.string()).fill_null(job.settings.state).dictionary_encode()
    bounds = [
        (f"{read.column.field.name} {word}", read.cells.rows_with(at for at in qualified if qualified[at] == word))
        for read in reading.columns
        for qualified in [read.cells.qualified]
        for word in set(qualified.values())
    ]
    columns |= {"source_row": body.row_numbers, "qualifiers": faults.row_labels(bounds, count)}
    return pa.table(columns | faults.report_bad_cells(reading.columns, body, reading.header, job))


def _hours_and_dates(reading: Reading) -> dict[str, pa.Array]:
    """A table's hours and dates, from its columns of times and of dates. With dates, hours count from the first row."""
    clocks = {one.kind: one for one in reading.job.schema.fields.values() if one.clock}
    found = {read.column.field.kind: read for read in reading.columns if read.days is not None}
    if not found:
        return {}
    time, date = found.get("number"), found.get("date")
    if date and not time:
        reading.header.columns.append(replace(date.column, field=clocks["number"], unit=""))
    hours = (time or found["date"]).values
    days = pc.coalesce(*(read.days for read in (date, time) if read))
    if days.null_count < len(days):
        midnights = 24.0 * days.cast(pa.date32()).cast(pa.int32()).to_numpy(zero_copy_only=False)
        times = hours.to_numpy(zero_copy_only=False)
        # Hours that run on beside their dates already count from the start.
        is_running = np.all(np.diff(times) > 0) and not np.any(abs(times - times[0] - midnights + midnights[0]) >= 24)
        if time and time.cell_units and is_running:
            days = pa.nulls(len(days), pa.string())
        else:
            times = midnights - np.nanmin(midnights) + times
            hours = pa.array(times - next(iter(times[~np.isnan(times)]), 0), from_pandas=True)
    return {clocks["number"].name: hours, clocks["date"].name: days}


def _values(wanted: Field, columns: list[ReadColumn]) -> pa.Array | pa.ChunkedArray | None:
    def holding(name: str) -> list[ReadColumn]:
        return [read for read in columns if read.column.field.name == name]

    if listing := next(filter(None, map(holding, wanted.every_class_of)), None):
        arrays = [read.cells.spread(["/".join(found) or None for found in read.classes], "label") for read in listing]
    elif wanted.unknown_class_of:
        arrays = [_unknown_classes(read) for name in wanted.unknown_class_of for read in holding(name)]
    else:
        arrays = [read.values for read in holding(wanted.name)]
    if len(arrays) < 2:
        return arrays[0] if arrays else None
    if pa.types.is_dictionary(arrays[0].type):
        return pc.coalesce(*(array.cast(pa.string()) for array in arrays)).dictionary_encode()
    return pc.coalesce(*arrays)


def _unknown_classes(read: ReadColumn) -> pa.Array:
    unknown = {at for at, problem in read.cells.problems.items() if problem.fault is Fault.UNKNOWN_CLASS}
    return read.cells.spread([text if at in unknown else None for at, text in enumerate(read.cells.texts)], "label")


def _warn_of_unusual_sizes(reading: Reading) -> None:
    for read in reading.columns:
        wanted = read.column.field
        if wanted.typical and not wanted.incidental:
            low, high = wanted.typical
            sample = pc.drop_null(read.values[:: max(1, len(read.values) // 100_000)])
            median = np.median(sample) if len(sample) else low
            if not low <= median <= high:
                column = read.column
                is_confirmed = column.basis is Basis.MAPPED and not column.unit_is_implied
                reading.job.warn(
                    Warn.UNUSUAL_MEDIAN,
                    in_doubt=wanted.decides_count and not is_confirmed and len(sample) >= _FEW_ROWS,
                    place=reading.header.place(column),
                    median=median,
                    unit=wanted.unit,
                    low=low,
                    high=high,
                )


def row_filters(header: Header, job: Job) -> dict[int, tuple[str, ...]]:
    """The cells that input.where keeps, by the position of their column."""
    where = job.settings.where
    return {index: where[written] for written, index in _named_columns(list(where), header, job).items()}


def _named_columns(names: list[str], header: Header, job: Job) -> dict[str, int]:
    """The position of each of these columns that the file has. A field's name serves as its header."""
    found = {}
    for written in names:
        named = job.schema.spellings.get(plain_key(written))
        by_field = [column.index for column in header.columns if column.field is named]
        if positions := positions_of(written, header.cells, header.layout) or by_field:
            job.matched.add(("where", written))
            found[written] = positions[0]
    return found


def _condition(index: int, cells: pa.ChunkedArray, wanted: tuple[str, ...], header: Header) -> Condition:
    held = next((column.field.name for column in header.columns if column.index == index), None)
    return Condition(header.cells[index], held, DistinctCells.of(cells), wanted)


def drop_total(body: Body, read: list[int], header: Header, job: Job) -> None:
    """Takes a last row of totals out of `body`. `read` are the places in it of the columns that hold a field."""
    cells = [clean(body.columns[at][-1].as_py()) for at in sorted(read)] if len(body.row_numbers) > 1 else []
    if _TOTAL.fullmatch(next(filter(None, cells), "")):
        last = body.row_numbers[-1]
        job.warn(Warn.TOTAL_ROW, file=header.sheet.name, row=last)
        body.short_rows = [row for row in body.short_rows if row != last]
        body.row_numbers, body.columns, body.cut_in = body.row_numbers[:-1], [one[:-1] for one in body.columns], None


def drop_truncated_cell(body: Body, indices: list[int], header: Header, job: Job) -> None:
    """In a download that was cut short, the 5 that ends the file may be the start of 55."""
    if not len(body.row_numbers):
        return
    if body.cut_in is None and body.is_unended and _ends_in_half_a_year(body, indices, header):
        body.cut_in = len(header.cells) - 1
    if body.cut_in is None:
        return
    job.warn(Warn.CUT_SHORT, file=header.sheet.name, row=body.row_numbers[-1])
    body.short_rows = [row for row in body.short_rows if row != body.row_numbers[-1]]
    if body.cut_in in indices and job.schema.tolerant:
        cells = body.columns[indices.index(body.cut_in)]
        empty = pa.array([""]).dictionary_encode() if pa.types.is_dictionary(cells.type) else pa.array([""])
        body.columns[indices.index(body.cut_in)] = pa.chunked_array([*cells[:-1].chunks, empty])


def _ends_in_half_a_year(body: Body, indices: list[int], header: Header) -> bool:
    """Whether the last cell is such as 19 or 6/5/197, under dates that all have their four digits."""
    last = len(header.cells) - 1
    if not any(column.index == last and column.field.kind in ("year", "date") for column in header.columns):
        return False
    cells = body.columns[indices.index(last)]
    above = [text for text in cells[-50:-1].to_pylist() if re.search("[1-9]", text) and not text.startswith("-")]
    is_half = re.fullmatch(r"(.*[/. -])?[12](\d\d?)?", cells[-1].as_py()) and not _YEAR.search(cells[-1].as_py())
    return bool(is_half and above) and all(map(_YEAR.search, above))


def _apply_filters(body: Body, conditions: list[Condition], header: Header, job: Job) -> int:
    """Keeps the rows that meet every condition, and gives the number of the others."""
    if not conditions:
        return 0
    keep = np.ones(len(body.row_numbers), bool)
    for condition in conditions:
        keep &= condition.is_met()
        for value in condition.not_found():
            place = f'{header.sheet.name}, column "{condition.header}"'
            job.warn(Warn.FILTER_MATCHES_NO_ROW, place=place, value=value, cells=some(condition.commonest()))
    body.row_numbers, body.columns = body.row_numbers[keep], [column.filter(keep) for column in body.columns]
    body.short_rows = np.intersect1d(np.array(body.short_rows, int), body.row_numbers).tolist()
    body.long_rows = np.intersect1d(np.array(body.long_rows, int), body.row_numbers).tolist()
    return int((~keep).sum())
