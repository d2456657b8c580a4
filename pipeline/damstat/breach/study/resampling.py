"""How sure the table and the scores are: each figure is worked out again on samples drawn from the cases."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np
from scipy.special import chdtri, stdtrit

from damstat.breach.study.intervals import ALPHA, FEW_CASES, JACKKNIFE_CASES, MIN_CASES
from damstat.params.sections import Breach

# Fewer cases than this cannot tell two equations apart.
MIN_PAIRS = 10
# As in sql/outliers.sql.
_MAD_TO_SD = 1.483
_ROUNDING = 1e-10
# With more cases than this, calibrating again hardly moves an interval, and would take most of a run.
_RECALIBRATE_UP_TO = 400
# The outlier rule is slow on a larger sample, and by this size the limits only narrow as the root of the size.
_MOST_DRAWN = 1000
# So many errors at a time stay in the processor's cache.
_BLOCK_CELLS = 60_000


@lru_cache(maxsize=2)
def _sorted_draws(cases: int, size: int, samples: int, seed: int) -> np.ndarray:
    """A row for each sample: the numbers of `size` of the cases, drawn with replacement."""
    return np.sort(np.random.default_rng(seed).integers(cases, size=(samples, size)))


def sample_counts(cases: int, samples: int, seed: int) -> np.ndarray:
    """How often each case is drawn, with a row for each sample."""
    draws = _sorted_draws(cases, cases, samples, seed) + cases * np.arange(samples)[:, None]
    return np.bincount(draws.ravel(), minlength=draws.size).reshape(draws.shape).astype(float)


def sample_means(values: np.ndarray, counts: np.ndarray) -> np.ndarray:
    """Each sample's mean of a value for each case, or for each sample and case; NaN if it drew none of them."""
    return set_means([values], counts, np.ones((1, counts.shape[1]), bool))[0, 0]


def set_means(measures: Sequence[np.ndarray], counts: np.ndarray, sets: np.ndarray) -> np.ndarray:
    """`sample_means` by set, measure and sample. Each row of `sets` marks some of the cases."""
    drawn = sets @ counts.T
    sums = [np.where(sets, one, 0) @ counts.T if one.ndim == 1 else sets @ (counts * one).T for one in measures]
    return np.stack(sums, axis=1) / np.where(drawn > 0, drawn, np.nan)[:, None]


def percentile_limits(estimate: float, resampled: np.ndarray, tail: float = ALPHA / 2) -> tuple[float, float]:
    """The values that leave the share `tail` of the samples on each side, widened if need be to hold the estimate."""
    ordered = np.sort(resampled[~np.isnan(resampled)])
    if np.isnan(estimate) or not len(ordered):
        return np.nan, np.nan
    beyond = int(tail * len(ordered))
    return min(ordered[beyond], estimate), max(ordered[-1 - beyond], estimate)


def mean_and_band(ordered: np.ndarray, passes: int, settings: Breach) -> tuple[np.ndarray, np.ndarray]:
    """The mean error and 2 Se of each row of sorted errors, after `passes` of the outlier rule.

    This is sql/outliers.sql and sql/uncertainty.sql for many samples at once, and a test holds it to them.
    """
    kept, count = np.ones(ordered.shape, bool), np.full(len(ordered), ordered.shape[1])
    for _ in range(passes):
        # The rule takes only from the two ends of a sorted row.
        distances = np.abs(ordered - _median(ordered, kept.argmax(axis=1), count)[:, None])
        mad = _median(np.sort(np.where(kept, distances, np.inf)), 0, count)
        applies = (count >= settings.min_cases) & (mad >= _ROUNDING)
        kept &= distances <= (np.where(applies, _MAD_TO_SD * mad, np.inf) * settings.z_limit)[:, None]
        count = kept.sum(axis=1)
    mean = np.einsum("ij,ij->i", kept, ordered) / count
    squares = np.einsum("ij,ij->i", kept, (ordered - mean[:, None]) ** 2)
    return mean, 2 * np.sqrt(squares / np.where(count > 1, count - settings.sample_sd, np.nan))


