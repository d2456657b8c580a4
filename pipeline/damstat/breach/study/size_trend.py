"""How an equation's error depends on the size of the dam, which one band for all dams hides."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
from scipy.special import stdtr

from damstat.breach.study.intervals import ALPHA, MIN_CASES

# Values that differ only by rounding count as equal.
_ROUNDING = 1e-10


class SizeTrend(NamedTuple):
    """The least-squares line of the error, in log cycles, on log10 of the water depth in metres."""

    n: int
    slope: float
    # Two-sided, and for this one equation alone.
    p: float
    intercept: float
    slope_se: float
    # The mean and the standard deviation (over n) of the cases' log depths.
    centre: float
    spread: float

    def error_at(self, depth_m: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The mean error of dams with these water depths, and its standard error, in log cycles."""
        size = np.log10(depth_m)
        return self.intercept + self.slope * size, self.slope_se * np.hypot(self.spread, size - self.centre)


def size_trend(errors: np.ndarray, depth_m: np.ndarray) -> SizeTrend | None:
    """The line through the cases that have an error and a depth; None if they are too few, or all of one depth."""
    usable = np.isfinite(errors) & (depth_m > 0)
    size, errors, count = np.log10(depth_m[usable]), errors[usable], int(usable.sum())
    if count < MIN_CASES or size.std() < _ROUNDING:
        return None
    offsets = size - size.mean()
    slope = offsets @ errors / (offsets @ offsets)
    residuals = errors - errors.mean() - slope * offsets
    slope_se = max(np.sqrt(residuals @ residuals / (count - 2) / (offsets @ offsets)), _ROUNDING)
    p = 2 * stdtr(count - 2, -abs(slope) / slope_se)
    return SizeTrend(count, slope, p, errors.mean() - slope * size.mean(), slope_se, size.mean(), size.std())


def clear_trends(trends: Mapping[str, SizeTrend | None]) -> dict[str, SizeTrend]:
    """The trends that chance does not explain at 5%, once Holm's rule allows for how many were tested."""
    tested = sorted(((name, trend) for name, trend in trends.items() if trend), key=lambda item: item[1].p)
    clear = {}
    for place, (name, trend) in enumerate(tested):
        if trend.p > ALPHA / (len(tested) - place):
            break
        clear[name] = trend
    return clear
