"""Doubts that come from the two files as wholes: whether they cover the same years, places and heights."""

from collections.abc import Iterator

import pandas as pd
from scipy.special import bdtr

from damstat.core.errors import some
from damstat.params.sections.rates import Rates
from damstat.rates.inputs import Coverage
from damstat.rates.messages import Caution, Reason, Unfit
from damstat.rates.population import Population
from damstat.rates.states import state_codes
from damstat.rates.verdicts import Doubt

# To see none where this many are due happens by chance less than once in a hundred times.
_SURELY_DUE = 5
# In the national inventory of 2018, the most that one dam has is 16.
MOST_STRUCTURES = 25
_NATIONAL_FROM_STATES = 40
_US = {"US", "USA", "UNITED STATES", "UNITED STATES OF AMERICA"}


def doubts_of_files(
    population: Population, rates: pd.DataFrame, failures: pd.DataFrame, states: pd.DataFrame, by_year: pd.DataFrame
) -> Iterator[Doubt]:
    coverage, rules = population.coverage, population.rules
    if coverage.cut_short:
        yield Doubt(Caution.CUT_SHORT, file=coverage.cut_short)
    yield from _doubts_of_years(coverage, by_year, population.last_year, rules)
    yield from _doubts_of_places(coverage, failures, states, rules)
    yield from _doubts_of_silence(rates, failures, states, rules)
    yield from _doubts_of_heights(population, rates, failures)
    yield from _doubts_of_the_inventory(population)


def _doubts_of_the_inventory(population: Population) -> Iterator[Doubt]:
    gaps, share = population.query("inventory_gaps").iloc[0], population.rules.caution_share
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
