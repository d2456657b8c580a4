"""Puts everything that a routing assumed into sentences."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from damstat.breach.equations.symbols import RECOMMENDED as RECOMMENDED_VALUES
from damstat.breach.outflow.checks import level_text
from damstat.breach.outflow.draws import BreachErrors
from damstat.breach.outflow.eroded import embankments_of, kd_values
from damstat.breach.outflow.erosion import pipe_kd, widest_roof
from damstat.breach.outflow.messages import Flag
from damstat.breach.outflow.plan import Plan
from damstat.breach.outflow.request import EROSION, GIVEN, KD_UNIT, RECOMMENDED
from damstat.breach.outflow.sites import breaches_of
from damstat.breach.prediction.calibration import Calibration
from damstat.breach.prediction.messages import WORDS
from damstat.core.units import convert
from damstat.params import Params
from damstat.params.sections import Erosion, Outflow

_US_WEIR = 0.552
_EMBANKMENT = {
    "crest_width_m": "crest width",
    "upstream_slope": "upstream slope",
    "downstream_slope": "downstream slope",
}
_GROWTH = {"linear": "at a steady rate", "sine": "along a sine curve, slowly at first and at last"}


def shared_assumptions(plan: Plan, errors: BreachErrors | None, params: Params) -> Iterator[str]:
    """The sentences that hold for every dam of the plan."""
    yield "The pool stays level, and no tailwater holds the flow back."
    yield _inflow(plan)
    yield from _outlets(plan, params.outflow)
    if plan.request.interval_h:
        yield (
            f"Each flow of the hydrograph is the mean over the {60 * plan.request.interval_h:.4g} min around its time, "
            "which keeps the volume (outflow.interval). The summary has the peak itself."
        )
    if plan.breached.empty:
        return
    if plan.request.method == EROSION:
        yield from _soil(plan, params)
        return
    yield from _hydraulics(plan, params.outflow)
    if errors:
        yield _draws(plan, errors, params.outflow)


def corrections_assumed(calibration: Calibration) -> str:
    """The sentence that gives the factor between each recommended value and its equation."""
    factors = [
        f"{rule.correction.value:.3f} for the {WORDS[RECOMMENDED_VALUES[name]]}"
        for name, rule in calibration.rules.items()
    ]
    return f"A recommended value is its equation's times a factor from past failures: {', '.join(factors)}."


def _inflow(plan: Plan) -> str:
    table, inflow, text = plan.request.inflow_table, plan.request.inflow, plan.units.text
    if table is None:
        return "There is no inflow (outflow.inflow)."
    if len(inflow.times) == 1:
        return f"The inflow is steady at {text(inflow.flows[0], 'm3/s')}, and the released volume includes it."
    start = f" Hour 0 is its first row, of {table.first_date}." if table.first_date else ""
    return (
        f"The inflow of {table.file} reaches {text(inflow.flows.max(), 'm3/s')} at "
        f"{text(inflow.times[inflow.flows.argmax()], 's')}, and stays at {text(inflow.flows[-1], 'm3/s')} from "
        f"{text(inflow.times[-1], 's')} on.{start} The released volume includes it."
    )


def _outlets(plan: Plan, settings: Outflow) -> Iterator[str]:
    request = plan.request
    if not request.is_storm:
        yield "The breach starts at hour 0 (outflow.trigger), and is the only outlet."
        return
    if request.rating_table:
        yield f"The spillway's flow follows {request.rating_table.file}, in straight lines between its rows."
    elif request.spillway_width_m:
        yield (
            f"The spillway is {plan.units.text(request.spillway_width_m, 'm', 4)} wide, and passes C W H^1.5 with C = "
            f"{_coefficient(settings.spillway_coefficient)} (outflow.spillway_coefficient)."
        )
    else:
        yield "There is no spillway (outflow.spillway)."
    if plan.sites.crest_length_m.notna().any():
        yield (
            "The crest is level and does not erode beside the breach. It passes C L H^1.5 over the length that the "
            f"breach leaves, with C = {_coefficient(settings.crest_coefficient)} (outflow.crest_coefficient)."
        )


def _coefficient(in_si: float) -> str:
    return f"{in_si:g} in SI units, or {in_si / _US_WEIR:.3g} in US units"


def _hydraulics(plan: Plan, settings: Outflow) -> Iterator[str]:
    yield f"The floor drops and the bottom widens together, {_GROWTH[settings.growth]} (outflow.growth)."
    pipe = f" A full pipe's discharge coefficient is {settings.pipe_coefficient:g} (outflow.pipe_coefficient)."
    yield (
        f"The breach's weir coefficient is {_coefficient(settings.weir_coefficient)} (outflow.weir_coefficient)."
        + (pipe if plan.sites.piping.any() else "")
    )
    yield (
        f"The breach forms in at least {settings.steps} time steps (outflow.steps), and routing ends with about "
        f"{100 * settings.undrained_share:g}% of the water still to come (outflow.undrained_share)."
    )


def _draws(plan: Plan, errors: BreachErrors, settings: Outflow) -> str:
    whose = "the recommended rule" if plan.request.label in (GIVEN, RECOMMENDED) else plan.request.method
    widths, slopes, times = errors.counts
    routing = " They do not allow for the error of routing itself (outflow.routing_error)."
    if errors.peak_cases:
        low, high = (10 ** (errors.routing.median + sign * errors.routing.deviation) for sign in (-1, 1))
        routing = (
            f" Routed so, past failures still miss their {errors.peak_cases} recorded peaks. So each drawn breach is "
            f"also widened and quickened by a factor that is usually {low:.2f} to {high:.2f} (outflow.routing_error)."
        )
    scored = (
        ""
        if plan.request.label == RECOMMENDED and not plan.request.is_storm
        else f" Note that {Flag.BAND_NOT_SCORED.text()}."
    )
    if plan.request.is_storm:
        scored += " Every draw has the same inflow and trigger."
    return (
        f"The band holds the middle 95% of {plan.request.draws:,} breaches, drawn with seed {settings.seed} from the "
        f"errors of {whose} on {widths} past widths, {slopes} slopes and {times} times.{routing}{scored}"
    )


def _soil(plan: Plan, params: Params) -> Iterator[str]:
    soil, text = params.erosion, plan.units.text
    own, *others = kd_values(plan.request.kd, params)
    yield "The erosion model is a cross-check on the peak. Do not take a warning time from it."
    span = (
        f" The limits are the span from {others[0]:.3g} to {others[-1]:.3g} {KD_UNIT}, and no 95% limits."
        if others
        else ""
    )
    source = "as given" if plan.request.kd else "erosion.kd"
    in_us = convert(own, KD_UNIT, "(ft/h)/psf")
    yield f"The soil's erodibility kd is {own:.3g} {KD_UNIT} ({source}), which is {in_us:.3g} (ft/h)/psf.{span}"
    yield (
        f"The soil has a critical shear of {soil.critical_shear_pa:g} Pa, a Manning's n of {soil.manning_n:g}, a "
        f"cohesion of {soil.cohesion_kpa:g} kPa, a friction angle of {soil.friction_angle_deg:g} degrees and a unit "
        f"weight of {soil.unit_weight_kn_m3:g} kN/m3. These and the values below are in the section erosion."
    )
    if plan.sites.piping.any():
        source = "erosion.pipe_kd" if soil.pipe_kd else f"{soil.pipe_kd_share:g} of the soil's, erosion.pipe_kd_share"
        yield f"Until its roof falls, a pipe erodes with a kd of {pipe_kd(own, soil):.3g} {KD_UNIT} ({source})."
        yield (
            f"A pipe starts {text(soil.pipe_size_m, 'm')} wide, and loses {soil.pipe_loss:g} velocity heads at its "
            f"ends. Its roof falls once it is {soil.roof_ratio:g} times as tall as the soil above it, or "
            f"{text(widest_roof(soil), 'm')} wide, which an undrained strength of {soil.undrained_strength_kpa:g} kPa "
            "can span."
        )
    if not plan.sites.piping.all():
        yield f"A notch starts {text(soil.notch_width_m, 'm')} wide and {text(soil.notch_depth_m, 'm')} deep."
    scaled = "" if soil.headcut_kd is None else f", times kd / {soil.headcut_kd:g}"
    yield f"A headcut moves upstream at {soil.headcut_coefficient:g} q^(1/3) H^(1/2) in SI units{scaled}."
    yield (
        "An open breach passes critical flow, and fallen soil is washed away at once. A time step changes the breach "
        f"or the pool by about {100 * soil.step:g}%."
    )


def site_assumptions(plan: Plan, site: Any, params: Params) -> Iterator[str]:
    """The sentences on one dam's pool and breach. `site` is a row of `plan.sites`."""
    yield _pool(plan, site)
    if plan.request.is_storm:
        yield _levels(plan, site)
        yield _trigger(plan, site)
    if pd.isna(site.breach_start_s):
        return
    opening = _embankment(plan, site, params.erosion) if plan.request.method == EROSION else _breach(plan, site)
    yield f"{opening} {_start(plan, site)}"


