"""Says what changed between two output folders."""

import json
from typing import NamedTuple

import duckdb
import pandas as pd

from damstat.audit import Folder, open_store
from damstat.audit.manifest import read_manifest
from damstat.core import db
from damstat.core.errors import InputError
from damstat.storage.store import Store, schema_of

COLUMNS = ["section", "change", "item", "field", "old", "new", "difference"]


class Part(NamedTuple):
    section: str
    table: str
    # SQL for what identifies a row in both runs. Row numbers do not, since rows move.
    item: str
    # The fields to compare; with none, all but the incidental ones.
    fields: str = ""
    rows: str = "true"
    # Whether a row that is in only one run is a change in itself.
    whole_rows: bool = True


_INCIDENTAL = {"source_row", "dam_row", "case_id", "file", "origin", "database", "source", "synthetic"}
_DAM = "coalesce(dam_id, name, 'unnamed')"
_TABLE_ROW = "concat_ws(', ', database, method, equation)"
_PARTS = [
    Part("cases", "breach_cases", "database || ': ' || name"),
    Part("equations", "equations", "equation", "formula"),
    Part("outliers", "breach_errors", f"{_TABLE_ROW} || ': ' || name", "status", "error IS NOT NULL", False),
    Part("uncertainty", "breach_uncertainty", _TABLE_ROW, "n_before n_after mean_error band_2se"),
    # A dam's years change with the window, which the section on the window says once.
    Part("dams", "dams", _DAM, "name state dam_type tailings hazard height_ft year_completed status reason"),
    Part("failures", "failures", f"concat_ws(', ', {_DAM}, coalesce(date, year_failed::VARCHAR))"),
    Part("window", "rate_window", "source", "first_year last_year"),
    Part("rates", "failure_rates", "concat_ws(', ', source, cut, \"group\")", "failures dam_years rate lower upper"),
    Part("predictions", "predictions", "name || ': ' || equation", "value lower upper"),
    Part("risk", "risk_modes", "name", "likelihood consequence confidence position"),
    Part("overtopping", "overtopping_curve", "depth_ft || ' ft'", "srp srp_exact"),
]


def diff(old: Folder, new: Folder) -> pd.DataFrame:
    """A row for each thing that was added, removed or changed from the run in `old` to that in `new`."""
    stores = open_store(old), open_store(new)
    found = [_settings(*stores)]
    try:
        with db.connect() as connection:
            db.set_variables(connection, _renamed_database(*stores))
            for part in _PARTS:
                for side, store in zip(("old", "new"), stores, strict=True):
                    store.attach(connection, part.table, prefix=f"{side}_")
                found.append(db.frame(connection, _changes_sql(part)).assign(section=part.section))
    except duckdb.Error as error:
        raise InputError(f"A table is damaged ({error}). `damstat verify` says which.") from None
    return pd.concat(found, ignore_index=True)[COLUMNS].astype({"difference": float})


def _settings(old: Store, new: Store) -> pd.DataFrame:
    manifests = [read_manifest(store.folder) for store in (old, new)]
    for manifest in manifests:
        manifest["inputs"] = {one["file"]: one["sha256"][:12] for one in manifest["inputs"]}
    rows = []
    for section in ("inputs", "parameters", "versions"):
        before, after = (manifest[section] for manifest in manifests)
        for key in before | after:
            if before.get(key) != after.get(key):
                change = "added" if key not in before else "removed" if key not in after else "changed"
                values = [json.dumps(side[key]).strip('"') if key in side else None for side in (before, after)]
                rows.append((section, change, key, None, *values, None))
    return pd.DataFrame(rows, columns=COLUMNS).astype(dict.fromkeys(COLUMNS[:-1], "str"))


def _renamed_database(old: Store, new: Store) -> dict[str, str | None]:
    """An updated file often has a new name. If one database went and one came, they are compared."""
    before, after = (set(store.read("breach_cases").database) for store in (old, new))
    paired = len(before - after) == len(after - before) == 1
    return {"went": (before - after).pop() if paired else None, "came": (after - before).pop() if paired else None}


def _changes_sql(part: Part) -> str:
    schema = schema_of(part.table)
    fields = part.fields.split() or [name for name in schema.names if name not in _INCIDENTAL]
    listed = ", ".join(map(db.identifier, fields))
    renamed = (
        "REPLACE (CASE WHEN database = getvariable('went') THEN getvariable('came') ELSE database END AS database)"
    )

    def side(name: str) -> str:
        rows = f"SELECT * {renamed * ('database' in schema.names)} FROM {name}_{part.table} WHERE {part.rows}"
        return f"SELECT {part.item} AS item, {listed} FROM ({rows})"

    def comparison(field: str) -> str:
        before, after = f'o."{field}"', f'n."{field}"'
        numeric = str(schema.field(field).type) in ("double", "int64")
        spell = "format('{{:.7g}}', {}::DOUBLE)".format if numeric else "{}::VARCHAR".format
        moved = f"{after} - {before}" if numeric else "NULL"
        # Sums in another order differ in the last digits.
        same = f"{before} IS NOT DISTINCT FROM {after}" + f" OR abs({moved}) <= 1e-9 * abs({before}) + 1e-14" * numeric
        return (
            f"{{field: '{field}', old: {spell(before)}, new: {spell(after)}, difference: ({moved})::DOUBLE, "
            f"same: coalesce({same}, false)}}"
        )

    copy = f"row_number() OVER (PARTITION BY item ORDER BY {listed}) AS copy"
    return f"""
        WITH before AS ({side("old")}), after AS ({side("new")}),
        -- Rows that are the same in both runs drop out first, so that repeated names pair up rightly.
        pairs AS (
            SELECT item, o, n
            FROM (SELECT *, {copy} FROM (FROM before EXCEPT ALL FROM after)) AS o
            FULL JOIN (SELECT *, {copy} FROM (FROM after EXCEPT ALL FROM before)) AS n
            USING (item, copy)
        )
        SELECT CASE WHEN o.copy IS NULL THEN 'added' ELSE 'removed' END AS change, item,
            NULL::VARCHAR AS field, NULL::VARCHAR AS old, NULL::VARCHAR AS new, NULL::DOUBLE AS difference
        FROM pairs WHERE {part.whole_rows} AND (o.copy IS NULL OR n.copy IS NULL)
        UNION ALL
        SELECT '{"changed" if part.whole_rows else "flipped"}', item, field, old, new, difference
        FROM (
            SELECT item, unnest([{", ".join(map(comparison, fields))}], recursive := true)
            FROM pairs WHERE o.copy IS NOT NULL AND n.copy IS NOT NULL
        )
        WHERE NOT same
        ORDER BY change, item, field"""
