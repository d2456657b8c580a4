"""The rule for the recommended values.

Each is a published equation, or the geometric mean of a few, less its median error on past failures. Its
limits are calibrated on the same errors. The bottom width follows from the mean width and the slope.
"""

from typing import NamedTuple

import numpy as np
import pandas as pd

from damstat.breach.equations import evaluate
from damstat.breach.equations.evaluate import Columns
from damstat.breach.equations.record import Catalogue, Equation
from damstat.breach.equations.symbols import QUANTITIES, RECOMMENDED
from damstat.breach.study import intervals
from damstat.breach.study.folds import dam_numbers, folds_of_usable
from damstat.breach.study.trapezoid import trapezoid
from damstat.params import Params

WIDTH, BOTTOM, SLOPE, TIME, PEAK = RECOMMENDED
RULE = {
    WIDTH: ["froehlich2008_width"],
    SLOPE: ["froehlich2008_slope"],
    TIME: ["froehlich1995_time", "froehlich2008_time", "macdonald1984_time"],
    PEAK: ["froehlich1995_peak"],
}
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
    """The equations' values, for dams that have a depth and a volume. Every dam counts as earthfill."""
    inputs = dams.assign(breach_height_m=breach_height(dams), fill_class="earthfill", embankment_volume_m3=np.nan)
    equations = evaluate.with_dependencies(catalogue, [name for names in RULE.values() for name in names])
    values = evaluate.beforehand(inputs, equations, params)
    known = (dams.water_depth_m.notna() & dams.water_volume_m3.notna()).to_numpy()
    return {
        name: np.where(known, np.prod([values[one] for one in names], axis=0) ** (1 / len(names)), np.nan)
        for name, names in RULE.items()
    }


def correction(errors: np.ndarray) -> Correction | None:
    """The multipliers that these log errors give, or None if they are too few."""
    if len(errors) < MIN_CASES:
        return None
    return Correction(_median_factor(errors), *intervals.calibrated_multipliers(errors))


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
            found[name][:, rows] = values[name][rows] * _held_out_corrections(errors, dams[rows])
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


def _held_out_corrections(errors: np.ndarray, dams: np.ndarray) -> np.ndarray:
    """What `correction` gives without each case's dam: a row for each of its fields, and a column for each case."""
    usable = np.isfinite(errors)
    held_out, fold_of_case = folds_of_usable(dams, usable)
    medians = np.array([_median_factor(errors[usable][~rows]) for rows in held_out])[fold_of_case]
    corrections = np.vstack([medians, intervals.held_out_multipliers(errors, dams).T])
    return np.where(np.isnan(medians), np.nan, corrections)


def record(name: str) -> Equation:
    """The value's place in the catalogue. It has no expression of its own."""
    inputs = ["hw", "Vw"] if name in (TIME, PEAK) else ["hw", "Vw", "overtopping"]
    return Equation(
        name,
        RECOMMENDED[name],
        "NULL",
        citation="damstat",
        author="Recommended",
        standing="a fixed rule, corrected on each database; its errors and scores are cross-validated",
        required=inputs,
        inputs=inputs,
        symbols=inputs if name == PEAK else [*inputs, "hb"],
    )


def in_words(name: str) -> str:
    """The rule of one recommended value, as a line of text."""
    if name == BOTTOM:
        return f"{WIDTH} - {SLOPE} * hb, and at least 0"
    if name == TIME:
        return f"the geometric mean of {', '.join(RULE[name])} (for earthfill), less its median error"
    return f"{RULE[name][0]}, less its median error"
