"""Turns a column of text into numbers, dates, classes or labels. Each distinct cell is read once, for speed."""

import datetime
import math
import re
from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from damstat.core.errors import some
from damstat.core.units import FOOT, convert, factor
from damstat.ingest.classes import OwnClasses, class_key, classes, purposes
from damstat.ingest.dates import DateReader, split_clock
from damstat.ingest.header import Column, Header, Job
from damstat.ingest.messages import PERCENT, Fault, Warn, mapping_flags
from damstat.ingest.numbers import BadCell, Number, NumberReader, is_number
from damstat.ingest.sheet import ERROR_CELLS, NO_STORED_VALUE, clean, is_missing

_EMPTY_TEXT = ["", "N/A", "n/a", "NA", "#N/A", "NULL", "null", "NaN", "nan", "-", "--", "–", "—"]
TYPES = {"number": pa.float64(), "year": pa.int32()}
NO_LABELS = pa.dictionary(pa.int8(), pa.string())
WHOLE_DECIMAL = r"^(\d+)\.0+$"
# Excel's number for a day in 1927.
_FIRST_RECENT_DAY = 10_000
_HHMM = re.compile(r"([01]?\d|2[0-4])[0-5]\d|[0-5]?\d")
_LIKE_A_DAY = re.compile(r"\d+([-/.])\d+\1\d+|\d\d?\W?[a-z]{3,}\W?\d+")
_ODDS = re.compile(r"1 ?(?:/|in) ?(.+)")


