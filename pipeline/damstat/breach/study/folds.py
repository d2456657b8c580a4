"""Splits cases for cross-validation."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

_LEAVE_ONE_OUT_UP_TO = 200
_FOLDS = 10


def folds(names: pd.Series) -> Iterator[np.ndarray]:
    """Masks of held-out cases: one dam at a time, or a tenth of many. Cases of one name stay together."""
    dams, distinct = pd.factorize(names.str.lower(), sort=True)
    count = len(distinct) if len(distinct) <= _LEAVE_ONE_OUT_UP_TO else _FOLDS
    return (dams % count == fold for fold in range(count))
