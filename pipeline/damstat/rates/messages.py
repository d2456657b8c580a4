"""The wording of the reasons and warnings about failure rates."""

from damstat.core.messages import Message


class Reason(Message):
    """Why a row is left out or counted, in the order in which the rules apply, which is that of the funnel."""

    OVERRIDDEN = "excluded by an override"
    OTHER_STRUCTURE = "another structure of the same dam"
    BAD_CELL = "bad cell"
    NOT_A_FAILURE = "not classed as a failure"
    NO_DATE = "no usable date"
    REPEAT = "repeats another row's dam and date"
    OTHER_STATE = "outside the inventory's states"
    DAM_EXCLUDED = "its dam is excluded from the inventory"
    OUTSIDE_WINDOW = "outside the window"
    NO_HEIGHT = "no usable height"
    TOO_LOW = "below the large-dam height"
    BUILT_EARLIER = "completed before built_since"
    BUILT_LATER = "completed after the window"
    UNDATED = "undated, and left out"
    LARGE = "large dam"
    MATCHED = "large dam, matched by ID"
    UNMATCHED = "large dam, not in the inventory"
    REBUILT = "large dam, since rebuilt"
    ASSUMED_YEAR = "large dam, with an assumed year"


INCLUDED = {Reason.LARGE, Reason.MATCHED, Reason.UNMATCHED, Reason.REBUILT, Reason.ASSUMED_YEAR}


class Warn(Message):
    NO_TYPE_COLUMN = "{file} has no column for the type of dam, so every type is unknown."
    NO_POPULATION = "No dam is left in the population, so there are no rates. The funnel shows which rule removed them."
    NO_FAILURE_LIST = "There are dam-years but no rates, because no failure list was given. Add one with --failures."
    INVENTORY_ENDS = (
        "The inventory ends in {year}{evidence}, before the window does in {last}. Dams built since then add no "
        "dam-years. Use a newer inventory, or lower rates.last_year."
    )
    NO_DATED_EVENT = "{file} lists no dated event. The rates hold only if nothing failed."
    LIST_ENDS = (
        "The failure list ends in {year}, before the window does in {last}. Unless nothing failed since, the rate "
        "is too low."
    )
    INVENTORY_UNDATED = (
        "The inventory has no date, so the window ends with its newest dam in {last}, and leaves out {later} later "
        "failures. If it is complete to a later year, set rates.last_year."
    )
    FEWER_STATES = (
        "The inventory covers fewer states than the failure list: {states}. The {failures} failures in {others} "
        "other states are not counted."
    )
    NO_STATES = "The inventory names no states, so it is taken to cover every state in the failure list."
    SILENT_STATES = (
        "No incident of any kind is reported in the window for {states}. They keep their {dam_years:,.0f} "
        "dam-years, which lowers the rate if they do not report."
    )
    SPARSE_STATES = (
        "In {states} there are more unmatched failures than dams in the inventory. If it does not cover those "
        "states, exclude their few dams with overrides."
    )
    UNEVEN_RECORD = "{finding}"