def _pool(plan: Plan, site: Any) -> str:
    text, stages = plan.units.text, plan.request.stages
    holds = f"The pool holds {text(site.stored_m3, 'm3', 4)} at a depth of {text(site.given_depth_m, 'm', 4)}"
    if stages:
        floor = f"the breach floor at {text(site.table_floor_m, 'm', 5)}"
        if stages.has_elevations and site.table_floor_m == stages.levels[0]:
            floor += ", its first level"
        return f"{holds}. Storage follows {stages.file}, with {floor}."
    source = "outflow.storage_exponent" if plan.request.storage_exponent is None else "as given"
    if pd.notna(site.area_exponent):
        source = f"the surface area gives {site.area_exponent:.3g}"
    return f"{holds}. Storage goes as the depth to the power {site.exponent:.3g} ({source})."


def _levels(plan: Plan, site: Any) -> str:
    source = "outflow.initial_depth" if plan.request.initial_depth else "the water depth, with no outflow.initial_depth"
    sentences = [f"At hour 0 the pool stands at {level_text(site.initial_depth_m, site, plan)} ({source})."]
    if plan.request.has_spillway:
        sentences.append(f"The spillway starts to flow at {level_text(site.spillway_height_m, site, plan)}.")
    crest = f"The crest is at {level_text(site.height_m, site, plan)}"
    if pd.isna(site.crest_length_m):
        return " ".join([*sentences, f"{crest}, and passes no water, since its length is not given."])
    return " ".join([*sentences, f"{crest}, and is {plan.units.text(site.crest_length_m, 'm', 4)} long."])


