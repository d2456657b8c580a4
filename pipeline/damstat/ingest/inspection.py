"""Shows how a file is read, even one that a run would refuse: its role, its columns and lines for params.yaml."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

import pandas as pd
import yaml

from damstat.core import notices
from damstat.core.errors import InputError, some, suggest
from damstat.core.units import plain_key
from damstat.ingest.faults import causes_in, unknown_classes
from damstat.ingest.find_header import find_header
from damstat.ingest.header import IGNORE, Column, Header, Job
from damstat.ingest.header_words import CLOSE, name_unit_splits, nearest_field, unit_in
from damstat.ingest.messages import PERCENT, TWO_MEANINGS, Fault, column_meanings
from damstat.ingest.reading import Reading, read_sheets, row_filters
from damstat.ingest.schema import Field, schema, schemas_by_role
from damstat.ingest.sheet import Sheet, clean, is_missing
from damstat.ingest.sources import Source, open_sheets
from damstat.ingest.values import ReadColumn
from damstat.params import Params, flat
from damstat.params.sections import Files

# A file that would do for several roles is taken for the first: a failure list has all that an inventory needs.
_ROLES_FIRST = ("overrides", "failures", "inventory", "breach", "dams")
# A role is passed over if it explains fewer columns than this share of what the best one does.
_ENOUGH = 0.5
_RIVALS_NAMED = 3
_OF_FAILURES = re.compile("fail|incident|breach|accident|collapse", re.IGNORECASE)
_DATE = re.compile(r"(.*[-/. ])?(1[5-9]|20)\d\d([-/.].*)?")
COLUMNS = ["header", "field", "unit", "filled", "bad", "examples", "note"]
_EXAMPLES, _EXAMPLE_CHARACTERS, _CLASSES_SHOWN = 3, 30, 24
_CLASSES_IN_PARAMS = 12


@dataclass
class RoleChoice:
    """The role that a file is shown in, why, and the others that it might as well have."""

    role: str
    why: str
    rivals: list[str] = field(default_factory=list)


def inspect_source(source: Source, role: str | None, params: Params) -> tuple[Reading, RoleChoice]:
    """The reading of a file in the given role, or in the one that params.yaml or its headers suggest."""
    if role is not None and role not in schemas_by_role():
        roles = ", ".join(schemas_by_role())
        raise InputError(f'There is no role "{role}".{suggest(role, schemas_by_role())} The roles are {roles}.')
    if isinstance(source, str | Path) and Path(source).suffix.lower() in (".yaml", ".yml"):
        raise InputError(f"{Path(source).name} is YAML, and has no columns to show. Give a table.")
    sheets, opening = [], []
    if role:
        choice = RoleChoice(role, "you said so")
    elif role := _role_in_params(source, params):
        choice = RoleChoice(role, f"files.{role} in the parameters names this file")
    else:
        with notices.recording() as recorded:
            sheets, opening = open_sheets(source, params.input.of("")), recorded.warnings
            choice = _likeliest_role(sheets, params)
    settings = params.input.of(choice.role)
    # Text costs nothing to open again, and its remedies then name the role.
    if not sheets or sheets[0].separator or "sheet" in params.input.by_role.get(choice.role, {}):
        sheets, opening = open_sheets(source, settings, choice.role), []
    job = Job(schemas_by_role()[choice.role], settings, counts_every_column=True, warnings=opening)
    return read_sheets(sheets, job), choice


def _role_in_params(source: Source, params: Params) -> str | None:
    if not isinstance(source, str | Path):
        return None
    return next((role for role, path in params.files.by_role() if path.resolve() == Path(source).resolve()), None)


@dataclass
class _Trial:
    """How well a file's headers suit one role."""

    job: Job
    header: Header

    @cached_property
    def resembled(self) -> dict[int, Field]:
        """The field that each misspelt header comes close to, by its position."""
        return {index: like.field for index, like in self.header.likenesses.items() if like.score >= CLOSE}

    @cached_property
    def explained(self) -> set[int]:
        """The positions of the columns that the role knows. Names and IDs are left out, since every role has them."""
        return {column.index for column in self.header.columns if column.field.kind != "text"} | set(self.resembled)

    @cached_property
    def lacking(self) -> list[list[str]]:
        """The fields that it needs and lacks. A setting makes up for a misspelt header, and for a lack of IDs."""
        close = {one.name for one in self.resembled.values()}
        return [
            choices for choices in self.header.missing(self.job) if choices != ["dam_id"] and not close & {*choices}
        ]


