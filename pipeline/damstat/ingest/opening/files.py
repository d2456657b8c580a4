"""Opens a file, through gzip or zip, and tells its format from its first bytes."""

import gzip
import io
import lzma
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import IO, Literal

from damstat.core.errors import InputError, require_file, some
from damstat.ingest import limits
from damstat.ingest.opening import formats

_ZIP, _GZIP, _XLS, _PARQUET = b"PK\x03\x04", b"\x1f\x8b", b"\xd0\xcf\x11\xe0", b"PAR1"
_SQLITE = b"SQLite format 3\0"
_DAMAGE = (OSError, zlib.error, lzma.LZMAError, zipfile.BadZipFile, RuntimeError, UnicodeError)
_NOTES = ("readme", "license", "licence", ".")


class File:
    def __init__(self, path: Path) -> None:
        require_file(path)
        self.path, self.name, self.size = path, path.name, path.stat().st_size
        if self.size > limits.FILE_BYTES:
            raise InputError(
                f"{self.name} is larger than the limit of {limits.FILE_BYTES / 2**30:g} GB. "
                "Save only the columns that are needed."
            )

    def format(self) -> Literal["workbook", "parquet", "sqlite", "text"]:
        with self._open() as stream:
            start = stream.read(formats.START_BYTES)
        formats.refuse_known_binary(self.name, start)
        if start.startswith((_ZIP, _XLS)):
            return "workbook"
        if start.startswith(_SQLITE):
            return "sqlite"
        return "parquet" if start.startswith(_PARQUET) else "text"

    def chunks(self, size: int, limit: int | None = None) -> Iterator[bytes]:
        unpacked = 0
        with self._open() as stream:
            while chunk := stream.read(size):
                unpacked += len(chunk)
                limits.check_unpacked(self.name, unpacked, self.size, limit or limits.UNPACKED_BYTES)
                yield chunk

    def whole(self) -> io.BytesIO:
        content = b"".join(self.chunks(2**24, limits.WORKBOOK_BYTES))
        if content.startswith(_ZIP):
            with self._damage_explained(), zipfile.ZipFile(io.BytesIO(content)) as archive:
                unpacked = sum(member.file_size for member in archive.infolist())
            limits.check_unpacked(self.name, unpacked, self.size, limits.WORKBOOK_BYTES)
        return io.BytesIO(content)

    @contextmanager
    def _open(self) -> Iterator[IO[bytes] | gzip.GzipFile]:
        with self._damage_explained(), ExitStack() as stack:
            stream = stack.enter_context(self.path.open("rb"))
            start = stream.read(4)
            stream.seek(0)
            if start.startswith(_GZIP):
                yield stack.enter_context(gzip.GzipFile(fileobj=stream))
            elif start == _ZIP and (member := self._table_in(zipfile.ZipFile(stream))):
                limits.check_unpacked(self.name, member.file_size, self.size, limits.UNPACKED_BYTES)
                yield stack.enter_context(zipfile.ZipFile(stream).open(member))
            else:
                stream.seek(0)
                yield stream

    def _table_in(self, archive: zipfile.ZipFile) -> zipfile.ZipInfo | None:
        """The archive's one table; None if the archive is itself a workbook."""
        formats.refuse_known_archive(self.name, archive.namelist())
        if {"[Content_Types].xml", "mimetype"} & set(archive.namelist()):
            return None
        members = [
            member
            for member in archive.infolist()
            if not member.is_dir() and not member.filename.split("/")[-1].lower().startswith(_NOTES)
        ]
        if len(members) != 1:
            held = some([member.filename for member in members]) or "no table"
            raise InputError(f"{self.name} holds {held}. Unpack it and give the one table.")
        return members[0]

    @contextmanager
    def _damage_explained(self) -> Iterator[None]:
        try:
            yield
        except InputError:
            raise
        except EOFError:
            raise InputError(f"{self.name} looks cut short: it ends too soon to unpack. Download it again.") from None
        except (*_DAMAGE, ValueError) as error:
            raise InputError(
                f"{self.name} cannot be read ({error}). Close any program that has it open, or save it again."
            ) from None
