"""The stage `records`."""

from dataclasses import asdict

import pandas as pd
import pyarrow as pa

from damstat.core.errors import InputError
from damstat.params import Params
from damstat.rates import synthetic
from damstat.rates.analysis import marked
from damstat.rates.inputs import read_example, read_inputs
from damstat.stages.declaration import Stage
from damstat.storage.store import ROW_GROUP, Store


def work(store: Store, params: Params) -> None:
    """Reads the inventory and the failure list, or makes the synthetic ones, and stores their rows."""
    inventory, failures, overrides = params.files.inventory, params.files.failures, params.files.overrides
    if inventory:
        read = read_inputs(inventory, failures, overrides, params)
    elif failures or overrides:
        raise InputError("A failure list or overrides need an inventory to go with them. Add --inventory FILE.")
    else:
        read = read_example(params)
    for name, rows in (("inventory_rows", read.inventory), ("incident_rows", read.incidents)):
        parts = [] if rows is None else (rows.slice(start, ROW_GROUP) for start in range(0, len(rows), ROW_GROUP))
        store.write_batches(
            name, (part.append_column("synthetic", pa.repeat(not inventory, len(part))) for part in parts)
        )
    note = None if inventory else synthetic.DESCRIPTION
    store.write("record_coverage", marked(pd.DataFrame([asdict(read.coverage) | {"note": note}]), read.coverage.source))


STAGE = Stage(
    "records",
    "reading the inventory and the failure list",
    work,
    uses=lambda params: (
        params.files.inventory,
        params.files.failures,
        params.files.overrides,
        [params.input.of(role) for role in ("inventory", "failures", "overrides")],
        params.rates.seed,
        params.rates.where,
        # An override finds its dam by these.
        params.files.overrides and (params.rates.max_height_ft, params.rates.construction_years),
    ),
    writes=["inventory_rows", "incident_rows", "record_coverage"],
)
