"""Reads delimited text in any common encoding, separator and line ending."""

import codecs
import csv
import io
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from itertools import chain, islice

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from damstat.core import notices
from damstat.core.errors import InputError
from damstat.ingest import limits
from damstat.ingest.files import File
from damstat.ingest.grid import BLANKS, Body, Grid

_CHUNK_BYTES = 2**23
_LARGE_FILE_BYTES = 2**18
_THREADS = min(4, pa.cpu_count())
_SEPARATORS = ",;\t|"


class TextGrid(Grid):
    def __init__(self, file: File, encoding: str | None) -> None:
        self.name, self._file = file.name, file
        start = next(file.chunks(2**16), b"")
        self._encoding = _encoding(start, encoding, self.name)
        sample = start.decode(self._encoding, "replace")
        if len(re.findall(r"[\x00-\x08\x0e-\x19]", sample)) > len(sample) / 20:
            raise InputError(f"{self.name} is not a table. Save it as CSV, xlsx or Parquet.")
        self.separator = _separator(sample)
        self._spaced_quotes = f'{self.separator} "' in sample

    def rows(self) -> Iterator[list[str]]:
        lines = chain.from_iterable(io.StringIO(chunk.decode(), newline="") for chunk in self._chunks(2**16))
        csv.field_size_limit(limits.CELL_CHARACTERS)
        number = 0
        try:
            for row in csv.reader(lines, delimiter=self.separator, skipinitialspace=True, strict=True):
                number += 1
                yield row
        except csv.Error as error:
            if "field limit" in str(error):
                raise limits.long_cell(self.name, number + 1) from None
            raise InputError(
                f"{self.name}, row {number + 1}: a quote is out of place or never closed. "
                'Put the whole cell in quotes, and write a quote inside it as "".'
            ) from None

    def body(self, start: int, width: int, wanted: Sequence[int], repetitive: Sequence[bool]) -> Body:
        if self._file.size > _LARGE_FILE_BYTES and not self._spaced_quotes:
            regular = self._regular_body(start, width, wanted, repetitive)
            if regular:
                return regular
        return super().body(start, width, wanted, repetitive)

    def _regular_body(self, start: int, width: int, wanted: Sequence[int], repetitive: Sequence[bool]) -> Body | None:
        """Arrow's much faster reading; None unless every line is one row of the header's width."""
        if any("\n" in cell or "\r" in cell for row in islice(self.rows(), start) for cell in row):
            return None
        names = [str(index) for index in range(width)]
        types = {
            names[index]: pa.dictionary(pa.int32(), pa.string()) if encode else pa.string()
            for index, encode in zip(wanted, repetitive, strict=True)
        }
        parse = pyarrow.csv.ParseOptions(delimiter=self.separator, ignore_empty_lines=False)
        convert = pyarrow.csv.ConvertOptions(column_types=types, include_columns=list(types), check_utf8=False)

        def parsed(chunk: bytes, skip: int) -> pa.Table | None:
            read = pyarrow.csv.ReadOptions(column_names=names, skip_rows=skip, use_threads=False, block_size=len(chunk))
            try:
                table = pyarrow.csv.read_csv(pa.py_buffer(chunk), read, parse, convert)
            except pa.ArrowInvalid:
                return None
            ends = np.flatnonzero(np.frombuffer(chunk, np.uint8) == ord("\n"))
            if table.num_rows != len(ends) - skip or np.diff(ends, prepend=0).max() > limits.CELL_CHARACTERS:
                return None
            return None if _has_blank_row(table) else table

        pieces: list[Future[pa.Table | None]] = []
        with ThreadPoolExecutor(_THREADS) as pool:
            for chunk in self._chunks(_CHUNK_BYTES):
                # Waiting here keeps all but a few chunks out of memory.
                if len(pieces) > _THREADS and pieces[-_THREADS - 1].result() is None:
                    return None
                pieces.append(pool.submit(parsed, chunk, 0 if pieces else start))
        if any(piece.result() is None for piece in pieces):
            return None
        table = pa.concat_tables(piece.result() for piece in pieces)
        numbers = np.arange(start + 1, start + 1 + table.num_rows)
        return Body(numbers, [table[names[index]] for index in wanted])

    def _chunks(self, size: int) -> Iterator[bytes]:
        """The file as UTF-8, in pieces that end with a line."""
        rest = b""
        for number, chunk in enumerate(self._recoded(size)):
            chunk = chunk if number else chunk.removeprefix(codecs.BOM_UTF8)
            # A last CR may be half of a CRLF.
            end = max(chunk.rfind(b"\n"), chunk.rfind(b"\r", 0, -1)) + 1
            lines, rest = (rest + memoryview(chunk)[:end], chunk[end:]) if end else (b"", rest + chunk)
            if len(rest) > limits.LINE_BYTES:
                raise InputError(
                    f"{self.name} has a line longer than the limit of {limits.LINE_BYTES // 2**20} MB. "
                    "Save it as a table with one record on each line."
                )
            if lines:
                yield self._valid(lines)
        if rest:
            yield self._valid(rest + b"\n")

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
            notices.warn(
                f"{self.name} is not UTF-8, and was read as cp1252. "
                "If its names look wrong, give its encoding: --set input.encoding=cp1250."
            )
            return chunk.decode("utf-8", "damstat_cp1252").encode()


def _as_cp1252(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


codecs.register_error("damstat_cp1252", _as_cp1252)


def _has_blank_row(table: pa.Table) -> bool:
    for name in table.column_names:
        if table.num_rows:
            table = table.filter(pc.equal(pc.utf8_trim(table[name].cast(pa.string()), BLANKS), ""))
    return bool(table.num_rows)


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
