"""Turns a column of text into a typed one. Each distinct cell is read once, which keeps large files fast."""

import re
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from damstat.core import notices
from damstat.core.errors import some
from damstat.core.units import convert, factor
from damstat.ingest.dates import DateReader
from damstat.ingest.grid import clean, is_missing
from damstat.ingest.header import Column, Header
from damstat.ingest.numbers import BadCell, NumberReader
from damstat.ingest.schema import Field, key
from damstat.params import Params

_LIST_SEPARATOR = re.compile(r"[;,/&+]| or | and ", re.IGNORECASE)
_EMPTY_TEXT = ["", "N/A", "n/a", "NA", "#N/A", "NULL", "null", "NaN", "nan", "-", "--", "–", "—"]
TYPES = {"number": pa.float64(), "year": pa.int32()}


@dataclass
class Cells:
    """A column as its distinct cells, and for each row the position of its cell among them."""

    distinct: list[str]
    codes: np.ndarray
    # Both are keyed by position in `distinct`.
    problems: dict[int, str] = field(default_factory=dict)
    qualified: dict[int, str] = field(default_factory=dict)

    @classmethod
    def of(cls, column: pa.ChunkedArray) -> "Cells":
        encoded = pc.dictionary_encode(column).unify_dictionaries().combine_chunks()
        codes = encoded.indices.to_numpy().astype(np.min_scalar_type(len(encoded.dictionary)))
        return cls(encoded.dictionary.to_pylist(), codes)

    def rows_with(self, positions: dict[int, str]) -> np.ndarray:
        return np.flatnonzero(np.isin(self.codes, list(positions))) if positions else np.array([], int)


def free_text(column: pa.ChunkedArray) -> pa.ChunkedArray:
    """Cleans names and IDs, which are too many to read one by one in Python."""
    with ThreadPoolExecutor(pa.cpu_count()) as pool:
        return pa.chunked_array(pool.map(_cleaned, column.chunks), pa.string())


def _cleaned(cells: pa.Array) -> pa.Array:
    unusual = pc.invert(pc.ascii_is_printable(cells))
    if unusual.true_count:
        cleaned = [clean(cell) for cell in cells.filter(unusual).to_pylist()]
        cells = pc.replace_with_mask(cells, unusual, pa.array(cleaned, pa.string()))
    cells = pc.ascii_trim_whitespace(cells)
    empty = pc.is_in(cells, pa.array(_EMPTY_TEXT))
    return pc.if_else(empty, None, cells) if empty.true_count else cells


def typed(cells: Cells, column: Column, header: Header, numbers: NumberReader, params: Params) -> pa.Array:
    """The column's values. A cell that cannot be read is missing, and listed in `cells.problems`."""
    wanted, place = column.field, f'{header.grid.name}, column "{column.header}"'
    read = _reader(cells, column, header, numbers, params)
    values: list[Any] = []
    unknown = []
    for position, cell in enumerate(cells.distinct):
        text, value = clean(cell), None
        if text.lower() in wanted.words:
            cells.qualified[position] = text.lower()
        elif not is_missing(text) or text.lower() in wanted.choices:
            try:
                value = read(cell, position)
            except BadCell as problem:
                cells.problems[position] = f'"{text[:60]}" {problem}'
            if value is None and wanted.kind == "choice":
                unknown.append(f'"{text[:30]}"')
        values.append(value)
    if wanted.incidental:
        cells.problems.clear()
    elif unknown:
        known = some(list(wanted.choices), 12)
        notices.warn(f"{place}: unknown class {some(sorted(unknown))}, taken as missing. Known: {known}.")
    if wanted.kind in TYPES:
        return pa.array(values, TYPES[wanted.kind]).take(cells.codes)
    labels = pa.array(values, pa.string()).dictionary_encode()
    indices = labels.indices.cast(pa.int16() if len(values) < 2**15 else pa.int32())
    return pa.DictionaryArray.from_arrays(indices.take(cells.codes), labels.dictionary)


def _reader(
    cells: Cells, column: Column, header: Header, numbers: NumberReader, params: Params
) -> Callable[[str, int], Any]:
    wanted = column.field
    if wanted.kind == "label":
        return lambda cell, _: clean(cell)
    if wanted.kind == "choice":
        return lambda cell, _: choice(clean(cell), wanted)
    if wanted.kind in ("date", "year"):
        century = header.layout.century if wanted.incidental else params.input.century
        dates = DateReader(cells.distinct, params.input.date_order, century, wanted.kind == "date")
        if dates.order_assumed and wanted.kind == "date" and not wanted.incidental:
            notices.warn(
                f'{header.grid.name}, column "{column.header}": no date shows whether day or month comes '
                "first. Month first was taken, which changes no year; input.date_order settles it."
            )
        return lambda cell, _: dates.read(cell) if wanted.kind == "date" else int(dates.read(cell)[:4])

    def number(cell: str, position: int) -> float | None:
        value, unit, bound = numbers.read(cell)
        if bound:
            cells.qualified[position] = bound
        if value == 0 and header.layout.zero_is_missing:
            return None
        return _measure(value, unit, column)

    return number


def _measure(value: float, cell_unit: str, column: Column) -> float:
    wanted = column.field
    unit = cell_unit or column.unit or wanted.usual_unit
    if cell_unit and factor(cell_unit, wanted.unit) is None:
        raise BadCell(f"is not a number, or has a unit that is not known for {wanted.stem}. Write the number.")
    if (value < 0 and wanted.sign != "any") or (value == 0 and wanted.sign == "positive"):
        raise BadCell(f"must be {wanted.sign}. Correct it, or leave the cell empty if it is not known.")
    if abs(value) > 1e15:
        raise BadCell("is impossibly large. Correct it, or leave the cell empty.")
    if not wanted.unit:
        return value
    if not unit:
        raise BadCell(
            f'has no unit, and none is guessed. Write it with the number ("{value:g} {wanted.unit}") or in '
            f'the header, or say it: --set "input.columns.{column.header}={wanted.stem} (UNIT)".'
        )
    return convert(value, unit, wanted.unit)


def choice(text: str, wanted: Field) -> str | None:
    """The class that `text` names. In a list, or in two-letter codes run together, the first counts."""
    first = _LIST_SEPARATOR.split(text)[0]
    if value := wanted.spellings.get(key(text)) or wanted.spellings.get(key(first)):
        return value
    codes = re.findall("..?", key(text))
    if codes and all(len(code) == 2 and code in wanted.spellings for code in codes):
        return wanted.spellings[codes[0]]
    # "Concrete earth rockfill", "Homogeneous earthfill"
    words = [key(word) for word in first.split()]
    return wanted.spellings.get(words[0]) if wanted.first_word and words else None
