"""Says what changed between two output folders."""

import json
from typing import Any, NamedTuple

import duckdb
import pandas as pd

from damstat.audit import Folder, open_store
from damstat.audit.manifest import read_manifest
from damstat.core import db
from damstat.core.db import TEXT
from damstat.core.errors import InputError
from damstat.storage.store import Store
from damstat.storage.tables import schema_of

COLUMNS = ["section", "change", "item", "field", "old", "new", "difference"]
# If one database went and one came, the old one takes the new one's name.
_RENAMED = "REPLACE (CASE WHEN database = getvariable('went') THEN getvariable('came') ELSE database END AS database)"


class Compared(NamedTuple):
    """A table that `diff` compares. To cover another, add a line to `COMPARED`."""

    section: str
    table: str
    # SQL for what identifies a row in both runs. Row numbers do not, since rows move.
    item: str
    # The fields to compare; with none, all but the incidental ones.
    fields: str = ""
    # SQL that picks the rows to compare.
    rows: str = "true"
    # Whether a row that is in only one run is a change in itself.
    whole_rows: bool = True


_INCIDENTAL = {
    "source_row",
    "dam_row",
    "case_id",
    "file",
    "origin",
    "database",
    "source",
    "synthetic",
    "life",
    "reason_code",
}
_DAM = "coalesce(dam_id, name, 'unnamed')"
_TABLE_ROW = "concat_ws(', ', database, method, equation)"
COMPARED = [
    Compared("columns", "input_columns", "role || ': ' || header", "field unit"),
    Compared("cases", "breach_cases", "database || ': ' || name"),
    Compared("equations", "equations", "equation", "formula"),
    Compared(
        "outliers", "breach_errors", f"{_TABLE_ROW} || ': ' || name", "status", "error IS NOT NULL", whole_rows=False
    ),
    Compared(
        "uncertainty",
        "breach_uncertainty",
        _TABLE_ROW,
        "n_before n_after mean_error band_2se mean_low mean_high band_low band_high size_slope",
    ),
    Compared(
        "scores", "breach_leaderboard", "concat_ws(', ', database, cases, intervals, equation)", "rank n held score"
    ),
    # A dam's years change with the window, which the section on the window says once.
    Compared(
        "dams",
        "dams",
        _DAM,
        "name state dam_type tailings hazard height_ft year_completed year_removed status reason",
    ),
    Compared("failures", "failures", f"concat_ws(', ', {_DAM}, coalesce(date, year_failed::VARCHAR))"),
    Compared("window", "rate_window", "source", "first_year last_year under_review least_failures greatest_failures"),
    Compared(
        "rates",
        "failure_rates",
        "concat_ws(', ', source, cut, \"group\")",
        "failures dam_years rate lower upper fitness clustered_lower clustered_upper",
    ),
    Compared("profile", "rate_profile", "concat_ws(', ', source, axis, band, type_group)", "failures dam_years"),
    Compared("priors", "prior_sensitivity", "concat_ws(', ', source, \"group\", prior)", "mean p05 p95"),
    Compared("predictions", "predictions", "concat_ws(': ', name, equation)", "value lower upper flag_codes"),
    Compared(
        "methods",
        "predictions_by_method",
        "concat_ws(': ', name, method)",
        "bottom_width_m breach_width_m top_width_m side_slope failure_time_h peak_outflow_m3s",
    ),
    Compared("outflow", "outflow_summary", "concat_ws(': ', name, equation, quantity)", "value lower upper"),
    Compared(
        "risk",
        "risk_modes",
        "name",
        "likelihood consequence confidence position excluded likelihood_with_intervention position_with_intervention "
        "likelihood_without_intervention position_without_intervention",
    ),
    Compared("anchor", "risk_anchor", "'the historical rate'", "source cut group rate fitness"),
    Compared("overtopping", "overtopping_curve", "depth_ft || ' ft'", "srp srp_exact"),
    Compared("overtopping", "overtopping_annual", "'in a year'", "annual_probability is_lower_bound"),
]


