"""Draws the errors of width, slope and time together, from those of past failures.

Each quantity keeps the distribution that the cases give it. The three are tied together by the correlations of
their ranks (a Gaussian copula), which uses every case, and not only the few where all three were observed.
"""

import numpy as np
from scipy.special import ndtr, ndtri

# With fewer errors than this, none lies beyond the 95th percentile.
FEWEST_CASES = 19
# The steps of Roberts's sequence in three dimensions: powers of the root of x^4 = x + 1.
_STRIDES = 1.2207440846057596 ** -np.arange(1.0, 4.0)


def even_normals(count: int, seed: int) -> np.ndarray:
    """Independent normal triples that cover their space evenly, so that a few hundred give steady percentiles."""
    start = np.random.default_rng(seed).random(3)
    return ndtri((start + np.arange(count)[:, None] * _STRIDES) % 1)


def draw_ratios(ratios: np.ndarray, normals: np.ndarray) -> np.ndarray:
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
