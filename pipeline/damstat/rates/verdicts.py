"""Gathers the doubts about a population's rates into verdicts, and warns of those that most bear on the answer."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from damstat.core import db, notices
from damstat.core.errors import some
from damstat.core.notices import Message
from damstat.rates import class_doubts, doubts, fitness, limits, reporting, review
from damstat.rates.fitness import Caution, Doubt, NoRate, Unfit, Window, doubt, judged
from damstat.rates.inputs import EXAMPLE
from damstat.rates.messages import Reason
from damstat.rates.population import Population
from damstat.rates.reporting import Record

Tables = dict[str, pd.DataFrame]
_THIN_CODES = {Unfit.THIN_RECORD.code, Caution.PARTLY_THIN.code}


class Warn(Message):
    """Warnings that the two files do not cover the same years or places, and about the overall rate."""

    NO_FAILURE_LIST = (
        "There are dam-years but no rates, because no failure list was given. Give one after the inventory, or to "
        "`damstat run` with --failures."
    )
    INVENTORY_ENDS = (
        "The inventory ends in {year}{evidence}, before the window does in {last}. Dams built since then add no "
        "dam-years. Use a newer inventory, or end the window earlier, with {setting}."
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
    LATE_DAM = (
        "The inventory has no date, and the window runs to {last} only because of {count} of its dams. All the others "
        "were completed by {year}. Set rates.last_year to the last year that it covers."
    )
    UNEVEN_RECORD = "{finding}"
    UNFIT_RATE = "The overall rate is unfit for use: {note}."
    UNDER_REVIEW = (
        "Failures under review, as when the two files give different heights: {under_review}, among dams of all sizes. "
        "For {deciding} of them your decision changes the count of large-dam failures, which could be anything from "
        "{least_failures} to {greatest_failures}. The table `review` of a run lists them, and an overrides file holds "
        "your decisions."
    )


def examine_record(population: Population) -> Record | None:
    """The test of reporting, if there is a failure list. Call it before the cuts, which sum its thin years."""
    coverage, rules = population.coverage, population.rules
    if coverage.failures_file is None:
        return None
    list_ends = coverage.failures_year or population.last_year
    # The record is tested whole, and its large dams are the same whatever height is asked.
    whole = replace(
        rules, last_year=max(population.last_year, list_ends), min_height_ft=population.base_rules.min_height_ft
    )
    with population.varied(whole) as varied:
        by_year = reporting.weighted_years(varied.query("reporting"))
    piles = reporting.placeholder_piles(population.query("failure_dates").date, rules)
    inventory_ends = coverage.inventory_year if coverage.inventory_dated else None
    record = reporting.examine(by_year, piles, rules, list_ends, inventory_ends)
    db.set_variables(population.connection, {"thin_years": record.thin_years() or [[0.0, 0.0, 0.0]]})
    return record


def judge_tables(population: Population, tables: Tables, record: Record | None) -> Tables:
    """`failure_rates` with clustered limits and verdicts, and the tables of the test of reporting. Warns of gaps."""
    _warn_of_gaps(population, tables)
    if record is None:
        return {"failure_rates": judged(tables["failure_rates"], [doubt(NoRate.NO_FAILURE_LIST)])}
    counted = _counted(tables)
    rates = _with_clustering(_with_measures(tables, counted), counted, tables["failures"], record)
    found = _doubts(population, tables | {"failure_rates": rates}, counted, record, fitness.windows_of(rates))
    rates = judged(limits.with_limits(rates), found, population.asked)
    overall = rates[rates.cut == "all"].fillna({"note_codes": ""})
    finding, (first, last) = None, (None, None)
    for rate in overall.itertuples():
        if record.suggested and _THIN_CODES & set(rate.note_codes.split("; ")):
            finding = record.finding(rate.lost_dam_years / rate.dam_years, population.rules)
            first, last = record.suggested
    count = review.count_range(tables["review"], tables["failures"])
    if population.coverage.source != EXAMPLE:
        _warn_of_verdict(overall, finding, count)
    summary = {"caveat": finding, "suggested_first_year": first, "suggested_last_year": last, **count._asdict()}
    dispersion = _dispersion(record.years((population.rules.first_year, population.last_year)))
    return {
        "failure_rates": rates,
        "rate_window": tables["rate_window"].assign(dispersion=dispersion, **summary),
        "reporting_by_year": limits.with_limits(record.by_year[record.by_year.dam_years > 0]),
        "reporting_periods": record.periods,
    }


def judge_rates(population: Population, tables: Tables, record: Record | None) -> pd.DataFrame:
    """`failure_rates` with verdicts under other rules than the run's, which need no clustered limits and no review."""
    if record is None:
        return judged(tables["failure_rates"], [doubt(NoRate.NO_FAILURE_LIST)])
    tables = tables | {"failures": population.table("failures"), "states": population.table("states")}
    counted = _counted(tables)
    rates = _with_measures(tables, counted).assign(clustering=1.0)
    found = _doubts(population, tables | {"failure_rates": rates}, counted, record, fitness.windows_of(rates))
    return judged(rates, found, population.asked)


