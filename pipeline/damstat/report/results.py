"""What the report is made from: a run's tables, each read once, and its parameters."""

from functools import cached_property
from typing import Any

import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from damstat.params import Params
from damstat.report.formulas import Formula, formulas
from damstat.storage.store import Store

SHIPPED_DATABASES = ("wahl1998", "xu_zhang2009", "merged", "froehlich2016")
MAIN_QUANTITIES = ["peak_outflow", "breach_width", "failure_time"]
RECOMMENDED = [f"recommended_{part}" for part in ("width", "bottom_width", "slope", "time", "peak")]
# On the leaderboard, but not equations.
_OTHER_LABELS = {"routed_peak": "Recommended breach, routed"}


class Results:
    """A run's tables and parameters."""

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
        """The first `count` rows of a table that may be too large to hold, as an inventory's predictions are."""
        with pq.ParquetFile(self.store.path(table)) as file:
            batch = next(file.iter_batches(count), None)
        return self.read(table) if batch is None else batch.to_pandas(use_threads=False)

    def read_arrow(self, table: str) -> pa.Table:
        """A whole table, read from its file once."""
        if table not in self._tables:
            self._tables[table] = self.store.read_arrow(table)
        return self._tables[table]

    @cached_property
    def own_databases(self) -> list[str]:
        """The names of the user's breach databases."""
        return [name for name in self.read("breach_cases").database.unique() if name not in SHIPPED_DATABASES]

    @cached_property
    def own_equations(self) -> list[str]:
        """The ids of the user's equations."""
        return list(self.read("equations", own=True).equation) if self.params.files.equations else []

    @cached_property
    def labels(self) -> dict[str, str]:
        """Each equation's name for people."""
        equations = self.read("equations")
        return dict(zip(equations.equation, equations.label, strict=True)) | _OTHER_LABELS

    @cached_property
    def formulas(self) -> dict[str, Formula]:
        """Each equation's typeset formula, by its id."""
        return formulas(self.read("equations"))

    @cached_property
    def formula_texts(self) -> dict[str, str]:
        """Each equation's formula as plain text, by its id; or the rule of a recommended value, in words."""
        equations = self.read("equations")
        rules = dict(equations[equations.method == "recommended"][["equation", "printed"]].to_numpy().tolist())
        return rules | {equation: formula.text() for equation, formula in self.formulas.items()}

    @cached_property
    def units(self) -> dict[str, str]:
        """The SI unit of each equation's result."""
        equations = self.read("equations")
        return dict(zip(equations.equation, equations.unit, strict=True))
