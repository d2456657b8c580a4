"""Splits cases for cross-validation."""

import numpy as np
import pandas as pd

_LEAVE_ONE_OUT_UP_TO = 200
_FOLDS = 10


def dam_numbers(names: pd.Series) -> np.ndarray:
    """Cases of one name are one dam."""
    return pd.factorize(names.str.lower(), sort=True)[0]


def folds(names: pd.Series) -> np.ndarray:
    """A row for each fold, true at the cases that it holds out: one dam at a time, or a tenth of many."""
    return _folds(dam_numbers(names))


def _folds(dams: np.ndarray) -> np.ndarray:
    distinct, numbers = np.unique(dams, return_inverse=True)
    count = len(distinct) if len(distinct) <= _LEAVE_ONE_OUT_UP_TO else _FOLDS
    return numbers % max(count, 1) == np.arange(count)[:, None]


def folds_of_usable(dams: np.ndarray, usable: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The folds of the `usable` cases, and for every case the fold that holds its dam out.

    A last fold holds out nothing, and serves the dams that have no usable case.
    """
    held_out = np.vstack([_folds(dams[usable]), np.zeros(usable.sum(), bool)])
    fold_of_dam = np.full(dams.max(initial=0) + 1, len(held_out) - 1)
    fold_of_dam[dams[usable]] = held_out.argmax(axis=0)
    return held_out, fold_of_dam[dams]
