"""What the report is made from: a run's tables, each read once, and its parameters."""

from functools import cached_property
from typing import Any

import pandas as pd

from damstat.params import Params
from damstat.report.formulas import Formula, formulas
from damstat.report.names import SHIPPED_DATABASES
from damstat.storage.store import Store


class Results:
    def __init__(self, store: Store, params: Params) -> None:
        self.store, self.params = store, params
        self._tables: dict[str, pd.DataFrame] = {}

    def read(self, table: str, **equal: Any) -> pd.DataFrame:
        """A table, or its rows whose columns have the given values. Callers share it, so they must not change it."""
        if table not in self._tables:
            self._tables[table] = self.store.read(table)
        rows = self._tables[table]
        for column, value in equal.items():
            rows = rows[rows[column] == value]
        return rows

    @cached_property
    def own_databases(self) -> list[str]:
        return [name for name in self.read("breach_cases").database.unique() if name not in SHIPPED_DATABASES]

    @cached_property
    def labels(self) -> dict[str, str]:
        """Each equation's name for people."""
        equations = self.read("equations")
        return dict(zip(equations.equation, equations.get("label", equations.citation), strict=True))

    @cached_property
    def formulas(self) -> dict[str, Formula]:
        return formulas(self.read("equations"))
