"""The stage `rates`."""

import pandas as pd

from damstat.params import Params
from damstat.rates import analysis, published
from damstat.rates.cuts import cuts_table
from damstat.rates.inputs import EXAMPLE
from damstat.rates.population import open_population
from damstat.stages.declaration import Stage
from damstat.storage.store import Store

# These have no rows without a failure list.
_OPTIONAL = ("rates_by_year", "reporting_by_year", "reporting_periods")


def work(store: Store, params: Params) -> None:
    with open_population(store, params.rates) as population:
        tables = dict.fromkeys(_OPTIONAL, pd.DataFrame()) | analysis.analyse(population)
        tables["rates_comparison"] = published.compare(None if population.coverage.source == EXAMPLE else population)
    tables["rate_cuts"] = cuts_table()
    tables["failure_rates"] = pd.concat([tables["failure_rates"], published.paper_rates().assign(synthetic=False)])
    for name, table in tables.items():
        store.write(name, table)


STAGE = Stage(
    "rates",
    "counting dam-years and failures",
    work,
    uses=lambda params: params.rates,
    shipped=["published/ferrante_counts.csv", "published/ferrante_figures.csv"],
    reads=["inventory_rows", "incident_rows", "record_coverage"],
    writes=[
        "dams",
        "failures",
        "funnel",
        "review",
        "states",
        "rate_window",
        "rate_ledger",
        "rate_members",
        "failure_rates",
        "rates_by_year",
        "dams_by_year",
        "reporting_by_year",
        "reporting_periods",
        "rates_comparison",
        "rate_cuts",
    ],
)
