"""What a model of the outflow returns."""

from dataclasses import dataclass

import numpy as np


@dataclass(frozen=True)
class Hydrographs:
    """Each array has a row for each run and a column for each moment. Runs need not share their times."""

    # Seconds from the start of the breach, never falling along a row.
    time: np.ndarray
    outflow: np.ndarray
    # Of the pool, above the breach's final floor.
    depth: np.ndarray
    volume: np.ndarray
    # One number for each run: all that had left by its last moment.
    released: np.ndarray

    @property
    def peak(self) -> np.ndarray:
        return self.outflow.max(axis=1)

    @property
    def time_to_peak(self) -> np.ndarray:
        return self.time[np.arange(len(self.time)), self.outflow.argmax(axis=1)]
