"""Finds the doubts: of the two files as wholes, and of single cuts and groups."""

from collections.abc import Iterator

import pandas as pd
from scipy.special import bdtr

from damstat.core.errors import some
from damstat.params.sections.rates import Rates
from damstat.rates.cuts import CUTS, Class
from damstat.rates.fitness import Caution, Doubt, NoRate, Unfit
from damstat.rates.inputs import Coverage
from damstat.rates.messages import Reason
from damstat.rates.population import Population
from damstat.rates.states import state_codes

# To see none where this many are due happens by chance less than once in a hundred times.
_SURELY_DUE = 5
# In the national inventory of 2018, the most that one dam has is 16.
MOST_STRUCTURES = 25
_NATIONAL_FROM_STATES = 40
_US = {"US", "USA", "UNITED STATES", "UNITED STATES OF AMERICA"}
_CLASS_WORDS = {"type": "type", "hazard": "hazard class", "year": "year of completion", "state": "state"}
# Above this variance ratio, the exact limits are too narrow to go without a remark.
_CLUSTERED = 2
# Not every list has these classes. ICOLD's codes, for one, put a concrete or masonry dam under gravity or arch.
_UNCOMMON_TYPES = ("composite", "tailings", "concrete", "masonry", "stone", "timber_crib", "other")


def doubts_of_files(
    population: Population, rates: pd.DataFrame, failures: pd.DataFrame, states: pd.DataFrame, by_year: pd.DataFrame
) -> Iterator[Doubt]:
    """The doubts that the two files cast on every rate."""
    coverage, rules = population.coverage, population.rules
    if coverage.cut_short:
        yield Doubt(Caution.CUT_SHORT, file=coverage.cut_short)
    yield from _doubts_of_years(coverage, by_year, population.last_year, rules)
    yield from _doubts_of_places(coverage, failures, states, rules)
    yield from _doubts_of_silence(rates, failures, states, rules)
    yield from _doubts_of_heights(population, rates, failures)
    yield from _doubts_of_the_inventory(population)


def _doubts_of_the_inventory(population: Population) -> Iterator[Doubt]:
    gaps, share = population.gaps, population.rules.caution_share
    if gaps.without_height >= share * max(gaps.dams, 1):
        yield Doubt(Caution.DAMS_LACK_HEIGHT, share=gaps.without_height / gaps.dams)
    if gaps.its_rows > MOST_STRUCTURES and gaps.its_rows >= share * gaps.dams:
        yield Doubt(Caution.CROWDED_ID, count=gaps.its_rows)


def _doubts_of_years(coverage: Coverage, by_year: pd.DataFrame, last: int, rules: Rates) -> Iterator[Doubt]:
    if coverage.inventory_dated and (coverage.inventory_year or last) < last:
        yield Doubt(Caution.INVENTORY_ENDS, year=coverage.inventory_year)
    if coverage.failures_year is None:
        yield Doubt(Unfit.EMPTY_LIST)
        return
    window = by_year[by_year.year.between(rules.first_year or 0, last)]
    beyond = window.dam_years[window.year > coverage.failures_year].sum()
    if beyond:
        recent = by_year[by_year.year <= coverage.failures_year].tail(30)
        due = beyond * recent.events.sum() / max(recent.dam_years.sum(), 1)
        share = beyond / window.dam_years.sum()
        if share == 1 or (due >= _SURELY_DUE and share >= rules.unfit_share):
            yield Doubt(Unfit.LIST_ENDS_EARLY, year=coverage.failures_year)
        elif due >= _SURELY_DUE or share >= rules.unfit_share:
            yield Doubt(Caution.LIST_ENDS, year=coverage.failures_year)


def _country(name: str) -> str:
    plain = name.replace(".", "").strip().upper()
    return "US" if plain in _US else plain


