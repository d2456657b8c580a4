"""Student's t for a 95% interval. Importing scipy for this one number would take a fifth of a prediction's time."""

import math
from functools import cache

import numpy as np

_COVERAGE = 0.95
_NORMAL_QUANTILE = 1.959963984540054


@cache
def t_95(freedom: int) -> float:
    """The t that 95% of the distribution lies within, by Newton's method from the normal quantile."""
    peak = math.exp(math.lgamma((freedom + 1) / 2) - math.lgamma(freedom / 2)) / math.sqrt(freedom * math.pi)
    t, step = _NORMAL_QUANTILE, math.inf
    while abs(step) > 1e-9:
        density = peak * (1 + t**2 / freedom) ** (-(freedom + 1) / 2)
        step = (_COVERAGE - _share_within(t, freedom)) / (2 * density)
        t += step
    return t


def _share_within(t: float, freedom: int) -> float:
    """The finite series in cosines that holds for a whole number of degrees of freedom."""
    angle = math.atan(t / math.sqrt(freedom))
    if freedom == 1:
        return 2 / math.pi * angle
    powers = np.arange(freedom % 2 + 2, freedom - 1, 2)
    series = 1 + float(np.cumprod((powers - 1) / powers * math.cos(angle) ** 2).sum())
    if freedom % 2:
        return 2 / math.pi * (angle + math.sin(angle) * math.cos(angle) * series)
    return math.sin(angle) * series
