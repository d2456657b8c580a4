"""What one reading of a file is given, and what it learns of the file's header and columns."""

import dataclasses
from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import IntEnum
from typing import Any, NamedTuple

from damstat.core.notices import Notice
from damstat.ingest.header_words import Likeness
from damstat.ingest.messages import DOUBTS, Warn, set_flag
from damstat.ingest.schema import Field, Layout, Schema
from damstat.ingest.sheet import Sheet, is_missing
from damstat.params.sections import Input

# One entry of the settings, such as ("columns", "H"), ("values", "dam_type", "Erd") or ("sheet",).
Entry = tuple[str, ...]
IGNORE = "ignore"


class CountDoubt(NamedTuple):
    """A warning that puts a count of dams or failures in doubt, as a clause for the note of a rate."""

    code: str
    text: str
    # The share of the file's rows that are evidently miscounted; None for a suspicion of unknown size.
    share: float | None


@dataclass
class Job:
    """The reader goes on past whatever a run would refuse, so that `inspect` can show it all."""

    schema: Schema
    # Those for this file.
    settings: Input
    # Even in a large file, count the filled cells of the columns that hold no field.
    counts_every_column: bool = False
    # Conditions like those of input.where, which rows are only tested against.
    asked: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    # If false, those of input.where are only tested too.
    drops_rows: bool = True
    refusals: list[str] = field(default_factory=list)
    warnings: list[Notice] = field(default_factory=list)
    doubts: list[CountDoubt] = field(default_factory=list)
    # The settings that found something to apply to.
    matched: set[Entry] = field(default_factory=set)

    def warn(self, message: Warn, /, *, in_doubt: bool = True, share: float | None = None, **fields: Any) -> None:
        """Keeps a warning until the file is accepted. One of `DOUBTS` is a doubt too, unless not `in_doubt`."""
        self.warnings.append(Notice(message.code, message.text(**fields)))
        if in_doubt and message in DOUBTS:
            self.doubts.append(CountDoubt(message.code, DOUBTS[message].format(**fields).replace(";", ","), share))

    def flag(self, key: str, value: object) -> str:
        """The --set flag that gives this key of `input` for this file alone."""
        return set_flag(self.schema.role, key, value)

    def ignore_flag(self, header: str) -> str:
        """The --set flag that leaves a column unread, and silences what is said of it."""
        return self.flag(f"columns.{header}", IGNORE)


class Basis(IntEnum):
    """Why a column may hold a field. Of several columns, the one with the lowest is read."""

    MAPPED = 0
    PREFERRED_NAME = 1
    PLAIN_NAME = 2
    LAYOUT = 3
    FALLBACK_NAME = 4


@dataclass
class Column:
    """A column of the file, with the field that it holds and the unit of its numbers."""

    index: int
    header: str
    field: Field
    unit: str
    basis: Basis
    # Its place among the layout's headers for the field, or among the fallback names.
    order: float = 0
    # The unit comes from the layout or the field's name, and gives way to one that the file states.
    unit_is_implied: bool = False
    # It is read only where the user's own column for the field is empty.
    fills_gaps: bool = False
    notes: list[str] = dataclasses.field(default_factory=list)


@dataclass
class Header:
    """The header row of a sheet, and what was made of each of its cells."""

    sheet: Sheet
    layout: Layout
    # Number of rows above the first record.
    start: int
    cells: list[str]
    columns: list[Column]
    # What input.columns says, why a known column is not read, and what an unknown one is like; all by position.
    meanings: dict[int, str]
    unread: dict[int, str] = field(default_factory=dict)
    likenesses: dict[int, Likeness] = field(default_factory=dict)
    # The cells of a row of units under the header, by position.
    units_row: dict[int, str] = field(default_factory=dict)
    # What the user has to decide: between duplicates, on a unit, and between sheets that hold such a table.
    in_doubt: list[Column] = field(default_factory=list)
    other_tabs: list[str] = field(default_factory=list)
    # Its cells were made from two rows.
    is_joined: bool = False
    # Why this sheet was read, if there was a choice.
    why_sheet: str = ""

    @property
    def title(self) -> str:
        """The text above the header."""
        return " ".join(cell for row in self.sheet.head[: self.start - 1 - self.is_joined] for cell in row)

    def place(self, column: Column) -> str:
        """The file and the column, as a message names them."""
        return f'{self.sheet.name}, column "{column.header}"'

    def sample(self, index: int) -> list[str]:
        """The filled cells among a column's first."""
        return [row[index] for row in self.sheet.head[self.start :] if index < len(row) and not is_missing(row[index])]

    def unknown(self) -> list[int]:
        """The positions of the headers that name no field."""
        known = {column.index for column in self.columns} | set(self.unread)
        return [index for index, cell in enumerate(self.cells) if cell and index not in known]

    def missing(self, job: Job) -> list[list[str]]:
        """The required fields that have no column, each as a list of which one would do."""
        present = {column.field.name for column in self.columns} | set(self.layout.needs_no)
        if job.settings.no_ids:
            present.add("dam_id")
        return [choices for choices in job.schema.required if not present & set(choices)]
