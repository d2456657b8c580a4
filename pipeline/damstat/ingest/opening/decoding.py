"""Turns a text file in any common encoding into chunks of UTF-8 that end with a line."""

import codecs
import re
from collections.abc import Iterator

from damstat.core import notices
from damstat.core.errors import InputError
from damstat.ingest import limits
from damstat.ingest.messages import Warn
from damstat.ingest.opening import formats
from damstat.ingest.opening.files import File
from damstat.ingest.remedies import flag

# Python keeps a byte that is not UTF-8 as a surrogate, from which this table gives its meaning in cp1252.
_AS_CP1252 = {0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(128, 256)}
_STRAY_BYTES = re.compile("[\udc80-\udcff]+")
_LINES_SEARCHED = 20


class Decoder:
    def __init__(self, file: File, encoding: str | None, role: str) -> None:
        self.name, self._file, self._role = file.name, file, role
        start = next(file.chunks(2**16), b"")
        self._encoding = _encoding(start, encoding, self.name)
        self.sample = start.decode(self._encoding, "replace")
        formats.refuse_unless_text_table(self.name, self.sample)
        # Known once the last chunk has been given.
        self.ends_in_mid_line = False

    def chunks(self, size: int) -> Iterator[bytes]:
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
            notices.warn(Warn.NOT_UTF8, file=self.name, remedy=flag(self._role, "encoding", "cp1250"))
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
