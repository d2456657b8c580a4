"""What each kind of table holds, and the third-party layouts; both are data in `layouts/`."""

import re
import unicodedata
from dataclasses import dataclass, field
from functools import cache, cached_property, lru_cache
from pathlib import Path
from typing import Any

from damstat.core.yaml_files import read_yaml

_FOLDER = Path(__file__).parent / "layouts"


@lru_cache(maxsize=4096)
def key(text: str) -> str:
    """Text without its case, spaces and punctuation."""
    return re.sub(r"[\W_]", "", unicodedata.normalize("NFKC", text).lower())


@dataclass
class Field:
    name: str
    # text (free), label (text that repeats), number, choice, year or date
    kind: str = "number"
    unit: str = ""
    aliases: list[str] = field(default_factory=list)
    # The unit of a column that names none. Only fields with a single customary unit have one.
    usual_unit: str = ""
    sign: str = "not negative"
    # A median outside this range suggests the wrong unit.
    typical: tuple[float, float] | None = None
    choices: dict[str, list[str]] = field(default_factory=dict)
    # A phrase that is no listed spelling takes the class of its first word.
    first_word: bool = False
    # Words that say something without being a number, and count as missing.
    words: list[str] = field(default_factory=list)
    # A cell that cannot be read is missing, with no error: nothing rests on one row of it.
    incidental: bool = False

    @property
    def stem(self) -> str:
        """The name without its unit."""
        return self.name.removesuffix(f"_{self.unit}") if self.unit else self.name

    @cached_property
    def spellings(self) -> dict[str, str]:
        return {key(word): value for value, words in self.choices.items() for word in (value, *words)}


@dataclass
class Layout:
    name: str
    tables: list[str] = field(default_factory=list)
    # Headers that identify the layout.
    marks: list[str] = field(default_factory=list)
    # For each field, its headers in order of preference; a unit here stands in if the file gives none.
    columns: dict[str, list[str]] = field(default_factory=dict)
    strip: str = ""
    century: int | None = None
    zero_is_missing: bool = False
    needs_no: list[str] = field(default_factory=list)
    caveat: str = ""


PLAIN = Layout("plain")


@dataclass
class Schema:
    name: str
    fields: dict[str, Field]
    # Each entry lists fields of which one must be present.
    required: list[list[str]]
    bounds: bool = False
    first_text_is_name: bool = False
    # In a third-party or large file, a bad cell marks its row and does not stop the run.
    tolerant: bool = False
    may_be_empty: bool = False

    @cached_property
    def spellings(self) -> dict[str, Field]:
        return {key(alias): one for one in self.fields.values() for alias in (one.stem, *one.aliases)}


@cache
def schema(table: str) -> Schema:
    content = read_yaml(_FOLDER / f"{table}.yaml")
    fields: dict[str, Any] = {}
    for parent in content.pop("include", []):
        fields |= read_yaml(_FOLDER / f"{parent}.yaml")["fields"]
    fields |= content.pop("fields", {})
    return Schema(table, {name: Field(name, **spec) for name, spec in fields.items()}, **content)


@cache
def third_party_layouts() -> list[Layout]:
    return [Layout(**spec) for spec in read_yaml(_FOLDER / "third_party.yaml")]
