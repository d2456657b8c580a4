"""Which fields each header could hold, and how strong each claim is."""

import dataclasses
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from enum import IntEnum

from damstat.core.units import factor, plain_key
from damstat.ingest.headers.words import named, splits
from damstat.ingest.schema import PLAIN, Field, Layout, Schema, third_party_layouts

IGNORE = "ignore"


class Basis(IntEnum):
    """Why a column may hold a field. Of several columns, the one with the lowest is read."""

    MAPPED = 0
    PREFERRED_NAME = 1
    PLAIN_NAME = 2
    LAYOUT = 3
    FALLBACK_NAME = 4


@dataclass
class Column:
    index: int
    header: str
    field: Field
    unit: str
    basis: Basis
    # Its place among the layout's headers for the field, or among the fallback names.
    order: float = 0
    # The unit comes from the layout or the field's name, and gives way to one that the file states.
    unit_is_implied: bool = False
    # It is read only where the user's own column for the field is empty.
    fills_gaps: bool = False
    notes: list[str] = dataclasses.field(default_factory=list)


def layout_of(cells: list[str], schema: Schema) -> Layout:
    for layout in third_party_layouts():
        if schema.name in layout.tables:
            present = {name for cell in cells for name, _ in splits(stripped(cell, layout))}
            if all(plain_key(mark) in present for mark in layout.marks):
                return layout
    return PLAIN


def stripped(cell: str, layout: Layout) -> str:
    return re.sub(layout.strip, r"\1", cell, flags=re.IGNORECASE) if layout.strip else cell


def positions_of(written: str, cells: list[str], layout: Layout) -> list[int]:
    """The columns that a header in the settings stands for. Case and punctuation count only where they have to."""
    exact = [index for index, cell in enumerate(cells) if cell and cell == written]
    wanted = plain_key(written)
    return exact or [
        index
        for index, cell in enumerate(cells)
        if wanted and wanted in (plain_key(cell), plain_key(stripped(cell, layout)))
    ]


def meanings_by_position(renames: Mapping[str, str], cells: list[str], layout: Layout) -> dict[int, str]:
    return {index: meaning for written, meaning in renames.items() for index in positions_of(written, cells, layout)}


def claims(cells: list[str], layout: Layout, schema: Schema, meanings: dict[int, str]) -> list[Column]:
    found = []
    for index, cell in enumerate(cells):
        if index not in meanings:
            found += _by_name(index, cell, layout, schema)
        elif meant := named(meanings[index], schema.fallbacks | schema.spellings):
            implied = meanings[index].lower() == meant[0].name
            found.append(Column(index, cell, *meant, Basis.MAPPED, unit_is_implied=implied))
    return found


def _by_name(index: int, cell: str, layout: Layout, schema: Schema) -> list[Column]:
    name = stripped(cell, layout)
    found = list(_by_layout(index, cell, layout, schema))
    is_layouts = bool(found) or any(layout.knows(key) for key, _ in splits(name))
    plain = named(name, schema.spellings)
    if plain and (not is_layouts or _spelt_as_field(name, *plain)):
        for column in found:
            column.order += 0.5
        found = [column for column in found if column.field is not plain[0]]
        found.append(Column(index, cell, *plain, Basis.PLAIN_NAME))
    if not is_layouts and (fallback := named(name, schema.fallbacks)):
        order = list(schema.fallbacks).index(next(key for key, _ in splits(name) if key in schema.fallbacks))
        found.append(Column(index, cell, *fallback, Basis.FALLBACK_NAME, order))
    for column in found:
        preferred = [plain_key(one) for one in column.field.preferred]
        if plain_key(name) in preferred:
            column.basis, column.order = Basis.PREFERRED_NAME, preferred.index(plain_key(name))
    return found


def _by_layout(index: int, cell: str, layout: Layout, schema: Schema) -> Iterator[Column]:
    for key, unit in splits(stripped(cell, layout)):
        for name, order, usual_unit in layout.headers.get(key, []):
            if name in schema.fields:
                yield Column(index, cell, schema.fields[name], unit or usual_unit, Basis.LAYOUT, order, not unit)


def _spelt_as_field(header: str, wanted: Field, unit: str) -> bool:
    """Whether this is just how damstat spells the field, such as dam_height_ft, and so likely the user's own."""
    if not wanted.unit:
        return header == wanted.name
    return header == f"{wanted.stem}_{unit}" and factor(unit, wanted.unit) is not None
