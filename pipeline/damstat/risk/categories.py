"""The categories of Best Practices chapter I-4, and how a cell of a table names them."""

import math
import re
from typing import NamedTuple

from damstat.ingest.numbers import BadCell, NumberReader

LIKELIHOODS = ["remote", "low", "moderate", "high", "very high"]
CONFIDENCES = ["low", "moderate", "high"]
KINDS = ["breach", "economic", "non-breach"]
_RANGE = re.compile(r"\s+(?:to|or)\s+|\s*(?<![0-9][eE])(?<!very)[-–/]\s*")
_MAGNITUDES = {"k": 1e3, "thousand": 1e3, "m": 1e6, "million": 1e6, "b": 1e9, "bn": 1e9, "billion": 1e9}


class Span(NamedTuple):
    """The first and last category covered, and the least and greatest value that this stands for."""

    first: int
    last: int
    low: float
    high: float


def cell_probabilities(row: int) -> tuple[float, float]:
    """The decade that a row of the matrix is drawn as. The first and last categories are open beyond it."""
    return float(f"1e{row - 7}"), float(f"1e{row - 6}")


def cell_lives(level: int) -> tuple[float, float]:
    """The decade that a column is drawn as. Level 2 is 1 to 10 lives, and level 5 is open above."""
    return float(f"1e{level - 2}"), float(f"1e{level - 1}")


def _both(spans: list[Span]) -> Span:
    if not 1 <= len(spans) <= 2:
        raise BadCell("must name one category or two.")
    firsts, lasts, lows, highs = zip(*spans, strict=True)
    return Span(min(firsts), max(lasts), min(lows), max(highs))


def likelihood(cell: str, numbers: NumberReader) -> Span:
    text = cell.lower().replace("_", " ")
    if odds := re.fullmatch(r"1\s*(?:/|in)\s*([\d,. ]+)", text):
        # Whoever writes 1/10,000 means ten thousand.
        return _probability(1 / max(NumberReader([], mark="point").read(re.sub(r"\.(?=000)", "", odds[1])).value, 1e-9))
    return _both([_one_likelihood(part, numbers) for part in _RANGE.split(text)])


def _one_likelihood(text: str, numbers: NumberReader) -> Span:
    text = text.replace("-", " ") if text.startswith("very") else text
    if text in LIKELIHOODS:
        row = LIKELIHOODS.index(text)
        low, high = cell_probabilities(row)
        return Span(row, row, 0 if row == 0 else low, 1 if row == 4 else high)
    value, unit, bound = numbers.read(text) if text[:1].isdigit() or text[:1] == "." else (-1, "", "")
    return _probability(-1 if unit or bound else value)


def _probability(value: float) -> Span:
    if not 0 <= value <= 1:
        raise BadCell(f"must be one or two of {', '.join(LIKELIHOODS)}, or an annual probability such as 2e-5.")
    # On a boundary it belongs to both categories, as the chapter's flood of 1 in 10,000 does.
    edges = [cell_probabilities(row)[1] for row in range(4)]
    return Span(sum(value > edge for edge in edges), sum(value >= edge for edge in edges), value, value)


def consequence(cell: str, kind: str, numbers: NumberReader) -> Span:
    parts = _RANGE.split(cell.lower())
    # In "1 to 10 lives" and "$10-100 million" the unit serves both numbers.
    unit = re.sub(r"^.*?[\d.,]+(e\+?\d+)?", "", parts[-1]) if re.search(r"\d", parts[-1]) else ""
    dollars = "$" in cell or bool(re.search("usd|dollar", unit))
    spans = [
        _one_consequence(
            part if re.search(r"\d\s*[a-df-z]", part) else re.sub(r"(?<=\d)$", unit, part), dollars, numbers
        )
        for part in parts
    ]
    if dollars != (kind == "economic") and (dollars or unit.strip()):
        raise BadCell("does not suit its kind: dollars go with economic, and lives with the others.")
    if kind == "economic" and min(span.first for span in spans) == 0:
        raise BadCell("is no economic level; those run from 1 to 5.")
    span = _both(spans)
    if kind == "economic" and not dollars:
        return span._replace(
            low=0 if span.first == 1 else 10.0 ** (span.first + 5),
            high=math.inf if span.last == 5 else 10.0 ** (span.last + 6),
        )
    return span


def _one_consequence(text: str, dollars: bool, numbers: NumberReader) -> Span:
    if not dollars and (level := re.fullmatch(r"(?:levels?\s*)?([0-5])(?:[.,]0)?", text)):
        column = int(level[1])
        low, high = cell_lives(column)
        # Level 0 harms no one, and at level 1 a death is unlikely.
        return Span(column, column, low if column > 1 else 0, math.inf if column == 5 else high if column else 0)
    wanted = BadCell('must be a level from 0 to 5, or carry its unit: "12 lives", "$40 million".')
    amount = re.sub(r"\$|usd|dollars?", "", text).strip()
    value, unit, bound = numbers.read(amount) if amount[:1].isdigit() or amount[:1] == "." else (-1, "", "")
    if value < 0 or bound or unit not in ([*_MAGNITUDES, ""] if dollars else ["life", "lives", "deaths", "fatalities"]):
        raise wanted
    value *= _MAGNITUDES.get(unit, 1)
    if dollars:
        column = 1 + sum(value >= edge for edge in (1e7, 1e8, 1e9)) + (value > 1e10)
    else:
        column = 1 + sum(value >= edge for edge in (1, 10, 100)) + (value > 1000)
    return Span(column, column, value, value)