def _likeliest_role(sheets: list[Sheet], params: Params) -> RoleChoice:
    trials = {}
    for role in dict.fromkeys([*_ROLES_FIRST, *schemas_by_role()]):
        job = Job(schemas_by_role()[role], params.input.of(role))
        trials[role] = _Trial(job, find_header(sheets, job))
    most = max(len(trial.explained) for trial in trials.values())
    likely = [role for role, trial in trials.items() if len(trial.explained) >= _ENOUGH * most]
    fitting = [role for role in likely if not trials[role].lacking]
    role = next(iter(fitting), None) or min(
        likely, key=lambda one: (-len(trials[one].explained), len(trials[one].lacking))
    )
    if role == "dams" and fitting:
        # Any table with a depth or a storage would do for dams to predict.
        role = max(fitting, key=lambda one: len(trials[one].explained))
    best = trials[role]
    rivals = [one for one, trial in trials.items() if one != role and _is_rival(trial, best, most)]
    return RoleChoice(role, _why_role(best), rivals[:_RIVALS_NAMED])


def _is_rival(other: _Trial, best: _Trial, most_explained: int) -> bool:
    """Whether the file might as well have the other role."""
    if other.header.sheet is not best.header.sheet and not other.lacking:
        return True
    if best.header.layout.columns and not best.lacking:
        return False
    if best.lacking:
        return len(other.explained) >= most_explained - 1 and len(other.lacking) <= len(best.lacking)
    needed = [column for column in best.header.columns if best.job.schema.is_required(column.field)]
    if not other.lacking:
        used = {column.index for column in other.header.columns if other.job.schema.is_required(column.field)}
        # A column headed only "Date" may as well be that of an inspection.
        is_vague = any(plain_key(one.header) == "date" and one.index not in other.explained for one in needed)
        has_more = bool((used & other.explained) - best.explained) or len(other.explained) > len(best.explained) + 1
        return has_more or (is_vague and other.job.schema.name == best.job.schema.companion)
    # A failure list has all that an inventory needs, so a year that is not recognised makes it look like one.
    if other.job.schema.name != best.job.schema.companion or best.job.schema.name != "inventory":
        return False
    words = [best.header.sheet.name, best.header.title, *(best.header.cells[at] for at in best.header.unknown())]
    dated = (best.header.sample(index) for index in best.header.unknown())
    return any(map(_OF_FAILURES.search, words)) or any(cells and all(map(_DATE.fullmatch, cells)) for cells in dated)


def _why_role(trial: _Trial) -> str:
    needed = [column.header for column in trial.header.columns if trial.job.schema.is_required(column.field)]
    needed += [trial.header.cells[index] for index, one in trial.resembled.items() if trial.job.schema.is_required(one)]
    if not trial.lacking:
        return f"it has the columns that this role needs: {_quoted(needed)}"
    lacking = " and ".join(" or ".join(choices[:2]) for choices in trial.lacking)
    return f"no role fits, and this one comes nearest: it lacks {lacking}"


def why_layout(header: Header) -> str:
    """Why the file was read in its layout, as a clause."""
    if not header.layout.marks:
        return "its headers are not those of a register that damstat knows"
    return f"it has the headers {_quoted(header.layout.marks)}"


def _quoted(headers: list[str]) -> str:
    return some([f'"{header[:_EXAMPLE_CHARACTERS]}"' for header in dict.fromkeys(headers)], 6)


def describe_columns(reading: Reading) -> list[dict[str, Any]]:
    """A row for each column of the file: its field, unit, counts of cells, examples and a note."""
    header, found = reading.header, []
    conditions = row_filters(header, reading.job)
    for index, title in enumerate(header.cells):
        # A column that gives two fields is shown as the one that the job uses.
        columns = sorted((one for one in header.columns if one.index == index), key=lambda one: one.field.incidental)
        read = next((one for one in reading.columns if columns and one.column is columns[0]), None)
        if not (title or columns or reading.filled.get(index) or header.sample(index)):
            continue
        row: dict[str, Any] = dict.fromkeys(COLUMNS) | {"header": title, "filled": reading.filled.get(index)}
        notes = [note for column in columns for note in column.notes]
        if columns:
            row |= {"field": columns[0].field.name, "unit": columns[0].unit if _has_unit(columns[0]) else None}
            notes += [f"also gives {other.field.name}" for other in columns[1:] if not other.field.incidental]
        elif index not in conditions:
            notes.append(header.unread.get(index) or _ignored(index, reading))
        if read:
            row |= _counts(read)
            notes += _notes(read, reading)
        if index in conditions:
            notes.append(f"only rows with {' or '.join(conditions[index])} are kept")
        row["attention"] = _needs_attention(index, row["bad"], reading)
        note = "; ".join(note.rstrip(".") for note in notes)
        found.append(
            row | {"unit": row["unit"] or None, "examples": _examples(index, read, reading), "note": note or None}
        )
    return found


