"""Reads delimited text in any common separator and line ending."""

import csv
import io
import re
from collections import Counter, deque
from collections.abc import Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from itertools import chain

import pyarrow as pa

from damstat.core import notices
from damstat.core.errors import InputError
from damstat.ingest import limits
from damstat.ingest.messages import Warn
from damstat.ingest.opening.decoding import Decoder
from damstat.ingest.opening.fast_csv import Piece, look_like_rows, parse_chunk
from damstat.ingest.opening.files import File
from damstat.ingest.sheet import Body, Selection, Sheet

_CHUNK_BYTES = 2**23
_SMALL_CHUNK_BYTES = 2**16
_HEADER_BYTES = 2**13
_FAST_FROM_BYTES = 2**18
_LARGE_FILE_BYTES = 2**21
_THREADS = min(4, pa.cpu_count())
_SEPARATORS = ",;\t|"


class TextSheet(Sheet):
    """Python's reader says what a row is. Arrow's reads the chunks of a large file on which the two must agree."""

    def __init__(self, file: File, encoding: str | None, role: str) -> None:
        self.name, self._size = file.name, file.size
        self.is_large = file.size > _LARGE_FILE_BYTES
        self._text = Decoder(file, encoding, role)
        self.separator = _separator(self._text.sample)
        self._spaced_quotes = f'{self.separator} "' in self._text.sample
        # The last row that Python read: its number, its count of cells, and whether it ends inside a quote.
        self._last_number, self._last_width, self._ends_in_quote = 0, 0, False

    def rows(self) -> Iterator[list[str]]:
        return (row for _, row in self._records(self._text.chunks(_SMALL_CHUNK_BYTES)))

    def body(self, selection: Selection) -> Body:
        if self._size > _FAST_FROM_BYTES and not self._spaced_quotes:
            body = Body.joined(list(self._parts(selection)))
        else:
            body = super().body(selection)
        # Where many rows leave out their empty last cells, one more is no sign of a cut.
        ends_short = body.short_rows[-1:] == [self._last_number] and len(body.short_rows) <= 1 + self._last_number / 100
        if self._ends_in_quote or (ends_short and self._text.ends_in_mid_line):
            body.cut_in = self._last_width - 1
        body.is_unended = self._text.ends_in_mid_line
        return body

    def _records(
        self, chunks: Iterable[bytes], before: int = 0, until_boundary: bool = False
    ) -> Iterator[tuple[int, list[str]]]:
        """Numbered rows. `until_boundary` stops at the first chunk that ends where a row does."""
        pending: list[str] = []
        at_end, number = False, before

        def lines() -> Iterator[str]:
            nonlocal at_end
            for chunk in chunks:
                for line in io.StringIO(chunk.decode(), newline=""):
                    pending.append(line)
                    yield line
                if until_boundary and not pending:
                    return
            at_end = True

        try:
            for row in csv.reader(lines(), delimiter=self.separator, skipinitialspace=True, strict=True):
                number += 1
                if (len(pending) > 1 or len(pending[0]) > limits.CELL_CHARACTERS) and _has_long_cell(row):
                    raise limits.long_cell(self.name, number)
                if len(pending) > 1 and look_like_rows(pending, self.separator, len(row)):
                    notices.warn(Warn.ROWS_IN_A_CELL, file=self.name, row=number, lines=len(pending))
                pending.clear()
                self._last_number, self._last_width = number, len(row)
                yield number, row
        except csv.Error:
            if sum(map(len, pending)) > limits.CELL_CHARACTERS:
                raise limits.long_cell(self.name, number + 1) from None
            if not (at_end and self._text.ends_in_mid_line and len(pending) == 1):
                raise InputError(
                    f"{self.name}, row {number + 1}: a quote is out of place or never closed. Put the whole cell in "
                    'quotes, and write a quote inside it as "". If the file ends there, it was cut short: get it again.'
                ) from None
            row = next(csv.reader([pending[0].rstrip() + '"'], delimiter=self.separator, skipinitialspace=True))
            self._last_number, self._last_width, self._ends_in_quote = number + 1, len(row), True
            yield number + 1, row

    def _parts(self, selection: Selection) -> Iterator[Body]:
        with ThreadPoolExecutor(_THREADS) as pool:
            ahead, count = self._parsed_ahead(pool, selection), 0
            for chunk, parsed in ahead:
                piece = parsed.result() if count >= selection.start else None
                if piece:
                    yield piece.after(count)
                    count += piece.count
                else:
                    later = (chunk for chunk, _ in ahead)
                    yield Body.of(self._records(chain([chunk], later), count, until_boundary=True), selection)
                    count = self._last_number

    def _parsed_ahead(
        self, pool: ThreadPoolExecutor, selection: Selection
    ) -> Iterator[tuple[bytes, Future[Piece | None]]]:
        """Each chunk with Arrow's reading of it. Only a few are in memory at a time."""
        waiting: deque[tuple[bytes, Future[Piece | None]]] = deque()
        for chunk in _with_small_start(self._text.chunks(_CHUNK_BYTES)):
            waiting.append((chunk, pool.submit(parse_chunk, chunk, self.separator, selection)))
            if len(waiting) > _THREADS:
                yield waiting.popleft()
        yield from waiting


def _with_small_start(chunks: Iterator[bytes]) -> Iterator[bytes]:
    """The header goes to Python, so its chunk is kept small."""
    for number, chunk in enumerate(chunks):
        cut = 0 if number else chunk.find(b"\n", _HEADER_BYTES) + 1
        yield from filter(None, (chunk[:cut], chunk[cut:]))


def _has_long_cell(row: list[str]) -> bool:
    return max(map(len, row), default=0) > limits.CELL_CHARACTERS


def _separator(sample: str) -> str:
    declared = re.match(r'\ufeff?"?sep=(.)', sample, re.IGNORECASE)
    if declared and declared[1] in _SEPARATORS:
        return declared[1]
    lines = re.sub(r'"[^"]*"', "", sample).splitlines()[:50]

    def fit(separator: str) -> tuple[int, bool, int]:
        """Decimal commas are missing from the header, so the true separator fits more lines."""
        counts = Counter(line.count(separator) for line in lines if separator in line)
        return max(((agreeing, separator != ",", count) for count, agreeing in counts.items()), default=(0, False, 0))

    return max(_SEPARATORS, key=fit)
