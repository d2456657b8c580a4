"""From the classed dams to every table of rates."""

from dataclasses import replace

import pandas as pd

from damstat.core import notices
from damstat.params.sections.rates import Rates
from damstat.rates import caveats, estimates, reporting
from damstat.rates.inputs import EXAMPLE
from damstat.rates.messages import Warn
from damstat.rates.population import Population


def analyse(population: Population) -> dict[str, pd.DataFrame]:
    coverage, rules = population.coverage, population.rules
    has_failures = coverage.failures_file is not None
    found = estimates.cut_members(population) + estimates.sweep_members(population)
    rates, members = estimates.sum_up(population, found)
    tables = {
        "failure_rates": rates,
        "rate_members": members,
        "rate_ledger": population.table("ledger"),
        "failures": population.table("failures").sort_values("source_row"),
        **{name: population.query(name) for name in ("states", "dams_by_year", "funnel", "review")},
    }
    caveats.warn_of_gaps(coverage, tables["failures"], tables["states"], rules.last_year)
    if not (rates.cut == "all").any():
        notices.warn(Warn.NO_POPULATION)
    uneven = None
    if has_failures:
        tables["rates_by_year"] = population.query("by_year")
        tables |= _reporting(population)
        if uneven := reporting.uneven_record(tables["reporting_periods"], rules):
            notices.warn(Warn.UNEVEN_RECORD, finding=uneven)
    else:
        tables["states"] = tables["states"].assign(incidents=None, failures=None)
    rates["note"] = _cautions(rates, has_failures, uneven)
    window = {"first_year": rules.first_year, "last_year": rules.last_year}
    tables["rate_window"] = pd.DataFrame(
        [window | {"min_height_ft": rules.min_height_ft, "caveat": uneven} | _clustering(tables, rules)]
    )
    return {name: marked(table, coverage.source) for name, table in tables.items()}


def _cautions(rates: pd.DataFrame, has_failures: bool, uneven: str | None) -> pd.Series:
    """What must go with a rate when it is copied out of the report."""
    general = "no failure list" if not has_failures else "uneven record" if uneven else None
    notes = pd.Series(general, rates.index, "str")
    # A failure often lacks a class that its dam would have had in the inventory.
    unlike = (rates.group == "unknown") & (rates.cut != "cause") & (rates.failures > 0)
    return notes.mask(unlike, (notes + "; ").fillna("") + "failures and dam-years may be of different dams")


def marked(table: pd.DataFrame, source: str) -> pd.DataFrame:
    return table.assign(source=source, synthetic=source == EXAMPLE)


def _reporting(population: Population) -> dict[str, pd.DataFrame]:
    # The whole record is tested, since a window that is thin throughout shows no step of its own.
    rules = population.rules
    last = max(rules.last_year or 0, population.coverage.last_common_year() or 0)
    with population.varied(replace(rules, last_year=last)) as whole:
        by_year = whole.query("reporting")
    return {
        "reporting_by_year": estimates.with_limits(by_year),
        "reporting_periods": reporting.periods(by_year, rules),
    }


def _clustering(tables: dict[str, pd.DataFrame], rules: Rates) -> dict[str, float]:
    years = tables.get("reporting_by_year")
    if years is None:
        return {}
    years = years[years.year.between(rules.first_year or 0, rules.last_year)]
    if not years.failures.any():
        return {}
    expected = years.dam_years * years.failures.sum() / years.dam_years.sum()
    return {"dispersion": reporting.dispersion(years.failures.to_numpy(float), expected.to_numpy())}
