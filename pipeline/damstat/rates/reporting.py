"""The test of reporting: does the failure list cover the whole window as well as it covers its best years?

The record is split into periods at every large step in events per dam-year. A period is `thin` if the list later
grows, since dams do not suddenly get worse. It is only `lower` after a fall, since dams may have got safer.
"""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.special import bdtrc, chdtrc, xlogy

from damstat.core.notices import Message
from damstat.params.sections import Rates
from damstat.rates.fitness import Caution, Doubt, Unfit, Window, doubt, factor_of
from damstat.rates.limits import dispersion, yearly_dispersion
from damstat.storage.export import rate_text

# The counts that are searched for steps, each with the failures that must show the step too. The first is the whole
# list with its non-failures, the second its failures, and the third its events in the inventory's states.
_SERIES = [("events", "list_failures"), ("list_failures", "list_failures"), ("own_events", "failures")]
_COUNTS = ["dam_years", "failures", "events", "list_failures", "own_events", "large_failures", "own_large_failures"]
# Each weight is drawn towards 1 as if by this many failures, so that a few failures cannot set it.
_PRIOR_FAILURES = 2
_ROUNDS = 100
# One storm makes one bad year, not a period.
_SHORTEST_PERIOD = 3
# The days that lists give to an event whose day, or even year, is unknown.
_PLACEHOLDER_DAYS = ("-01-01", "-12-31")


class Finding(Message):
    """The parts of the warning of an uneven record."""

    UNEVEN = "Uneven record: the failure list is thin {when}. {evidence} {effect} {piles}Suggested window: {window}."
    STARTS_LATE = "It starts in {first}."
    THIN_PERIODS = (
        "Allowing for the dams' age and vintage, {spans} has {level:.1%} as many events per dam-year as {first}-{last}."
    )
    FAR_TOO_LOW = "So the rate is probably far too low."
    TOO_LOW = "So the rate may be about {lost:.0%} too low."
    PILE_LEFT_OUT = "{count} failures are dated {date}, which looks like a placeholder, so {year} is best left out. "
    PILE_TAKEN_IN = "{count} failures in the window below are dated {date}, which looks like a placeholder. "


class Step(NamedTuple):
    """The index of the first year after a step, and the p-value of the step."""

    position: int
    p_value: float


class Record(NamedTuple):
    """What the test of reporting found in the whole failure list."""

    by_year: pd.DataFrame
    periods: pd.DataFrame
    # The number of failures on each placeholder date that has a pile of them.
    piles: dict[str, int]
    # The share of the window's failures that thin reporting is estimated to have lost.
    lost: float
    # If some of the window is thin: when, how that shows, a window that is not, and what to know of that one.
    when: str | None = None
    evidence: str | None = None
    suggested: tuple[int, int] | None = None
    remarks: str = ""

    def finding(self, lost: float, rules: Rates) -> str:
        """The warning about a rate of which the thin years have lost this share."""
        first, last = self.suggested or (None, None)
        effect = (Finding.FAR_TOO_LOW if lost >= rules.unfit_share else Finding.TOO_LOW).text(lost=lost)
        parts = {"when": self.when, "evidence": self.evidence, "effect": effect, "piles": self.remarks}
        # The years of a question beat those two keys, which would then have no effect.
        window = (
            f"--years {first}:{last}, or rates.years in a run"
            if rules.years
            else f"--set rates.first_year={first} --set rates.last_year={last}"
        )
        return Finding.UNEVEN.text(window=window, **parts)

    def years(self, window: Window) -> pd.DataFrame:
        """The rows of `by_year` in the window, each with the number of its `period`."""
        return _within(self.by_year, window)

    def thin_years(self) -> list[list[float]]:
        """For each thin period, its first year, its last, and the share of its failures that the list lacks."""
        thin = self.periods[self.periods.verdict == "thin"]
        return [[float(row.first_year), float(row.last_year), 1 - min(row.level, 1.0)] for row in thin.itertuples()]


def _within(by_year: pd.DataFrame, window: Window) -> pd.DataFrame:
    start, stop = np.searchsorted(by_year.year.to_numpy(), [window[0] or 0, window[1] + 1])
    return by_year.iloc[start:stop]


