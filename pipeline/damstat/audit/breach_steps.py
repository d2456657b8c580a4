"""The steps that `explain` shows for an equation, a past failure or a predicted dam."""

import re

import pandas as pd

from damstat.audit import Steps
from damstat.core import db

_MOST_CASES = 3
_MOST_PREDICTIONS = 20


def short_name(name: str) -> str:
    return re.split(r",| \(", name)[0]


def equation(connection: db.Connection, name: str, database: str, method: str) -> Steps:
    record = db.frame(connection, "SELECT * EXCLUDE (mathml, sql) FROM equations WHERE equation = ?", name)
    if record.empty:
        return {}
    inputs = f"{record.inputs[0]}, " if record.inputs[0] else ""
    chosen = (name, database, method)
    where = "equation = $1 AND database = $2 AND method = $3"
    cases = f"""
        SELECT file, source_row, c.name, {inputs}predicted, observed, error, z, status, reason
        FROM breach_errors JOIN breach_cases AS c USING (database, case_id)
        WHERE {where} AND status <> 'missing' ORDER BY file, source_row"""
    counts = f"SELECT status, reason, count(*) AS cases FROM breach_errors WHERE {where} GROUP BY ALL ORDER BY ALL"
    steps = {
        "The equation": record,
        f"Its cases in {database}, method {method}: error = log10(predicted / observed)": db.frame(
            connection, cases, *chosen
        ),
        "What became of every case": db.frame(connection, counts, *chosen),
        "Its rows of the uncertainty table: the mean and 2 Se of the kept errors": db.frame(
            connection, "SELECT * EXCLUDE (equation, quantity) FROM breach_uncertainty WHERE equation = ?", name
        ),
        "Beside the printed row": db.frame(connection, "FROM breach_comparison WHERE equation = ?", name),
    }
    return steps | _its_use(connection, name, record.formula[0], database)


def _its_use(connection: db.Connection, name: str, formula: str, database: str) -> Steps:
    """What an equation is built from, how it does on dams that it has not seen, and what it predicts."""
    parts = "SELECT equation, formula, citation FROM equations WHERE list_contains(?, equation)"
    held_out = """
        SELECT file, source_row, name, predicted, lower, upper, observed, observed BETWEEN lower AND upper AS held
        FROM breach_fit_predictions JOIN breach_cases USING (database, case_id)
        WHERE equation = ? AND database = ? AND observed IS NOT NULL AND predicted IS NOT NULL
        ORDER BY file, source_row"""
    scores = """
        SELECT database, cases, intervals, rank, n, bias, rmse, held, score
        FROM breach_leaderboard WHERE equation = ?"""
    predictions = f"""
        SELECT name, value, lower, upper, unit, flags FROM predictions WHERE equation = ? LIMIT {_MOST_PREDICTIONS}"""
    return {
        "The equations that it is built from": db.frame(connection, parts, re.findall(r"\w+", formula or "")),
        "Its fitted coefficients": db.frame(
            connection, "SELECT * EXCLUDE (equation) FROM breach_fits WHERE equation = ?", name
        ),
        f"Each case of {database} with its 95% limits, predicted without its own dam": db.frame(
            connection, held_out, name, database
        ),
        "Its scores on the leaderboard": db.frame(connection, scores, name),
        f"What it predicts in this run, for up to {_MOST_PREDICTIONS} dams": db.frame(connection, predictions, name),
    }


def case(connection: db.Connection, cases: pd.DataFrame, subject: str, method: str) -> Steps:
    names, wanted = cases.name.str.lower(), subject.lower()
    by_id = (cases.case_id == subject) & (cases.database == cases.database.iloc[0])
    whole_word = names.str.contains(rf"(?:^|\W){re.escape(wanted)}(?:\W|$)")
    found = next(
        (cases[hit] for hit in ((names == wanted) | (names.map(short_name) == wanted), by_id, whole_word) if hit.any()),
        None,
    )
    if found is None or found.name.map(short_name).nunique() > _MOST_CASES:
        return {}
    steps = {}
    errors = """
        SELECT equation, predicted, observed, error, z, status, reason, n_after, mean_error, band_2se
        FROM breach_errors JOIN breach_uncertainty USING (database, method, equation)
        WHERE database = ? AND case_id = ? AND method = ? ORDER BY status = 'missing', quantity, equation"""
    doubts = "SELECT field, value, doubt FROM breach_quality WHERE database = ? AND case_id = ?"
    # The merged database repeats a row of one of the others.
    for row in found[(found.database == found.origin) | (found.database.nunique() == 1)].index:
        case = cases.loc[row]
        title = f"{case['name']} in {case.database}"
        steps[f"{title}: {case.file}, row {case.source_row}, in SI units"] = cases.loc[[row]].dropna(axis="columns")
        steps[f"{title}: doubtful cells"] = db.frame(connection, doubts, case.database, case.case_id)
        steps[f"{title}: its errors by the method {method}, and the table rows that they enter"] = db.frame(
            connection, errors, case.database, case.case_id, method
        )
    return steps


def predicted_dam(connection: db.Connection, name: str) -> Steps:
    """A dam by its name or ID, or all its pool levels by the part of the name before a comma."""
    where = "lower($1) IN (lower(name), lower(split_part(name, ',', 1)), lower(dam_id))"
    rows = db.frame(connection, f"SELECT * EXCLUDE (flag_codes) FROM predictions WHERE {where}", name)
    if rows.empty:
        return {}
    is_recommended = rows.equation.str.startswith("recommended_", na=False)
    return {
        "Its inputs, in SI units": db.frame(connection, f"FROM outflow_dams WHERE {where}", name).dropna(
            axis="columns", how="all"
        ),
        "Its recommended values; explain an equation for the cases behind it": rows[is_recommended],
        "What each equation gives": rows[~is_recommended],
        "Its routed breach": db.frame(connection, f"FROM outflow_summary WHERE {where}", name),
    }
