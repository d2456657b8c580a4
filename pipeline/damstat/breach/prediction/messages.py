"""The flags, reasons and warnings of a prediction, and which dams each holds for.

An equation's own flags are in its record. Flags are joined with "; ", so no wording holds that.
"""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from damstat.core.notices import Message

# Each quantity in a word or two.
WORDS = {
    "breach_width": "mean width",
    "bottom_width": "bottom width",
    "top_width": "top width",
    "side_slope": "side slope",
    "eroded_volume": "eroded volume",
    "failure_time": "failure time",
    "peak_outflow": "peak outflow",
}
SEPARATOR = "; "
_BITS = 32
Mask = np.ndarray | np.bool_


class Remark(Message):
    """True of an equation, whatever the dam."""

    UNVERIFIED = "unverified equation"
    RANGE_UNKNOWN = "calibration range unknown"
    CAUTION = "{text}"
    NO_PUBLISHED_INTERVAL = "no published interval"
    NO_INTERVAL = "too few different cases for an interval"
    FEW_CASES = "interval from only {count} cases: it is Student's, and holds only if the errors are normal in logs"
    CASES_OMITTED = "limits leave out {omitted} of {count} past failures whose value is zero or negative"
    LIMITS_MISS = "limits hold only {held} of the {count} recorded values"
    OWN_INTERVAL = "has its own calibrated interval, whatever kind was asked for"
    HINDSIGHT = "interval was found with an observed width, volume or erosion rate, which a prediction lacks"
    BIASED = "biased on this database: the value is too {direction}, and lies outside its own limits"
    MIXED_TIMES = "some of the recorded times behind its {part} span more than breach formation"
    FALLS_WITH_DEPTH = "on this database the fit falls as the water gets deeper"
    SHIPPED_CASES = "your database has under {count} usable cases, so this rests on the shipped ones"


class DamFlag(Message):
    """About a dam's inputs."""

    BOUND = "a bound was taken as its number: {cells}"
    DEPTH_FROM_POOL = "water depth is derived: the pool elevation less the floor elevation"
    TYPE_FROM_TEXT = "type of dam read from the construction text as {value}"
    ERODIBILITY_FROM_TEXT = "erodibility read from the construction text as {value}"
    DOUBTFUL_TEXT = "the construction text names no earth or rock fill: these equations are for embankments"
    UNKNOWN_TYPE = "the type of dam was not understood, and is taken for an embankment because it names earth or rock"
    TAILINGS = "listed as a tailings dam: these equations are for water"
    BEYOND_RECORD = "{input} outside the recorded failures ({range})"
    DEPTH_ABOVE_DAM = "contradiction: the water depth exceeds the dam height"
    DEPTH_ABOVE_BREACH = "contradiction: the water depth exceeds the breach height"
    BREACH_ABOVE_DAM = "contradiction: the breach height exceeds the dam height"
    VOLUME_ABOVE_STORAGE = "contradiction: the water volume exceeds the storage"
    VOLUME_TOO_SMALL = "contradiction: the water volume is less than a cube of the water depth"
    OVERTOPPING_BELOW_CREST = "contradiction: overtopping, with the water well below the crest"
    POOL_AGAINST_DEPTH = "contradiction: the water depth is not the pool elevation less the floor elevation"
    CREST_ABOVE_MEAN_WIDTH = "contradiction: the crest width exceeds the mean embankment width"
    EMBANKMENT_TOO_SMALL = "contradiction: the embankment volume is too small for the dam's height and length"
    DEPTH_ASSUMED = "water depth assumed from {value}"
    BREACH_HEIGHT_ASSUMED = "breach height assumed from {value}"
    VOLUME_ASSUMED = "water volume assumed from {value} storage"
    MODE_ASSUMED = "overtopping assumed"
    TYPE_ASSUMED = "earth dam assumed homogeneous"
    COMPOSITE = "also lists another type: holds for the embankment section only"
    HEIGHTS_DISAGREE = "contradiction: the height that was used is under half the {value} height"


class Flag(Message):
    """About one prediction for one dam."""

    NOT_POSITIVE = "not positive: the equation does not suit this dam"
    OVER_CREST = "{what} exceeds the crest length"
    LIMIT_OVER_CREST = "upper limit of the {what} is longer than the dam"
    OVER_EMBANKMENT = "exceeds the embankment volume"
    LIMIT_OVER_EMBANKMENT = "upper limit exceeds the embankment volume"
    OVER_CRITICAL_FLOW = "peak exceeds critical flow over the whole crest"
    LIMIT_OVER_CRITICAL_FLOW = "upper limit of the peak exceeds critical flow over the whole crest"
    OVER_BREACH_FLOW = "peak is more than the method's own breach could pass, fully formed and with the pool still full"
    SIZE_BIAS = "biased by size: over {factor:g} times too {direction} at this water depth"
    OUTSIDE_RANGE = "{input} outside the calibration range ({range})"
    RANGE_UNCHECKED = "no {input} to check the calibration range with"
    CLASS_UNSEEN = "no case that it was fitted on has this {what}"
    STAND_IN = "{given} stands in for {wanted}"
    RATED = "holds only if the erodibility is rated rightly"
    DISPUTED = "hangs on a disputed cell: moves by over {share:.0%} with {other} ({source}) as the {field} of {dam}"
    TRIANGLE = "the method's bottom width would be negative: made a triangle of the same area"
    OVERHANG = "the method's bottom would be wider than its top: made a rectangle of the same area"
    OTHER_BREACH = "not the same trapezoid as the method's other widths"
    BORROWED_WIDTH = "widths follow from the bottom width of {source}"
    NO_SLOPE = "the method gives no side slope, and so no bottom or top width"
    OUTSIDE_AGENCIES = "{what} is outside the ranges of FERC, NWS and USACE"
    COLORADO_WIDTH = "mean width is under 0.6 of the breach height, which Colorado doubts"
    COLORADO_RATE = "mean width over time and water depth is outside 1.6 to 21 an hour, which Colorado doubts"


