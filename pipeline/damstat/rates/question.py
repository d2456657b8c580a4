"""An analyst's question: its conditions as the keys of `rates` spell them, as SQL reads them, and in words."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from damstat.core import notices
from damstat.core.errors import InputError, some, suggest
from damstat.core.units import convert, factor, plain_key
from damstat.ingest.classes import classes
from damstat.ingest.schema import schema
from damstat.params import Params
from damstat.params.sections import Rates
from damstat.params.setting import YEARS
from damstat.rates.cuts import AGE_CUTS, CUTS, TYPE_GROUPS, TYPES, period_label
from damstat.rates.messages import Warn
from damstat.rates.states import state_code

# The keys of `rates` that narrow the population, and those that only say how to divide it.
CONDITIONS = ("type", "height", "built", "age", "years", "state", "hazard", "where")
KEYS = (*CONDITIONS, "by", "dam")
_TYPE_CUTS = ("type", "type_group", "type_detail")
_NOT_DIVISIONS = ("all", "tailings", "ladder", "question")
_EXAMPLES = {
    "height": "50:, 50:100 or 15m:30m, in feet unless a unit is given",
    "built": "1960:, :1959 or 1920:1959",
    "age": "6:, :5 or 21:40",
    "years": "2010:2018, 1931: or :1930",
}
# Names that are one thing in one cut and another in the next.
_TYPE_WORDS = {
    "type:concrete": "concrete (not gravity, arch or buttress)",
    "type_detail:concrete": "concrete (not gravity, arch or buttress)",
    "type:other": "arch, buttress, masonry, untyped or other",
    "type_group:other": "tailings, masonry or other",
    "type_detail:other": "miscellaneous",
    "type_group:unknown": "untyped",
    "type_detail:unknown": "untyped",
}


class Span(NamedTuple):
    """The two ends of a range. An open end is None."""

    low: Any = None
    high: Any = None

    def is_asked(self) -> bool:
        """Whether either end is given."""
        return self != (None, None)


@dataclass(frozen=True)
class Question:
    """Which lives are asked about. A height's upper end is left out of its range, and every other end is in."""

    # Each is a cut and one of its groups, as in "type_group:embankment".
    type: tuple[str, ...]
    height: Span
    built: Span
    age: Span
    years: Span
    state: tuple[str, ...]
    hazard: tuple[str, ...]
    where: Mapping[str, tuple[str, ...]]
    by: tuple[str, ...]
    dam: str | None

    def conditions(self) -> set[str]:
        """The names of the conditions that are given."""
        values = {name: getattr(self, name) for name in CONDITIONS}
        return {name for name, value in values.items() if (value.is_asked() if isinstance(value, Span) else value)}

    def is_narrow(self) -> bool:
        """Whether it asks for classes of dam or for certain groups, and not only which years and rows to take."""
        return bool(self.conditions() - {"years", "where"} or self.by or self.dam)

    def variables(self) -> dict[str, Any]:
        """What the SQL reads."""
        asked = {
            "types": list(self.type) or None,
            "hazards": list(self.hazard) or None,
            "states": list(self.state) or None,
            "height_to": self.height.high,
            "built_from": self.built.low,
            "built_to": self.built.high,
            "age_from": self.age.low,
            "age_to": self.age.high,
            "where": bool(self.where),
            "by_age": "age" in self.by,
        }
        return {f"asked.{name}": value for name, value in asked.items()}


def question_in(rules: Rates) -> Question:
    """The question that the keys of `rates` ask. One that cannot be read is an error."""
    if rules.by and rules.dam:
        raise InputError("--by divides all the dams, and --dam follows one. Give one of the two.")
    return Question(
        type=tuple(dict.fromkeys(map(_type_class, rules.type))),
        height=_span("height", rules.height),
        built=_span("built", rules.built),
        age=_span("age", rules.age),
        years=_span("years", rules.years),
        state=tuple(dict.fromkeys(filter(None, map(state_code, rules.state)))),
        hazard=tuple(dict.fromkeys(map(_hazard_class, rules.hazard))),
        where=rules.where,
        by=_cuts(rules),
        dam=rules.dam.upper() if rules.dam else None,
    )


