"""The error of every equation on every case, and Wahl's table of them."""

import numpy as np
import pandas as pd

from damstat.breach.equations import evaluate
from damstat.breach.equations.catalogue import Catalogue, Equation
from damstat.breach.equations.symbols import QUANTITIES
from damstat.breach.study import fits
from damstat.breach.study.intervals import student_half_width
from damstat.core import db
from damstat.params import Params, flat

METHODS = ["published", "uniform", "all_cases"]


def with_fits(catalogue: Catalogue) -> Catalogue:
    return catalogue | {name: fits.placeholder(name) for name in fits.FITS}


def fit_predictions(cases: pd.DataFrame, params: Params) -> pd.DataFrame:
    return pd.concat(
        fits.cross_validate(fits.training_cases(database, name, params.breach.assume_classes), name)
        for _, database in cases.groupby("database", sort=False)
        for name in fits.FITS
    )


def errors_sql(catalogue: Catalogue, wanted: list[str], passes: int) -> str:
    """The query from `breach_cases` to the rows of `breach_errors` for the `wanted` equations."""
    needed = [one for one in evaluate.with_dependencies(catalogue, wanted) if one.id not in fits.FITS]
    cases = "breach_cases"
    if fitted := [name for name in wanted if name in fits.FITS]:
        columns = ", ".join(f"max(predicted) FILTER (equation = '{name}') AS {name}" for name in fitted)
        held_out = f"SELECT database, case_id, {columns} FROM breach_fit_predictions GROUP BY ALL"
        cases += f" LEFT JOIN ({held_out}) USING (database, case_id)"
    rows = [_prediction(catalogue[name]) for name in wanted]
    predictions = evaluate.long_sql(rows, "database, case_id, name", evaluate.values_sql(needed, cases))
    errors = db.given("predictions", predictions, db.sql_file("breach/study/errors"))
    return after_outlier_rule(f"SELECT *, NULL::DOUBLE AS z FROM (\n{errors}\n)", passes)


def after_outlier_rule(errors: str, passes: int) -> str:
    for _ in range(passes):
        errors = db.given("errors", errors, db.sql_file("breach/study/outliers"))
    return errors


def _prediction(equation: Equation) -> dict[str, str]:
    own = equation.published_sql
    return {
        "equation": db.literal(equation.id),
        "value": equation.id,
        "published_value": evaluate.guarded(equation, own) if own else equation.id,
        "observed": QUANTITIES[equation.quantity].observed,
        "missing": evaluate.missing_sql(equation),
        "set_aside": f"({equation.set_aside})::VARCHAR",
    }


def case_errors(
    cases: pd.DataFrame, catalogue: Catalogue, fitted: pd.DataFrame, set_aside: pd.DataFrame, params: Params
) -> pd.DataFrame:
    catalogue = with_fits(catalogue)
    query = errors_sql(catalogue, list(catalogue), params.breach.outlier_passes)
    with db.connect(flat(params.breach)) as connection:
        db.register(connection, "breach_cases", cases.assign(position=range(len(cases))))
        db.register(connection, "breach_fit_predictions", fitted)
        db.register(connection, "breach_set_aside", set_aside)
        ordered = f"""
            SELECT errors.* FROM ({query}) AS errors JOIN breach_cases USING (database, case_id)
            ORDER BY list_position(?, database), list_position(?, method), list_position(?, equation), position"""
        return db.frame(connection, ordered, list(cases.database.unique()), METHODS, list(catalogue))


def summarise(errors: pd.DataFrame, catalogue: Catalogue, params: Params) -> pd.DataFrame:
    keys = ["database", "method", "equation"]
    with db.connect(flat(params.breach)) as connection:
        db.register(connection, "breach_errors", errors)
        table = errors[keys].drop_duplicates().merge(db.frame(connection, db.sql_file("breach/study/uncertainty")))
    count = table.n_after.where(table.n_after > 1)
    sample_sd = table.band_2se / 2 * (1 if params.breach.sample_sd else np.sqrt(count / (count - 1)))
    half = student_half_width(sample_sd, count)
    table.insert(3, "quantity", table.equation.map({one.id: one.quantity for one in with_fits(catalogue).values()}))
    return table.assign(t_lower=10 ** (-table.mean_error - half), t_upper=10 ** (-table.mean_error + half))
