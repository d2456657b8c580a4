"""Puts predicted breaches into copies of a plan, in memory, and lists what each holds."""

from dataclasses import dataclass
from statistics import NormalDist
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from damstat.breach.hecras import checks
from damstat.breach.hecras import plan as cells
from damstat.breach.hecras.checks import UnitSystem, Warn
from damstat.breach.hecras.folder import dam_labels, label
from damstat.breach.hecras.plan import Entry, Plan, Structure, choose_structure
from damstat.breach.outflow.plan import why_incomplete
from damstat.breach.outflow.sites import within_crest
from damstat.core import notices
from damstat.core.errors import InputError
from damstat.params.sections.hecras import Hecras

# Two 95% limits with this weight each, and the best value with the rest, have the variance of a normal error.
VARIANCE_WEIGHT = 1 / (2 * NormalDist().inv_cdf(0.975) ** 2)
_NEEDED = {
    "breach_width_m": "width",
    "side_slope": "side slope",
    "failure_time_h": "failure time",
    "breach_height_m": "breach height",
}
# HEC-RAS knows two modes. For any other, such as sliding, the plan's stays.
_IS_PIPING = {"overtopping": False, "piping": True, "seepage": True, "foundation": True}
_DIGITS = 4


class Breach(NamedTuple):
    """The breach in one copy, in m and h."""

    case: str
    weight: float
    bottom_width_m: float
    breach_width_m: float
    top_width_m: float
    side_slope: float
    failure_time_h: float


def one_breach(predicted: pd.Series) -> list[Breach]:
    """The method's own breach, from a row of `whole_breach`."""
    return [_breach(predicted, predicted.method, 1.0)]


def weighted_breaches(predicted: pd.Series, outer_weight: float | None) -> list[Breach]:
    """A low breach, narrow and slow, the best, and a high one, wide and fast. The outer two are at the 95% limits."""
    outer = round(VARIANCE_WEIGHT, 2) if outer_weight is None else outer_weight
    return [
        _breach(predicted, "low", outer, width="_lower", time="_upper"),
        _breach(predicted, "best", round(1 - 2 * outer, 12)),
        _breach(predicted, "high", outer, width="_upper", time="_lower"),
    ]


def narrowed(breach: Breach, top_width: float, height: float) -> Breach:
    """The breach cut to `top_width`, in m, as the routing cuts it."""
    bottom, mean, top, slope = map(float, within_crest(breach.breach_width_m, breach.side_slope, height, top_width))
    return breach._replace(bottom_width_m=bottom, breach_width_m=mean, top_width_m=top, side_slope=slope)


def _breach(predicted: pd.Series, case: str, weight: float, width: str = "", time: str = "") -> Breach:
    """`width` and `time` say which limit to take, if any."""
    why = why_incomplete(predicted["flags"], predicted.flag_codes)
    if missing := [words for column, words in _NEEDED.items() if pd.isna(predicted[column])]:
        raise InputError(
            f"{predicted['name']}: {predicted.method} gives no whole breach for a plan: no {', no '.join(missing)}"
            f"{why}. Give the inputs that it lacks, or choose another --method."
        )
    bottom, mean, top = (float(predicted[f"{kind}_width{width}_m"]) for kind in ("bottom", "breach", "top"))
    hours = float(predicted[f"failure_time{time}_h"])
    if not (bottom >= 0 and 0 < mean < np.inf and 0 < hours < np.inf):
        raise InputError(f"{predicted['name']}: the {case} breach has no usable width or time{why}. Check the inputs.")
    # A narrow breach may be a triangle, with steeper sides than the method's.
    slope = round((mean - bottom) / float(predicted.breach_height_m), 9)
    return Breach(case, weight, bottom, mean, top, slope, hours)


@dataclass(frozen=True)
class Target:
    """The line that the copies change."""

    plan: Plan
    structure: Structure
    geometry: Entry
    units: UnitSystem

    @classmethod
    def find(cls, plan: Plan, structure: str | None, units: UnitSystem) -> "Target":
        """The chosen structure of a plan, once it is known that damstat can write its breach."""
        chosen = choose_structure(plan, structure)
        geometry = checks.writable_geometry(plan, chosen)
        checks.check_units(plan, geometry, units)
        return cls(plan, chosen, geometry, units)

    @property
    def piping(self) -> bool:
        """Whether the plan's own breach is by piping."""
        return bool(self.geometry.flag(cells.PIPING))

    def stem(self, *parts: str) -> str:
        """Copies for two structures of one plan can share a folder."""
        structure = label(self.structure.name) if len(self.plan.structures) > 1 else ""
        return "_".join(part for part in (self.plan.path.stem, structure, *parts) if part)

    @property
    def weights_file(self) -> str:
        """The name of the table of weights."""
        return self.stem(label(self.plan.path.suffix), "weights") + ".csv"


