"""From a dam as damstat reads it to the erosion model's runs."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from damstat.breach.outflow.erosion import formulas
from damstat.breach.outflow.erosion.messages import Warn
from damstat.breach.outflow.erosion.opening import Embankments
from damstat.breach.outflow.erosion.solver import ErodedBreaches, erode
from damstat.breach.outflow.reservoir import Inflow, Reservoir
from damstat.core import notices
from damstat.core.errors import InputError, some
from damstat.params import Params
from damstat.params.sections.erosion import KD_RANGE, Erosion

_GEOMETRY = {"crest_width_m": "crest width", "upstream_slope": "upstream slope", "downstream_slope": "downstream slope"}


def embankments(dams: pd.DataFrame, kd: np.ndarray, pipe_height: np.ndarray | float, soil: Erosion) -> Embankments:
    """One run for each row of `dams`. Every failure but overtopping starts as a pipe."""
    height = dams.breach_height_m.fillna(dams.dam_height_m).fillna(dams.water_depth_m).to_numpy(float)
    piping = ~dams.failure_mode.isin(["overtopping"]).to_numpy()
    # A notch must hold water, so under a pool that is short of the crest it is cut deeper.
    notch = np.maximum(np.minimum(height, dams.water_depth_m.to_numpy(float)) - soil.notch_depth_m, 0)
    return Embankments(
        height=height,
        crest_width=dams.crest_width_m.fillna(soil.crest_width_m).to_numpy(float),
        crest_length=dams.crest_length_m.fillna(np.inf).to_numpy(float),
        upstream_slope=_sloping(dams.upstream_slope.fillna(soil.upstream_slope)),
        downstream_slope=_sloping(dams.downstream_slope.fillna(soil.downstream_slope)),
        kd=kd,
        piping=piping,
        first_floor=np.where(piping, pipe_height, notch),
    )


def _sloping(slopes: pd.Series) -> np.ndarray:
    """The headcut's path down an upright face would divide by zero."""
    return np.maximum(slopes.to_numpy(float), 0.01)


def erode_dam(
    dam: pd.Series,
    reservoir: Reservoir,
    inflow: Inflow,
    params: Params,
    kd: np.ndarray | Sequence[float],
    pipe_height_m: float | None = None,
) -> tuple[ErodedBreaches, list[str]]:
    """A run for each kd, and the assumptions in sentences."""
    soil, kds = params.erosion, np.asarray(kd, float)
    if not ((kds >= KD_RANGE[0]) & (kds <= KD_RANGE[1])).all():
        raise InputError(f"kd must be from {KD_RANGE[0]:g} to {KD_RANGE[1]:,} cm3/(N s). Write it as --kd 10.")
    if pd.isna(dam.failure_mode) and pipe_height_m is None:
        raise InputError(f"{dam['name']}: the erosion model needs --failure-mode overtopping or --failure-mode piping.")
    sizes = pd.to_numeric(dam[["breach_height_m", "dam_height_m", "crest_length_m", *_GEOMETRY]]).astype(float)
    row = {**sizes, "water_depth_m": float(reservoir.start_depth), "failure_mode": dam.failure_mode}
    dams = embankments(pd.DataFrame([row] * len(kds)), kds, pipe_height_m or 0.0, soil)
    _check_start(dam["name"], dams, reservoir, pipe_height_m, soil)
    runs = erode(dams, reservoir, inflow, soil)
    _warn_of_doubts(dam["name"], dams, runs)
    return runs, _assumptions(dam, dams, soil)


