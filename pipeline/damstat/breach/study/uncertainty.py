"""The error of every equation on every case, and Wahl's table of them."""

from dataclasses import replace

import numpy as np
import pandas as pd

from damstat.breach.equations import evaluate
from damstat.breach.equations.catalogue import Catalogue, Equation
from damstat.breach.equations.symbols import QUANTITIES, RECOMMENDED, SYMBOLS
from damstat.breach.study import fits, recommended, resampling
from damstat.breach.study.intervals import student_half_width
from damstat.breach.study.messages import Reason, Warn, wording_sql
from damstat.breach.study.size_trend import size_trend
from damstat.core import db, notices
from damstat.params import Params, flat

METHODS = ["published", "uniform", "all_cases"]
# What is refitted on each database, with its quantity. Its errors are those of `fit_predictions`.
FITTED = fits.FITS | RECOMMENDED
_HOW_SURE = ["mean_low", "mean_high", "band_low", "band_high", "size_slope", "size_p"]
# SQL for some value of each class, to stand in for those that a user might fill in. Any number will do for the rest.
_ANY_CLASS = {
    "failure_mode": {"failure_mode": "'piping'"},
    "dam_type": {"dam_type": "'homogeneous'", "fill_class": "'earthfill'"},
    "erodibility": {"erodibility": "'medium'", "rated_erodibility": "'medium'"},
}
_NO_CODE = "NULL::VARCHAR"
_NOTES = (Reason.TOO_FEW_FOR_RULE, Reason.MAD_ZERO, Reason.NO_CASES, Reason.ONE_CASE)


def with_fits(catalogue: Catalogue) -> Catalogue:
    """The catalogue with damstat's own fits and the recommended values."""
    own = [*map(fits.record, fits.FITS), *map(recommended.record, RECOMMENDED)]
    # What they take from the cases, they take without the dam that they predict.
    return catalogue | {equation.id: replace(equation, fitted_on=[]) for equation in own}


def fit_predictions(cases: pd.DataFrame, catalogue: Catalogue, params: Params) -> pd.DataFrame:
    """The rows of `breach_fit_predictions`: each case as predicted from the other dams of its database."""
    own = [
        training.cross_validate()
        for _, database in cases.groupby("database", sort=False)
        for training in fits.trainings(database, params.breach.assume_classes)
    ]
    return pd.concat([*own, recommended.cross_validate(cases, catalogue, params)])


def errors_sql(catalogue: Catalogue, wanted: list[str], passes: int, method: str | None = None) -> str:
    """The query from `breach_cases` to the rows of `breach_errors` for the `wanted` equations, but for the wording."""
    needed = [one for one in evaluate.with_dependencies(catalogue, wanted) if one.id not in FITTED]
    cases = "(SELECT *, row_number() OVER () AS position FROM breach_cases)"
    if fitted := [name for name in wanted if name in FITTED]:
        columns = ", ".join(f"max(predicted) FILTER (equation = '{name}') AS {name}" for name in fitted)
        held_out = f"SELECT database, case_id, {columns} FROM breach_fit_predictions GROUP BY ALL"
        cases += f" LEFT JOIN ({held_out}) USING (database, case_id)"
    rows = [_prediction(catalogue[name]) for name in wanted]
    predictions = evaluate.long_sql(rows, "database, case_id, name, position", evaluate.values_sql(needed, cases))
    errors = db.with_cte("predictions", predictions, db.sql_file("breach/study/errors"))
    only = f" WHERE method = {db.literal(method)}" if method else ""
    return after_outlier_rule(f"SELECT *, NULL::DOUBLE AS z FROM (\n{errors}\n){only}", passes)


def after_outlier_rule(errors: str, passes: int) -> str:
    """The query `errors`, with the outlier rule applied to it `passes` times."""
    for _ in range(passes):
        errors = db.with_cte("errors", errors, db.sql_file("breach/study/outliers"))
    return errors


def _prediction(equation: Equation) -> dict[str, str]:
    own, left_out = equation.published_sql, equation.set_aside
    return {
        "equation": db.literal(equation.id),
        "value": equation.id,
        "published_value": evaluate.null_without_inputs(equation, own) if own else equation.id,
        "observed": QUANTITIES[equation.quantity].observed,
        "missing": evaluate.missing_sql(equation),
        "set_aside": f"CASE WHEN {left_out.when} THEN {db.literal(left_out.code)} END" if left_out else _NO_CODE,
    }


def case_errors(
    cases: pd.DataFrame,
    catalogue: Catalogue,
    fitted: pd.DataFrame | None,
    set_aside: pd.DataFrame,
    params: Params,
    method: str | None = None,
) -> pd.DataFrame:
    """The rows of `breach_errors`, or one `method`'s. Without `fitted`, only the catalogue's own equations have any."""
    wordings = Reason.wordings() | {
        one.set_aside.code: one.set_aside.text for one in catalogue.values() if one.set_aside
    }
    with db.connect(flat(params.breach)) as connection:
        db.register(connection, "breach_cases", cases)
        db.register(connection, "breach_set_aside", set_aside)
        if fitted is not None:
            catalogue = with_fits(catalogue)
            db.register(connection, "breach_fit_predictions", fitted)
        query = f"""
            SELECT * EXCLUDE (position, detail), {wording_sql(wordings, "reason_code", "detail")} AS reason
            FROM ({errors_sql(catalogue, list(catalogue), params.breach.outlier_passes, method)})
            ORDER BY list_position(?, database), list_position(?, method), list_position(?, equation), position"""
        return db.frame(connection, query, list(cases.database.unique()), METHODS, list(catalogue))


