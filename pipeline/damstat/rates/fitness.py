"""Every doubt that a rate can have, in three grades, and how doubts become its fitness and note."""

import numpy as np
import pandas as pd

from damstat.core.db import TEXT
from damstat.core.notices import Message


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


_GRAVEST_FIRST = [NoRate, Unfit, Caution]
FIGURES = ["rate", "lower", "upper", "clustered_lower", "clustered_upper"]


class Doubt:
    """A reason to distrust the rates that `rows` marks, or all of them. Its message's class says how grave it is."""

    def __init__(self, message: Message, rows: pd.Series | None = None, **fields: object) -> None:
        self.message, self.text = message, message.text(**fields)
        self.rows = None if rows is None else set(rows.index[rows])

    def touches(self, row: object) -> bool:
        """Whether the doubt is about the rate with this index."""
        return self.rows is None or row in self.rows


def judged(rates: pd.DataFrame, doubts: list[Doubt]) -> pd.DataFrame:
    """`rates` with `fitness`, `note` and `note_codes`. A rate that the files cannot support is taken out."""
    doubts = sorted(doubts, key=lambda doubt: _GRAVEST_FIRST.index(type(doubt.message)))
    verdicts, unsupported = [], []
    for row in rates.index:
        own = [doubt for doubt in doubts if doubt.touches(row)]
        gravest = type(own[0].message) if own else None
        if gravest is NoRate:
            own = own[:1]
            unsupported.append(row)
        fitness = "good" if gravest is None else "caution" if gravest is Caution else "unfit"
        note, codes = "; ".join(doubt.text for doubt in own), "; ".join(doubt.message.code for doubt in own)
        verdicts.append((fitness, note or None, codes or None))
    columns = pd.DataFrame(verdicts, rates.index, ["fitness", "note", "note_codes"]).astype(TEXT)
    rates = rates.assign(**columns)
    rates.loc[unsupported, [name for name in FIGURES if name in rates]] = np.nan
    return rates
