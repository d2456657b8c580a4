"""Posterior failure rates: Poisson-Gamma in closed form, and the censored exponential by quadrature."""

import numpy as np
import pandas as pd
from scipy.integrate import cumulative_simpson, simpson
from scipy.optimize import brentq
from scipy.special import gammaincinv, gammaln, xlogy

from damstat.core.errors import InputError
from damstat.params.sections import Rates
from damstat.rates.cuts import CUTS
from damstat.rates.limits import JEFFREYS, Gamma, clustering_of, posterior_gammas


def solve_prior(p05: float, p95: float) -> Gamma:
    """The Gamma distribution with these percentiles. Their ratio fixes its shape."""
    try:
        shape = brentq(lambda a: np.log(gammaincinv(a, 0.95) / gammaincinv(a, 0.05) * p05 / p95), 0.05, 1e7)
    except ValueError:
        raise InputError("No Gamma prior has those percentiles. Move rates.prior_p05 and prior_p95 apart.") from None
    return Gamma(shape, gammaincinv(shape, 0.05) / p05)


def priors(rules: Rates) -> dict[str, Gamma]:
    """The follow-up's informative prior, and Jeffreys', by name."""
    return {"informative": solve_prior(rules.prior_p05, rules.prior_p95), "jeffreys": JEFFREYS}


def poisson_posteriors(rates: pd.DataFrame, rules: Rates) -> pd.DataFrame:
    """The posterior mean, 5th and 95th percentile of each rate under each prior, per dam-year."""
    counts = rates[rates.cut.isin([cut.name for cut in CUTS if cut.has_posteriors]) & rates.rate.notna()]
    tables = [_updated(prior, counts).assign(model="poisson", prior=name) for name, prior in priors(rules).items()]
    return pd.concat(tables).sort_index(kind="stable")


def _updated(prior: Gamma, rates: pd.DataFrame) -> pd.DataFrame:
    shape, years = posterior_gammas(prior, rates)
    percentiles = {"p05": gammaincinv(shape, 0.05) / years, "p95": gammaincinv(shape, 0.95) / years}
    return rates.assign(mean=shape / years, **percentiles, clustering=clustering_of(rates))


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
    below = cumulative_simpson(density, x=logs, initial=0)
    p05, p95 = np.exp(np.interp([0.05, 0.95], below / below[-1], logs))
    return simpson(rates * density, x=logs) / below[-1], p05, p95


def censored_posteriors(ledger: pd.DataFrame, rates: pd.DataFrame, rules: Rates) -> pd.DataFrame:
    """The censored posterior of all dams and of each type group that `rates` has, per dam-year.

    No year is assumed: an undated standing dam adds nothing, and an undated failure is left-censored.
    """
    earliest = max(rules.censoring_year, (rules.first_year or 0) - 1)
    groups = [("all", "all", ledger), *(("type_group", name, rows) for name, rows in ledger.groupby("type_group"))]
    ratios = dict(zip(zip(rates.cut, rates.group, strict=True), clustering_of(rates), strict=True))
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
        updated = dict(zip(rows.group, map(Gamma, *posterior_gammas(prior, rows)), strict=True))
        for name, one in ({"prior": prior} | updated).items():
            density = np.log(10) * np.exp(
                xlogy(one.shape, grid * one.dam_years) - grid * one.dam_years - gammaln(one.shape)
            )
            curves.append(pd.DataFrame({"source": source, "group": name, "rate": grid, "density": density}))
    return pd.concat(curves)
