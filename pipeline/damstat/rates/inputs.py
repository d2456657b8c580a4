"""Reads an inventory and a failure list into the rows that the SQL takes."""

import json
import re
from contextlib import suppress
from dataclasses import dataclass, fields, replace
from functools import reduce
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from damstat.core import notices
from damstat.core.errors import InputError, some, suggest
from damstat.ingest.classes import country_name
from damstat.ingest.reading import Condition
from damstat.ingest.sheet import clean, is_missing
from damstat.ingest.sources import Source
from damstat.ingest.table import InputTable, read_table
from damstat.ingest.unmatched import read_together
from damstat.params import Params
from damstat.rates import synthetic
from damstat.rates.messages import Warn
from damstat.rates.overrides import apply_overrides
from damstat.rates.question import where_in_words
from damstat.rates.states import state_code
from damstat.storage.store import Store

OWN, EXAMPLE = "inventory", "example"
FIRST_POSSIBLE_YEAR, LAST_POSSIBLE_YEAR = 1000, 2200


@dataclass
class Coverage:
    """What the two files say of themselves."""

    source: str
    inventory_file: str
    failures_file: str | None
    # The last year that each file covers. An inventory with no date covers up to its newest dam.
    inventory_year: int | None
    inventory_dated: bool
    failures_year: int | None
    # The countries that the inventory names, joined by "; ".
    countries: str | None = None
    # The name of a file that looks cut short.
    cut_short: str | None = None
    # The rows that `input.where` kept out of each file. Since version 0.3 it keeps none out of an inventory.
    filtered_dams: int = 0
    filtered_failures: int = 0
    removed_undated: int = 0
    # The conditions on columns of the inventory, as JSON, and those that picked rows of the list, in words.
    inventory_where: str | None = None
    failures_where: str | None = None
    # What the reader doubts about the count of either file, as JSON: a code, a text and a share for each doubt.
    reading_doubts: str | None = None
    # The year that the inventory gives itself, if it is not believed because its dams are later.
    disbelieved_year: int | None = None

    def doubts_of_counts(self) -> list[tuple[str, float | None]]:
        """Each doubt of the reader's in words, with the share of its file's rows that may be miscounted, if known."""
        return [(doubt["text"], doubt["share"]) for doubt in json.loads(self.reading_doubts or "[]")]

    def written_countries(self) -> list[str]:
        """The countries of the inventory, as it spells them."""
        return self.countries.split("; ") if self.countries else []

    def last_common_year(self) -> int | None:
        """The last year that both files cover, if either holds a year."""
        return min(filter(None, (self.inventory_year, self.failures_year)), default=None)


class InputRows(NamedTuple):
    """The two files as they were read, after overrides."""

    inventory: pa.Table
    incidents: pa.Table | None
    coverage: Coverage


@read_together()
def read_inputs(
    inventory: Source, failures: Source | None, overrides: Source | None, params: Params, source: str = OWN
) -> InputRows:
    """The rows of both files after overrides, and what the files cover."""
    # A condition on the inventory selects among lives once they are built, so it drops no row here.
    dams = read_table(inventory, "inventory", params, params.rates.where, drops_rows=False)
    _check_conditions(dams, params)
    where = {written: condition.wanted for written, condition in dams.conditions.items()}
    if not {"primary_type", "type_list"} & set(dams.headers):
        notices.warn(Warn.NO_TYPE_COLUMN, file=dams.name)
    events = read_table(failures, "failures", params, where) if failures is not None else None
    dated = _edition_year(dams)
    edition = None if dated is None or _is_before_its_dams(dated, dams.data["year_completed"]) else dated
    rows = {"dams": _common(dams.data.drop_columns("updated"))}
    if events:
        rows["failures"] = _without_ids(_common(_incidents(events)), dams.placeholder_ids)
    rows = _marked_by_where(rows, dams, events)
    if overrides is not None:
        rows = apply_overrides(rows, overrides, params, _dikes_under_their_dams)
    doubts = [one._asdict() for table in (dams, events) if table for one in table.doubts]
    coverage = Coverage(
        source,
        dams.name,
        events.name if events else None,
        edition or _latest(rows["dams"]["year_completed"]),
        edition is not None,
        _latest(rows["failures"]["year_failed"]) if events else None,
        countries="; ".join(sorted(filter(None, pc.unique(rows["dams"]["country"]).to_pylist()))) or None,
        cut_short=next((table.name for table in (dams, events) if table and table.cut_short), None),
        filtered_failures=events.filtered_rows if events else 0,
        removed_undated=_removed_undated(rows["dams"]),
        inventory_where=json.dumps(where) if where else None,
        reading_doubts=json.dumps(doubts) if doubts else None,
        disbelieved_year=None if edition else dated,
    )
    if failures is not None and coverage.filtered_failures:
        coverage.failures_where = where_in_words(params.input.of("failures").where)
        coverage.failures_year = max(coverage.failures_year or 0, _end_of_whole_list(failures, params) or 0) or None
    inventory_rows = _dikes_under_their_dams(rows["dams"])
    # Arrow keeps what it has freed, such as the IDs as they were written, and DuckDB cannot use that.
    del dams
    pa.default_memory_pool().release_unused()
    return InputRows(inventory_rows, rows.get("failures"), coverage)


