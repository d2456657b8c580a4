"""The recommended values, against the rule of docs/predicting.md worked again here with numpy alone."""

from itertools import product

import numpy as np
import pandas as pd
import pytest

import damstat
from damstat.breach.study import recommended
from helpers import RAW, csv, one, processed

G = 9.80665
OBSERVED = {
    "recommended_width": "breach_width_m",
    "recommended_time": "failure_time_h",
    "recommended_peak": "peak_outflow_m3s",
}
TARGETS = {"recommended_width": 1.12, "recommended_peak": 1.75}
KNOWN_BEFORE = ["name", "water_depth_m", "water_volume_m3", "dam_height_m", "breach_height_m", "failure_mode"]
BAND = ["value", "lower", "upper"]


def by_formula(name, dams):
    depth, volume = dams.water_depth_m, dams.water_volume_m3
    height = dams.breach_height_m.fillna(dams.dam_height_m).fillna(depth)
    values = {
        "recommended_width": 0.27 * np.where(dams.failure_mode == "overtopping", 1.3, 1) * volume**0.32 * height**0.04,
        "recommended_time": 63.2 * np.sqrt(volume / (G * height**2)) / 3600,
        "recommended_peak": 0.607 * volume**0.295 * depth**1.24,
    }
    return values[name].where(depth.notna())


def log_ratios(name, cases):
    """log10(observed / formula), for the cases that have both."""
    return np.log10(cases[OBSERVED[name]] / by_formula(name, cases)).dropna()


def multipliers(ratios):
    """The median, and the jackknife+ limits of Barber and others (2021)."""
    ratios = np.asarray(ratios)
    means = np.array([np.delete(ratios, left_out).mean() for left_out in range(len(ratios))])
    misses, beyond = np.abs(ratios - means), (len(ratios) + 1) // 20
    return 10 ** np.array([np.median(ratios), sorted(means - misses)[beyond - 1], sorted(means + misses)[-beyond]])


@pytest.fixture(scope="module")
def merged(default_run):
    return processed(default_run, "breach_cases").query("database == 'merged'").set_index("case_id")


@pytest.fixture(scope="module")
def grid():
    depths, volumes = [2, 5, 12, 30, 70], [1e5, 1.2e6, 1.3e6, 6e6, 1.3e7, 6e8]
    dams = pd.DataFrame(
        product(depths, volumes, ["piping", "overtopping"], [np.nan, 70]),
        columns=["water_depth_m", "water_volume_m3", "failure_mode", "breach_height_m"],
    )
    dams = dams.assign(name=[f"Synthetic {number}" for number in dams.index], dam_height_m=np.nan)
    return dams.merge(damstat.predict(dams, only=["recommended", "damstat_peak"], codes=True))


@pytest.mark.parametrize("name", OBSERVED)
def test_values_and_limits_follow_the_stated_rule(grid, merged, name):
    rows = grid[grid.equation == name]
    assert len(rows) == 120
    median, lower, upper = multipliers(log_ratios(name, merged))
    factors = [1 if name == "recommended_time" else median, lower, upper]
    assert rows[BAND].to_numpy() == pytest.approx(np.outer(by_formula(name, rows), factors))


def test_the_time_is_unbiased_on_formation_times_and_is_scored_on_both_kinds(default_run, merged):
    ratios = log_ratios("recommended_time", merged)
    cases = merged.assign(predicted=by_formula("recommended_time", merged)).dropna(subset=["predicted", "tf1_h"])
    _, lower, upper = np.log10([multipliers(ratios[merged.name[ratios.index] != dam]) for dam in cases.name]).T
    seen = np.log10(cases.tf1_h / cases.predicted)
    assert seen.between(lower, upper).all()
    scores = processed(default_run, "recommended_scores").query(
        "database == 'merged' and equation == 'recommended_time'"
    )
    row = one(scores, against="formation times")
    assert (row.n, row.n_held, row.score) == pytest.approx((20, 20, (upper - lower).mean()))
    assert row.median_ratio == pytest.approx((cases.predicted / cases.tf1_h).median()) == pytest.approx(1.06, abs=0.02)
    row = one(scores, against="all recorded values")
    assert (row.n, row.median_ratio) == pytest.approx((len(ratios), np.median(10**-ratios)))


def test_jamestowns_times_are_froehlichs():
    times = damstat.predict(RAW / "examples/jamestown.csv", only="recommended_time").value
    assert times.tolist() == pytest.approx([1.5, 2.3, 3.8, 4.9], rel=0.025)


@pytest.mark.parametrize(
    ("name", "size"),
    [
        *product(["recommended_peak", "damstat_peak"], ["water_depth_m", "water_volume_m3"]),
        *product(["recommended_width", "recommended_time"], ["water_volume_m3"]),
    ],
)
def test_value_and_limits_rise_where_physics_says_so(grid, name, size):
    others = sorted({"water_depth_m", "water_volume_m3", "failure_mode", "breach_height_m"} - {size})
    steps = grid[grid.equation == name].sort_values(size).groupby(others, dropna=False)[BAND].diff().dropna()
    assert len(steps) > 90 and (steps > 0).all(axis=None)


