"""Finds the years at which a rate of events steps up or down."""

from typing import NamedTuple

import numpy as np
from scipy.special import chdtrc, xlogy

# One storm makes one bad year, not a period.
_SHORTEST_PERIOD = 3


class Step(NamedTuple):
    position: int
    p_value: float


def dispersion(failures: np.ndarray, expected: np.ndarray, fitted_parameters: int = 1) -> float:
    """Pearson's variance ratio of yearly counts: 1 if failures are independent, more if they come together.

    Years are pooled until each pool expects one failure, since the statistic is erratic below that.
    """
    pool_of_year, pool, filled = [], 0, 0.0
    for due_in_year in expected:
        pool_of_year.append(pool)
        filled += due_in_year
        if filled >= 1:
            pool, filled = pool + 1, 0.0
    # The last years, if they do not fill a pool, join the one before.
    pools = np.minimum(np.array(pool_of_year, int), max(pool - 1, 0))
    seen, due = np.bincount(pools, failures), np.bincount(pools, expected)
    freedom = len(due) - fitted_parameters
    return float(((seen - due) ** 2 / due).sum() / freedom) if freedom > 1 and due.all() else np.nan


def best_step(events: np.ndarray, exposure: np.ndarray) -> Step | None:
    """The likeliest single step. Its test allows for clustered events and for having tried every year."""
    positions = np.arange(_SHORTEST_PERIOD, len(events) - _SHORTEST_PERIOD + 1)
    if not len(positions) or not events.sum():
        return None
    events_before, exposure_before = events.cumsum()[positions - 1], exposure.cumsum()[positions - 1]
    events_after, exposure_after = events.sum() - events_before, exposure.sum() - exposure_before
    rate_before, rate_after = events_before / exposure_before, events_after / exposure_after
    log_likelihood = xlogy(events_before, rate_before) + xlogy(events_after, rate_after)
    best = int(log_likelihood.argmax())
    deviance = 2 * (log_likelihood[best] - xlogy(events.sum(), events.sum() / exposure.sum()))
    rate = np.where(np.arange(len(events)) < positions[best], rate_before[best], rate_after[best])
    scale = np.fmax(1, dispersion(events, exposure * rate, 2))
    return Step(int(positions[best]), min(1.0, len(positions) * chdtrc(1, max(deviance, 0) / scale)))


def significant_steps(events: np.ndarray, exposure: np.ndarray, level: float) -> list[Step]:
    """Splits at the best step, and then each side again, for as long as the steps are significant."""
    step = best_step(events, exposure)
    if step is None or step.p_value >= level:
        return []
    at = step.position
    earlier = significant_steps(events[:at], exposure[:at], level)
    later = significant_steps(events[at:], exposure[at:], level)
    return [*earlier, step, *(Step(at + one.position, one.p_value) for one in later)]


def large_steps(steps: list[Step], series: list[np.ndarray], exposure: np.ndarray, ratio: float) -> list[Step]:
    """Drops the smallest step until each one left is by `ratio` or more, in the same direction in every series."""
    steps = list(steps)
    while steps:
        starts = [0, *(step.position for step in steps)]
        # The small addition makes a step from no events at all a large one.
        rates = [np.add.reduceat(events, starts) / np.add.reduceat(exposure, starts) + 1e-300 for events in series]
        rises = np.diff(np.log(rates))
        # A series with no event on either side has no say.
        sizes = np.where(rises == 0, np.abs(rises[0]), rises * np.sign(rises[0])).min(axis=0)
        if sizes.min() >= np.log(ratio):
            break
        del steps[int(sizes.argmin())]
    return steps
