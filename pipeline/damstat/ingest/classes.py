"""Reads a cell as the class, or the list of classes, that it names."""

import re
from collections.abc import Mapping

from damstat.core.units import plain_key
from damstat.ingest.schema import Field

_LIST_SEPARATOR = re.compile(r"[;,/&+]| or | and ", re.IGNORECASE)
# A "concrete-faced earth dam" is of earth.
_PART = re.compile(r"\b\w+[ -](faced?|cored?|lined)\b", re.IGNORECASE)


def choice(text: str, wanted: Field) -> str | None:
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
