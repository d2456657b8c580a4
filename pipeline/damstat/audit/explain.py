"""Walks from an input file's row to the numbers that rest on it."""

import re

import pandas as pd

from damstat.audit import Folder, Steps, rate_steps
from damstat.audit.query import reading
from damstat.core import db
from damstat.core.errors import InputError, some, suggest

_MOST_CASES = 3
# A folder of an earlier release has only the formula as it runs.
_AS_PRINTED = "REPLACE (coalesce(printed, formula) AS formula) FROM equations"
_NEAREST_IDS = """
    SELECT dam_id FROM (FROM dams UNION ALL BY NAME FROM failures) WHERE dam_id IS NOT NULL
    ORDER BY lower(name) = lower($1) DESC NULLS LAST, levenshtein(dam_id, upper($1)), dam_id LIMIT 3"""
_IDS_OF_THAT_NAME = "SELECT dam_id FROM dams WHERE lower(name) = lower(?) AND dam_id IS NOT NULL LIMIT 5"


def explain(subject: str, out: Folder = ".", database: str | None = None, method: str = "published") -> Steps:
    """Each step's title with its table.

    `subject` is an equation, a dam ID, a breach case, a predicted dam, or a source or group of the failure rates.
    """
    subject = subject.strip()
    with reading(out) as connection:
        cases = db.frame(connection, "FROM breach_cases")
        if database and database not in set(cases.database):
            raise InputError(f'There is no database "{database}". There are: {some(list(cases.database.unique()))}.')
        searched = cases[cases.database == database] if database else cases
        steps = (
            _equation_steps(connection, subject.lower(), database or "wahl1998", method)
            or rate_steps.dam(connection, subject.upper())
            or _case_steps(connection, searched, subject, method)
            or _predicted_dam_steps(connection, subject)
            or rate_steps.rates(connection, subject)
        )
        if not steps:
            hint = _hint(connection, cases, subject)
            raise InputError(f'"{subject}" is not an equation, a case, a dam ID or a rate of this run.{hint}')
    return {title: table for title, table in steps.items() if len(table)}


def _short_name(name: str) -> str:
    return re.split(r",| \(", name)[0]


def _equation_steps(connection: db.Connection, name: str, database: str, method: str) -> Steps:
    record = db.frame(connection, f"SELECT * EXCLUDE (mathml, sql, printed) {_AS_PRINTED} WHERE equation = ?", name)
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
    return steps | _scores_and_predictions(connection, name, database)


def _scores_and_predictions(connection: db.Connection, name: str, database: str) -> Steps:
    """What an equation is built from, how it does on dams that it has not seen, and what it predicts."""
    parts = f"""
        SELECT equation, formula, citation FROM (SELECT * {_AS_PRINTED})
        WHERE equation IN (SELECT unnest(regexp_extract_all(formula, '\\w+')) FROM equations WHERE equation = ?)
        ORDER BY equation"""
    held_out = """
        SELECT file, source_row, name, predicted, lower, upper, observed, observed BETWEEN lower AND upper AS held
        FROM breach_fit_predictions JOIN breach_cases USING (database, case_id)
        WHERE equation = ? AND database = ? AND observed IS NOT NULL AND predicted IS NOT NULL
        ORDER BY file, source_row"""
    scores = """
        SELECT database, cases, intervals, rank, n, bias, rmse, held, score
        FROM breach_leaderboard WHERE equation = ?"""
    predictions = "SELECT name, value, lower, upper, unit, flags FROM predictions WHERE equation = ?"
    return {
        "The equations that it is built from": db.frame(connection, parts, name),
        "Its fitted coefficients": db.frame(
            connection, "SELECT * EXCLUDE (equation) FROM breach_fits WHERE equation = ?", name
        ),
        f"Each case of {database} with its 95% limits, predicted without its own dam": db.frame(
            connection, held_out, name, database
        ),
        "Its scores on the leaderboard": db.frame(connection, scores, name),
        "What it predicts in this run": db.frame(connection, predictions, name),
    }


def _case_steps(connection: db.Connection, cases: pd.DataFrame, subject: str, method: str) -> Steps:
    names, wanted = cases.name.str.lower(), subject.lower()
    by_id = (cases.case_id == subject) & (cases.database == cases.database.iloc[0])
    whole_word = names.str.contains(rf"(?:^|\W){re.escape(wanted)}(?:\W|$)")
    found = next(
        (
            cases[hit]
            for hit in ((names == wanted) | (names.map(_short_name) == wanted), by_id, whole_word)
            if hit.any()
        ),
        None,
    )
    if found is None or found.name.map(_short_name).nunique() > _MOST_CASES:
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


def _predicted_dam_steps(connection: db.Connection, name: str) -> Steps:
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


def _hint(connection: db.Connection, cases: pd.DataFrame, subject: str) -> str:
    def column(query: str, *values: str) -> list[str]:
        return [row[0] for row in db.rows(connection, query, *values)]

    known = [
        *column("SELECT equation FROM equations"),
        *cases.name.map(_short_name),
        *column("SELECT DISTINCT source FROM failure_rates ORDER BY ALL"),
    ]
    partial = [name for name in dict.fromkeys(known) if subject.lower() in name.lower()]
    if meant := column(_IDS_OF_THAT_NAME, subject) + partial:
        return f" Did you mean {some(meant)}?"
    return suggest(subject, known + column(_NEAREST_IDS, subject))
