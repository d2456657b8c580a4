"""The stage `rates`."""

import pandas as pd

from damstat.core import db
from damstat.params import Params
from damstat.rates import analysis, population, published
from damstat.rates.records import EXAMPLE, stored_coverage
from damstat.stages.declaration import Stage
from damstat.storage.store import Store

# These have no rows without a failure list.
_OPTIONAL = ("rates_by_year", "reporting_by_year", "reporting_periods")


def work(store: Store, params: Params) -> None:
    coverage = stored_coverage(store)
    params = population.with_window(params, coverage)
    with db.new_database(spill=store.folder / "spill") as connection:
        store.attach(connection, "inventory_rows", "incident_rows")
        population.prepare(connection, params)
        marks = f"{db.literal(coverage.source)} AS source, {coverage.source == EXAMPLE} AS synthetic"
        store.write_query(
            "dams", connection, f"SELECT *, {marks} FROM ({db.sql_file('rates/dams')}) ORDER BY source_row"
        )
        store.attach(connection, "dams")
        population.link(connection)
        tables = dict.fromkeys(_OPTIONAL, pd.DataFrame()) | analysis.analyse(connection, coverage, params)
        own = None if coverage.source == EXAMPLE else connection
        tables["rates_comparison"] = published.compare(own, params, coverage.failures_file is not None)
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
    ],
)
