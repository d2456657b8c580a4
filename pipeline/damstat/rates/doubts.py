"""Finds the doubts that the two files cast on a rate: whether they cover the same years, places and heights."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np
import pandas as pd
from scipy.special import bdtr

from damstat.core.errors import some
from damstat.ingest.classes import country_name
from damstat.params.sections import Rates
from damstat.rates import reporting
from damstat.rates.fitness import MOST, Caution, Doubt, NoRate, Unfit, Window, doubt, factor_of
from damstat.rates.inputs import EXAMPLE, Coverage
from damstat.rates.limits import of_the_record
from damstat.rates.messages import Reason
from damstat.rates.population import Population
from damstat.rates.states import state_codes
from damstat.storage.export import rate_text

# To see none where this many are due happens by chance less than once in a hundred times.
_SURELY_DUE = 5
_NATIONAL_FROM_STATES = 40
# A failed dam is often taken out of an inventory, so only this many that it lacks are a sign of an extract, and
# only this share of the failures is a sure one.
_FEWEST_STRANGERS, _SURELY_AN_EXTRACT = 3, 0.6
# Up to this many dams, this many years after all the others, may be slips of the pen.
_MOST_LATE_DAMS, _LATE_YEARS = 2, 10
# In a usual design life, many dams are removed or replaced.
_LONG_AFTER_YEARS = 50


def doubts_of_reading(population: Population) -> Iterator[Doubt]:
    """The doubts that arose in reading the files, and those about the inventory's rows."""
    coverage, rules, gaps = population.coverage, population.rules, population.gaps
    if coverage.cut_short:
        yield doubt(Caution.CUT_SHORT, np.inf, file=coverage.cut_short)
    for text, share in coverage.doubts_of_counts():
        grave = share is not None and share >= rules.unfit_share
        factor = np.inf if share is None else factor_of(share)
        yield doubt(Unfit.MISREAD if grave else Caution.MAYBE_MISREAD, factor, text=text)
    if gaps.without_height >= rules.caution_share * max(gaps.dams, 1):
        yield doubt(Caution.DAMS_LACK_HEIGHT, share=gaps.without_height / gaps.dams)


def doubts_of_window(
    population: Population, record: reporting.Record, counted: pd.DataFrame, window: Window
) -> Iterator[Doubt]:
    """The doubts about the years of one window. `counted` has the failures of the selection."""
    coverage, rules = population.coverage, population.rules
    if coverage.inventory_dated and (coverage.inventory_year or window[1]) < window[1]:
        yield doubt(Caution.INVENTORY_ENDS, year=coverage.inventory_year)
    is_long_after = coverage.inventory_dated and (coverage.inventory_year or 0) - window[1] >= _LONG_AFTER_YEARS
    if is_long_after and not population.gaps.removed:
        yield doubt(Caution.INVENTORY_LATER, year=coverage.inventory_year)
    yield from _doubts_of_the_lists_end(coverage, record, window, rules)
    # The undated dams add every year of a window that opens after their assumed year, whatever that year is.
    if (window[0] or 0) <= rules.undated_year:
        yield doubt(Caution.YEARS_ASSUMED, share=rules.unfit_share).when("undated_share", rules.unfit_share)
    dates = counted.date[counted.year_failed.between(window[0] or 0, window[1])]
    for date, pile in record.piles.items():
        if count := int((dates == date).sum()):
            share = count / len(dates)
            fields = {"count": count, "total": len(dates), "pile": pile, "date": reporting.date_text(date)}
            yield doubt(
                Unfit.MOSTLY_PILED if share > 0.5 else Caution.DATE_PILE, factor_of(share), share=share, **fields
            ).when("failures", 1)


def _doubts_of_the_lists_end(
    coverage: Coverage, record: reporting.Record, window: Window, rules: Rates
) -> Iterator[Doubt]:
    ends = coverage.failures_year
    if ends is None:
        yield doubt(Unfit.EMPTY_LIST, np.inf)
    elif ends < window[1]:
        years, recent = record.years(window), record.by_year[record.by_year.year <= ends].tail(30)
        beyond = years.dam_years[years.year > ends].sum()
        due = beyond * recent.events.sum() / max(recent.dam_years.sum(), 1)
        share = beyond / years.dam_years.sum() if beyond else 0
        if share == 1 or (due >= _SURELY_DUE and share >= rules.unfit_share):
            yield doubt(Unfit.LIST_ENDS_EARLY, factor_of(share), year=ends)
        elif due >= _SURELY_DUE or share >= rules.unfit_share:
            yield doubt(Caution.LIST_ENDS, factor_of(share), year=ends)


