"""Routes a plan, and gives the tables of `damstat hydrograph` and of the memo."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import repeat
from typing import Any

import numpy as np
import pandas as pd

from damstat.breach.outflow import checks, storm
from damstat.breach.outflow.assumptions import corrections_assumed, shared_assumptions, site_assumptions
from damstat.breach.outflow.checks import Finding
from damstat.breach.outflow.draws import BreachErrors, TooFewCases, past_errors
from damstat.breach.outflow.eroded import eroded_flood
from damstat.breach.outflow.floods import Flood, route_sites
from damstat.breach.outflow.messages import Flag, Warn
from damstat.breach.outflow.plan import Plan, make_plan
from damstat.breach.outflow.request import EROSION, RECOMMENDED, read_request
from damstat.breach.outflow.reservoir import Inflow
from damstat.breach.outflow.sites import breaches_of
from damstat.breach.prediction.calibration import Calibration
from damstat.core import notices
from damstat.core.db import TEXT
from damstat.core.errors import InputError
from damstat.params import Params

TABLES = ("outflow_dams", "outflow_hydrographs", "outflow_summary", "outflow_assumptions")
# Beyond this many dams, what is said of each one would bury the rest.
MOST_DAMS_DESCRIBED = 12
_ABOUT_LIMITS = (Flag.KD_SPAN.code, Flag.BAND_NOT_SCORED.code)
# The assumptions tell of the limits, and the two peaks differ for most dams.
_NO_WARNING = (*_ABOUT_LIMITS, Flag.PEAKS_DIFFER.code)
_NO_LIMITS, _NO_FLAGS = (np.nan, np.nan), (None, None)
# What is said of the trigger also stands beside the breach's start, and what of the intact dam beside its peak.
_ABOUT_START = tuple(
    flag.code for flag in (Flag.NO_TRIGGER, Flag.TRIGGER_AT_ONCE, Flag.TRIGGER_NOT_REACHED, Flag.NO_BREACH)
)
_ABOUT_INTACT = tuple(flag.code for flag in (Flag.NO_OUTLET, Flag.STILL_RISING, Flag.INTACT_OVER_TABLE))
_MOST_EVEN_STEPS = 1_000_000
# Even steps that keep less than this share of the peak are flagged.
_WHOLE_PEAK = 0.99
_POOL = ["time_h", "outflow_m3s", "water_depth_m", "water_volume_m3"]
_BAND = ["outflow_lower_m3s", "outflow_median_m3s", "outflow_upper_m3s"]
_PARTS = ["breach_m3s", "spillway_m3s", "crest_m3s"]
_INTACT = ["outflow_without_breach_m3s", "water_depth_without_breach_m"]
_HYDROGRAPH = ["name", "method", *_POOL, *_BAND, "dam_id", "source_row", "inflow_m3s", *_PARTS, *_INTACT]
_NUMBERS = ["value", "lower", "upper"]
_SUMMARY = ["name", "equation", "quantity", *_NUMBERS, "unit", "flags", "dam_id", "flag_codes", "source_row"]


@dataclass(frozen=True)
class FloodTables:
    """The hydrographs, their summary, and what the user is told about them."""

    # In SI units. The rest is in the user's.
    hydrographs: pd.DataFrame
    summary: pd.DataFrame
    # The columns are name, assumption and source_row. Where it holds for every dam, the other two are empty.
    assumptions: pd.DataFrame
    # As (name, text): the flags that are always warnings, and the lesser ones. The summary has both.
    remarks: list[tuple[str, str]]
    notes: list[tuple[str, str]]

    def warn(self, with_notes: bool) -> None:
        """Gives the first flags as warnings, and counts the rest."""
        remarks = self.remarks + self.notes if with_notes else self.remarks
        for name, flag in remarks[:MOST_DAMS_DESCRIBED]:
            notices.warn(Warn.DAM_FLAGGED, name=name, flag=flag)
        if len(remarks) > MOST_DAMS_DESCRIBED:
            notices.warn(Warn.MANY_FLAGGED, count=len(remarks) - MOST_DAMS_DESCRIBED)

    def sentences(self) -> list[str]:
        """The assumptions. One that holds for every dam stands once, without a name."""
        dams = self.assumptions.source_row.nunique()
        return [
            str(text) if rows.name.count() in (0, dams) else f"{' and '.join(rows.name)}: {text}"
            for text, rows in self.assumptions.groupby("assumption", sort=False)
        ]


def flood_tables(plan: Plan, errors: BreachErrors | None, params: Params, keep_hydrographs: bool = True) -> FloodTables:
    """The plan's floods as tables, with a band if there are `errors` to draw from.

    A whole inventory's hydrographs are large and its summary is not, so they can be left out.
    """
    assumptions: list[tuple[str | None, str, int | None]] = [
        (None, line, None) for line in shared_assumptions(plan, errors, params)
    ]
    series: list[dict[str, np.ndarray]] = []
    summary, remarks, notes = [], [], []
    for site, flood, intact, found in _floods(plan, errors, params):
        if flood is None:
            summary.append((site.Index, None, None, np.nan, *_NO_LIMITS, *_flag_cells(found)))
        else:
            if keep_hydrographs or plan.request.interval_h:
                columns = _columns(flood, intact, plan)
                if plan.request.interval_h:
                    columns = even_steps(columns, plan.request.interval_h)
                    found += _clipping(flood, columns["outflow_m3s"].max(), plan.request.interval_h, plan)
                if keep_hydrographs:
                    series.append(columns | {"dam": np.full(len(columns["time_h"]), site.Index)})
            of_the_breach = checks.breach_findings(site, plan)
            summary += _summary_rows(site, flood, intact, found + of_the_breach, plan.request.inflow)
            advice = [finding for finding in found if finding.code == Flag.PEAKS_DIFFER.code]
            notes += [(site.name, finding.text) for finding in advice + of_the_breach]
            if site.Index < MOST_DAMS_DESCRIBED:
                assumptions += [(site.name, line, site.source_row) for line in site_assumptions(plan, site, params)]
        remarks += [(site.name, finding.text) for finding in found if finding.code not in _NO_WARNING]
    return FloodTables(
        _joined(series, plan),
        _summary_table(summary, plan),
        pd.DataFrame(assumptions, columns=["name", "assumption", "source_row"]),
        remarks,
        notes,
    )


def _floods(
    plan: Plan, errors: BreachErrors | None, params: Params
) -> Iterator[tuple[Any, Flood | None, Flood | None, list[Finding]]]:
    """Each dam, its flood from hour 0 if it is routed, in a storm its flood with no breach, and the flags on both."""
    request, settings = plan.request, params.outflow
    if request.method == EROSION:
        breached = (eroded_flood(plan, site, params) for site in plan.breached.itertuples())
    else:
        ratios = errors.draws(request.draws, settings.seed) if errors else None
        breached = ((flood, []) for flood in route_sites(plan.breached, plan.table, request, settings, ratios))
    intact_floods = storm.intact_floods(plan.sites, plan.table, request, settings) if request.is_storm else repeat(None)
    for site in plan.each_dam():
        if isinstance(site.unrouted, str):
            yield site, None, None, [Finding.of(Flag.NOT_ROUTED, reason=site.unrouted)]
            continue
        intact = next(intact_floods)
        if intact is None:
            flood, found = next(breached)
        else:
            flood = without_breach = storm.during_storm(intact, request.inflow)
            found = []
            if pd.notna(site.breach_start_s):
                flood, found = next(breached)
                flood = storm.from_hour_zero(flood, intact, request.inflow)
            found = [*checks.storm_findings(site, flood, without_breach, plan), *found]
        checks.check_within_tables(site, flood, plan)
        yield site, flood, intact if request.inflow_table else None, found + checks.flood_findings(site, flood, plan)


def _summary_rows(
    site: Any, flood: Flood, intact: Flood | None, found: list[Finding], inflow: Inflow
) -> list[tuple[Any, ...]]:
    """Each row has the dam's place in the plan, a quantity, its SI unit, its value and limits, and its flags."""
    band = flood.band
    of_peak = band.limits(band.peak) if band else _NO_LIMITS
    of_time = band.limits(band.time_to_peak) if band else _NO_LIMITS
    of_pool = band.limits(band.highest_pool) if band and intact else _NO_LIMITS
    dam = site.Index
    rows = [
        (dam, "peak_outflow", "m3/s", flood.peak, *of_peak, *_flag_cells(found)),
        (dam, "time_to_peak", "s", flood.time_to_peak, *of_time, *_flag_cells(found, _ABOUT_LIMITS)),
        (dam, "released_volume", "m3", flood.released, *_NO_LIMITS, *_NO_FLAGS),
        (dam, "breach_start", "s", site.breach_start_s, *_NO_LIMITS, *_flag_cells(found, _ABOUT_START)),
        (dam, "highest_pool", "m", flood.depth.max(), *of_pool, *_NO_FLAGS),
    ]
    if intact:
        peak = storm.during_storm(intact, inflow).peak
        rows.append((dam, "peak_without_breach", "m3/s", peak, *_NO_LIMITS, *_flag_cells(found, _ABOUT_INTACT)))
    return rows


