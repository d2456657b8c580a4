"""Copies of a HEC-RAS plan with predicted breaches."""

import os
from pathlib import Path
from typing import Any

import pandas as pd

from damstat.api import Location, Settings
from damstat.breach.hecras import copies
from damstat.breach.hecras.checks import UNITS
from damstat.breach.hecras.plan import read_plan
from damstat.breach.hecras.project import NewPlans
from damstat.breach.outflow.plan import predicted_breach
from damstat.breach.prediction.calibration import calibration_for
from damstat.breach.prediction.dams import read_dams
from damstat.core.errors import InputError
from damstat.ingest.sources import Source
from damstat.params import load_params
from damstat.storage.export import csv_bytes

# A plan is for one dam, so more rows than this are an inventory and not its pool levels.
_MOST_POOLS = 33


def hecras(
    plan: Location,
    dams: Source | None = None,
    *,
    units: str | None = None,
    out: Location,
    structure: str | None = None,
    method: str | None = None,
    cases: Source | None = None,
    settings: Settings = None,
    register: bool = False,
    **values: Any,
) -> pd.DataFrame:
    """Write copies of `plan` into the folder `out`, and return a row for each.

    The dam is given as to `predict`. With a `method` there is one copy for each dam; with none, a low, a best and a
    high recommended breach and a table of their weights. If the plan's project lies beside it, the copies are new
    plans of that project, and `register` also writes a copy of the project file that lists them. A plan that lies
    alone needs the project's `units`, "si" or "us".
    """

    if units not in (None, *UNITS):
        raise InputError(f'units is "{units}", but must be si or us: those of the HEC-RAS project.')
    if method == "erosion":
        raise InputError("The erosion model is a cross-check, and gives no breach for a plan. Choose another --method.")
    params = load_params(settings=settings)
    target = copies.Target.find(read_plan(Path(plan).expanduser()), structure, units)
    folder = Path(out).expanduser()
    new_plans = NewPlans(target.plan, target.project, folder) if target.project else None
    if register and not new_plans:
        raise InputError(f"--register needs the project file, {target.plan.path.stem}.prj, beside the plan.")
    rows = read_dams(dams, values, params)
    if not 0 < len(rows) <= _MOST_POOLS:
        raise InputError(f"There are {len(rows):,} dams. Give one dam, or up to {_MOST_POOLS} of its pool levels.")
    rows = copies.completed_from_plan(rows, target)
    predicted = predicted_breach(rows, calibration_for(params, cases), params, method or "recommended")
    table, files = copies.make_copies(target, rows, predicted, new_plans, not method, params.hecras)
    if not method:
        files[target.weights_file] = csv_bytes(table)
    if register and new_plans:
        files.update([new_plans.registered()])
    tables = [Path(one) for one in (dams, cases) if isinstance(one, str | os.PathLike)]
    copies.write_all(folder, files, [target.plan.path, *filter(Path.exists, tables)])
    table.attrs["project"] = target.project.path.name if target.project else None
    return table
