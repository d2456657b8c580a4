"""The stage `overtopping`."""

import pandas as pd

from damstat.core.errors import InputError
from damstat.params import Params
from damstat.risk.annual import annual_probability
from damstat.risk.grids import read_grids
from damstat.risk.response import response_curve
from damstat.stages.declaration import Stage
from damstat.storage.rawdata import raw_file
from damstat.storage.store import Store

# Made up, like the example's grids.
_EXAMPLE_SOIL = {"kd": "0.03,0.15,1", "su": "400,1000,2200"}


def work(store: Store, params: Params) -> None:
    """Writes the response curve with its draws and grids, and the annual probability."""
    grids, loading = params.files.grids, params.files.loading
    given = {"kd": params.overtopping.kd, "su": params.overtopping.su}
    soil = {name: given[name] or (None if grids else value) for name, value in _EXAMPLE_SOIL.items()}
    if not all(soil.values()):
        raise InputError("files.grids needs your soil too. Set overtopping.kd and overtopping.su to MIN,MODE,MAX.")
    if loading and not grids:
        raise InputError("files.loading needs your grids too. Set files.grids.")
    example = not grids
    if grids is None:
        grids, loading = raw_file("examples/synthetic_grids.csv"), raw_file("examples/synthetic_loading.csv")
        params = params.for_shipped_files()
    found = response_curve(read_grids(grids, params), soil["kd"], soil["su"], params)
    annual = annual_probability(found.curve, loading, params) if loading else pd.DataFrame()
    for name, table in zip(("curve", "draws", "grids", "annual"), (*found, annual), strict=True):
        store.write(f"overtopping_{name}", table.assign(synthetic=example))


STAGE = Stage(
    "overtopping",
    "integrating the overtopping response",
    work,
    uses=lambda params: (
        params.files.grids,
        params.files.loading,
        params.input.of("grids"),
        params.input.of("loading"),
        params.overtopping,
    ),
    shipped=["examples/synthetic_grids.csv", "examples/synthetic_loading.csv"],
    writes=["overtopping_curve", "overtopping_draws", "overtopping_grids", "overtopping_annual"],
)