def _flag_cells(found: list[Finding], only: tuple[str, ...] = ()) -> tuple[str | None, str | None]:
    """The cells `flags` and `flag_codes`, of all the findings or `only` of those with some codes."""
    chosen = [one for one in found if one.code in only] if only else found
    if not chosen:
        return _NO_FLAGS
    codes, texts = zip(*chosen, strict=True)
    return "; ".join(texts), "; ".join(codes)


def _summary_table(rows: list[tuple[Any, ...]], plan: Plan) -> pd.DataFrame:
    """The rows of `_summary_rows` with their dams' names, and in the user's units."""
    table = pd.DataFrame(rows, columns=["dam", "quantity", "si", *_NUMBERS, "flags", "flag_codes"])
    dams = plan.dams[["name", "dam_id", "source_row"]].iloc[table.dam].reset_index(drop=True)
    in_use = table.si.dropna().unique()
    scales = table.si.map({si: plan.units.number(1.0, si) for si in in_use}).astype(float)
    table[_NUMBERS] = table[_NUMBERS].mul(scales, axis=0)
    table = table.join(dams).assign(
        equation=plan.request.label, unit=table.si.map({si: plan.units.unit(si) for si in in_use})
    )
    return table[_SUMMARY].astype(dict.fromkeys(_SUMMARY, TEXT) | dict.fromkeys(_NUMBERS, float) | {"source_row": int})


