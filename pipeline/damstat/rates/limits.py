"""How uncertain a rate is: exact Poisson limits, wider ones for failures that come together, and a distribution.

Each group gets a variance ratio: the variance of its count over the mean, which is 1 for independent failures.
"""

from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.special import gammaincinv

from damstat.rates.messages import Reason

_STORM_DAYS = 3
# The yearly counts in which bad years are looked for, each with its exposure: at all heights, and of large dams.
_YEARLY = [("failures", "adjusted_years"), ("own_large_failures", "large_adjusted_years")]


class Excess(NamedTuple):
    """How far the variance ratio of yearly counts is above 1, and the failures in those counts."""

    ratio: float
    failures: float


class Gamma(NamedTuple):
    """A Gamma distribution of a rate, which is like having seen `shape` failures in `dam_years`."""

    shape: float
    dam_years: float


JEFFREYS = Gamma(0.5, 0)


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


def with_prior(rates: pd.DataFrame) -> pd.DataFrame:
    """`rates` with each as a Gamma distribution for a risk model: Jeffreys' prior, updated by the clustered counts.

    `mean`, `median`, `p05` and `p95` are per dam-year, `error_factor` is p95 over the median, `alpha` is the shape,
    and `beta` is in dam-years. All are empty where there is no rate.
    """
    alpha, beta = (values.where(rates.rate.notna()) for values in posterior_gammas(JEFFREYS, rates))
    median, p05, p95 = (gammaincinv(alpha, share) / beta for share in (0.5, 0.05, 0.95))
    return rates.assign(
        mean=alpha / beta, median=median, p05=p05, p95=p95, error_factor=p95 / median, alpha=alpha, beta=beta
    )


def clustering_of(rates: pd.DataFrame) -> pd.Series:
    """The variance ratio for each rate's posterior. It is 1 for the papers, which give no dates."""
    return rates.reindex(columns=["prior_clustering"]).prior_clustering.astype(float).fillna(1.0)


def posterior_gammas(prior: Gamma, rates: pd.DataFrame) -> tuple[pd.Series, pd.Series]:
    """Each posterior's shape and dam-years. Failures that come r at a time say as much as 1/r of the record would."""
    ratio = clustering_of(rates)
    return prior.shape + rates.failures.astype(float) / ratio, prior.dam_years + rates.dam_years / ratio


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


def yearly_dispersion(failures: np.ndarray, exposure: np.ndarray, period: np.ndarray) -> float:
    """The variance ratio of yearly counts about one rate for each period. Periods are numbered from 0."""
    rates = np.bincount(period, failures) / np.maximum(np.bincount(period, exposure), 1e-300)
    expected = exposure * rates[period]
    kept = expected > 0
    return dispersion(failures[kept], expected[kept], len(set(period[kept])))


def yearly_excesses(years: pd.DataFrame) -> list[Excess]:
    """The excess of the yearly counts at all heights, and of those of large dams. `years` has their `period`."""
    found = []
    for count, exposure in _YEARLY:
        failures = years[count].to_numpy(float)
        ratio = yearly_dispersion(failures, years[exposure].to_numpy(float), years.period.to_numpy(int))
        found.append(Excess(float(np.fmax(ratio - 1, 0)), max(failures.sum(), 1)))
    return found


def yearly_ratios(failures: np.ndarray, excesses: list[Excess]) -> np.ndarray:
    """The variance ratio that bad years give to groups with these numbers of failures."""
    # A bad year raises every dam's rate alike, so a group has the excess in proportion to its failures.
    return np.asarray(1 + np.max([one.ratio * np.minimum(failures / one.failures, 1) for one in excesses], axis=0))


def storm_ratios(rates: pd.DataFrame, counted: pd.DataFrame) -> pd.Series:
    """The variance ratio that shared storms give each group. `counted` has the `storm` of each of its failures."""
    size = counted.groupby(["cut", "group", "storm"]).storm.transform("size")
    # The sum of the storms' squared sizes over the failures is the mean size of a failure's storm.
    ratios = counted.assign(ratio=size).groupby(["cut", "group"]).ratio.mean()
    return rates.join(ratios, on=["cut", "group"]).ratio.astype(float).fillna(1.0)


def of_the_record(failures: pd.DataFrame) -> pd.DataFrame:
    """The rows of the table `failures` that would count if no question narrowed the population."""
    outside = failures.reason_code.isin([Reason.NOT_SELECTED.code, Reason.UNCLASSED.code, Reason.UNPLACED.code])
    return failures[(failures.status == "included") | outside]


def storm_numbers(failures: pd.DataFrame) -> pd.DataFrame:
    """Each failure's `source_row` and `storm`. Those of one state, within days of one another, share a number."""
    counted = of_the_record(failures)
    day = pd.to_datetime(counted.date, format="%Y-%m-%d", errors="coerce")
    # 1 January often stands for an unknown day.
    rows = counted[["source_row", "state"]].assign(day=day.mask(day.dt.day_of_year == 1)).fillna({"state": ""})
    rows = rows.sort_values(["state", "day"])
    follows = (rows.state == rows.state.shift()) & (rows.day.diff().dt.days <= _STORM_DAYS)
    return rows[["source_row"]].assign(storm=(~follows).cumsum())
