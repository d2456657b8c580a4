"""The stages about risk."""

import pandas as pd

from damstat.errors import InputError
from damstat.params import Params, for_shipped_files
from damstat.rawdata import raw_file
from damstat.risk import matrix, response
from damstat.risk.anchor import choose_anchor
from damstat.risk.grids import read_grids
from damstat.store import Store

# Made up, like the example's grids.
_EXAMPLE_SOIL = {"kd": "0.03,0.15,1", "su": "400,1000,2200"}


def overtopping(store: Store, params: Params) -> None:
    grids, loading = params["files.grids"], params["files.loading"]
    soil = {name: params[f"overtopping.{name}"] or (None if grids else value) for name, value in _EXAMPLE_SOIL.items()}
    if not all(soil.values()):
        raise InputError("files.grids needs your soil too. Set overtopping.kd and overtopping.su to MIN,MODE,MAX.")
    if loading and not grids:
        raise InputError("files.loading needs your grids too. Set files.grids.")
    example = not grids
    if example:
        grids, loading = raw_file("examples/synthetic_grids.csv"), raw_file("examples/synthetic_loading.csv")
        params = for_shipped_files(params)
    found = response.respond(read_grids(grids, params), soil["kd"], soil["su"], params)
    annual = response.annual_probability(found.curve, loading, params) if loading else pd.DataFrame()
    for name, table in zip(("curve", "draws", "grids", "annual"), (*found, annual), strict=True):
        store.write(f"overtopping_{name}", table.assign(synthetic=example))


def risk(store: Store, params: Params) -> None:
    own = params["files.failure_modes"]
    modes = matrix.assess(own or raw_file("examples/failure_modes.csv"), params if own else for_shipped_files(params))
    store.write("risk_modes", modes)
    store.write("risk_totals", matrix.total(modes, params))
    store.write("risk_anchor", processed_anchor(store, params))


def processed_anchor(store: Store, params: Params) -> pd.DataFrame:
    return choose_anchor(store.read("failure_rates"), store.read("rate_window").caveat.dropna().max(), params)
