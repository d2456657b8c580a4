"""Finds the error cells of an .xls workbook, following Microsoft's specifications [MS-CFB] and [MS-XLS]."""

import struct
from collections.abc import Iterator

_SHEET, _END_OF_SHEET, _BEGIN, _BOOL_OR_ERROR, _FORMULA = 0x85, 0x0A, 0x809, 0x205, 0x06
_ERRORS = {0x00: "#NULL!", 0x07: "#DIV/0!", 0x0F: "#VALUE!", 0x17: "#REF!", 0x1D: "#NAME?", 0x24: "#NUM!", 0x2A: "#N/A"}
_LAST_SECTOR, _SMALLEST_STREAM, _ENTRY_BYTES = 0xFFFFFFFA, 4096, 128


def errors_by_sheet(content: bytes) -> list[dict[tuple[int, int], str]]:
    """For each sheet in the workbook's order, the text of each error cell by its row and column from 0."""
    stream = _workbook_stream(content)
    starts = [struct.unpack_from("<I", data)[0] for kind, data in _records(stream, 0) if kind == _SHEET]
    return [dict(_errors(stream, start)) for start in starts]


def _errors(stream: bytes, start: int) -> Iterator[tuple[tuple[int, int], str]]:
    for kind, data in _records(stream, start):
        if kind == _BOOL_OR_ERROR and data[7] == 1:
            yield struct.unpack_from("<HH", data), _ERRORS.get(data[6], "#VALUE!")
        elif kind == _FORMULA and data[6] == 2 and data[12:14] == b"\xff\xff":
            yield struct.unpack_from("<HH", data), _ERRORS.get(data[8], "#VALUE!")


def _records(stream: bytes, position: int) -> Iterator[tuple[int, bytes]]:
    """The records of one sheet, or of the whole workbook. A chart in a sheet has a beginning and end of its own."""
    depth = 0
    while position + 4 <= len(stream):
        kind, size = struct.unpack_from("<HH", stream, position)
        depth += {_BEGIN: 1, _END_OF_SHEET: -1}.get(kind, 0)
        if depth <= 0:
            return
        yield kind, stream[position + 4 : position + 4 + size]
        position += 4 + size


def _workbook_stream(content: bytes) -> bytes:
    """The file is a small file system of chained sectors, one of whose files is the workbook."""
    size = 1 << struct.unpack_from("<H", content, 30)[0]

    def sector(number: int) -> bytes:
        return content[(number + 1) * size : (number + 2) * size]

    def numbers(data: bytes) -> list[int]:
        return list(struct.unpack_from(f"<{len(data) // 4}I", data))

    directory, _, _, small_table, _, more_tables, more_count = numbers(content[48:76])
    tables = numbers(content[76:512])
    for _ in range(min(more_count, len(content) // size)):
        *listed, more_tables = numbers(sector(more_tables))
        tables += listed
    following = numbers(b"".join(sector(number) for number in dict.fromkeys(tables) if number <= _LAST_SECTOR))

    def chained(first: int) -> bytes:
        return b"".join(map(sector, _chain(first, following)))

    entries = chained(directory)
    for start in range(0, len(entries), _ENTRY_BYTES):
        name = entries[start : start + 64].decode("utf-16-le", "replace").partition("\0")[0]
        first, length = struct.unpack_from("<II", entries, start + 116)
        if name.lower() in ("workbook", "book"):
            if length >= _SMALLEST_STREAM:
                return chained(first)
            # Small files share one, which the first entry holds, in pieces of 64 bytes.
            shared = chained(struct.unpack_from("<I", entries, 116)[0])
            return b"".join(shared[64 * at : 64 * (at + 1)] for at in _chain(first, numbers(chained(small_table))))
    return b""


def _chain(number: int, following: list[int]) -> Iterator[int]:
    seen = set()
    while number < len(following) and number not in seen:
        seen.add(number)
        yield number
        number = following[number]
