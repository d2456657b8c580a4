"""Each case's interval as `predict` would have given it, made without that case's dam."""

import numpy as np
import pandas as pd

from damstat.breach.equations import evaluate
from damstat.breach.equations.evaluate import Columns
from damstat.breach.equations.record import Catalogue
from damstat.breach.equations.symbols import QUANTITIES
from damstat.breach.study import intervals
from damstat.breach.study.folds import dam_numbers
from damstat.breach.study.trapezoid import Bands, banded, reshaped
from damstat.params import Params


def as_run(cases: pd.DataFrame, catalogue: Catalogue, params: Params) -> Columns:
    """Each equation on each case, with no observed width, volume or rate of erosion."""
    return evaluate.beforehand(cases.assign(erosion_rate_m_h=np.nan), list(catalogue.values()), params)


def observations(cases: pd.DataFrame) -> Columns:
    return {name: cases[quantity.observed].to_numpy(float) for name, quantity in QUANTITIES.items()}


def held_out_intervals(
    cases: pd.DataFrame, catalogue: Catalogue, published: pd.DataFrame, params: Params
) -> pd.DataFrame:
    """The calibrated interval, and the published one, of each equation of the catalogue on each case."""
    values, observed = as_run(cases, catalogue, params), observations(cases)
    printed = {row.equation: banded(values[row.equation], row.lower, row.upper) for row in published.itertuples()}
    calibrated = _calibrated(cases, catalogue, values, observed)
    tables = [
        _rows(cases, catalogue, bands, observed).assign(intervals=kind)
        for kind, bands in (("calibrated", calibrated), ("published", printed))
    ]
    return pd.concat(tables, ignore_index=True)


def _calibrated(cases: pd.DataFrame, catalogue: Catalogue, values: Columns, observed: Columns) -> Bands:
    dams, databases = dam_numbers(cases.name), cases.groupby("database", sort=False).indices.values()
    bands = {}
    for name, equation in catalogue.items():
        judged = catalogue[equation.interval_of or name]
        errors = intervals.log_errors(values[judged.id], observed[judged.quantity])
        multipliers = np.empty((len(cases), 2))
        for rows in databases:
            multipliers[rows] = intervals.held_out_multipliers(errors[rows], dams[rows])
        bands[name] = banded(values[name], *multipliers.T)
    return bands | reshaped(catalogue, bands, cases.breach_height_m.to_numpy(float))


def _rows(cases: pd.DataFrame, catalogue: Catalogue, bands: Bands, observed: Columns) -> pd.DataFrame:
    names = [name for name in catalogue if name in bands]
    predicted, lower, upper = np.stack([bands[name] for name in names], axis=1)
    seen = np.stack([observed[catalogue[name].quantity] for name in names])
    equation, case = np.nonzero((predicted > 0) & (seen > 0) & np.isfinite(lower))
    order = np.argsort(pd.factorize(cases.database)[0][case], kind="stable")
    cells = equation[order], case[order]
    return (
        cases[["database", "case_id", "name"]]
        .iloc[cells[1]]
        .assign(
            equation=np.array(names)[cells[0]],
            quantity=np.array([catalogue[name].quantity for name in names])[cells[0]],
            predicted=predicted[cells],
            observed=seen[cells],
            lower=lower[cells],
            upper=upper[cells],
        )
    )


def cross_validated_intervals(fitted: pd.DataFrame, cases: pd.DataFrame, quantities: dict[str, str]) -> pd.DataFrame:
    """The same rows for predictions that bring their own limits, as those of `breach_fit_predictions` do."""
    scored = fitted[(fitted.predicted > 0) & (fitted.observed > 0) & fitted.lower.notna()]
    rows = cases[["database", "case_id", "name"]].merge(scored)
    place = {"database": pd.factorize(rows.database)[0], "equation": rows.equation.map(list(quantities).index)}
    rows = rows.iloc[np.lexsort((place["equation"], place["database"]))]
    return rows.assign(quantity=rows.equation.map(quantities), intervals="calibrated")


def judged(table: pd.DataFrame) -> pd.DataFrame:
    return table.assign(
        error=np.log10(table.predicted / table.observed),
        held=table.observed.between(table.lower, table.upper),
        score=intervals.interval_score(table.observed, table.lower, table.upper),
    )
