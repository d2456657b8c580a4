"""Every doubt that a rate can have, in three grades, and how doubts become its fitness and its note.

A doubt is data. It says which rates it is about by a window, a class, or a range of one of a group's own measures. So
the doubts of a record can be stored as the table `rate_doubts`, and judge any group of its banded totals later.
"""

from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import gammaincinv

from damstat.core.db import TEXT
from damstat.core.notices import Message
from damstat.params.sections import Rates
from damstat.rates import limits
from damstat.rates.cuts import CUTS

# The first year, or None from each dam's completion, and the last.
Window = tuple[int | None, int]

FIGURES = ["rate", "lower", "upper", "clustered_lower", "clustered_upper"]
# Each of these measures is a sum of a group over its dam-years.
SHARES = {
    "silent_share": "silent_dam_years",
    "undated_share": "undated_dam_years",
    "lost_share": "lost_dam_years",
    "below_list_share": "years_below_list",
}
# The least value above zero that a range needs, and the least share that is more than half.
SOME, MOST = 1e-9, 0.5 + 1e-9
# Above this variance ratio, the exact limits are too narrow to go without a remark.
_CLUSTERED = 2
# The class that a word of a question goes by.
CLASS_OF = {"type": "type", "hazard": "hazard", "built": "year", "age": "year", "state": "state"}


# A note is made of the next three kinds, joined by "; ", so none of them may hold a semicolon.
# `{times}` is the doubt's factor.
class NoRate(Message):
    """Why the files cannot give a rate at all."""

    NO_FAILURE_LIST = "no failure list"
    NO_DAM_YEARS = "the group has no dam-years"
    INVENTORY_LACKS_CLASS = "the inventory gives no {what}"
    LIST_LACKS_CLASS = "the failures that are not in the inventory have no {what}"
    CLASS_NOT_IN_LIST = "no failure matches the inventory, and the list marks no dam as of this type"
    NONE_PLACED = "the list does not say whether any of its {count} failures is of such a dam"


class Unfit(Message):
    """Why a rate must not be used."""

    THIN_RECORD = "uneven record: the failure list is thin {when}, so the true rate is probably {span} times as high"
    EMPTY_LIST = "the failure list has no dated event"
    LIST_ENDS_EARLY = "the failure list ends in {year}, long before the window does, so this is far too low"
    LIST_NOT_PLACED = (
        "the inventory covers only {states}, and the list names no state and matches no ID, so its failures may be "
        "from anywhere"
    )
    OTHER_PLACES = (
        "{count} of the failures are in places that the inventory hardly covers ({places}), so this may be far too "
        "high: if it has those places under other names, map them with input.failures.values.{field}.THEIRS=OURS, and "
        "only if it does not, keep the other places with input.failures.where"
    )
    IDS_NOT_IN_INVENTORY = (
        "{count} of {total} failures have an ID that the inventory lacks, so if it is an extract this is far too high: "
        "give the whole inventory and narrow it with --where, or set rates.unmatched_failures to exclude (they are "
        "other people's dams) or to keep (they were such dams, and are gone)"
    )
    MOSTLY_SILENT = (
        "most of the dam-years lie in states that report at most {most} incident of any kind, so the true rate could "
        "be over twice as high"
    )
    SILENT_COUNTRIES = (
        "{share:.0%} of the dam-years lie in countries of which the list says next to nothing ({places}), so this may "
        'be far too low: keep the others, as with --where "country={covered}"'
    )
    SILENT_STATE = "the state reports at most {most} incident of any kind"
    SILENT_GROUP = "these states are picked for having almost no reports"
    BELOW_THE_LIST = (
        "the list has no dam under {feet:.1f} ft, where many of the dam-years lie, so this is too low: raise the least "
        "height"
    )
    FAILURES_LACK_HEIGHT = (
        "most failures ({lacking} of {total}) have no height and cannot be counted, so this is far too low"
    )
    ONLY_FAILED_DAMS = "the group holds only dams that failed, and none of the inventory"
    BEYOND_THE_INVENTORY = (
        "many failures are of a height or a type that the inventory does not cover, so this is far too high"
    )
    FAILURES_UNCLASSED = "most failures ({lacking} of {total}) have no {what}, so this is far too low"
    DAMS_UNCLASSED = "{share:.0%} of the dam-years have no {what}, so this is far too high"
    MOSTLY_UNPLACED = (
        "most failures of the record cannot be placed, so the count could be anything from {least} to {greatest}"
    )
    MOSTLY_PILED = (
        "{count} of the {total} failures are among {pile} dated {date}, which looks like a placeholder, so this may be "
        "far too high"
    )
    MISREAD = "{text}, so the count may be far off"