class Reason(Message):
    """Why there is no prediction."""

    NEEDS = "needs {inputs}"
    NO_FORM = "no form for this type of dam or mode of failure"
    NOT_FITTED = "too few cases to fit it on"
    BAD_CELL = "skipped: bad cell in {cells}"
    NO_TYPE = "skipped: the type of dam is not given"
    CONCRETE = "skipped: a concrete dam is not an embankment"
    NOT_EMBANKMENT = "skipped: a {kind} dam is not an embankment"
    RIGID_BY_TEXT = "skipped: the construction text describes a concrete, masonry or timber dam, not an embankment"
    OTHER_TYPE = "skipped: a dam of another type is not known to be an embankment"
    TYPE_NOT_KNOWN = "skipped: the type of dam was not understood, so it is not known to be an embankment"
    TAILINGS_ONLY = "skipped: a tailings dam, and these equations are for water"
    NO_HEIGHT = "skipped: no height"


class Warn(Message):
    """Said once, on standard error."""

    UNLOCK = "Give {steps}. {option} lists all."
    EARTHFILL = (
        "An earthfill dam is taken as homogeneous or zoned. The equations treat those two alike, but for Zhong's, "
        "which is for homogeneous dams."
    )
    UNTYPED = "If the dams with no type are all embankments, say so with --dam-type, such as --dam-type homogeneous."
    NO_FORM = "{equations}: no form for this type of dam or mode of failure."
    TAILINGS = (
        "Tailings dams, by their type, purposes or name: {dams}. These equations are for dams that hold water, and "
        "say nothing of how much tailings would flow, or how fast."
    )
    SCREENED = (
        "Embankment dams screened: {count:,}. Assumed where the file gives none: water depth and breach height = "
        "hydraulic height, else dam height, else {inventory} height; water volume = {inventory} storage (full to "
        "the crest); the failure mode is overtopping; an earth dam is homogeneous.{skipped}"
    )


class Verdict(Message):
    """How a cell of Wahl's Jamestown tables compares with ours."""

    WITHIN = "within 1%"
    SAME_DIGITS = "equal at the printed precision"
    INFERRED = "matches only with an embankment of {volume:,} yd3, an inference"
    JUDGEMENT = "the author's judgement, beside damstat's rule: they need not agree"
    MISSING = "damstat gives no value"
    DIFFERS = "differs"


class Mark(NamedTuple):
    """A flag, and the dams that it holds for."""

    code: str
    text: str
    # A cell for each dam, or one for all.
    where: Mask

    def only(self, where: Mask) -> "Mark":
        """The same flag, for those of its dams that are also in `where`."""
        return self._replace(where=self.where & where)


def mark(message: Message, where: Any = True, /, **fields: Any) -> Mark:
    """The flag `message`, worded with `fields`, for the dams in `where`."""
    return Mark(message.code, message.text(**fields), np.asarray(where, bool))


def distinct_marks(marks: Iterable[Mark]) -> list[Mark]:
    """The marks that hold for any dam, each once."""
    masks: dict[tuple[str, str], Mask] = {}
    for code, text, where in marks:
        if where.any():
            masks[code, text] = masks.get((code, text), np.False_) | where
    return [Mark(*words, where) for words, where in masks.items()]


def combinations(masks: Sequence[Mask], count: int) -> tuple[np.ndarray, list[list[int]]]:
    """Which combination of `masks` each of `count` dams has, and the masks that make up each combination."""
    numbers = np.zeros(count, np.int64)
    # Each mask is one bit of a dam's number, and numbering afresh keeps that from overflowing.
    for start in range(0, len(masks), _BITS):
        for where in masks[start : start + _BITS]:
            numbers = 2 * numbers + where
        numbers = pd.factorize(numbers)[0].astype(np.int64)
    examples = np.empty(numbers.max(initial=-1) + 1, np.intp)
    examples[numbers] = np.arange(count)
    holds = np.array([np.broadcast_to(where, count)[examples] for where in masks]).reshape(len(masks), len(examples))
    return numbers, [np.flatnonzero(column).tolist() for column in holds.T]


def flag_columns(marks: Iterable[Mark], count: int) -> np.ndarray:
    """A row of texts and a row of codes, with a column for each dam. Dams with the same flags share one string."""
    marks = distinct_marks(marks)
    numbers, found = combinations([one.where for one in marks], count)
    texts = [SEPARATOR.join(marks[place].text for place in places) or None for places in found]
    codes = [SEPARATOR.join(marks[place].code for place in places) or None for places in found]
    return np.array([texts, codes], object)[:, numbers]


def flags_of(texts: Any, codes: Any) -> list[tuple[str, str]]:
    """The code and text of each flag in one row's `flags` and `flag_codes`."""
    if not isinstance(texts, str):
        return []
    return list(zip(codes.split(SEPARATOR), texts.split(SEPARATOR), strict=True))