def weighted_years(cells: pd.DataFrame) -> pd.DataFrame:
    """A row for each year that has dams at risk, from the cells of the query `reporting`.

    Dam-years are weighted by age and vintage, so that a stock of young or early dams is not taken for a fuller list.
    """
    dated = cells[cells.age_band.notna()]
    weights = pd.Series(_weights(dated), dated.index, float).reindex(cells.index)
    # An undated dam weighs as much as the mean dated dam of that year.
    mean = (weights * dated.at_risk).groupby(cells.year).sum() / dated.at_risk.groupby(dated.year).sum()
    weights = weights.fillna(cells.year.map(mean)).fillna(1.0)
    weighted = cells.assign(
        adjusted_years=cells.at_risk * weights, large_adjusted_years=cells.large_at_risk * weights
    ).groupby("year", as_index=False)
    years = weighted[[*_COUNTS, "large_dam_years", "large_at_risk", "adjusted_years", "large_adjusted_years"]].sum()
    return years[years.adjusted_years > 0].reset_index(drop=True)


def _weights(cells: pd.DataFrame) -> np.ndarray:
    """Each cell's relative risk, by a Poisson model with a rate of its own for every year.

    Dams are thus compared only with others of the same year, and a change in reporting cannot leak into the weights.
    """
    year, age, vintage = (pd.factorize(cells[name])[0] for name in ("year", "age_band", "vintage"))
    at_risk = cells.at_risk.to_numpy(float)
    failures = np.where(at_risk > 0, cells.failures, 0.0)
    by_age = by_vintage = np.ones(len(cells))

    def effect(level: np.ndarray, expected: np.ndarray, prior: float) -> np.ndarray:
        return ((np.bincount(level, failures) + prior) / np.maximum(np.bincount(level, expected) + prior, 1e-300))[
            level
        ]

    for _ in range(_ROUNDS):
        in_year = at_risk * effect(year, at_risk * by_age * by_vintage, 0)
        by_age = effect(age, in_year * by_vintage, _PRIOR_FAILURES)
        by_vintage = effect(vintage, in_year * by_age, _PRIOR_FAILURES)
    return by_age * by_vintage


def examine(
    by_year: pd.DataFrame, piles: dict[str, int], rules: Rates, list_ends: int, inventory_ends: int | None = None
) -> Record:
    """The periods of the failure list, and what they mean for the window.

    The whole list is tested, since a window that is thin throughout shows no step of its own.
    """
    listed = by_year[by_year.year <= list_ends].reset_index(drop=True)
    window = _within(by_year, (rules.first_year, rules.last_year or list_ends))
    candidates = [periods(listed, *series, rules) for series in _SERIES]
    found = max(candidates, key=lambda one: _severity(one, window, rules))
    by_year = by_year.assign(period=np.searchsorted(found.first_year, by_year.year, side="right"))
    record = Record(by_year, found, piles, _lost(found, window))
    return _with_evidence(record, window, inventory_ends) if record.lost else record


def placeholder_piles(dates: pd.Series, rules: Rates) -> dict[str, int]:
    """The number of failures on each 1 January or 31 December that has far more than such days usually have."""
    days = dates.dropna().astype(str)
    days = days[days.str.len() == len("2000-01-01")]
    marked = days.str.endswith(_PLACEHOLDER_DAYS)
    counts, years = days[marked].value_counts().sort_index(), days.str[:4]
    # A list that puts every failure on such a day has a pile only where it has far more than in its other years.
    usual = marked.groupby(years).sum().median() if years.nunique() > 1 else 0
    least = max(rules.few_failures, rules.reporting_ratio * (usual + 3 * usual**0.5))
    return {str(date): int(count) for date, count in counts.items() if count >= least}


def date_text(date: str) -> str:
    """A placeholder date in words, as 1 January 2008."""
    return f"{'1 January' if date.endswith('-01-01') else '31 December'} {date[:4]}"


