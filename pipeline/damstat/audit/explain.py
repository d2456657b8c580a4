"""Walks from an input file's row to the numbers that rest on it."""

import re

import pandas as pd

from damstat.audit import Folder
from damstat.audit.query import reading
from damstat.core import db
from damstat.core.errors import InputError, some, suggest

Steps = dict[str, pd.DataFrame]
_MOST_CASES = 3


def explain(subject: str, out: Folder = ".", database: str | None = None, method: str = "published") -> Steps:
    """The steps for an equation, a breach case or a dam ID: each title with its table."""
    subject = subject.strip()
    with reading(out) as connection:
        cases = db.frame(connection, "FROM breach_cases")
        if database and database not in set(cases.database):
            raise InputError(f'There is no database "{database}". There are: {some(list(cases.database.unique()))}.')
        steps = _equation(connection, subject.lower(), database or "wahl1998", method)
        steps = steps or _dam(connection, subject.upper())
        steps = steps or _case(connection, cases[cases.database == database] if database else cases, subject, method)
        if steps:
            return steps
        nearest = "SELECT dam_id FROM (FROM dams UNION ALL BY NAME FROM failures) WHERE dam_id IS NOT NULL"
        nearest += " ORDER BY lower(name) = lower($1) DESC NULLS LAST, levenshtein(dam_id, upper($1)), dam_id LIMIT 3"
        known = [*db.frame(connection, "SELECT equation FROM equations").equation, *cases.name.map(_short)]
        ids = list(db.frame(connection, nearest, subject).dam_id)
        named = db.frame(
            connection, "SELECT dam_id FROM dams WHERE lower(name) = lower(?) LIMIT 5", subject
        ).dam_id.dropna()
    partial = [name for name in dict.fromkeys(known) if subject.lower() in name.lower()]
    hint = f" Did you mean {some([*named, *partial])}?" if len(named) or partial else suggest(subject, known + ids)
    raise InputError(f'"{subject}" is not an equation, a case or a dam ID of this run.{hint}')


def _short(name: str) -> str:
    return re.split(r",| \(", name)[0]


def _equation(connection: db.Connection, name: str, database: str, method: str) -> Steps:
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
    return _filled(steps)


def _case(connection: db.Connection, cases: pd.DataFrame, subject: str, method: str) -> Steps:
    names, wanted = cases.name.str.lower(), subject.lower()
    by_id = (cases.case_id == subject) & (cases.database == cases.database.iloc[0])
    whole_word = names.str.contains(rf"(?:^|\W){re.escape(wanted)}(?:\W|$)")
    found = next(
        (cases[hit] for hit in ((names == wanted) | (names.map(_short) == wanted), by_id, whole_word) if hit.any()),
        None,
    )
    if found is None or found.name.map(_short).nunique() > _MOST_CASES:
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
    return _filled(steps)


def _dam(connection: db.Connection, dam_id: str) -> Steps:
    def rows(table: str) -> pd.DataFrame:
        return db.frame(connection, f"FROM {table} WHERE dam_id = ? ORDER BY source_row", dam_id).dropna(
            axis="columns", how="all"
        )

    if rows("dams").empty and rows("failures").empty:
        return {}
    files = db.frame(connection, "FROM record_coverage").iloc[0]
    entered = """
        SELECT source, cut, "group", sum(m.failures)::BIGINT AS its_failures,
            r.failures, r.dam_years, rate, lower, upper
        FROM rate_members AS m JOIN failure_rates AS r USING (source, cut, "group")
        WHERE source_row IN (SELECT source_row FROM failures WHERE dam_id = $1) AND cut <> 'early_threshold'
        GROUP BY ALL ORDER BY cut, "group" """
    return _filled(
        {
            f"As read from {files.inventory_file}": rows("inventory_rows"),
            "What the rules made of it": rows("dams"),
            "The window: dam-years = last_year - max(year completed, first_year - 1)": db.frame(
                connection, "FROM rate_window"
            ),
            f"As read from {files.failures_file}": rows("incident_rows"),
            "What the rules made of those events": rows("failures"),
            "Listed for review": rows("review"),
            "The rates that its failures enter": db.frame(connection, entered, dam_id),
            "The overall rate, of which the included rows are part": db.frame(
                connection, "FROM failure_rates WHERE cut = 'all' AND source = ?", files.source
            ),
        }
    )


def _filled(steps: Steps) -> Steps:
    return {title: table for title, table in steps.items() if len(table)}
