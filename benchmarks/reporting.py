"""Measures by simulation the false alarms and the power of the test of reporting, and how often the limits hold.

Every list here is synthetic. Its dams were built evenly over a century, and fail five times as often up to age 5
and three times as often if built in its first 40 years. Counts are drawn by year, age and vintage, so the matching
of rows is not part of this; recovery.py covers that.
"""

import argparse
import sys
from typing import NamedTuple

import numpy as np
import pandas as pd

from damstat.params.sections import Rates
from damstat.rates import limits, reporting

FIRST, LAST = 1901, 2000
# The year from which a list that grows is full.
FULL_FROM = 1971
MOST_FALSE_ALARMS, LEAST_HELD = 0.05, 0.90
RULES = Rates()


class Record(NamedTuple):
    """How the failures came, and how they were listed."""

    storm_size: float = 1.0
    # The variance of a factor, with mean 1, by which a year is good or bad for every dam.
    bad_years: float = 0.0
    listed_before: float = 1.0
    hazard_after: float = 1.0


RECORDS = {
    "even": Record(),
    "even, in storms of 3": Record(storm_size=3),
    "even, with bad years": Record(bad_years=0.5),
    "dams get 5 times safer": Record(hazard_after=0.2),
    "starts late": Record(listed_before=0),
    "grows 10 times": Record(listed_before=0.1),
    "grows 5 times": Record(listed_before=0.2),
    "grows 2 times": Record(listed_before=0.5),
}


def stock() -> pd.DataFrame:
    """Dam-years and true relative risk, by the cells of the query `reporting`."""
    years = range(FIRST, LAST + 1)
    rows = pd.DataFrame(
        [(year, built) for year in years for built in range(FIRST - 1, year)], columns=["year", "built"]
    )
    rows = rows.assign(
        age_band=np.searchsorted([5, 20, 50], rows.year - rows.built), vintage=rows.built // 20, dam_years=100.0
    )
    cells = rows.groupby(["year", "age_band", "vintage"], as_index=False).dam_years.sum()
    risk = np.where(cells.age_band == 0, 5, 1) * np.where(cells.vintage * 20 < FIRST + 39, 3, 1)
    return cells.assign(
        at_risk=cells.dam_years, large_at_risk=cells.dam_years, large_dam_years=cells.dam_years, risk=risk
    )


def trial(cells: pd.DataFrame, record: Record, size: int, random: np.random.Generator) -> dict[str, float]:
    """One list that is expected to hold `size` failures."""
    share = np.where(cells.year < FULL_FROM, record.listed_before, record.hazard_after)
    due = (cells.at_risk * cells.risk * share).to_numpy()
    due = due * size / due.sum()
    if record.bad_years:
        due = due * random.gamma(1 / record.bad_years, record.bad_years, LAST - FIRST + 1)[cells.year - FIRST]
    cell_of_storm = np.repeat(np.arange(len(cells)), random.poisson(due / record.storm_size))
    storm = np.repeat(np.arange(len(cell_of_storm)), random.geometric(1 / record.storm_size, len(cell_of_storm)))
    counts = np.bincount(cell_of_storm[storm], minlength=len(cells)).astype(float)
    names = ["failures", "events", "list_failures", "own_events", "large_failures", "own_large_failures"]
    by_year = reporting.weighted_years(cells.assign(**dict.fromkeys(names, counts)))
    found = reporting.examine(by_year, {}, RULES, LAST)
    is_thin = found.lost >= RULES.caution_share / 2
    result = {"called_thin": float(is_thin)}
    if record.listed_before < 1 and is_thin and found.suggested:
        first, last = found.suggested
        result["thin_years_suggested"] = max(0, min(FULL_FROM, last + 1) - first) / (last + 1 - first)
    if record.listed_before == record.hazard_after == 1:
        result |= limits_hold(storm, by_year, found, size)
    return result


def limits_hold(storm: np.ndarray, by_year: pd.DataFrame, found: reporting.Record, size: int) -> dict[str, float]:
    rate = pd.DataFrame({"cut": ["all"], "group": "all", "failures": len(storm), "dam_years": by_year.dam_years.sum()})
    of_storms = limits.storm_ratios(rate, pd.DataFrame({"cut": "all", "group": "all", "storm": storm}))
    of_years = limits.yearly_ratios(rate.failures.to_numpy(), limits.yearly_excesses(found.years((None, LAST))))
    ratio = np.maximum(of_storms, of_years)
    truth, held = size / rate.dam_years[0], {}
    for name, variance_ratio in (("exact_held", 1.0), ("clustered_held", ratio)):
        lower, upper = limits.poisson_limits(rate, variance_ratio)
        held[name] = float(lower[0] <= truth <= upper[0])
    return held


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--trials", type=int, default=200)
    parser.add_argument("--sizes", type=int, nargs="+", default=[20, 200], help="failures expected in a list")
    arguments, cells, random = parser.parse_args(), stock(), np.random.default_rng(1)
    results = [
        {"record": name, "failures": size} | trial(cells, record, size, random)
        for name, record in RECORDS.items()
        for size in arguments.sizes
        for _ in range(arguments.trials)
    ]
    table = pd.DataFrame(results).groupby(["record", "failures"], sort=False).mean()
    print(table.round(3).to_string(na_rep=""))
    complete = table.loc[[name for name, record in RECORDS.items() if record.listed_before == 1]]
    sys.exit(int((complete.called_thin > MOST_FALSE_ALARMS).any() or (table.clustered_held < LEAST_HELD).any()))