def doubts_of_thin_years(record: Record, rules: Rates) -> Iterator[Doubt]:
    """The doubts about groups whose own dam-years lie in the years in which the list is thin."""
    if record.when is None:
        return
    partly = doubt(Caution.PARTLY_THIN, factor_of(rules.unfit_share), when=record.when)
    yield partly.when("lost_share", rules.caution_share / 2, rules.unfit_share)
    edges = [rules.unfit_share, *(share for share in (0.5, 0.8) if share > rules.unfit_share), None]
    for low, high in pairwise(edges):
        assert low is not None
        span = f"{factor_of(low):.2g} to {factor_of(high):.2g}" if high else f"over {factor_of(low):.2g}"
        yield doubt(Unfit.THIN_RECORD, factor_of(low), when=record.when, span=span).when("lost_share", low, high)


def doubts_of_change(record: Record, window: Window, rules: Rates) -> Iterator[Doubt]:
    """The doubt about a window in which the rate of large dams is not one rate, or which follows a fall."""
    years = record.years(window)
    years = years[years.large_dam_years > 0]
    period = np.searchsorted(rules.period_breaks, years.year, side="right")
    failures, dam_years = years.own_large_failures.to_numpy(float), years.large_dam_years.to_numpy(float)
    numbers = np.unique(period)
    counts, exposure = np.bincount(period, failures)[numbers], np.bincount(period, dam_years)[numbers]
    if len(numbers) > 1 and counts.any():
        rates, overall = counts / exposure, counts.sum() / exposure.sum()
        deviance = 2 * xlogy(counts, rates / overall).sum() / np.fmax(1, yearly_dispersion(failures, dam_years, period))
        if (
            chdtrc(len(numbers) - 1, deviance) < rules.reporting_p
            and rates.max() >= rules.reporting_ratio * rates.min()
        ):
            spans = years.year.groupby(period).agg(["min", "max"]).to_numpy()
            parts = [f"{rate_text(rate)} in {first}-{last}" for rate, (first, last) in zip(rates, spans, strict=True)]
            furthest = max(rates.max() / overall, overall / rates[rates > 0].min())
            yield doubt(Caution.NO_ONE_PERIOD, furthest, rates=f"{', '.join(parts[:-1])} and {parts[-1]}")
            return
    lower = record.periods[record.periods.verdict == "lower"]
    if len(lower) and _shares(lower, years).sum() >= rules.caution_share:
        yield doubt(Caution.RATE_FALLS, rules.reporting_ratio, year=lower.first_year.min())


def periods(by_year: pd.DataFrame, events: str, failures: str, rules: Rates) -> pd.DataFrame:
    """A row for each period, with its `level` of events against the fullest period's, and its `verdict`."""
    counts, exposure = by_year[events].to_numpy(float), by_year.adjusted_years.to_numpy(float)
    found = significant_steps(counts, exposure, rules.reporting_p)
    found = large_steps(found, [counts, by_year[failures].to_numpy(float)], exposure, rules.reporting_ratio)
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


def _summed(by_year: pd.DataFrame, found: list[Step]) -> pd.DataFrame:
    period = np.searchsorted([step.position for step in found], np.arange(len(by_year)), side="right")
    grouped = by_year.groupby(period)
    # The oldest dams add no dam-years in their year of completion, so the record starts after it.
    opened = by_year.year.where(by_year.dam_years.cumsum() > 0).groupby(period).min().fillna(grouped.year.min())
    table = grouped.sum().assign(first_year=opened.astype(int), last_year=grouped.year.max())
    p_values = np.array([np.nan, *(step.p_value for step in found)])[table.index]
    return table.assign(rate=table.failures / table.dam_years, p_value=p_values).reset_index(drop=True)


def _verdicts(rates: np.ndarray, with_one_more: np.ndarray, rules: Rates) -> list[str]:
    """A fall must be steep even `with_one_more` event, or any short list would seem to stop after its last."""
    verdicts, highest, thin_level, before_fall = [], 0.0, 0.0, 0.0
    for index, rate in enumerate(rates):
        # A fall in several steps is one fall.
        before_fall = before_fall if index and rate < rates[index - 1] else rate
        grows = (rates[index + 1 :] >= rate * rules.reporting_ratio).any()
        has_fallen = 0 < highest >= rate * rules.reporting_ratio
        # No gain in safety is this great, and none leads just back to a level that was thin.
        steep = with_one_more[index] * rules.reporting_stop_ratio <= before_fall
        stops = steep or rate < thin_level * rules.reporting_ratio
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