def diff(old: Folder, new: Folder) -> pd.DataFrame:
    """A row for each thing that was added, removed or changed from the run in `old` to that in `new`."""
    before, after = open_store(old), open_store(new)
    found = [_as_changes(_settings(before, after) + _layout(before, after))]
    try:
        with db.connect(renamed_database(before, after)) as connection:
            for part in COMPARED:
                if fields := _fields(part, before, after):
                    found.append(_changed_rows(connection, part, fields, before, after))
    except duckdb.Error as error:
        raise InputError(f"A table is damaged ({error}). `damstat verify` says which.") from None
    return pd.concat(found, ignore_index=True)[COLUMNS]


def _as_changes(rows: list[dict[str, Any]]) -> pd.DataFrame:
    return pd.DataFrame(rows, columns=COLUMNS).astype(dict.fromkeys(COLUMNS, TEXT) | {"difference": float})


def _change(in_old: object, in_new: object) -> str:
    if in_old and in_new:
        return "changed"
    return "added" if in_new else "removed"


def _settings(old: Store, new: Store) -> list[dict[str, Any]]:
    manifests = [read_manifest(store.folder) for store in (old, new)]
    for manifest in manifests:
        # Two files of one name may lie in different folders.
        checksums: dict[str, list[str]] = {}
        for one in manifest["inputs"]:
            checksums.setdefault(one["file"], []).append(one["sha256"])
        manifest["inputs"] = {name: " ".join(found) for name, found in checksums.items()}
    rows = []
    for section in ("inputs", "parameters", "versions"):
        before, after = (manifest[section] for manifest in manifests)
        for key in before | after:
            if before.get(key) != after.get(key):
                was, now = (_as_text(side[key]) if key in side else None for side in (before, after))
                change = _change(key in before, key in after)
                rows.append({"section": section, "change": change, "item": key, "old": was, "new": now})
    return rows


def _as_text(value: Any) -> str:
    return value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)


def _layout(old: Store, new: Store) -> list[dict[str, Any]]:
    """A table, or a table's columns, that only one release wrote. That is one change, and not one in every row."""
    rows = []
    for table in dict.fromkeys(part.table for part in COMPARED):
        before, after = old.stored_columns(table), new.stored_columns(table)
        if unshared := [name for name in (*before, *after) if name not in before or name not in after]:
            change = "added" if unshared[-1] in after else "removed"
            columns = ", ".join(unshared) if before and after else None
            rows.append({"section": "tables", "change": change, "item": table, "field": columns})
    return rows


def renamed_database(old: Store, new: Store) -> dict[str, str]:
    """The database that `went` and the one that `came`, if there is one of each: an update often has a new name."""
    before, after = (set(store.read("breach_cases").database) for store in (old, new))
    went, came = before - after, after - before
    if len(went) == len(came) == 1:
        return {"went": went.pop(), "came": came.pop()}
    return {"went": "", "came": ""}


def _fields(part: Compared, old: Store, new: Store) -> list[str]:
    """The part's fields that both folders have. A wording that has a code in only one of them is another release's."""
    wanted = part.fields.split() or [name for name in schema_of(part.table).names if name not in _INCIDENTAL]
    before, after = set(old.stored_columns(part.table)), set(new.stored_columns(part.table))
    return [name for name in wanted if name in before & after and f"{name}_code" not in before ^ after]


def _changed_rows(connection: db.Connection, part: Compared, fields: list[str], old: Store, new: Store) -> pd.DataFrame:
    columns = f"* {_RENAMED}" if "database" in schema_of(part.table).names else "*"
    cells = ", ".join(_cell(part.table, field) for field in fields)
    for side, store in (("old", old), ("new", new)):
        store.attach(connection, part.table, prefix=f"{side}_")
        rows = f"SELECT {columns} FROM {side}_{part.table} WHERE {part.rows}"
        view = f"SELECT {part.item} AS item, [{cells}] AS cells FROM ({rows})"
        db.execute(connection, f"CREATE OR REPLACE TEMP VIEW {side}_rows AS {view}")
    db.set_variables(connection, {"whole_rows": part.whole_rows})
    return db.frame(connection, db.sql_file("audit/changes")).assign(section=part.section)


def _cell(table: str, field: str) -> str:
    """A field as an item of `cells` in changes.sql."""
    column = db.identifier(field)
    text, number = ("NULL", column) if schema_of(table).field(field).type in ("double", "int64") else (column, "NULL")
    return f"{{field: {db.literal(field)}, text: {text}::VARCHAR, number: {number}::DOUBLE}}"
