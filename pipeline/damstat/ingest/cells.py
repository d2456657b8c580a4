"""Turns a column of text into a typed one. Each distinct cell is read once, which keeps large files fast."""

import re
from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from damstat.ingest.numbers import BadCell
from damstat.ingest.sheet import ERROR_CELLS, clean

_EMPTY_TEXT = ["", "N/A", "n/a", "NA", "#N/A", "NULL", "null", "NaN", "nan", "-", "--", "–", "—"]
TYPES = {"number": pa.float64(), "year": pa.int32()}
NO_LABELS = pa.dictionary(pa.int8(), pa.string())
WHOLE_DECIMAL = r"^(\d+)\.0+$"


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
    return re.sub(r"^(-?\d+)[.,]0{1,2}$", r"\1", clean(text).replace("−", "-")).casefold()


def free_text(column: pa.ChunkedArray, missing: MissingCodes, identifier: bool) -> tuple[pa.ChunkedArray, list[str]]:
    """Cleans names and IDs, which are too many to read one by one in Python. Also gives the error cells in them."""
    absent = pa.array([*_EMPTY_TEXT, *ERROR_CELLS, *missing.for_text()])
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


def only(texts: list[str], column: pa.ChunkedArray) -> DistinctCells:
    """`column` with every cell that is not among `texts` taken as empty."""
    found = pc.index_in(pc.ascii_trim_whitespace(column.cast(pa.string())), pa.array(texts))
    return DistinctCells([*texts, ""], found.fill_null(len(texts)).to_numpy())
