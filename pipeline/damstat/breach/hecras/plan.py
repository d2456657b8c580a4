"""Reads the breach blocks of a plan file, and changes one without touching any other byte."""

import codecs
import re
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from damstat.core.errors import InputError, require_file, suggest

# The cells of `Breach Geom`, in order. The last may be absent.
CENTRE, BOTTOM_WIDTH, BOTTOM_ELEVATION, LEFT_SLOPE, RIGHT_SLOPE = range(5)
PIPING, PIPE_COEFFICIENT, PIPE_ELEVATION, TIME, WEIR_COEFFICIENT = range(5, 10)

_LINE = re.compile(r"[^\r\n]+")
_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?")
_FREE_TEXT = re.compile(r"(BEGIN|END) DESCRIPTION:?", re.IGNORECASE)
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


@dataclass(frozen=True)
class Structure:
    """One breach block: a connection by its name, or an inline structure by river, reach and station."""

    name: str
    # Its lines by their key, such as "Breach Geom".
    entries: dict[str, Entry]


@dataclass(frozen=True)
class Plan:
    """The text of a plan file, and its breach blocks."""

    path: Path
    encoding: str
    text: str
    structures: list[Structure]

    def place(self, entry: Entry) -> str:
        """The file and line of `entry`, for a message."""
        return f"{self.path.name}, line {entry.line}"

    def with_cells(self, entry: Entry, changes: dict[int, str]) -> bytes:
        """The whole file with these cells of one line exchanged. Blanks around a cell stay."""
        cells = entry.value.split(",")
        for position, new in changes.items():
            old = cells[position]
            cells[position] = old.replace(old.strip(), new, 1)
        text = self.text[: entry.start] + ",".join(cells) + self.text[entry.start + len(entry.value) :]
        return text.encode(self.encoding, "surrogatepass")


def read_plan(path: Path) -> Plan:
    """The plan in a file of any encoding, if it has a breach block."""
    require_file(path)
    try:
        content = path.read_bytes()
        encoding = next((name for name in _WIDE_ENCODINGS if _is_in(content, name)), _BYTE_FOR_BYTE)
        text = content.decode(encoding, "surrogatepass")
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}. Close it, and check its permissions.") from None
    except UnicodeDecodeError:
        raise InputError(f"{path.name} is damaged or cut short. Save the plan again in HEC-RAS.") from None
    structures = _structures(text, encoding, path)
    if not structures:
        raise InputError(
            f'{path.name} has no breach block (no line starts with "Breach Loc="). Give a plan file, such as '
            "Project.p01, that was saved in HEC-RAS with a breach for the structure."
        )
    return Plan(path, encoding, text, structures)


def _is_in(content: bytes, encoding: str) -> bool:
    """A letter of the other byte order is found too, but not at the start of a character."""
    position = content.find("Breach Loc".encode(encoding))
    return position >= 0 and position % len("B".encode(encoding)) == 0


def _structures(text: str, encoding: str, path: Path) -> list[Structure]:
    structures: list[Structure] = []
    in_description = False
    for line in _LINE.finditer(text):
        key, equals, value = line.group().partition("=")
        key = key.lstrip(_MARKS).strip()
        if marker := _FREE_TEXT.fullmatch(key):
            in_description = marker.group(1).upper() == "BEGIN"
        if in_description or not equals or not key.startswith("Breach "):
            continue
        entry = Entry(value, line.end() - len(value), len(re.findall(r"\r*\n|\r", text[: line.start()])) + 1)
        if key == "Breach Loc":
            structures.append(Structure(_name(entry, encoding), {}))
        if not structures:
            continue
        if key in ("Breach Geom", "Breach Method") and key in structures[-1].entries:
            raise InputError(
                f'{path.name}, line {entry.line}: a second "{key}" for one structure. Save the plan again in HEC-RAS.'
            )
        structures[-1].entries[key] = entry
    return structures


def _name(location: Entry, encoding: str) -> str:
    if encoding == _BYTE_FOR_BYTE:
        written = location.value.encode(encoding)
        try:
            location = location._replace(value=written.decode("utf-8"))
        except UnicodeDecodeError:
            location = location._replace(value=written.decode("cp1252", "replace"))
    inline = ", ".join(location.cell(position) for position in range(3) if location.cell(position))
    return location.cell(4) or inline or f"line {location.line}"


def choose_structure(plan: Plan, wanted: str | None) -> Structure:
    """The structure that `wanted` names: in full, by a part that only one has, or by its line."""
    if wanted is None:
        found, problem = plan.structures, f"has breaches for {len(plan.structures)} structures."
    else:
        found = _matching(plan.structures, _plain(wanted))
        near = suggest(wanted, [one.name for one in plan.structures])
        problem = f'has several structures "{wanted}".' if found else f'has no breach for "{wanted}".{near}'
    if len(found) == 1:
        return found[0]
    listed = found or plan.structures
    names = [_plain(one.name) for one in listed]
    choices = [one.name if names.count(_plain(one.name)) == 1 else _by_line(one) for one in listed]
    raise InputError(f"{plan.path.name} {problem} Choose one:" + "".join(f'\n  --structure "{one}"' for one in choices))


def _matching(structures: list[Structure], wanted: str) -> list[Structure]:
    exact = [one for one in structures if wanted in (_plain(one.name), _by_line(one))]
    return exact or [one for one in structures if wanted in map(_plain, one.name.split(","))]


def _by_line(structure: Structure) -> str:
    return f"line {structure.entries['Breach Loc'].line}"


def _plain(name: str) -> str:
    return " ".join(name.replace(",", " ").casefold().split())
