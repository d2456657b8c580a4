"""Exact Poisson limits on a rate, and wider ones for failures that come together, as in one storm.

Each group gets a variance ratio: the variance of its count over the mean, which is 1 for independent failures.
"""

import numpy as np
import pandas as pd
from scipy.special import gammaincinv

_STORM_DAYS = 3


def with_limits(counts: pd.DataFrame) -> pd.DataFrame:
    """`counts` with `rate` and its 95% limits, per dam-year. With no dam-years, or no count, there is no rate."""
    lower, upper = poisson_limits(counts)
    rate = counts.failures.astype(float) / counts.dam_years.where(counts.dam_years > 0)
    counts = counts.assign(rate=rate, lower=lower, upper=upper)
    if "clustering" in counts:
        counts["clustered_lower"], counts["clustered_upper"] = poisson_limits(counts, counts.clustering)
    return counts


def poisson_limits(counts: pd.DataFrame, variance_ratio: pd.Series | float = 1.0) -> tuple[pd.Series, pd.Series]:
    """Garwood's exact 95% limits on the rate, as if failures came `variance_ratio` at a time."""
    events = counts.failures.astype(float) / variance_ratio
    years = counts.dam_years.where(counts.dam_years > 0) / variance_ratio
    lower = np.where(events == 0, 0, gammaincinv(events.where(events > 0), 0.025))
    return lower / years, gammaincinv(events + 1, 0.975) / years


def dispersion(failures: np.ndarray, expected: np.ndarray, fitted_parameters: int = 1) -> float:
    """Pearson's variance ratio of yearly counts: 1 if failures are independent, more if they come together.

    Years are pooled until each pool expects one failure, since the statistic is erratic below that.
    """
    pool_of_year, pool, filled = [], 0, 0.0
    for due_in_year in expected:
        pool_of_year.append(pool)
        filled += due_in_year
        if filled >= 1:
            pool, filled = pool + 1, 0.0
    # The last years, if they do not fill a pool, join the one before.
    pools = np.minimum(np.array(pool_of_year, int), max(pool - 1, 0))
    seen, due = np.bincount(pools, failures), np.bincount(pools, expected)
    freedom = len(due) - fitted_parameters
    return float(((seen - due) ** 2 / due).sum() / freedom) if freedom > 1 and due.all() else np.nan


def yearly_dispersion(failures: pd.Series, exposure: pd.Series, period: pd.Series) -> float:
    """The variance ratio of yearly counts about one rate for each period."""
    rate = failures.groupby(period).transform("sum") / exposure.groupby(period).transform("sum")
    expected = (exposure * rate).fillna(0)
    kept = expected > 0
    return dispersion(failures[kept].to_numpy(float), expected[kept].to_numpy(float), period[kept].nunique())


def variance_ratios(
    rates: pd.DataFrame, counted: pd.DataFrame, failures: pd.DataFrame, window: pd.DataFrame
) -> pd.Series:
    """Each rate's variance ratio: the greatest of those from storms, and yearly counts of all and of large dams.

    `counted` has a row for each failure in each group, and `window` one for each year.
    """
    sizes = counted.merge(_storms(failures), on="source_row").groupby(["cut", "group", "storm"]).size()
    by_storm = (sizes**2).groupby(["cut", "group"]).sum() / sizes.groupby(["cut", "group"]).sum()
    ratios = rates.join(by_storm.rename("ratio"), on=["cut", "group"]).ratio.astype(float).fillna(1.0)
    for count, exposure in (("failures", "adjusted_years"), ("own_large_failures", "large_adjusted_years")):
        excess = yearly_dispersion(window[count], window[exposure], window.period) - 1
        # A bad year raises every dam's rate alike, so a group has the excess in proportion to its failures.
        ratios = np.fmax(ratios, 1 + excess * (rates.failures / max(window[count].sum(), 1)).clip(upper=1))
    return ratios


def _storms(failures: pd.DataFrame) -> pd.DataFrame:
    """Numbers the counted failures so that those of one state, within days of one another, share a number."""
    counted = failures[failures.status == "included"]
    day = pd.to_datetime(counted.date, format="%Y-%m-%d", errors="coerce")
    # 1 January often stands for an unknown day.
    rows = counted[["source_row", "state"]].assign(day=day.mask(day.dt.day_of_year == 1)).fillna({"state": ""})
    rows = rows.sort_values(["state", "day"])
    follows = (rows.state == rows.state.shift()) & (rows.day.diff().dt.days <= _STORM_DAYS)
    return rows[["source_row"]].assign(storm=(~follows).cumsum())
