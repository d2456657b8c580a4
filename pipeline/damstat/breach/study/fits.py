"""damstat's own equations: least squares in logs, refitted on whichever database is given.

The plain form is log y = a + b log Vw + c log hw + d [overtopping]. Where a dam's erodibility is rated, a
term for it is added if that lowers the leave-one-out error.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import stdtrit

from damstat.breach.equations.catalogue import Equation
from damstat.breach.equations.symbols import QUANTITIES
from damstat.breach.study.intervals import folds

FITS = {"damstat_peak": "peak_outflow", "damstat_width": "breach_width", "damstat_time": "failure_time"}
MIN_CASES = 15
TERMS = ["constant", "log_Vw", "log_hw", "overtopping", "erodibility"]
# A form is the first so many terms.
PLAIN, RATED = 4, 5
INPUTS = {PLAIN: "depth, volume, mode", RATED: "depth, volume, mode, erodibility"}
_RATINGS = {"high": 1, "medium": 0, "low": -1}


@dataclass
class Fit:
    """One form, fitted by least squares to log10 of a quantity in SI units and hours."""

    form: int
    cases: int
    coefficients: np.ndarray
    # The inverse of X'X, and the residuals' standard deviation times Student's t.
    inverse: np.ndarray
    spread: float
    leave_one_out: float

    def predict(self, design: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Logs of the predictions, and half-widths of their 95% intervals."""
        x = design[:, : self.form]
        return x @ self.coefficients, self.spread * np.sqrt(1 + ((x @ self.inverse) * x).sum(axis=1))

    def named_coefficients(self) -> dict[str, float]:
        """The coefficient of each term of the form."""
        return dict(zip(TERMS, self.coefficients, strict=False))


def design_matrix(cases: pd.DataFrame, assume_classes: bool) -> np.ndarray:
    """A row for each case and a column for each of `TERMS`; NaN where the case lacks it."""
    overtopping = (cases.failure_mode == "overtopping").to_numpy(float)
    return np.column_stack(
        [
            np.ones(len(cases)),
            np.log10(cases.water_volume_m3.to_numpy(float)),
            np.log10(cases.water_depth_m.to_numpy(float)),
            overtopping if assume_classes else np.where(cases.failure_mode.notna(), overtopping, np.nan),
            [_RATINGS.get(rating, np.nan) for rating in cases.rated_erodibility.tolist()],
        ]
    )


def has_terms(design: np.ndarray, form: int) -> np.ndarray:
    """Which cases have every term of the form."""
    return np.isfinite(design[:, :form]).all(axis=1)


def least_squares(design: np.ndarray, logs: np.ndarray, form: int) -> Fit | None:
    """The form, fitted on the cases that have its terms."""
    rows = has_terms(design, form)
    x, y = design[rows, :form], logs[rows]
    if len(x) < MIN_CASES:
        return None
    # A class that every case shares says nothing about the other class: it is left at zero.
    varying = (x != x[0]).any(axis=0)
    varying[0] = True
    if not varying[:3].all() or np.linalg.matrix_rank(x[:, varying]) < varying.sum():
        return None
    inverse = np.zeros((form, form))
    inverse[np.ix_(varying, varying)] = np.linalg.inv(x[:, varying].T @ x[:, varying])
    coefficients = inverse @ (x.T @ y)
    residuals = y - x @ coefficients
    leverage = ((x @ inverse) * x).sum(axis=1)
    freedom = len(x) - varying.sum()
    spread = stdtrit(freedom, 0.975) * np.sqrt(residuals @ residuals / freedom)
    left_out = float(np.mean((residuals / np.maximum(1 - leverage, 1e-6)) ** 2))
    return Fit(form, len(x), coefficients, inverse, spread, left_out)


def best_fit(design: np.ndarray, logs: np.ndarray, known: int) -> Fit | None:
    """The fit for a dam with the terms of the form `known`. The two forms compete on the rated cases."""
    if known == RATED and (with_rating := least_squares(design, logs, RATED)):
        rated = has_terms(design, RATED)
        without = least_squares(design[rated], logs[rated], PLAIN)
        if without is None or with_rating.leave_one_out < without.leave_one_out:
            return with_rating
    return least_squares(design, logs, PLAIN)


@dataclass
class Training:
    """The cases of one database that one fit can use."""

    name: str
    cases: pd.DataFrame
    design: np.ndarray
    logs: np.ndarray

    def fit_all(self) -> dict[int, Fit]:
        """The fit for a dam without a rating, and for one with it. Empty if there are too few cases."""
        return {known: fit for known in INPUTS if (fit := best_fit(self.design, self.logs, known))}

    def cross_validate(self, use_rating: bool = True) -> pd.DataFrame:
        """Each case's prediction and interval, from a form chosen and fitted without its dam."""
        known = np.where(has_terms(self.design, RATED) & use_rating, RATED, PLAIN)
        centre, half = np.full(len(known), np.nan), np.full(len(known), np.nan)
        for held_out in folds(self.cases.name):
            for form in set(known[held_out]):
                if fit := best_fit(self.design[~held_out], self.logs[~held_out], form):
                    rows = held_out & (known == form)
                    centre[rows], half[rows] = fit.predict(self.design[rows])
        return self.cases[["database", "case_id"]].assign(
            equation=self.name,
            predicted=10**centre,
            observed=10**self.logs,
            lower=10 ** (centre - half),
            upper=10 ** (centre + half),
        )


def trainings(cases: pd.DataFrame, assume_classes: bool) -> list[Training]:
    """One for each of `FITS`. The cases are sorted, so that the order of a file's rows changes no digit."""
    cases = cases.sort_values(["name", "case_id"])
    design = design_matrix(cases, assume_classes)
    found = []
    for name, quantity in FITS.items():
        observed = cases[QUANTITIES[quantity].observed].to_numpy(float)
        usable = has_terms(design, PLAIN) & (observed > 0)
        found.append(Training(name, cases[usable], design[usable], np.log10(observed[usable])))
    return found


def record(name: str) -> Equation:
    """The fit's place in the catalogue. It has no expression of its own."""
    inputs = ["hw", "Vw", "overtopping"]
    return Equation(
        name,
        FITS[name],
        "NULL",
        citation="damstat",
        author="damstat's fit",
        standing="refitted on each database; its errors and scores are cross-validated",
        required=inputs,
        inputs=inputs,
        symbols=inputs,
    )
