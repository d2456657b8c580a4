"""Posterior failure rates: Poisson-Gamma in closed form, and the censored exponential by quadrature."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.special import gammaincinv, gammaln, xlogy

from damstat.core.errors import InputError
from damstat.params.sections.rates import Rates
from damstat.rates.cuts import CUTS


class Gamma(NamedTuple):
    """A Gamma distribution of a rate, which is like having seen `shape` failures in `dam_years`."""

    shape: float
    dam_years: float


JEFFREYS = Gamma(0.5, 0)


def solve_prior(p05: float, p95: float) -> Gamma:
    """The Gamma distribution with these percentiles. Their ratio fixes its shape."""
    # The spread narrows as the shape grows, so bisection finds it.
    low, high = 0.05, 1e7
    if not _spread(high) <= p95 / p05 <= _spread(low):
        raise InputError("No Gamma prior has those percentiles. Move rates.prior_p05 and prior_p95 apart.")
    for _ in range(60):
        shape = (low * high) ** 0.5
        low, high = (shape, high) if _spread(shape) > p95 / p05 else (low, shape)
    return Gamma(shape, gammaincinv(shape, 0.05) / p05)


def _spread(shape: float) -> float:
    return float(gammaincinv(shape, 0.95) / gammaincinv(shape, 0.05))


def priors(rules: Rates) -> dict[str, Gamma]:
    """The follow-up's informative prior, and Jeffreys', by name."""
    return {"informative": solve_prior(rules.prior_p05, rules.prior_p95), "jeffreys": JEFFREYS}


def poisson_posteriors(rates: pd.DataFrame, rules: Rates) -> pd.DataFrame:
    """The posterior mean, 5th and 95th percentile of each rate under each prior, per dam-year."""
    counts = rates[rates.cut.isin([cut.name for cut in CUTS if cut.has_posteriors]) & rates.rate.notna()]
    tables = [_updated(prior, counts).assign(model="poisson", prior=name) for name, prior in priors(rules).items()]
    return pd.concat(tables).sort_index(kind="stable")


def _clustering(rates: pd.DataFrame) -> pd.Series:
    """The papers give no dates, so their failures are taken as independent."""
    return rates.reindex(columns=["prior_clustering"]).prior_clustering.astype(float).fillna(1.0)


def _gammas(prior: Gamma, rates: pd.DataFrame) -> tuple[pd.Series, pd.Series]:
    """Each posterior's shape and dam-years. Failures that come r at a time say as much as 1/r of the record would."""
    ratio = _clustering(rates)
    return prior.shape + rates.failures.astype(float) / ratio, prior.dam_years + rates.dam_years / ratio


def _updated(prior: Gamma, rates: pd.DataFrame) -> pd.DataFrame:
    shape, years = _gammas(prior, rates)
    percentiles = {"p05": gammaincinv(shape, 0.05) / years, "p95": gammaincinv(shape, 0.95) / years}
    return rates.assign(mean=shape / years, **percentiles, clustering=_clustering(rates))


def with_prior(rates: pd.DataFrame) -> pd.DataFrame:
    """`rates` with each as a Gamma distribution for a risk model: Jeffreys' prior, updated by the clustered counts.

    `mean`, `median`, `p05` and `p95` are per dam-year, `error_factor` is p95 over the median, `alpha` is the shape,
    and `beta` is in dam-years. All are empty where there is no rate.
    """
    alpha, beta = (values.where(rates.rate.notna()) for values in _gammas(JEFFREYS, rates))
    median, p05, p95 = (gammaincinv(alpha, share) / beta for share in (0.5, 0.05, 0.95))
    return rates.assign(
        mean=alpha / beta, median=median, p05=p05, p95=p95, error_factor=p95 / median, alpha=alpha, beta=beta
    )


