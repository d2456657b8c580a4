"""Settles what is to be routed: each dam's pool and breach, or the reason why it has none."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import compress
from typing import Any

import numpy as np
import pandas as pd

from damstat.breach.outflow.messages import DisplayUnits, Flag
from damstat.breach.outflow.request import EROSION, RECOMMENDED, Request, Trigger
from damstat.breach.outflow.reservoir import StorageTable
from damstat.breach.outflow.sites import with_power_laws, with_start, with_storage_table
from damstat.breach.outflow.storm import at_trigger, with_levels
from damstat.breach.prediction.calibration import Calibration
from damstat.breach.prediction.messages import SEPARATOR, Reason, flags_of
from damstat.breach.prediction.methods import whole_breach
from damstat.breach.study.recommended import breach_height
from damstat.core.errors import InputError
from damstat.params import Params

_REASONS = {reason.code for reason in Reason}
_NO_EMBANKMENT = [
    reason.code for reason in (Reason.CONCRETE, Reason.NOT_EMBANKMENT, Reason.RIGID_BY_TEXT, Reason.TYPE_NOT_KNOWN)
]


@dataclass(frozen=True)
class Plan:
    """The dams to be routed, with their pools and breaches."""

    request: Request
    # Every dam, as sites.py describes a site. `unrouted` holds the reason where it is not one.
    dams: pd.DataFrame
    table: StorageTable | None
    units: DisplayUnits

    @property
    def sites(self) -> pd.DataFrame:
        """The dams that can be routed."""
        return self.dams[self.dams.unrouted.isna()]

    @property
    def breached(self) -> pd.DataFrame:
        """Those of the sites whose breach starts."""
        return self.dams[self.dams.unrouted.isna() & self.dams.breach_start_s.notna()]

    def each_dam(self) -> Iterator[Any]:
        """The rows of `dams`, as named tuples."""
        # pandas hands out the cells of its own text type slowly.
        text = self.dams.select_dtypes(exclude=["number", "bool"]).columns
        return self.dams.astype(dict.fromkeys(text, object)).itertuples()


def make_plan(dams: pd.DataFrame, calibration: Calibration, request: Request, params: Params) -> Plan:
    """Each dam with its pool and its breach, in metres and hours, or with the reason why it has none."""
    units, table = DisplayUnits(params.predict.units), None
    dams = dams.reset_index(drop=True)
    if request.stages:
        dams, table = with_storage_table(dams, request.stages, units)
    else:
        dams = with_power_laws(dams, request.storage_exponent, params.outflow)
    dams = dams.assign(height_m=breach_height(dams), breach_start_s=0.0, is_dry=False)
    if request.is_storm:
        dams = with_levels(dams, table, request, units)
    dams = dams.assign(
        has_height=dams.breach_height_m.notna() | dams.dam_height_m.notna(),
        given_depth_m=dams.water_depth_m,
        given_volume_m3=dams.water_volume_m3,
        stored_m3=dams.routed_volume_m3,
    )
    if request.is_storm:
        dams = at_trigger(dams, table, request, params.outflow)
    recommended = predicted_breach(dams, calibration, params, RECOMMENDED)
    is_other = request.method not in (RECOMMENDED, EROSION)
    predicted = predicted_breach(dams, calibration, params, request.method) if is_other else recommended
    dams = dams.assign(
        recommended_peak=recommended.peak_outflow_m3s,
        recommended_codes=recommended.flag_codes,
        recommended_lower=recommended.peak_outflow_lower_m3s,
        recommended_upper=recommended.peak_outflow_upper_m3s,
    )
    dams["breach_flags"], dams["breach_flag_codes"] = predicted["flags"], predicted.flag_codes
    if request.method != EROSION:
        dams = _with_breach(dams, predicted, request)
    model = params.erosion if request.method == EROSION else params.outflow
    dams = with_start(dams, request.pipe_height_m, model.pipe_height_share, params.outflow.unknown_mode)
    dams["unrouted"] = _reasons(dams, predicted, request)
    plan = Plan(request, dams, table, units)
    _check_pipes(plan, params.erosion.pipe_size_m if request.method == EROSION else 0.0)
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
    skipped, is_rigid = dams.skipped.astype(object), dams.skip_code.isin(_NO_EMBANKMENT)
    # The hydraulics hold for any dam. Only the predicted breach and its errors are an embankment's.
    if request.is_wholly_given and not request.draws:
        skipped = skipped.mask(is_rigid)
    else:
        own = ". To route a breach of your own, give --bottom-width, --side-slope and --failure-time, and no --draws"
        skipped = skipped.mask(is_rigid, skipped + own)
    reasons = skipped.where(skipped.notna(), "it needs " + _listed(lacks))
    dry = "the reservoir is empty when the breach starts. Give a later --trigger, or a level"
    reasons = reasons.mask(reasons.isna() & dams.is_dry, dry)
    if request.trigger == Trigger("peak") and len(request.inflow.times) == 1 and request.inflow.flows[0] > 0:
        reasons = reasons.fillna("under a steady inflow the pool has no peak. Give --trigger a time or a level")
    if request.method == EROSION:
        return reasons
    lacks = {
        "--bottom-width": ~(dams.mean_width_m > 0),
        "--side-slope": dams.slope.isna(),
        "--failure-time": ~(dams.time_h >= 0),
    }
    why = pd.Series(map(why_incomplete, predicted["flags"], predicted.flag_codes), dams.index, object)
    remedy = ". Give what the method needs, choose another, or give " + _listed(lacks)
    incomplete = f"the method {request.method} gives no whole breach for it" + why + remedy
    return reasons.where(reasons.notna() | dams.breach_start_s.isna(), incomplete)


def _listed(lacks: dict[str, pd.Series]) -> pd.Series:
    """For each dam the flags that it lacks, and nothing where it lacks none."""
    table = pd.DataFrame(lacks)
    names = [" and ".join(compress(lacks, row)) or None for row in table.to_numpy().tolist()]
    return pd.Series(names, table.index, object)


def _check_pipes(plan: Plan, pipe_size: float) -> None:
    """`pipe_size` is how tall a pipe is at the start."""
    sites, text = plan.breached, plan.units.text
    if plan.request.pipe_height_m is not None and not sites.piping.all():
        name = sites.name[~sites.piping].iloc[0]
        raise InputError(f"{name} fails by overtopping, which has no pipe. Leave out --pipe-height.")
    room = np.minimum(sites.height_m, sites.water_depth_m) - pipe_size
    too_high = sites.assign(room=room)[sites.piping & (sites.start_height_m > room)]
    for site in too_high.to_dict("records"):
        if site["room"] <= 0:
            raise InputError(f"{site['name']}: a pipe of {pipe_size:g} m does not fit. Lower erosion.pipe_size_m.")
        raise InputError(
            f"{site['name']}: a pipe {text(site['start_height_m'], 'm', 4)} above the breach floor is not within the "
            "dam and under the pool. --pipe-height is a height, not an elevation: give one from 0 to "
            f"{text(site['room'], 'm', 4)}."
        )


def predicted_breach(dams: pd.DataFrame, calibration: Calibration, params: Params, method: str) -> pd.DataFrame:
    """A method's width, slope and time for each dam. With no breach height, the usual stand-in is taken."""
    if method == RECOMMENDED:
        return whole_breach(dams, calibration, params)
    breaches = whole_breach(dams.assign(breach_height_m=breach_height(dams)), calibration, params, method)
    stands_in = (dams.breach_height_m.isna() & dams.water_depth_m.notna() & dams.skipped.isna()).to_numpy()
    texts = np.where(
        dams.dam_height_m.isna(), *(Flag.STAND_IN.text(given=one) for one in ("water depth", "dam height"))
    )
    for column, added in (("flags", texts), ("flag_codes", Flag.STAND_IN.code)):
        own = breaches[column].astype(object)
        breaches[column] = own.mask(stands_in, (own + SEPARATOR).fillna("") + added)
    return breaches


def why_incomplete(flags: object, codes: object) -> str:
    """Those of a predicted breach's flags that say why a value is missing, in brackets."""
    reasons = [text for code, text in flags_of(flags, codes) if code in _REASONS]
    return f" ({SEPARATOR.join(reasons)})" if reasons else ""