def _columns(flood: Flood, intact: Flood | None, plan: Plan) -> dict[str, np.ndarray]:
    series = flood.series
    columns = {
        "time_h": flood.time / 3600,
        "outflow_m3s": flood.outflow,
        "water_depth_m": flood.depth,
        "water_volume_m3": flood.volume,
        "inflow_m3s": plan.request.inflow.flow(flood.time),
        "breach_m3s": np.maximum(flood.outflow - (flood.spillway + flood.crest), 0),
        "spillway_m3s": series["spillway"],
        "crest_m3s": series["crest"],
    }
    if flood.band:
        columns |= {f"outflow_{name}_m3s": flows for name, flows in flood.band.outflows.items()}
    if intact:
        for column, values in zip(_INTACT, (intact.outflow, intact.depth), strict=True):
            columns[column] = np.interp(flood.time, intact.time, values)
    return columns


def even_steps(columns: dict[str, np.ndarray], interval_h: float) -> dict[str, np.ndarray]:
    """A hydrograph's columns at even steps. Each flow is its mean over the step around it, which keeps the volume."""
    hours = columns["time_h"]
    count = max(math.ceil(hours[-1] / interval_h - 1e-9), 1)
    if count > _MOST_EVEN_STEPS:
        raise InputError(f"--interval would give {count:,} rows for a flood of {hours[-1]:,.3g} h. Give a longer one.")
    times = interval_h * np.arange(count + 1)
    edges = np.concatenate([[0], times[:-1] + interval_h / 2, times[-1:]])
    # After the flood's last moment no more leaves than comes in.
    last, coming = columns["outflow_m3s"][-1], columns["inflow_m3s"][-1]
    share = coming / last if last > coming else 1.0
    even = {}
    for name, values in columns.items():
        if not name.endswith("_m3s"):
            even[name] = np.interp(times, hours, values)
            continue
        after = values[-1] * (1.0 if name in ("inflow_m3s", *_INTACT) else share)
        passed = Inflow(hours, values).volume(np.minimum(edges, hours[-1])) + after * np.maximum(edges - hours[-1], 0)
        even[name] = np.maximum(np.diff(passed) / np.diff(edges), 0)
    return even | {"time_h": times}


