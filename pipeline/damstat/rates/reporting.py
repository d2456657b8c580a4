"""Looks for steps in reported failures per dam-year, which show a list that misses part of the record."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.special import chdtrc, xlogy

from damstat.params.sections.rates import Rates

# One storm makes one bad year, not a period.
_SHORTEST_PERIOD = 3


class Step(NamedTuple):
    position: int
    ratio: float
    p_value: float


def dispersion(failures: np.ndarray, expected: np.ndarray, fitted_parameters: int = 1) -> float:
    """Pearson's variance ratio of yearly counts: 1 if failures are independent, more if they come together.

    Years are pooled until each pool expects one failure, since the statistic is erratic below that.
    """
    pools, filled = np.zeros(len(expected), int), 0.0
    for year in range(1, len(expected)):
        filled += expected[year - 1]
        pools[year] = pools[year - 1] + (filled >= 1)
        filled *= filled < 1
    if len(expected) and filled + expected[-1] < 1:
        pools = np.minimum(pools, max(pools[-1] - 1, 0))
    seen, due = np.bincount(pools, failures), np.bincount(pools, expected)
    freedom = len(due) - fitted_parameters
    return float(((seen - due) ** 2 / due).sum() / freedom) if freedom > 1 and due.all() else np.nan


def best_step(failures: np.ndarray, years: np.ndarray) -> Step | None:
    """The likeliest single step. Its test allows for clustered failures and for having tried every year."""
    positions = np.arange(_SHORTEST_PERIOD, len(failures) - _SHORTEST_PERIOD + 1)
    if not len(positions) or not failures.sum():
        return None
    early = np.array([failures.cumsum()[positions - 1], years.cumsum()[positions - 1]])
    late = np.array([[failures.sum()], [years.sum()]]) - early
    fit = xlogy(early[0], early[0] / early[1]) + xlogy(late[0], late[0] / late[1])
    best = int(fit.argmax())
    before, after = early[0, best] / early[1, best], late[0, best] / late[1, best]
    expected = years * np.where(np.arange(len(years)) < positions[best], before, after)
    deviance = 2 * (fit[best] - xlogy(failures.sum(), failures.sum() / years.sum()))
    scale = np.fmax(1, dispersion(failures, expected, 2))
    p_value = min(1.0, len(positions) * chdtrc(1, max(deviance, 0) / scale))
    return Step(int(positions[best]), after / before if before else np.inf, p_value)


def periods(by_year: pd.DataFrame, rules: Rates) -> pd.DataFrame:
    """Splits the record at every large and significant step. `p_value` is that of the step into a period."""
    failures, years = by_year.failures.to_numpy(float), by_year.dam_years.to_numpy(float)
    starts = {0: np.nan}

    def split(start: int, end: int) -> None:
        step = best_step(failures[start:end], years[start:end])
        if step and step.p_value < rules.reporting_p:
            # A small step may hide a large one on either side of it, so the search goes on.
            starts[start + step.position] = step.p_value
            split(start, start + step.position)
            split(start + step.position, end)

    split(0, len(by_year))
    while True:
        table = _summed(by_year, starts)
        ratios = np.abs(np.diff(np.log(table.rate.clip(lower=1e-300))))
        if not len(ratios) or ratios.min() >= np.log(rules.reporting_ratio):
            return table
        del starts[sorted(starts)[int(ratios.argmin()) + 1]]


def _summed(by_year: pd.DataFrame, starts: dict[int, float]) -> pd.DataFrame:
    period = np.searchsorted(sorted(starts), np.arange(len(by_year)), side="right")
    table = by_year.groupby(period).agg(
        first_year=("year", "min"),
        last_year=("year", "max"),
        failures=("failures", "sum"),
        dam_years=("dam_years", "sum"),
    )
    p_values = [starts[start] for start in sorted(starts)][: len(table)]
    return table.assign(rate=table.failures / table.dam_years, p_value=p_values).reset_index(drop=True)


def uneven_record(found: pd.DataFrame, rules: Rates) -> str | None:
    """A warning if the window spans a step, or lies where far less is reported than in the fullest period."""
    if len(found) < 2:
        return None
    first, last = rules.first_year or 0, rules.last_year
    inside = found[(found.last_year >= first) & (found.first_year <= last)]
    # A list's early years can show a high rate from a few famous failures, so the count decides.
    fullest = found.loc[found.failures.idxmax()]
    start, end = int(fullest.first_year), int(fullest.last_year)
    others = inside[inside.first_year != start]
    rate = others.failures.sum() / others.dam_years.sum() if len(others) else np.nan
    thin = rate * rules.reporting_ratio <= fullest.rate
    if len(inside) < 2 and not thin:
        return None
    sides = [f"before {start}"] * bool((others.first_year < start).any())
    sides += [f"after {end}"] * bool((others.first_year > start).any())
    when = " and ".join(sides)
    if thin:
        verdict = f"The failure list is thin {when}, so the rate is probably far too low and is not the nation's"
    else:
        verdict = "The rate mixes periods that differ in reporting or in real risk"
    place = "spans a change in reporting" if len(inside) > 1 else "lies before or after a change in reporting"
    return (
        f"Uneven record: the window {place}. At all heights the list has {fullest.rate:.1e} failures per "
        f"dam-year in {start}-{end}, and {rate:.1e} {when}. {verdict}. "
        f"Suggested window: --set rates.first_year={start} --set rates.last_year={end}."
    )
