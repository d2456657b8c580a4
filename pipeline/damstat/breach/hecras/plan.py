"""Reads HEC-RAS's text files and the breach blocks of a plan, and changes lines without touching any other byte."""

import codecs
import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from damstat.core.errors import InputError, require_file, suggest

# The cells of `Breach Geom`, in order. The last may be absent.
CENTRE, BOTTOM_WIDTH, BOTTOM_ELEVATION, LEFT_SLOPE, RIGHT_SLOPE = range(5)
PIPING, PIPE_COEFFICIENT, PIPE_ELEVATION, TIME, WEIR_COEFFICIENT = range(5, 10)

# A geometry has millions of lines of bare numbers, which are passed over.
_KEYED_LINE = re.compile(r"(?<![^\r\n])(?![ \d.-]*(?:[\r\n]|$))[^\r\n]+")
_LINE_END = re.compile(r"\r*\n|\r")
_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?")
_FREE_TEXT = re.compile(r"(BEGIN|END) (\w+ )?DESCRIPTION:?", re.IGNORECASE)
_WIDE_ENCODINGS = ("utf-32-le", "utf-32-be", "utf-16-le", "utf-16-be")
# Latin-1 gives each byte a character of its own, so UTF-8 and every code page come back unchanged.
_BYTE_FOR_BYTE = "latin-1"
_MARKS = "\ufeff" + codecs.BOM_UTF8.decode(_BYTE_FOR_BYTE)


class Entry(NamedTuple):
    """What follows the equals sign of one line, and where it starts in the plan's text."""

    value: str
    start: int
    line: int

    def cell(self, position: int) -> str:
        """The text between the commas at `position`, or nothing."""
        cells = self.value.split(",")
        return cells[position].strip() if position < len(cells) else ""

    def number(self, position: int) -> float | None:
        """The cell as a number, or None if it is not one."""
        return float(self.cell(position)) if _NUMBER.fullmatch(self.cell(position)) else None

    def flag(self, position: int) -> bool | None:
        """The cell as True or False, or None if it is neither."""
        return {"true": True, "false": False}.get(self.cell(position).lower())

    def with_cells(self, changes: dict[int, str]) -> str:
        """The value with these cells exchanged. Blanks around a cell stay."""
        cells = self.value.split(",")
        for position, new in changes.items():
            cells[position] = cells[position].replace(cells[position].strip(), new, 1)
        return ",".join(cells)


@dataclass(frozen=True)
class Structure:
    """One breach block: a connection by its name, or an inline structure by river, reach and station."""

    name: str
    # Its lines by their key, such as "Breach Geom".
    entries: dict[str, Entry]

    @property
    def location(self) -> Entry:
        """Its `Breach Loc` line."""
        return self.entries["Breach Loc"]


@dataclass(frozen=True)
class RasFile:
    """A plan, project or geometry file, whose lines are `key=value`."""

    path: Path
    encoding: str
    text: str

    def entries(self) -> Iterator[tuple[str, Entry]]:
        """Each line's key and value, but for those inside a description."""
        in_description, number, counted = False, 1, 0
        for line in _KEYED_LINE.finditer(self.text):
            key, equals, value = line.group().partition("=")
            key = key.lstrip(_MARKS).strip()
            if marker := _FREE_TEXT.fullmatch(key):
                in_description = marker.group(1).upper() == "BEGIN"
            if equals and not in_description:
                number += len(_LINE_END.findall(self.text, counted, line.start()))
                counted = line.start()
                yield key, Entry(value, line.end() - len(value), number)

    def first(self, wanted: str) -> Entry | None:
        """The first line with this key."""
        return next((entry for key, entry in self.entries() if key == wanted), None)

    def place(self, entry: Entry) -> str:
        """The file and line of `entry`, for a message."""
        return f"{self.path.name}, line {entry.line}"

    def readable(self, text: str) -> str:
        """Part of the file's text, with its accents as they were meant."""
        if self.encoding != _BYTE_FOR_BYTE:
            return text
        try:
            return text.encode(self.encoding).decode("utf-8")
        except UnicodeDecodeError:
            return text.encode(self.encoding).decode("cp1252", "replace")

    def as_further_lines(self, lines: list[str]) -> str:
        """What to append to a line's value so that these lines follow it, with the file's own line ending."""
        ending = _LINE_END.search(self.text)
        return "".join((ending.group() if ending else "\r\n") + line for line in lines)

    def changed(self, values: dict[Entry, str]) -> bytes:
        """The whole file with these lines' values exchanged."""
        text = self.text
        for entry in sorted(values, key=lambda one: -one.start):
            text = text[: entry.start] + values[entry] + text[entry.start + len(entry.value) :]
        return text.encode(self.encoding, "surrogatepass")


