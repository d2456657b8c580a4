"""Applies equations to dams: values and limits in SI units, made into whole breaches, with their flags."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from damstat.breach.equations import evaluate
from damstat.breach.equations.catalogue import SHAPE, WIDTHS, Equation, methods_of
from damstat.breach.equations.evaluate import Columns
from damstat.breach.equations.symbols import RECOMMENDED, SYMBOLS
from damstat.breach.prediction.calibration import Calibration
from damstat.breach.prediction.checks import Checks
from damstat.breach.prediction.messages import Flag, Mark, Reason, Remark, distinct_marks, mark
from damstat.breach.study import recommended
from damstat.breach.study.trapezoid import Shape, banded, method_shape
from damstat.breach.study.uncertainty import FITTED
from damstat.params import Params


@dataclass
class Estimate:
    """One equation's values for some dams, in SI units, with their flags."""

    # The value, and its lower and upper limit; a column for each dam.
    band: np.ndarray
    marks: list[Mark]
    # About the limits: a width that takes its limits from another takes these with them.
    limit_marks: list[Mark] = field(default_factory=list)


class Estimates:
    """The `wanted` equations on some dams. No result depends on which others are wanted."""

    def __init__(self, dams: pd.DataFrame, calibration: Calibration, params: Params, wanted: Iterable[str]) -> None:
        self._dams, self._calibration = dams, calibration
        self._params = params.using(replace(params.breach, assume_classes=False))
        self.catalogue, self.methods = calibration.catalogue, methods_of(calibration.catalogue)
        self.checks = Checks(dams, calibration.experience, params)
        self.skipped = dams.skipped.notna().to_numpy()

        wanted = set(wanted)
        methods = {self.catalogue[name].method for name in wanted}
        wanted |= {name for one in methods for quantity, name in self.methods[one].items() if quantity in SHAPE}
        self._estimates = self._published(wanted - set(FITTED)) | self._own_fits(wanted)
        if wanted & set(RECOMMENDED):
            self._estimates |= self._recommended()
        bands = {name: estimate.band for name, estimate in self._estimates.items()}
        self.shapes = {
            one: method_shape(self.methods[one], self.catalogue, bands, self.breach_height(one)) for one in methods
        }

    def breach_height(self, method: str) -> np.ndarray:
        """Each dam's breach height in m, as `method` takes it."""
        if method == "recommended":
            return recommended.breach_height(self._dams)
        return self._dams.breach_height_m.to_numpy(float)

    def band(self, name: str) -> np.ndarray:
        """The equation's values, lower limits and upper limits in SI units, as they are printed."""
        shape = self.shapes[self.catalogue[name].method]
        return np.where(self.skipped, np.nan, shape.by_equation.get(name, self._estimates[name].band))

    def marks(self, name: str, method: str = "") -> list[Mark]:
        """The flags of the equation's value. `method` is the one that borrows it, if any."""
        equation, estimate = self.catalogue[name], self._estimates[name]
        method = method or equation.method
        shape = self.shapes[method]
        band = shape.by_equation.get(name, estimate.band)
        reshaped = shape.triangle | shape.overhang if name in shape.by_equation else np.False_
        marks = [mark(Flag.NOT_POSITIVE, (band[0] < 0) | (band[0] == 0) & ~reshaped)]
        marks += self.checks.of_result(equation.quantity, band)
        if equation.quantity in SHAPE:
            marks += self.checks.of_result("top_width", shape.by_quantity["top_width"])[:1]
        if equation.quantity == "peak_outflow":
            marks.append(self.checks.of_peak(band[0], shape.by_quantity))
        if bias := self._calibration.size_biases.get(name):
            marks += bias.marks(self._dams.water_depth_m.to_numpy(float), self._params.predict.size_factor)
        marks += [mark(Flag.TRIANGLE, shape.triangle), mark(Flag.OVERHANG, shape.overhang)]
        marks.append(mark(Flag.OTHER_BREACH, shape.apart.get(name, False)))
        marks += [*self.checks.of_inputs(equation), *estimate.marks, *self._limit_marks(name, method, shape)]
        for direction, biased in (("low", band[1] > band[0]), ("high", band[2] < band[0])):
            marks.append(mark(Remark.BIASED, biased, direction=direction))
        return distinct_marks(marks)

    def lacking(self, name: str) -> Columns:
        """For each column that the equation needs, the dams that lack it."""
        return evaluate.missing_columns(self.catalogue[name], self._absent)

    def other_reason(self, name: str) -> Reason:
        """Why a dam that has the equation's inputs may still get no value."""
        fit = self._calibration.fits.get(name)
        return Reason.NOT_FITTED if fit and not fit.is_fitted else Reason.NO_FORM

    def _limit_marks(self, name: str, method: str, shape: Shape) -> list[Mark]:
        own, mean = self._estimates[name].limit_marks, self.methods[method].get("breach_width")
        if name not in shape.apart or self.catalogue[name].quantity not in WIDTHS or mean is None:
            return own
        follows = np.isfinite(shape.by_quantity["bottom_width"][0]) & ~shape.from_bottom & ~shape.apart[name]
        return [one.only(~follows) for one in own] + [one.only(follows) for one in self._estimates[mean].limit_marks]

    def _published(self, wanted: set[str]) -> dict[str, Estimate]:
        equations = evaluate.with_dependencies(self.catalogue, wanted)
        conditions = {f"{one.id} {flag.code}": flag.when for one in equations for flag in one.flags}
        conditions |= {name: f"{name} IS NULL" for name, symbol in SYMBOLS.items() if symbol.needs}
        # Most of a query's time goes on planning it, so a formula whose input no dam has is left out.
        empty = {name for name, one in SYMBOLS.items() if one.sql in self._dams and self._dams[one.sql].isna().all()}
        formulas = [replace(one, sql="NULL") if empty.intersection(one.required) else one for one in equations]
        found = evaluate.predict_from_prior_inputs(self._dams, formulas, self._params, conditions)
        self._absent = {name: found[name] for name in SYMBOLS if name in found}
        estimates = {}
        for equation in equations:
            interval = self._calibration.intervals[equation.id]
            band = banded(found[equation.id], interval.lower, interval.upper)
            estimates[equation.id] = Estimate(
                band, [*self._marks_of(equation, found), *interval.shortfall], list(interval.remarks)
            )
        return estimates

    def _marks_of(self, equation: Equation, found: Columns) -> list[Mark]:
        rate = self._params.breach.erosion_rate_m_h
        return [
            *(
                Mark(one.code, one.text.format(erosion_rate=rate), found[f"{equation.id} {one.code}"])
                for one in equation.flags
            ),
            *self.checks.outside(equation.range),
            *self.checks.unchecked(equation.range),
            mark(Remark.CAUTION, bool(equation.caution), text=equation.caution),
            mark(Remark.UNVERIFIED, bool(equation.unverified)),
            mark(Remark.RANGE_UNKNOWN, not equation.range),
        ]

    def _own_fits(self, wanted: set[str]) -> dict[str, Estimate]:
        estimates = {}
        for name, fit in self._calibration.fits.items():
            if name in wanted:
                band, marks = fit.predict(self._dams, self.checks, self._params)
                estimates[name] = Estimate(band, marks, self._refitted_remarks(name))
        return estimates

    def _recommended(self) -> dict[str, Estimate]:
        dams, estimates = self._dams, {}
        no_breach, no_dam = dams.breach_height_m.isna().to_numpy(), dams.dam_height_m.isna().to_numpy()
        stand_ins = [
            mark(Flag.STAND_IN, no_breach & ~no_dam, given="dam height", wanted="breach height"),
            mark(Flag.STAND_IN, no_breach & no_dam, given="water depth", wanted="breach height"),
        ]
        for name, values in recommended.uncorrected(dams, self.catalogue, self._params).items():
            rule = self._calibration.rules[name]
            marks = self.checks.outside(rule.ranges) + (stand_ins if "hb" in self.catalogue[name].symbols else [])
            remarks = rule.remarks + self._refitted_remarks(name)
            estimates[name] = Estimate(np.outer(rule.correction, values), marks, remarks)
        width, slope = estimates[recommended.WIDTH], estimates[recommended.SLOPE]
        bottom = width.band - slope.band[0] * recommended.breach_height(dams)
        return estimates | {recommended.BOTTOM: replace(width, band=bottom)}

    def _refitted_remarks(self, name: str) -> list[Mark]:
        part = "limits" if name == recommended.TIME else "value and limits"
        return [
            mark(Remark.OWN_INTERVAL, self._calibration.kind != "calibrated"),
            mark(Remark.MIXED_TIMES, FITTED[name] == "failure_time" and self._calibration.mixed_times, part=part),
        ]
