"""The categories of Best Practices chapter I-4, and how a likelihood or a consequence is read into them."""

import math
import re
import unicodedata
from typing import NamedTuple

from damstat.ingest.numbers import BadCell, NumberReader

LIKELIHOODS = ["remote", "low", "moderate", "high", "very high"]
CONFIDENCES = ["low", "moderate", "high"]
KINDS = ["breach", "economic", "non-breach"]

Range = tuple[float, float]


class Span(NamedTuple):
    """A likelihood or a consequence."""

    # The first and last category that it covers.
    first: int
    last: int
    # The least and greatest value that it stands for.
    low: float
    high: float
    # The same, but an open end stops where the matrix does. This is what is set against the guidelines.
    drawn: Range


class Scale(NamedTuple):
    """An axis of the matrix. Each category is a decade, and the lowest and highest are open beyond theirs."""

    lowest: int
    highest: int
    # Category 0 would start at ten to this power.
    power: int
    ceiling: float

    def decade(self, category: int) -> Range:
        """The least and greatest value of a category, with no end open."""
        return float(f"1e{category + self.power}"), float(f"1e{category + self.power + 1}")

    def boundaries(self) -> list[float]:
        """The values at which one category ends and the next begins."""
        return [self.decade(category)[1] for category in range(self.lowest, self.highest)]

    def category(self, category: int) -> Span:
        """The span of one whole category."""
        low, high = drawn = self.decade(category)
        return Span(
            category,
            category,
            0 if category <= self.lowest else low,
            self.ceiling if category == self.highest else high,
            drawn,
        )

    def between(self, low: float, high: float) -> Span:
        """The span of a range. One that ends on a boundary stops there: 1 to 10 lives is level 2 and no more."""
        first = self.lowest + sum(low >= boundary for boundary in self.boundaries())
        last = self.lowest + sum(high > boundary for boundary in self.boundaries())
        return Span(first, last, low, high, (low, high))

    def below(self, high: float) -> Span:
        """The span of all values up to `high`."""
        bottom = min(self.decade(self.lowest)[0], high / 10)
        return self.between(0, high)._replace(drawn=(bottom, high))

    def above(self, low: float) -> Span:
        """The span of all values from `low`."""
        top = max(self.decade(self.highest)[1], min(low * 10, self.ceiling))
        return self.between(low, self.ceiling)._replace(drawn=(low, top))


PROBABILITY = Scale(lowest=0, highest=4, power=-7, ceiling=1)
LIVES = Scale(lowest=1, highest=5, power=-2, ceiling=math.inf)
DOLLARS = Scale(lowest=1, highest=5, power=5, ceiling=math.inf)
# Level 0 harms no one. It is drawn left of the scale of lives.
NO_HARM = Span(0, 0, 0, 0, LIVES.decade(0))


def exactly(value: float, scale: Scale) -> Span:
    """The span of one stated number."""
    span = scale.between(value, value)
    if span.first == span.last:
        return span
    if scale is PROBABILITY:
        # On a boundary it belongs to both categories, as the chapter's flood of 1 in 10,000 does.
        return span._replace(first=span.last, last=span.first)
    # A level includes its lower limit, but level 5 is "more than" its own.
    level = span.last if span.first == scale.highest else span.first
    return span._replace(first=level, last=level)


def covering(one: Span, other: Span, scale: Scale) -> Span:
    """The range from one category or number to another, in either order."""
    if one == other:
        return one
    low, high = min(one.low, other.low), max(one.high, other.high)
    span = scale.between(low, high)
    first = 0 if NO_HARM in (one, other) else span.first
    return Span(first, span.last, low, high, (min(one.drawn[0], other.drawn[0]), max(one.drawn[1], other.drawn[1])))


