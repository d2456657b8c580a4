"""The stage `rates`."""

import pandas as pd

from damstat.params import Params
from damstat.rates import analysis, published, sources
from damstat.rates.cuts import cuts_table
from damstat.rates.inputs import EXAMPLE
from damstat.rates.population import open_population
from damstat.stages.declaration import Stage
from damstat.storage.store import Store
from damstat.storage.tables import conform

# These have no rows without a failure list.
_OPTIONAL = ("rates_by_year", "reporting_by_year", "reporting_periods")


def work(store: Store, params: Params) -> None:
    """Counts the failures and dam-years of the stored rows, and writes the rates."""
    with open_population(store, params.rates) as population:
        tables = dict.fromkeys(_OPTIONAL, pd.DataFrame()) | analysis.analyse(population)
        tables |= analysis.describe(population, tables["failure_rates"])
        tables["rates_comparison"] = published.compare(None if population.coverage.source == EXAMPLE else population)
    tables["rate_cuts"] = cuts_table()
    tables["rate_sources"] = sources.sources_table(population.coverage, population.rules)
    for name, shipped in (("failure_rates", sources.shipped_rates()), ("rate_profile", sources.us_profile())):
        tables[name] = pd.concat([conform(name, part).to_pandas() for part in (tables[name], shipped)])
    for name, table in tables.items():
        store.write(name, table)


STAGE = Stage(
    "rates",
    "counting dam-years and failures",
    work,
    uses=lambda params: params.rates,
    shipped=[sources.PAPER_COUNTS, published.FIGURES, sources.US_TOTALS, sources.US_PROFILE],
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
        "rate_profile",
        "rate_sources",
    ],
)
