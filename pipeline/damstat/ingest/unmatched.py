"""Warns of a setting under `input` that matches nothing. One for all files need match in only one of them."""

import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from dataclasses import dataclass, field, replace
from pathlib import Path

from damstat.core import notices
from damstat.core.errors import InputError, suggest
from damstat.ingest.faults import causes_in
from damstat.ingest.header import CountDoubt, Entry, Job
from damstat.ingest.messages import DOUBTS, Fault, Warn, mapping_flags
from damstat.ingest.reading import Reading, read_sheets
from damstat.ingest.schema import schemas_by_role
from damstat.ingest.sheet import ValueSheet
from damstat.ingest.sources import open_sheets
from damstat.params import Params
from damstat.params.sections import Input

_ABOUT_HEADERS = ("columns", "where", "sheet")


@dataclass
class _Seen:
    """What some files matched and held."""

    params: Params = Params()
    roles: set[str] = field(default_factory=set)
    matched: set[Entry] = field(default_factory=set)
    headers: list[str] = field(default_factory=list)
    classes: list[str] = field(default_factory=list)

    def add(self, reading: Reading) -> None:
        self.roles.add(reading.job.schema.role)
        self.matched |= reading.job.matched
        self.headers += filter(None, reading.header.cells)
        self.classes += [text for read in reading.columns if read.classes for text in read.cells.texts[:200]]

    def warn(self, entry: Entry, start: str, files: str) -> None:
        known = {"columns": self.headers, "where": self.headers, "values": self.classes}.get(entry[0], [])
        setting = f"The code {entry[1]} in {start}.missing" if entry[0] == "missing" else ".".join([start, *entry])
        notices.warn(Warn.SETTING_MATCHES_NOTHING, setting=setting, files=files, hint=suggest(entry[-1], known))


_together: ContextVar[_Seen | None] = ContextVar("read_together", default=None)


@contextmanager
def read_together() -> Iterator[None]:
    """The files that are read within this are judged as one, at its end."""
    if _together.get() is not None:
        yield
        return
    seen = _Seen()
    token = _together.set(seen)
    try:
        yield
    finally:
        _together.reset(token)
    if seen.roles:
        _warn_of_shared(seen)


def warn_of_unmatched(reading: Reading, params: Params) -> None:
    """Warns of each setting for this file that matched nothing in it. Those for all files wait for the others."""
    role, own = reading.job.schema.role, _Seen()
    own.add(reading)
    for entry in _entries(replace(Input(), **params.input.by_role.get(role, {}))):
        if entry not in own.matched:
            own.warn(entry, f"input.{role}", reading.header.sheet.name)
    with read_together():
        if seen := _together.get():
            seen.params = params
            seen.add(reading)


def unapplied_filters(reading: Reading, params: Params) -> list[CountDoubt]:
    """A doubt for each `where` that is meant for this file alone, and names none of its columns."""
    role, message = reading.job.schema.role, Warn.SETTING_MATCHES_NOTHING
    own = params.input.by_role.get(role, {}).get("where", {})
    settings = [f"input.{role}.where.{header}" for header in own if ("where", header) not in reading.job.matched]
    name = reading.header.sheet.name
    return [CountDoubt(message.code, DOUBTS[message].format(setting=one, files=name), None) for one in settings]


def refusal_hints(reading: Reading) -> list[str]:
    """For a file that is refused: what may lie behind that, such as a setting that nearly matches a header."""
    job, header = reading.job, reading.header
    telling = (Warn.MAPPED_TO_NO_FIELD.code, Warn.CUT_SHORT.code, Warn.COLUMN_OF_UNITS.code)
    found = [notice.text for notice in job.warnings if notice.code in telling]
    found += _columns_of_years(reading)
    for written in job.settings.columns:
        unread = [header.cells[index] for index in header.unknown()]
        if ("columns", written) not in job.matched and (hint := suggest(written, unread)):
            setting = f'"{written}" in input.columns'
            found.append(Warn.SETTING_MATCHES_NOTHING.text(setting=setting, files=header.sheet.name, hint=hint))
    return found


def _columns_of_years(reading: Reading) -> Iterator[str]:
    """An unread column of full years is a better remedy for two-digit dates than any rule."""
    job, header = reading.job, reading.header
    present = {column.field.name for column in header.columns}
    for read in reading.columns:
        year = read.column.field.year_in
        if year and year not in present and any(cause.fault is Fault.TWO_DIGIT_YEAR for cause in causes_in(read)):
            for index in header.unknown():
                cells, title = header.sample(index), header.cells[index]
                endings = {cell[-2:] for cell in header.sample(read.column.index)}
                if cells and all(re.fullmatch(r"[12]\d{3}", cell) and cell[-2:] in endings for cell in cells):
                    flags = mapping_flags(job.schema.role, title, job.schema.fields[year])
                    yield f'If column "{title}" holds the years of these dates, it settles each century: {flags}.'


def _is_for_absent_inventory(entry: Entry, roles: set[str]) -> bool:
    return entry[0] in ("state", "no_ids") and "inventory" not in roles


def _entries(settings: Input) -> list[Entry]:
    return [
        *(("columns", header) for header in settings.columns),
        *(("where", header) for header in settings.where),
        *(("missing", code) for code in settings.missing),
        *(("values", name, text) for name, texts in settings.values.items() for text in texts),
        *((name,) for name in ("sheet", "century", "pivot", "state", "no_ids") if getattr(settings, name)),
    ]


def _warn_of_shared(seen: _Seen) -> None:
    left = [entry for entry in _entries(seen.params.input) if not _is_for_absent_inventory(entry, seen.roles)]
    for role, path in seen.params.files.by_role():
        several = isinstance(getattr(seen.params.files, role), tuple)
        if set(left) - seen.matched and (several or role not in seen.roles):
            _match_in_other_file(path, role, seen)
    for entry in left:
        if entry not in seen.matched:
            seen.warn(entry, "input", "your files")


def _match_in_other_file(path: Path, role: str, seen: _Seen) -> None:
    """Another stage reads this file, and reports what is wrong with it."""
    job = Job(schemas_by_role()[role], seen.params.input.of(role))
    with notices.recording(), suppress(InputError):
        sheets = open_sheets(path, job.settings)
        if any(sheet.is_large for sheet in sheets):
            # It is not worth reading twice, so its cells get the benefit of the doubt.
            sheets = [ValueSheet(sheet.name, sheet.head, sheet.tab) for sheet in sheets]
            seen.matched |= {entry for entry in _entries(job.settings) if entry[0] not in _ABOUT_HEADERS}
        seen.add(read_sheets(sheets, job))
