"""What the words of a header say: a name, a unit, and the field that it comes nearest to."""

import re
from collections.abc import Iterable, Iterator
from difflib import SequenceMatcher
from functools import lru_cache
from typing import NamedTuple

from damstat.core.units import factor, find_unit, plain_key, with_powers_spelt
from damstat.ingest.schema import Field, Schema

_BRACKETED = re.compile(r"(.+?)[(\[\uff08](.*)[)\]\uff09]\W*")
_BETWEEN_WORDS = re.compile(r"(?:[\s_;:/()\[\].-]|,(?!000))+|(?<=[a-z]{2})(?=[A-Z])")
# R turns "Height (m)" into "Height..m.". After a shorter name, as in "W.S.", a dot or a capital starts no unit.
_BEFORE_UNIT = re.compile(r"[_ ,]+|(?<=\w{3})[.-]+|(?<=[a-z]{3})(?=[A-Z])")
_MULTIPLE = re.compile(r"[x×*'’]?(1[0e]|000).*|k|m|mil|mn|bn|(thousand|[mb]illion|hundred|lakh)s?", re.IGNORECASE)
_SHORT_FOR = {
    "height": "hgt ht",
    "year": "yr",
    "completed": "compl comp",
    "storage": "stor",
    "volume": "vol",
    "length": "len",
    "hazard": "haz",
    "elevation": "elev",
}
_IN_FULL = {short: word for word, shorts in _SHORT_FOR.items() for short in shorts.split()}
_LONGEST_HEADER = 200
# From this likeness on, a header is taken for a misspelling. One that only has a name among its words is less alike.
CLOSE, _AMONG_WORDS = 0.85, 0.7


class Likeness(NamedTuple):
    """The field that a header resembles, and how much, from 0 to 1."""

    score: float
    field: Field


@lru_cache(maxsize=4096)
def name_unit_splits(header: str) -> list[tuple[str, str]]:
    """Each way to read a header as the key of a name, and a unit."""

    def ways() -> Iterator[tuple[str, str]]:
        yield header, ""
        if bracketed := _BRACKETED.fullmatch(header):
            yield bracketed[1], bracketed[2]
            return
        for gap in _BEFORE_UNIT.finditer(header):
            if find_unit(header[gap.end() :]):
                yield header[: gap.start()], header[gap.end() :]

    return [(plain_key(name), unit) for name, unit in ways()] if len(header) < _LONGEST_HEADER else []


def field_named(header: str, names: dict[str, Field]) -> tuple[Field, str] | None:
    """The field that `header` names, and the unit that it gives."""
    return next(((names[name], unit) for name, unit in name_unit_splits(header) if name in names), None)


def in_brackets(header: str) -> str:
    """The text in the brackets that end a header, or nothing."""
    bracketed = _BRACKETED.fullmatch(header[:_LONGEST_HEADER])
    return bracketed[2].strip() if bracketed else ""


def _words(header: str) -> list[str]:
    return [word for word in _BETWEEN_WORDS.split(with_powers_spelt(header[:_LONGEST_HEADER])) if plain_key(word)]


def unit_in(header: str, wanted: Field) -> str:
    """The unit that any header gives, wherever it stands: `DAM_HGT_M`, `HeightFt`, `Height (m) above the bed`.

    There is none if the header gives two, or one with a multiple that is not known.
    """
    if not wanted.unit:
        return ""
    if find_unit(in_brackets(header)):
        return in_brackets(header)
    units, others = units_among_words(header, wanted)
    if len(set(map(find_unit, units))) == 1 and not any(map(_MULTIPLE.fullmatch, others)):
        return units[0]
    return ""


def units_among_words(header: str, wanted: Field) -> tuple[list[str], list[str]]:
    """Each unit in a header that would suit the field, and the header's other words."""
    words, units = _words(header), []
    for length in (4, 3, 2, 1):
        for start in range(len(words) - length, -1, -1):
            run = words[start : start + length]
            unit, is_last = " ".join(run), start + length == len(words)
            # "H" and "Min" start names, and "in" joins words.
            is_word = (not start and plain_key(unit) in ("h", "s", "min")) or (unit.lower() == "in" and not is_last)
            if all(run) and factor(unit, wanted.unit) and not is_word:
                units.append(unit)
                words[start : start + length] = ["" for _ in run]
    others = list(filter(None, words))
    return units or [unit for word in others if (unit := _unit_at_end(word.lower(), wanted))], others


def _unit_at_end(word: str, wanted: Field) -> str:
    """As in `Hm`, `heightm` and `hoehemeters`. A short unit counts only after a name, unlike in `maximum`."""
    names = [*wanted.names, *(short for part in wanted.stem.split("_") for short in _SHORT_FOR.get(part, "").split())]
    symbols = [*names, *map(plain_key, wanted.hints)]
    for cut in range(1, len(word)):
        follows_name = word[:cut] in symbols or word[:cut].endswith(tuple(name for name in names if len(name) > 1))
        if factor(word[cut:], wanted.unit) and (follows_name or (cut >= 3 and len(word) - cut >= 4)):
            return word[cut:]
    return ""


def nearest_field(header: str, fields: Iterable[Field], schema: Schema) -> Likeness | None:
    """The field whose names are most like `header`, if any is like it at all."""
    words = [_IN_FULL.get(word.lower(), plain_key(word)) for word in _words(header)]
    runs = {"".join(words[start:end]) for start in range(len(words)) for end in range(start + 1, len(words) + 1)}
    found = []
    for one in fields:
        unit = unit_in(header, one)
        if one.is_derived or "".join(words) in map(plain_key, one.unlike):
            continue
        if find_unit(in_brackets(header)) and not (one.unit and factor(unit, one.unit)):
            continue
        name = "".join(words).removesuffix(plain_key(unit))
        known = [*one.names, *map(plain_key, one.fallbacks)]
        hints = [plain_key(hint) for hint in (*one.hints, *schema.hints.get(one.name, []))]
        score = max(_spelt_alike(name, other) for other in known + hints)
        score = score or max(_shares_words(name, other, runs) for other in known)
        if score:
            found.append(Likeness(score, one))
    return max(found, key=lambda like: (like.score, schema.is_required(like.field)), default=None)


def _spelt_alike(name: str, known: str) -> float:
    if len(known) < 5:
        return float(name == known)
    matcher = SequenceMatcher(None, name, known)
    is_close = matcher.real_quick_ratio() >= CLOSE and matcher.quick_ratio() >= CLOSE and matcher.ratio() >= CLOSE
    return matcher.ratio() if is_close else 0


def _shares_words(name: str, known: str, runs_of_words: set[str]) -> float:
    """A known name among the header's words, the longer the better; or a header that is the start of a name."""
    if len(known) >= 4 and known in runs_of_words:
        return _AMONG_WORDS + len(known) / max(len(name), len(known)) / 10
    return _AMONG_WORDS if len(name) >= 4 and known.startswith(name) else 0
