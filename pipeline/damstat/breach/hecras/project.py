"""The project around a plan: its units, its structures and their crests, and the numbers that new plans may take."""

import re
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import numpy as np

from damstat.breach.hecras.plan import Entry, Plan, RasFile, Structure, inline_name, read_file
from damstat.core.errors import InputError

_UNITS = {"SI Units": "si", "English Units": "us"}
# The lines that name a plan, and the most characters that each may have.
_NAMES = {"Plan Title": 32, "Short Identifier": 24}
_PADDED_TO = 64
_NUMBERS = [f"p{number:02}" for number in range(1, 100)]
_CRESTS = ("Conn Weir SE", "#Inline Weir SE", "Lateral Weir SE")
# The kinds of river station that can be breached: an inline and a lateral structure.
_BREACHABLE = ("5", "6")
_COLUMN_WIDTH = 8
_NAME_WIDTH = 16
_NUMBER_LINES = re.compile(r"[^=]*(?=[\r\n]|$)")


class Crest(NamedTuple):
    """The top of a structure from left to right, in the project's units."""

    stations: np.ndarray
    elevations: np.ndarray

    def elevation_at(self, station: float) -> float:
        """The crest's elevation at a station."""
        return float(np.interp(station, self.stations, self.elevations))

    def room_at(self, station: float) -> float:
        """The top width of the widest breach that can be centred on a station; negative if that is off the crest."""
        return 2 * float(min(station - self.stations[0], self.stations[-1] - station))


@dataclass(frozen=True)
class Geometry:
    """The structures of a geometry file."""

    file: RasFile
    # The line that starts each structure's crest, if it has one, by the key of its name.
    crest_lines: dict[str, Entry | None]

    def has(self, structure: Structure) -> bool:
        """Whether the structure of a breach block still exists. A plan keeps the blocks of those that were deleted."""
        return _key(structure.name) in self.crest_lines

    def crest(self, structure: Structure) -> Crest | None:
        """The structure's crest, or None if it has not been drawn."""
        entry = self.crest_lines[_key(structure.name)]
        count = int(entry.number(0) or 0) if entry else 0
        if not entry or count < 2:
            return None
        block = _NUMBER_LINES.match(self.file.text, entry.start + len(entry.value))
        lines = [line.rstrip() for line in (block.group() if block else "").splitlines()]
        cells = [line[start : start + _COLUMN_WIDTH] for line in lines for start in range(0, len(line), _COLUMN_WIDTH)]
        try:
            crest = Crest(*np.array(cells[: 2 * count], float).reshape(count, 2).T)
        except ValueError:
            crest = None
        if crest is None or not np.isfinite(crest).all() or (np.diff(crest.stations) < 0).any():
            raise InputError(
                f"{self.file.place(entry)}: the crest of {structure.name} is not {count} pairs of station and "
                "elevation from left to right. Save the geometry again in HEC-RAS."
            )
        return crest


def _read_geometry(file: RasFile) -> Geometry:
    """The connections, inline structures and lateral structures of a geometry file."""
    crest_lines: dict[str, Entry | None] = {}
    river = reach = current = ""
    for key, entry in file.entries():
        if key in _CRESTS and current:
            crest_lines[current] = entry
        elif key in ("River Reach", "Type RM Length L Ch R", "Connection"):
            line, current = entry._replace(value=file.readable(entry.value)), ""
            if key == "River Reach":
                river, reach = line.cell(0)[:_NAME_WIDTH], line.cell(1)[:_NAME_WIDTH]
            elif key == "Connection":
                current = _key(line.cell(0)[:_NAME_WIDTH])
            elif line.cell(0) in _BREACHABLE:
                current = _key(inline_name(river, reach, line.cell(1)))
            if current:
                crest_lines[current] = None
    return Geometry(file, crest_lines)


def _key(name: str) -> str:
    """A name without its case and blanks, and with a river station of 81500.0 as 81500."""
    return re.sub(r"(,-?\d*)(?:\.0*|(\.\d*?)0+)$", r"\1\2", "".join(name.casefold().split()))


def find_project(plan: Plan) -> RasFile | None:
    """The project file beside the plan. A map projection's file, which also ends in .prj, is not one."""
    path = _file_named(plan.path.parent, f"{plan.path.stem}.prj")
    project = read_file(path) if path else None
    return project if project and (project.first("Proj Title") or units_of(project)) else None


def units_of(project: RasFile) -> str | None:
    """The units that a project file states, "si" or "us"."""
    return next((_UNITS[line.strip()] for line in project.text.splitlines() if line.strip() in _UNITS), None)


def find_geometry(plan: Plan) -> Geometry | None:
    """The geometry that the plan names, if that lies beside it."""
    entry = plan.first("Geom File")
    path = _file_named(plan.path.parent, f"{plan.path.stem}.{entry.cell(0)}") if entry else None
    return _read_geometry(read_file(path)) if path else None


