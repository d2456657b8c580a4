"""Gives each equation the interval that a prediction uses, as SQL multipliers."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from damstat.breach.equations import evaluate
from damstat.breach.equations.catalogue import Catalogue
from damstat.breach.equations.symbols import QUANTITIES
from damstat.breach.study import fits, intervals, uncertainty
from damstat.breach.study.published import published_table
from damstat.core import db
from damstat.params import Params, flat


class Interval(NamedTuple):
    lower: str = "NULL"
    upper: str = "NULL"
    remark: str = ""


@dataclass
class Calibration:
    # Includes damstat's own fits, where there are enough cases for them.
    catalogue: Catalogue
    intervals: dict[str, Interval]
    # The least and greatest depth and volume among the cases.
    experience: dict[str, tuple[float, float]]


def calibrate(
    catalogue: Catalogue, cases: pd.DataFrame, table_cases: pd.DataFrame, set_aside: pd.DataFrame, params: Params
) -> Calibration:
    """Fits and calibrated intervals come from `cases`, and regenerated ones from `table_cases`."""
    kind = params.predict.intervals
    if kind == "calibrated":
        found = _calibrated(catalogue, cases, params)
    else:
        table = published_table() if kind == "published" else _regenerated(catalogue, table_cases, set_aside, params)
        found = {row.equation: _multipliers(row.lower, row.upper) for row in table.dropna(subset="lower").itertuples()}
    lacking = Interval(remark="no published interval" if kind == "published" else "too few cases for an interval")
    chosen = {name: found.get(equation.interval_of or name, lacking) for name, equation in catalogue.items()}
    catalogue = dict(catalogue)
    for name in fits.FITS:
        if fitted := fits.as_equation(fits.training_cases(cases, name, params.breach.assume_classes), name):
            catalogue[name], half = fitted
            remark = "" if kind == "calibrated" else "the fit's own interval"
            chosen[name] = Interval(f"10 ^ -({half})", f"10 ^ ({half})", remark)
    columns = {"hw": cases.water_depth_m.dropna(), "Vw": cases.water_volume_m3.dropna()}
    return Calibration(catalogue, chosen, {name: (one.min(), one.max()) for name, one in columns.items() if len(one)})


def _multipliers(lower: float, upper: float, remark: str = "") -> Interval:
    return Interval(f"{lower:.15e}", f"{upper:.15e}", remark)


def _regenerated(catalogue: Catalogue, cases: pd.DataFrame, set_aside: pd.DataFrame, params: Params) -> pd.DataFrame:
    errors = uncertainty.case_errors(cases, catalogue, uncertainty.fit_predictions(cases, params), set_aside, params)
    return uncertainty.summarise(errors[errors.method == "published"], catalogue, params)


def _calibrated(catalogue: Catalogue, cases: pd.DataFrame, params: Params) -> dict[str, Interval]:
    with db.connect(flat(params.breach)) as connection:
        db.register(connection, "cases", cases)
        query = f"SELECT {', '.join(catalogue)} FROM ({evaluate.values_sql(catalogue.values(), 'cases')})"
        values = np.array(db.rows(connection, query), float)
    found = {}
    for equation, predicted in zip(catalogue.values(), values.T, strict=True):
        observed = cases[QUANTITIES[equation.quantity].observed].to_numpy(float)
        known = np.isfinite(predicted) & np.isfinite(observed)
        usable = known & (predicted > 0) & (observed > 0)
        lower, upper = intervals.calibrated_multipliers(np.log10(predicted[usable] / observed[usable]))
        remarks = [f"interval from only {usable.sum()} cases"] * int(usable.sum() < intervals.JACKKNIFE_CASES)
        if unusable := known.sum() - usable.sum():
            remarks.append(f"interval omits {unusable} of {known.sum()} cases with a zero or negative value")
        if math.isfinite(lower):
            found[equation.id] = _multipliers(lower, upper, "; ".join(remarks))
    return found
