"""Poisson regression of failures on type, vintage, height and age together."""

import warnings

import numpy as np
import pandas as pd
from statsmodels.genmod.families import Poisson
from statsmodels.genmod.generalized_linear_model import GLM

from damstat.core import db
from damstat.params import flat
from damstat.params.sections.rates import Rates
from damstat.rates.database import query_text
from damstat.rates.limits import dispersion

FACTORS = ["type_group", "era", "height", "age"]
_MIN_FAILURES = 5
_FAILURES_PER_TERM = 10
# A standard error above this, in logs, means that the data cannot tell the term from the others.
_UNIDENTIFIED = 5


def rate_ratios(ledger: pd.DataFrame, rules: Rates, by_type: bool = True) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Each level's rate against its factor's reference, and one row on the fit as a whole."""
    with db.connect(flat(rules)) as connection:
        db.register(connection, "ledger", ledger)
        by_year = db.frame(connection, query_text("regression_cells"))
    factors = FACTORS if by_type else [factor for factor in FACTORS if factor != "type_group"]
    levels = pd.concat(
        by_year.groupby(factor, as_index=False)[["failures", "dam_years"]]
        .sum()
        .rename(columns={factor: "level"})
        .assign(factor=factor)
        for factor in factors
    ).reset_index(drop=True)
    # A level with no failure has a ratio of zero and no finite log, and tells nothing of the others.
    for empty in levels[levels.failures == 0].itertuples():
        by_year = by_year[by_year[empty.factor] != empty.level]
    levels["note"] = pd.Series("no failures, so no ratio", levels.index, "str").where(levels.failures == 0)
    cells = by_year.groupby(factors, as_index=False)[["failures", "dam_years"]].sum().query("dam_years > 0")
    if cells.failures.sum() < _MIN_FAILURES:
        note = f"Not fitted: fewer than {_MIN_FAILURES} failures have a known age."
        return levels, pd.DataFrame({"failures": [cells.failures.sum()], "note": note})
    references = levels[levels.failures > 0].groupby("factor").dam_years.idxmax()
    levels.loc[references, ["rate_ratio", "note"]] = [1.0, "reference"]
    design = _design(cells, levels)
    with warnings.catch_warnings(), np.errstate(all="ignore"):
        # Separation is judged below, by the standard errors.
        warnings.simplefilter("ignore")
        fit = GLM(cells.failures, design, family=Poisson(), offset=np.log(cells.dam_years)).fit()
        across_cells = fit.pearson_chi2 / fit.df_resid if fit.df_resid > 0 else np.nan
    by_year = by_year.merge(cells[factors].assign(rate=fit.fittedvalues / cells.dam_years))
    years = by_year.assign(expected=by_year.rate * by_year.dam_years).groupby("year")[["failures", "expected"]].sum()
    across_years = dispersion(years.failures.to_numpy(float), years.expected.to_numpy(float))
    _add_ratios(levels, fit.params.drop("constant"), fit.bse.drop("constant"), np.fmax(1, across_years))
    few = cells.failures.sum() < _FAILURES_PER_TERM * (design.shape[1] - 1)
    summary = {"failures": cells.failures.sum(), "dispersion_years": across_years, "dispersion_cells": across_cells}
    caution = f"Fewer than {_FAILURES_PER_TERM} failures for each term: the ratios are rough." if few else None
    return levels, pd.DataFrame([summary | {"note": caution}])


def _design(cells: pd.DataFrame, levels: pd.DataFrame) -> pd.DataFrame:
    """An indicator for each level, named by its row in `levels`. Those that repeat others are noted and left out."""
    design = pd.DataFrame({"constant": 1.0}, cells.index)
    for row in levels[levels.note.isna()].itertuples():
        design[row.Index] = (cells[row.factor] == row.level).astype(float)
    rank = np.linalg.matrix_rank(design)
    tangled = [term for term in design.columns[1:] if np.linalg.matrix_rank(design.drop(columns=term)) == rank]
    levels.loc[tangled, "note"] = "cannot be told from the other factors"
    for term in tangled:
        if np.linalg.matrix_rank(design.drop(columns=term)) == rank:
            design = design.drop(columns=term)
    return design


def _add_ratios(levels: pd.DataFrame, logs: pd.Series, errors: pd.Series, scale: float) -> None:
    for row in logs.index[levels.note[logs.index].isna()]:
        if errors[row] < _UNIDENTIFIED:
            half = 1.959964 * errors[row] * np.sqrt(scale)
            levels.loc[row, ["rate_ratio", "lower", "upper"]] = np.exp(logs[row] + np.array([0, -half, half]))
        else:
            levels.loc[row, "note"] = "cannot be told from the other factors"