def summary_sql() -> str:
    """The query from `breach_errors` to Wahl's table."""
    note = wording_sql({one.code: one.value for one in _NOTES}, "note_code")
    rows = db.sql_file("breach/study/uncertainty")
    return f"SELECT * EXCLUDE (note_code), {note} AS note, note_code FROM (\n{rows})"


def summarise(errors: pd.DataFrame, catalogue: Catalogue, params: Params) -> pd.DataFrame:
    """The rows of `breach_uncertainty` for rows of `breach_errors`."""
    keys = ["database", "method", "equation"]
    with db.connect({"breach.sample_sd": params.breach.sample_sd}) as connection:
        db.register(connection, "breach_errors", errors[[*keys, "error", "status", "reason_code"]])
        table = errors[keys].drop_duplicates().merge(db.frame(connection, summary_sql()))
    count = table.n_after.where(table.n_after > 1)
    sample_sd = table.band_2se / 2 * (1 if params.breach.sample_sd else np.sqrt(count / (count - 1)))
    half = student_half_width(sample_sd, count)
    table.insert(3, "quantity", table.equation.map({one.id: one.quantity for one in with_fits(catalogue).values()}))
    table = table.assign(t_lower=10 ** (-table.mean_error - half), t_upper=10 ** (-table.mean_error + half))
    return table[[*table.columns.drop("note_code"), "note_code"]]


def with_limits(table: pd.DataFrame, errors: pd.DataFrame, cases: pd.DataFrame, params: Params) -> pd.DataFrame:
    """The table, with 95% limits for each row's mean error and band, and the slope of its errors on size."""
    keys = ["database", "method", "equation"]
    rows = errors[(errors.predicted > 0) & (errors.observed > 0)]
    rows = rows.merge(cases[["database", "case_id", "water_depth_m"]])
    # The slope is over all cases, and so over those that a method sets aside too.
    every_error = np.log10((rows.predicted / rows.observed).to_numpy(float))
    error, depth = rows.error.to_numpy(float), rows.water_depth_m.to_numpy(float)
    is_kept = (rows.status == "kept").to_numpy(bool)
    limits: dict[tuple[int, bytes], tuple[float, ...]] = {}
    found = []
    # Rows with as many cases share their samples, and two methods often leave an equation the same errors.
    groups = sorted(rows.groupby(keys).indices.items(), key=lambda group: np.isfinite(error[group[1]]).sum())
    for (database, method, equation), places in groups:
        used = error[places][np.isfinite(error[places])]
        passes = 0 if method == "all_cases" else params.breach.outlier_passes
        if (task := (passes, used.tobytes())) not in limits:
            limits[task] = resampling.row_limits(used, error[places][is_kept[places]], passes, params.breach)
        trend = size_trend(every_error[places], depth[places])
        found.append((database, method, equation, *limits[task], *((trend.slope, trend.p) if trend else (np.nan,) * 2)))
    types = dict(table[keys].dtypes) | dict.fromkeys(_HOW_SURE, float)
    return table.merge(pd.DataFrame(found, columns=list(types)).astype(types), how="left")


def warn_of_notes(summary: pd.DataFrame) -> None:
    """Warns of the rows that have too few cases, or errors too alike, for the outlier rule."""
    doubtful = summary[(summary.method == "uniform") & (summary.n_before > 0) & summary.note.notna()]
    for (database, note), rows in doubtful.groupby(["database", "note"]):
        notices.warn(Warn.DOUBTFUL_ROWS, database=database, count=len(rows), note=note)


def missing_input_gains(cases: pd.DataFrame, catalogue: Catalogue, params: Params) -> pd.DataFrame:
    """The rows of `breach_unlocks`: what each database would gain if one column alone were filled for every case."""
    fields = [symbol.needs for symbol in SYMBOLS.values()] + [quantity.observed for quantity in QUANTITIES.values()]
    equations = with_fits(catalogue)
    filled = {
        column: f"coalesce({column}, CASE field WHEN '{field}' THEN {value} END) AS {column}"
        for field in filter(None, fields)
        for column, value in _ANY_CLASS.get(field, {field: "1.0"}).items()
    }
    # Every case once with each field filled, and once as it is, under the field ''.
    trials = f"(SELECT * REPLACE ({', '.join(filled.values())}) FROM breach_cases, unnest(?) AS fields(field))"
    counts = [
        f"count({evaluate.null_without_inputs(one, '1') if name in FITTED else name} "
        f"+ {QUANTITIES[one.quantity].observed}) AS {name}"
        for name, one in equations.items()
    ]
    query = f"SELECT database, field, {', '.join(counts)} FROM ({evaluate.values_sql(catalogue.values(), trials)})"
    with db.connect(flat(params.breach)) as connection:
        db.register(connection, "breach_cases", cases)
        tests = db.frame(connection, f"{query} GROUP BY ALL", list(dict.fromkeys(fields)))
    tests = tests.set_index(["database", "field"])
    # What is fitted is tested on each case from the others, so it needs one more than a fit does.
    for name in FITTED:
        tests[name] = tests[name].where(tests[name] > (fits if name in fits.FITS else recommended).MIN_CASES, 0)
    tests[recommended.BOTTOM] *= tests[[recommended.WIDTH, recommended.SLOPE]].all(axis=1)
    now = tests.xs("", level="field").loc[tests.index.get_level_values("database")].to_numpy()
    table = pd.DataFrame({"equations": ((tests > 0) & (now == 0)).sum(axis=1), "tests": (tests - now).sum(axis=1)})
    table = table[table.tests > 0].reset_index()
    return table.sort_values(["database", "equations", "tests", "field"], ascending=[True, False, False, True])