@dataclass
class DistinctCells:
    """A column as its distinct cells, and for each row the position of its cell among them."""

    texts: list[str]
    codes: np.ndarray
    # Both are keyed by position in `texts`.
    problems: dict[int, BadCell] = field(default_factory=dict)
    qualified: dict[int, str] = field(default_factory=dict)

    @classmethod
    def of(cls, column: pa.ChunkedArray) -> "DistinctCells":
        """The distinct cells of a column of text."""
        encoded = pc.dictionary_encode(column).unify_dictionaries().combine_chunks()
        codes = encoded.indices.to_numpy().astype(np.min_scalar_type(len(encoded.dictionary)))
        texts = encoded.dictionary.to_pylist()
        # Rows that were left out leave their cells in the dictionary.
        used = np.zeros(len(texts), bool)
        used[codes] = True
        if used.all():
            return cls(texts, codes)
        return cls([texts[at] for at in np.flatnonzero(used)], (np.cumsum(used) - 1).astype(codes.dtype)[codes])

    def rows_with(self, positions: Iterable[int]) -> np.ndarray:
        """The positions of the rows that hold any of these distinct cells."""
        chosen = np.zeros(len(self.texts), bool)
        chosen[list(positions)] = True
        return np.flatnonzero(chosen[self.codes]) if chosen.any() else np.array([], int)

    def paired_with(self, years: pa.Array) -> tuple["DistinctCells", list[int | None]]:
        """The same column with a cell counted apart for each year that stands beside it, and those years."""
        both = self.codes.astype(np.int64) * 10_000 + years.fill_null(0).to_numpy()
        pairs, codes = np.unique(both, return_inverse=True)
        texts = [self.texts[pair // 10_000] for pair in pairs]
        return DistinctCells(texts, codes), [int(pair % 10_000) or None for pair in pairs]

    def spread(self, values: list[Any], kind: str) -> pa.Array:
        """The column, given the value of each distinct cell."""
        if kind in TYPES:
            return pa.array(values, TYPES[kind]).take(self.codes)
        labels = pa.array(values, pa.string()).dictionary_encode()
        indices = labels.indices.cast(pa.int16() if len(values) < 2**15 else pa.int32())
        return pa.DictionaryArray.from_arrays(indices.take(self.codes), labels.dictionary)


class MissingCodes:
    """Codes for a missing value. Neither case nor a trailing .0 matters."""

    def __init__(self, codes: Iterable[str]) -> None:
        self._codes = {comparable(code): code for code in codes}
        self.met: set[str] = set()

    def __contains__(self, text: str) -> bool:
        code = self._codes.get(comparable(text)) if self._codes else None
        if code is not None:
            self.met.add(code)
        return code is not None

    def for_text(self) -> list[str]:
        """The spellings to look for among names and IDs, where 0 or 9999 may well be meant as it stands."""
        codes = [code for code in self._codes.values() if not code.isdigit()]
        return [spelt for code in codes for spelt in (code, code.lower(), code.upper(), code.title(), f"{code}.0")]


def comparable(text: str) -> str:
    """The cell without its case and a trailing .0, by which codes and filters are matched."""
    return re.sub(r"^(-?\d+)[.,]0{1,2}$", r"\1", clean(text).replace("−", "-")).casefold()


def _free_text(
    column: pa.ChunkedArray, missing: MissingCodes, identifier: bool, no_ids: list[str]
) -> tuple[pa.ChunkedArray, list[str]]:
    """Cleans names and IDs, which are too many to read one by one in Python. Also gives the error cells in them."""
    absent = pa.array([*_EMPTY_TEXT, *ERROR_CELLS, *missing.for_text(), *no_ids])
    met: set[str] = set()

    def cleaned(cells: pa.Array) -> pa.Array:
        cells = _trimmed(cells.cast(pa.string()))
        if identifier and pc.ends_with(cells, ".0").true_count:
            cells = pc.replace_substring_regex(cells, WHOLE_DECIMAL, r"\1")
        empty = pc.is_in(cells, absent)
        if not empty.true_count:
            return cells
        met.update(pc.unique(cells.filter(empty)).to_pylist())
        return pc.if_else(empty, None, cells)

    with ThreadPoolExecutor(pa.cpu_count()) as pool:
        values = pa.chunked_array(pool.map(cleaned, column.chunks), pa.string())
    return values, [text for text in sorted(met) if text not in missing and text in ERROR_CELLS]


def _trimmed(cells: pa.Array) -> pa.Array:
    unusual = pc.invert(pc.ascii_is_printable(cells))
    if unusual.true_count:
        cleaned = [clean(cell) for cell in cells.filter(unusual).to_pylist()]
        cells = pc.replace_with_mask(cells, unusual, pa.array(cleaned, pa.string()))
    return pc.ascii_trim_whitespace(cells)


def _cells_among(texts: list[str], column: pa.ChunkedArray) -> DistinctCells:
    """`column` with every cell that is not among `texts` taken as empty."""
    found = pc.index_in(pc.ascii_trim_whitespace(column.cast(pa.string())), pa.array(texts))
    return DistinctCells([*texts, ""], found.fill_null(len(texts)).to_numpy())


@dataclass
class ReadColumn:
    """A column's typed values, and the cells that they came from."""

    column: Column
    values: pa.Array | pa.ChunkedArray
    # A cell that cannot be read is missing in `values`, and listed in `cells.problems`.
    cells: DistinctCells
    # The classes of each distinct cell, and the units that cells give for themselves.
    classes: list[list[str]] = field(default_factory=list)
    cell_units: set[str] = field(default_factory=set)
    # For a column of times, whose `values` are hours: the date in each row's cell, as ISO text.
    days: pa.Array | None = None


def _error_cell(text: str) -> BadCell:
    return BadCell(Fault.NO_STORED_VALUE if text == NO_STORED_VALUE else Fault.SPREADSHEET_ERROR)


def read_text(column: Column, cells: pa.ChunkedArray, missing: MissingCodes, own: OwnClasses) -> ReadColumn:
    """A column of names or IDs, cleaned."""
    values, errors = _free_text(cells, missing, column.field.identifier, own.missing_ids())
    distinct = _cells_among(errors, cells) if errors else DistinctCells([], np.array([], int))
    distinct.problems = {position: _error_cell(text) for position, text in enumerate(errors)}
    return ReadColumn(column, values, distinct)


def _on_metric_edge(feet: float) -> float:
    """A height in feet, made exact if it is whole decimetres to single precision: 49.212597 ft is 15 m."""
    exact = convert(round(feet * FOOT, 1), "m", "ft")
    return exact if math.isclose(feet, exact, rel_tol=2e-7) else feet


class ColumnReader:
    """Reads the cells of one column as numbers, dates, classes or labels."""

    def __init__(self, column: Column, header: Header, job: Job, missing: MissingCodes, numbers: NumberReader) -> None:
        self._column, self._wanted, self._header, self._job = column, column.field, header, job
        self._missing, self._numbers = missing, numbers
        self._own = OwnClasses(column, header, job)
        self._units: set[str] = set()

    def read(self, cells: DistinctCells, years: pa.Array | None = None) -> ReadColumn:
        """The typed column. `years` are those that another column gives for these dates."""
        if self._wanted.clock:
            return self._read_times(cells)
        if self._wanted.nid_codes and not self._has_nid_codes(cells):
            self._wanted = self._wanted.without_nid_codes
        stated: list[int | None] = [None] * len(cells.texts)
        if years is not None:
            cells, stated = cells.paired_with(years)
        dates = self._date_reader(cells) if self._wanted.kind in ("date", "year") else None
        values: list[Any] = []
        for position, cell in enumerate(cells.texts):
            value = None
            try:
                if self._is_filled(clean(cell), cells, position):
                    value = dates.read(cell, stated[position]) if dates else self._value(cell, cells, position)
            except BadCell as problem:
                cells.problems[position] = problem
            values.append(value)
        listed = []
        if dates:
            self._warn_of_dates(dates)
            self._warn_of_other_years(cells, values, stated)
            values = [int(date[:4]) if date and self._wanted.kind == "year" else date for date in values]
        elif self._wanted.kind == "choice":
            listed = [found or [] for found in values]
            self._warn_of_lists(cells, listed)
            values = [found[0] if found else None for found in listed]
        return ReadColumn(self._column, cells.spread(values, self._wanted.kind), cells, listed, self._units)

    def _read_times(self, cells: DistinctCells) -> ReadColumn:
        parts = [split_clock(cell) for cell in self._with_colons(cells.texts)]
        dates = self._date_reader(DistinctCells([day for day, _ in parts], cells.codes))
        days: list[str | None] = [None] * len(parts)
        hours: list[float | None] = [None] * len(parts)
        for position, cell in enumerate(cells.texts):
            try:
                if self._is_filled(clean(cell), cells, position):
                    days[position], hours[position] = self._time(*parts[position], dates, cells, position)
            except BadCell as problem:
                cells.problems[position] = problem
        if dates.order_assumed and len(set(filter(None, days))) > 1:
            remedies = " or ".join(self._job.flag("date_order", order) for order in ("month_first", "day_first"))
            cells.problems |= {at: BadCell(Fault.DATE_ORDER, remedies=remedies) for at, day in enumerate(days) if day}
        self._warn_of_century(dates)
        each_day = pa.array(days, pa.string()).take(cells.codes)
        return ReadColumn(self._column, cells.spread(hours, "number"), cells, cell_units=self._units, days=each_day)

    def _with_colons(self, cells: list[str]) -> list[str]:
        """The cells, with 0600 as 06:00 if all are written so. A spreadsheet has dropped the zeros beside a date."""
        texts = [clean(cell) for cell in cells if not is_missing(clean(cell))]
        if self._wanted.kind == "date" or self._column.unit or not all(map(_HHMM.fullmatch, texts)):
            return cells
        has_dates = any(column.field.kind == "date" for column in self._header.columns)
        if not any(len(text) > 2 and (has_dates or text.startswith("0")) for text in texts):
            return cells
        return [f"{int(text) // 100}:{int(text) % 100:02}" if text.isdigit() else text for text in map(clean, cells)]

    def _time(
        self, text: str, clock: float | None, dates: DateReader, cells: DistinctCells, position: int
    ) -> tuple[str | None, float | None]:
        """The date in a cell, and its hours: those of the day, or with no date those since the start."""
        cell = cells.texts[position]
        if clock is not None and not text:
            if self._column.unit and factor(self._column.unit, "h") != 1:
                raise BadCell(Fault.NOT_A_NUMBER)
            return None, clock
        is_date = self._wanted.kind == "date" or clock is not None or _LIKE_A_DAY.fullmatch(text)
        if not is_date and (is_number(cell) or ":" not in text):
            return None, self._value(cell, cells, position)
        day = dates.read(text) if is_date and ":" not in text else ""
        if len(day) < len("2000-01-31"):
            raise BadCell(Fault.NOT_A_TIME)
        if fraction := re.fullmatch(r"\d{5}[.,](\d+)", text):
            clock = round(float(f"0.{fraction[1]}") * 86_400) / 3600
        # A workbook holds 30:00 as six o'clock on the first day of its calendar.
        if self._wanted.kind != "date" and "1899-12-30" < day < "1900-02":
            return None, 24 * (datetime.date.fromisoformat(day) - datetime.date(1899, 12, 31)).days + (clock or 0)
        return day, clock or 0

    def _has_nid_codes(self, cells: DistinctCells) -> bool:
        """Whether the letters are the NID's: by the layout, or because its code for earth is there and all fit."""
        if self._header.layout.nid_codes:
            return True
        wanted, own = self._wanted, self._own.names
        texts = [text for text in map(clean, cells.texts) if not is_missing(text) and text not in self._missing]
        coded = [text for text in texts if classes(text, wanted, own) != classes(text, wanted.without_nid_codes, own)]
        has_earth = any("earth" in classes(text, wanted, own) for text in coded)
        letters = [text for text in texts if len(text) <= 2 and class_key(text) not in own]
        if not has_earth or not all(classes(text, wanted, own) for text in letters):
            return False
        pairs = some([f"{text} is {'/'.join(classes(text, wanted, own))}" for text in coded], 6)
        remedy = self._job.flag(f"values.{wanted.name}.{coded[0]}", "CLASS")
        if not wanted.incidental:
            self._job.warn(Warn.NID_CODES_ASSUMED, place=self._header.place(self._column), pairs=pairs, remedy=remedy)
        return True

    def _is_filled(self, text: str, cells: DistinctCells, position: int) -> bool:
        if self._own.notice(text):
            return not self._own.means_missing(text)
        is_class = text.isdigit() and text in self._wanted.spellings
        if not is_class and text in self._missing:
            return False
        if text in ERROR_CELLS:
            raise _error_cell(text)
        if text.lower() in self._wanted.words:
            cells.qualified[position] = text.lower()
            return False
        return not is_missing(text) or text.lower() in self._wanted.choices

    def _value(self, cell: str, cells: DistinctCells, position: int) -> Any:
        text = clean(cell)
        if self._wanted.kind == "label":
            return self._label(text)
        if self._wanted.kind == "choice":
            if found := classes(text, self._wanted, self._own.names):
                return found
            if class_key(text) == "-1" and (true := self._wanted.spellings.get("true")):
                flags = (self._job.flag(f"values.{self._wanted.name}.-1", one) for one in (true, "unknown"))
                raise BadCell(Fault.MINUS_ONE, remedies=" or ".join(flags))
            raise BadCell(Fault.UNKNOWN_CLASS, known=", ".join(self._wanted.choices))
        if not text[:1].isdigit() and factor(text, self._wanted.unit):
            raise BadCell(Fault.UNIT_ALONE)
        value, unit, bound = self._probability(cell) if self._wanted.probability else self._numbers.read(cell)
        if bound and not self._job.schema.bounds:
            raise BadCell(Fault.BOUND, bound=bound)
        if bound:
            cells.qualified[position] = bound
        return None if value == 0 and self._header.layout.zero_is_missing else self._measure(value, unit)

    def _label(self, text: str) -> str:
        label = self._own.names.get(class_key(text), text)
        if self._wanted.holds == "purposes" and class_key(text) not in self._own.names:
            return purposes(text, self._own.names, self._header.layout.nid_codes, self._job.schema.role)
        return re.sub(WHOLE_DECIMAL, r"\1", label) if self._wanted.identifier else label

    def _probability(self, cell: str) -> Number:
        text = clean(cell)
        if odds := _ODDS.fullmatch(text):
            one_in = self._numbers.read(odds[1])
            if not one_in.value or one_in.bound:
                raise BadCell(Fault.NOT_A_NUMBER)
            return one_in._replace(value=1 / one_in.value)
        number = self._numbers.read(cell.rstrip().removesuffix(PERCENT))
        is_percent = text.endswith(PERCENT) or self._column.unit == PERCENT
        return number._replace(value=number.value / 100) if is_percent else number

    def _measure(self, value: float, cell_unit: str) -> float:
        wanted = self._wanted
        unit = cell_unit or self._column.unit or wanted.usual_unit
        if cell_unit and factor(cell_unit, wanted.unit) is None:
            raise BadCell(Fault.UNKNOWN_UNIT, field=wanted.stem)
        if (value < 0 and wanted.sign != "any") or (value == 0 and wanted.sign == "positive"):
            raise BadCell(Fault.WRONG_SIGN, sign="positive" if wanted.sign == "positive" else "zero or more")
        if abs(value) > 1e15:
            raise BadCell(Fault.TOO_LARGE)
        if not wanted.unit:
            return value
        if not unit:
            remedies = mapping_flags(self._job.schema.role, self._column.header, wanted)
            if wanted.clock and value >= _FIRST_RECENT_DAY:
                remedies += f", or for Excel's day numbers {self._job.flag(f'columns.{self._column.header}', 'date')}"
            raise BadCell(Fault.NO_UNIT, remedies=remedies)
        self._units.add(unit)
        amount = convert(value, unit, wanted.unit)
        return _on_metric_edge(amount) if wanted.decides_count and wanted.unit == "ft" else amount

    def _date_reader(self, cells: DistinctCells) -> DateReader:
        settings, layout = self._job.settings, self._header.layout
        pivot = settings.pivot or (settings.century + 99 if settings.century else None)
        if self._wanted.incidental:
            pivot = layout.century + 99 if layout.century else settings.pivot
        texts = [text for text in cells.texts if text not in self._missing]
        return DateReader(texts, settings.date_order, pivot, self._wanted.kind != "year", self._job.schema.role)

    def _warn_of_lists(self, cells: DistinctCells, listed: list[list[str]]) -> None:
        keeps_every_class = any(self._wanted.name in one.every_class_of for one in self._job.schema.fields.values())
        # A past failure may well have had two modes, but a prediction is for one.
        if keeps_every_class or self._job.schema.role != "dams":
            return
        for text, found in zip(cells.texts, listed, strict=True):
            if len(found) > 1:
                place = self._header.place(self._column)
                self._job.warn(Warn.SEVERAL_CLASSES, place=place, text=clean(text)[:60], first=found[0])
                return

    def _warn_of_other_years(self, cells: DistinctCells, dates: list[str | None], years: list[int | None]) -> None:
        pairs = zip(cells.texts, dates, years, strict=True)
        odd = [
            f'"{clean(text)}" beside {year}' for text, date, year in pairs if date and year and int(date[:4]) != year
        ]
        if odd:
            self._job.warn(Warn.DATE_IN_OTHER_YEAR, place=self._header.place(self._column), cells=some(odd, 3))

    def _warn_of_dates(self, dates: DateReader) -> None:
        job, place = self._job, self._header.place(self._column)
        if self._wanted.incidental:
            return
        if dates.order_assumed and self._wanted.kind == "date":
            remedies = " or ".join(job.flag("date_order", order) for order in ("month_first", "day_first"))
            job.warn(Warn.DATE_ORDER_ASSUMED, place=place, remedies=remedies)
        self._warn_of_century(dates)

    def _warn_of_century(self, dates: DateReader) -> None:
        job, place = self._job, self._header.place(self._column)
        if dates.pivoted:
            job.matched.add(("pivot",) if job.settings.pivot else ("century",))
            old = min(dates.pivoted)
            if not job.settings.pivot and old + 100 <= datetime.date.today().year:
                job.warn(
                    Warn.CENTURY_IN_DOUBT, place=place, old=old, recent=old + 100, remedy=job.flag("pivot", "YEAR")
                )
