"""damstat's own equations: least squares in logs, refitted on whichever database is given.

Every form is log y = a + b log Vw + c log h + d [overtopping]. Where a dam's breach height is known, h may
be that and not the water depth; where its erodibility is rated, a term for it may be added. Of the forms
open to a dam, the one with the least leave-one-out error is taken.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.special import stdtrit

from damstat.breach.equations.catalogue import Equation
from damstat.breach.equations.symbols import QUANTITIES
from damstat.breach.study.folds import folds

FITS = {"damstat_peak": "peak_outflow", "damstat_width": "breach_width", "damstat_time": "failure_time"}
MIN_CASES = 15
_TERMS_SQL = {
    "constant": "1",
    "log_Vw": "log10(Vw)",
    "log_hw": "log10(hw)",
    "log_hb": "log10(hb)",
    "overtopping": "overtopping::INT",
    "erodibility": "(CASE rating WHEN 'high' THEN 1 WHEN 'medium' THEN 0 WHEN 'low' THEN -1 END)",
}
_TERMS = list(_TERMS_SQL)


class Extras(NamedTuple):
    """Which optional inputs a dam has, or a form uses."""

    breach_height: bool
    rating: bool

    def terms(self) -> list[int]:
        used = ["constant", "log_Vw", "log_hb" if self.breach_height else "log_hw", "overtopping"]
        return [_TERMS.index(term) for term in used + ["erodibility"] * self.rating]

    def within(self) -> Iterator["Extras"]:
        return (Extras(*used) for used in product({False, self.breach_height}, {False, self.rating}))

    def __str__(self) -> str:
        return "depth, volume, mode" + ", breach height" * self.breach_height + ", erodibility" * self.rating


ALL_EXTRAS = sorted(Extras(True, True).within())


@dataclass
class Fit:
    form: Extras
    cases: int
    coefficients: np.ndarray
    # The inverse of X'X, and the residuals' standard deviation times Student's t.
    inverse: np.ndarray
    spread: float
    leave_one_out: float

    def predict(self, design: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Logs of the predictions, and half-widths of their 95% intervals."""
        x = design[:, self.form.terms()]
        return x @ self.coefficients, self.spread * np.sqrt(1 + ((x @ self.inverse) * x).sum(axis=1))

    def named_coefficients(self) -> dict[str, float]:
        return {_TERMS[term]: value for term, value in zip(self.form.terms(), self.coefficients, strict=True)}


def design_matrix(cases: pd.DataFrame, assume_classes: bool) -> np.ndarray:
    overtopping = (cases.failure_mode == "overtopping").astype(float)
    return np.column_stack(
        [
            np.ones(len(cases)),
            np.log10(cases[["water_volume_m3", "water_depth_m", "breach_height_m"]].to_numpy(float)),
            overtopping.where(cases.failure_mode.notna() | assume_classes),
            cases.rated_erodibility.map({"high": 1, "medium": 0, "low": -1}).to_numpy(float),
        ]
    )


def _has(design: np.ndarray, extras: Extras) -> np.ndarray:
    return np.isfinite(design[:, Extras(False, False).terms() + extras.terms()]).all(axis=1)


def _least_squares(design: np.ndarray, logs: np.ndarray, form: Extras) -> Fit | None:
    x = design[:, form.terms()]
    if len(x) < MIN_CASES:
        return None
    # A class that every case shares says nothing about the other class: it is left at zero.
    varying = np.r_[True, np.ptp(x[:, 1:], axis=0) > 0]
    if not varying[:3].all() or np.linalg.matrix_rank(x[:, varying]) < varying.sum():
        return None
    inverse = np.zeros((x.shape[1],) * 2)
    inverse[np.ix_(varying, varying)] = np.linalg.inv(x[:, varying].T @ x[:, varying])
    coefficients = inverse @ (x.T @ logs)
    residuals = logs - x @ coefficients
    leverage = ((x @ inverse) * x).sum(axis=1)
    freedom = len(x) - varying.sum()
    spread = stdtrit(freedom, 0.975) * np.sqrt(residuals @ residuals / freedom)
    left_out = float(np.mean((residuals / np.maximum(1 - leverage, 1e-6)) ** 2))
    return Fit(form, len(x), coefficients, inverse, spread, left_out)