def _clipping(flood: Flood, clipped: float, interval_h: float, plan: Plan) -> list[Finding]:
    if clipped >= _WHOLE_PEAK * flood.peak:
        return []
    flows = {"peak": plan.units.text(flood.peak, "m3/s"), "clipped": plan.units.text(clipped, "m3/s")}
    return [Finding.of(Flag.PEAK_CLIPPED, interval=f"{60 * interval_h:.4g} min", **flows)]


def _joined(series: list[dict[str, np.ndarray]], plan: Plan) -> pd.DataFrame:
    if not series:
        return pd.DataFrame(columns=["name", "method", "time_h", "outflow_m3s", "dam_id", "source_row"])
    # A dam that does not breach has no band.
    table = pd.DataFrame(
        {
            column: np.concatenate([one[column] if column in one else one["time_h"] * np.nan for one in series])
            for column in max(series, key=len)
        }
    )
    dams = plan.dams[["name", "dam_id", "source_row"]].iloc[table.pop("dam")].reset_index(drop=True)
    table = table.assign(name=dams.name, method=plan.request.label, dam_id=dams.dam_id, source_row=dams.source_row)
    return table[[column for column in _HYDROGRAPH if column in table]]


def memo_tables(
    dams: pd.DataFrame, calibration: Calibration, params: Params, method: str = RECOMMENDED
) -> dict[str, pd.DataFrame]:
    """Each of `TABLES` by its name: a method's breach at each pool level, routed with its band."""
    request = read_request(params, method, params.outflow.draws)
    plan = make_plan(dams, calibration, request, params)
    if plan.sites.empty and method != RECOMMENDED:
        notices.warn(Warn.METHOD_NOT_ROUTED, method=method)
        request = replace(request, method=RECOMMENDED)
        plan = make_plan(dams, calibration, request, params)
    try:
        errors = past_errors(request, calibration, params)
    except TooFewCases as error:
        notices.warn(Warn.NO_BAND, reason=error)
        errors = None
    floods = flood_tables(plan, errors, params)
    floods.warn(with_notes=False)
    routed = dams.reset_index(drop=True).join(_routed_breaches(plan))
    assumed = floods.assumptions
    assumed.loc[len(assumed), "assumption"] = corrections_assumed(calibration)
    return dict(zip(TABLES, (routed, floods.hydrographs, floods.summary, assumed), strict=True))


def _routed_breaches(plan: Plan) -> pd.DataFrame:
    """The size of each breach as it was routed, and the pool from which it was predicted."""
    sites = plan.breached
    breaches = breaches_of(sites, np.arange(len(sites)))
    columns = {
        "routed_bottom_width_m": breaches.bottom_width,
        "routed_side_slope": breaches.side_slope,
        "routed_failure_time_h": breaches.time / 3600,
        "routed_water_depth_m": sites.water_depth_m,
        "routed_water_volume_m3": sites.routed_volume_m3,
    }
    return pd.DataFrame(columns, sites.index)