class Caution(Message):
    """What must be said with a rate that can be used."""

    PARTLY_THIN = (
        "uneven record: the failure list is thin {when}, so the true rate could be up to {times} times as high"
    )
    RATE_FALLS = "the rate is lower from {year} on, as dams may have got safer or the list may be less complete"
    NO_ONE_PERIOD = "the record's overall rate is a mean of {rates}, and describes no period"
    DATE_PILE = (
        "{count} of the {total} failures are among {pile} dated {date}, which looks like a placeholder, so the rate "
        "could be {share:.0%} lower"
    )
    CUT_SHORT = "{file} looks cut short, so rows may be missing"
    MAYBE_MISREAD = "{text}, so the count may be off"
    INVENTORY_ENDS = "the inventory ends in {year}, before the window does, so later dams are missing"
    INVENTORY_LATER = (
        "the inventory is of {year}, long after the window, and lacks the dams that were gone by then, so the rate "
        "runs high"
    )
    LIST_ENDS = (
        "the failure list ends in {year}, before the window does, so the true rate could be {times} times as high"
    )
    LATE_DAM = (
        "{dams} the window's end, and up to {year}, when the others end, there are {failures} failures in "
        "{dam_years:,.0f} dam-years, or {rate}: choose with rates.last_year"
    )
    FAILURES_NOT_PLACED = (
        "{count} of the failures name no state and may lie outside the inventory's, so the rate could be "
        "{share:.0%} lower"
    )
    SOME_OTHER_PLACES = (
        "a few failures ({count}) are in places that the inventory hardly covers or spells otherwise ({places}), so "
        "the rate could be {share:.0%} lower"
    )
    SOME_IDS_NOT_IN_INVENTORY = (
        "{count} of {total} failures have an ID that the inventory lacks, so if it is an extract the rate could be "
        "{share:.0%} lower (see rates.unmatched_failures)"
    )
    INVENTORY_NOT_PLACED = "the inventory names no place, and is taken to cover all those of the list"
    SILENT_STATES = (
        "{low:.0%} to {high:.0%} of the dam-years lie in states that report at most {most} incident of any kind, so "
        "the true rate could be up to {times} times as high"
    )
    SOME_SILENT_COUNTRIES = (
        "{share:.0%} of the dam-years lie in countries of which the list says next to nothing ({places}), so the true "
        "rate could be {times} times as high"
    )
    CHOSEN_BY_FAILURES = "the list has only failures, so picking the states that report raises the rate"
    PARTLY_BELOW_THE_LIST = (
        "the list has no dam under {feet:.1f} ft, where some of the dam-years lie, so the true rate could be up to "
        "{times} times as high"
    )
    SOME_LACK_HEIGHT = (
        "{lacking} of {total} failures have no height, and cannot be counted, so the true rate could be {times} times "
        "as high"
    )
    DAMS_LACK_HEIGHT = "{share:.0%} of the inventory's dams have no height, and are left out"
    UNDER_REVIEW = (
        "rows under review could make the overall count of {count} anything from {least_failures} to "
        "{greatest_failures}"
    )
    UNPLACED = "some failures cannot be placed, so the count is a range, and the rate is that of its lower end"
    NO_FAILURE = "there is no failure, so only the upper limit says anything"
    FEW_FAILURES = (
        "it rests on fewer than {least} failures, so by chance alone the true rate could be {times} times as high"
    )
    ONE_DAM = "all its failures are of one dam"
    YEARS_ASSUMED = "at least {share:.0%} of the dam-years rest on an assumed year of completion"
    CLUSTERED = "failures come together, so quote the clustered limits"
    UNLIKE_DAMS = "it has failures whose {what} the list omits, so failures and dam-years may be of different dams"
    SOME_BEYOND_THE_INVENTORY = (
        "some failures are of a height or a type that the inventory does not cover, so the rate could be up to "
        "{share:.0%} lower"
    )
    SOME_FAILURES_UNCLASSED = (
        "{lacking} of {total} failures have no {what}, so the true rate could be {times} times as high"
    )
    SOME_DAMS_UNCLASSED = "{share:.0%} of the dam-years have no {what}, so the rate could be {share:.0%} lower"
    TYPES_FROM_LIST = "most failures take their type from the list, which may class dams otherwise than the inventory"
    QUOTED = "it is quoted from a paper whose rows cannot be checked"
    OF_THE_SOURCE = "{caveat}"