def best_fit(design: np.ndarray, logs: np.ndarray, known: Extras) -> Fit | None:
    """The fit for a dam with the `known` inputs. Forms compete on the cases that have all of those."""
    rivals = _has(design, known)
    tried = [fit for form in sorted(known.within()) if (fit := _least_squares(design[rivals], logs[rivals], form))]
    if not tried:
        fewer = Extras(known.breach_height and known.rating, False)
        return best_fit(design, logs, fewer) if fewer != known else None
    form = min(tried, key=lambda fit: fit.leave_one_out).form
    return _least_squares(design[_has(design, form)], logs[_has(design, form)], form)


def training_cases(cases: pd.DataFrame, name: str, assume_classes: bool) -> pd.DataFrame:
    usable = _has(design_matrix(cases, assume_classes), Extras(False, False))
    return cases[usable & (cases[QUANTITIES[FITS[name]].observed] > 0)].sort_values(["name", "case_id"])


def _arrays(training: pd.DataFrame, name: str) -> tuple[np.ndarray, np.ndarray]:
    return design_matrix(training, True), np.log10(training[QUANTITIES[FITS[name]].observed].to_numpy(float))


def fit_all(training: pd.DataFrame, name: str) -> dict[Extras, Fit]:
    design, logs = _arrays(training, name)
    return {known: fit for known in ALL_EXTRAS if (fit := best_fit(design, logs, known))}


def cross_validate(training: pd.DataFrame, name: str, use_extras: bool = True) -> pd.DataFrame:
    """Each case's prediction and interval, from a form chosen and fitted without its dam."""
    design, logs = _arrays(training, name)
    known = np.isfinite(design[:, [_TERMS.index("log_hb"), _TERMS.index("erodibility")]]) & use_extras
    centre, half = np.full(len(logs), np.nan), np.full(len(logs), np.nan)
    for held_out in folds(training.name):
        for extras in ALL_EXTRAS:
            rows = held_out & (known == extras).all(axis=1)
            if rows.any() and (fit := best_fit(design[~held_out], logs[~held_out], extras)):
                centre[rows], half[rows] = fit.predict(design[rows])
    return training[["database", "case_id"]].assign(
        equation=name, predicted=10**centre, observed=10**logs, lower=10 ** (centre - half), upper=10 ** (centre + half)
    )


def as_equation(training: pd.DataFrame, name: str) -> tuple[Equation, str] | None:
    """The fit as a record that DuckDB evaluates, and SQL for its interval's half-width in log cycles."""
    fits = fit_all(training, name)
    if len(fits) < len(ALL_EXTRAS):
        return None
    values, halves = [], []
    for known, fit in fits.items():
        when = f"WHEN (hb IS NOT NULL) = {known.breach_height} AND (rating IS NOT NULL) = {known.rating} THEN"
        x = [_TERMS_SQL[_TERMS[term]] for term in fit.form.terms()]
        values.append(f"{when} 10 ^ {_weighted(fit.coefficients, x)}")
        # x'Ax as a sum of squares, which is shorter than writing out every product.
        roots, vectors = np.linalg.eigh(fit.inverse)
        squares = " + ".join(f"{_weighted(row, x)} ^ 2" for row in (vectors * np.sqrt(roots.clip(0))).T)
        halves.append(f"{when} {fit.spread:.15e} * sqrt(1 + {squares})")
    ranges = {"hw": training.water_depth_m, "Vw": training.water_volume_m3}
    equation = placeholder(name)
    equation.sql = f"CASE {' '.join(values)} END"
    equation.range = {symbol: (cells.min(), cells.max()) for symbol, cells in ranges.items()}
    return equation, f"CASE {' '.join(halves)} END"


def _weighted(weights: np.ndarray, terms: list[str]) -> str:
    return "(" + " + ".join(f"{weight:.15e} * {term}" for weight, term in zip(weights, terms, strict=True)) + ")"


def placeholder(name: str) -> Equation:
    """The fit's record, before it has coefficients."""
    inputs = ["hw", "Vw", "overtopping"]
    standing = "refitted on each database; its errors and scores are cross-validated"
    return Equation(name, FITS[name], "NULL", "damstat", standing, required=inputs, inputs=inputs)