def test_a_stand_in_for_the_breach_height_is_flagged_where_it_is_used(grid):
    rows = grid[grid.equation.str.startswith("recommended")]
    flagged = rows["flags"].str.contains("water depth stands in for breach height", na=False)
    assert (flagged == (rows.breach_height_m.isna() & (rows.equation != "recommended_peak"))).all()


def test_classes_and_what_was_observed_change_nothing():
    table = damstat.predict(
        csv("""
        name,hw (m),Vw (m3),failure_mode,dam_type,erodibility,Vemb (m3),breach_width_m,eroded_volume_m3,failure_time_h
        bare,20,1e7,piping,,,,,,
        full,20,1e7,piping,rockfill,low,1000,500,10,99
        """),
        only="recommended",
    )
    bare, full = (table.loc[table.name == name, BAND].to_numpy() for name in ("bare", "full"))
    assert len(bare) == 5 and full == pytest.approx(bare)


@pytest.mark.parametrize("name", OBSERVED)
def test_no_single_case_moves_a_value_by_15_percent(merged, name):
    errors = -log_ratios(name, merged).to_numpy()
    value = recommended.correction(errors).value
    for case in range(len(errors)):
        off = 3 * (np.arange(len(errors)) == case)
        for changed in (np.delete(errors, case), errors + off, errors - off):
            assert recommended.correction(changed).value == pytest.approx(value, rel=0.15)


@pytest.mark.parametrize("name", OBSERVED)
def test_out_of_sample_they_hold_92_percent_and_meet_their_scores(default_run, merged, name):
    ratios = log_ratios(name, merged)
    dams = merged.name[ratios.index]
    _, lower, upper = np.log10([multipliers(ratios[dams != dam]) for dam in dams]).T
    misses = np.maximum(lower - ratios, 0) + np.maximum(ratios - upper, 0)
    held, score = (misses == 0).mean(), (upper - lower + 40 * misses).mean()
    # The time is for formation, and so has no target on the mixture of times.
    assert held >= 0.92 and score <= TARGETS.get(name, np.inf)
    board = processed(default_run, "breach_leaderboard")
    row = one(board, database="merged", cases="own", intervals="calibrated", equation=name)
    assert (row.n, row.held, row.score) == pytest.approx((len(ratios), held, score))


@pytest.mark.parametrize("dam", ["Teton, Idaho", "Oros, Brazil"])
def test_what_is_scored_is_what_predict_prints_without_that_dam(default_run, merged, dam):
    scored = processed(default_run, "breach_intervals").query("database == 'merged' and intervals == 'calibrated'")
    # These need only what is passed on below, and two of them would take what was observed if they could.
    methods = ("recommended", "froehlich1995", "froehlich2008", "usbr1988", "walder1997")
    scored = scored[(scored.name == dam) & scored.equation.str.startswith(methods)].set_index("equation")
    observed = [*OBSERVED.values(), "bottom_width_m", "side_slope"]
    others = merged.loc[merged.name != dam, KNOWN_BEFORE + observed]
    printed = damstat.predict(merged.loc[merged.name == dam, KNOWN_BEFORE], cases=others).set_index("equation")
    assert {*OBSERVED, "walder1997_peak", "usbr1988_time"} <= set(scored.index)
    assert printed.loc[scored.index, BAND].to_numpy() == pytest.approx(scored[["predicted", *BAND[1:]]].to_numpy())


def test_oros_at_froehlichs_peak_barely_moves_the_recommended_one(merged):
    dam = {"water_depth": "40 m", "water_volume": "400e6 m3", "failure_mode": "overtopping", "erodibility": "low"}
    cases = merged[[*KNOWN_BEFORE, "peak_outflow_m3s"]].assign(erodibility=merged.rated_erodibility)
    cases.loc[cases.name == "Oros, Brazil", "peak_outflow_m3s"] = 58_000
    before = damstat.predict(**dam, codes=True).set_index("equation")
    moves = damstat.predict(**dam, cases=cases).set_index("equation").value / before.value
    assert moves.recommended_peak == pytest.approx(1, abs=0.15) and moves.damstat_peak > 1.15
    assert "Oros" in before["flags"].damstat_peak and "disputed" in before.flag_codes.damstat_peak
    for share, is_flagged in ((0.95, True), (1.05, False)):
        settings = {"predict.disputed_share": share * (moves.damstat_peak - 1)}
        flags = damstat.predict(**dam, only="damstat_peak", settings=settings)["flags"][0]
        assert ("Oros" in flags) == is_flagged