def _severity(table: pd.DataFrame, window: pd.DataFrame, rules: Rates) -> tuple[bool, bool, float, float]:
    """Of two equally grave findings, the one with more thin years is taken, so that none of them is suggested."""
    lost = _lost(table, window)
    thin_share = _shares(table[table.verdict == "thin"], window).sum()
    return lost >= rules.unfit_share, lost >= rules.caution_share / 2, thin_share, lost


def _with_evidence(record: Record, window: pd.DataFrame, inventory_ends: int | None) -> Record:
    table = record.periods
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
    stops = table.first_year[(table.verdict == "thin") & (table.first_year > last)]
    if len(stops):
        last = int(stops.min()) - 1
    if inventory_ends and first <= inventory_ends:
        last = min(last, inventory_ends)
    first, last, remarks = _clear_of_piles(first, last, record.piles)
    return record._replace(when=when, evidence=evidence, suggested=(first, last), remarks=remarks)


def _clear_of_piles(first: int, last: int, piles: dict[str, int]) -> tuple[int, int, str]:
    """The window without an end year that has a pile, and a remark on every pile that it had."""
    remarks = ""
    for date, count in piles.items():
        year = int(date[:4])
        if first <= year <= last:
            at_end = first < last and year in (first, last)
            message = Finding.PILE_LEFT_OUT if at_end else Finding.PILE_TAKEN_IN
            remarks += message.text(count=count, date=date_text(date), year=year)
            if at_end:
                first, last = first + (year == first), last - (year == last)
    return first, last, remarks


def best_step(events: np.ndarray, exposure: np.ndarray) -> Step | None:
    """The likeliest single step. Its test allows for clustered events and for having tried every year."""
    positions = np.arange(_SHORTEST_PERIOD, len(events) - _SHORTEST_PERIOD + 1)
    if not len(positions) or not events.sum():
        return None
    events_before, exposure_before = events.cumsum()[positions - 1], exposure.cumsum()[positions - 1]
    events_after, exposure_after = events.sum() - events_before, exposure.sum() - exposure_before
    rate_before, rate_after = events_before / exposure_before, events_after / exposure_after
    log_likelihood = xlogy(events_before, rate_before) + xlogy(events_after, rate_after)
    best = int(log_likelihood.argmax())
    deviance = 2 * (log_likelihood[best] - xlogy(events.sum(), events.sum() / exposure.sum()))
    rate = np.where(np.arange(len(events)) < positions[best], rate_before[best], rate_after[best])
    scale = np.fmax(1, dispersion(events, exposure * rate, 2))
    return Step(int(positions[best]), min(1.0, len(positions) * chdtrc(1, max(deviance, 0) / scale)))


def significant_steps(events: np.ndarray, exposure: np.ndarray, level: float) -> list[Step]:
    """The steps with a p-value under `level`, found by splitting at the best step and then each side again."""
    step = best_step(events, exposure)
    if step is None or step.p_value >= level:
        return []
    at = step.position
    earlier = significant_steps(events[:at], exposure[:at], level)
    later = significant_steps(events[at:], exposure[at:], level)
    return [*earlier, step, *(Step(at + one.position, one.p_value) for one in later)]


def large_steps(steps: list[Step], series: list[np.ndarray], exposure: np.ndarray, ratio: float) -> list[Step]:
    """The steps that are by `ratio` or more, in the same direction in every series. The smallest goes first."""
    steps = list(steps)
    while steps:
        starts = [0, *(step.position for step in steps)]
        # The small addition makes a step from no events at all a large one.
        rates = [np.add.reduceat(events, starts) / np.add.reduceat(exposure, starts) + 1e-300 for events in series]
        rises = np.diff(np.log(rates))
        # A series with no event on either side has no say.
        sizes = np.where(rises == 0, np.abs(rises[0]), rises * np.sign(rises[0])).min(axis=0)
        if sizes.min() >= np.log(ratio):
            break
        del steps[int(sizes.argmin())]
    return steps
