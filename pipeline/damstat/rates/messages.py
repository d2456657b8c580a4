"""The wording of the reasons, verdicts and warnings about failure rates."""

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


# A note is made of the next three kinds, joined by "; ", so none of them may hold a semicolon.
class NoRate(Message):
    """Why the files cannot give a rate at all."""

    NO_FAILURE_LIST = "no failure list"
    NO_DAM_YEARS = "the group has no dam-years"
    INVENTORY_LACKS_CLASS = "the inventory gives no {what}"
    LIST_LACKS_CLASS = "the failures that are not in the inventory have no {what}"
    CLASS_NOT_IN_LIST = "no failure matches the inventory, and the list marks no dam as {what}"


class Unfit(Message):
    """Why a rate must not be used."""

    THIN_RECORD = "uneven record: the failure list is thin {when}"
    EMPTY_LIST = "the failure list has no dated event"
    LIST_ENDS_EARLY = "the failure list ends in {year}, long before the window does"
    LIST_NOT_PLACED = (
        "the inventory covers only {states}, and the list names no state and matches no ID, so its failures may be "
        "from anywhere"
    )
    OTHER_PLACES = (
        "{count} of the failures are in places that the inventory hardly covers ({places}): keep the others with "
        "input.failures.where"
    )
    MOSTLY_SILENT = "{share:.0%} of the dam-years lie in states that report at most {most} incident of any kind"
    SILENT_STATE = "the state reports at most {most} incident of any kind"
    SILENT_GROUP = "these states are picked for having almost no reports"
    BELOW_THE_LIST = (
        "the list has no dam under {feet:.1f} ft, where many of the dam-years lie: raise rates.min_height_ft"
    )
    FAILURES_LACK_HEIGHT = "most failures ({lacking} of {total}) have no height, and cannot be counted"
    ONLY_FAILED_DAMS = "the group holds only dams that failed, and none of the inventory"
    BEYOND_THE_INVENTORY = (
        "many failures are of a height or a type that the inventory does not cover, so this is far too high"
    )
    FAILURES_UNCLASSED = "most failures ({lacking} of {total}) have no {what}, so this is far too low"
    DAMS_UNCLASSED = "{share:.0%} of the dam-years have no {what}, so this is far too high"


class Caution(Message):
    """What must be said with a rate that can be used."""

    PARTLY_THIN = "uneven record: the failure list is thin {when}, which is a small part of the window"
    RATE_FALLS = "the rate is lower from {year} on, as dams may have got safer or the list may be less complete"
    CUT_SHORT = "{file} looks cut short"
    INVENTORY_ENDS = "the inventory ends in {year}, before the window does"
    LIST_ENDS = "the failure list ends in {year}, before the window does"
    FAILURES_NOT_PLACED = "{count} of the failures name no state, and may lie outside the inventory's"
    SOME_OTHER_PLACES = "a few failures ({count}) are in places that the inventory hardly covers ({places})"
    INVENTORY_NOT_PLACED = "the inventory names no place, and is taken to cover all those of the list"
    SILENT_STATES = (
        "{share:.0%} of the dam-years lie in states that report at most {most} incident of any kind, so it may be low"
    )
    CHOSEN_BY_FAILURES = "the list has only failures, so picking the states that report raises the rate"
    PARTLY_BELOW_THE_LIST = "the list has no dam under {feet:.1f} ft, where some of the dam-years lie"
    SOME_LACK_HEIGHT = "{lacking} of {total} failures have no height, and cannot be counted"
    DAMS_LACK_HEIGHT = "{share:.0%} of the inventory's dams have no height, and are left out"
    CROWDED_ID = "{count:,} rows of the inventory share one ID and count as one dam, so it may be high"
    UNDER_REVIEW = "rows under review could make the total {least_failures} to {greatest_failures} failures"
    NO_FAILURE = "there is no failure, so only the upper limit says anything"
    FEW_FAILURES = "it rests on fewer than {least} failures"
    ONE_DAM = "all its failures are of one dam"
    YEARS_ASSUMED = "{share:.0%} of the dam-years rest on an assumed year of completion"
    CLUSTERED = "failures come together, so quote the clustered limits"
    UNLIKE_DAMS = "it has failures whose {what} the list omits, so failures and dam-years may be of different dams"
    SOME_BEYOND_THE_INVENTORY = "some failures are of a height or a type that the inventory does not cover"
    SOME_FAILURES_UNCLASSED = "{lacking} of {total} failures have no {what}, so this may be low"
    SOME_DAMS_UNCLASSED = "{share:.0%} of the dam-years have no {what}, so this may be high"
    TYPES_FROM_LIST = "most failures take their type from the list, which may class dams otherwise than the inventory"
    OF_THE_SOURCE = "{caveat}"


class Finding(Message):
    """The parts of the warning of an uneven record."""

    UNEVEN = (
        "Uneven record: the failure list is thin {when}. {evidence} {effect} "
        "Suggested window: --set rates.first_year={first} --set rates.last_year={last}."
    )
    STARTS_LATE = "It starts in {first}."
    THIN_PERIODS = (
        "Allowing for the dams' age and vintage, {spans} has {level:.1%} as many events per dam-year as {first}-{last}."
    )
    FAR_TOO_LOW = "So the rate is probably far too low, and is not the nation's."
    TOO_LOW = "So the rate may be about {lost:.0%} too low."


class Warn(Message):
    NO_TYPE_COLUMN = "{file} has no column for the type of dam, so every type is unknown."
    NO_POPULATION = "No dam is left in the population, so there are no rates. The funnel shows which rule removed them."
    NO_FAILURE_LIST = (
        "There are dam-years but no rates, because no failure list was given. Give one after the inventory, or to "
        "`damstat run` with --failures."
    )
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
    REMOVED_UNDATED = (
        "The inventory marks dams as removed and does not say when ({count} of them). They add no dam-years, unless "
        "they failed. Give their year_removed in the file or with overrides."
    )
    CROWDED_ID = (
        '{rows:,} rows of {file} have the ID "{id}", and count as one dam. If they are different dams, empty those '
        "cells, and each row will count."
    )
    UNEVEN_RECORD = "{finding}"
    UNFIT_RATE = "The overall rate is unfit for use: {note}."
    UNDER_REVIEW = (
        "Failures under review, as when the two files give different heights: {under_review}, among dams of all sizes. "
        "For {deciding} of them your decision changes the count of large-dam failures, which could be anything from "
        "{least_failures} to {greatest_failures}. The table `review` of a run lists them, and an overrides file holds "
        "your decisions."
    )
