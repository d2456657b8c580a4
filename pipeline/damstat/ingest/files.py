"""Opens a file, through gzip or zip, and tells its format from its first bytes. One that is not read is named."""

import gzip
import io
import lzma
import re
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import IO, Literal

from damstat.core.errors import InputError, require_file, some
from damstat.ingest import limits

_ZIP, _GZIP, _XLS, _PARQUET = b"PK\x03\x04", b"\x1f\x8b", b"\xd0\xcf\x11\xe0", b"PAR1"
_SQLITE = b"SQLite format 3\0"
_DAMAGE = (OSError, zlib.error, lzma.LZMAError, zipfile.BadZipFile, RuntimeError, UnicodeError)
_NOTES = ("readme", "license", "licence", ".")
START_BYTES = 32
_SAVE = "Save its table as CSV, xlsx or Parquet."
_FROM_GIS = "Export its attribute table from your GIS as CSV or GeoPackage."
_UNPACK = "Unpack it and give the table; only gzip and zip are unpacked for you."
# The pattern of a format's first bytes, what it is, and the remedy.
_BINARY = [
    (rb"[\x03\x04\x30\x31\x83\x8b\xf5].[\x01-\x0c][\x01-\x1f].{8}\0\0", "a dBASE (.dbf) table", _FROM_GIS),
    (rb"\0\0\x27\x0a", "the geometry of a shapefile", _FROM_GIS),
    (rb"%PDF-", "a PDF document", _SAVE),
    (rb"....Standard (Jet|ACE) DB", "an Access database", _SAVE),
    (rb"RD[XA]\d\n|X\n\0\0\0", "an R data file", "Write its table from R with write.csv."),
    (rb"ARROW1|FEA1", "an Arrow (Feather) file", _SAVE),
    (rb"\x89HDF|CDF[\x01\x02]", "an HDF or NetCDF file", _SAVE),
    (rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|II\*\0|MM\0\*", "a picture", "Give the table itself, as CSV or xlsx."),
    (rb"7z\xbc\xaf", "a 7-Zip archive", _UNPACK),
    (rb"Rar!\x1a", "a RAR archive", _UNPACK),
    (rb"BZh\d1AY", "a bzip2 archive", _UNPACK),
    (rb"\xfd7zXZ", "an xz archive", _UNPACK),
    (rb"\x28\xb5\x2f\xfd", "a Zstandard archive", _UNPACK),
]
_TEXT = [
    (r"(<!--.*?-->\s*)*<(!doctype html|html|head|body|table)\b", "a web page (HTML)", "Download the table itself."),
    (r"<\?xml|<kml\b", "an XML or KML document", _SAVE),
    (r'(\[\s*)?\{\s*"[^"\n]*"\s*:', "a JSON or GeoJSON document", _SAVE),
    (r"\{\\rtf", "an RTF document", _SAVE),
]
# The ending of a member's name, what the archive then is, and the remedy.
_ARCHIVES = [
    (".shp", "a zipped shapefile", _FROM_GIS),
    (".gdbtable", "a zipped file geodatabase", _FROM_GIS),
    ("word/document.xml", "a Word document", _SAVE),
    ("ppt/presentation.xml", "a PowerPoint file", _SAVE),
]


class File:
    """An input file, whose bytes come unpacked and within the limits."""

    def __init__(self, path: Path) -> None:
        require_file(path)
        self.path, self.name, self.size = path, path.name, path.stat().st_size
        if self.size > limits.FILE_BYTES:
            raise InputError(
                f"{self.name} is larger than the limit of {limits.FILE_BYTES / 2**30:g} GB. "
                "Save only the columns that are needed."
            )

    def format(self) -> Literal["workbook", "parquet", "sqlite", "text"]:
        """Which reader the file is for, going by its first bytes."""
        with self._open() as stream:
            start = stream.read(START_BYTES)
        refuse_known_binary(self.name, start)
        if start.startswith((_ZIP, _XLS)):
            return "workbook"
        if start.startswith(_SQLITE):
            return "sqlite"
        return "parquet" if start.startswith(_PARQUET) else "text"

    def chunks(self, size: int, limit: int | None = None) -> Iterator[bytes]:
        """The unpacked content in pieces of `size` bytes, up to `limit` bytes in all."""
        unpacked = 0
        with self._open() as stream:
            while chunk := stream.read(size):
                unpacked += len(chunk)
                limits.check_unpacked(self.name, unpacked, self.size, limit or limits.UNPACKED_BYTES)
                yield chunk

    def whole(self) -> io.BytesIO:
        """The whole unpacked content, in memory."""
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
        refuse_known_archive(self.name, archive.namelist())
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


def _refusal(name: str, what: str, remedy: str) -> InputError:
    return InputError(f"{name} is {what}, which is not a table that damstat reads. {remedy}")


def refuse_known_binary(name: str, start: bytes) -> None:
    """Raises if these first bytes are those of a format that is not read."""
    for pattern, what, remedy in _BINARY:
        if re.match(pattern, start, re.DOTALL):
            raise _refusal(name, what, remedy)


def refuse_known_archive(name: str, members: list[str]) -> None:
    """Raises if a zip file with these members is a shapefile, a geodatabase or an Office document."""
    for ending, what, remedy in _ARCHIVES:
        if any(member.lower().endswith(ending) for member in members):
            raise _refusal(name, what, remedy)


def refuse_unless_text_table(name: str, sample: str) -> None:
    """Raises if this text starts a web page, XML, JSON or anything else that is no delimited table."""
    for pattern, what, remedy in _TEXT:
        if re.match(pattern, sample[:1000].lstrip("\ufeff \t\r\n"), re.IGNORECASE):
            raise _refusal(name, what, remedy)
    if len(re.findall(r"[\x00-\x08\x0e-\x19]", sample)) > len(sample) / 20:
        raise InputError(f"{name} is not a table. Save it as CSV, xlsx or Parquet.")
