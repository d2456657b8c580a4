"""The wording of the study's reasons and warnings. An equation's own reasons are in its record."""

from damstat.core.db import literal
from damstat.core.notices import Message, Notice


class Reason(Message):
    """Why a case has its status in `breach_errors`, or what a reader should know about a row of the table."""

    MISSING_INPUT = "missing {detail}"
    MISSING_OBSERVED = "missing the observed value"
    MISSING_BOTH = "missing {detail}, the observed value"
    NO_VALUE = "the equation gives no value for this case"
    NOT_POSITIVE = "the prediction is not positive, so it has no log"
    OBSERVED_ZERO = "the observed value is zero, so it has no log"
    OUTLIER = "|z| is above {detail}"
    TOO_FEW_FOR_RULE = "too few cases: the outlier rule was not applied"
    MAD_ZERO = "the MAD is zero: the outlier rule was not applied"
    NO_CASES = "no case can be used"
    ONE_CASE = "too few cases: one gives no band"


class Doubt(Message):
    """Why a cell of a breach database is doubtful."""

    FEET_FOR_METRES = "over three times the breach height and the water depth: feet for metres?"
    ABOVE_DAM = "over 20% above the dam height"
    OVER_STORAGE = "over twice the storage"
    UNDER_STORAGE = "under a fifth of the storage, in a nearly full reservoir"
    UNDER_CUBE = "less than a cube of the water depth: wrong unit?"
    OUTSIDE_WIDTHS = "outside the top and bottom widths"
    BEYOND_CREST = "beyond the crest length"
    WRONG_PRODUCT = "not the product of water volume and depth"
    FAILED_BEFORE_BUILT = "before the dam was completed"
    REPEATED_NAME = "the name is repeated"
    XU_ZHANG_DIFFER = "Xu and Zhang give {detail}"
    FROEHLICH_DIFFERS = "Froehlich 2016 gives {detail}"


class Warn(Message):
    """The study's warnings."""

    DATABASE_RENAMED = '{file}: the name "{taken}" is taken, so this database is called "{name}".'
    DOUBTFUL_ROWS = "{database}, for {count} of the equations: {note}."
    ALREADY_THERE = (
        "{count} of the {total} added cases are already in {database} or in an earlier added row, by their name or "
        "their numbers, and are not counted twice: {dams}. If one is another failure, give its year_failed, or write "
        "its name as Name, Place."
    )
    NAMESAKES = (
        "Counted as new failures, since their place or year differs from that of a case of the same name: {dams}. "
        "If one is the same failure, delete its row."
    )


class Caveat(Message):
    """What a reader should know about the verdict on two equations."""

    FITTED = (
        "{equation} was fitted on some of the failures in {record}, which has {count} of these {total} cases. "
        "That flatters it."
    )
    MAY_BE_FITTED = "{equation} was derived from past failures, and is flattered by any of these that were among them."
    FIT_NOT_STATED = (
        "If {equation} was fitted on these cases, they flatter it. Say in its record what it was fitted on, "
        "as fitted_on: wahl1998, the name of your file of cases, or none."
    )
    GIVEN_GEOMETRY = (
        "{equation} is given the observed breach where a case has it, as in Wahl's table, and that flatters it. "
        "Set breach.observed_geometry=false to withhold it."
    )
    GIVEN_RATING = (
        "{equation} is given a case's rating of erodibility. A rating made after the failure flatters it, and those "
        "of Xu and Zhang were."
    )
    GIVEN_RATE = "{equation} is given the observed rate of erosion where a case has it, which no prediction can know."

    def notice(self, **fields: object) -> Notice:
        """The caveat with its fields filled in."""
        return Notice(self.code, self.text(**fields))


def wording_sql(wordings: dict[str, str], code: str, detail: str = "NULL") -> str:
    """SQL for the wording of the code in the column `code`, with the column `detail` in its one field."""
    cases = []
    for name, text in wordings.items():
        pieces = f" || {detail} || ".join(literal(piece) for piece in text.split("{detail}"))
        cases.append(f"WHEN {literal(name)} THEN {pieces}")
    return f"CASE {code} {' '.join(cases)} END"
