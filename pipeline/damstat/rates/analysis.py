"""From the classed dams to every table of rates."""

import tempfile
from pathlib import Path

import pandas as pd

from damstat.core import db, notices
from damstat.params import Params
from damstat.rates import caveats, estimates, population, reporting
from damstat.rates.records import EXAMPLE, Coverage, Records
from damstat.storage.store import schema_of

_DAMS_BY_YEAR = """
    SELECT floor(built)::INT AS year_completed, dated, type_group, sum(dams)::BIGINT AS dams,
        sum(dam_years)::DOUBLE AS dam_years
    FROM ledger WHERE failures = 0 GROUP BY ALL ORDER BY ALL"""


def analyse(
    connection: db.Connection, coverage: Coverage, params: Params, audit: bool = True
) -> dict[str, pd.DataFrame]:
    """`connection` has been through `population.link`. `audit` adds the funnel and the review list."""
    has_failures = coverage.failures_file is not None
    found = estimates.cut_members(connection) + estimates.sweep_members(connection, params)
    rates, members = estimates.sum_up(connection, found, has_failures)
    tables = {
        "failure_rates": rates,
        "rate_members": members,
        "rate_ledger": db.frame(connection, "FROM ledger ORDER BY ALL"),
        "failures": db.frame(connection, "FROM failures ORDER BY source_row"),
        "states": db.frame(connection, db.sql_file("rates/states")),
        "dams_by_year": db.frame(connection, _DAMS_BY_YEAR),
    }
    if audit:
        tables |= {"funnel": population.funnel(connection), "review": db.frame(connection, db.sql_file("rates/review"))}
    caveats.warn_of_gaps(coverage, tables["failures"], tables["states"], params)
    if not (rates.cut == "all").any():
        notices.warn(
            "No dam is left in the population, so there are no rates. The funnel shows which rule removed them."
        )
    uneven = None
    if has_failures:
        tables["rates_by_year"] = db.frame(connection, db.sql_file("rates/by_year"))
        tables |= _reporting(connection, coverage, params)
        if uneven := reporting.uneven_record(tables["reporting_periods"], params):
            notices.warn(uneven)
    else:
        tables["states"] = tables["states"].assign(incidents=None, failures=None)
    rates["note"] = _cautions(rates, has_failures, uneven)
    window = {"first_year": params.rates.first_year, "last_year": params.rates.last_year}
    tables["rate_window"] = pd.DataFrame(
        [window | {"min_height_ft": params.rates.min_height_ft, "caveat": uneven} | _clustering(tables, params)]
    )
    return {name: marked(table, coverage.source) for name, table in tables.items()}


def analyse_in_memory(records: Records, params: Params, audit: bool = False) -> dict[str, pd.DataFrame]:
    params = population.with_window(params, records.coverage)
    with tempfile.TemporaryDirectory() as spill, db.new_database(spill=Path(spill)) as connection:
        for name, rows in (("inventory_rows", records.inventory), ("incident_rows", records.incidents)):
            schema = schema_of(name).remove(schema_of(name).get_field_index("synthetic"))
            db.register(connection, name, schema.empty_table() if rows is None else rows.select(schema.names))
        population.prepare(connection, params)
        population.create(connection, "TABLE", "dams")
        population.link(connection)
        return analyse(connection, records.coverage, params, audit)


def _cautions(rates: pd.DataFrame, has_failures: bool, uneven: str | None) -> pd.Series:
    """What must go with a rate when it is copied out of the report."""
    general = "no failure list" if not has_failures else "uneven record" if uneven else None
    notes = pd.Series(general, rates.index, "str")
    # A failure often lacks a class that its dam would have had in the inventory.
    unlike = (rates.group == "unknown") & (rates.cut != "cause") & (rates.failures > 0)
    return notes.mask(unlike, (notes + "; ").fillna("") + "failures and dam-years may be of different dams")


def marked(table: pd.DataFrame, source: str) -> pd.DataFrame:
    return table.assign(source=source, synthetic=source == EXAMPLE)


def _reporting(connection: db.Connection, coverage: Coverage, params: Params) -> dict[str, pd.DataFrame]:
    # The whole record is tested, since a window that is thin throughout shows no step of its own.
    last = max(params.rates.last_year or 0, coverage.last_common_year() or 0)
    with population.varied(connection, params, {"rates.last_year": last}):
        by_year = db.frame(connection, db.sql_file("rates/reporting"))
    return {
        "reporting_by_year": estimates.with_limits(by_year),
        "reporting_periods": reporting.periods(by_year, params),
    }


def _clustering(tables: dict[str, pd.DataFrame], params: Params) -> dict[str, float]:
    years = tables.get("reporting_by_year")
    if years is None:
        return {}
    years = years[years.year.between(params.rates.first_year or 0, params.rates.last_year)]
    if not years.failures.any():
        return {}
    expected = years.dam_years * years.failures.sum() / years.dam_years.sum()
    return {"dispersion": reporting.dispersion(years.failures.to_numpy(float), expected.to_numpy())}