# A dash after the "e" of an exponent is a minus sign.
_RANGE = re.compile(r"\s+(?:to|or)\s+|\s*(?<![0-9]e)[-/]\s*")
_BELOW = re.compile(r"(?:<=?|≤|less than|fewer than|under|below)\s*(.+)")
_ABOVE = re.compile(r"(?:>=?|≥|more than|greater than|over|above|at least)\s*(.+)")
_ODDS = re.compile(r"(?<![\w.,-])1\s*(?:/|in)\s*(\d(?:[\d,.]| (?=\d))*(?:e\+?\d+)?)(?![\de.,])")
_POWER_OF_TEN = re.compile(r"(?:([\d.,]+)\s*[x×*]\s*)?10\^(-?\d+)")
_SUPERSCRIPT = re.compile("[⁻⁰¹²³⁴⁵⁶⁷⁸⁹]+")
_AMOUNT = re.compile(r"([\d.,](?:[\d.,' ]*\d)?\.?(?:e[+-]?\d+)?)\s*(.*)")
# A spreadsheet may format level 2 as 2.0 or 2.00E+00. But 2,000 is no level.
_LEVEL = re.compile(r"([0-5])(?:[.,]0{1,2}|(?:[.,]0+)?e[+-]?0+)?")
_MAGNITUDES = {"": 1, "k": 1e3, "thousand": 1e3, "m": 1e6, "million": 1e6, "b": 1e9, "bn": 1e9, "billion": 1e9}
_LIVES_WORDS = ("life", "lives", "death", "deaths", "fatality", "fatalities")
_DOLLAR_WORDS = re.compile(r"\$|usd|dollars?")
_HARM_WORDS = re.compile("|".join([*_LIVES_WORDS, _DOLLAR_WORDS.pattern]))

_NO_LIKELIHOOD = f"must be one or two of {', '.join(LIKELIHOODS)}, or an annual probability such as 2e-5."
_NO_CONSEQUENCE = 'must be a level from 0 to 5, or carry its unit: "12 lives", "$40 million".'
_LEVEL_OR_AMOUNT = (
    'may be a level or an amount, going by its header. Write "level 4", "4 lives" or "$4 million", '
    'or end the header with "(level)" or "(lives)".'
)
_WRONG_KIND = "does not suit its kind: dollars go with economic, and lives with the others."


def read_likelihood(cell: str, numbers: NumberReader) -> Span:
    """The annual probability in a cell: a category, a number, a range or a bound."""
    text = _ODDS.sub(_odds_as_number, _plain(cell).replace("very-", "very "))
    ends, bound = _ends(text)
    spans = [_one_likelihood(end, numbers) for end in ends]
    # Whoever writes 1-5e-6 may mean the power of ten for both numbers.
    if re.fullmatch(r"[\d.,]+", ends[0]) and spans[0].low >= 0.1 and re.search(r"\de-", ends[-1]):
        raise BadCell("has a power of ten on only one end. Write it on both, as in 1e-6 to 5e-6.")
    return _joined(spans, bound, PROBABILITY)


def read_consequence(cell: str, kind: str, numbers: NumberReader, header: str = "") -> Span:
    """The lives or dollars in a cell: a level, an amount, a range or a bound. The unit may be in the `header`."""
    text = _with_unit_of(header, _plain(cell))
    in_dollars = bool(_DOLLAR_WORDS.search(text))
    scale = DOLLARS if kind == "economic" else LIVES
    if in_dollars and scale is LIVES:
        raise BadCell(_WRONG_KIND)
    ends, bound = _ends(_DOLLAR_WORDS.sub("", text).strip())
    # In "1 to 10 lives" and "$10-100 million" the last unit serves both numbers.
    last = _AMOUNT.fullmatch(ends[-1])
    shared_unit = last[2] if last else ""
    spans = [_one_consequence(end, shared_unit, in_dollars, scale, numbers) for end in ends]
    return _joined(spans, bound, scale)


def consequence_header(header: str, cells: list[str]) -> str:
    """The header, with "(lives)" added if it speaks of lives and its column holds a number that can be no level."""
    words = _plain(header)
    if not set(re.findall(r"\w+", words)) & set(_LIVES_WORDS) or _DOLLAR_WORDS.search(words):
        return header
    bare = [cell for cell in map(_plain, cells) if re.fullmatch(r"(?:[\d.,\s<>=e+-]|to)+", cell)]
    numbers = [number for cell in bare for number in re.findall(r"[\d.,]+(?:e[+-]?\d+)?", cell)]
    return header if all(map(_LEVEL.fullmatch, numbers)) else f"{re.sub(r'[][()]', ' ', header)} (lives)"


