"""Warns where the two files do not cover the same years or places, and of what most bears on the overall rate."""

import pandas as pd

from damstat.core import notices
from damstat.core.errors import some
from damstat.rates.file_doubts import MOST_STRUCTURES
from damstat.rates.messages import Reason, Unfit, Warn
from damstat.rates.population import Population
from damstat.rates.reporting import Record
from damstat.rates.review import Range


def warn_of_gaps(population: Population, failures: pd.DataFrame, states: pd.DataFrame) -> None:
    coverage, last = population.coverage, population.last_year
    if coverage.removed_undated:
        notices.warn(Warn.REMOVED_UNDATED, count=coverage.removed_undated)
    gaps = population.query("inventory_gaps").iloc[0]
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


def warn_of_verdict(rates: pd.DataFrame, record: Record, count: Range) -> None:
    if record.finding:
        notices.warn(Warn.UNEVEN_RECORD, finding=record.finding)
    for overall in rates[(rates.cut == "all") & (rates.fitness == "unfit")].itertuples():
        if Unfit.THIN_RECORD.code not in overall.note_codes.split("; "):
            notices.warn(Warn.UNFIT_RATE, note=overall.note)
    if deciding := count.greatest_failures - count.least_failures:
        notices.warn(Warn.UNDER_REVIEW, deciding=deciding, **count._asdict())