def _doubts_of_places(
    coverage: Coverage, failures: pd.DataFrame, states: pd.DataFrame, rules: Rates
) -> Iterator[Doubt]:
    counted = failures[failures.status == "included"]
    unmatched = counted[counted.dam_row.isna()]
    if unmatched.empty:
        return
    us_states = states.state.isin(state_codes()).sum()
    if 0 < us_states < _NATIONAL_FROM_STATES and unmatched.state.isna().any():
        if failures.state.isna().all() and failures.dam_row.isna().all():
            yield Doubt(Unfit.LIST_NOT_PLACED, states=some(list(states.state), 4))
        elif unmatched.state.isna().sum() / len(counted) >= rules.caution_share:
            yield Doubt(Caution.FAILURES_NOT_PLACED, count=unmatched.state.isna().sum())
    covered = {_country(name) for name in (coverage.countries or "").split("; ") if name}
    if not covered and us_states > len(states) / 2:
        covered = {"US"}
    countries = unmatched.country.dropna()
    abroad = countries[[_country(name) not in covered for name in countries]] if covered else countries[:0]
    sparse = states.state[unmatched.state.value_counts().reindex(states.state).to_numpy(float) > states.dams]
    for outside in (abroad, unmatched.state[unmatched.state.isin(sparse)]):
        if len(outside):
            grave = len(outside) / len(counted) >= rules.unfit_share
            message = Unfit.OTHER_PLACES if grave else Caution.SOME_OTHER_PLACES
            yield Doubt(message, count=len(outside), places=some(sorted(set(outside)), 3))
    if not covered and states.empty and max(failures.state.nunique(), failures.country.nunique()) > 1:
        yield Doubt(Caution.INVENTORY_NOT_PLACED)


def _doubts_of_silence(
    rates: pd.DataFrame, failures: pd.DataFrame, states: pd.DataFrame, rules: Rates
) -> Iterator[Doubt]:
    silent = states[states.reports.eq(False).fillna(False)]
    if silent.empty or not states.dam_years.sum():
        return
    in_window = failures[failures.in_window.fillna(False)]
    has_non_failures = (in_window.reason_code == Reason.NOT_A_FAILURE.code).any()
    by_state = rates.cut.isin(["state", "reporting_states"])
    if not has_non_failures:
        yield Doubt(Caution.CHOSEN_BY_FAILURES, (rates.cut == "reporting_states") & (rates.group == "reporting"))
    share = silent.dam_years.sum() / states.dam_years.sum()
    # The inventory of one state cannot say how many events are due there, so a state's mean in the list stands in.
    elsewhere = in_window[in_window.elsewhere]
    due = max(states.incidents.sum() * share, len(elsewhere) / max(elsewhere.state.nunique(), 1) * share)
    seen, total = int(silent.incidents.sum()), int(states.incidents.sum())
    # Even a short list may be too crowded into a few states for chance, whichever states those are.
    is_crowded = total > 0 and bdtr(seen, total, min(share, 1)) * len(states) < rules.reporting_p
    if due < rules.reporting_ratio * seen or not (due >= _SURELY_DUE or is_crowded):
        return
    most = rules.reporting_state_incidents - 1
    yield Doubt(Unfit.SILENT_STATE, (rates.cut == "state") & rates.group.isin(silent.state), most=most)
    if share >= rules.caution_share:
        message = Unfit.MOSTLY_SILENT if share > 0.5 else Caution.SILENT_STATES
        yield Doubt(message, ~by_state, share=share, most=most)


def _doubts_of_heights(population: Population, rates: pd.DataFrame, failures: pd.DataFrame) -> Iterator[Doubt]:
    rules, lowest = population.rules, population.list_starts_ft
    if lowest:
        share = rates.years_below_list / rates.dam_years
        yield Doubt(Unfit.BELOW_THE_LIST, share >= rules.unfit_share, feet=lowest)
        partly = (share >= rules.caution_share) & (share < rules.unfit_share)
        yield Doubt(Caution.PARTLY_BELOW_THE_LIST, partly, feet=lowest)
    usable = failures[failures.barred.isna() & failures.in_window.fillna(False)]
    lacking = usable.height_ft.isna().sum()
    # If those with no height are as often large as the others, this share of the large failures is missing.
    share = lacking / max(len(usable), 1)
    if share >= rules.caution_share:
        message = Unfit.FAILURES_LACK_HEIGHT if share > 0.5 else Caution.SOME_LACK_HEIGHT
        yield Doubt(message, lacking=lacking, total=len(usable))


