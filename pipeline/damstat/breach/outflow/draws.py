"""Draws the errors of width, slope and time together, from those of past failures.

Each quantity keeps the distribution that the cases give it. The three are tied together by the correlations of
their ranks (a Gaussian copula), which uses every case, and not only the few where all three were observed.
"""

from typing import NamedTuple

import numpy as np
from scipy.special import ndtr, ndtri

# With fewer errors than this, none lies beyond the 95th percentile.
FEWEST_CASES = 19
_BASES = (2, 3, 5, 7)


def even_normals(count: int, seed: int) -> np.ndarray:
    """Rows of four independent normals, from Halton's sequence with its digits shuffled.

    They cover their space more evenly than random ones, so that a few hundred give steady percentiles.
    """
    random, shares = np.random.default_rng(seed), np.zeros((count, len(_BASES)))
    for column, base in enumerate(_BASES):
        for place in range(20):
            digits = np.arange(count, dtype=np.int64) // base**place % base
            shares[:, column] += random.permutation(base)[digits] / base ** (place + 1)
    return ndtri(shares.clip(1e-9, 1 - 1e-9))


class RoutingError(NamedTuple):
    """What drawn breaches leave unexplained of recorded peaks, in log cycles of observed over routed."""

    median: float = 0.0
    deviation: float = 0.0

    @classmethod
    def of(cls, misses: np.ndarray, variances: np.ndarray) -> "RoutingError":
        """From each case's miss of its draws' mean, and their variance. Medians keep any one case from ruling."""
        median = np.median(misses)
        deviation = np.median(np.abs(misses - median)) / ndtri(0.75)
        return cls(float(median), float(np.sqrt(max(deviation**2 - variances.mean(), 0))))


def draw(ratios: np.ndarray, error: RoutingError, normals: np.ndarray) -> np.ndarray:
    """What to multiply width, slope and time by: a row for each row of `normals`.

    A breach k times as wide that forms k times as fast releases the same water with k times the peak. So the
    error of routing is drawn as such a k, and every draw is still a breach that conserves volume.
    """
    scale = 10 ** (error.median + error.deviation * normals[:, 3:])
    return _joint_ratios(ratios, normals[:, :3]) * scale ** np.array([1, 1, -1])


def _joint_ratios(ratios: np.ndarray, normals: np.ndarray) -> np.ndarray:
    """`ratios` holds observed over predicted: a row for each case, a column for each quantity, NaN where unknown."""
    known = [np.sort(column[np.isfinite(column)]) for column in ratios.T]
    shares = ndtr(normals @ _root(_correlations(ratios, known)))
    # The kth of n errors has a chance of k / (n + 1) of exceeding a new one.
    return np.column_stack(
        [
            np.interp(share * (len(values) + 1), np.arange(1, len(values) + 1), values)
            for share, values in zip(shares.T, known, strict=True)
        ]
    )


def _correlations(ratios: np.ndarray, known: list[np.ndarray]) -> np.ndarray:
    scores = np.full(ratios.shape, np.nan)
    for column, values in enumerate(known):
        rows = np.isfinite(ratios[:, column])
        ranks = sum(np.searchsorted(values, ratios[rows, column], side) for side in ("left", "right")) + 1
        scores[rows, column] = ndtri(ranks / 2 / (len(values) + 1))
    matrix = np.eye(3)
    for first, second in ((0, 1), (0, 2), (1, 2)):
        pairs = scores[:, [first, second]]
        pairs = pairs[np.isfinite(pairs).all(axis=1)]
        if len(pairs) >= FEWEST_CASES and np.ptp(pairs, axis=0).all():
            matrix[first, second] = matrix[second, first] = np.corrcoef(pairs.T)[0, 1]
    return matrix


def _root(correlations: np.ndarray) -> np.ndarray:
    """Correlations from different cases can contradict one another; the part that does is dropped."""
    values, vectors = np.linalg.eigh(correlations)
    root = vectors * np.sqrt(np.maximum(values, 0)) @ vectors.T
    return root / np.linalg.norm(root, axis=0)
