"""Puts predicted breaches into copies of a plan, lists what each holds, and writes all of them or none."""

import contextlib
import re
import tempfile
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from statistics import NormalDist
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from damstat.breach.hecras import checks
from damstat.breach.hecras import plan as cells
from damstat.breach.hecras.checks import Opening, UnitSystem, Warn
from damstat.breach.hecras.plan import Entry, Plan, RasFile, Structure
from damstat.breach.hecras.project import NewPlans, find_geometry, find_project
from damstat.breach.outflow.plan import why_incomplete
from damstat.breach.outflow.sites import within_crest
from damstat.core import notices
from damstat.core.errors import InputError
from damstat.params.sections import Hecras
from damstat.storage.own_files import same_file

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
    line: Entry
    units: UnitSystem
    # How many structures of the plan could have been chosen.
    choices: int
    # These are None for a plan that lies alone.
    project: RasFile | None
    opening: Opening | None

    @classmethod
    def find(cls, plan: Plan, structure: str | None, units: str | None) -> "Target":
        """The chosen structure of a plan, once it is known that damstat can write its breach."""
        project, geometry = find_project(plan), find_geometry(plan)
        chosen, choices = checks.live_structure(plan, geometry, structure)
        line = checks.writable_breach(plan, chosen)
        system = checks.settled_units(plan, project, line, units)
        crest = geometry.crest(chosen) if geometry else None
        if crest is None and (geometry or (project and plan.first("Geom File"))):
            notices.warn(Warn.PLAN_NO_CREST, structure=chosen.name, file=plan.path.name)
        opening = checks.opening_in(crest, plan, chosen, system) if crest else None
        return cls(plan, chosen, line, system, choices, project, opening)

    @property
    def piping(self) -> bool:
        """Whether the plan's own breach is by piping."""
        return bool(self.line.flag(cells.PIPING))

    def stem(self, *parts: str) -> str:
        """The start of a file's name. It has the structure's, so that copies for two can share a folder."""
        structure = label(self.structure.name) if self.choices > 1 else ""
        return "_".join(part for part in (self.plan.path.stem, structure, *parts) if part)

    @property
    def weights_file(self) -> str:
        """The name of the table of weights."""
        return self.stem(label(self.plan.path.suffix), "weights") + ".csv"


def completed_from_plan(dams: pd.DataFrame, target: Target) -> pd.DataFrame:
    """The dams, with the plan's failure mode and the structure's breach height where they have none."""
    if target.opening:
        dams = dams.assign(breach_height_m=dams.breach_height_m.fillna(target.opening.height_m))
    if dams.failure_mode.notna().all():
        return dams
    mode = "piping" if target.piping else "overtopping"
    notices.warn(Warn.PLAN_MODE_TAKEN, mode=mode)
    return dams.assign(failure_mode=dams.failure_mode.fillna(mode))


def make_copies(
    target: Target,
    dams: pd.DataFrame,
    predicted: pd.DataFrame,
    new_plans: NewPlans | None,
    weighted: bool,
    settings: Hecras,
) -> tuple[pd.DataFrame, dict[str, bytes]]:
    """A row for each copy, and its bytes by file name. `predicted` has `whole_breach`'s row for each dam.

    In a project the copies are `new_plans`. Those of a plan that lies alone keep its number and its title.
    """
    rows, files = [], {}
    for position, dam_label in enumerate(dam_labels(dams.name.tolist())):
        dam, prediction = dams.iloc[position], predicted.iloc[position]
        if pd.notna(dam.skipped):
            raise InputError(f"{dam['name']} gets no predicted breach ({dam.skipped}). Enter its breach in HEC-RAS.")
        if target.opening:
            checks.check_height(dam, target.opening, target.units, settings.depth_tolerance)
        breaches = weighted_breaches(prediction, settings.outer_weight) if weighted else one_breach(prediction)
        piping = _IS_PIPING.get(dam.failure_mode, target.piping)
        checks.check_mode(target.plan, target.line, piping)
        checks.check_dam(target.structure, dam, piping, target.units, settings.depth_tolerance)
        for proposed in breaches:
            breach = _within_crest(proposed, dam, prediction.breach_height_m, weighted, target)
            changes = {target.line: _breach_line(target, breach, piping)}
            if new_plans:
                file, content = new_plans.add(changes, f"#{position + 1} {breach.case}" if dam_label else breach.case)
            else:
                file = target.stem(dam_label, label(breach.case)) + target.plan.path.suffix
                content = target.plan.changed(changes)
            files[file] = content
            rows.append(_row(target, prediction, breach, piping, file))
    return pd.DataFrame(rows), files