def doubts_of_counts(rates: pd.DataFrame, rules: Rates) -> Iterator[Doubt]:
    """The doubts that need only each group's failures and dam-years."""
    yield Doubt(NoRate.NO_DAM_YEARS, ~(rates.dam_years > 0))
    yield Doubt(Caution.NO_FAILURE, rates.failures == 0)
    few = rates.failures.between(1, rules.few_failures - 1)
    yield Doubt(Caution.FEW_FAILURES, few, least=rules.few_failures)


def doubts_of_groups(
    rates: pd.DataFrame, counted: pd.DataFrame, ledger: pd.DataFrame, failures: pd.DataFrame, rules: Rates
) -> Iterator[Doubt]:
    """The doubts about single cuts and groups. `counted` has a row for each failure in each group."""
    yield from doubts_of_counts(rates, rules)
    yield Doubt(Unfit.ONLY_FAILED_DAMS, rates.standing_dams == 0)
    yield from _doubts_of_cover(rates, counted, rules)
    yield Doubt(Caution.ONE_DAM, _of_one_dam(rates, counted, failures))
    yield Doubt(Caution.CLUSTERED, rates.clustering >= _CLUSTERED)
    yield Doubt(Unfit.SILENT_GROUP, (rates.cut == "reporting_states") & (rates.group == "silent"))
    unmatched = failures[failures.barred.isna() & ~failures.in_inventory]
    for name in _CLASS_WORDS:
        yield from _doubts_of_class(name, rates, counted, ledger, unmatched, rules)  # type: ignore[arg-type]
    yield from _doubts_of_types(rates, ledger, unmatched)
    assumed = ledger.dam_years[~ledger.dated].sum() / max(ledger.dam_years.sum(), 1)
    # In a window that opens after the assumed year, an undated dam adds every year whatever that year is.
    if assumed >= rules.unfit_share and (rules.first_year or 0) <= rules.undated_year:
        yield Doubt(Caution.YEARS_ASSUMED, ~_needing("year", rates), share=assumed)


def _doubts_of_cover(rates: pd.DataFrame, counted: pd.DataFrame, rules: Rates) -> Iterator[Doubt]:
    """A failure of a kind of dam that the inventory omits raises every rate that it enters."""
    types = rates[rates.cut == "type_group"]
    untyped = types.standing_dams[types.group == "unknown"].sum()
    # Where many of the inventory's dams have no type, they may be of the missing one.
    cuts = ["height", "type_group"] if untyped < rules.caution_share * types.standing_dams.sum() else ["height"]
    uncovered = rates[rates.cut.isin(cuts) & (rates.standing_dams == 0) & (rates.group != "unknown")]
    rows = set(counted.merge(uncovered[["cut", "group"]]).source_row)
    if len(rows) < rules.few_failures:
        return
    shares = counted.assign(share=counted.source_row.isin(rows)).groupby(["cut", "group"]).share.mean()
    share = rates.join(shares, on=["cut", "group"]).share.where(rates.standing_dams > 0)
    yield Doubt(Unfit.BEYOND_THE_INVENTORY, share >= rules.unfit_share)
    yield Doubt(Caution.SOME_BEYOND_THE_INVENTORY, share.between(rules.caution_share, rules.unfit_share, "left"))


