"""Takes some runs out of a record whose arrays have an entry for each run."""

from dataclasses import fields, replace
from typing import Any, TypeVar

import numpy as np

from damstat.breach.outflow.reservoir import StorageTable

T = TypeVar("T")


def take(record: T, runs: np.ndarray | slice) -> T:
    """`record` is a named tuple or a dataclass. A plain number in it holds for every run."""
    whole: Any = record
    if isinstance(whole, tuple):
        return type(whole)(*(_part(values, runs) for values in whole))  # type: ignore[return-value]
    names = ["start_depth"] if isinstance(whole, StorageTable) else [field.name for field in fields(whole)]
    return replace(whole, **{name: _part(getattr(whole, name), runs) for name in names})


def _part(values: Any, runs: np.ndarray | slice) -> Any:
    return values[runs] if isinstance(values, np.ndarray) else values
