"""Predictions as a table with a row for each dam and method: one whole breach a row."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from damstat.breach.equations.catalogue import SHAPE, WHOLE_BREACH, WIDTHS, Method, methods_of
from damstat.breach.equations.evaluate import Columns
from damstat.breach.prediction import checks
from damstat.breach.prediction.calibration import Calibration
from damstat.breach.prediction.estimates import Estimates
from damstat.breach.prediction.messages import WORDS, Flag, Mark, Reason, Remark, flag_columns, mark
from damstat.breach.prediction.predict import (
    MissingInputs,
    chosen_equations,
    concat_batches,
    reasons_for_no_value,
    text_column,
    unit_of,
)
from damstat.core.errors import InputError, suggest
from damstat.params import Params

CELLS = ("", "_lower", "_upper")


def whole_breach(
    dams: pd.DataFrame, calibration: Calibration, params: Params, method: str = "recommended"
) -> pd.DataFrame:
    """One method's breach in SI units, with a row for each dam. What is missing is NaN, and `flags` says why."""
    known = methods_of(calibration.catalogue)
    if method not in known:
        hint = suggest(method, known) or f" The methods are {', '.join(_with_a_width(calibration))}."
        raise InputError(f'"{method}" is not a method.{hint}')
    estimates = Estimates(dams, calibration, params, known[method].values())
    return concat_batches([_method_rows(dams, estimates, method, "si")])


def column_for(quantity: str, units: str, cell: str = "") -> str:
    """The name of a column, such as breach_width_m, peak_outflow_upper_cfs or side_slope."""
    unit = "" if quantity == "side_slope" else "_" + unit_of(quantity, units)[0].replace("/", "")
    return quantity + cell + unit


def _with_a_width(calibration: Calibration) -> list[str]:
    """The recommended values first. One that only completes another's method is part of that."""
    found = [one.method for one in calibration.catalogue.values() if one.quantity in WIDTHS and not one.completes]
    return list(dict.fromkeys(["recommended", *found]))


class MethodPredictor:
    """As `Predictor`, but by method. With no `only`, the methods are those that give a width."""

    def __init__(self, calibration: Calibration, params: Params, only: Sequence[str] = (), locked: bool = False):
        self._calibration, self._params, self._show_locked = calibration, params, locked
        chosen = [equation.method for equation in chosen_equations(calibration.catalogue, only)]
        whole = [method for method in _with_a_width(calibration) if method in chosen]
        self._methods = list(dict.fromkeys(whole + chosen)) if only else whole
        self.missing_inputs = MissingInputs()

    def rows(self, dams: pd.DataFrame) -> pd.DataFrame:
        """A row for each dam and method. A dam with no value at all keeps the first method's row, with the reason."""
        units, parts = self._params.predict.units, methods_of(self._calibration.catalogue)
        names = list(dict.fromkeys(name for method in self._methods for name in parts[method].values()))
        estimates = Estimates(dams, self._calibration, self._params, names)
        for name in dict.fromkeys(name for method in self._methods for name in _needed(estimates, method).values()):
            self.missing_inputs.count(estimates, name, np.isnan(estimates.band(name)[0]) & ~estimates.skipped)
        table = pd.concat([_method_rows(dams, estimates, method, units) for method in self._methods])
        values = table[[column_for(quantity, units) for quantity in WHOLE_BREACH]]
        shown = values.notna().any(axis=1).to_numpy().reshape(-1, len(dams)) | (self._show_locked & ~estimates.skipped)
        shown[0] |= ~shown.any(axis=0)
        return table[shown.ravel()].sort_index(kind="stable").reset_index(drop=True)