def censored_posterior(
    prior: Gamma, failures: int, dam_years: float, at_most: np.ndarray, clustering: float = 1.0
) -> tuple[float, float, float]:
    """Mean, 5th and 95th percentile of an exponential rate.

    `failures` lives have a known length and `dam_years` is all the time known to be survived; each of
    `at_most` is a further life that is only known to have ended within that many years. Each life weighs
    1 / `clustering`.
    """
    shape, years = prior.shape + failures / clustering, prior.dam_years + dam_years / clustering
    # Each bounded life counts for between no failure and one, so these two Gammas bracket the posterior.
    low = max(gammaincinv(shape, 1e-9) / (years + at_most.sum()), 1e-200)
    logs = np.linspace(np.log(low), np.log(gammaincinv(shape + len(at_most), 1 - 1e-12) / years), 20_001)
    rates = np.exp(logs)
    log_density = shape * logs - years * rates
    for bound, count in zip(*np.unique(at_most, return_counts=True), strict=True):
        log_density += xlogy(count / clustering, -np.expm1(-rates * bound))
    density = np.exp(log_density - log_density.max())
    # The trapezoid rule with its end correction, on an even grid at whose ends the density vanishes.
    below = np.cumsum(density) - density / 2 - np.gradient(density) / 12
    p05, p95 = np.exp(np.interp([0.05, 0.95], below / density.sum(), logs))
    return np.average(rates, weights=density), p05, p95


def censored_posteriors(ledger: pd.DataFrame, rates: pd.DataFrame, rules: Rates) -> pd.DataFrame:
    """The censored posterior of all dams and of each type group that `rates` has, per dam-year.

    No year is assumed: an undated standing dam adds nothing, and an undated failure is left-censored.
    """
    earliest = max(rules.censoring_year, (rules.first_year or 0) - 1)
    groups = [("all", "all", ledger), *(("type_group", name, rows) for name, rows in ledger.groupby("type_group"))]
    ratios = dict(zip(zip(rates.cut, rates.group, strict=True), _clustering(rates), strict=True))
    found = []
    for cut, group, rows in groups:
        dated, undated = rows[rows.dated], rows[~rows.dated & (rows.failures == 1)]
        if (cut, group) not in ratios or not dated.dam_years.sum():
            continue
        at_most, ratio = (undated.until - earliest).clip(lower=1).to_numpy(float), ratios[cut, group]
        for name, prior in priors(rules).items():
            posterior = censored_posterior(prior, dated.failures.sum(), dated.dam_years.sum(), at_most, ratio)
            found.append((cut, group, "censored_exponential", name, *posterior, ratio))
    return pd.DataFrame(found, columns=["cut", "group", "model", "prior", "mean", "p05", "p95", "clustering"])


def _main_groups(rates: pd.DataFrame) -> pd.DataFrame:
    main = rates.group.isin(["all", "embankment", "concrete"]) & rates.cut.isin(["all", "type_group"])
    return rates[main & rates.rate.notna()]


def prior_sensitivity(rates: pd.DataFrame, rules: Rates) -> pd.DataFrame:
    """The posteriors of the main groups with the informative prior shifted and stretched, as in the follow-up."""
    low, high, factor = rules.prior_p05, rules.prior_p95, rules.prior_factor
    # Stretching moves each end by half as many log cycles, and narrowing never takes more than half of the width.
    out, inward = factor**0.5, min(factor**0.5, (high / low) ** 0.25)
    percentiles = {
        "informative": (low, high),
        "lower": (low / factor, high / factor),
        "higher": (low * factor, high * factor),
        "narrower": (low * inward, high / inward),
        "wider": (low / out, high * out),
    }
    counts = _main_groups(rates)
    tables = [
        _updated(solve_prior(p05, p95), counts).assign(prior=name, prior_p05=p05, prior_p95=p95)
        for name, (p05, p95) in percentiles.items()
    ]
    return pd.concat(tables).sort_index(kind="stable")


def densities(rates: pd.DataFrame, rules: Rates) -> pd.DataFrame:
    """The informative prior, and the posteriors from it, as densities of log10 rate for a plot."""
    prior = priors(rules)["informative"]
    grid = np.logspace(-6, -2, 241)
    curves = []
    for source, rows in _main_groups(rates).groupby("source", sort=False):
        updated = dict(zip(rows.group, map(Gamma, *_gammas(prior, rows)), strict=True))
        for name, one in ({"prior": prior} | updated).items():
            density = np.log(10) * np.exp(
                xlogy(one.shape, grid * one.dam_years) - grid * one.dam_years - gammaln(one.shape)
            )
            curves.append(pd.DataFrame({"source": source, "group": name, "rate": grid, "density": density}))
    return pd.concat(curves)
