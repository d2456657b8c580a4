"""The stage `outflow`."""

import pandas as pd

from damstat.breach.equations.catalogue import load_catalogue
from damstat.breach.outflow.messages import Warn
from damstat.breach.outflow.tables import MOST_DAMS_DESCRIBED, TABLES, memo_tables
from damstat.breach.prediction.calibration import calibrate
from damstat.breach.prediction.dams import DamList, read_dams
from damstat.breach.study import databases
from damstat.core import notices
from damstat.params import Params
from damstat.params.sections import OF_ONE_DAM
from damstat.stages.declaration import Stage
from damstat.storage.rawdata import raw_file
from damstat.storage.store import Store

_EXAMPLE = "examples/jamestown.csv"


def work(store: Store, params: Params) -> None:
    """Writes the routed floods of the user's first dams, or of Jamestown's pool levels."""
    if params.files.dams:
        dams = _first_dams(params)
    else:
        if unused := [f"outflow.{key}" for key in OF_ONE_DAM if getattr(params.outflow, key) is not None]:
            notices.warn(Warn.NO_DAM_OF_YOURS, keys=", ".join(unused))
        params = params.for_shipped_files().using(params.outflow.for_any_dam())
        dams = read_dams(raw_file(_EXAMPLE), {}, params)
    merged = store.read("breach_cases", database=databases.MERGED)
    calibration = calibrate(load_catalogue(params), merged, params, store.read("breach_disagreements"))
    for name, table in memo_tables(dams, calibration, params).items():
        store.write(name, table)


def _first_dams(params: Params) -> pd.DataFrame:
    # The stage `predict` has already given this file's warnings.
    with notices.recording():
        dam_list = DamList(params.files.dams, {}, params)
        dams = next(dam_list.batches()).head(MOST_DAMS_DESCRIBED)
    if dam_list.count > len(dams):
        notices.warn(Warn.FIRST_DAMS_ONLY, count=len(dams))
    return dams


STAGE = Stage(
    "outflow",
    "routing the breaches",
    work,
    uses=lambda params: (
        params.files.dams,
        params.files.equations,
        *(params.input.of(role) for role in ("dams", "equations", "stage_storage", "inflow", "spillway")),
        params.breach,
        params.predict,
        params.outflow,
    ),
    shipped=[_EXAMPLE, "breach/set_aside.csv", "published/wahl_uncertainty.csv"],
    reads=["breach_cases", "breach_disagreements"],
    writes=TABLES,
)
