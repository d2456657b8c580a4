"""Failure rates."""

import pandas as pd

from damstat.api import Settings
from damstat.ingest.sources import Source
from damstat.params import load_params


def failure_rates(
    inventory: Source, failures: Source | None = None, overrides: Source | None = None, settings: Settings = None
) -> pd.DataFrame:
    """The rows of `failure_rates` for an inventory and a failure list. Nothing is written."""
    from damstat.rates.analysis import analyse_in_memory
    from damstat.rates.records import read_records
    from damstat.storage.store import conform

    params = load_params(settings=settings)
    tables = analyse_in_memory(read_records(inventory, failures, overrides, params), params)
    return conform("failure_rates", tables["failure_rates"]).to_pandas()
