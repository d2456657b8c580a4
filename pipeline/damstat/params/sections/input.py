"""The section `input`."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

from damstat.params.setting import Section, setting


@dataclass(frozen=True)
class Input(Section):
    """Settles what a file leaves ambiguous."""

    NAME = "input"

    decimal: Literal["point", "comma"] | None = setting(
        None, "point or comma; null takes it from the file's other numbers"
    )
    date_order: Literal["month_first", "day_first"] | None = setting(
        None, "month_first or day_first; null takes it from the file's other dates"
    )
    century: int | None = setting(None, "for two-digit years, such as 1900", (1000, 2100))
    encoding: str | None = setting(None, "such as cp1250; null reads UTF-8, UTF-16 and cp1252")
    sheet: str | None = setting(None, "name of the worksheet, where several hold a table")
    columns: Mapping[str, str] = setting({}, "what a header means, such as {Height: height (ft), Old height: ignore}")

    def of(self, role: str) -> "Input":
        """The settings for the file that has this key under `files`."""
        return self
