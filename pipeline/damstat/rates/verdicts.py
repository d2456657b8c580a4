"""Gathers the doubts about a population's rates into verdicts, and warns of those that most bear on the answer."""

from dataclasses import replace

import numpy as np
import pandas as pd

from damstat.core import notices
from damstat.core.errors import some
from damstat.core.notices import Message
from damstat.rates import limits, reporting, review
from damstat.rates.doubts import MOST_STRUCTURES, doubts_of_files, doubts_of_groups
from damstat.rates.fitness import (
    Caution,
    Doubt,
    NoRate,
    Unfit,
    judged,
)
from damstat.rates.inputs import EXAMPLE
from damstat.rates.messages import Reason
from damstat.rates.population import Population

Tables = dict[str, pd.DataFrame]


class Warn(Message):
    """Warnings that the two files do not cover the same years or places, and about the overall rate."""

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


def judge_tables(population: Population, tables: Tables) -> Tables:
    """`failure_rates` with clustered limits and verdicts, and the tables of the test of reporting. Warns of gaps."""
    _warn_of_gaps(population, tables["failures"], tables["states"])
    if population.coverage.failures_file is None:
        return {"failure_rates": judged(tables["failure_rates"], [Doubt(NoRate.NO_FAILURE_LIST)])}
    rules, failures = population.rules, tables["failures"]
    by_year, record = _reporting(population)
    window = by_year[by_year.year.between(rules.first_year or 0, population.last_year)]
    window = window.assign(period=np.searchsorted(record.periods.first_year, window.year, side="right"))
    counted = _counted(tables["rate_members"])
    rates = tables["failure_rates"]
    rates = limits.with_limits(rates.assign(clustering=limits.variance_ratios(rates, counted, failures, window)))
    count = review.count_range(tables["review"], failures)
    doubts = [
        *record.doubts,
        *doubts_of_files(population, rates, failures, tables["states"], by_year),
        *doubts_of_groups(rates, counted, tables["rate_ledger"], failures, rules),
    ]
    if count.greatest_failures - count.least_failures > rules.unfit_share * tables["rate_ledger"].failures.sum():
        doubts.append(Doubt(Caution.UNDER_REVIEW, **count._asdict()))
    rates = judged(rates, doubts)
    if population.coverage.source != EXAMPLE:
        _warn_of_verdict(rates, record, count)
    first, last = record.suggested or (None, None)
    summary = {"caveat": record.finding, "suggested_first_year": first, "suggested_last_year": last}
    return {
        "failure_rates": rates,
        "rate_window": tables["rate_window"].assign(dispersion=_dispersion(window), **summary, **count._asdict()),
        "reporting_by_year": limits.with_limits(by_year[by_year.dam_years > 0]),
        "reporting_periods": record.periods,
    }


def judge_rates(
    population: Population, rates: pd.DataFrame, members: pd.DataFrame, ledger: pd.DataFrame
) -> pd.DataFrame:
    """Verdicts on rates under other rules than the run's, which need no clustered limits and no review."""
    if population.coverage.failures_file is None:
        return judged(rates, [Doubt(NoRate.NO_FAILURE_LIST)])
    failures = population.table("failures")
    by_year, record = _reporting(population)
    of_files = doubts_of_files(population, rates, failures, population.query("states"), by_year)
    of_groups = doubts_of_groups(rates.assign(clustering=1), _counted(members), ledger, failures, population.rules)
    return judged(rates, [*record.doubts, *of_files, *of_groups])


def _counted(members: pd.DataFrame) -> pd.DataFrame:
    return members.loc[members.entry == "failure", ["cut", "group", "source_row"]]


def _reporting(population: Population) -> tuple[pd.DataFrame, reporting.Record]:
    coverage = population.coverage
    list_ends = coverage.failures_year or population.last_year
    with population.varied(replace(population.rules, last_year=max(population.last_year, list_ends))) as whole:
        by_year = reporting.weighted_years(whole.query("reporting"))
    inventory_ends = coverage.inventory_year if coverage.inventory_dated else None
    return by_year, reporting.examine(by_year, population.rules, list_ends, inventory_ends)


def _dispersion(window: pd.DataFrame) -> float:
    """Of yearly failures at all heights, about one rate for the whole window."""
    expected = window.dam_years * window.failures.sum() / max(window.dam_years.sum(), 1)
    return limits.dispersion(window.failures.to_numpy(float), expected.to_numpy(float))


def _warn_of_gaps(population: Population, failures: pd.DataFrame, states: pd.DataFrame) -> None:
    coverage, last = population.coverage, population.last_year
    if coverage.removed_undated:
        notices.warn(Warn.REMOVED_UNDATED, count=coverage.removed_undated)
    gaps = population.gaps
    if gaps.its_rows > MOST_STRUCTURES:
        notices.warn(Warn.CROWDED_ID, rows=gaps.its_rows, file=coverage.inventory_file, id=gaps.commonest_id)
    if coverage.inventory_year and coverage.inventory_year < last:
        evidence = "" if coverage.inventory_dated else ", going by its newest dam"
        notices.warn(Warn.INVENTORY_ENDS, year=coverage.inventory_year, evidence=evidence, last=last)
    if coverage.failures_file is None:
        notices.warn(Warn.NO_FAILURE_LIST)
        return
    if coverage.failures_year is None:
        notices.warn(Warn.NO_DATED_EVENT, file=coverage.failures_file)
    elif coverage.failures_year < last:
        notices.warn(Warn.LIST_ENDS, year=coverage.failures_year, last=last)
    later = (failures.barred.isna() & (failures.year_failed > last)).sum()
    if later and last == coverage.inventory_year and not coverage.inventory_dated:
        notices.warn(Warn.INVENTORY_UNDATED, last=last, later=later)
    _warn_of_states(failures, states)


def _warn_of_states(failures: pd.DataFrame, states: pd.DataFrame) -> None:
    elsewhere = failures[failures.reason_code == Reason.OTHER_STATE.code]
    if len(elsewhere):
        covered = some(list(states.state), 60)
        notices.warn(Warn.FEWER_STATES, states=covered, failures=len(elsewhere), others=elsewhere.state.nunique())
    if states.empty and failures.state.nunique() > 1 and not failures.in_inventory.all():
        notices.warn(Warn.NO_STATES)
    silent = states[states.incidents == 0]
    if failures.state.notna().any() and len(silent):
        notices.warn(Warn.SILENT_STATES, states=some(list(silent.state), 60), dam_years=silent.dam_years.sum())
    strangers = failures[failures.barred.isna() & ~failures.in_inventory].state.value_counts()
    sparse = states[strangers.reindex(states.state).to_numpy(float) > states.dams]
    if len(sparse):
        notices.warn(Warn.SPARSE_STATES, states=some(list(sparse.state)))


def _warn_of_verdict(rates: pd.DataFrame, record: reporting.Record, count: review.Range) -> None:
    if record.finding:
        notices.warn(Warn.UNEVEN_RECORD, finding=record.finding)
    for overall in rates[(rates.cut == "all") & (rates.fitness == "unfit")].itertuples():
        if Unfit.THIN_RECORD.code not in overall.note_codes.split("; "):
            notices.warn(Warn.UNFIT_RATE, note=overall.note)
    if deciding := count.greatest_failures - count.least_failures:
        notices.warn(Warn.UNDER_REVIEW, deciding=deciding, **count._asdict())
