"""What a stage declares about itself."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from damstat.params import Params
from damstat.storage.store import PROCESSED, TABLES_IN_PARTS, Store


@dataclass(frozen=True)
class Stage:
    """One step of a run: its work, and all that it reads and writes."""

    name: str
    doing: str
    work: Callable[[Store, Params], None]
    # Picks every parameter that the result depends on. DVC reruns the stage when one changes, or a file that one names.
    uses: Callable[[Params], object]
    # Files and folders under data/raw/.
    shipped: Sequence[str] = ()
    # Processed tables.
    reads: Sequence[str] = ()
    writes: Sequence[str] = ()
    # Other files and folders that it writes, from the top of the output folder.
    files: Sequence[str] = ()

    def tables(self) -> list[str]:
        """The tables that it writes, with its part of those that all stages share."""
        if not self.writes:
            return []
        return [*self.writes, *(f"{table}/{self.name}" for table in TABLES_IN_PARTS)]

    def outputs(self) -> list[str]:
        """The files and folders that it writes, from the top of the output folder."""
        return [*(f"{PROCESSED}/{table}.parquet" for table in self.tables()), *self.files]
