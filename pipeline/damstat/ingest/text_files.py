"""Reads delimited text in any common encoding, separator and line ending."""

import codecs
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
from damstat.ingest.fast_csv import Piece, look_like_rows, parse_chunk
from damstat.ingest.files import File, refuse_unless_text_table
from damstat.ingest.messages import Warn, set_flag
from damstat.ingest.sheet import Body, Selection, Sheet

_CHUNK_BYTES = 2**23
_SMALL_CHUNK_BYTES = 2**16
_HEADER_BYTES = 2**13
_FAST_FROM_BYTES = 2**18
_LARGE_FILE_BYTES = 2**21
_THREADS = min(4, pa.cpu_count())
_SEPARATORS = ",;\t|"
# Python keeps a byte that is not UTF-8 as a surrogate, from which this table gives its meaning in cp1252.
_AS_CP1252 = {0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(128, 256)}
_STRAY_BYTES = re.compile("[\udc80-\udcff]+")
_LINES_SEARCHED = 20


class TextSheet(Sheet):
    """Python's reader says what a row is. Arrow's reads the chunks of a large file on which the two must agree."""

    def __init__(self, file: File, encoding: str | None, role: str) -> None:
        self.name, self._size = file.name, file.size
        self.is_large = file.size > _LARGE_FILE_BYTES
        self._text = Decoder(file, encoding, role)
        self.separator = _separator(self._text.sample)
        self.joined_rows: dict[int, int] = {}
        self._spaced_quotes = f'{self.separator} "' in self._text.sample
        # The last row that Python read: its number, its count of cells, and whether it ends inside a quote.
        self._last_number, self._last_width, self._ends_in_quote = 0, 0, False

    def rows(self) -> Iterator[list[str]]:
        """Every row, read only as far as it is asked for."""
        return (row for _, row in self._records(self._text.chunks(_SMALL_CHUNK_BYTES)))

    def body(self, selection: Selection) -> Body:
        """The selected columns, and whether the file ends in mid-row."""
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
                    self.joined_rows[number] = sum(bool(line.strip()) for line in pending)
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


class Decoder:
    """Turns a text file in any common encoding into UTF-8."""

    def __init__(self, file: File, encoding: str | None, role: str) -> None:
        self.name, self._file, self._role = file.name, file, role
        start = next(file.chunks(2**16), b"")
        self._encoding = _encoding(start, encoding, self.name)
        self.sample = start.decode(self._encoding, "replace")
        refuse_unless_text_table(self.name, self.sample)
        # Known once the last chunk has been given.
        self.ends_in_mid_line = False

    def chunks(self, size: int) -> Iterator[bytes]:
        """The text as UTF-8, in pieces of about `size` bytes that each end with a line."""
        rest = b""
        for number, chunk in enumerate(self._recoded(size)):
            chunk = chunk if number else chunk.removeprefix(codecs.BOM_UTF8)
            end = _likely_end_of_row(chunk)
            lines, rest = (rest + memoryview(chunk)[:end], chunk[end:]) if end else (b"", rest + chunk)
            if len(rest) > limits.LINE_BYTES:
                raise InputError(
                    f"{self.name} has a line longer than the limit of {limits.LINE_BYTES // 2**20} MB. "
                    "Save it as a table with one record on each line."
                )
            if lines:
                yield self._valid(lines)
        if rest:
            self.ends_in_mid_line = not rest.endswith((b"\r", b"\n"))
            yield self._valid(rest if rest.endswith(b"\n") else rest + b"\n")

    def _recoded(self, size: int) -> Iterator[bytes]:
        if self._encoding == "utf-8":
            yield from self._file.chunks(size)
            return
        try:
            yield from (text.encode() for text in codecs.iterdecode(self._file.chunks(size), self._encoding))
        except UnicodeError:
            raise InputError(f"{self.name} is not valid {self._encoding}. Save it as CSV UTF-8.") from None

    def _valid(self, chunk: bytes) -> bytes:
        """`chunk`, with any byte that is not UTF-8 read as cp1252."""
        if chunk.isascii():
            return chunk
        try:
            chunk.decode()
            return chunk
        except UnicodeDecodeError:
            notices.warn(Warn.NOT_UTF8, file=self.name, remedy=set_flag(self._role, "encoding", "cp1250"))
            text = chunk.decode("utf-8", "surrogateescape")
            return _STRAY_BYTES.sub(lambda stray: stray[0].translate(_AS_CP1252), text).encode()


def _likely_end_of_row(chunk: bytes) -> int:
    """The end of one of the last lines, if possible one with no unpaired quote. A wrong guess only costs time."""
    # A last CR may be half of a CRLF.
    end = last = max(chunk.rfind(b"\n"), chunk.rfind(b"\r", 0, -1)) + 1
    for _ in range(_LINES_SEARCHED):
        start = chunk.rfind(b"\n", 0, max(end - 1, 0)) + 1
        if not start or last - start > limits.CELL_CHARACTERS:
            break
        if chunk.count(b'"', start, end) % 2 == 0:
            return end
        end = start
    return last


def _encoding(start: bytes, given: str | None, name: str) -> str:
    if start.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    if start.startswith(codecs.BOM_UTF8):
        return "utf-8"
    if given:
        try:
            b"text".decode(given, "replace")
        except (LookupError, UnicodeError):
            raise InputError(f'{name}: input.encoding "{given}" is unknown. Try cp1252 or utf-8.') from None
        return codecs.lookup(given).name
    # Without a mark, UTF-16 shows as a zero in every second byte.
    for encoding, high_bytes in (("utf-16-le", start[1::2]), ("utf-16-be", start[::2])):
        if high_bytes.count(0) > len(high_bytes) / 2:
            return encoding
    return "utf-8"
