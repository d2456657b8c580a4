"""What the report is made from: a run's tables, each read once, and its parameters."""

from functools import cached_property
from typing import Any

import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from damstat.params import Params
from damstat.report.formulas import Formula, formulas
from damstat.report.names import SHIPPED_DATABASES
from damstat.storage.store import Store

# On the leaderboard, but not equations.
_OTHER_LABELS = {"routed_peak": "Recommended breach, routed"}


class Results:
    def __init__(self, store: Store, params: Params) -> None:
        self.store, self.params = store, params
        self._tables: dict[str, pa.Table] = {}
        self._frames: dict[tuple[Any, ...], pd.DataFrame] = {}

    def read(self, table: str, **equal: Any) -> pd.DataFrame:
        """A table, or its rows whose columns have the given values. Callers share it, so they must not change it."""
        key = (table, *equal.items())
        if key not in self._frames:
            rows = self.read_arrow(table)
            for column, value in equal.items():
                rows = rows.filter(pc.equal(rows[column], value))
            self._frames[key] = rows.to_pandas(use_threads=False)
        return self._frames[key]

    def first_rows(self, table: str, count: int) -> pd.DataFrame:
        """For the predictions of a whole inventory, which are too many to hold."""
        with pq.ParquetFile(self.store.path(table)) as file:
            batch = next(file.iter_batches(count), None)
        return self.read(table) if batch is None else batch.to_pandas(use_threads=False)

    def read_arrow(self, table: str) -> pa.Table:
        if table not in self._tables:
            self._tables[table] = self.store.read_arrow(table)
        return self._tables[table]

    @cached_property
    def own_databases(self) -> list[str]:
        return [name for name in self.read("breach_cases").database.unique() if name not in SHIPPED_DATABASES]

    @cached_property
    def own_equations(self) -> list[str]:
        return list(self.read("equations", own=True).equation) if self.params.files.equations else []

    @cached_property
    def labels(self) -> dict[str, str]:
        """Each equation's name for people."""
        equations = self.read("equations")
        return dict(zip(equations.equation, equations.label, strict=True)) | _OTHER_LABELS

    @cached_property
    def formulas(self) -> dict[str, Formula]:
        return formulas(self.read("equations"))

    @cached_property
    def units(self) -> dict[str, str]:
        """The SI unit of each equation's result."""
        equations = self.read("equations")
        return dict(zip(equations.equation, equations.unit, strict=True))
