"""Walks from an input file's row to the numbers that rest on it."""

import pandas as pd

from damstat.audit import Folder, Steps, breach_steps, rate_steps
from damstat.audit.query import reading
from damstat.core import db
from damstat.core.errors import InputError, some, suggest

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
            breach_steps.equation(connection, subject.lower(), database or "wahl1998", method)
            or rate_steps.dam(connection, subject.upper())
            or breach_steps.case(connection, searched, subject, method)
            or breach_steps.predicted_dam(connection, subject)
            or rate_steps.rates(connection, subject)
        )
        if not steps:
            hint = _hint(connection, cases, subject)
            raise InputError(f'"{subject}" is not an equation, a case, a dam ID or a rate of this run.{hint}')
    return {title: table for title, table in steps.items() if len(table)}


def _hint(connection: db.Connection, cases: pd.DataFrame, subject: str) -> str:
    def column(query: str, *values: str) -> list[str]:
        return [row[0] for row in db.rows(connection, query, *values)]

    known = [
        *column("SELECT equation FROM equations"),
        *cases.name.map(breach_steps.short_name),
        *column("SELECT DISTINCT source FROM failure_rates ORDER BY ALL"),
    ]
    partial = [name for name in dict.fromkeys(known) if subject.lower() in name.lower()]
    if meant := column(_IDS_OF_THAT_NAME, subject) + partial:
        return f" Did you mean {some(meant)}?"
    return suggest(subject, known + column(_NEAREST_IDS, subject))