def _median(ordered: np.ndarray, first: np.ndarray | int, count: np.ndarray) -> np.ndarray:
    """The median of the `count` cells that start at `first`, in each sorted row."""
    rows = np.arange(len(ordered))
    return (ordered[rows, first + (count - 1) // 2] + ordered[rows, first + count // 2]) / 2


def row_limits(errors: np.ndarray, kept: np.ndarray, passes: int, settings: Breach) -> tuple[float, ...]:
    """95% limits for a row's mean error, and then for its band, in log cycles.

    `errors` are the row's before the outlier rule, which is applied again to each sample, and `kept` those after it.
    """
    count = len(kept)
    if count < 2:
        return (np.nan,) * 4
    # Without the rule one wild error can decide the band, and a smaller sample would seldom hold it.
    size = min(len(errors), _MOST_DRAWN) if passes else len(errors)
    draws, ordered = _sorted_draws(len(errors), size, settings.bootstrap, settings.seed), np.sort(errors)
    blocks = np.array_split(draws, min(1 + draws.size // _BLOCK_CELLS, len(draws)))
    means, bands = np.hstack([mean_and_band(ordered.take(block), passes, settings) for block in blocks])
    mean, sd = kept.mean(), kept.std(ddof=1)
    band, narrowing = 2 * kept.std(ddof=int(settings.sample_sd)), np.sqrt(size / len(errors))
    mean_low, mean_high = percentile_limits(mean, mean + narrowing * (means - mean))
    band_low, band_high = percentile_limits(band, band + narrowing * (bands - band))
    if count < FEW_CASES:
        # Samples of a few cases vary too little, so the limits are at least those of normal errors.
        half = stdtrit(count - 1, 1 - ALPHA / 2) * sd / np.sqrt(count)
        least, most = 2 * sd * np.sqrt((count - 1) / chdtri(count - 1, [ALPHA / 2, 1 - ALPHA / 2]))
        return min(mean_low, mean - half), max(mean_high, mean + half), min(band_low, least), max(band_high, most)
    return mean_low, mean_high, band_low, band_high


def recalibrated_margins(
    errors: np.ndarray, margins: np.ndarray, counts: np.ndarray, by_deviation: bool = False
) -> tuple[np.ndarray, np.ndarray]:
    """The two `margins` of each case in each sample, had its interval been calibrated on that sample without it.

    The interval moves with the mean of the sample's other errors, and widens with their 95% miss; or with their
    standard deviation, if it was made `by_deviation` or from few cases.
    """
    if not MIN_CASES < len(errors) <= _RECALIBRATE_UP_TO:
        return margins[0], margins[1]
    # The first row is the record itself.
    counts = np.vstack([np.ones(len(errors)), counts])
    others = counts.sum(axis=1, keepdims=True) - counts
    others[others < MIN_CASES] = np.nan
    centre = ((counts @ errors)[:, None] - counts * errors) / others
    if by_deviation or len(errors) <= JACKKNIFE_CASES:
        squares = (counts @ errors**2)[:, None] - counts * errors**2 - others * centre**2
        spread = np.sqrt(np.maximum(squares, 0) / (others - 1))
    else:
        spread = _held_out_miss(errors, counts)
    moved = centre[1:] - centre[0]
    widened = (spread[1:] - spread[0]) * (margins.mean(axis=0) / np.maximum(spread[0], _ROUNDING))
    # A sample with too few other cases leaves the interval as it was.
    too_few = np.isnan(moved)
    moved[too_few] = widened[too_few] = 0
    return margins[0] + widened + moved, margins[1] + widened - moved


def _held_out_miss(errors: np.ndarray, counts: np.ndarray) -> np.ndarray:
    """For each sample and case, the distance from the mean error that 5% of the sample's other cases reach."""
    misses, counts = np.abs(errors - sample_means(errors, counts)[:, None]), counts.astype(int)
    # Every sample's misses in one long row, the greatest first and each as often as it was drawn.
    order = (np.argsort(-misses) + len(errors) * np.arange(len(counts))[:, None]).ravel()
    descending = np.repeat(misses.take(order), counts.take(order))
    drawn = counts.sum(axis=1, keepdims=True)
    last = np.cumsum(drawn)[:, None] - 1
    place = np.minimum(last - drawn + int(ALPHA * len(errors)), last)
    # A case that is itself among the 5% gives way to the next ones down.
    return descending.take(np.minimum(place + counts * (misses >= descending[place]), last))
