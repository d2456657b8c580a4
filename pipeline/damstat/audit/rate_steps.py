"""The steps that `explain` shows for a dam of the inventory, or for a failure rate."""

import re

import pandas as pd

from damstat.audit import Steps
from damstat.core import db

_AROUND_COMMAS = re.compile(r"\s*,\s*")
# Whether the subject is made of a row's source, cut and group. The name of a cut or a group may hold commas too.
_NAMED = """replace(replace(replace($1, ',' || replace(lower("group"), ', ', ',') || ',', ','),
    ',' || replace(lower(cut), ', ', ',') || ',', ','), ',' || lower(source) || ',', ',') = ','"""
_FAILURE_COLUMNS = "source_row, dam_id, name, state, year_failed, year_completed, height_ft, dam_type, hazard, cause"
_LEFT_OUT = f"""
    SELECT {_FAILURE_COLUMNS}, reason, reason_code FROM failures
    WHERE reason_code IN ('unplaced', 'unclassed', 'not_selected', 'no_match') ORDER BY reason_code DESC, source_row"""
_NAMED_FAILURES = "SELECT * EXCLUDE (synthetic) FROM named_failures WHERE list_contains(?, source)"
_EXCLUDED = """SELECT "table", reason, "rows", reason_code FROM funnel WHERE status = 'excluded'"""
_CELLS = """
    SELECT source, type, type_detail, hazard, height_from_ft, height_to_ft, built_from, built_to, age_from, age_to,
        first_year, last_year, failures, dam_years
    FROM rate_cells WHERE {} ORDER BY failures DESC, dam_years DESC, source, type_detail, hazard"""


def dam(connection: db.Connection, dam_id: str) -> Steps:
    """The steps from a dam's rows in both files to the rates that it enters; none if neither file has the ID."""

    def rows(table: str) -> pd.DataFrame:
        return _filled(connection, f"FROM {table} WHERE dam_id = ? ORDER BY source_row", dam_id)

    if rows("dams").empty and rows("failures").empty:
        return {}
    files = db.frame(connection, "FROM record_coverage").iloc[0]
    entered = """
        SELECT source, cut, "group", sum(m.failures)::BIGINT AS its_failures,
            r.failures, r.dam_years, rate, lower, upper, fitness, note
        FROM rate_members AS m JOIN failure_rates AS r USING (source, cut, "group")
        WHERE source_row IN (SELECT source_row FROM failures WHERE dam_id = $1) AND cut <> 'early_threshold'
        GROUP BY ALL ORDER BY cut, "group" """
    return {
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
        "What this run predicts for it": _filled(connection, "FROM predictions WHERE upper(dam_id) = ?", dam_id),
    }


def rates(connection: db.Connection, subject: str) -> Steps:
    """The rates of a source, a cut or a group, or of several of these with commas between, as `diff` names a rate."""
    words = f",{_AROUND_COMMAS.sub(',', subject.strip().lower())},"
    found = _filled(connection, f"FROM failure_rates WHERE {_NAMED}", words)
    if found.empty:
        return {}
    failures = f"""
        SELECT {_FAILURE_COLUMNS} FROM failures
        WHERE source_row IN (SELECT source_row FROM rate_members WHERE failures > 0 AND {_NAMED})
        ORDER BY source_row"""
    years = f"""
        SELECT source, cut, "group", decade, sum(dams)::BIGINT AS dams, sum(dam_years) AS dam_years
        FROM rate_members WHERE {_NAMED} GROUP BY ALL ORDER BY ALL"""
    files = db.frame(connection, "FROM record_coverage").iloc[0]
    steps = {
        "The rates: failures over dam-years": found,
        "Their sources": _filled(connection, "FROM rate_sources WHERE list_contains(?, source)", list(found.source)),
        f"The rows of {files.failures_file} that are counted": db.frame(connection, failures, words),
    }
    named = db.frame(connection, _NAMED_FAILURES, list(found.source))
    for (source, credit), rows in named.groupby(["source", "credit"]):
        steps[f"All the failures of {source}. {credit}"] = rows.drop(columns=["source", "credit"])
    if len(found[["cut", "group"]].drop_duplicates()) == 1:
        steps["The dam-years, by decade of completion"] = db.frame(connection, years, words)
        if "cells" in found:
            conditions = " OR ".join(f"({condition})" for condition in found.cells.dropna())
            steps["The rows of rate_cells that it is the sum of"] = db.frame(connection, _CELLS.format(conditions))
    if ((found.source == files.source) & found.cut.isin(["all", "ladder"])).any():
        steps[f"The failures of {files.failures_file} that the question leaves out"] = db.frame(connection, _LEFT_OUT)
        steps["The rows of both files that are excluded, by reason"] = db.frame(connection, _EXCLUDED)
    return steps


def _filled(connection: db.Connection, query: str, *values: object) -> pd.DataFrame:
    """Without the columns that are empty throughout."""
    return db.frame(connection, query, *values).dropna(axis="columns", how="all")
