"""The outflow through a breach."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from damstat.api import Default, Location, Settings, with_arguments
from damstat.breach.outflow.draws import past_errors
from damstat.breach.outflow.plan import make_plan
from damstat.breach.outflow.request import read_request
from damstat.breach.outflow.tables import flood_tables
from damstat.breach.prediction.calibration import calibration_for
from damstat.breach.prediction.dams import read_dams
from damstat.core.errors import InputError
from damstat.ingest.sources import Source
from damstat.params import load_params
from damstat.storage.own_files import keeping_inputs

_SI = Default("si")


@keeping_inputs
def hydrograph(
    dams: Source | None = None,
    *,
    method: str = "recommended",
    summary: bool = False,
    draws: int = 0,
    bottom_width: str | None = None,
    side_slope: float | str | None = None,
    failure_time: str | None = None,
    stage_storage: Source | None = None,
    storage_exponent: float | str | None = None,
    inflow: Source | None = None,
    kd: float | str | Sequence[float] | None = None,
    pipe_height: str | None = None,
    units: str = _SI,
    cases: Source | None = None,
    codes: bool = False,
    figure: Location | None = None,
    settings: Settings = None,
    trigger: str | None = None,
    initial_depth: str | None = None,
    spillway: Source | None = None,
    spillway_width: str | None = None,
    spillway_height: str | None = None,
    interval: str | None = None,
    **values: Any,
) -> pd.DataFrame:
    """Route the breach of each dam in a table, or of the one dam in `values`, through a level pool.

    The dams are given as to `predict`, and each size has its unit: `failure_time="30 min"`. The result has a row
    for each moment; or with `summary`, for the peak, its time and the released volume. `draws` adds 95% limits.
    `kd` is for `method="erosion"`: one value, or a pair for a range. `attrs["assumptions"]` lists what was assumed.

    In a storm the pool starts at `initial_depth` and takes `inflow`, the spillway and the crest pass what they can,
    and the breach starts at `trigger`: a time, a pool level, "peak" or "none". `interval` gives even time steps.
    """

    params = load_params(settings=with_arguments(settings, {"predict.units": units}))
    request = read_request(
        params,
        method,
        draws,
        bottom_width=bottom_width,
        side_slope=side_slope,
        failure_time=failure_time,
        pipe_height=pipe_height,
        kd=kd,
        stage_storage=stage_storage,
        storage_exponent=storage_exponent,
        inflow=inflow,
        trigger=trigger,
        initial_depth=initial_depth,
        spillway=spillway,
        spillway_width=spillway_width,
        spillway_height=spillway_height,
        interval=interval,
    )
    rows, calibration = read_dams(dams, values, params), calibration_for(params, cases)
    plan = make_plan(rows, calibration, request, params)
    if plan.sites.empty:
        raise InputError(f"{plan.dams.name[0]} cannot be routed: {plan.dams.unrouted[0]}.")
    errors = past_errors(request, calibration, params) if draws else None
    outflows = flood_tables(plan, errors, params, keep_hydrographs=bool(figure) or not summary)
    outflows.warn(with_notes=not summary)
    if figure:
        from damstat.report.figures import canvas, outflow  # noqa: PLC0415 (slow to import)

        canvas.save(outflow.hydrographs(outflows.hydrographs, params.predict.units), Path(figure))
    table = outflows.summary if summary else plan.units.table(outflows.hydrographs)
    hidden = [] if codes else ["flag_codes", "source_row"]
    if rows.dam_id.isna().all():
        hidden.append("dam_id")
    table = table.drop(columns=hidden, errors="ignore")
    table.attrs["assumptions"] = outflows.sentences()
    return table
