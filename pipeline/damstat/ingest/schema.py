"""What each kind of table holds, and the third-party layouts; both are data in `layouts/`."""

from dataclasses import dataclass, field, replace
from functools import cache, cached_property
from pathlib import Path
from typing import Any

from damstat.core.units import plain_key
from damstat.core.yaml_files import read_yaml

_FOLDER = Path(__file__).parent / "layouts"


@dataclass
class Field:
    """One thing that a table may hold, such as a dam's height, with its names, unit and classes."""

    name: str
    # text (free), label (text that repeats), number, choice, year or date
    kind: str = "number"
    unit: str = ""
    aliases: list[str] = field(default_factory=list)
    # Of two columns that hold the field, the one with the first such name is read.
    preferred: list[str] = field(default_factory=list)
    # A pattern for the cells of such a column, by which one with another name is noticed and offered.
    preferred_cells: str = ""
    # Names that are read only where no other column holds the field.
    fallbacks: list[str] = field(default_factory=list)
    # Names that are too vague to read, for which the field is offered; and near spellings for which it is not.
    hints: list[str] = field(default_factory=list)
    unlike: list[str] = field(default_factory=list)
    # The unit of a column that names none. Only fields with a single customary unit have one.
    usual_unit: str = ""
    # From 0 to 1. The file may give it in percent, or as "1 in 100".
    probability: bool = False
    sign: str = "not negative"
    # A median outside this range suggests the wrong unit.
    typical: tuple[float, float] | None = None
    choices: dict[str, list[str]] = field(default_factory=dict)
    # A phrase that is no listed spelling takes the class of its first word.
    first_word: bool = False
    # Spellings that are the NID's own letter codes. Another register may mean something else by them.
    nid_codes: list[str] = field(default_factory=list)
    # For a class, the narrower ones that may follow it in a phrase, as in "concrete gravity".
    subclasses: dict[str, list[str]] = field(default_factory=dict)
    # A label that is a list of purposes.
    holds: str = ""
    # It decides whether a dam or a failure is counted, so a doubt about its column is one about the count.
    decides_count: bool = False
    # Words that say something without being a number, and count as missing.
    words: list[str] = field(default_factory=list)
    # A cell that cannot be read is missing, with no error: nothing rests on one row of it.
    incidental: bool = False
    # Never keeps a file from being read. Of two columns, the one with the nearer name is read, with a warning.
    descriptive: bool = False
    # 7.0 is read as 7: a column of numeric IDs with a gap in it is often saved as decimals.
    identifier: bool = False
    # Its cells may be times of day, with or without a date. A table's two such fields give the hours that pass.
    clock: bool = False
    # For a date, the field that gives the same year. It settles the century, and either makes up for the other.
    year_in: str = ""
    # Has no column of its own: every class in the cell of the first of these fields that the file has.
    every_class_of: list[str] = field(default_factory=list)
    # Has no column of its own: the text of a cell in these fields that names no known class.
    unknown_class_of: list[str] = field(default_factory=list)

    @property
    def is_derived(self) -> bool:
        """Whether it comes from other fields' cells, so that no header means it."""
        return bool(self.every_class_of or self.unknown_class_of)

    @property
    def stem(self) -> str:
        """The name without its unit."""
        return self.name.removesuffix(f"_{self.unit}") if self.unit else self.name

    @cached_property
    def names(self) -> list[str]:
        """The keys of its plain names, the nearest first."""
        return [plain_key(name) for name in (self.stem, *self.aliases)]

    @cached_property
    def spellings(self) -> dict[str, str]:
        """The class that each spelling names, by the spelling's key."""
        return {plain_key(word): value for value, words in self.choices.items() for word in (value, *words)}

    @cached_property
    def without_nid_codes(self) -> "Field":
        """The field as a register other than the NID spells its classes."""
        kept = {value: [word for word in words if word not in self.nid_codes] for value, words in self.choices.items()}
        return replace(self, choices=kept)