def record_doubts(
    population: Population,
    tables: Tables,
    record: Record | None,
    windows: list[Window],
    of_source: Iterable[Doubt] = (),
) -> pd.DataFrame:
    """The table `rate_doubts`: all that is needed to judge any group of the population's cells in these windows."""
    if record is None:
        no_rate = [doubt(NoRate.NO_DAM_YEARS).when("dam_years", None, 0).within(window) for window in windows]
        table = fitness.doubts_table([doubt(NoRate.NO_FAILURE_LIST), *no_rate])
        return table.assign(excess_per_failure=0.0, record_clustering=1.0)
    table = fitness.doubts_table([*_doubts(population, tables, _counted(tables), record, windows), *of_source])
    of_windows = table[table.code == NoRate.NO_DAM_YEARS.code]
    storms = _storms(tables["failures"])
    for window, rows in fitness.windows_of(of_windows).items():
        excesses = limits.yearly_excesses(record.years(window))
        row = of_windows.index[rows]
        table.loc[row, "excess_per_failure"] = max(one.ratio / one.failures for one in excesses)
        table.loc[row, "record_clustering"] = _record_clustering(storms, excesses, window)
    return table


def _doubts(
    population: Population, tables: Tables, counted: pd.DataFrame, record: Record, windows: Iterable[Window]
) -> Iterator[Doubt]:
    rules, rates, ledger = population.rules, tables["failure_rates"], tables["rate_ledger"]
    failures, states = tables["failures"], tables["states"]
    included = failures[failures.status == "included"]
    yield from fitness.doubts_of_groups(rules, windows)
    yield from reporting.doubts_of_thin_years(record, rules)
    # The years before the selection's oldest dam say nothing of it.
    opens = int(ledger.opened[ledger.dam_years > 0].min()) + 1 if ledger.dam_years.any() else 0
    for window in windows:
        of_change = reporting.doubts_of_change(record, (max(window[0] or 0, opens), window[1]), rules)
        for one in (*of_change, *doubts.doubts_of_window(population, record, included, window)):
            yield one.within(window)
    yield from doubts.doubts_of_reading(population)
    yield from doubts.doubts_of_late_dams(population, ledger)
    yield from doubts.doubts_of_places(population, failures, states)
    yield from doubts.doubts_of_silent_states(rates, failures, states, rules)
    yield from doubts.doubts_of_silent_countries(population)
    yield from doubts.doubts_of_heights(population, failures)
    yield from doubts.doubts_of_unplaced(failures)
    yield from class_doubts.doubts_of_classes(population, rates, counted, ledger, failures)
    if "review" in tables:
        count = review.count_range(tables["review"], failures)
        if count.greatest_failures - count.least_failures > rules.unfit_share * len(included):
            seen = len(included) + 0.5
            factor = max((count.greatest_failures + 0.5) / seen, seen / (count.least_failures + 0.5))
            yield doubt(Caution.UNDER_REVIEW, factor, count=len(included), **count._asdict())


def _counted(tables: Tables) -> pd.DataFrame:
    """A row for each failure in each group, with its `life`."""
    members = tables["rate_members"]
    counted = members.loc[members.entry == "failure", ["cut", "group", "source_row"]]
    return counted.merge(tables["failures"][["source_row", "life"]])


def _with_measures(tables: Tables, counted: pd.DataFrame) -> pd.DataFrame:
    rates, unlisted = tables["failure_rates"], class_doubts.unlisted_types(tables["failures"])
    shares = class_doubts.types_shares(rates, tables["rate_ledger"], unlisted) if unlisted else 0.0
    return rates.assign(failed_dams=fitness.failed_dams(rates, counted), types_share=shares)


def _storms(failures: pd.DataFrame) -> pd.DataFrame:
    return limits.storm_numbers(failures).merge(failures[["source_row", "year_failed"]])


