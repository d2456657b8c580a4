"""The categories of Best Practices chapter I-4, and where a category or a number lies among them."""

import math
from typing import NamedTuple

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
        return float(f"1e{category + self.power}"), float(f"1e{category + self.power + 1}")

    def boundaries(self) -> list[float]:
        return [self.decade(category)[1] for category in range(self.lowest, self.highest)]

    def category(self, category: int) -> Span:
        low, high = drawn = self.decade(category)
        return Span(
            category,
            category,
            0 if category <= self.lowest else low,
            self.ceiling if category == self.highest else high,
            drawn,
        )

    def between(self, low: float, high: float) -> Span:
        """A range that ends on a boundary stops there: 1 to 10 lives is level 2 and no more."""
        first = self.lowest + sum(low >= boundary for boundary in self.boundaries())
        last = self.lowest + sum(high > boundary for boundary in self.boundaries())
        return Span(first, last, low, high, (low, high))

    def below(self, high: float) -> Span:
        bottom = min(self.decade(self.lowest)[0], high / 10)
        return self.between(0, high)._replace(drawn=(bottom, high))

    def above(self, low: float) -> Span:
        top = max(self.decade(self.highest)[1], min(low * 10, self.ceiling))
        return self.between(low, self.ceiling)._replace(drawn=(low, top))


PROBABILITY = Scale(lowest=0, highest=4, power=-7, ceiling=1)
LIVES = Scale(lowest=1, highest=5, power=-2, ceiling=math.inf)
DOLLARS = Scale(lowest=1, highest=5, power=5, ceiling=math.inf)
# Level 0 harms no one. It is drawn left of the scale of lives.
NO_HARM = Span(0, 0, 0, 0, LIVES.decade(0))


def exactly(value: float, scale: Scale) -> Span:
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