def describe_matrices(cells: pd.DataFrame) -> list[dict[str, Any]]:
    """Rows like those of `describe_columns` for breach grids that are matrices, given their cells as read."""
    rows = []
    for name, one in schema("grids").fields.items():
        values = cells[name].dropna()
        examples = " | ".join(f"{value:g}" for value in values.unique()[:_EXAMPLES])
        note = f"read from matrices; {values.nunique()} different values, shown in this unit"
        row = (name, name, one.unit or None, len(values), 0, examples, note if one.unit else "the matrices' cells")
        rows.append(dict(zip(COLUMNS, row, strict=True)) | {"attention": False})
    return rows


def _has_unit(column: Column) -> bool:
    return bool(column.field.unit) or column.field.probability


def _needs_attention(index: int, bad: int | None, reading: Reading) -> bool:
    header = reading.header
    looks_like_field = index in header.likenesses and header.likenesses[index].score >= CLOSE
    return bool(bad) or looks_like_field or any(column.index == index for column in header.in_doubt)


def _ignored(index: int, reading: Reading) -> str:
    header, schema = reading.header, reading.job.schema
    like = header.likenesses.get(index)
    given = [
        name for key, _ in name_unit_splits(header.cells[index]) for name, _, _ in header.layout.headers.get(key, [])
    ]
    if given and given[0] not in schema.fields:
        return f"ignored in this role; in another it gives {given[0]}"
    if not like and not header.layout.columns:
        like = nearest_field(header.cells[index], schema.fields.values(), schema)
    return f"ignored; the nearest field is {like.field.name}" if like else "ignored"


def _counts(read: ReadColumn) -> dict[str, Any]:
    """A filled cell is one that is neither empty nor a code for a missing value, whether it is bad or not."""
    bad = len(read.cells.rows_with(read.cells.problems))
    units = {plain_key(unit): unit for unit in sorted({read.column.unit, *read.cell_units}) if unit}
    unit = ", ".join(units.values()) if _has_unit(read.column) else None
    return {"filled": len(read.values) - read.values.null_count + bad, "bad": bad, "unit": unit}


def _examples(index: int, read: ReadColumn | None, reading: Reading) -> str | None:
    # The first rows of the file may not be among those that were kept.
    cells = [] if reading.filtered_rows else reading.header.sample(index)
    if read:
        is_text = read.column.field.kind == "text"
        cells += read.values[:50].to_pylist() if is_text else [clean(text) for text in read.cells.texts[:50]]
    cells += reading.examples.get(index, [])
    shown = list(dict.fromkeys(cell for cell in cells if cell and not is_missing(cell)))[:_EXAMPLES]
    return " | ".join(cell[:_EXAMPLE_CHARACTERS] for cell in shown) or None


def _notes(read: ReadColumn, reading: Reading) -> list[str]:
    notes = []
    if read.column.fills_gaps:
        notes.append("read where your own column is empty")
    if read.column in reading.header.in_doubt and not read.column.notes:
        notes.append("another column holds the same field")
    listed = [(clean(text), "/".join(found)) for text, found in zip(read.cells.texts, read.classes, strict=False)]
    pairs = sorted({(text, meaning) for text, meaning in listed if meaning}, key=lambda pair: ("/" in pair[1], pair))
    if pairs:
        notes.append(some([f"{text[:_EXAMPLE_CHARACTERS]} = {meaning}" for text, meaning in pairs], _CLASSES_SHOWN))
    if unknown := unknown_classes(read):
        notes.append(f"unknown class: {some([text[:_EXAMPLE_CHARACTERS] for text in unknown])}")
    for cause in [cause for cause in causes_in(read) if cause.fault is not Fault.UNKNOWN_CLASS][:_EXAMPLES]:
        number = reading.data["source_row"][cause.rows[0]] if reading.data else ""
        notes.append(f"row {number}: {cause.problem(reading.job)}")
    return notes