@dataclass
class Layout:
    """How a third party, such as the NID, heads and codes its table."""

    name: str
    tables: list[str] = field(default_factory=list)
    # Headers that identify the layout.
    marks: list[str] = field(default_factory=list)
    # For each field, its headers in order of preference; a unit here stands in if the file gives none.
    columns: dict[str, list[str]] = field(default_factory=dict)
    # Its other headers, which must not be taken for a user's own column of a like name.
    others: list[str] = field(default_factory=list)
    # A pattern whose first group is the header without the page's clutter.
    strip: str = ""
    # Its codes for a missing value.
    missing: list[str] = field(default_factory=list)
    # A register of standing dams, which `predict` screens under assumptions.
    to_screen: bool = False
    # Its letter codes for types, purposes and hazards are the NID's.
    nid_codes: bool = False
    # Each dam has one row, so an ID that unlike rows share is a placeholder.
    unique_ids: bool = False
    century: int | None = None
    zero_is_missing: bool = False
    needs_no: list[str] = field(default_factory=list)
    caveat: str = ""

    @cached_property
    def headers(self) -> dict[str, list[tuple[str, int, str]]]:
        """By the key of each header: the fields that it gives, its place among their headers, and its unit."""
        found: dict[str, list[tuple[str, int, str]]] = {}
        for name, choices in self.columns.items():
            for order, choice in enumerate(choices):
                header, _, unit = choice.removesuffix(")").partition(" (")
                found.setdefault(plain_key(header), []).append((name, order, unit))
        return found

    def knows(self, header: str) -> bool:
        """Whether this is one of the layout's own headers, read or not."""
        return plain_key(header.partition("(")[0]) in self._known

    @cached_property
    def _known(self) -> set[str]:
        return {*self.headers, *map(plain_key, self.others)}


PLAIN = Layout("plain")


@dataclass
class Schema:
    """A kind of table, such as an inventory: its fields, and those that it needs."""

    name: str
    fields: dict[str, Field]
    # Each entry lists fields of which one must be present.
    required: list[list[str]] = field(default_factory=list)
    # The file's key under `files` in params.yaml, or the flag that takes it; by default the table's name.
    role: str = ""
    # Required columns in which a bad cell is only missing, as it is in every column that is not required.
    optional: list[str] = field(default_factory=list)
    # Fields that the job never reads. They count as incidental, and twins of them are no error.
    unused: list[str] = field(default_factory=list)
    # Any bad cell is an error.
    strict: bool = False
    # Hints that hold for a field in this table only.
    hints: dict[str, list[str]] = field(default_factory=dict)
    bounds: bool = False
    first_text_is_name: bool = False
    # In a third-party or large file, a bad cell marks its row and does not stop the run.
    tolerant: bool = False
    may_be_empty: bool = False
    # The table that it is used with, which may stand on another sheet of its workbook.
    companion: str = ""
    # Rows with one ID are taken for one dam, so a placeholder must not pass for an ID.
    joins_by_id: bool = False

    @cached_property
    def spellings(self) -> dict[str, Field]:
        """The field that each plain name means, by the name's key."""
        return {name: one for one in self.fields.values() if not one.is_derived for name in one.names}

    @cached_property
    def fallbacks(self) -> dict[str, Field]:
        """The field that each fallback name means, by the name's key."""
        return {plain_key(name): one for one in self.fields.values() for name in one.fallbacks}

    def is_required(self, one: Field) -> bool:
        """Whether the table needs a column for this field, or for one that can stand in for it."""
        return any(one.name in choices for choices in self.required)

    def needs(self, one: Field) -> bool:
        """Whether a row is of no use with a bad cell in this field."""
        return self.strict or (self.is_required(one) and one.name not in self.optional and not one.incidental)


@cache
def schema(table: str) -> Schema:
    """The kind of table that `layouts/<table>.yaml` describes."""
    content = read_yaml(_FOLDER / f"{table}.yaml")
    specs: dict[str, Any] = {}
    for parent in content.pop("include", []):
        specs |= read_yaml(_FOLDER / f"{parent}.yaml")["fields"]
    specs |= content.pop("fields", {})
    fields = {name: Field(name, **spec) for name, spec in specs.items()}
    for name in content.get("unused", []):
        fields[name].incidental = True
    return Schema(table, fields, **{"role": table} | content)


@cache
def schemas_by_role() -> dict[str, Schema]:
    """Every kind of table. A file in `layouts/` that requires nothing is only included, or is no table."""
    tables = [path.stem for path in sorted(_FOLDER.glob("*.yaml")) if "required" in read_yaml(path)]
    return {schema(table).role: schema(table) for table in tables}


@cache
def third_party_layouts() -> list[Layout]:
    """The layouts of `layouts/third_party.yaml`, in the order in which they are tried."""
    return [Layout(**spec) for spec in read_yaml(_FOLDER / "third_party.yaml")]


@cache
def countries() -> dict[str, str]:
    """The usual name of each country, by the key of each of its names and codes."""
    spellings = read_yaml(_FOLDER / "countries.yaml")
    return {plain_key(word): name for name, words in spellings.items() for word in (name, *words.split("; "))}