def _with_clustering(
    rates: pd.DataFrame, counted: pd.DataFrame, failures: pd.DataFrame, record: Record
) -> pd.DataFrame:
    """Each group's variance ratio is the greatest of those from its storms and from its window's bad years."""
    storms = _storms(failures)
    ratios = limits.storm_ratios(rates, counted.merge(storms)).to_numpy(copy=True)
    for_priors, counts = ratios.copy(), rates.failures.to_numpy(float)
    for window, rows in fitness.windows_of(rates).items():
        excesses = limits.yearly_excesses(record.years(window))
        ratios[rows] = np.maximum(ratios[rows], limits.yearly_ratios(counts[rows], excesses))
        for_priors[rows] = np.where(counts[rows] > 0, ratios[rows], _record_clustering(storms, excesses, window))
    return rates.assign(clustering=ratios, prior_clustering=for_priors)


def _record_clustering(storms: pd.DataFrame, excesses: list[limits.Excess], window: Window) -> float:
    """The variance ratio of all large dams in the window, which stands in for that of a group with no failure."""
    sizes = storms.storm[storms.year_failed.between(window[0] or 0, window[1])].value_counts()
    of_years = limits.yearly_ratios(np.array(excesses[-1].failures), excesses)
    return float(max((sizes**2).sum() / max(sizes.sum(), 1), of_years))


def _dispersion(window: pd.DataFrame) -> float:
    """Of yearly failures at all heights, about one rate for the whole window."""
    expected = window.dam_years * window.failures.sum() / max(window.dam_years.sum(), 1)
    return limits.dispersion(window.failures.to_numpy(float), expected.to_numpy(float))


def _warn_of_gaps(population: Population, tables: Tables) -> None:
    coverage, last, failures = population.coverage, population.last_year, tables["failures"]
    if coverage.removed_undated:
        notices.warn(Warn.REMOVED_UNDATED, count=coverage.removed_undated)
    if late := doubts.late_dams(population):
        notices.warn(Warn.LATE_DAM, last=last, count=late[0], year=late[1])
    if coverage.inventory_year and coverage.inventory_year < last:
        evidence = "" if coverage.inventory_dated else ", going by its newest dam"
        setting = "--years or rates.years" if population.question.years.high else "rates.last_year"
        notices.warn(Warn.INVENTORY_ENDS, year=coverage.inventory_year, evidence=evidence, last=last, setting=setting)
    if coverage.failures_file is None:
        notices.warn(Warn.NO_FAILURE_LIST)
        return
    if coverage.failures_year is None:
        notices.warn(Warn.NO_DATED_EVENT, file=coverage.failures_file)
    elif coverage.failures_year < last:
        notices.warn(Warn.LIST_ENDS, year=coverage.failures_year, last=last)
    later = (failures.barred.isna() & (failures.year_failed > last)).sum()
    if later and last == coverage.inventory_year and not (coverage.inventory_dated or population.question.years.high):
        notices.warn(Warn.INVENTORY_UNDATED, last=last, later=later)
    _warn_of_states(failures, tables["states"], tables["rate_ledger"])


def _warn_of_states(failures: pd.DataFrame, states: pd.DataFrame, ledger: pd.DataFrame) -> None:
    elsewhere = failures[failures.reason_code == Reason.OTHER_STATE.code]
    if len(elsewhere):
        covered = some(list(states.state), 60)
        notices.warn(Warn.FEWER_STATES, states=covered, failures=len(elsewhere), others=elsewhere.state.nunique())
    if states.empty and failures.state.nunique() > 1 and not failures.in_inventory.all():
        notices.warn(Warn.NO_STATES)
    silent = ledger[ledger.state.isin(states.state[states.incidents == 0]) & (ledger.dam_years > 0)]
    if failures.state.notna().any() and len(silent):
        notices.warn(Warn.SILENT_STATES, states=some(sorted(set(silent.state)), 60), dam_years=silent.dam_years.sum())
    strangers = failures[failures.barred.isna() & ~failures.in_inventory].state.value_counts()
    sparse = states[strangers.reindex(states.state).to_numpy(float) > states.dams]
    if len(sparse):
        notices.warn(Warn.SPARSE_STATES, states=some(list(sparse.state)))


def _warn_of_verdict(overall: pd.DataFrame, finding: str | None, count: review.Range) -> None:
    if finding:
        notices.warn(Warn.UNEVEN_RECORD, finding=finding)
    for rate in overall[overall.fitness == "unfit"].itertuples():
        if not rate.note_codes.startswith(Unfit.THIN_RECORD.code):
            notices.warn(Warn.UNFIT_RATE, note=rate.note.split("; ")[0])
    if deciding := count.greatest_failures - count.least_failures:
        notices.warn(Warn.UNDER_REVIEW, deciding=deciding, **count._asdict())
