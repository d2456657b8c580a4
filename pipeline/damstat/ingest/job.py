"""What one reading of a file is given, and what it gathers on its way."""

from dataclasses import dataclass, field
from typing import Any

from damstat.core.notices import Message, Notice
from damstat.ingest.remedies import flag
from damstat.ingest.schema import Schema
from damstat.params.sections.input import Input

# One entry of the settings, such as ("columns", "H"), ("values", "dam_type", "Erd") or ("sheet",).
Entry = tuple[str, ...]


@dataclass
class Job:
    """The reader goes on past whatever a run would refuse, so that `inspect` can show it all."""

    schema: Schema
    # Those for this file.
    settings: Input
    # Even in a large file, count the filled cells of the columns that hold no field.
    counts_every_column: bool = False
    refusals: list[str] = field(default_factory=list)
    warnings: list[Notice] = field(default_factory=list)
    # The settings that found something to apply to.
    matched: set[Entry] = field(default_factory=set)

    def warn(self, message: Message, /, **fields: Any) -> None:
        self.warnings.append(Notice(message.code, message.text(**fields)))

    def flag(self, key: str, value: object) -> str:
        return flag(self.schema.role, key, value)
