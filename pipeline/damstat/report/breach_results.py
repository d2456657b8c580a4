"""Picks from the breach tables what the page, the figures and the terminal show."""

import re

import pandas as pd

from damstat.report.names import MAIN_QUANTITIES, SHIPPED_DATABASES
from damstat.report.results import Results

# The paper's order; any other quantity follows.
_ORDER = ["breach_width", "eroded_volume", "failure_time", "peak_outflow"]
_FEWEST_TO_COMPARE = 3


def by_quantity(rows: pd.DataFrame) -> pd.DataFrame:
    quantities = rows.quantity.tolist()
    order = list(dict.fromkeys([*_ORDER, *quantities]))
    return rows.iloc[sorted(range(len(rows)), key=lambda place: order.index(quantities[place]))]


def uncertainty_rows(results: Results, database: str, method: str) -> pd.DataFrame:
    """The rows that some case can fill, with each equation's label and unit."""
    rows = results.read("breach_uncertainty", database=database, method=method)
    units = results.units
    ids = rows.equation.tolist()
    rows = rows.assign(label=[results.labels[one] for one in ids], unit=[units[one] for one in ids])
    return by_quantity(rows[rows.n_before > 0])


def printed_rows(results: Results) -> pd.DataFrame:
    """The rows of Wahl's table, as regenerated and as printed."""
    printed = results.read("breach_comparison").filter(regex="^(equation|published_.*|matches|difference)$")
    return uncertainty_rows(results, "wahl1998", "published").merge(printed)


def uncertainty_tables(results: Results) -> list[tuple[str, str]]:
    """Each database and method, the reader's own first."""
    pairs = results.read("breach_uncertainty")[["database", "method"]].drop_duplicates()
    own = [(database, "uniform") for database in results.own_databases]
    return list(dict.fromkeys([*own, ("wahl1998", "published"), *pairs.itertuples(index=False, name=None)]))


def tested(results: Results, database: str) -> pd.DataFrame:
    """The rows of equations that have a formula. damstat's own fits are made from the cases, so these test none."""
    rows = uncertainty_rows(results, database, "uniform")
    return rows[rows.equation.isin(results.formulas)]


def narrowest(results: Results, database: str) -> pd.DataFrame:
    """For width, time and peak, the narrowest band among the equations that were tested on most of the cases."""
    rows = tested(results, database)
    rows = rows[rows.quantity.isin(["breach_width", "failure_time", "peak_outflow"]) & rows.band_2se.notna()]
    most = rows.groupby("quantity").n_before.transform("max")
    rows = rows[(rows.n_before >= 0.75 * most) & (rows.n_before >= _FEWEST_TO_COMPARE)]
    return by_quantity(rows.sort_values("band_2se", kind="stable").drop_duplicates("quantity"))


def figure_of(results: Results, database: str) -> str:
    """The name of a database's figure. A user's name may hold what a file name cannot."""
    if database in SHIPPED_DATABASES:
        return f"errors_{database}"
    # Numbered on from the three databases that the first release had.
    return f"errors_{3 + results.own_databases.index(database)}_{re.sub(r'[^A-Za-z0-9]+', '_', database)[:40]}"


def shipped_last(databases: pd.Series) -> pd.Series:
    return databases.isin(SHIPPED_DATABASES)


def ranks_by_limit(results: Results, database: str) -> pd.DataFrame:
    """`quantity`, `equation`, and a column of ranks for each outlier limit."""
    ranks = results.read("breach_rank_sensitivity", database=database)
    ranks = ranks[ranks.quantity.isin(MAIN_QUANTITIES)]
    if ranks.empty:
        return ranks
    wide = ranks.pivot(index=["quantity", "equation"], columns="z_limit", values="rank")
    return by_quantity(wide.sort_values("none").reset_index())


def bias_by_quantity(results: Results, database: str) -> pd.DataFrame:
    """For width, time and peak: how many `equations`, their `least` and `greatest` mean error, and the narrowest."""
    rows = tested(results, database)
    errors = rows[rows.quantity.isin(MAIN_QUANTITIES)].groupby("quantity", sort=False).mean_error
    spread = errors.agg(equations="size", least="min", greatest="max").reset_index()
    return spread.merge(narrowest(results, database), how="left", on="quantity")


def own_equations(results: Results) -> pd.DataFrame:
    """The reader's equations on the merged cases, and on the reader's own."""
    rows = pd.concat([uncertainty_rows(results, name, "uniform") for name in [*results.own_databases, "merged"]])
    return rows[rows.equation.isin(results.own_equations)]