def files_lines(choice: RoleChoice, path: str | None) -> list[str]:
    """The lines of params.yaml that name the file. Where its role is in doubt, they are comments."""
    roles = [role for role in (choice.role, *choice.rivals) if hasattr(Files(), role)]
    if not path or not roles:
        return []
    lines = [f"{role}: {_as_yaml([path] if isinstance(getattr(Files(), role), tuple) else path)}" for role in roles]
    return _section("files", [f"# {line}" for line in lines] if choice.rivals else lines)


def input_lines(reading: Reading) -> list[str]:
    """The lines of `input` in params.yaml to start from. What needs a decision is a comment."""
    given = _settings_used(reading)
    columns = [f"{_as_yaml(header)}: {_as_yaml(meaning)}" for header, meaning in given.pop("columns", {}).items()]
    own = [f"{name}: {_as_yaml(value)}" for name, value in given.items()]
    own += [line for line in _open_questions(reading) if line.lstrip("# ").partition(":")[0] not in given]
    own += _section("columns", [*columns, *_column_lines(reading)])
    if "values" not in given:
        own += _section("values", list(_class_lines(reading)))
    return _section("input", _section(reading.job.schema.role, own))


def _settings_used(reading: Reading) -> dict[str, Any]:
    """The settings that this file was read with, so that the lines are complete."""
    settings = {key.removeprefix("input."): value for key, value in flat(reading.job.settings).items() if value}
    for name in settings.keys() & {"columns", "where"}:
        settings[name] = {key: value for key, value in settings[name].items() if (name, key) in reading.job.matched}
    return {name: value for name, value in settings.items() if value}


def _section(name: str, lines: list[str]) -> list[str]:
    return [f"{name}:", *(f"  {line}" for line in lines)] if lines else []


def _as_yaml(value: Any) -> str:
    return yaml.safe_dump([value], default_flow_style=True, width=10**6, allow_unicode=True).strip()[1:-1]


def _commented_choice(key: str, choices: list[str]) -> str:
    return f"# {_as_yaml(key)}: {_as_yaml(choices[0])}" + "".join(f"  # or: {_as_yaml(other)}" for other in choices[1:])


def _column_lines(reading: Reading) -> Iterator[str]:
    header = reading.header
    required = {name for choices in header.missing(reading.job) for name in choices}
    close = {index: like.field for index, like in header.likenesses.items() if like.score >= CLOSE}
    for index, like in header.likenesses.items():
        cell = header.cells[index]
        choices = column_meanings(like.field, unit_in(cell, like.field))
        is_only_one = index in close and list(close.values()).count(like.field) == 1
        if is_only_one and like.field.name in required and len(choices) == 1:
            yield f"{_as_yaml(cell)}: {_as_yaml(choices[0])}"
        elif index in close or like.field.name in required:
            yield _commented_choice(cell, choices)
    for column in header.in_doubt:
        unit = PERCENT if column.field.probability else unit_in(column.header, column.field)
        yield _commented_choice(column.header, column_meanings(column.field, unit) if column.notes else [IGNORE])
    for read in reading.columns:
        if read.column not in header.in_doubt and any(cause.fault is Fault.NO_UNIT for cause in causes_in(read)):
            yield _commented_choice(read.column.header, column_meanings(read.column.field))


def _open_questions(reading: Reading) -> Iterator[str]:
    causes = [cause for read in reading.columns if not read.column.field.incidental for cause in causes_in(read)]
    faults = {cause.fault for cause in causes}
    if reading.header.other_tabs:
        yield _commented_choice("sheet", [reading.header.sheet.tab, *reading.header.other_tabs])
    if ["dam_id"] in reading.header.missing(reading.job):
        yield "# no_ids: true  # if the dams have no IDs"
    if Fault.AMBIGUOUS_DECIMAL in faults:
        yield _commented_choice("decimal", ["point", "comma"])
    if Fault.DATE_ORDER in faults:
        yield _commented_choice("date_order", ["month_first", "day_first"])
    if Fault.TWO_DIGIT_YEAR in faults:
        yield "# pivot: YEAR  # the latest year that two digits can mean"
    if codes := list(dict.fromkeys(code for cause in causes for code in cause.codes())):
        yield f"# missing: {_as_yaml(codes)}  # if these stand for a missing value"


def _class_lines(reading: Reading) -> Iterator[str]:
    for read in reading.columns:
        if not read.column.field.incidental:
            unsure = [cause.cell(cause.rows[0]) for cause in causes_in(read) if cause.fault in TWO_MEANINGS]
            lines = [f"# {_as_yaml(text)}: CLASS" for text in [*unsure, *unknown_classes(read)][:_CLASSES_IN_PARAMS]]
            yield from _section(read.column.field.name, lines)
