"""The test of reporting: does the failure list cover the whole window as well as it covers its best years?

The record is split into periods at every large step in events per dam-year. A period is `thin` if the list later
grows, since dams do not suddenly get worse. It is only `lower` after a fall, since dams may have got safer.
"""

from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.special import bdtrc

from damstat.params.sections.rates import Rates
from damstat.rates import steps
from damstat.rates.messages import Caution, Finding, Unfit
from damstat.rates.verdicts import Doubt

# The counts that are searched for steps, each with the failures that must show the step too. The first is the whole
# list with its non-failures, the second its failures, and the third its events in the inventory's states.
_SERIES = [("events", "list_failures"), ("list_failures", "list_failures"), ("own_events", "failures")]


class Record(NamedTuple):
    periods: pd.DataFrame
    # The share of the window's failures that thin reporting is estimated to have lost.
    lost: float
    doubts: list[Doubt]
    # If the window is thin: the warning, and the first and last year of a window that is not.
    finding: str | None = None
    suggested: tuple[int, int] | None = None


def examine(by_year: pd.DataFrame, rules: Rates, list_ends: int, inventory_ends: int | None = None) -> Record:
    """Tests the whole list, since a window that is thin throughout shows no step of its own."""
    listed = by_year[by_year.year <= list_ends].reset_index(drop=True)
    window = by_year[by_year.year.between(rules.first_year or 0, rules.last_year or list_ends)]
    candidates = [periods(listed, *series, rules) for series in _SERIES]
    found = max(candidates, key=lambda one: _gravity(one, window, rules))
    lost = _lost(found, window)
    if lost >= rules.caution_share / 2:
        return _thin_record(found, window, lost, rules, inventory_ends)
    lower = found[found.verdict == "lower"]
    if _shares(lower, window).sum() >= rules.caution_share:
        return Record(found, lost, [Doubt(Caution.RATE_FALLS, year=lower.first_year.min())])
    return Record(found, lost, [])


def periods(by_year: pd.DataFrame, events: str, failures: str, rules: Rates) -> pd.DataFrame:
    """A row for each period, with its `level` of events against the fullest period's, and its `verdict`."""
    counts, exposure = by_year[events].to_numpy(float), by_year.adjusted_years.to_numpy(float)
    found = steps.significant_steps(counts, exposure, rules.reporting_p)
    found = steps.large_steps(found, [counts, by_year[failures].to_numpy(float)], exposure, rules.reporting_ratio)
    if found and not counts[: found[0].position].any():
        first_event = int(np.flatnonzero(counts)[0])
        found[0] = found[0]._replace(position=first_event)
    table = _summed(by_year.assign(events=counts), found)
    rates = (table.events / table.adjusted_years).to_numpy(float)
    table["verdict"] = _verdicts(rates, ((table.events + 1) / table.adjusted_years).to_numpy(float), rules)
    if _large_dams_deny(table, rules):
        return periods(by_year.assign(none=0.0), "none", "none", rules).assign(events=counts.sum(), level=1.0)
    fullest = rates[_fullest(table).name] if len(table) else 0
    return table.assign(level=rates / fullest if fullest else 1.0)


def _summed(by_year: pd.DataFrame, found: list[steps.Step]) -> pd.DataFrame:
    period = np.searchsorted([step.position for step in found], np.arange(len(by_year)), side="right")
    grouped = by_year.groupby(period)
    # The oldest dams add no dam-years in their year of completion, so the record starts after it.
    opened = by_year.year.where(by_year.dam_years.cumsum() > 0).groupby(period).min().fillna(grouped.year.min())
    table = grouped.sum().assign(first_year=opened.astype(int), last_year=grouped.year.max())
    p_values = np.array([np.nan, *(step.p_value for step in found)])[table.index]
    return table.assign(rate=table.failures / table.dam_years, p_value=p_values).reset_index(drop=True)