def _breach_line(target: Target, breach: Breach, piping: bool) -> str:
    changes = {
        cells.BOTTOM_WIDTH: _written(breach.bottom_width_m / target.units.in_metres),
        cells.LEFT_SLOPE: _written(breach.side_slope),
        cells.RIGHT_SLOPE: _written(breach.side_slope),
        cells.TIME: _written(breach.failure_time_h),
    }
    if piping != target.piping:
        changes[cells.PIPING] = str(piping)
    return target.line.with_cells(changes)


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


def _within_crest(breach: Breach, dam: pd.Series, height: float, weighted: bool, target: Target) -> Breach:
    """The breach, narrowed to the crest if it is one of the weighted ones. A method's own is never changed."""
    units, in_structure = target.units, target.opening.widest_m if target.opening else np.inf
    widest = np.fmin(dam.crest_length_m, in_structure)
    if breach.top_width_m <= widest:
        return breach
    width = breach.top_width_m / units.in_metres
    # Only a limit may be cut to the structure. If the prediction itself has no room, the plan or the dam is wrong.
    if breach.top_width_m > in_structure and not (weighted and breach.case != "best"):
        raise InputError(
            f"{dam['name']}: the {breach.case} breach does not fit {target.structure.name}. It is {width:,.1f} "
            f"{units.length} wide at the top, and the crest has room for {in_structure / units.in_metres:,.1f} about "
            "the plan's centre station. Move that station in HEC-RAS, or check the dam's sizes."
        )
    warning = Warn.PLAN_NARROWED if weighted else Warn.PLAN_WIDER_THAN_DAM
    length = widest / units.in_metres
    notices.warn(warning, name=dam["name"], case=breach.case, width=width, length=length, unit=units.length)
    return narrowed(breach, widest, height) if weighted else breach


def label(text: str) -> str:
    """Text as part of a file's name on any system."""
    return re.sub(r"[\W_]+", "-", text).strip("-")[:40].rstrip("-")


def dam_labels(names: Sequence[str]) -> list[str]:
    """Each dam's part of a file name: none for a single dam, and numbered if Windows could not tell them apart."""
    if len(names) == 1:
        return [""]
    labels = [label(name) for name in names]
    if all(labels) and len({one.casefold() for one in labels}) == len(labels):
        return labels
    return [label(f"{position} {one}") for position, one in enumerate(labels, 1)]


def write_all(folder: Path, files: dict[str, bytes], inputs: Sequence[Path]) -> None:
    """Writes all the files or none. Earlier files of these names are replaced, unless one is among the `inputs`."""
    made: list[Path] = []
    try:
        for target in (folder / name for name in files):
            if target.is_dir() or same_file(target, inputs):
                raise InputError(f"{target} is an input or a folder, so nothing was written. Choose another --out.")
        made = [one for one in (folder, *folder.parents) if not one.exists()]
        folder.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(prefix=".damstat-", dir=folder, ignore_cleanup_errors=True) as aside:
            _exchange(folder, files, Path(aside))
    except OSError as error:
        for one in made:
            with contextlib.suppress(OSError):
                one.rmdir()
        raise InputError(
            f"Cannot write {error.filename or folder}: {error.strerror}. Nothing was written. Close any of its files "
            "that is open, or choose another --out."
        ) from None


def _exchange(folder: Path, files: dict[str, bytes], aside: Path) -> None:
    """Earlier files wait in `aside`, so that a file which Excel holds open cannot leave old and new mixed."""
    moved: list[str] = []
    begun: list[str] = []
    try:
        for name in files:
            if (folder / name).exists() or (folder / name).is_symlink():
                (folder / name).replace(aside / name)
                moved.append(name)
        for name, content in files.items():
            begun.append(name)
            (folder / name).write_bytes(content)
    except BaseException:
        for name in begun:
            with contextlib.suppress(OSError):
                (folder / name).unlink()
        for name in moved:
            (aside / name).replace(folder / name)
        raise
