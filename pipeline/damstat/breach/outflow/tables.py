"""Routes a plan, and gives the tables of `damstat hydrograph` and of the memo."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from damstat.breach.outflow import checks
from damstat.breach.outflow.assumptions import shared_assumptions, site_assumptions
from damstat.breach.outflow.checks import Finding
from damstat.breach.outflow.draws import BreachErrors, TooFewCases, past_errors
from damstat.breach.outflow.eroded import eroded_flood
from damstat.breach.outflow.floods import Flood, route_sites
from damstat.breach.outflow.messages import Flag, Warn
from damstat.breach.outflow.plan import Plan, make_plan
from damstat.breach.outflow.request import EROSION, read_request
from damstat.breach.prediction.calibration import Calibration
from damstat.core import notices
from damstat.core.db import TEXT
from damstat.params import Params

# Beyond this many dams, what is said of each one would bury the rest.
MOST_DAMS_DESCRIBED = 12
# The assumptions say as much, so these are flags but not warnings.
_ABOUT_LIMITS = (Flag.KD_SPAN.code, Flag.BAND_NOT_SCORED.code)
_NO_LIMITS = (np.nan, np.nan)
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
    # As (name, text): the routing's own flags, and those of the predicted breach. The summary has both.
    remarks: list[tuple[str, str]]
    breach_remarks: list[tuple[str, str]]

    def warn(self, with_breach_flags: bool) -> None:
        """Gives the first flags as warnings, and counts the rest."""
        remarks = self.remarks + self.breach_remarks if with_breach_flags else self.remarks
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
    floods = _floods(plan, errors, params)
    series: list[dict[str, np.ndarray]] = []
    summary, remarks, breach_remarks = [], [], []
    for dam in plan.dams.itertuples():
        site: Any = dam
        if pd.notna(site.unrouted):
            found = [Finding.of(Flag.NOT_ROUTED, reason=site.unrouted)]
            summary.append(_key(site, plan) | _flags(found))
        else:
            flood, of_the_model = next(floods)
            checks.check_within_table(site, flood, plan)
            found = of_the_model + checks.flood_findings(site, flood, plan)
            breach_findings = checks.breach_findings(site, plan)
            summary += _summary_rows(site, flood, found + breach_findings, plan)
            breach_remarks += [(site.name, finding.text) for finding in breach_findings]
            if keep_hydrographs:
                series.append(_series(site, flood))
            if site.Index < MOST_DAMS_DESCRIBED:
                assumptions += [(site.name, line, site.source_row) for line in site_assumptions(plan, site, params)]
        remarks += [(site.name, finding.text) for finding in found if finding.code not in _ABOUT_LIMITS]
    types = dict.fromkeys(_SUMMARY, TEXT) | dict.fromkeys(_NUMBERS, float) | {"source_row": int}
    return FloodTables(
        _joined(series, plan),
        pd.DataFrame(summary, columns=_SUMMARY).astype(types),
        pd.DataFrame(assumptions, columns=["name", "assumption", "source_row"]),
        remarks,
        breach_remarks,
    )


def _floods(plan: Plan, errors: BreachErrors | None, params: Params) -> Iterator[tuple[Flood, list[Finding]]]:
    request = plan.request
    if request.method == EROSION:
        return (eroded_flood(plan, site, params) for site in plan.sites.itertuples())
    ratios = errors.draws(request.draws, params.outflow.seed) if errors else None
    return ((flood, []) for flood in route_sites(plan.sites, plan.table, request.inflow, params.outflow, ratios))


def _key(site: Any, plan: Plan) -> dict[str, Any]:
    return {"name": site.name, "equation": plan.request.label, "dam_id": site.dam_id, "source_row": site.source_row}


def _flags(found: list[Finding]) -> dict[str, Any]:
    return {
        "flags": "; ".join(finding.text for finding in found) or None,
        "flag_codes": "; ".join(finding.code for finding in found) or None,
    }


def _summary_rows(site: Any, flood: Flood, found: list[Finding], plan: Plan) -> list[dict[str, Any]]:
    about_limits = [one for one in found if one.code in _ABOUT_LIMITS]
    quantities = [
        ("peak_outflow", "m3/s", flood.peak, flood.band.peak if flood.band else _NO_LIMITS, found),
        ("time_to_peak", "s", flood.time_to_peak, flood.band.time_to_peak if flood.band else _NO_LIMITS, about_limits),
        ("released_volume", "m3", flood.released, _NO_LIMITS, []),
    ]
    rows = []
    for quantity, unit, value, limits, flags in quantities:
        numbers = zip(_NUMBERS, plan.units.number(np.array([value, *limits]), unit), strict=True)
        rows.append(
            _key(site, plan) | {"quantity": quantity, "unit": plan.units.unit(unit)} | dict(numbers) | _flags(flags)
        )
    return rows


def _series(site: Any, flood: Flood) -> dict[str, np.ndarray]:
    band = {f"outflow_{name}_m3s": flows for name, flows in (flood.band.outflows if flood.band else {}).items()}
    return {
        "dam": np.full(len(flood.time), site.Index),
        "time_h": flood.time / 3600,
        "outflow_m3s": flood.outflow,
        "water_depth_m": flood.depth,
        "water_volume_m3": flood.volume,
        **band,
    }


def _joined(series: list[dict[str, np.ndarray]], plan: Plan) -> pd.DataFrame:
    if not series:
        return pd.DataFrame(columns=["name", "method", "time_h", "outflow_m3s", "dam_id", "source_row"])
    table = pd.DataFrame({column: np.concatenate([one[column] for one in series]) for column in series[0]})
    dams = plan.dams[["name", "dam_id", "source_row"]].iloc[table.pop("dam")].reset_index(drop=True)
    table.insert(0, "name", dams.name)
    table.insert(1, "method", plan.request.label)
    return table.assign(dam_id=dams.dam_id, source_row=dams.source_row)


TABLES = ("outflow_dams", "outflow_hydrographs", "outflow_summary", "outflow_assumptions")


def memo_tables(dams: pd.DataFrame, calibration: Calibration, params: Params) -> dict[str, pd.DataFrame]:
    """Each of `TABLES` by its name: the recommended breach of each pool level, routed with its band."""
    request = read_request(params, draws=params.outflow.draws)
    plan = make_plan(dams, calibration, request, params)
    try:
        errors = past_errors(request, calibration, params)
    except TooFewCases as error:
        notices.warn(Warn.NO_BAND, reason=error)
        errors = None
    outflows = flood_tables(plan, errors, params)
    outflows.warn(with_breach_flags=False)
    return dict(zip(TABLES, (dams, outflows.hydrographs, outflows.summary, outflows.assumptions), strict=True))