class NewPlans:
    """Adds copies of a plan to its project, in memory. A number is free if neither folder has a file for it."""

    def __init__(self, plan: Plan, project: RasFile, out: Path) -> None:
        self._plan, self._project, self._out = plan, project, out
        self._added: list[str] = []
        self._taken = set(_listed(project))
        self._names: set[tuple[str, str]] = set()
        for path in (*_files(plan.path.parent), *_files(out)):
            # The results of a deleted plan, such as Study.p02.hdf, would pass for those of a new one.
            if found := re.fullmatch(rf"{re.escape(plan.path.stem)}\.(p\d\d)(\..*)?", path.name, re.IGNORECASE):
                self._taken.add(found[1].lower())
                if not found[2] and path.is_file():
                    other = read_file(path)
                    self._names |= {(key, _plain(entry.value)) for key in _NAMES if (entry := other.first(key))}

    def add(self, changes: dict[Entry, str], label: str) -> tuple[str, bytes]:
        """The file name and the content of a copy with these changes, and with `label` in its title."""
        for number in _NUMBERS:
            names = {key: self._name(key, label, number) for key in _NAMES}
            file = f"{self._plan.path.stem}.{number}"
            content = self._plan.changed(changes | self._naming(names))
            is_free = number not in self._taken and self._names.isdisjoint((k, _plain(v)) for k, v in names.items())
            # The same command again gives the same files, and no more of them.
            is_ours = (self._out / file).is_file() and (self._out / file).read_bytes() == content
            if number not in self._added and (is_free or is_ours):
                self._added.append(number)
                return file, content
        raise InputError(
            f"{self._project.path.name} has no free plan number left: HEC-RAS allows {len(_NUMBERS)}. Give fewer pool "
            "levels or one --method, or delete plans."
        )

    def registered(self) -> tuple[str, bytes]:
        """The name and the content of a copy of the project file that lists the new plans."""
        project, name = self._project, self._project.path.name
        if earlier := _file_named(self._out, name):
            project = read_file(earlier)
            if earlier.samefile(self._project.path) or _but_for_plans(project) != _but_for_plans(self._project):
                raise InputError(
                    f"--register would replace {earlier}, and your own files are never changed. Choose another --out."
                )
            name = earlier.name
        entries = list(project.entries())
        plans = [entry for key, entry in entries if key == "Plan File"]
        others = [entry for key, entry in entries if key.endswith(" File") or key == "Proj Title"]
        if not plans + others:
            raise InputError(f"{name} has no title and lists no files. Save the project again in HEC-RAS.")
        wanted = dict.fromkeys([*_listed(self._project), *self._added])
        lines = [f"Plan File={number}" for number in wanted if number not in _listed(project)]
        last = (plans or others)[-1]
        return name, project.changed({last: last.value + project.as_further_lines(lines)})

    def _name(self, key: str, label: str, number: str) -> str:
        """The plan's own title or identifier, cut to leave room for the label and the number."""
        entry, most = self._plan.first(key), _NAMES[key]
        ending = f"{label.encode('ascii', 'ignore').decode()[: most - 4].strip()} {number}"
        own, room = entry.value.strip() if entry else "", max(most - len(ending) - 1, 0)
        # A cut must not split the bytes of one letter.
        return f"{own if len(own) <= room else re.sub(r'[^!-~]+$', '', own[:room])} {ending}".strip()

    def _naming(self, names: dict[str, str]) -> dict[Entry, str]:
        """The changes that give a copy these names. A line that the plan lacks is added."""
        names = names | {"Short Identifier": names["Short Identifier"].ljust(_PADDED_TO)}
        entries = {key: self._plan.first(key) for key in names}
        changes = {entry: names[key] for key, entry in entries.items() if entry}
        if lacking := [f"{key}={names[key]}" for key, entry in entries.items() if not entry]:
            _, first = next(self._plan.entries())
            changes[first] = changes.get(first, first.value) + self._plan.as_further_lines(lacking)
        return changes


def _listed(project: RasFile) -> list[str]:
    return [entry.cell(0).lower() for key, entry in project.entries() if key == "Plan File"]


def _but_for_plans(project: RasFile) -> list[str]:
    return [line for line in project.text.splitlines() if not line.startswith(("Plan File=", "Current Plan="))]


def _plain(name: str) -> str:
    return name.strip().casefold()


def _files(folder: Path) -> list[Path]:
    try:
        return sorted(folder.iterdir())
    except OSError:
        return []


def _file_named(folder: Path, name: str) -> Path | None:
    """A project from Windows may spell its files in any case."""
    return next((path for path in _files(folder) if _plain(path.name) == _plain(name) and path.is_file()), None)