def read_example(params: Params) -> InputRows:
    """The rows of the synthetic inventory and failure list."""
    read = read_inputs(*synthetic.generate(params.rates.seed), None, params.for_shipped_files(), EXAMPLE)
    coverage = replace(
        read.coverage,
        inventory_file="the synthetic inventory",
        failures_file="the synthetic failure list",
        inventory_year=synthetic.LAST_YEAR,
        failures_year=synthetic.LAST_YEAR,
    )
    return read._replace(coverage=coverage)


def _check_conditions(dams: InputTable, params: Params) -> None:
    for written in params.rates.where:
        if written not in dams.conditions:
            raise InputError(
                f"--where {written}: {dams.name} has no such column.{suggest(written, dams.all_headers)} "
                f"Its columns are {some(list(filter(None, dams.all_headers)), 80)}."
            )
    for condition in dams.conditions.values():
        for value in condition.not_found():
            raise InputError(
                f'{dams.name}, column "{condition.header}": no row has "{value}". '
                f"The values found are {some(condition.commonest(), 30)}.{suggest(value, condition.commonest()[:1000])}"
            )


def _marked_by_where(rows: dict[str, pa.Table], dams: InputTable, events: InputTable | None) -> dict[str, pa.Table]:
    """Both tables with `meets_where`, which is missing where a row does not tell or nothing is asked."""
    tests: dict[str, list[pa.Array]] = {name: [] for name in rows}
    for written, condition in dams.conditions.items():
        tests["dams"].append(_meets(condition))
        if events:
            tests["failures"].append(_list_meets(condition, events.conditions.get(written), rows))
    return {
        name: table.append_column(
            "meets_where", reduce(pc.and_kleene, tests[name]) if tests[name] else pa.nulls(len(table), pa.bool_())
        )
        for name, table in rows.items()
    }


def _meets(condition: Condition) -> pa.Array:
    met = condition.is_met()
    empty = np.array([is_missing(clean(text)) for text in condition.cells.texts], bool)[condition.cells.codes]
    return pa.array(met, mask=empty & ~met)


def _list_meets(of_dams: Condition, of_list: Condition | None, rows: dict[str, pa.Table]) -> pa.Array:
    """A row of the list is placed by its column of the same meaning, if that uses the inventory's words.

    That is the column of the same field, such as the hazard, and else the one with the same header.
    """
    dams, events, field = rows["dams"], rows["failures"], of_dams.field
    if field in events.column_names and events[field].null_count < len(events):
        met = pa.array(of_dams.is_met())
        inside, outside = (_compared(pc.unique(dams[field].filter(mask)), field) for mask in (met, pc.invert(met)))
        verdicts = dict.fromkeys(inside, True) | dict.fromkeys([*set(inside) & set(outside), None])
        return pa.array([verdicts.get(value, False) for value in _compared(events[field], field)], pa.bool_())
    # Another spelling of the header suggests another keeper, whose codes may mean other things.
    if of_list is None or of_list.header.lower() != of_dams.header.lower():
        return pa.nulls(len(events), pa.bool_())
    known = set(map(of_dams.key, of_dams.cells.texts))
    foreign = np.array([of_list.key(text) not in known for text in of_list.cells.texts], bool)[of_list.cells.codes]
    return pc.if_else(pa.array(foreign), None, _meets(of_list))


def _compared(cells: pa.Array | pa.ChunkedArray, field: str | None) -> list[object]:
    """A field's values, with each country under its usual name."""
    return [country_name(cell) if cell and field == "country" else cell for cell in cells.to_pylist()]


def _end_of_whole_list(failures: Source, params: Params) -> int | None:
    """A condition only picks events, so the list still covers the years of all its rows."""
    # Nothing that is wrong with the other rows is of concern.
    with notices.recording(), suppress(InputError):
        return _latest(_incidents(read_table(failures, "failures", params, drops_rows=False))["year_failed"])
    notices.warn(Warn.LIST_END_UNKNOWN)
    return None


