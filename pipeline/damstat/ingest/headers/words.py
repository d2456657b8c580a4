"""What the words of a header say: a name, a unit, and the field that it comes nearest to."""

import re
from collections.abc import Iterable, Iterator
from difflib import SequenceMatcher
from functools import lru_cache
from typing import NamedTuple

from damstat.core.units import factor, find_unit, plain_key
from damstat.ingest.schema import Field, Schema

_BRACKETED = re.compile(r"(.+?)[(\[](.*)[)\]]\W*")
_BETWEEN_WORDS = re.compile(r"[\s_,;:/()\[\]]+|(?<=[a-z]{2})(?=[A-Z])")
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
    score: float
    field: Field


@lru_cache(maxsize=4096)
def splits(header: str) -> list[tuple[str, str]]:
    """Each way to read a header as the key of a name, and a unit."""

    def ways() -> Iterator[tuple[str, str]]:
        yield header, ""
        if bracketed := _BRACKETED.fullmatch(header):
            yield bracketed[1], bracketed[2]
            return
        for gap in re.finditer(r"[_ ,]+", header):
            if find_unit(header[gap.end() :]):
                yield header[: gap.start()], header[gap.end() :]

    return [(plain_key(name), unit) for name, unit in ways()] if len(header) < _LONGEST_HEADER else []


def named(header: str, names: dict[str, Field]) -> tuple[Field, str] | None:
    """The field that `header` names, and the unit that it gives."""
    return next(((names[name], unit) for name, unit in splits(header) if name in names), None)


def in_brackets(header: str) -> str:
    bracketed = _BRACKETED.fullmatch(header[:_LONGEST_HEADER])
    return bracketed[2].strip() if bracketed else ""


def _words(header: str) -> list[str]:
    return [word for word in _BETWEEN_WORDS.split(header[:_LONGEST_HEADER]) if plain_key(word)]


def unit_in(header: str, wanted: Field) -> str:
    """The unit that any header gives, wherever it stands: `DAM_HGT_M`, `HeightFt`, `Height (m) above the bed`."""
    if not wanted.unit:
        return ""
    if find_unit(in_brackets(header)):
        return in_brackets(header)
    words = _words(header)
    for length in (4, 3, 2, 1):
        for start in range(len(words) - length, -1, -1):
            unit, is_last = " ".join(words[start : start + length]), start + length == len(words)
            # "H" and "Min" start names, and "in" joins words. After a number that is not known, a unit is unclear.
            is_word = (not start and plain_key(unit) in ("h", "s", "min")) or (unit.lower() == "in" and not is_last)
            after_number = start > 0 and re.match(r"[x×]?10", words[start - 1])
            if factor(unit, wanted.unit) and not is_word and not after_number:
                return unit
    return ""


def nearest(header: str, fields: Iterable[Field], schema: Schema) -> Likeness | None:
    """The field whose names are most like `header`, if any is like it at all."""
    words = [_IN_FULL.get(word.lower(), plain_key(word)) for word in _words(header)]
    runs = {"".join(words[start:end]) for start in range(len(words)) for end in range(start + 1, len(words) + 1)}
    found = []
    for one in fields:
        unit = unit_in(header, one)
        if one.every_class_of or "".join(words) in map(plain_key, one.unlike):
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
