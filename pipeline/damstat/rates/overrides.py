"""Applies the analyst's decisions to rows of the inventory and of the failure list."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from damstat.core import db
from damstat.core.errors import InputError, some
from damstat.ingest.classes import first_class
from damstat.ingest.schema import schema
from damstat.ingest.sources import Source
from damstat.ingest.table import raise_together, read_table, read_values
from damstat.params import Params
from damstat.rates.database import open_database, run_script
from damstat.rates.states import state_code

# What `set` can change, and the column that holds it.
_SETTABLE = {
    name: name
    for name in ("height_ft", "year_completed", "year_failed", "event", "hazard", "cause", "year_removed", "state")
} | {"dam_type": "primary_type"}
# These describe the dam and not the event.
_OF_THE_DAM = ("height_ft", "year_completed", "dam_type", "hazard")
_MATCH_TAKES = "match takes a failure, and as its value a dam ID that is in the inventory and is no placeholder"


class _Refused(Exception):
    """Holds the column of the overrides file that is at fault, and what is wrong."""


def apply_overrides(
    rows: dict[str, pa.Table], source: Source, params: Params, as_matched: Callable[[pa.Table], pa.Table]
) -> dict[str, pa.Table]:
    """`rows` after the decisions. Each picks exactly one row of the files as they were read.

    `as_matched` turns the inventory's rows into those that the SQL will see, in the same order.
    """
    table = read_table(source, "overrides", params)
    changed, problems, about_dams = dict(rows), [], []
    for entry in table.data.to_pylist():
        try:
            for column in ("table", "action", "reason"):
                if not entry[column]:
                    raise _Refused(column, "it is empty or unknown. Every entry needs a table, an action and a reason")
            if entry["table"] not in rows:
                raise _Refused("table", "the run has no failure list. Give one with --failures")
            row = _the_row(rows[entry["table"]], entry)
            changed[entry["table"]] = _change(changed[entry["table"]], row, entry, params)
            sets_class = entry["action"] == "set" and entry["field"] in _OF_THE_DAM
            if entry["table"] == "failures" and (sets_class or entry["action"] == "match"):
                about_dams.append((rows["failures"]["source_row"][row].as_py(), entry))
        except _Refused as refusal:
            problems.append(f"{table.place(entry['source_row'], refusal.args[0])}: {refusal.args[1]}.")
    if about_dams:
        structures = _matched_structures(as_matched(changed["dams"]), changed["failures"], params)
        for incident_row, entry in about_dams:
            of_dam = structures[structures.incident_row == incident_row]
            if entry["action"] == "set":
                changed["dams"] = _set_on_dam(changed["dams"], of_dam, entry, params)
            elif not of_dam.by_dam_id.any():
                problems.append(f"{table.place(entry['source_row'], 'value')}: {_MATCH_TAKES}.")
    raise_together(problems)
    return changed


def _matched_structures(dams: pa.Table, failures: pa.Table, params: Params) -> pd.DataFrame:
    """The rates' own matching says which dam a failure is of."""
    with open_database({"inventory_rows": dams, "incident_rows": failures}, params.rates) as connection:
        run_script(connection, "dams")
        run_script(connection, "matching")
        return db.frame(connection, "FROM matched_structures")


def _set_on_dam(dams: pa.Table, structures: pd.DataFrame, entry: dict[str, Any], params: Params) -> pa.Table:
    """A matched failure takes its classes from the inventory's dam, so a value that is set for it is set there."""
    # One structure of another type would make the dam composite.
    chosen = structures[~structures.rebuilt & (structures.main | (entry["field"] == "dam_type"))]
    for source_row in chosen.source_row:
        dams = _change(dams, pc.index(dams["source_row"], source_row).as_py(), entry, params)
    return dams


def _the_row(data: pa.Table, entry: dict[str, Any]) -> int:
    columns = {"dam_id": "dam_id", "name": "name", "year_failed": "year_failed", "row": "source_row"}
    given = {key: column for key, column in columns.items() if entry[key] is not None}
    if not given or not set(given.values()) <= set(data.column_names):
        raise _Refused("dam_id", "pick the row by dam_id, name or row, and for a failure by year_failed too")
    chosen = np.ones(data.num_rows, bool)
    for key, column in given.items():
        cells, wanted = data[column], entry[key]
        if isinstance(wanted, str):
            cells, wanted = pc.utf8_upper(cells.cast(pa.string())), pc.utf8_upper(wanted)
        chosen &= pc.equal(cells, wanted).fill_null(False).to_numpy()
    found = np.flatnonzero(chosen)
    if len(found) == 0:
        raise _Refused(next(iter(given)), f"it matches nothing in the {entry['table']}. Correct it or delete it")
    if len(found) > 1:
        rows = some(data["source_row"].take(found).to_pylist())
        raise _Refused(next(iter(given)), f'it matches rows {rows}. Say which in a column "row"')
    return int(found[0])


def _change(data: pa.Table, row: int, entry: dict[str, Any], params: Params) -> pa.Table:
    note = entry["action"]
    if entry["action"] == "match":
        target = (entry["value"] or "").upper()
        if entry["table"] != "failures" or not target:
            raise _Refused("value", _MATCH_TAKES)
        data, note = _with_cell(data, "dam_id", row, target), f"match {target}"
    elif entry["action"] == "set":
        column = _SETTABLE.get(entry["field"], "")
        if column not in data.column_names:
            raise _Refused("field", f"set takes one of {', '.join(_SETTABLE)}, if the table has it")
        data = _with_cell(data, column, row, _typed(entry["value"], column, params))
        still_bad = [name for name in (data["bad_cells"][row].as_py() or "").split("; ") if name != column]
        data = _with_cell(data, "bad_cells", row, "; ".join(still_bad) or None)
        if column == "year_failed":
            data = _with_cell(data, "date", row, None)
        note = f"set {entry['field']} to {entry['value'] or 'unknown'}"
    else:
        data = _with_cell(data, "excluded", row, True)
    notes = filter(None, [data["override"][row].as_py(), f"{note}: {entry['reason']}"])
    return _with_cell(data, "override", row, "; ".join(notes))


def _typed(text: str | None, column: str, params: Params) -> Any:
    """The value as a cell of that column would be read, so that it may have a unit or a decimal comma."""
    kind = "inventory" if column in schema("inventory").fields else "failures"
    wanted = schema(kind).fields[column]
    if column == "state" and text:
        return state_code(text)
    if text is None or wanted.kind == "label":
        return text
    try:
        if wanted.choices:
            value = first_class(text, wanted)
        else:
            value = read_values({column: text}, kind, params).data[column][0].as_py()
    except InputError:
        value = None
    if value is None or (isinstance(value, int | float) and not 0 <= value < 10_000):
        raise _Refused("value", f'"{text}" must be {some(list(wanted.choices), 12) or "a number, as 1925 or 12 m"}')
    return value


def _with_cell(data: pa.Table, column: str, row: int, value: Any) -> pa.Table:
    cells = data[column]
    cells = cells.cast(pa.string()) if pa.types.is_dictionary(cells.type) else cells
    spliced = pa.chunked_array([*cells[:row].chunks, pa.array([value], cells.type), *cells[row + 1 :].chunks])
    return data.set_column(data.column_names.index(column), column, spliced)