def _without_ids(events: pa.Table, placeholders: list[str]) -> pa.Table:
    shared = pc.is_in(events["dam_id"], pa.array([one.upper() for one in placeholders], pa.string()))
    return _with_columns(events, {"dam_id": pc.if_else(shared, None, events["dam_id"])})


def _removed_undated(dams: pa.Table) -> int:
    if dams["status"].null_count == dams.num_rows:
        return 0
    removed = pc.equal(dams["status"].cast(pa.string()), "removed")
    return int(pc.sum(pc.and_(removed, pc.is_null(dams["year_removed"]))).as_py() or 0)


def _dikes_under_their_dams(dams: pa.Table) -> pa.Table:
    """In an inventory that goes by Federal IDs, a dike has its dam's ID and a suffix such as S001."""
    ids = dams["dam_id"]
    if (pc.max(pc.binary_length(ids)).as_py() or 0) < len("CA00001S001"):
        return dams
    of_dam = pc.replace_substring_regex(ids, r"^([A-Z]{2}\d+)S\d{3}$", r"\1")
    associated = pc.if_else(pc.not_equal(ids, of_dam).fill_null(False), "yes", dams["associated"].cast(pa.string()))
    return _with_columns(dams, {"dam_id": of_dam, "associated": associated})


def _with_columns(data: pa.Table, columns: dict[str, pa.Array]) -> pa.Table:
    for name, values in columns.items():
        data = data.set_column(data.column_names.index(name), name, values)
    return data


def _latest(years: pa.ChunkedArray) -> int | None:
    possible = [
        year for year in pc.unique(years).to_pylist() if FIRST_POSSIBLE_YEAR <= (year or 0) <= LAST_POSSIBLE_YEAR
    ]
    return max(possible, default=None)


def _edition_year(dams: InputTable) -> int | None:
    """The year in the title line, else the one in which most rows were last updated."""
    if titled := re.search(r"updated.*?\b((?:19|20)\d\d)\b", dams.title, re.IGNORECASE):
        return int(titled[1])
    years: dict[int, int] = {}
    for date in pc.value_counts(dams.data["updated"]).to_pylist():
        if date["values"]:
            year = int(date["values"][:4])
            years[year] = years.get(year, 0) + date["counts"]
    return max(sorted(years), key=years.__getitem__, default=None)


def _is_before_its_dams(edition: int, completed: pa.ChunkedArray) -> bool:
    """A few later dams may be planned ones or slips, unless the date is also from before computer files."""
    later = pc.mean(pc.and_(pc.greater(completed, edition + 1), pc.less_equal(completed, LAST_POSSIBLE_YEAR))).as_py()
    return bool(later and (later >= 0.1 or edition < 1980))


def _incidents(events: InputTable) -> pa.Table:
    data = events.data
    text = {name: data[name].cast(pa.string()) for name in ("event", "release", "date")}
    event = pc.coalesce(text["event"], text["release"])
    classed = [events.headers[name] for name in ("event", "release") if name in events.headers]
    if not classed:
        event = event.fill_null("failure")
    elif event.null_count == data.num_rows > 0:
        raise InputError(
            f'{events.name}, column "{classed[0]}": no row says failure or non-failure. If every row is a '
            f'failure, ignore the column: --set "input.failures.columns.{classed[0]}=ignore".'
        )
    year = pc.coalesce(data["year_failed"], pc.utf8_slice_codeunits(text["date"], 0, 4).cast(pa.int32()))
    kept = data.drop_columns(["event", "release", "year_failed"])
    return kept.append_column("event", event).append_column("year_failed", year)


def _common(data: pa.Table) -> pa.Table:
    states = data["state"].combine_chunks()
    codes = pa.array([state_code(text) for text in states.dictionary.to_pylist()], pa.string()).dictionary_encode()
    columns = {
        "dam_id": pc.ascii_upper(data["dam_id"].cast(pa.string())),
        "state": pa.DictionaryArray.from_arrays(codes.indices.take(states.indices), codes.dictionary),
    }
    if data["federal_id"].null_count < data.num_rows:
        columns["federal_id"] = pc.ascii_upper(data["federal_id"].cast(pa.string()))
    data = _with_columns(data, columns)
    undecided = pa.nulls(data.num_rows, pa.dictionary(pa.int8(), pa.string()))
    data = data.drop_columns("qualifiers").append_column("override", undecided)
    return data.append_column("excluded", pa.repeat(False, data.num_rows))


def stored_coverage(store: Store) -> Coverage:
    """What the files of a stored run cover."""
    row = store.read_arrow("record_coverage").to_pylist()[0]
    return Coverage(**{one.name: row[one.name] for one in fields(Coverage)})
