"""Poisson regression of failures on type, vintage, height and age together, with the calendar allowed for.

Every calendar year has a rate of its own, so dams are compared only with others that stood in the same year. Otherwise
a fall over time would pass for an effect of vintage and of age, since late dams have only late years.
"""

import warnings
from typing import NamedTuple

import numpy as np
import pandas as pd
from statsmodels.genmod.families import Poisson
from statsmodels.genmod.generalized_linear_model import GLM

from damstat.core import db
from damstat.params import flat
from damstat.params.sections import Rates
from damstat.rates.database import query_text
from damstat.rates.limits import dispersion
from damstat.rates.question import period_label

FACTORS = ["type_group", "era", "height", "age"]
_MIN_FAILURES = 5
_FAILURES_PER_TERM = 10
# A standard error above this, in logs, means that the data cannot tell the term from the others.
_UNIDENTIFIED = 5
_TANGLED = "cannot be told from the other factors"


class Fit(NamedTuple):
    """Each term's log rate ratio and its standard error, and the failures that the fit expects in each cell."""

    logs: pd.Series
    errors: pd.Series
    expected: pd.Series


def poisson_fit(design: pd.DataFrame, cells: pd.DataFrame, strata: pd.Series) -> Fit:
    """The fit of log rate to the columns of `design`, with a constant for each of the `strata`.

    A term that only repeats others gets no estimate.
    """
    within = design - design.groupby(strata).transform("mean")
    rank = _rank(within)
    tangled = [term for term in design if _rank(within.drop(columns=term)) == rank]
    for term in tangled:
        if _rank(within.drop(columns=term)) == rank:
            within = within.drop(columns=term)
    terms = np.hstack([design[within.columns], pd.get_dummies(strata, dtype=float)])
    with warnings.catch_warnings(), np.errstate(all="ignore"):
        # Separation is judged by the standard errors.
        warnings.simplefilter("ignore")
        fit = GLM(cells.failures.to_numpy(), terms, Poisson(), exposure=cells.dam_years.to_numpy(), hasconst=True).fit()
    found = pd.DataFrame({"log": fit.params, "error": fit.bse}).head(within.shape[1]).set_axis(within.columns)
    found = found.reindex(design.columns)
    return Fit(found.log, found.error.mask(design.columns.isin(tangled)), pd.Series(fit.fittedvalues, cells.index))


def _rank(terms: pd.DataFrame) -> int:
    return int(np.linalg.matrix_rank(terms)) if terms.size else 0


def rate_ratios(
    ledger: pd.DataFrame, rules: Rates, by_type: bool = True, clustering: float = 1.0
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Each level's rate against its factor's reference, and one row on the fit as a whole.

    The 95% limits are widened for the variance ratio `clustering`. The levels of `period` come from a second fit, in
    which the years of a period share one rate.
    """
    with db.connect(flat(rules)) as connection:
        db.register(connection, "ledger", ledger)
        cells = db.frame(connection, query_text("regression_cells"))
    years = cells.year.groupby(np.searchsorted(rules.period_breaks, cells.year, side="right"))
    cells["period"] = list(map(period_label, years.transform("min"), years.transform("max")))
    levels = _levels(cells, [*(FACTORS if by_type else FACTORS[1:]), "period"])
    # A level with no failure has a ratio of zero and no finite log, and tells nothing of the others.
    for empty in levels[levels.failures == 0].itertuples():
        cells = cells[cells[empty.factor] != empty.level]
    # A dam that fails in its year of completion has stood for some of it, though that year may add no dam-years.
    cells = cells.assign(dam_years=cells.dam_years.where(cells.dam_years > 0, cells.failures / 2)).query(
        "dam_years > 0"
    )
    failures = cells.failures.sum()
    if failures < _MIN_FAILURES:
        note = f"Not fitted: fewer than {_MIN_FAILURES} failures have a known age."
        return levels, pd.DataFrame({"failures": [failures], "note": note})
    references = levels[levels.failures > 0].groupby("factor").dam_years.idxmax()
    levels.loc[references, ["rate_ratio", "note"]] = [1.0, "reference"]
    terms = levels[levels.note.isna()]
    telling = cells[cells.groupby("year").failures.transform("sum") > 0]
    by_year = _ratios(terms[terms.factor != "period"], telling, telling.year, clustering)[0]
    by_period, fit = _ratios(terms, cells, pd.Series(0, cells.index), clustering)
    levels.update(pd.concat([by_year, by_period[terms.factor == "period"]]))
    few = failures < _FAILURES_PER_TERM * len(by_year)
    caution = f"Fewer than {_FAILURES_PER_TERM} failures for each term: the ratios are rough." if few else None
    return levels, pd.DataFrame([{"failures": failures, **_dispersions(cells, fit), "note": caution}])


def _levels(cells: pd.DataFrame, factors: list[str]) -> pd.DataFrame:
    sums = [cells.groupby(factor)[["failures", "dam_years"]].sum() for factor in factors]
    levels = pd.concat(sums, keys=factors, names=["factor", "level"]).reset_index()
    note = pd.Series("no failures, so no ratio", levels.index, object).where(levels.failures == 0, None)
    return levels.assign(rate_ratio=np.nan, lower=np.nan, upper=np.nan, note=note)


def _ratios(terms: pd.DataFrame, cells: pd.DataFrame, strata: pd.Series, clustering: float) -> tuple[pd.DataFrame, Fit]:
    """The ratio and limits of each level in `terms`, or a note that the data cannot give them."""
    design = pd.DataFrame({row.Index: cells[row.factor] == row.level for row in terms.itertuples()}, cells.index)
    fit = poisson_fit(design.astype(float), cells, strata)
    known = fit.errors < _UNIDENTIFIED
    logs, half = fit.logs.where(known), 1.959964 * fit.errors * clustering**0.5
    ratios = pd.DataFrame({"rate_ratio": np.exp(logs), "lower": np.exp(logs - half), "upper": np.exp(logs + half)})
    return ratios.assign(note=pd.Series(_TANGLED, ratios.index, object).mask(known)), fit


def _dispersions(cells: pd.DataFrame, fit: Fit) -> dict[str, float]:
    """Pearson's variance ratios about the fit by periods: of the years, and of the cells of all the factors."""
    fitted = cells.assign(expected=fit.expected)
    years = fitted.groupby("year")[["failures", "expected"]].sum()
    pooled = fitted.groupby([*FACTORS, "period"])[["failures", "expected"]].sum()
    freedom = len(pooled) - fit.logs.count() - 1
    squares = ((pooled.failures - pooled.expected) ** 2 / pooled.expected).sum()
    return {
        "dispersion_years": dispersion(
            years.failures.to_numpy(float), years.expected.to_numpy(float), cells.period.nunique()
        ),
        "dispersion_cells": squares / freedom if freedom > 0 else np.nan,
    }