def _check_start(name: str, dams: Embankments, pool: Reservoir, pipe_height: float | None, soil: Erosion) -> None:
    if min(dams.height[0], dams.crest_length[0], pool.start_depth, pool.start_volume) <= 0:
        raise InputError(f"{name}: the heights, the crest length and the water's depth and volume must be above zero.")
    if not dams.piping[0]:
        if pipe_height is not None:
            raise InputError(f"{name} fails by overtopping, which has no pipe. Leave out --pipe-height.")
        return
    highest = min(dams.height[0], pool.start_depth) - soil.pipe_size_m
    if highest <= 0:
        raise InputError(f"{name}: a pipe of {soil.pipe_size_m:g} m does not fit. Lower erosion.pipe_size_m.")
    if not 0 <= dams.first_floor[0] < highest:
        raise InputError(
            f"{name}: a pipe {pipe_height:.4g} m above the breach floor is not within the dam and under the pool. "
            f"--pipe-height is a height, not an elevation: give one from 0 to under {highest:.4g} m."
        )


def _warn_of_doubts(name: str, dams: Embankments, runs: ErodedBreaches) -> None:
    def kds(which: np.ndarray) -> str:
        return some([f"{value:.3g}" for value in dams.kd[which]])

    if not runs.finished.all():
        hours = runs.time[~runs.finished, -1].min() / 3600
        notices.warn(Warn.EROSION_UNFINISHED, name=name, kd=kds(~runs.finished), hours=hours)
    partial = (runs.sill[:, -1] > dams.height / 2) | (dams.piping & np.isnan(runs.roof_fell))
    if partial.any():
        notices.warn(Warn.EROSION_NO_BREACH, name=name, kd=kds(partial))
    if runs.depth.max() > 1.02 * max(dams.height[0], runs.depth[0, 0]):
        notices.warn(Warn.EROSION_POOL_OVER_CREST, name=name, rise=runs.depth.max() - dams.height[0])


def _assumptions(dam: pd.Series, dams: Embankments, soil: Erosion) -> list[str]:
    lines = [
        "The erosion model is a cross-check. A range of kd is not a prediction interval, and its timing is unproven.",
        f"Soil: critical shear {soil.critical_shear_pa:g} Pa, Manning's n {soil.manning_n:g}, cohesion "
        f"{soil.cohesion_kpa:g} kPa, friction angle {soil.friction_angle_deg:g} degrees, unit weight "
        f"{soil.unit_weight_kn_m3:g} kN/m3.",
        f"Embankment: crest {dams.height[0]:.4g} m above the breach floor and {dams.crest_width[0]:.4g} m wide, "
        f"faces of {dams.upstream_slope[0]:.3g} upstream and {dams.downstream_slope[0]:.3g} downstream to 1.",
    ]
    if missing := [words for column, words in _GEOMETRY.items() if pd.isna(dam[column])]:
        lines.append(f"Not given, so taken from the erosion parameters: {', '.join(missing)}.")
    if pd.isna(dam.breach_height_m):
        stand_in = "the pool's level" if pd.isna(dam.dam_height_m) else "the dam's height"
        lines.append(f"No breach height is given, so the crest is taken at {stand_in}.")
    if np.isinf(dams.crest_length[0]):
        lines.append("No crest length is given, so nothing limits the breach's width.")
    else:
        lines.append(f"The breach is at most {dams.crest_length[0]:.4g} m wide, the length of the crest.")
    if dams.piping[0]:
        lines.append(
            f"A pipe of {soil.pipe_size_m:g} m starts {dams.first_floor[0]:.4g} m above the breach floor, with "
            f"{soil.pipe_loss:g} velocity heads lost at its ends. Its roof falls once it is {soil.roof_ratio:g} times "
            f"as tall as the soil above it, or {formulas.widest_roof(soil):.3g} m wide (undrained strength "
            f"{soil.undrained_strength_kpa:g} kPa)."
        )
    else:
        below_crest = dams.height[0] - dams.first_floor[0]
        lines.append(f"A notch {soil.notch_width_m:g} m wide starts {below_crest:.3g} m below the crest.")
    scaled = "" if soil.headcut_kd is None else f", times kd / {soil.headcut_kd:g}"
    lines.append(f"A headcut moves upstream at {soil.headcut_coefficient:g} q^(1/3) H^(1/2){scaled}.")
    lines.append(f"Fallen soil is washed away at once, and there is no tailwater. A step changes {soil.step:.1%}.")
    return lines
