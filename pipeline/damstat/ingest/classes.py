"""Reads a cell as the classes that it names, by damstat's spellings and by the user's own in input.values."""

import re
from collections.abc import Mapping

from damstat.core.errors import some
from damstat.core.units import plain_key
from damstat.ingest.header import Column, Entry, Header, Job
from damstat.ingest.messages import Fault, set_flag
from damstat.ingest.numbers import BadCell
from damstat.ingest.schema import Field, countries

_LIST_SEPARATOR = re.compile(r"[;,/&+]| or | and ", re.IGNORECASE)
# A "concrete-faced earth dam" is of earth.
_PART = re.compile(r"\b\w+[ -](faced?|cored?|lined)\b", re.IGNORECASE)
_JOINED_WORDS = re.compile(r"_|(?<=[a-z]{3})(?=[A-Z][a-z])")
_DAM = re.compile(r"[ -]dams?$", re.IGNORECASE)
_CODE_NUMBER = re.compile(r"(-?\d+)(?:\.0*|(\.\d+))?")
# The purposes by which the NID marks a tailings dam: T among its letters, or D alone.
_NID_TAILINGS = re.compile(r"[ICHNSRPFGOD,;/ ]*T[ICHNSRPFGOTD,;/ ]*|(?P<debris>D)")
_NO_CLASS = ("", "missing", "ignore", "null", "unknown")


def class_key(text: str) -> str:
    """The key by which a class is looked up: a word without case and punctuation, but a number with its sign."""
    number = _CODE_NUMBER.fullmatch(text.strip().replace("−", "-"))
    return (number[1] + (number[2] or "")) if number else plain_key(text)


def first_class(text: str, wanted: Field) -> str | None:
    """The class that `text` names. In a list, or in two-letter codes run together, the first counts."""
    return next(iter(classes(text, wanted)), None)


def classes(text: str, wanted: Field, own_names: Mapping[str, str] | None = None) -> list[str]:
    """Every class that `text` lists, in its order; none if its first is unknown. `own_names` are looked up by key."""
    own_names = own_names or {}
    if class_key(text) in own_names:
        return classes(own_names[class_key(text)], wanted)
    if whole := wanted.spellings.get(class_key(text)):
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
    phrase = _DAM.sub("", _JOINED_WORDS.sub(" ", text))
    if phrase != text and (whole := wanted.spellings.get(class_key(phrase))):
        return [whole]
    if not wanted.first_word:
        return []
    phrase = _PART.sub(" ", phrase).replace("(", " ")
    words = [wanted.spellings.get(plain_key(word), "") for word in phrase.replace("-", " ").split()]
    if len(words) == 2 and words[1] in wanted.subclasses.get(words[0], []):
        return words[::-1]
    if not all(words):
        words = [wanted.spellings.get(plain_key(word), "") for word in phrase.split()]
    # "Concrete earth rockfill" lists three classes, but "Earth with a concrete core" names one.
    return words if all(words) else list(filter(None, words[:1]))


def country_name(text: str) -> str:
    """The usual name of the country that `text` names, such as United Kingdom for UK; else `text` in title case.

    Countries are compared by this name, and stored as the file spells them.
    """
    return countries().get(plain_key(text), text.title())


def purposes(text: str, own_names: Mapping[str, str], has_nid_codes: bool, role: str) -> str:
    """A list of purposes, with the user's own names applied. Raises `BadCell` for a code of unknown meaning."""
    items = [item.strip() for item in _LIST_SEPARATOR.split(text) if item.strip()]
    if all(class_key(item).isdigit() for item in items) and not own_names:
        raise BadCell(Fault.PURPOSE_NUMBER, remedy=set_flag(role, "values.purposes.NUMBER", "tailings"))
    if tailings := _NID_TAILINGS.fullmatch(text):
        letter, meaning = ("D", "debris control") if tailings["debris"] else ("T", "tailings")
        if class_key(letter) in own_names:
            items = re.findall("[A-Z]", text)
        elif not has_nid_codes and re.search("[A-Z]{4}", text) and re.search("[OI]", text):
            # A word such as SPORT happens to consist of the NID's letters.
            return text.capitalize()
        elif not has_nid_codes:
            flags = (set_flag(role, f"values.purposes.{letter}", one) for one in (meaning, "other"))
            raise BadCell(Fault.PURPOSE_LETTER, letter=letter, meaning=meaning, remedies=" or ".join(flags))
    named = [own_names.get(class_key(item), item) for item in items]
    return text if named == items else "; ".join(named)


class OwnClasses:
    """The user's own names, from input.values, for the classes or labels of one column."""

    def __init__(self, column: Column, header: Header, job: Job) -> None:
        self._column, self._header, self._job = column, header, job
        # What each text means, and the entry of the settings that says so, by the text's key.
        self.names: dict[str, str] = {}
        self._entries: dict[str, Entry] = {}
        for written, meanings in job.settings.values.items():
            if (column.field.kind in ("choice", "label") or column.field.identifier) and self._is_meant(written):
                for text, meaning in meanings.items():
                    if class_key(text):
                        self.names[class_key(text)] = meaning
                        self._entries[class_key(text)] = ("values", written, text)

    def _is_meant(self, written: str) -> bool:
        """A field may be called by any of its names or its header. Fields with the same classes share their names."""
        wanted, named = self._column.field, self._job.schema.spellings.get(plain_key(written))
        shares_classes = bool(named and named.choices and named.choices == wanted.choices)
        return named is wanted or shares_classes or plain_key(written) == plain_key(self._column.header)

    def notice(self, text: str) -> bool:
        """Whether the whole of `text` has a meaning of the user's. Notes each entry that it or its list uses."""
        if not self.names:
            return False
        parts = [text, *_LIST_SEPARATOR.split(text), *(text if _NID_TAILINGS.fullmatch(text) else ())]
        for key in sorted(set(map(class_key, parts)) & set(self.names)):
            self._job.matched.add(self._entries[key])
            self._check(key)
        return class_key(text) in self.names

    def means_missing(self, text: str) -> bool:
        """Whether the user says that `text` stands for a missing value."""
        meaning = self.names[class_key(text)].lower()
        return meaning in _NO_CLASS and meaning not in self._column.field.choices

    def missing_ids(self) -> list[str]:
        """The IDs that the user says are none."""
        found = [entry for entry in self._entries.values() if self.means_missing(entry[-1])]
        self._job.matched.update(found)
        return [entry[-1] for entry in found]

    def _check(self, key: str) -> None:
        wanted, meaning = self._column.field, self.names[key]
        if wanted.choices and meaning.lower() not in _NO_CLASS and not first_class(meaning, wanted):
            refusal = (
                f'{self._header.place(self._column)}: input.{".".join(self._entries[key])} is "{meaning}", which is '
                f"no class of {wanted.name}. Use one of {some([*wanted.choices, 'missing'], 15)}."
            )
            if refusal not in self._job.refusals:
                self._job.refusals.append(refusal)
