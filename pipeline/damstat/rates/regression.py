"""Poisson regression of failures on type, vintage, height and age together."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.special import xlogy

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
_MOST_ROUNDS = 100


class Fit(NamedTuple):
    """Each term's log rate ratio and its standard error, and the failures that the fit expects in each cell."""

    logs: pd.Series
    errors: pd.Series
    expected: np.ndarray


def poisson_fit(design: pd.DataFrame, failures: pd.Series, dam_years: pd.Series) -> Fit:
    """The maximum-likelihood fit of log rate to the columns of `design`, by iteratively reweighted least squares."""
    terms, seen, offset = design.to_numpy(float), failures.to_numpy(float), np.log(dam_years.to_numpy(float))
    expected, deviance = (seen + seen.mean()) / 2, np.inf
    for _ in range(_MOST_ROUNDS):
        root = np.sqrt(expected)
        inverse = np.linalg.pinv(terms * root[:, None])
        logs = inverse @ (root * (np.log(expected) - offset + (seen - expected) / expected))
        expected = np.exp(terms @ logs + offset)
        before, deviance = deviance, 2 * (xlogy(seen, seen / expected) - seen + expected).sum()
        if abs(before - deviance) < 1e-8:
            break
    errors = np.sqrt((inverse**2).sum(axis=1))
    return Fit(pd.Series(logs, design.columns), pd.Series(errors, design.columns), expected)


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
    fit = poisson_fit(design, cells.failures, cells.dam_years)
    freedom = len(cells) - design.shape[1]
    across_cells = ((cells.failures - fit.expected) ** 2 / fit.expected).sum() / freedom if freedom > 0 else np.nan
    by_year = by_year.merge(cells[factors].assign(rate=fit.expected / cells.dam_years))
    years = by_year.assign(expected=by_year.rate * by_year.dam_years).groupby("year")[["failures", "expected"]].sum()
    across_years = dispersion(years.failures.to_numpy(float), years.expected.to_numpy(float))
    _add_ratios(levels, fit.logs.drop("constant"), fit.errors.drop("constant"), np.fmax(1, across_years))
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
