"""The test of reporting, on made-up lists."""

import numpy as np
import pandas as pd
import pytest

from damstat.rates import reporting
from helpers import one
from rates_case import analyse, parameters, yearly_list

GROWS = np.random.default_rng(0).poisson([1] * 40 + [20] * 10)


def examined(yearly, **rules):
    """One level of exposure in 1951-2000, and a list of large dams with no non-failures."""
    years = pd.DataFrame({"year": range(1951, 2001)})
    for name in ("failures", "events", "list_failures", "own_events", "large_failures", "own_large_failures"):
        years[name] = yearly
    for name in ("dam_years", "large_dam_years", "large_at_risk", "adjusted_years", "large_adjusted_years"):
        years[name] = 50_000.0
    return reporting.examine(years, {}, parameters(**rules).rates, 2000)


def test_a_step_in_reporting_is_found_and_the_full_years_suggested():
    assert examined(GROWS).suggested == examined(GROWS, last_year=1980).suggested == (1991, 2000)
    assert examined(GROWS, first_year=1991).when is None


def test_the_share_of_failures_that_is_lost_is_that_of_the_years_times_their_shortfall():
    assert examined([2] * 40 + [20] * 10).lost == pytest.approx(0.8 * 0.9)


def test_a_list_that_stops_is_thin_and_its_end_is_not_suggested():
    assert examined([30] * 30 + [0] * 19 + [1]).suggested == (1951, 1980)


def test_a_short_list_that_falls_silent_may_be_of_safer_dams():
    assert examined([1] * 25 + [0] * 25).when is None


@pytest.mark.slow
def test_an_even_record_or_one_storm_raises_no_alarm():
    records = np.random.default_rng(0).poisson(3, (20, 50))
    records[10:, 30] += 60
    assert [list(examined(yearly).periods.verdict) for yearly in records] == [["full"]] * 20


@pytest.mark.parametrize(
    ("yearly", "setting", "usual", "changed"),
    [
        ([10] * 25 + [40] * 25, {"reporting_ratio": 5}, ["thin", "full"], ["full"]),
        ([1] * 45 + [4] * 5, {"reporting_p": 0.0001}, ["thin", "full"], ["full"]),
        ([40] * 25 + [2] * 25, {"reporting_stop_ratio": 10}, ["full", "lower"], ["full", "thin"]),
    ],
)
def test_the_size_and_the_significance_of_a_step_are_settings(yearly, setting, usual, changed):
    assert list(examined(yearly).periods.verdict) == usual
    assert list(examined(yearly, **setting).periods.verdict) == changed


@pytest.mark.slow
@pytest.mark.parametrize("between", [7, 1], ids=["one step", "two steps"])
def test_a_fall_of_70_times_is_the_same_finding_in_two_steps_as_in_one(between):
    yearly = dict.fromkeys(range(1901, 1931), 7) | dict.fromkeys(range(1931, 1961), between)
    tables = analyse(*yearly_list(yearly | dict.fromkeys((1970, 1980, 1990), 1), dams=300), last_year=1990)
    row = one(tables["failure_rates"], cut="all")
    assert row.fitness == "unfit" and row.note_codes.startswith("thin_record")
    assert one(tables["rate_window"]).suggested_last_year == 1960


@pytest.mark.slow
@pytest.mark.parametrize(("unfit_share", "fitness"), [(0.25, "caution"), (0.15, "unfit")])
def test_a_fifth_of_the_failures_lost_is_graded_by_the_setting(unfit_share, fitness):
    listed = yearly_list(dict.fromkeys(range(1921, 2001), 5))
    assert one(analyse(*listed, unfit_share=unfit_share)["failure_rates"], cut="all").fitness == fitness


@pytest.mark.slow
def test_a_mean_of_unlike_periods_says_that_it_describes_none():
    yearly = dict.fromkeys(range(1901, 1931), 8) | dict.fromkeys(range(1931, 1977), 2)
    rates = analyse(*yearly_list(yearly), last_year=1976)["failure_rates"]
    assert "8.0e-3 in 1901-1930 and 2.0e-3 in 1931-1976, and describes no period" in one(rates, cut="all").note
    assert one(rates, cut="period", last_year=1930).fitness == "good"


@pytest.mark.slow
def test_young_dams_that_fail_more_are_no_change_in_reporting():
    """A boom adds ten times the dams from 1971, and they fail 20 times as often as old ones up to age 5."""
    built = np.r_[np.full(500, 1900), np.repeat(range(1971, 2001), 170)]
    dams = pd.DataFrame({"dam_id": range(len(built)), "height_ft": 50, "year_completed": built})
    ages = np.arange(1900, 2001) - built[:, None]
    hazard = np.select([ages < 1, (ages <= 5) & (built[:, None] > 1900)], [0, 0.04], 0.002)
    rows, years = np.nonzero(np.random.default_rng(0).random(hazard.shape) < hazard)
    tables = analyse(dams, pd.DataFrame({"dam_id": rows, "year_failed": 1900 + years}))
    raw = tables["reporting_by_year"].groupby(tables["reporting_by_year"].year > 1970)[["failures", "dam_years"]].sum()
    assert (raw.failures / raw.dam_years).pct_change().iloc[-1] > 3
    assert tables["rate_window"].caveat.isna().all() and tables["reporting_periods"].first_year.max() < 1960