# These come from a group's own counts. The others come from the record, and more dam-years would not cure them.
_OF_THE_GROUP = {
    NoRate.NO_DAM_YEARS,
    Unfit.ONLY_FAILED_DAMS,
    Unfit.SILENT_STATE,
    Unfit.SILENT_GROUP,
    Caution.NO_FAILURE,
    Caution.FEW_FAILURES,
    Caution.ONE_DAM,
    Caution.CLUSTERED,
    Caution.UNLIKE_DAMS,
    Caution.UNPLACED,
}


@dataclass(frozen=True)
class Doubt:
    """A reason to distrust rates. Make one with `doubt`; it is about every rate until a method below narrows it."""

    code: str
    fitness: str
    has_rate: bool
    scope: str
    note: str
    # By how many times it could move a rate, up or down. Within a grade, the greatest comes first.
    factor: float = 1.0
    first_year: int | None = None
    last_year: int | None = None
    needs: str | None = None
    measure: str | None = None
    low: float | None = None
    high: float | None = None
    types: str | None = None
    # These two mark rows of one table of rates, and so cannot be stored.
    rows: pd.Series | None = None
    spared: pd.Series | None = None

    def within(self, window: Window) -> "Doubt":
        """The doubt, about the rates of this window only."""
        return replace(self, first_year=window[0], last_year=window[1])

    def needing(self, name: str) -> "Doubt":
        """The doubt, about the rates that go by this class only: type, hazard, year or state."""
        return replace(self, needs=name)

    def when(self, measure: str, low: float | None, high: float | None = None) -> "Doubt":
        """The doubt, about the groups whose `measure` is at least `low` and under `high` only."""
        return replace(self, measure=measure, low=low, high=high)

    def of_types(self, names: list[str]) -> "Doubt":
        """The doubt, with the types whose share of the dam-years is the measure `types_share`."""
        return replace(self, types=" ".join(names))

    def only(self, rows: pd.Series) -> "Doubt":
        """The doubt, about the marked rates only. It is left out of `rate_doubts`."""
        return replace(self, rows=rows)

    def sparing(self, rows: pd.Series) -> "Doubt":
        """The doubt, about all but the marked rates. In `rate_doubts` it spares none."""
        return replace(self, spared=rows)


def doubt(message: Message, factor: float = 1.0, **fields: Any) -> Doubt:
    """A doubt as grave as its message's class, which could move a rate by `factor` times."""
    return Doubt(
        message.code,
        "caution" if isinstance(message, Caution) else "unfit",
        not isinstance(message, NoRate),
        "group" if message in _OF_THE_GROUP else "record",
        message.text(times=f"{factor:.2g}", **fields).replace("; ", ", "),
        factor,
    )


def factor_of(share: float) -> float:
    """By how many times a rate moves if this share of its failures or of its dam-years should not be there."""
    return 1 / (1 - share) if share < 1 else np.inf


def doubts_of_counts(rules: Rates) -> Iterator[Doubt]:
    """The doubts that go by a group's number of failures."""
    yield doubt(Caution.NO_FAILURE, np.inf).when("failures", None, 1)
    for count in range(1, rules.few_failures):
        upper_over_rate = gammaincinv(count + 1, 0.975) / count
        yield doubt(Caution.FEW_FAILURES, upper_over_rate, least=rules.few_failures).when("failures", count, count + 1)


def doubts_of_groups(rules: Rates, windows: Iterable[Window]) -> Iterator[Doubt]:
    """The doubts that go by a group's own measures, whatever the record."""
    for window in windows:
        yield doubt(NoRate.NO_DAM_YEARS, np.inf).when("dam_years", None, SOME).within(window)
    yield from doubts_of_counts(rules)
    yield doubt(Unfit.ONLY_FAILED_DAMS, np.inf).when("inventory_dam_years", None, SOME)
    yield doubt(Caution.ONE_DAM, 2).when("failed_dams", 1, 2)
    yield doubt(Caution.UNPLACED, 2).when("unplaced", 1)
    yield doubt(Caution.CLUSTERED).when("clustering", _CLUSTERED)


