"""Warns where the two files do not cover the same years or places."""

import pandas as pd

from damstat.core import notices
from damstat.core.errors import some
from damstat.params import Params
from damstat.rates.records import Coverage


def warn_of_gaps(coverage: Coverage, failures: pd.DataFrame, states: pd.DataFrame, params: Params) -> None:
    last = params.rates.last_year
    assert last is not None
    if coverage.inventory_year and coverage.inventory_year < last:
        evidence = "" if coverage.inventory_dated else ", going by its newest dam"
        notices.warn(
            f"The inventory ends in {coverage.inventory_year}{evidence}, before the window does in {last}. "
            "Dams built since then add no dam-years. Use a newer inventory, or lower rates.last_year."
        )
    if coverage.failures_file is None:
        notices.warn("There are dam-years but no rates, because no failure list was given. Add one with --failures.")
        return
    if coverage.failures_year is None:
        notices.warn(f"{coverage.failures_file} lists no dated event. The rates hold only if nothing failed.")
    elif coverage.failures_year < last:
        notices.warn(
            f"The failure list ends in {coverage.failures_year}, before the window does in {last}. "
            "Unless nothing failed since, the rate is too low."
        )
    later = (failures.unfit.isna() & (failures.year_failed > last)).sum()
    if later and last == coverage.inventory_year and not coverage.inventory_dated:
        notices.warn(
            f"The inventory has no date, so the window ends with its newest dam in {last}, and leaves out "
            f"{later} later failures. If it is complete to a later year, set rates.last_year."
        )
    _warn_of_states(failures, states)


def _warn_of_states(failures: pd.DataFrame, states: pd.DataFrame) -> None:
    elsewhere = failures[failures.unfit == "outside the inventory's states"]
    if len(elsewhere):
        notices.warn(
            f"The inventory covers fewer states than the failure list: {some(list(states.state), 60)}. "
            f"The {len(elsewhere)} failures in {elsewhere.state.nunique()} other states are not counted."
        )
    if states.empty and failures.state.nunique() > 1 and not failures.in_inventory.all():
        notices.warn("The inventory names no states, so it is taken to cover every state in the failure list.")
    located = failures.state.notna().any()
    silent = states[states.incidents == 0]
    if located and len(silent):
        notices.warn(
            f"No incident of any kind is reported in the window for {some(list(silent.state), 60)}. They keep "
            f"their {silent.dam_years.sum():,.0f} dam-years, which lowers the rate if they do not report."
        )
    strangers = failures[failures.unfit.isna() & ~failures.in_inventory].state.value_counts()
    sparse = states[strangers.reindex(states.state).to_numpy(float) > states.dams]
    if len(sparse):
        notices.warn(
            f"In {some(list(sparse.state))} there are more unmatched failures than dams in the inventory. "
            "If it does not cover those states, exclude their few dams with overrides."
        )
