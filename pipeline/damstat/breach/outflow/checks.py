"""Looks at a routed flood for what its user should know."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from damstat.breach.outflow.floods import Flood
from damstat.breach.outflow.inputs import SAME_LEVEL
from damstat.breach.outflow.messages import Advice, Flag
from damstat.breach.outflow.plan import Plan
from damstat.breach.outflow.request import EROSION, RECOMMENDED
from damstat.breach.prediction import messages as predicted
from damstat.breach.prediction.messages import flags_of
from damstat.core.errors import InputError

# A volume that differs from the table's by more than this share is flagged.
_SAME_VOLUME = 0.05
# Peaks that are further apart than this factor get advice on which to use.
_SAME_PEAK = 4 / 3
_BESIDE_THE_POINT = {
    flag.code
    for flag in (
        predicted.Remark.CASES_OMITTED,
        predicted.Remark.FEW_CASES,
        predicted.Remark.HINDSIGHT,
        predicted.Remark.MIXED_TIMES,
        predicted.Remark.NO_INTERVAL,
        predicted.Remark.NO_PUBLISHED_INTERVAL,
        predicted.Remark.OWN_INTERVAL,
        predicted.Reason.NEEDS,
        predicted.Flag.LIMIT_OVER_CREST,
        predicted.Flag.LIMIT_OVER_CRITICAL_FLOW,
        predicted.Flag.OVER_BREACH_FLOW,
        predicted.Flag.OVER_CRITICAL_FLOW,
    )
}


class Finding(NamedTuple):
    """A flag on one dam, as its code and its sentence."""

    code: str
    text: str

    @classmethod
    def of(cls, flag: Flag, **fields: Any) -> "Finding":
        """The flag with its blanks filled in."""
        return cls(flag.code, flag.text(**fields))


def check_within_tables(site: Any, flood: Flood, plan: Plan) -> None:
    """Raises an InputError if the pool rose above the last row of its storage table or of its spillway's."""
    for file, top in _table_tops(site, plan).items():
        if (rise := flood.depth.max() - top) > SAME_LEVEL:
            raise InputError(
                f"{site.name}: the pool rises about {plan.units.text(rise, 'm', 2)} above the last level of {file}, "
                f"which is at {level_text(top, site, plan)}. Add higher rows to it."
            )


def _table_tops(site: Any, plan: Plan) -> dict[str, float]:
    """The depth of the last row of each of the user's tables, by its file."""
    tops, request = {}, plan.request
    if request.stages and plan.table:
        tops[request.stages.file] = plan.table.greatest_depth
    if request.rating_table:
        tops[request.rating_table.file] = site.spillway_height_m + request.rating_table.rating.heads[-1]
    return tops


def level_text(depth: float, site: Any, plan: Plan) -> str:
    """A depth above the breach floor in the user's units, with its elevation if that is known."""
    text = plan.units.text
    if plan.request.is_storm and pd.notna(site.floor_m):
        return f"{text(depth, 'm', 4)} (elevation {text(site.floor_m + depth, 'm', 6)})"
    return text(depth, "m", 4)


def flood_findings(site: Any, flood: Flood, plan: Plan) -> list[Finding]:
    """The flags on a routed flood: on its peak, its pool and its band. `site` is a row of `plan.sites`."""
    if pd.isna(site.breach_start_s):
        return list(_about_the_pool(site, flood, plan))
    found = [*_about_the_peak(site, flood, plan), *_about_the_pool(site, flood, plan)]
    if (
        plan.request.method != EROSION
        and min(site.mean_width_m + site.slope * site.height_m, 2 * site.mean_width_m) > site.crest_length_m
    ):
        found.append(Finding.of(Flag.CUT_TO_CREST if plan.request.bottom_width_m is None else Flag.WIDER_THAN_CREST))
    if flood.band and (plan.request.label != RECOMMENDED or plan.request.is_storm):
        found.append(Finding.of(Flag.KD_SPAN if plan.request.method == EROSION else Flag.BAND_NOT_SCORED))
    return found


