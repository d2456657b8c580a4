"""Reads a cell as the classes that it names, by damstat's spellings and by the user's own in input.values."""

import re
from collections.abc import Mapping

from damstat.core.errors import some
from damstat.core.units import plain_key
from damstat.ingest.header import Column, Entry, Header, Job
from damstat.ingest.schema import Field

_LIST_SEPARATOR = re.compile(r"[;,/&+]| or | and ", re.IGNORECASE)
# A "concrete-faced earth dam" is of earth.
_PART = re.compile(r"\b\w+[ -](faced?|cored?|lined)\b", re.IGNORECASE)
_NO_CLASS = ("", "missing", "ignore", "null", "unknown")


def first_class(text: str, wanted: Field) -> str | None:
    """The class that `text` names. In a list, or in two-letter codes run together, the first counts."""
    return next(iter(classes(text, wanted)), None)


def classes(text: str, wanted: Field, own_names: Mapping[str, str] | None = None) -> list[str]:
    """Every class that `text` lists, in its order; none if its first is unknown. `own_names` are looked up by key."""
    own_names = own_names or {}
    if plain_key(text) in own_names:
        return classes(own_names[plain_key(text)], wanted)
    if whole := wanted.spellings.get(plain_key(text)):
        return [whole]
    items = [item for item in _LIST_SEPARATOR.split(text) if plain_key(item)]
    if len(items) < 2:
        return list(dict.fromkeys(_in_phrase(text, wanted)))
    found = [classes(item, wanted, own_names) for item in items]
    return list(dict.fromkeys(one for some in found for one in some)) if found[0] else []


def _in_phrase(text: str, wanted: Field) -> list[str]:
    codes = re.findall("..?", plain_key(text))
    if codes and all(len(code) == 2 and code in wanted.spellings for code in codes):
        return [wanted.spellings[code] for code in codes]
    words = [wanted.spellings.get(plain_key(word), "") for word in _PART.sub(" ", text).replace("(", " ").split()]
    if not wanted.first_word or not words or not words[0]:
        return []
    # "Concrete earth rockfill" lists three classes, but "Earth with a concrete core" names one.
    return words if all(words) else words[:1]


class OwnClasses:
    """The user's own names, from input.values, for the classes or labels of one column."""

    def __init__(self, column: Column, header: Header, job: Job) -> None:
        self._column, self._header, self._job = column, header, job
        # What each text means, and the entry of the settings that says so, by the text's key.
        self.names: dict[str, str] = {}
        self._entries: dict[str, Entry] = {}
        for written, meanings in job.settings.values.items():
            if column.field.kind in ("choice", "label") and self._is_meant(written):
                for text, meaning in meanings.items():
                    if plain_key(text):
                        self.names[plain_key(text)] = meaning
                        self._entries[plain_key(text)] = ("values", written, text)

    def _is_meant(self, written: str) -> bool:
        """A field may be called by any of its names or its header. Fields with the same classes share their names."""
        wanted, named = self._column.field, self._job.schema.spellings.get(plain_key(written))
        shares_classes = bool(named and named.choices and named.choices == wanted.choices)
        return named is wanted or shares_classes or plain_key(written) == plain_key(self._column.header)

    def notice(self, text: str) -> bool:
        """Whether the whole of `text` has a meaning of the user's. Notes each entry that it or its list uses."""
        if not self.names:
            return False
        for key in sorted(
            {plain_key(part) for part in (text, *re.split(r"[;,/&+]| or | and ", text))} & set(self.names)
        ):
            self._job.matched.add(self._entries[key])
            self._check(key)
        return plain_key(text) in self.names

    def means_missing(self, text: str) -> bool:
        """Whether the user says that `text` stands for a missing value."""
        meaning = self.names[plain_key(text)].lower()
        return meaning in _NO_CLASS and meaning not in self._column.field.choices

    def _check(self, key: str) -> None:
        wanted, meaning = self._column.field, self.names[key]
        if wanted.choices and meaning.lower() not in _NO_CLASS and not first_class(meaning, wanted):
            refusal = (
                f'{self._header.place(self._column)}: input.{".".join(self._entries[key])} is "{meaning}", which is '
                f"no class of {wanted.name}. Use one of {some([*wanted.choices, 'missing'], 14)}."
            )
            if refusal not in self._job.refusals:
                self._job.refusals.append(refusal)


choice = first_class  # SHIM
