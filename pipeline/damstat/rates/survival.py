"""The Kaplan-Meier curve of age at first failure."""

import numpy as np
import pandas as pd

from damstat.params.sections.rates import Rates


def lives_to_first_failure(ledger: pd.DataFrame, rules: Rates) -> pd.DataFrame:
    """Counts of dated dams by the age at which they enter the window, leave it, and whether by failing."""
    dated, last_year = ledger[ledger.dated], rules.last_year or np.inf
    events = dated[dated.failures == 1].sort_values("until")
    first = events.drop_duplicates(["dam_key", "built"])
    # The ledger follows a failed dam beyond its first failure. Here it ends there, in place of its whole life.
    matched = first[first.in_inventory.astype(bool)]
    taken_back = matched.assign(until=np.fmin(matched.year_removed.astype(float), last_year), dams=-1, failures=0)
    removed = dated[dated.entry == "removed"]
    has_failed = removed.source_row.isin(events.source_row) | _lives(removed).isin(_lives(first))
    lives = pd.concat([dated[dated.entry == "standing"], taken_back, removed[~has_failed], first.assign(dams=1)])
    opening = rules.first_year or 0
    # A failure during construction is at age 0.
    lives = lives.assign(entry=(opening - lives.built).clip(lower=0), exit=(lives.until - lives.built).clip(lower=0))
    counts = lives.groupby(["entry", "exit", "failures"], as_index=False).dams.sum()
    return counts[(counts.dams > 0) & (counts.exit >= counts.entry)]


def _lives(rows: pd.DataFrame) -> pd.MultiIndex:
    return pd.MultiIndex.from_frame(rows[["dam_key", "built"]])


def kaplan_meier(ledger: pd.DataFrame, rules: Rates) -> pd.DataFrame:
    """The chance of no failure up to each age at which a dam failed, with 95% limits.

    A dam that was standing when the window opened enters late, at its age then.
    """
    lives = lives_to_first_failure(ledger, rules)
    if not lives.failures.any():
        return pd.DataFrame()
    failed = lives[lives.failures == 1].groupby("exit").dams.sum()
    ages, failed = failed.index.to_numpy(float), failed.to_numpy(float)
    at_risk = np.array([lives.dams[(lives.entry <= age) & (age <= lives.exit)].sum() for age in ages], float)
    survival = np.cumprod(1 - failed / at_risk)
    with np.errstate(divide="ignore", invalid="ignore"):
        # Greenwood's variance, on the log-log scale so that the limits stay between 0 and 1.
        spread = 1.959964 * np.sqrt(np.cumsum(failed / (at_risk * (at_risk - failed)))) / -np.log(survival)
        limits = {"lower": survival ** np.exp(spread), "upper": survival ** np.exp(-spread)}
    return pd.DataFrame({"age": ages, "at_risk": at_risk, "failures": failed, "survival": survival, **limits})
