"""Weights dam-years by age and vintage, so that a stock of young or early dams is not taken for a fuller list."""

import numpy as np
import pandas as pd

_COUNTS = ["dam_years", "failures", "events", "list_failures", "own_events", "large_failures", "own_large_failures"]
# Each weight is drawn towards 1 as if by this many failures, so that a few failures cannot set it.
_PRIOR_FAILURES = 2
_ROUNDS = 100


def by_year(cells: pd.DataFrame) -> pd.DataFrame:
    """From the rows of `reporting.sql` to a row for each year that has dams at risk."""
    dated = cells[cells.age_band.notna()]
    weights = pd.Series(_weights(dated), dated.index, float).reindex(cells.index)
    # An undated dam weighs as much as the mean dated dam of that year.
    mean = (weights * dated.at_risk).groupby(cells.year).sum() / dated.at_risk.groupby(dated.year).sum()
    weights = weights.fillna(cells.year.map(mean)).fillna(1.0)
    weighted = cells.assign(
        adjusted_years=cells.at_risk * weights, large_adjusted_years=cells.large_at_risk * weights
    ).groupby("year", as_index=False)
    years = weighted[[*_COUNTS, "large_at_risk", "adjusted_years", "large_adjusted_years"]].sum()
    return years[years.adjusted_years > 0].reset_index(drop=True)


def _weights(cells: pd.DataFrame) -> np.ndarray:
    """Each cell's relative risk, by a Poisson model with a rate of its own for every year.

    Dams are thus compared only with others of the same year, and a change in reporting cannot leak into the weights.
    """
    year, age, vintage = (pd.factorize(cells[name])[0] for name in ("year", "age_band", "vintage"))
    at_risk = cells.at_risk.to_numpy(float)
    failures = np.where(at_risk > 0, cells.failures, 0.0)
    by_age = by_vintage = np.ones(len(cells))

    def effect(level: np.ndarray, expected: np.ndarray, prior: float) -> np.ndarray:
        return ((np.bincount(level, failures) + prior) / np.maximum(np.bincount(level, expected) + prior, 1e-300))[
            level
        ]

    for _ in range(_ROUNDS):
        in_year = at_risk * effect(year, at_risk * by_age * by_vintage, 0)
        by_age = effect(age, in_year * by_vintage, _PRIOR_FAILURES)
        by_vintage = effect(vintage, in_year * by_age, _PRIOR_FAILURES)
    return by_age * by_vintage
