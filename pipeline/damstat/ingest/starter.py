"""Writes the lines of params.yaml from which to start for one file. What needs a decision is a comment."""

from collections.abc import Iterator
from typing import Any

import yaml

from damstat.ingest.faults import causes_in, unknown_classes
from damstat.ingest.headers.claims import IGNORE
from damstat.ingest.headers.words import CLOSE, unit_in
from damstat.ingest.messages import Fault
from damstat.ingest.reading import Reading
from damstat.ingest.remedies import PERCENT, meanings
from damstat.params import flat
from damstat.params.sections.files import Files

_CLASSES_LISTED = 12


def files_lines(role: str, path: str | None) -> list[str]:
    if not path or not hasattr(Files(), role):
        return []
    several = isinstance(getattr(Files(), role), tuple)
    return ["files:", f"  {role}: {_spelt([path] if several else path)}"]


def input_lines(reading: Reading) -> list[str]:
    given = _given(reading)
    columns = [f"{_spelt(header)}: {_spelt(meaning)}" for header, meaning in given.pop("columns", {}).items()]
    own = [f"{name}: {_spelt(value)}" for name, value in given.items()]
    own += [line for line in _open_questions(reading) if line.lstrip("# ").partition(":")[0] not in given]
    own += _section("columns", [*columns, *_columns(reading)])
    if "values" not in given:
        own += _section("values", list(_classes(reading)))
    return _section("input", _section(reading.job.schema.role, own))


def _given(reading: Reading) -> dict[str, Any]:
    """The settings that this file was read with, so that the lines are complete."""
    settings = {key.removeprefix("input."): value for key, value in flat(reading.job.settings).items() if value}
    for name in settings.keys() & {"columns", "where"}:
        settings[name] = {key: value for key, value in settings[name].items() if (name, key) in reading.job.matched}
    return {name: value for name, value in settings.items() if value}


def _section(name: str, lines: list[str]) -> list[str]:
    return [f"{name}:", *(f"  {line}" for line in lines)] if lines else []


def _spelt(value: Any) -> str:
    return yaml.safe_dump([value], default_flow_style=True, width=10**6, allow_unicode=True).strip()[1:-1]


def _either(key: str, choices: list[str]) -> str:
    return f"# {_spelt(key)}: {_spelt(choices[0])}" + "".join(f"  # or: {_spelt(other)}" for other in choices[1:])


def _columns(reading: Reading) -> Iterator[str]:
    header = reading.header
    required = {name for choices in header.missing(reading.job) for name in choices}
    close = {index: like.field for index, like in header.likenesses.items() if like.score >= CLOSE}
    for index, like in header.likenesses.items():
        cell = header.cells[index]
        choices = meanings(like.field, unit_in(cell, like.field))
        is_only_one = index in close and list(close.values()).count(like.field) == 1
        if is_only_one and like.field.name in required and len(choices) == 1:
            yield f"{_spelt(cell)}: {_spelt(choices[0])}"
        elif index in close or like.field.name in required:
            yield _either(cell, choices)
    for column in header.in_doubt:
        unit = PERCENT if column.field.probability else unit_in(column.header, column.field)
        yield _either(column.header, meanings(column.field, unit) if column.notes else [IGNORE])
    for read in reading.columns:
        if read.column not in header.in_doubt and any(cause.fault is Fault.NO_UNIT for cause in causes_in(read)):
            yield _either(read.column.header, meanings(read.column.field))


def _open_questions(reading: Reading) -> Iterator[str]:
    causes = [cause for read in reading.columns if not read.column.field.incidental for cause in causes_in(read)]
    faults = {cause.fault for cause in causes}
    if reading.header.other_tabs:
        yield _either("sheet", [reading.header.sheet.tab, *reading.header.other_tabs])
    if ["dam_id"] in reading.header.missing(reading.job):
        yield "# no_ids: true  # if the dams have no IDs"
    if Fault.AMBIGUOUS_DECIMAL in faults:
        yield _either("decimal", ["point", "comma"])
    if Fault.TWO_DIGIT_YEAR in faults:
        yield "# pivot: YEAR  # the latest year that two digits can mean"
    if codes := list(dict.fromkeys(code for cause in causes for code in cause.codes())):
        yield f"# missing: {_spelt(codes)}  # if these stand for a missing value"


def _classes(reading: Reading) -> Iterator[str]:
    for read in reading.columns:
        if not read.column.field.incidental:
            lines = [f"# {_spelt(text)}: CLASS" for text in unknown_classes(read)[:_CLASSES_LISTED]]
            yield from _section(read.column.field.name, lines)
