"""The stage `rates`."""

import pandas as pd

from damstat.params import Params
from damstat.rates import analysis, published, sources
from damstat.rates.cuts import cuts_table
from damstat.rates.inputs import EXAMPLE
from damstat.rates.population import open_population
from damstat.rates.question import rules_of
from damstat.stages.declaration import Stage
from damstat.storage.store import Store
from damstat.storage.tables import conform

# These have no rows without a failure list.
_OPTIONAL = ("rates_by_year", "reporting_by_year", "reporting_periods")


def work(store: Store, params: Params) -> None:
    """Counts the failures and dam-years of the stored rows, and writes the rates."""
    rules = rules_of(params)
    with open_population(store, rules) as population:
        tables = dict.fromkeys(_OPTIONAL, pd.DataFrame()) | analysis.analyse(population, described=True)
        tables["rates_comparison"] = published.compare(None if population.coverage.source == EXAMPLE else population)
    tables["rate_cuts"] = cuts_table(population.question.by)
    tables["rate_sources"] = sources.sources_table(population.coverage, population.scope)
    tables["named_failures"] = sources.named_failures()
    shipped = {
        "failure_rates": [sources.shipped_rates(), sources.answers_for_a_run(rules)],
        "rate_profile": [sources.us_profile()],
        "rate_cells": [sources.us_cells()],
        "rate_doubts": [sources.us_doubts()],
    }
    for name, parts in shipped.items():
        store.write_batches(name, [conform(name, part) for part in (tables.pop(name), *parts) if len(part)])
    for name, table in tables.items():
        store.write(name, table)


STAGE = Stage(
    "rates",
    "counting dam-years and failures",
    work,
    uses=lambda params: (params.rates, params.input.of("inventory").values),
    shipped=[
        sources.PAPER_COUNTS,
        published.FIGURES,
        sources.US_TOTALS,
        sources.US_PROFILE,
        sources.US_CELLS,
        sources.US_DOUBTS,
        sources.NAMED_FAILURES,
    ],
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
        "rate_cells",
        "rate_doubts",
        "named_failures",
    ],
)