def _method_rows(dams: pd.DataFrame, estimates: Estimates, method: str, units: str) -> pd.DataFrame:
    parts, height = estimates.methods[method], estimates.breach_height(method)
    bands = {
        quantity: np.where(estimates.skipped, np.nan, band)
        for quantity, band in estimates.shapes[method].by_quantity.items()
    }
    for quantity in WHOLE_BREACH[len(SHAPE) :]:
        bands[quantity] = estimates.band(parts[quantity]) if quantity in parts else np.full((3, len(dams)), np.nan)

    width, time = bands["breach_width"][0], bands["failure_time"][0]
    dam_height = np.where(dams.dam_height_m.isna(), height, dams.dam_height_m)
    measures = {checks.WIDTH: width / dam_height, checks.SLOPE: bands["side_slope"][0], checks.TIME: time}
    within, outside = checks.agency_ranges(measures)
    outside += checks.colorado_checks(width, time, height, dams.water_depth_m.to_numpy(float))
    marks = [*_gaps(estimates, method, bands), *_marks(estimates, method, bands), *outside]
    skips = dams[["skipped", "skip_code"]].to_numpy(object).T
    flags = np.where(estimates.skipped, skips, flag_columns(marks, len(dams)))

    unit, scale = unit_of("breach_width", units)
    numbers = {
        column_for(quantity, units, cell): bands[quantity][place] * unit_of(quantity, units)[1]
        for place, cell in enumerate(CELLS)
        for quantity in WHOLE_BREACH
    }
    return pd.DataFrame(
        {
            "name": text_column(dams.name.to_numpy(object)),
            "method": text_column([method] * len(dams)),
            **numbers,
            f"breach_height_{unit}": np.where(estimates.skipped, np.nan, height * scale),
            "width_over_height": measures[checks.WIDTH],
            "within_ranges": text_column(within),
            "flags": text_column(flags[0]),
            "dam_id": text_column(dams.dam_id.to_numpy(object, na_value=None)),
            "flag_codes": text_column(flags[1]),
            "source_row": dams.source_row.to_numpy(),
        }
    )


def _needed(estimates: Estimates, method: str) -> Method:
    """The equations whose inputs to ask for. Where the bottom width leads, the mean width follows from it."""
    parts = estimates.methods[method]
    needed = {quantity: parts[quantity] for quantity in WHOLE_BREACH if quantity in parts}
    if "bottom_width" in parts and estimates.catalogue[parts["bottom_width"]].completes:
        needed.pop("breach_width", None)
    return needed


def _gaps(estimates: Estimates, method: str, bands: Columns) -> list[Mark]:
    """Why a quantity that the method gives is missing."""
    parts = estimates.methods[method]
    lacks: Columns = {}
    incomplete, otherwise = np.zeros(len(estimates.skipped), bool), Reason.NO_FORM
    for quantity, name in _needed(estimates, method).items():
        missing = np.isnan(bands[quantity][0])
        incomplete |= missing
        otherwise = estimates.other_reason(name) if missing.any() else otherwise
        for column, absent in estimates.lacking(name).items():
            lacks[column] = lacks.get(column, False) | (absent & missing)
    no_slope = mark(Flag.NO_SLOPE, np.isfinite(bands["breach_width"][0]) & ("side_slope" not in parts))
    return [*reasons_for_no_value(lacks, incomplete, otherwise), no_slope]


def _marks(estimates: Estimates, method: str, bands: Columns) -> list[Mark]:
    """The flags of the method's equations. A remark says which quantities it is about."""
    shape, marks = estimates.shapes[method], []
    for quantity in WIDTHS:
        marks += estimates.checks.of_result(quantity, bands[quantity])
    remarks: dict[tuple[str, str], dict[str, Mark]] = {}
    for quantity, name in estimates.methods[method].items():
        if quantity not in WHOLE_BREACH:
            continue
        used = np.isfinite(estimates.band(name)[0]) & ~shape.apart.get(name, np.False_)
        if estimates.catalogue[name].method != method and quantity in WIDTHS:
            marks.append(mark(Flag.BORROWED_WIDTH, used & shape.from_bottom, source=estimates.catalogue[name].label))
        for one in estimates.marks(name, method):
            if one.code not in Remark.wordings():
                marks.append(one.only(used))
            elif (one.where & used).any():
                remarks.setdefault((one.code, one.text), {})[WORDS[quantity]] = one.only(used)
    for (code, text), about in remarks.items():
        marks += [Mark(code, f"{text} ({', '.join(about)})", one.where) for one in about.values()]
    return marks
