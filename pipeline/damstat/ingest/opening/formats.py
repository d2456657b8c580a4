"""Names a format that is not read for what it is."""

import re

from damstat.core.errors import InputError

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


def _refusal(name: str, what: str, remedy: str) -> InputError:
    return InputError(f"{name} is {what}, which is not a table that damstat reads. {remedy}")


def refuse_known_binary(name: str, start: bytes) -> None:
    for pattern, what, remedy in _BINARY:
        if re.match(pattern, start, re.DOTALL):
            raise _refusal(name, what, remedy)


def refuse_known_archive(name: str, members: list[str]) -> None:
    for ending, what, remedy in _ARCHIVES:
        if any(member.lower().endswith(ending) for member in members):
            raise _refusal(name, what, remedy)


def refuse_unless_text_table(name: str, sample: str) -> None:
    for pattern, what, remedy in _TEXT:
        if re.match(pattern, sample[:1000].lstrip("\ufeff \t\r\n"), re.IGNORECASE):
            raise _refusal(name, what, remedy)
    if len(re.findall(r"[\x00-\x08\x0e-\x19]", sample)) > len(sample) / 20:
        raise InputError(f"{name} is not a table. Save it as CSV, xlsx or Parquet.")
