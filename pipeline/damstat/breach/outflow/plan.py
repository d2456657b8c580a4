"""Settles what is to be routed: each dam's pool and breach, or the reason why it has none."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from damstat.breach.outflow.measures import Measures
from damstat.breach.outflow.pools import placed_in, with_power_laws
from damstat.breach.outflow.request import EROSION, RECOMMENDED, Request
from damstat.breach.outflow.reservoir import StorageTable
from damstat.breach.outflow.sites import with_start
from damstat.breach.prediction.calibration import Calibration
from damstat.breach.prediction.methods import whole_breach
from damstat.breach.study.recommended import breach_height
from damstat.core.errors import InputError
from damstat.params import Params


@dataclass(frozen=True)
class Plan:
    request: Request
    # Every dam, as sites.py describes a site. `unrouted` holds the reason where it is not one.
    dams: pd.DataFrame
    table: StorageTable | None
    measures: Measures

    @property
    def sites(self) -> pd.DataFrame:
        return self.dams[self.dams.unrouted.isna()]


def make_plan(dams: pd.DataFrame, calibration: Calibration, request: Request, params: Params) -> Plan:
    measures, table = Measures(params.predict.units), None
    dams = dams.reset_index(drop=True)
    if request.stages:
        dams, table = placed_in(dams, request.stages, measures)
    else:
        dams = with_power_laws(dams, request.storage_exponent, params.outflow)
    recommended = whole_breach(dams, calibration, params, RECOMMENDED)
    is_other = request.method not in (RECOMMENDED, EROSION)
    predicted = whole_breach(dams, calibration, params, request.method) if is_other else recommended
    dams = dams.assign(
        height_m=breach_height(dams),
        recommended_peak=recommended.peak_outflow_m3s,
        recommended_lower=recommended.peak_outflow_lower_m3s,
        recommended_upper=recommended.peak_outflow_upper_m3s,
    )
    is_predicted = request.method != EROSION and not request.is_wholly_given
    dams["breach_flags"] = predicted["flags"] if is_predicted else None
    dams["breach_flag_codes"] = predicted.flag_codes if is_predicted else None
    if request.method != EROSION:
        dams = with_start(_with_breach(dams, predicted, request), request.pipe_height_m, params.outflow)
    dams["unrouted"] = _reasons(dams, predicted, request)
    plan = Plan(request, dams, table, measures)
    if request.pipe_height_m is not None and request.method != EROSION:
        _check_pipes(plan.sites, request.pipe_height_m, measures)
    return plan


def _with_breach(dams: pd.DataFrame, predicted: pd.DataFrame, request: Request) -> pd.DataFrame:
    """A width that the user gives is routed as it is. A predicted one is limited to the crest."""
    slope = predicted.side_slope if request.side_slope is None else request.side_slope
    hours = predicted.failure_time_h if request.failure_time_h is None else request.failure_time_h
    dams = dams.assign(slope=slope, time_h=hours, mean_width_m=predicted.breach_width_m, widest_m=dams.crest_length_m)
    if request.bottom_width_m is not None:
        dams["mean_width_m"] = request.bottom_width_m + dams.slope * dams.height_m
        dams["widest_m"] = np.maximum(dams.crest_length_m, dams.mean_width_m + dams.slope * dams.height_m)
    return dams


def _reasons(dams: pd.DataFrame, predicted: pd.DataFrame, request: Request) -> pd.Series:
    lacks = {"--water-depth": dams.water_depth_m.isna(), "--water-volume": dams.routed_volume_m3.isna()}
    reasons = dams.skipped.astype(object).fillna("it needs " + _listed(lacks))
    if request.method == EROSION:
        return reasons
    lacks = {
        "--bottom-width": ~(dams.mean_width_m > 0),
        "--side-slope": dams.slope.isna(),
        "--failure-time": ~(dams.time_h >= 0),
    }
    why = (" (" + predicted["flags"].astype(object) + ")").fillna("")
    remedy = ". Give what the method needs, choose another, or give " + _listed(lacks)
    return reasons.fillna(f"the method {request.method} gives no whole breach for it" + why + remedy)


def _listed(lacks: dict[str, pd.Series]) -> pd.Series:
    """For each dam the flags that it lacks, and nothing where it lacks none."""
    table = pd.DataFrame(lacks)
    names = [" and ".join(table.columns[row]) or None for row in table.to_numpy()]
    return pd.Series(names, table.index, object)


def _check_pipes(sites: pd.DataFrame, pipe_height: float, measures: Measures) -> None:
    for site in sites.itertuples():
        if not site.piping:
            raise InputError(f"{site.name} fails by overtopping, which has no pipe. Leave out --pipe-height.")
        if pipe_height > (highest := min(site.height_m, site.water_depth_m)):
            raise InputError(
                f"{site.name}: a pipe {measures.text(pipe_height, 'm', 4)} above the breach floor is not within the "
                "dam and under the pool. --pipe-height is a height, not an elevation: give one from 0 to "
                f"{measures.text(highest, 'm', 4)}."
            )
