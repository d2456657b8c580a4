"""The section `input`."""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields, replace
from typing import Any, Literal

from damstat.params.sections.files import Files
from damstat.params.setting import Section, setting

# What a file is for: the keys of `files`, and the tables that only a command's flag takes.
ROLES = (*(one.name for one in fields(Files)), "stage_storage", "inflow", "spillway")


@dataclass(frozen=True)
class Input(Section):
    """Says what a file leaves open; `damstat inspect FILE` prints the lines to start from. A key here holds for
    all your files. For one file, put it under that file's key in `files`, as in failures: {where: {Country: USA}}.
    """

    NAME = "input"

    decimal: Literal["point", "comma"] | None = setting(
        None, "point or comma; null takes it from the file's other numbers"
    )
    date_order: Literal["month_first", "day_first"] | None = setting(
        None, "month_first or day_first; null takes it from the file's other dates"
    )
    century: int | None = setting(None, "for two-digit years that all lie in one century, such as 1900", (1000, 2100))
    pivot: int | None = setting(None, "the latest year that two digits can mean, such as 2025", (1100, 2200))
    encoding: str | None = setting(None, "such as cp1250; null reads UTF-8, UTF-16 and cp1252")
    sheet: str | None = setting(None, "name of the worksheet, where several hold a table")
    columns: Mapping[str, str] = setting({}, "what a header means, such as {Height: height (ft), Old height: ignore}")
    missing: tuple[str, ...] = setting((), "codes for a missing value, such as [-99, BLANK]")
    values: Mapping[str, Mapping[str, str]] = setting({}, "your names for classes, such as {dam_type: {Erd: earth}}")
    where: Mapping[str, tuple[str, ...]] = setting({}, "keeps only the rows with these cells, such as {Country: USA}")
    state: str | None = setting(None, "the state of an inventory that names none, such as CO")
    no_ids: bool = setting(False, "true for an inventory that has no dam IDs")

    # The keys that are set for one file only, by its role.
    by_role: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)
    # True while one of damstat's own files is read.
    shipped: bool = False

    def of(self, role: str) -> "Input":
        """The settings for the file that has this role. Its own add to those for all files, or replace them."""
        shared = replace(self, by_role={})
        if role != "inventory":
            # A national failure list must not become one state's because the inventory is.
            shared = replace(shared, state=None, no_ids=False)
        own = dict(self.by_role.get(role, {}))
        if own.keys() & {"century", "pivot"}:
            shared = replace(shared, century=None, pivot=None)
        for name in own.keys() & {"columns", "values", "where"}:
            own[name] = merged(getattr(shared, name), own[name])
        own["missing"] = (*shared.missing, *own.get("missing", ()))
        return replace(shared, **own)

    def nested(self) -> dict[str, Any]:
        """The keys that are set for one file only, by their dotted names."""
        return {
            f"{self.NAME}.{role}.{name}": value
            for role, own in sorted(self.by_role.items())
            for name, value in sorted(own.items())
        }


def merged(old: Mapping[str, Any], new: Mapping[str, Any]) -> dict[str, Any]:
    """A copy of `old` with the entries of `new`, at every depth."""
    both = dict(old)
    for name, value in new.items():
        both[name] = merged(both.get(name, {}), value) if isinstance(value, Mapping) else value
    return both
