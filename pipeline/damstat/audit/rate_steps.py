"""The steps that `explain` shows for a dam of the inventory, or for a failure rate."""

import pandas as pd

from damstat.audit import Steps
from damstat.core import db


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
    words = [word.strip().lower() for word in subject.split(",")]
    chosen = 'list_has_all([lower(source), lower(cut), lower("group")], $1)'
    found = _filled(connection, f"FROM failure_rates WHERE {chosen}", words)
    if found.empty:
        return {}
    failures = f"""
        SELECT source_row, dam_id, name, state, year_failed, year_completed, height_ft, dam_type, hazard, cause
        FROM failures
        WHERE source_row IN (SELECT source_row FROM rate_members WHERE failures > 0 AND {chosen})
        ORDER BY source_row"""
    years = f"""
        SELECT source, cut, "group", decade, sum(dams)::BIGINT AS dams, sum(dam_years) AS dam_years
        FROM rate_members WHERE {chosen} GROUP BY ALL ORDER BY ALL"""
    file = db.frame(connection, "FROM record_coverage").failures_file[0]
    steps = {
        "The rates: failures over dam-years": found,
        "Their sources": _filled(connection, "FROM rate_sources WHERE list_contains(?, source)", list(found.source)),
        f"The rows of {file} that are counted": db.frame(connection, failures, words),
    }
    if len(found[["cut", "group"]].drop_duplicates()) == 1:
        steps["The dam-years, by decade of completion"] = db.frame(connection, years, words)
    return steps


def _filled(connection: db.Connection, query: str, *values: object) -> pd.DataFrame:
    """Without the columns that are empty throughout."""
    return db.frame(connection, query, *values).dropna(axis="columns", how="all")
