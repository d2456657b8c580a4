"""Reads an inventory and a failure list into the rows that the SQL takes."""

import re
import unicodedata
from dataclasses import dataclass, fields
from functools import cache
from pathlib import Path
from typing import NamedTuple

import pyarrow as pa
import pyarrow.compute as pc

from damstat.core import notices
from damstat.core.errors import InputError
from damstat.core.yaml_files import read_yaml
from damstat.ingest.sources import Source
from damstat.ingest.table import Table, read_table
from damstat.params import Params
from damstat.rates.messages import Warn
from damstat.rates.overrides import apply_overrides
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

    def last_common_year(self) -> int | None:
        return min(filter(None, (self.inventory_year, self.failures_year)), default=None)


class InputRows(NamedTuple):
    """The two files as they were read, after overrides."""

    inventory: pa.Table
    incidents: pa.Table | None
    coverage: Coverage


def read_inputs(
    inventory: Source, failures: Source | None, overrides: Source | None, params: Params, source: str = OWN
) -> InputRows:
    dams = read_table(inventory, "inventory", params)
    if not {"primary_type", "type_list"} & set(dams.headers):
        notices.warn(Warn.NO_TYPE_COLUMN, file=dams.name)
    events = read_table(failures, "failures", params) if failures is not None else None
    edition = _edition_year(dams)
    rows = {"dams": _common(dams.data.drop_columns("updated"))}
    if events:
        rows["failures"] = _common(_incidents(events))
    if overrides is not None:
        rows = apply_overrides(rows, overrides, params)
    coverage = Coverage(
        source,
        dams.name,
        events.name if events else None,
        edition or _latest(rows["dams"]["year_completed"]),
        edition is not None,
        _latest(rows["failures"]["year_failed"]) if events else None,
    )
    return InputRows(rows["dams"], rows.get("failures"), coverage)


def _latest(years: pa.ChunkedArray) -> int | None:
    possible = [
        year for year in pc.unique(years).to_pylist() if FIRST_POSSIBLE_YEAR <= (year or 0) <= LAST_POSSIBLE_YEAR
    ]
    return max(possible, default=None)


def _edition_year(dams: Table) -> int | None:
    """The year in the title line, else the one in which most rows were last updated."""
    if titled := re.search(r"updated.*?\b((?:19|20)\d\d)\b", dams.title, re.IGNORECASE):
        return int(titled[1])
    years: dict[int, int] = {}
    for date in pc.value_counts(dams.data["updated"]).to_pylist():
        if date["values"]:
            year = int(date["values"][:4])
            years[year] = years.get(year, 0) + date["counts"]
    return max(sorted(years), key=years.__getitem__, default=None)


def _incidents(events: Table) -> pa.Table:
    data = events.data
    text = {name: data[name].cast(pa.string()) for name in ("event", "release", "date")}
    event = pc.coalesce(text["event"], text["release"])
    classed = [events.headers[name] for name in ("event", "release") if name in events.headers]
    if not classed:
        event = event.fill_null("failure")
    elif event.null_count == data.num_rows > 0:
        raise InputError(
            f'{events.name}, column "{classed[0]}": no row says failure or non-failure. If every row is a '
            f'failure, ignore the column: --set "input.columns.{classed[0]}=ignore".'
        )
    year = pc.coalesce(data["year_failed"], pc.utf8_slice_codeunits(text["date"], 0, 4).cast(pa.int32()))
    kept = data.drop_columns(["event", "release", "year_failed"])
    return kept.append_column("event", event).append_column("year_failed", year)


@cache
def _state_codes() -> dict[str, str]:
    return {name.upper(): code for name, code in read_yaml(Path(__file__).parent / "states.yaml").items()}


def state_codes() -> list[str]:
    return list(_state_codes().values())


def _state(text: str | None) -> str | None:
    """A state's code. An ID that has strayed into the column gives its prefix; other regions keep their name."""
    if text is None:
        return None
    text = unicodedata.normalize("NFKC", text).replace(".", "")
    return text[:2].upper() if re.fullmatch(r"[A-Za-z]{2}\d*", text) else _state_codes().get(text.upper(), text.upper())


def _common(data: pa.Table) -> pa.Table:
    states = data["state"].combine_chunks()
    codes = pa.array([_state(text) for text in states.dictionary.to_pylist()], pa.string()).dictionary_encode()
    ids = pc.ascii_upper(data["dam_id"].cast(pa.string()))
    if pc.any(pc.ends_with(ids, ".0")).as_py():
        # A column of numeric IDs with a gap in it is often saved as decimals.
        ids = pc.replace_substring_regex(ids, r"^(\d+)\.0$", r"\1")
    columns = {
        "dam_id": ids,
        "state": pa.DictionaryArray.from_arrays(codes.indices.take(states.indices), codes.dictionary),
    }
    for name, values in columns.items():
        data = data.set_column(data.column_names.index(name), name, values)
    undecided = pa.nulls(data.num_rows, pa.dictionary(pa.int8(), pa.string()))
    data = data.drop_columns("qualifiers").append_column("override", undecided)
    return data.append_column("excluded", pa.repeat(False, data.num_rows))


def stored_coverage(store: Store) -> Coverage:
    row = store.read_arrow("record_coverage").to_pylist()[0]
    return Coverage(**{one.name: row[one.name] for one in fields(Coverage)})
