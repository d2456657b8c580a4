"""95% prediction intervals from an equation's errors, the folds that test them, and the score that judges them."""

import numpy as np
import pandas as pd
from scipy.special import stdtrit

ALPHA = 0.05
MIN_CASES = 3
# With fewer kept cases than this, 2 Se falls over 10% short of Student's interval.
FEW_CASES = 15
# With fewer errors than this, none lies beyond the 95th percentile.
JACKKNIFE_CASES = 19
_LEAVE_ONE_OUT_UP_TO = 200
_FOLDS = 10


def student_half_width(sample_sd: np.ndarray, cases: np.ndarray) -> np.ndarray:
    """Half the width of Student's 95% interval for one more error; NaN for fewer than two cases."""
    return stdtrit(cases - 1, 1 - ALPHA / 2) * sample_sd * np.sqrt(1 + 1 / cases)


def log_errors(predicted: np.ndarray, observed: np.ndarray) -> np.ndarray:
    """log10(predicted / observed), or NaN where either is missing or not positive."""
    return np.log10(np.where(predicted > 0, predicted, np.nan) / np.where(observed > 0, observed, np.nan))


def calibrated_multipliers(errors: np.ndarray) -> tuple[float, float]:
    """What to multiply a prediction by for its limits. No error is excluded.

    This is the jackknife+ of Barber, Candès, Ramdas and Tibshirani (2021), with the mean error as the model.
    With too few cases for that, it is Student's interval.
    """
    lower, upper = _multipliers(errors, np.ones((1, len(errors)), bool))[0]
    return lower, upper


def held_out_multipliers(errors: np.ndarray, dams: np.ndarray) -> np.ndarray:
    """For each case, the two multipliers that the other dams' errors give. A case with no error has NaN for it."""
    usable = np.isfinite(errors)
    held_out, fold_of_case = folds_of_usable(dams, usable)
    return _multipliers(errors[usable], ~held_out)[fold_of_case]


def _multipliers(errors: np.ndarray, used: np.ndarray) -> np.ndarray:
    """The two multipliers for each row of `used`, which marks the errors to calibrate on."""
    logs = np.full((len(used), 2), np.nan)
    counts = used.sum(axis=1)
    few, many = (counts >= MIN_CASES) & (counts < JACKKNIFE_CASES), counts >= JACKKNIFE_CASES
    if few.any():
        logs[few] = _student(np.where(used[few], errors, np.nan), counts[few])
    if many.any():
        logs[many] = _jackknife_plus(np.where(used[many], errors, np.nan), counts[many])
    return 10**logs


def _student(errors: np.ndarray, counts: np.ndarray) -> np.ndarray:
    centre, half = -np.nanmean(errors, axis=1), student_half_width(np.nanstd(errors, axis=1, ddof=1), counts)
    return np.column_stack([centre - half, centre + half])


def _jackknife_plus(errors: np.ndarray, counts: np.ndarray) -> np.ndarray:
    means = (np.nansum(errors, axis=1, keepdims=True) - errors) / (counts[:, None] - 1)
    misses = np.abs(errors - means)
    beyond = np.floor(ALPHA * (counts + 1) + 1e-9).astype(int)
    # Sorting puts NaN last.
    rows = np.arange(len(errors))
    return np.column_stack(
        [np.sort(-means - misses)[rows, beyond - 1], np.sort(-means + misses)[rows, counts - beyond]]
    )


def margins(observed: pd.Series, lower: pd.Series, upper: pd.Series) -> np.ndarray:
    """How far each observed value is inside its lower limit, and its upper one, in log cycles. A miss is negative."""
    seen, low, high = (np.log10(np.where(cells > 0, cells, np.nan)) for cells in (observed, lower, upper))
    return np.array([seen - low, high - seen])


def margin_score(above_lower: np.ndarray, below_upper: np.ndarray) -> np.ndarray:
    """Winkler's score in log cycles, from the two `margins`: the width, plus 40 times any miss. Lower is better."""
    return above_lower + below_upper - 2 / ALPHA * np.minimum(np.minimum(above_lower, below_upper), 0)


def interval_score(observed: pd.Series, lower: pd.Series, upper: pd.Series) -> np.ndarray:
    """Each interval's `margin_score`. One that starts at zero has no width in log cycles, and so no score."""
    return margin_score(*margins(observed, lower, upper))


def dam_numbers(names: pd.Series) -> np.ndarray:
    """A number for each case's dam. Cases of one name are one dam."""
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
