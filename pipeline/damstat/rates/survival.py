"""The Kaplan-Meier curve of age at first failure."""

import numpy as np
import pandas as pd
from statsmodels.duration.survfunc import SurvfuncRight

from damstat.params.sections import Rates
from damstat.rates.question import question_in


def lives_to_first_failure(ledger: pd.DataFrame, rules: Rates) -> pd.DataFrame:
    """Counts of dated dams by the age at which they enter the window, leave it, and whether by failing."""
    dated, last_year, ages = ledger[ledger.dated], rules.last_year or np.inf, question_in(rules).age
    events = dated[dated.failures == 1].sort_values("until")
    first = events.drop_duplicates(["dam_key", "built"])
    # The ledger follows a failed dam beyond its first failure. Here it ends there, in place of its whole life.
    matched = first[first.in_inventory.astype(bool)]
    too_old = np.inf if ages.high is None else matched.built + ages.high
    ends = np.fmin(np.fmin(matched.year_removed.astype(float), last_year), too_old)
    taken_back = matched.assign(until=ends, dams=-1, failures=0)
    removed = dated[dated.entry == "removed"]
    has_failed = removed.source_row.isin(events.source_row) | _lives(removed).isin(_lives(first))
    lives = pd.concat([dated[dated.entry == "standing"], taken_back, removed[~has_failed], first.assign(dams=1)])
    opening = rules.first_year or 0
    # A failure during construction is at age 0.
    lives = lives.assign(
        entry=(opening - lives.built).clip(lower=ages.low or 0), exit=(lives.until - lives.built).clip(lower=0)
    )
    counts = lives.groupby(["entry", "exit", "failures"], as_index=False).dams.sum()
    return counts[(counts.dams > 0) & (counts.exit >= counts.entry)]


def _lives(rows: pd.DataFrame) -> pd.MultiIndex:
    return pd.MultiIndex.from_frame(rows[["dam_key", "built"]])


def kaplan_meier(ledger: pd.DataFrame, rules: Rates) -> pd.DataFrame:
    """The chance of no failure up to each age at which a dam failed, given none up to `from_age`, with 95% limits.

    A dam that was standing when the window opened enters late, at its age then. One failure among a few dams would
    sink the curve for all later ages, so it spans only the best-filled run of ages with `rules.survival_dams` at risk.
    """
    lives = lives_to_first_failure(ledger, rules)
    if not lives.failures.any():
        return pd.DataFrame()
    youngest, oldest = _filled_ages(lives, rules.survival_dams)
    lives = lives.assign(
        entry=lives.entry.clip(lower=youngest),
        exit=lives.exit.clip(upper=oldest),
        failures=lives.failures.where(lives.exit <= oldest, 0),
    ).query("exit >= entry")
    if not lives.failures.any():
        return pd.DataFrame()
    with np.errstate(divide="ignore", invalid="ignore"):
        # Half a year earlier, so that a dam is at risk at the age at which it enters.
        curve = SurvfuncRight(lives.exit, lives.failures, entry=lives.entry - 0.5, freq_weights=lives.dams)
        survival, at_risk, failed = curve.surv_prob, curve.n_risk, curve.n_events
        # Greenwood's variance, on the log-log scale so that the limits stay between 0 and 1.
        spread = 1.959964 * np.sqrt(np.cumsum(failed / (at_risk * (at_risk - failed)))) / -np.log(survival)
        limits = {"lower": survival ** np.exp(spread), "upper": survival ** np.exp(-spread)}
    steps = {"age": curve.surv_times, "at_risk": at_risk, "failures": failed, "survival": survival, **limits}
    return pd.DataFrame(steps).assign(from_age=max(youngest - 1, 0))


def _filled_ages(lives: pd.DataFrame, least: int) -> tuple[int, int]:
    """The first and last age of the run with most dam-years in which every age has `least` dams at risk."""
    entries, exits = lives.entry.to_numpy(int), lives.exit.to_numpy(int)
    count = exits.max() + 2
    at_risk = np.cumsum(np.bincount(entries, lives.dams, count) - np.bincount(exits + 1, lives.dams, count))
    enough = at_risk >= least
    run = np.cumsum(~enough)
    ages = np.flatnonzero(enough & (run == np.bincount(run, at_risk * enough).argmax()))
    return (int(ages[0]), int(ages[-1])) if len(ages) else (0, -1)