def _with_unit_of(header: str, text: str) -> str:
    """A bare number is a level, unless its header speaks of lives or of money."""
    header = _plain(header)
    is_bare = re.search(r"\d\.?$", text) and not re.search(r"\$|level|usd|dollar", text)
    if not is_bare or not _HARM_WORDS.search(header) or re.search("level|categor|class", header):
        return text
    unit = re.search(r"[(\[](.*)[)\]]", header)
    if unit and (unit[1] in _LIVES_WORDS or _DOLLAR_WORDS.search(unit[1])):
        return f"{text} {unit[1].replace('millions', 'million')}"
    raise BadCell(_LEVEL_OR_AMOUNT)


def _plain(cell: str) -> str:
    """In lower case, with one kind of dash, and with 2×10⁻⁵ as 2e-5."""
    text = _SUPERSCRIPT.sub(r"^\g<0>", cell)
    text = re.sub("[–—−]", "-", unicodedata.normalize("NFKC", text)).lower().replace("_", " ")
    return _POWER_OF_TEN.sub(lambda found: f"{found[1] or 1}e{found[2]}", text)


def _odds_as_number(odds: re.Match[str]) -> str:
    """Spelt without a decimal mark, since the file may use either."""
    # Whoever writes 1/10,000 or 1/10.000 means ten thousand.
    years = NumberReader([], mark="point").read(re.sub(r"\.(?=000)", "", odds[1])).value
    if years < 1:
        raise BadCell(_NO_LIKELIHOOD)
    digits, exponent = f"{1 / years:.16e}".split("e")
    return f"{digits.replace('.', '')}e{int(exponent) - 16}"


def _ends(text: str) -> tuple[list[str], str]:
    """The one or two values that `text` names, and "<" or ">" if it is a bound."""
    for bound, pattern in (("<", _BELOW), (">", _ABOVE)):
        if found := pattern.fullmatch(text):
            return [found[1]], bound
    ends = [end.strip() for end in _RANGE.split(text)]
    if len(ends) > 2:
        raise BadCell("must name one category or two.")
    return ends, ""


def _joined(spans: list[Span], bound: str, scale: Scale) -> Span:
    if not bound:
        return covering(spans[0], spans[-1], scale)
    value = spans[0].low
    if value != spans[0].high or not 0 < value < scale.ceiling:
        raise BadCell("is a bound, which needs a number above 0. For categories, name the first and the last.")
    return scale.below(value) if bound == "<" else scale.above(value)


def _one_likelihood(text: str, numbers: NumberReader) -> Span:
    if text in LIKELIHOODS:
        return PROBABILITY.category(LIKELIHOODS.index(text))
    amount = _AMOUNT.fullmatch(text)
    if not amount or amount[2]:
        raise BadCell(_NO_LIKELIHOOD)
    value = numbers.read(amount[1]).value
    if value > 1:
        raise BadCell(_NO_LIKELIHOOD)
    return exactly(value, PROBABILITY)


def _one_consequence(text: str, shared_unit: str, in_dollars: bool, scale: Scale, numbers: NumberReader) -> Span:
    amount = _AMOUNT.fullmatch(re.sub(r"^levels?\s*", "", text))
    if not amount:
        raise BadCell(_NO_CONSEQUENCE)
    unit = amount[2] if text.startswith("level") else amount[2] or shared_unit
    if not unit and not in_dollars:
        return _level(amount[1], scale)
    if unit in _LIVES_WORDS and scale is DOLLARS:
        raise BadCell(_WRONG_KIND)
    if unit not in (_MAGNITUDES if in_dollars else _LIVES_WORDS):
        raise BadCell(_NO_CONSEQUENCE)
    return exactly(numbers.read(amount[1]).value * _MAGNITUDES.get(unit, 1), scale)


def _level(digits: str, scale: Scale) -> Span:
    level = _LEVEL.fullmatch(digits)
    if not level:
        raise BadCell(_NO_CONSEQUENCE)
    if level[1] != "0":
        return scale.category(int(level[1]))
    if scale is DOLLARS:
        raise BadCell("is no economic level; those run from 1 to 5.")
    return NO_HARM