def _trigger(plan: Plan, site: Any) -> str:
    trigger, text = plan.request.trigger, plan.units.text
    if trigger is None:
        cause = "There is no trigger"
    elif trigger.kind == "level":
        cause = f"The trigger is a pool at {level_text(site.trigger_depth_m, site, plan)}"
    else:
        kinds = {"time": f"the time {text(trigger.seconds, 's', 4)}", "peak": "the highest pool with no breach"}
        cause = f"The trigger is {kinds.get(trigger.kind, 'none')}"
    if pd.isna(site.breach_start_s):
        return f"{cause} (outflow.trigger), and the dam does not breach."
    is_predicted = plan.request.method != EROSION and not plan.request.is_wholly_given
    return (
        f"{cause} (outflow.trigger), so the breach starts at {text(site.breach_start_s, 's', 4)}. The pool then holds "
        f"{text(site.routed_volume_m3, 'm3', 4)} at a depth of {text(site.water_depth_m, 'm', 4)}"
        f"{', and the breach is predicted from that' if is_predicted else ''}."
    )


def _breach(plan: Plan, site: Any) -> str:
    text, request = plan.units.text, plan.request
    breach = breaches_of(plan.dams, np.array([site.Index]))
    source = "The given breach" if request.is_wholly_given else f"The {request.method} breach"
    if request.given and not request.is_wholly_given:
        source += f", with the given {' and '.join(request.given)},"
    return (
        f"{source} is {_height(plan, site)} and {text(breach.bottom_width[0], 'm')} wide at the "
        f"bottom, has sides of {breach.side_slope[0]:.2g} across to 1 up, and forms in "
        f"{text(breach.time[0], 's')}.{_limit(plan, site)}"
    )


def _embankment(plan: Plan, site: Any, soil: Erosion) -> str:
    dam = embankments_of(plan, site, np.ones(1), soil)
    missing = [words for column, words in _EMBANKMENT.items() if pd.isna(getattr(site, column))]
    assumed = f" (not given, and so assumed: {', '.join(missing)})" if missing else ""
    return (
        f"The crest is {plan.units.text(dam.crest_width[0], 'm')} wide, and the faces slope "
        f"{dam.upstream_slope[0]:.3g} to 1 upstream and {dam.downstream_slope[0]:.3g} to 1 downstream{assumed}. "
        f"The breach can become {_height(plan, site)}.{_limit(plan, site)}"
    )


def _height(plan: Plan, site: Any) -> str:
    high = f"{plan.units.text(site.height_m, 'm')} high"
    if not site.has_height:
        return f"{high} (the water's depth)"
    return high if pd.notna(site.breach_height_m) else f"{high} (the dam's height)"


def _limit(plan: Plan, site: Any) -> str:
    if pd.isna(site.crest_length_m):
        return " No crest length limits its width."
    if plan.request.method == EROSION:
        return f" The crest's length limits its width to {plan.units.text(site.crest_length_m, 'm', 4)}."
    return ""


def _start(plan: Plan, site: Any) -> str:
    request, height = plan.request, f"{plan.units.text(site.start_height_m, 'm')} above its floor"
    if site.piping:
        section = "erosion" if request.method == EROSION else "outflow"
        source = f"{section}.pipe_height_share" if request.pipe_height_m is None else "as given"
        start = f"It starts as a pipe {height} ({source})"
    else:
        start = f"It starts by overtopping, {height}"
    is_assumed = pd.isna(site.failure_mode) and request.pipe_height_m is None
    return f"{start}, since no failure mode is given (outflow.unknown_mode)." if is_assumed else f"{start}."
