"""Copies of a HEC-RAS plan with predicted breaches."""

import os
from pathlib import Path
from typing import Any

import pandas as pd

from damstat.api import Location, Settings
from damstat.breach.hecras import copies
from damstat.breach.hecras.checks import UNITS
from damstat.breach.hecras.folder import csv_bytes, write_all
from damstat.breach.hecras.plan import read_plan
from damstat.breach.outflow.plan import predicted_breach
from damstat.breach.prediction.calibration import calibration_for
from damstat.breach.prediction.dams import read_dams
from damstat.core.errors import InputError
from damstat.ingest.sources import Source
from damstat.params import load_params

# A plan is for one dam, so more rows than this are an inventory and not its pool levels.
_MOST_POOLS = 33


def hecras(
    plan: Location,
    dams: Source | None = None,
    *,
    units: str,
    out: Location,
    structure: str | None = None,
    method: str | None = None,
    cases: Source | None = None,
    settings: Settings = None,
    **values: Any,
) -> pd.DataFrame:
    """Write copies of `plan` into the folder `out`, and return a row for each.

    `units` are those of the HEC-RAS project, "si" or "us". The dam is given as to `predict`. With a `method` there
    is one copy for each dam; with none, a low, a best and a high recommended breach and a table of their weights.
    """

    if units not in UNITS:
        raise InputError(f'units is "{units}", but must be si or us: those of the HEC-RAS project.')
    if method == "erosion":
        raise InputError("The erosion model is a cross-check, and gives no breach for a plan. Choose another --method.")
    params = load_params(settings=settings)
    target = copies.Target.find(read_plan(Path(plan).expanduser()), structure, UNITS[units])
    rows = read_dams(dams, values, params)
    if not 0 < len(rows) <= _MOST_POOLS:
        raise InputError(f"There are {len(rows):,} dams. Give one dam, or up to {_MOST_POOLS} of its pool levels.")
    rows = copies.with_plans_mode(rows, target)
    predicted = predicted_breach(rows, calibration_for(params, cases), params, method or "recommended")
    table, files = copies.make_copies(target, rows, predicted, not method, params.hecras)
    if not method:
        files[target.weights_file] = csv_bytes(table)
    inputs = [target.plan.path]
    if isinstance(dams, str | os.PathLike) and Path(dams).exists():
        inputs.append(Path(dams))
    write_all(Path(out).expanduser(), files, inputs)
    return table
