"""Gives account of a reading: a row for each column of the file."""

from typing import Any

import pandas as pd

from damstat.core.errors import some
from damstat.core.units import plain_key
from damstat.ingest.faults import causes_in, unknown_classes
from damstat.ingest.headers.claims import Column
from damstat.ingest.headers.words import CLOSE, nearest, splits
from damstat.ingest.messages import Fault
from damstat.ingest.reading import Reading
from damstat.ingest.rows import filters
from damstat.ingest.schema import schema
from damstat.ingest.sheet import clean, is_missing
from damstat.ingest.values import ReadColumn

COLUMNS = ["header", "field", "unit", "filled", "bad", "examples", "note"]
_EXAMPLES, _EXAMPLE_CHARACTERS, _CLASSES_SHOWN = 3, 30, 24


def account(reading: Reading) -> list[dict[str, Any]]:
    header, found = reading.header, []
    conditions = filters(header, reading.job)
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


def of_matrices(cells: pd.DataFrame) -> list[dict[str, Any]]:
    """The same for breach grids that are laid out as matrices and so have no columns, given their cells as read."""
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
    given = [name for key, _ in splits(header.cells[index]) for name, _, _ in header.layout.headers.get(key, [])]
    if given and given[0] not in schema.fields:
        return f"ignored in this role; in another it gives {given[0]}"
    if not like and not header.layout.columns:
        like = nearest(header.cells[index], schema.fields.values(), schema)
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
