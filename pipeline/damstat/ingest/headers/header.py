"""What is known about the header of a table."""

from dataclasses import dataclass, field

from damstat.ingest.headers.claims import Column
from damstat.ingest.headers.words import Likeness
from damstat.ingest.job import Job
from damstat.ingest.schema import Layout
from damstat.ingest.sheet import Sheet, is_missing


@dataclass
class Header:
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
    # What the user has to decide: between twins, on a unit, and between sheets that hold such a table.
    in_doubt: list[Column] = field(default_factory=list)
    other_tabs: list[str] = field(default_factory=list)

    def place(self, column: Column) -> str:
        return f'{self.sheet.name}, column "{column.header}"'

    def sample(self, index: int) -> list[str]:
        """The filled cells among a column's first."""
        return [row[index] for row in self.sheet.head[self.start :] if index < len(row) and not is_missing(row[index])]

    def unknown(self) -> list[int]:
        known = {column.index for column in self.columns} | set(self.unread)
        return [index for index, cell in enumerate(self.cells) if cell and index not in known]

    def missing(self, job: Job) -> list[list[str]]:
        present = {column.field.name for column in self.columns} | set(self.layout.needs_no)
        if job.settings.no_ids:
            present.add("dam_id")
        return [choices for choices in job.schema.required if not present & set(choices)]