def judged(rates: pd.DataFrame, doubts: Iterable[Doubt], asked: Collection[str] = ()) -> pd.DataFrame:
    """`rates` with `fitness` and its notes, gravest first. A rate that the files cannot support is taken out.

    `asked` holds the words that the question restricts, such as `type` and `age`. A row that is narrower, as on a
    ladder, has its further words in the column `asked`.
    """
    ranked = _gravest_first(doubts)
    classes = _classes_of(rates, asked)
    touched = np.array([_touched(one, rates, classes) for one in ranked], bool).reshape(len(ranked), len(rates))
    verdicts, unsupported = [], []
    for row, marks in zip(rates.index, touched.T, strict=True):
        own = [ranked[place] for place in np.flatnonzero(marks)]
        if own and not own[0].has_rate:
            own = own[:1]
            unsupported.append(row)
        verdicts.append(
            (
                own[0].fitness if own else "good",
                _joined(one.note for one in own),
                _joined(one.code for one in own),
                _joined(one.note for one in own if one.scope == "record"),
                _joined(one.note for one in own if one.scope == "group"),
            )
        )
    names = ["fitness", "note", "note_codes", "record_note", "group_note"]
    rates = rates.assign(**pd.DataFrame(verdicts, rates.index, names).astype(TEXT))
    rates.loc[unsupported, [name for name in FIGURES if name in rates]] = np.nan
    return rates


def _gravest_first(doubts: Iterable[Doubt]) -> list[Doubt]:
    return sorted(doubts, key=lambda one: (one.has_rate, one.fitness == "caution", -one.factor))


def _joined(parts: Iterable[str]) -> str | None:
    return "; ".join(parts) or None


def _classes_of(rates: pd.DataFrame, asked: Collection[str]) -> list[set[str | None]]:
    """For each rate, the classes that both files must know for it to be right."""
    needs = {cut.name: cut.needs for cut in CUTS}
    found = []
    of_rows = rates.asked.fillna("") if "asked" in rates else [""] * len(rates)
    for cut, group, words in zip(rates.cut, rates.group, of_rows, strict=True):
        classes = {needs.get(part) for part in cut.split(",")} | {CLASS_OF.get(one) for one in (*asked, *words.split())}
        if cut == "early_threshold" and group.endswith(("embankment", "concrete")):
            classes.add("type")
        found.append(classes)
    return found


def _touched(one: Doubt, rates: pd.DataFrame, classes: list[set[str | None]]) -> np.ndarray:
    marks = np.ones(len(rates), bool)
    if one.last_year is not None:
        marks &= _in_window(rates, (one.first_year, one.last_year))
    if one.needs:
        marks &= np.array([one.needs in of_rate for of_rate in classes], bool)
    if one.measure:
        value = _measure(rates, one.measure)
        marks &= (value >= (one.low or 0)) & (value < (np.inf if one.high is None else one.high))
    if one.rows is not None:
        marks &= one.rows.to_numpy(bool, na_value=False)
    if one.spared is not None:
        marks &= ~one.spared.to_numpy(bool, na_value=False)
    return marks


def _measure(rates: pd.DataFrame, name: str) -> np.ndarray:
    if name == "unplaced":
        # It is known only for a whole selection, and any of its groups may be the one that lacks them.
        counts = rates.reindex(columns=[name])[name].astype(float)
        return np.asarray(counts.fillna(counts[rates.cut == "all"].max()), float)
    if name not in SHARES:
        return np.asarray(rates[name].to_numpy(float, na_value=np.nan))
    return np.asarray(rates[SHARES[name]], float) / np.maximum(np.asarray(rates.dam_years, float), SOME)


def _in_window(rates: pd.DataFrame, window: Window) -> np.ndarray:
    first, last = (np.nan_to_num(rates[name].to_numpy(float, na_value=np.nan)) for name in ("first_year", "last_year"))
    return np.asarray((first == (window[0] or 0)) & (last == window[1]))


