"""95% prediction intervals from an equation's errors, and the score that judges them."""

import math

import numpy as np
import pandas as pd
from scipy.special import stdtrit

from damstat.breach.study.folds import folds

ALPHA = 0.05
MIN_CASES = 3
# With fewer errors than this, none lies beyond the 95th percentile.
JACKKNIFE_CASES = 19


def student_half_width(sample_sd: np.ndarray, cases: np.ndarray) -> np.ndarray:
    return stdtrit(cases - 1, 1 - ALPHA / 2) * sample_sd * np.sqrt(1 + 1 / cases)


def calibrated_multipliers(errors: np.ndarray) -> tuple[float, float]:
    """What to multiply a prediction by for its limits. No error is excluded.

    This is the jackknife+ of Barber, Candès, Ramdas and Tibshirani (2021), with the mean error as the model.
    With too few cases for that, it is Student's interval.
    """
    count = len(errors)
    if count < MIN_CASES:
        return math.nan, math.nan
    if count < JACKKNIFE_CASES:
        half = student_half_width(errors.std(ddof=1), np.array(count))
        return 10 ** (-errors.mean() - half), 10 ** (-errors.mean() + half)
    means = (errors.sum() - errors) / (count - 1)
    misses = np.abs(errors - means)
    beyond = math.floor(ALPHA * (count + 1) + 1e-9)
    return 10 ** np.sort(-means - misses)[beyond - 1], 10 ** np.sort(-means + misses)[count - beyond]


def held_out_multipliers(errors: np.ndarray, names: pd.Series) -> np.ndarray:
    """For each case, the two multipliers that the other dams' errors give."""
    multipliers = np.empty((len(errors), 2))
    for held_out in folds(names):
        multipliers[held_out] = calibrated_multipliers(errors[~held_out])
    return multipliers


def interval_score(observed: pd.Series, lower: pd.Series, upper: pd.Series) -> pd.Series:
    """Winkler's score in log cycles: the width, plus 40 times any miss. Lower is better."""
    miss = np.log10(lower / observed).clip(lower=0) + np.log10(observed / upper).clip(lower=0)
    return np.log10(upper / lower) + 2 / ALPHA * miss