def late_dams(population: Population) -> tuple[int, int] | None:
    """If a dam or two, far later than the rest, set the window's end: how many, and the year in which the rest end."""
    if population.coverage.inventory_dated or population.last_year_given:
        return None
    built = population.query("completions")
    for late in range(1, min(_MOST_LATE_DAMS + 1, len(built))):
        count, others = int(built.dams.iloc[-late:].sum()), built.iloc[:-late]
        first, last = others.year_completed.iloc[[0, -1]]
        gap = min(built.year_completed.iloc[-late], population.last_year) - last
        due = gap * others.dams.sum() / (last - first + 1)
        if count <= _MOST_LATE_DAMS and gap >= _LATE_YEARS and due >= _SURELY_DUE:
            return count, int(last)
    return None


def doubts_of_late_dams(population: Population, ledger: pd.DataFrame) -> Iterator[Doubt]:
    """The doubt about a window whose end rests on a dam or two, with the rate that there is without them."""
    if (late := late_dams(population)) is None:
        return
    count, year = late
    failures = int(ledger.failures[ledger.until <= year].sum())
    dam_years = (ledger.dams * (ledger.until.clip(upper=year) - ledger.opened).clip(lower=0)).sum()
    if dam_years:
        moves = (failures + 0.5) / dam_years / ((ledger.failures.sum() + 0.5) / ledger.dam_years.sum())
        yield doubt(
            Caution.LATE_DAM,
            max(moves, 1 / moves),
            dams="one dam sets" if count == 1 else f"{count} dams set",
            year=year,
            failures=failures,
            dam_years=dam_years,
            rate=rate_text(failures / dam_years),
        )


def doubts_of_places(population: Population, failures: pd.DataFrame, states: pd.DataFrame) -> Iterator[Doubt]:
    """The doubts about counted failures that may be of dams that the inventory does not cover."""
    rules, counted = population.rules, failures[failures.status == "included"]
    unmatched = counted[counted.dam_row.isna()]
    if unmatched.empty:
        return
    us_states = states.state.isin(state_codes()).sum()
    if 0 < us_states < _NATIONAL_FROM_STATES and unmatched.state.isna().any():
        count = unmatched.state.isna().sum()
        if failures.state.isna().all() and failures.dam_row.isna().all():
            yield doubt(Unfit.LIST_NOT_PLACED, np.inf, states=some(list(states.state), 4))
        elif (share := count / len(counted)) >= rules.caution_share:
            yield doubt(Caution.FAILURES_NOT_PLACED, factor_of(share), count=count, share=share)
    covered = set(map(country_name, population.coverage.written_countries()))
    if not covered and us_states > len(states) / 2:
        covered = {country_name("US")}
    countries = unmatched.country.dropna()
    abroad = countries[~countries.map(country_name).isin(covered)] if covered else countries[:0]
    sparse = states.state[unmatched.state.value_counts().reindex(states.state).to_numpy(float) > states.dams]
    for field, outside in (("country", abroad), ("state", unmatched.state[unmatched.state.isin(sparse)])):
        if share := len(outside) / len(counted):
            message = Unfit.OTHER_PLACES if share >= rules.unfit_share else Caution.SOME_OTHER_PLACES
            places = some(sorted(set(outside)), 3)
            yield doubt(message, factor_of(share), count=len(outside), places=places, field=field, share=share)
    listed_countries = set(map(country_name, failures.country.dropna()))
    if not covered and states.empty and max(failures.state.nunique(), len(listed_countries)) > 1:
        yield doubt(Caution.INVENTORY_NOT_PLACED)
    yield from _doubts_of_strangers(population, failures, counted)


def _doubts_of_strangers(population: Population, failures: pd.DataFrame, counted: pd.DataFrame) -> Iterator[Doubt]:
    """An inventory that was filtered in a spreadsheet meets a list that was not."""
    rules, whole = population.rules, of_the_record(failures)
    strangers = whole.source_row[whole.has_id & whole.dam_row.isna()]
    if rules.unmatched_failures != "check" or population.coverage.source == EXAMPLE:
        return
    if len(strangers) < _FEWEST_STRANGERS or not population.gaps.with_id:
        return
    count = int(counted.source_row.isin(strangers).sum())
    share = count / len(counted)
    if share >= rules.unfit_share:
        grave = min(share, len(strangers) / len(whole)) >= _SURELY_AN_EXTRACT
        message = Unfit.IDS_NOT_IN_INVENTORY if grave else Caution.SOME_IDS_NOT_IN_INVENTORY
        yield doubt(message, factor_of(share), count=count, total=len(counted), share=share)