def rules_of(params: Params) -> Rates:
    """The section `rates`, with the user's own names for classes put as damstat's. Warns of a name with two senses."""
    own_names = params.input.of("inventory").values.values()
    meanings = {plain_key(name): meant for names in own_names for name, meant in names.items()}

    def plain(names: tuple[str, ...]) -> tuple[str, ...]:
        return tuple(name if name in TYPES + TYPE_GROUPS else meanings.get(plain_key(name), name) for name in names)

    rules = replace(params.rates, type=plain(params.rates.type), hazard=plain(params.rates.hazard))
    for name, message in (("concrete", Warn.WIDER_CONCRETE), ("other", Warn.OTHER_TYPE)):
        if name in map(str.lower, rules.type):
            notices.warn(message)
    return rules


def within_question(rules: Rates) -> Rates:
    """`rules` with the window and the least height that its question asks for."""
    question = question_in(rules)
    return replace(
        rules,
        first_year=question.years.low or rules.first_year,
        last_year=question.years.high or rules.last_year,
        min_height_ft=rules.min_height_ft if question.height.low is None else question.height.low,
    )


def without_question(rules: Rates) -> Rates:
    """`rules` with no key of a question set."""
    return replace(rules, **{key: getattr(Rates(), key) for key in KEYS})


def require_found(question: Question, found: Mapping[str, Iterable[str]], place: str) -> None:
    """Raises if a class is asked for that no dam has. `found` has each cut's groups."""
    groups = {cut: sorted(set(values)) for cut, values in found.items()}
    for cut, _, name in (one.partition(":") for one in question.type):
        if name not in groups[cut]:
            known = sorted({name for cut in _TYPE_CUTS for name in groups[cut]})
            raise InputError(_nothing_has("type", name, known, place))
    for key in ("hazard", "state"):
        for value in getattr(question, key):
            if value not in groups[key]:
                raise InputError(_nothing_has(key, value, groups[key], place))


def _nothing_has(key: str, value: str, known: list[str], place: str) -> str:
    values = f"The values found are {some(known, 60)}.{suggest(value, known)}" if known else "It gives none."
    return f"--{key} {value}: no dam of {place} has this {'hazard class' if key == 'hazard' else key}. {values}"


def scope(rules: Rates, whose: str = "", failures_where: str | None = None) -> str:
    """Every restriction in words, such as "Earth dams of 50 ft or more, built 1960 or later, 2010-2018".

    `rules` are those of `within_question`, with a last year.
    """
    question, low = question_in(rules), rules.min_height_ft
    kinds = " or ".join(_TYPE_WORDS.get(one, one.partition(":")[2].replace("_", " ")) for one in question.type)
    high = question.height.high
    heights = f"{low:g} ft or more" if high is None else f"{low:g} to under {high:g} ft"
    built = Span(max(filter(None, (question.built.low, rules.built_since)), default=None), question.built.high)
    parts = [
        " ".join(filter(None, (whose, kinds, f"dams of {heights}"))),
        built.is_asked() and f"built {_in_words(built, 'later', 'earlier')}",
        question.age.is_asked() and f"at age {_in_words(question.age, 'over', 'under')}",
        rules.undated_dams == "exclude" and "with a known year of completion",
        question.hazard and f"of {' or '.join(question.hazard)} hazard",
        question.state and f"in {' or '.join(question.state)}",
        question.where and f"with {where_in_words(question.where)}",
        failures_where and f"counting only failures with {failures_where}",
        rules.unmatched_failures == "exclude" and "counting only failures of dams in the inventory",
        rules.undated_failures == "exclude" and "counting no failure of an undated dam",
        period_label(rules.first_year, rules.last_year),
    ]
    words = ", ".join(str(part) for part in parts if part)
    return words[0].upper() + words[1:]


def where_in_words(where: Mapping[str, Iterable[str]]) -> str:
    """Conditions on columns, such as "owner_type = F or S"."""
    return " and ".join(f"{header} = {' or '.join(values)}" for header, values in where.items())


def as_flags(rules: Rates) -> str:
    """The flags of `damstat rates` that ask the question of `rules`."""
    values = {key: getattr(rules, key) for key in KEYS if key != "where"}
    flags = [(key, value if isinstance(value, str) else ",".join(value)) for key, value in values.items() if value]
    flags += [("where", f"{header}={value}") for header, wanted in rules.where.items() for value in wanted]
    return " ".join(
        f"--{key} {text}" if re.fullmatch(r"[\w:,.=]+", text) else f'--{key} "{text}"' for key, text in flags
    )