def storm_findings(site: Any, flood: Flood, intact: Flood, plan: Plan) -> Iterator[Finding]:
    """The flags on the trigger, and on `intact`, the storm's flood with no breach."""
    request, text = plan.request, plan.units.text
    trigger, has_outlet = request.trigger, request.has_spillway or pd.notna(site.crest_length_m)
    if trigger is None and request.inflow_table:
        yield Finding.of(Flag.NO_TRIGGER)
    elif trigger and trigger.kind == "none":
        yield Finding.of(Flag.NO_BREACH)
    elif pd.isna(site.breach_start_s):
        highest, level = (level_text(depth, site, plan) for depth in (intact.depth.max(), site.trigger_depth_m))
        yield Finding.of(Flag.TRIGGER_NOT_REACHED, highest=highest, trigger=level)
        if site.trigger_depth_m > 2 * site.height_m and pd.isna(site.floor_m):
            yield Finding.of(Flag.TRIGGER_LIKE_ELEVATION)
    elif trigger and trigger.kind == "level" and site.breach_start_s == 0:
        yield Finding.of(Flag.TRIGGER_AT_ONCE, depth=level_text(site.initial_depth_m, site, plan))
    if not site.has_height and (trigger or request.initial_depth or pd.notna(site.crest_length_m)):
        yield Finding.of(Flag.CREST_ASSUMED, depth=text(site.height_m, "m"))
    if not request.inflow_table:
        return
    if flood.peak < 0.999 * intact.peak:
        yield Finding.of(Flag.LOWER_THAN_INTACT, intact=text(intact.peak, "m3/s"))
    if flood.time_to_peak < site.breach_start_s:
        yield Finding.of(Flag.PEAK_BEFORE_BREACH, start=text(site.breach_start_s, "s"))
    if not has_outlet:
        yield Finding.of(Flag.NO_OUTLET)
    is_rising = intact.depth.argmax() == len(intact.time) - 1 and intact.outflow[-1] < 0.99 * request.inflow.flows[-1]
    if is_rising and (has_outlet or (trigger and trigger.kind != "time")):
        yield Finding.of(Flag.STILL_RISING, time=text(intact.time[-1], "s"))
    for file, top in _table_tops(site, plan).items():
        if has_outlet and intact.depth.max() > top + SAME_LEVEL:
            yield Finding.of(Flag.INTACT_OVER_TABLE, file=file)


def breach_findings(site: Any, plan: Plan) -> list[Finding]:
    """The flags of the predicted breach, without those that are about its limits or its method's own peak."""
    flags = flags_of(site.breach_flags, site.breach_flag_codes)
    if plan.request.method == EROSION or plan.request.is_wholly_given or pd.isna(site.breach_start_s):
        # No breach is predicted, but the dam's inputs are as doubtful as ever.
        return [Finding(code, text) for code, text in flags if code in predicted.DamFlag.wordings()]
    return [Finding(code, text) for code, text in flags if code not in _BESIDE_THE_POINT]


def _about_the_peak(site: Any, flood: Flood, plan: Plan) -> Iterator[Finding]:
    def difference(flag: Flag, **limits: float) -> Finding:
        flows = {"routed": flood.peak, "recommended": site.recommended_peak, **limits}
        texts = {name: plan.units.text(flow, "m3/s") for name, flow in flows.items()}
        if abs(site.water_depth_m - site.given_depth_m) > SAME_LEVEL:
            texts["recommended"] += " for the pool as the breach starts"
        return Finding.of(flag, **texts, ratio=ratio, advice=_which_peak(site, flood, plan).text())

    ratio = flood.peak / site.recommended_peak
    lower, upper = flood.band.limits(flood.band.peak) if flood.band and plan.request.draws else (0, float("inf"))
    if flood.peak < site.recommended_lower or flood.peak > site.recommended_upper:
        yield difference(Flag.PEAK_OUTSIDE_LIMITS, lower=site.recommended_lower, upper=site.recommended_upper)
    elif site.recommended_peak < lower or site.recommended_peak > upper:
        yield difference(Flag.RECOMMENDED_OUTSIDE_BAND, lower=lower, upper=upper)
    elif plan.request.method != EROSION and (ratio > _SAME_PEAK or ratio < 1 / _SAME_PEAK or _is_impassable(site)):
        yield difference(Flag.PEAKS_DIFFER)


def _which_peak(site: Any, flood: Flood, plan: Plan) -> Advice:
    request = plan.request
    # A base flow or an idle spillway does not make a storm.
    if request.is_storm and flood.peak > site.recommended_peak:
        other_flows = max(request.inflow.flows.max(), np.max(flood.spillway + flood.crest))
        if other_flows > 0.1 * flood.peak:
            return Advice.STORM
    if request.method == EROSION:
        return Advice.CROSS_CHECK
    if request.given:
        return Advice.OWN_BREACH
    if flood.peak > site.recommended_peak:
        return Advice.ROUTED_HIGHER
    return Advice.NARROW_BREACH if _is_impassable(site) else Advice.ROUTED_LOWER


def _is_impassable(site: Any) -> bool:
    """Whether the recommended peak is more than the recommended breach can pass."""
    return predicted.Flag.OVER_BREACH_FLOW.code in str(site.recommended_codes).split(predicted.SEPARATOR)


def _about_the_pool(site: Any, flood: Flood, plan: Plan) -> Iterator[Finding]:
    text = plan.units.text
    if abs(site.stored_m3 / site.given_volume_m3 - 1) > _SAME_VOLUME:
        yield Finding.of(
            Flag.VOLUME_FROM_TABLE, table=text(site.stored_m3, "m3"), given=text(site.given_volume_m3, "m3")
        )
    is_unspilled = plan.request.is_storm and pd.isna(site.crest_length_m)
    if is_unspilled and flood.depth.max() > 1.02 * max(site.height_m, site.initial_depth_m):
        yield Finding.of(Flag.POOL_OVER_CREST, rise=text(flood.depth.max() - site.height_m, "m", 2))
    for file, top in _table_tops(site, plan).items():
        if flood.band and flood.band.highest_pool.max() > top + SAME_LEVEL:
            yield Finding.of(Flag.RUNS_OVER_TABLE, file=file)