def doubts_of_silent_states(
    rates: pd.DataFrame, failures: pd.DataFrame, states: pd.DataFrame, rules: Rates
) -> Iterator[Doubt]:
    """The doubts about dam-years in states that report next to nothing."""
    yield doubt(Unfit.SILENT_GROUP, np.inf).only((rates.cut == "reporting_states") & (rates.group == "silent"))
    is_silent = states.reports.eq(False).fillna(False).astype(bool)
    if not is_silent.any():
        return
    in_window = failures[failures.in_window.fillna(False)]
    if not (in_window.reason_code == Reason.NOT_A_FAILURE.code).any():
        yield doubt(Caution.CHOSEN_BY_FAILURES).only((rates.cut == "reporting_states") & (rates.group == "reporting"))
    # The inventory of one state cannot say how many events are due there, so a state's mean in the list stands in.
    elsewhere = in_window[in_window.elsewhere]
    due = len(elsewhere) / max(elsewhere.state.nunique(), 1)
    # A short window has too few incidents to tell, but the list's other years may.
    in_any_year = states.state.map(failures.state.value_counts()).fillna(0)
    if not any(
        _is_beyond_chance(states.dam_years, one, is_silent, rules, due) for one in (states.incidents, in_any_year)
    ):
        return
    most, by_state = rules.reporting_state_incidents - 1, rates.cut.isin(["state", "reporting_states"])
    yield doubt(Unfit.SILENT_STATE, np.inf, most=most).only(by_state & rates.group.isin(states.state[is_silent]))
    yield doubt(Unfit.MOSTLY_SILENT, 2, most=most).when("silent_share", MOST).sparing(by_state)
    edges = [rules.caution_share, *(share for share in (0.3, MOST) if share > rules.caution_share)]
    for low, high in pairwise(edges):
        partly = doubt(Caution.SILENT_STATES, factor_of(high), low=low, high=high, most=most)
        yield partly.when("silent_share", low, high).sparing(by_state)


def doubts_of_silent_countries(population: Population) -> Iterator[Doubt]:
    """The doubt about dam-years in countries of which the list says next to nothing."""
    rules = population.rules
    if len(set(map(country_name, population.coverage.written_countries()))) < 2:
        return
    countries = population.query("countries")
    is_silent = countries.incidents < rules.reporting_state_incidents
    share = countries.dam_years[is_silent].sum() / max(countries.dam_years.sum(), 1)
    if share >= rules.caution_share and _is_beyond_chance(countries.large_dams, countries.incidents, is_silent, rules):
        yield doubt(
            Unfit.SILENT_COUNTRIES if share > 0.5 else Caution.SOME_SILENT_COUNTRIES,
            factor_of(share),
            share=share,
            places=some(list(countries.country[is_silent & (countries.dam_years > 0)]), 3),
            covered=countries.country[countries.incidents.idxmax()],
        )


def _is_beyond_chance(
    sizes: pd.Series, incidents: pd.Series, is_silent: pd.Series, rules: Rates, due_in_all: float = 0
) -> bool:
    """Whether the silent places have too few incidents, for their share of `sizes`, for chance to explain."""
    if not sizes.sum():
        return False
    share = sizes[is_silent].sum() / sizes.sum()
    seen, total = int(incidents[is_silent].sum()), int(incidents.sum())
    due = max(total, due_in_all) * share
    # Even a short list may be too crowded into a few places for chance, whichever places those are.
    is_crowded = total > 0 and bdtr(seen, total, min(share, 1)) * len(sizes) < rules.reporting_p
    return bool(due >= rules.reporting_ratio * seen and (due >= _SURELY_DUE or is_crowded))


def doubts_of_heights(population: Population, failures: pd.DataFrame) -> Iterator[Doubt]:
    """The doubts about heights that the list does not cover, and failures that have none."""
    rules, lowest = population.rules, population.list_starts_ft
    if lowest:
        factor = factor_of(rules.unfit_share)
        yield doubt(Unfit.BELOW_THE_LIST, factor, feet=lowest).when("below_list_share", rules.unfit_share)
        partly = doubt(Caution.PARTLY_BELOW_THE_LIST, factor, feet=lowest)
        yield partly.when("below_list_share", rules.caution_share, rules.unfit_share)
    usable = failures[failures.barred.isna() & failures.in_window.fillna(False)]
    lacking = usable.height_ft.isna().sum()
    # If those with no height are as often large as the others, this share of the large failures is missing.
    share = lacking / max(len(usable), 1)
    if share >= rules.caution_share:
        message = Unfit.FAILURES_LACK_HEIGHT if share > 0.5 else Caution.SOME_LACK_HEIGHT
        yield doubt(message, factor_of(share), lacking=lacking, total=len(usable))


def doubts_of_unplaced(failures: pd.DataFrame) -> Iterator[Doubt]:
    """The doubt about a question that the list cannot answer for most of its failures."""
    count, total = int((failures.reason_code == Reason.UNPLACED.code).sum()), len(of_the_record(failures))
    least = int((failures.status == "included").sum())
    if count and count == total:
        yield doubt(NoRate.NONE_PLACED, count=count)
    elif count > total / 2:
        yield doubt(Unfit.MOSTLY_UNPLACED, factor_of(count / total), least=least, greatest=least + count)
