"""Failure rates."""

import pandas as pd

from damstat.api import Settings
from damstat.ingest.sources import Source
from damstat.params import load_params
from damstat.rates.analysis import analyse
from damstat.rates.inputs import read_inputs
from damstat.rates.population import open_population
from damstat.storage.tables import conform


def failure_rates(
    inventory: Source, failures: Source | None = None, overrides: Source | None = None, settings: Settings = None
) -> pd.DataFrame:
    """The rows of `failure_rates` for an inventory and a failure list. Nothing is written.

    The result's `attrs["window"]` is the row of `rate_window`, which has the years and the failures under review.
    """

    params = load_params(settings=settings)
    with open_population(read_inputs(inventory, failures, overrides, params), params.rates) as population:
        tables = analyse(population)
    rates = conform("failure_rates", tables["failure_rates"]).to_pandas()
    rates.attrs = {"window": conform("rate_window", tables["rate_window"]).to_pylist()[0]}
    return rates