def with_plans_mode(dams: pd.DataFrame, target: Target) -> pd.DataFrame:
    """The dams, with the plan's failure mode where they have none."""
    if dams.failure_mode.notna().all():
        return dams
    mode = "piping" if target.piping else "overtopping"
    notices.warn(Warn.PLAN_MODE_TAKEN, mode=mode)
    return dams.assign(failure_mode=dams.failure_mode.fillna(mode))


def make_copies(
    target: Target, dams: pd.DataFrame, predicted: pd.DataFrame, weighted: bool, settings: Hecras
) -> tuple[pd.DataFrame, dict[str, bytes]]:
    """A row for each copy, and its bytes by file name. `predicted` has `whole_breach`'s row for each dam."""
    rows, files = [], {}
    for position, dam_label in enumerate(dam_labels(dams.name.tolist())):
        dam, prediction = dams.iloc[position], predicted.iloc[position]
        breaches = weighted_breaches(prediction, settings.outer_weight) if weighted else one_breach(prediction)
        piping = _IS_PIPING.get(dam.failure_mode, target.piping)
        checks.check_mode(target.plan, target.geometry, piping)
        checks.check_dam(target.structure, dam, piping, target.units, settings.depth_tolerance)
        for proposed in breaches:
            breach = _within_crest(proposed, dam, prediction.breach_height_m, weighted, target.units)
            file = target.stem(dam_label, label(breach.case)) + target.plan.path.suffix
            files[file] = _copy(target, breach, piping)
            rows.append(_row(target, prediction, breach, piping, file))
    return pd.DataFrame(rows), files


def _copy(target: Target, breach: Breach, piping: bool) -> bytes:
    changes = {
        cells.BOTTOM_WIDTH: _written(breach.bottom_width_m / target.units.in_metres),
        cells.LEFT_SLOPE: _written(breach.side_slope),
        cells.RIGHT_SLOPE: _written(breach.side_slope),
        cells.TIME: _written(breach.failure_time_h),
    }
    if piping != target.piping:
        changes[cells.PIPING] = str(piping)
    return target.plan.with_cells(target.geometry, changes)


def _row(target: Target, prediction: pd.Series, breach: Breach, piping: bool, file: str) -> dict[str, Any]:
    """The numbers are those in the copy."""
    lengths = {
        "bottom_width": breach.bottom_width_m,
        "breach_width": breach.breach_width_m,
        "top_width": breach.top_width_m,
        "breach_height": prediction.breach_height_m,
    }
    units = target.units
    return {
        "name": prediction["name"],
        "case": breach.case,
        "weight": breach.weight,
        **{f"{name}_{units.length}": float(_written(size / units.in_metres)) for name, size in lengths.items()},
        "side_slope": float(_written(breach.side_slope)),
        "failure_time_h": float(_written(breach.failure_time_h)),
        "failure_mode": "piping" if piping else "overtopping",
        "file": file,
        "method": prediction.method,
        "structure": target.structure.name,
        "flags": prediction["flags"],
        "flag_codes": prediction.flag_codes,
    }


def _written(number: float) -> str:
    """Never with an exponent, and never rounded to zero."""
    return np.format_float_positional(number, _DIGITS, fractional=False, trim="-")


def _within_crest(breach: Breach, dam: pd.Series, height: float, narrow: bool, units: UnitSystem) -> Breach:
    """A method's own breach is left as the method gives it."""
    if pd.isna(dam.crest_length_m) or breach.top_width_m <= dam.crest_length_m:
        return breach
    width, length = breach.top_width_m / units.in_metres, dam.crest_length_m / units.in_metres
    warning = Warn.PLAN_NARROWED if narrow else Warn.PLAN_WIDER_THAN_DAM
    notices.warn(warning, name=dam["name"], case=breach.case, width=width, length=length, unit=units.length)
    return narrowed(breach, dam.crest_length_m, height) if narrow else breach