def _of_one_dam(rates: pd.DataFrame, counted: pd.DataFrame, failures: pd.DataFrame) -> pd.Series:
    lives = counted.merge(failures[["source_row", "life"]]).groupby(["cut", "group"]).life.nunique()
    return (rates.failures > 1) & (rates.join(lives, on=["cut", "group"]).life == 1)


def _needing(name: Class, rates: pd.DataFrame) -> pd.Series:
    """Marks the rates that go by this class."""
    rows = rates.cut.isin([cut.name for cut in CUTS if cut.needs == name])
    if name == "type":
        rows |= (rates.cut == "early_threshold") & rates.group.str.endswith(("embankment", "concrete"))
    return rows


def _has(name: Class, rows: pd.DataFrame) -> pd.Series:
    if name == "year":
        return rows.dated if "dated" in rows else rows.year_completed.notna()
    if name == "state":
        return rows.state.notna()
    return rows["dam_type" if name == "type" else name] != "unknown"


def _groups_of(rates: pd.DataFrame, counted: pd.DataFrame) -> pd.Series:
    """Marks the rates that any of these failures enter."""
    entered = set(zip(counted.cut, counted.group, strict=True))
    return pd.Series([pair in entered for pair in zip(rates.cut, rates.group, strict=True)], rates.index, bool)


def _doubts_of_class(
    name: Class, rates: pd.DataFrame, counted: pd.DataFrame, ledger: pd.DataFrame, unmatched: pd.DataFrame, rules: Rates
) -> Iterator[Doubt]:
    """A failure that is not in the inventory takes its class from the list, and its group's dam-years do not."""
    what, cuts = _CLASS_WORDS[name], _needing(name, rates)
    standing, total = ledger[ledger.entry == "standing"], ledger.failures.sum()
    if len(standing) and not _has(name, standing).any():
        yield Doubt(NoRate.INVENTORY_LACKS_CLASS, cuts, what=what)
        return
    included = unmatched[unmatched.status == "included"]
    known = _has(name, included)
    lacking = (~known).sum()
    if lacking and (lacking == total or not _has(name, unmatched).any()):
        yield Doubt(NoRate.LIST_LACKS_CLASS, cuts, what=what)
        return
    if lacking:
        holding = cuts & _groups_of(rates, counted[counted.source_row.isin(included.source_row[~known])])
        yield Doubt(Caution.UNLIKE_DAMS, holding, what=what)
        if lacking / total >= rules.caution_share:
            grave = Unfit.FAILURES_UNCLASSED if lacking / total > 0.5 else Caution.SOME_FAILURES_UNCLASSED
            yield Doubt(grave, cuts & ~holding, lacking=lacking, total=total, what=what)
    share = standing.dam_years[~_has(name, standing)].sum() / max(standing.dam_years.sum(), 1)
    if share >= rules.caution_share:
        inflated = cuts & _groups_of(rates, counted[counted.source_row.isin(included.source_row[known])])
        grave = Unfit.DAMS_UNCLASSED if share > 0.5 else Caution.SOME_DAMS_UNCLASSED
        yield Doubt(grave, inflated, share=share, what=what)


def _doubts_of_types(rates: pd.DataFrame, ledger: pd.DataFrame, unmatched: pd.DataFrame) -> Iterator[Doubt]:
    """Two files seldom draw the lines between types in the same places."""
    included, total = (unmatched.status == "included").sum(), ledger.failures.sum()
    cuts = _needing("type", rates)
    if included > total / 2:
        yield Doubt(Caution.TYPES_FROM_LIST, cuts)
    if included == total > 0:
        used = {*unmatched.dam_type, *(["tailings"] if unmatched.tailings.any() else [])}
        for name in _UNCOMMON_TYPES:
            # The type group "concrete" holds gravity dams and arches, which every list knows.
            rows = cuts & (rates.group == name) & ~((rates.cut == "type_group") & (name == "concrete"))
            if name not in used:
                yield Doubt(NoRate.CLASS_NOT_IN_LIST, rows & (rates.failures == 0), what=name)
