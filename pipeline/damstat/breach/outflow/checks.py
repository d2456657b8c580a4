"""Looks at a routed flood for what its user should know."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from damstat.breach.outflow.floods import Flood
from damstat.breach.outflow.inputs import SAME_LEVEL
from damstat.breach.outflow.messages import Flag
from damstat.breach.outflow.plan import Plan
from damstat.breach.outflow.request import EROSION, RECOMMENDED
from damstat.breach.prediction import messages as predicted
from damstat.breach.prediction.messages import flags_of
from damstat.core.errors import InputError

# A volume that differs from the table's by more than this share is flagged.
_SAME_VOLUME = 0.05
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
        predicted.Flag.LIMIT_OVER_CREST,
        predicted.Flag.LIMIT_OVER_CRITICAL_FLOW,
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


def check_within_table(site: Any, flood: Flood, plan: Plan) -> None:
    """Raises an InputError if the pool rose above the last row of its storage table."""
    stages, table = plan.request.stages, plan.table
    if stages and table and flood.depth.max() > table.greatest_depth + SAME_LEVEL:
        top, rise = stages.levels[-1], flood.depth.max() - table.greatest_depth
        raise InputError(
            f"{site.name}: the inflow lifts the pool about {plan.units.text(rise, 'm', 2)} above the last level of "
            f"{stages.file}, {plan.units.text(top, 'm', 5)}. Add higher rows to it."
        )


def flood_findings(site: Any, flood: Flood, plan: Plan) -> list[Finding]:
    """The flags on a routed flood: on its peak, its pool and its band. `site` is a row of `plan.sites`."""
    found = [*_about_the_peak(site, flood, plan), *_about_the_pool(site, flood, plan)]
    if (
        plan.request.method != EROSION
        and min(site.mean_width_m + site.slope * site.height_m, 2 * site.mean_width_m) > site.crest_length_m
    ):
        found.append(Finding.of(Flag.CUT_TO_CREST if plan.request.bottom_width_m is None else Flag.WIDER_THAN_CREST))
    if flood.band and plan.request.label != RECOMMENDED:
        found.append(Finding.of(Flag.KD_SPAN if plan.request.method == EROSION else Flag.BAND_NOT_SCORED))
    return found


def breach_findings(site: Any, plan: Plan) -> list[Finding]:
    """The flags of the predicted breach, without those that are about its limits or its method's own peak."""
    flags = flags_of(site.breach_flags, site.breach_flag_codes)
    if plan.request.method == EROSION or plan.request.is_wholly_given:
        # No breach is predicted, but the dam's inputs are as doubtful as ever.
        return [Finding(code, text) for code, text in flags if code in predicted.DamFlag.wordings()]
    return [Finding(code, text) for code, text in flags if code not in _BESIDE_THE_POINT]


def _about_the_peak(site: Any, flood: Flood, plan: Plan) -> Iterator[Finding]:
    def disagreement(flag: Flag, lower: float, upper: float) -> Finding:
        flows = {"routed": flood.peak, "recommended": site.recommended_peak, "lower": lower, "upper": upper}
        return Finding.of(flag, **{name: plan.units.text(flow, "m3/s") for name, flow in flows.items()})

    if flood.peak < site.recommended_lower or flood.peak > site.recommended_upper:
        yield disagreement(Flag.PEAK_OUTSIDE_LIMITS, site.recommended_lower, site.recommended_upper)
    elif flood.band and plan.request.draws:
        lower, upper = flood.band.peak
        if site.recommended_peak < lower or site.recommended_peak > upper:
            yield disagreement(Flag.RECOMMENDED_OUTSIDE_BAND, lower, upper)


def _about_the_pool(site: Any, flood: Flood, plan: Plan) -> Iterator[Finding]:
    text = plan.units.text
    if abs(site.routed_volume_m3 / site.water_volume_m3 - 1) > _SAME_VOLUME:
        table, given = text(site.routed_volume_m3, "m3"), text(site.water_volume_m3, "m3")
        yield Finding.of(Flag.VOLUME_FROM_TABLE, table=table, given=given)
    if flood.depth.max() > 1.02 * max(site.height_m, site.water_depth_m):
        yield Finding.of(Flag.POOL_OVER_CREST, rise=text(flood.depth.max() - site.height_m, "m", 2))
    if flood.band and plan.table and flood.band.highest_pool > plan.table.greatest_depth + SAME_LEVEL:
        yield Finding.of(Flag.RUNS_OVER_TABLE)