def windows_of(rates: pd.DataFrame) -> dict[Window, np.ndarray]:
    """Each window that some of `rates` have, with the marks of those rates."""
    pairs = rates[["first_year", "last_year"]].drop_duplicates().itertuples(index=False)
    windows = [(None if pd.isna(first) else int(first), int(last)) for first, last in pairs]
    return {window: _in_window(rates, window) for window in windows}


def doubts_table(doubts: Iterable[Doubt]) -> pd.DataFrame:
    """The doubts that can be stored, gravest first, as the rows of `rate_doubts`."""
    table = pd.DataFrame([vars(one) for one in _gravest_first(doubts) if one.rows is None])
    table = table.drop(columns=["rows", "spared", "factor"]).astype({"first_year": "Int64", "last_year": "Int64"})
    return table.assign(rank=range(1, len(table) + 1))


def judge_cells(
    rates: pd.DataFrame, members: pd.DataFrame, doubts: pd.DataFrame, asked: Collection[str] = ()
) -> pd.DataFrame:
    """Groups of banded totals with their rates, limits and verdicts. The report's explorer does the same.

    `rates` has each group's `cut`, `group`, `first_year`, `last_year`, `failures` and `dam_years`. `members` has the
    rows of `rate_cells` in each group, and `doubts` the source's rows of `rate_doubts`.
    """
    keys, sums = ["cut", "group"], ["inventory_dam_years", "unmatched_failures", *SHARES.values()]
    types = members.type_detail.mask(members.type == "tailings", "tailings")
    unlisted = types.isin(" ".join(doubts.types.dropna()).split())
    summed = members.assign(of_types=members.dam_years.where(unlisted, 0)).groupby(keys)[[*sums, "of_types"]].sum()
    rates = rates.drop(columns=sums, errors="ignore").join(summed, on=keys).fillna(dict.fromkeys(summed, 0))
    rates["types_share"] = rates.pop("of_types") / rates.dam_years.clip(lower=SOME)
    failed = members[members.failures > 0]
    counted = failed[keys].assign(
        storm=[str(numbers).split() for numbers in failed.storms],
        life=[str(numbers).split() for numbers in failed.failed_dams],
    )
    counted = counted.explode(["storm", "life"])
    rates["failed_dams"] = failed_dams(rates, counted)
    rates["clustering"] = rates["prior_clustering"] = limits.storm_ratios(rates, counted)
    of_windows = doubts[doubts.code == NoRate.NO_DAM_YEARS.code]
    for window, rows in windows_of(rates).items():
        record = of_windows[_in_window(of_windows, window)].iloc[0]
        ratios = np.fmax(rates.clustering[rows], 1 + record.excess_per_failure * rates.failures[rows])
        rates.loc[rows, "clustering"] = ratios
        rates.loc[rows, "prior_clustering"] = ratios.where(rates.failures[rows] > 0, record.record_clustering)
    stored = doubts.sort_values("rank").filter(Doubt.__annotations__).astype(object)
    return judged(
        limits.with_limits(rates),
        [Doubt(**row) for row in stored.where(stored.notna(), None).to_dict("records")],
        asked,
    )


def failed_dams(rates: pd.DataFrame, counted: pd.DataFrame) -> pd.Series:
    """The number of dams behind each group's failures, or 0 if it has fewer than two failures.

    `counted` has the `life` of each failure in each group.
    """
    lives = rates.join(counted.groupby(["cut", "group"]).life.nunique(), on=["cut", "group"]).life
    return lives.where(rates.failures > 1, 0).fillna(0)


def judge_quoted(rates: pd.DataFrame, sources: dict[str, dict[str, Any]]) -> pd.DataFrame:
    """The papers' rates with their verdicts, which are never `good`. A row may have a `caution` of its own."""
    doubts = [doubt(Caution.QUOTED), *doubts_of_counts(Rates())]
    for text in rates.caution.dropna().unique():
        doubts.append(doubt(Caution.OF_THE_SOURCE, np.inf, caveat=text).only((rates.caution == text).fillna(False)))
    for name in rates.source.unique():
        doubts += [one.only(rates.source == name) for one in doubts_of_source(sources.get(name, {}))]
    return judged(rates, doubts)


def doubts_of_source(source: dict[str, Any]) -> Iterator[Doubt]:
    """The doubt that goes with every rate of a shipped source, from its record in sources.yaml."""
    if "caution" in source:
        yield doubt(Caution.OF_THE_SOURCE, source.get("caution_factor", 1.0), caveat=source["caution"])