def span_text(low: float | None, high: float | None) -> str:
    """A range as a flag takes it, such as "50:"."""
    return ":".join("" if end is None else f"{end:.12g}" for end in (low, high))


def _in_words(span: Span, more: str, less: str) -> str:
    if span.low is None or span.high is None:
        return f"{span.high} or {less}" if span.low is None else f"{span.low} or {more}"
    return str(span.low) if span.low == span.high else f"{span.low}-{span.high}"


def _type_class(text: str) -> str:
    """A name that is no class is kept, so that the error can list the classes that the dams do have."""
    cut, colon, name = text.lower().partition(":")
    if colon and cut in _TYPE_CUTS:
        return f"{cut}:{name.strip()}"
    name = text.lower()
    if name in TYPE_GROUPS and name != "other":
        return f"type_group:{name}"
    spelt = [name] if name in TYPES else classes(text, schema("inventory").fields["type_list"])
    if len(spelt) > 1:
        raise InputError(
            f"--type {text} names several types. For dams of any of them write --type {','.join(spelt)}, and for "
            f'those with just this cell --where "dam_type={text}".'
        )
    name = spelt[0] if spelt else text
    return f"type:{name}" if name in TYPES else f"type_detail:{name}"


def _hazard_class(text: str) -> str:
    spelt = classes(text, schema("inventory").fields["hazard"])
    return spelt[0] if len(spelt) == 1 else text.lower()


def _cuts(rules: Rates) -> tuple[str, ...]:
    names = tuple(name.strip().lower() for name in (rules.by or "").split(",") if name.strip())
    known = [cut.name for cut in CUTS if cut.kind != "sweep" and cut.name not in _NOT_DIVISIONS]
    for name in names:
        if name not in known:
            raise InputError(
                f"--by {name}: there is no such cut. Choose from {', '.join(known)}.{suggest(name, known)}"
            )
    if len(names) > 2 or len(set(names)) < len(names):
        raise InputError(f"--by {rules.by}: give one cut, or two different ones. Narrow by a third with its own flag.")
    if len(names) == 2 and set(names) <= set(AGE_CUTS):
        raise InputError(f"--by {rules.by}: both cuts go by age. Give one of them.")
    if "period" in names and {"infant", "survivor"} & set(names) and rules.infant_method != "exact":
        raise InputError(f"--by {rules.by} needs the years as they fell. Add --set rates.infant_method=exact.")
    return names


def _span(key: str, text: str | None) -> Span:
    if not text:
        return Span()
    ends = re.split(r"\s*(?::|(?<=\d)\s*[-–]\s*(?=\d))\s*", text)
    if len(ends) == 1 and key != "height":
        ends *= 2
    try:
        span = Span(*(_feet(ends) if key == "height" else [_whole(key, end) for end in ends]))
    except (ValueError, TypeError):
        span = Span()
    if len(ends) != 2 or not span.is_asked():
        raise InputError(f'--{key} "{text}" is not a range. Write it as {_EXAMPLES[key]}.')
    if None not in span and (span.low > span.high or (key == "height" and span.low == span.high)):
        raise InputError(f'--{key} "{text}" holds nothing. Put the lower end first, as in {_EXAMPLES[key]}.')
    return span


def _whole(key: str, text: str) -> int | None:
    if not text:
        return None
    least, most = (0, 1000) if key == "age" else YEARS
    if not least <= int(text) <= most:
        raise ValueError(text)
    return int(text)


def _feet(ends: list[str]) -> list[float | None]:
    """A unit on one end only holds for both."""
    found = [re.fullmatch(r"(\d+\.?\d*)\s*(\D.*)?", end) for end in ends]
    units = [match[2] for match in found if match and match[2]]
    if any(end and not match for end, match in zip(ends, found, strict=True)) or not all(
        factor(u, "ft") for u in units
    ):
        raise ValueError(ends)
    usual = units[0] if units else "ft"
    return [convert(float(match[1]), match[2] or usual, "ft") if match else None for match in found]
