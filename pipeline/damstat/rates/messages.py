"""The wording of the reasons, review topics and warnings of the population."""

from damstat.core.notices import Message


class Reason(Message):
    """Why a row is left out or counted, in the order in which the rules apply, which is that of the funnel."""

    FILTERED = "left out by input.where"
    OVERRIDDEN = "excluded by an override"
    OTHER_STRUCTURE = "another structure of the same dam"
    BAD_CELL = "bad cell"
    NOT_BUILT = "planned or under construction"
    REMOVED_UNDATED = "removed, in an unknown year"
    NOT_A_FAILURE = "not classed as a failure"
    NO_DATE = "no usable date"
    REPEAT = "repeats another row's dam and date"
    OTHER_STATE = "outside the inventory's states"
    DAM_EXCLUDED = "its dam is excluded from the inventory"
    AFTER_REMOVAL = "after its dam was removed"
    OUTSIDE_WINDOW = "outside the window"
    NO_HEIGHT = "no usable height"
    TOO_LOW = "below the large-dam height"
    BUILT_EARLIER = "completed before built_since"
    BUILT_LATER = "completed after the window"
    REMOVED_EARLIER = "removed before the window"
    UNDATED = "undated, and left out"
    NO_MATCH = "not in the inventory, and left out"
    NOT_SELECTED = "outside the question"
    UNCLASSED = "its dam lacks the class that the question asks for"
    UNPLACED = "not in the inventory, and may be inside the question or not"
    LARGE = "large dam"
    MATCHED = "large dam, matched by ID"
    UNMATCHED = "large dam, not in the inventory"
    REBUILT = "large dam, since rebuilt"
    ASSUMED_YEAR = "large dam, with an assumed year"
    DURING_CONSTRUCTION = "large dam, during construction"


INCLUDED = {
    Reason.LARGE,
    Reason.MATCHED,
    Reason.UNMATCHED,
    Reason.REBUILT,
    Reason.ASSUMED_YEAR,
    Reason.DURING_CONSTRUCTION,
}


class Topic(Message):
    """What an entry of `review` is about."""

    REPEATED = "repeated event"
    IMPOSSIBLE_HEIGHT = "impossible height"
    IMPOSSIBLE_YEAR = "impossible year"
    UNDATED_FAILURE = "no year of failure"
    UNCLASSED_EVENT = "failure or not"
    CONSTRUCTION = "failed during construction"
    REBUILT = "rebuilt dam"
    AFTER_REMOVAL = "failed after its removal"
    BEFORE_ASSUMED_YEAR = "failed before its assumed completion"
    DISAGREEMENT = "files disagree"
    ONLY_LISTED = "known only to the failure list"
    LIKELY_MATCH = "likely match"
    SHARED_ID = "shared ID"
    REMOVED_UNDATED = "removed in an unknown year"
    BAD_CELL = "bad cell"
    OVERRIDE = "override"


class Warn(Message):
    """Warnings about reading the files and building the population."""

    NO_TYPE_COLUMN = "{file} has no column for the type of dam, so every type is unknown."
    NO_POPULATION = "No dam is left in the population, so there are no rates. The funnel shows which rule removed them."
    WIDER_CONCRETE = (
        '"concrete" is taken as the follow-up\'s type group, with gravity, arch and buttress dams. For the 2011 '
        "paper's narrower type, write type:concrete."
    )
    OTHER_TYPE = (
        '"other" is taken as the 2011 paper\'s type, with arch, buttress, masonry and untyped dams. For the '
        "follow-up's type group, write type_group:other."
    )
    LIST_END_UNKNOWN = (
        "The rows of the failure list that input.where leaves out cannot be read, so the list is taken to end with the "
        "last one that is kept. If it covers later years, set rates.last_year."
    )
    NOT_ANSWERED = "{reason}"
    RULES_NOT_APPLIED = (
        "The shipped records were counted under their own rules, so {keys} had no effect. Narrow them with --years, "
        "--height or --built."
    )
    YOUNG_DAM = (
        "{dam} is in its first {years} years, when dams fail most often. A rung that has no age is mostly of older "
        "dams, and may be too low for it until then."
    )
    RUNG_SKIPPED = "The inventory gives {dam} no {what}, so the ladder has no rung for it."
    OTHER_STRUCTURES_ASKED = (
        "{count} rows that have {where} share their ID with a main structure that has not. A dam goes by its main "
        "structure, so they are outside the question."
    )