@dataclass(frozen=True)
class Plan(RasFile):
    """The text of a plan file, and its breach blocks."""

    structures: list[Structure]


def read_file(path: Path) -> RasFile:
    """One of HEC-RAS's text files, in any encoding."""
    require_file(path)
    try:
        content = path.read_bytes()
        encoding = next((name for name in _WIDE_ENCODINGS if _is_in(content, name)), _BYTE_FOR_BYTE)
        return RasFile(path, encoding, content.decode(encoding, "surrogatepass"))
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}. Close it, and check its permissions.") from None
    except UnicodeDecodeError:
        raise InputError(f"{path.name} is damaged or cut short. Save it again in HEC-RAS.") from None


def read_plan(path: Path) -> Plan:
    """The plan in a file, if it has a breach block."""
    file = read_file(path)
    structures = _structures(file)
    if not structures:
        raise InputError(
            f'{path.name} has no breach block (no line starts with "Breach Loc="). Give a plan file, such as '
            "Project.p01, that was saved in HEC-RAS with a breach for the structure."
        )
    return Plan(path, file.encoding, file.text, structures)


def _is_in(content: bytes, encoding: str) -> bool:
    """A letter of the other byte order is found too, but not at the start of a character."""
    positions = [content.find(words.encode(encoding)) for words in ("Breach Loc", " Title=")]
    return any(position >= 0 and position % len("B".encode(encoding)) == 0 for position in positions)


def _structures(file: RasFile) -> list[Structure]:
    structures: list[Structure] = []
    for key, entry in file.entries():
        if key == "Breach Loc":
            location = entry._replace(value=file.readable(entry.value))
            inline = inline_name(*(location.cell(position) for position in range(3)))
            structures.append(Structure(location.cell(4) or inline or f"line {entry.line}", {}))
        if not structures or not key.startswith("Breach "):
            continue
        if key in ("Breach Geom", "Breach Method") and key in structures[-1].entries:
            raise InputError(
                f'{file.place(entry)}: a second "{key}" for one structure. Save the plan again in HEC-RAS.'
            )
        structures[-1].entries[key] = entry
    return structures


def inline_name(river: str, reach: str, station: str) -> str:
    """The name that damstat gives an inline or lateral structure."""
    return ", ".join(filter(None, (river, reach, station)))


def choose_structure(plan: Plan, structures: list[Structure], wanted: str | None) -> Structure:
    """The one of `structures` that `wanted` names: in full, by a part that only one has, or by its line."""
    if wanted is None:
        found, problem = structures, f"has breaches for {len(structures)} structures."
    else:
        found = matching(structures, wanted)
        near = suggest(wanted, [one.name for one in structures])
        problem = f'has several structures "{wanted}".' if found else f'has no breach for "{wanted}".{near}'
    if len(found) == 1:
        return found[0]
    listed = found or structures
    names = [_plain(one.name) for one in listed]
    choices = [one.name if names.count(_plain(one.name)) == 1 else _by_line(one) for one in listed]
    raise InputError(f"{plan.path.name} {problem} Choose one:" + "".join(f'\n  --structure "{one}"' for one in choices))


def matching(structures: list[Structure], wanted: str) -> list[Structure]:
    """The structures that `wanted` names in full, or else those of whose name it is a part."""
    wanted = _plain(wanted)
    exact = [one for one in structures if wanted in (_plain(one.name), _by_line(one))]
    return exact or [one for one in structures if wanted in map(_plain, one.name.split(","))]


def _by_line(structure: Structure) -> str:
    return f"line {structure.location.line}"


def _plain(name: str) -> str:
    return " ".join(name.replace(",", " ").casefold().split())
