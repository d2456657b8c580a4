"""The rule for the recommended values.

Each is a published equation, with limits that are calibrated on its errors on past failures. All but the time
are also corrected by their median error. The bottom width follows from the mean width and the slope.
"""

from typing import NamedTuple

import numpy as np
import pandas as pd

from damstat.breach.equations import evaluate
from damstat.breach.equations.catalogue import Catalogue, Equation
from damstat.breach.equations.evaluate import Columns
from damstat.breach.equations.symbols import QUANTITIES, RECOMMENDED
from damstat.breach.study import intervals
from damstat.breach.study.intervals import dam_numbers, folds_of_usable
from damstat.breach.study.trapezoid import trapezoid
from damstat.params import Params

WIDTH, BOTTOM, SLOPE, TIME, PEAK = RECOMMENDED
RULE = {
    WIDTH: "froehlich2008_width",
    SLOPE: "froehlich2008_slope",
    TIME: "froehlich2008_time",
    PEAK: "froehlich1995_peak",
}
# A model needs the time of formation, and many recorded times span more than that: correcting for them would make it
# too long. They do set its limits, since the equation was fitted on the times of formation and scatters little there.
CORRECTED = (WIDTH, SLOPE, PEAK)
MIN_CASES = intervals.JACKKNIFE_CASES


class Correction(NamedTuple):
    """What to multiply the equations' value by, for the recommended value and for its limits."""

    value: float
    lower: float
    upper: float


def breach_height(dams: pd.DataFrame) -> np.ndarray:
    """Each dam's breach height in m; else its own height, else its water depth."""
    return dams.breach_height_m.fillna(dams.dam_height_m).fillna(dams.water_depth_m).to_numpy(float)


def uncorrected(dams: pd.DataFrame, catalogue: Catalogue, params: Params) -> Columns:
    """The values of the rule's equations in SI units, for dams that have a depth and a volume."""
    inputs = dams.assign(breach_height_m=breach_height(dams))
    equations = evaluate.with_dependencies(catalogue, RULE.values())
    values = evaluate.predict_from_prior_inputs(inputs, equations, params)
    known = (dams.water_depth_m.notna() & dams.water_volume_m3.notna()).to_numpy()
    return {name: np.where(known, values[equation], np.nan) for name, equation in RULE.items()}


def correction(errors: np.ndarray, corrected: bool = True) -> Correction | None:
    """The multipliers that these log errors give, or None if they are too few. See `CORRECTED`."""
    if len(errors) < MIN_CASES:
        return None
    return Correction(_median_factor(errors) if corrected else 1.0, *intervals.calibrated_multipliers(errors))


def _median_factor(errors: np.ndarray) -> float:
    """The median is taken, and not the mean, so that no one case can move a value far."""
    return 10 ** -float(np.median(errors)) if len(errors) >= MIN_CASES else np.nan


def cross_validate(cases: pd.DataFrame, catalogue: Catalogue, params: Params) -> pd.DataFrame:
    """Each case's recommended values and limits, from the other dams of its database."""
    values = uncorrected(cases, catalogue, params)
    observed = {name: cases[QUANTITIES[quantity].observed].to_numpy(float) for name, quantity in RECOMMENDED.items()}
    found = {name: np.full((3, len(cases)), np.nan) for name in RULE}
    dams = dam_numbers(cases.name)
    for rows in cases.groupby("database", sort=False).indices.values():
        for name in RULE:
            errors = intervals.log_errors(values[name][rows], observed[name][rows])
            found[name][:, rows] = values[name][rows] * _held_out_corrections(errors, dams[rows], name in CORRECTED)
    shapes = trapezoid(found[WIDTH], found[SLOPE][0], breach_height(cases))
    found[BOTTOM] = shapes.bottom_width
    found[SLOPE] *= shapes.side_slope[0] / found[SLOPE][0]
    tables = [
        cases[["database", "case_id"]].assign(
            equation=name, predicted=found[name][0], observed=observed[name], lower=found[name][1], upper=found[name][2]
        )
        for name in RECOMMENDED
    ]
    return pd.concat(tables, ignore_index=True).dropna(subset="predicted")


def _held_out_corrections(errors: np.ndarray, dams: np.ndarray, corrected: bool) -> np.ndarray:
    """What `correction` gives without each case's dam: a row for each of its fields, and a column for each case."""
    usable = np.isfinite(errors)
    held_out, fold_of_case = folds_of_usable(dams, usable)
    medians = np.array([_median_factor(errors[usable][~rows]) for rows in held_out])[fold_of_case]
    corrections = np.vstack(
        [medians if corrected else np.ones(len(dams)), intervals.held_out_multipliers(errors, dams).T]
    )
    return np.where(np.isnan(medians), np.nan, corrections)


def scores(held_out: pd.DataFrame, cases: pd.DataFrame) -> pd.DataFrame:
    """The table `recommended_scores`, from the rows of `cross_validate`. The time is scored on both kinds of time."""
    rows = held_out[held_out.equation.isin(list(RULE))].merge(cases[["database", "case_id", "tf1_h"]])
    formation = rows[rows.equation == TIME].assign(observed=rows.tf1_h, against="formation times")
    rows = pd.concat([rows.assign(against="all recorded values"), formation], ignore_index=True)
    rows = rows[(rows.observed > 0) & (rows.lower > 0)]
    rows = rows.assign(
        held=rows.observed.between(rows.lower, rows.upper),
        ratio=rows.predicted / rows.observed,
        below=rows.lower / rows.predicted,
        above=rows.upper / rows.predicted,
        score=intervals.interval_score(rows.observed, rows.lower, rows.upper),
    )
    return rows.groupby(["database", "equation", "against"], as_index=False).agg(
        n=("held", "size"),
        n_held=("held", "sum"),
        median_ratio=("ratio", "median"),
        lower_factor=("below", "median"),
        upper_factor=("above", "median"),
        score=("score", "mean"),
    )


def record(name: str) -> Equation:
    """The value's place in the catalogue. It has no expression of its own."""
    inputs = ["hw", "Vw"] if name in (TIME, PEAK) else ["hw", "Vw", "overtopping"]
    return Equation(
        name,
        RECOMMENDED[name],
        "NULL",
        citation="damstat",
        author="Recommended",
        standing="a fixed rule, calibrated on each database; its errors and scores are cross-validated",
        required=inputs,
        inputs=inputs,
        symbols=inputs if name == PEAK else [*inputs, "hb"],
    )


def in_words(name: str) -> str:
    """The rule of one recommended value, as a line of text."""
    if name == BOTTOM:
        return f"{WIDTH} - {SLOPE} * hb, and at least 0"
    return f"{RULE[name]}, {'less its median error' if name in CORRECTED else 'uncorrected'}"