def _verdicts(rates: np.ndarray, with_one_more: np.ndarray, rules: Rates) -> list[str]:
    """A fall must be sudden even `with_one_more` event, or any short list would seem to stop after its last."""
    verdicts, highest, thin_level = [], 0.0, 0.0
    for index, rate in enumerate(rates):
        grows = (rates[index + 1 :] >= rate * rules.reporting_ratio).any()
        has_fallen = 0 < highest >= rate * rules.reporting_ratio
        # No gain in safety is this sudden, and none leads just back to a level that was thin.
        sudden = with_one_more[index] * rules.reporting_stop_ratio <= rates[index - 1]
        stops = sudden or rate < thin_level * rules.reporting_ratio
        if grows or (has_fallen and stops):
            verdicts.append("thin")
            thin_level = rate
        else:
            verdicts.append("lower" if has_fallen and verdicts[-1] != "thin" else "full")
        highest = max(highest, rate)
    return verdicts


def _large_dams_deny(table: pd.DataFrame, rules: Rates) -> bool:
    """A list may take in small dams late and yet have had the large ones all along."""
    thin = table.verdict == "thin"
    if not table.large_failures[thin].any():
        return False
    if_thin = table.large_adjusted_years[thin].sum() / rules.reporting_ratio
    share = if_thin / max(if_thin + table.large_adjusted_years[~thin].sum(), 1e-300)
    seen, total = int(table.large_failures[thin].sum()), int(table.large_failures.sum())
    return bool(bdtrc(seen - 1, total, share) < rules.reporting_p)


def _fullest(table: pd.DataFrame) -> pd.Series:
    # A list's early years can show a high rate from a few famous failures, so the count decides.
    return table.loc[table.events.where(table.verdict == "full", -1).idxmax()]


def _shares(table: pd.DataFrame, window: pd.DataFrame) -> np.ndarray:
    """Each period's share of the large dams' years in the window."""
    spans = zip(table.first_year, table.last_year, strict=True)
    years = [window.large_at_risk[window.year.between(first, last)].sum() for first, last in spans]
    return np.array(years, float) / max(window.large_at_risk.sum(), 1e-300)


def _lost(table: pd.DataFrame, window: pd.DataFrame) -> float:
    thin = table[table.verdict == "thin"]
    return float((_shares(thin, window) * (1 - thin.level.clip(upper=1))).sum())


def _gravity(table: pd.DataFrame, window: pd.DataFrame, rules: Rates) -> tuple[bool, bool, float, float]:
    """Of two equally grave findings, the one with more thin years is taken, so that none of them is suggested."""
    lost = _lost(table, window)
    thin_share = _shares(table[table.verdict == "thin"], window).sum()
    return lost >= rules.unfit_share, lost >= rules.caution_share / 2, thin_share, lost


def _thin_record(
    table: pd.DataFrame, window: pd.DataFrame, lost: float, rules: Rates, inventory_ends: int | None
) -> Record:
    fullest = _fullest(table)
    first, last = int(fullest.first_year), int(fullest.last_year)
    thin = table[(table.verdict == "thin") & (_shares(table, window) > 0)]
    earlier = thin[thin.first_year < first]
    sides = []
    if len(earlier):
        sides.append(f"before {first}")
    if len(earlier) < len(thin):
        sides.append(f"after {thin.first_year[thin.first_year > first].min() - 1}")
    when = " and ".join(sides)
    if len(earlier) == len(thin) and not table.events[table.first_year < first].any():
        evidence = Finding.STARTS_LATE.text(first=first)
    else:
        spans = ", ".join(f"{row.first_year}-{row.last_year}" for row in thin.itertuples())
        level = (thin.level * thin.adjusted_years).sum() / thin.adjusted_years.sum()
        evidence = Finding.THIN_PERIODS.text(spans=spans, level=level, first=first, last=last)
    grave = lost >= rules.unfit_share
    if inventory_ends and first <= inventory_ends:
        last = min(last, inventory_ends)
    finding = Finding.UNEVEN.text(
        when=when,
        evidence=evidence,
        effect=(Finding.FAR_TOO_LOW if grave else Finding.TOO_LOW).text(lost=lost),
        first=first,
        last=last,
    )
    doubt = Doubt(Unfit.THIN_RECORD if grave else Caution.PARTLY_THIN, when=when)
    return Record(table, lost, [doubt], finding, (first, last))
