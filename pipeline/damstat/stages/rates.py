"""The stages about failure rates."""

from dataclasses import asdict, fields

import pandas as pd
import pyarrow as pa

from damstat import db
from damstat.errors import InputError
from damstat.params import Params, for_shipped_files
from damstat.rates import analysis, bayes, population, published, regression, survival, synthetic
from damstat.rates.analysis import marked
from damstat.rates.records import EXAMPLE, Coverage, read_records
from damstat.store import ROW_GROUP, Store

# These have no rows without a failure list.
_OPTIONAL = ("rates_by_year", "reporting_by_year", "reporting_periods")


def records(store: Store, params: Params) -> None:
    inventory, failures, overrides = (params[f"files.{name}"] for name in ("inventory", "failures", "overrides"))
    if inventory:
        read = read_records(inventory, failures, overrides, params)
    elif failures or overrides:
        raise InputError("A failure list or overrides need an inventory to go with them. Add --inventory FILE.")
    else:
        read = read_records(*synthetic.generate(params["rates.seed"]), None, for_shipped_files(params), EXAMPLE)
        read.coverage.inventory_file, read.coverage.failures_file = (
            "the synthetic inventory",
            "the synthetic failure list",
        )
        read.coverage.inventory_year = read.coverage.failures_year = synthetic.LAST_YEAR
    for name, rows in (("inventory_rows", read.inventory), ("incident_rows", read.incidents)):
        parts = [] if rows is None else (rows.slice(start, ROW_GROUP) for start in range(0, len(rows), ROW_GROUP))
        store.write_batches(
            name, (part.append_column("synthetic", pa.repeat(not inventory, len(part))) for part in parts)
        )
    note = None if inventory else synthetic.DESCRIPTION
    store.write("record_coverage", marked(pd.DataFrame([asdict(read.coverage) | {"note": note}]), read.coverage.source))


def _coverage(store: Store) -> Coverage:
    row = store.read_arrow("record_coverage").to_pylist()[0]
    return Coverage(**{one.name: row[one.name] for one in fields(Coverage)})


def rates(store: Store, params: Params) -> None:
    coverage = _coverage(store)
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


def models(store: Store, params: Params) -> None:
    coverage, ledger, every_rate = _coverage(store), store.read("rate_ledger"), store.read("failure_rates")
    params = population.with_window(params, coverage)
    censored = curve = ratios = fit = pd.DataFrame()
    if coverage.failures_file is not None:
        censored = bayes.censored_posteriors(ledger, params)
        curve = survival.kaplan_meier(ledger, params)
        ratios, fit = regression.rate_ratios(ledger, params)
    posteriors = [bayes.poisson_posteriors(every_rate, params), marked(censored, coverage.source)]
    densities = bayes.densities(every_rate, params)
    store.write("failure_posteriors", pd.concat([table for table in posteriors if len(table)]))
    store.write("posterior_densities", densities.assign(synthetic=densities.source == EXAMPLE))
    for name, table in (("survival_curve", curve), ("rate_ratios", ratios), ("regression_fit", fit)):
        store.write(name, marked(table, coverage.source))
