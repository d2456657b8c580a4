import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm

import damstat
from damstat.breach.study import fits, intervals
from damstat.breach.study.databases import read_cases
from damstat.params import load_params
from helpers import one, processed


def test_interval_score_is_winklers():
    lower, upper = pd.Series([10.0] * 3), pd.Series([100.0] * 3)
    assert list(intervals.interval_score(pd.Series([50, 1, 10_000]), lower, upper)) == pytest.approx([1, 41, 81])


def test_jackknife_plus_matches_its_definition():
    errors = np.random.default_rng(0).standard_t(3, 59)
    means = np.array([np.delete(-errors, left_out).mean() for left_out in range(59)])
    misses = np.abs(-errors - means)
    # The 3rd smallest and the 57th: floor(0.05 * 60) and ceil(0.95 * 60).
    expected = sorted(means - misses)[2], sorted(means + misses)[56]
    assert np.log10(intervals.calibrated_multipliers(errors)) == pytest.approx(expected)


@pytest.mark.parametrize("count", [10, 25, 60])
def test_calibrated_interval_holds_new_heavy_tailed_errors(count):
    samples = 0.2 + 0.3 * np.random.default_rng(1).standard_t(4, (3000, count + 1))
    limits = np.array([intervals.calibrated_multipliers(sample[1:]) for sample in samples])
    ratios = 10 ** -samples[:, 0]
    assert 0.93 < np.mean((limits[:, 0] <= ratios) & (ratios <= limits[:, 1])) < 0.98


@pytest.mark.parametrize(
    ("quantity", "held", "cases", "score"), [("peak", 39, 53, 3.19), ("width", 86, 91, 1.05), ("time", 41, 47, 2.26)]
)
def test_froehlichs_published_intervals_score_as_in_an_independent_count(default_run, quantity, held, cases, score):
    board = processed(default_run, "breach_leaderboard")
    row = one(board, database="merged", cases="own", intervals="published", equation=f"froehlich1995_{quantity}")
    assert (row.n_held, row.n, row.score) == pytest.approx((held, cases, score), abs=0.006)
    assert row.score_low < row.score < row.score_high


def test_ranked_equations_share_their_cases(default_run):
    ranked = processed(default_run, "breach_leaderboard").dropna(subset="rank")
    assert {"common", "new"} <= set(ranked.cases)
    assert (ranked.groupby(["database", "quantity", "cases"]).n.nunique() == 1).all()


@pytest.mark.parametrize("name", fits.FITS)
def test_own_fit_holds_92_percent_of_the_merged_cases(default_run, name):
    scores = processed(default_run, "breach_fit_scores")
    assert one(scores, database="merged", equation=name, inputs="all that each case has").held >= 0.92


def synthetic_cases():
    random = np.random.default_rng(2)
    depth, volume, mode = 10 ** random.uniform(0.5, 1.7, 40), 10 ** random.uniform(5, 8, 40), random.random(40) < 0.5
    return pd.DataFrame(
        {
            "name": [f"Synthetic {number:02}" for number in range(40)],
            "water_depth_m": depth,
            "water_volume_m3": volume,
            "failure_mode": np.where(mode, "overtopping", "piping"),
            "peak_outflow_m3s": volume**0.3 * depth * 10 ** (0.2 * mode + random.normal(0, 0.2, 40)),
        }
    )


def test_own_fit_and_its_interval_match_statsmodels():
    cases = synthetic_cases()
    x = np.c_[np.ones(40), np.log10(cases[["water_volume_m3", "water_depth_m"]]), cases.failure_mode == "overtopping"]
    expected = sm.OLS(np.log10(cases.peak_outflow_m3s), x).fit().get_prediction([1, 6, 1, 1])
    dam = {"water_depth": "10 m", "water_volume": "1e6 m3", "failure_mode": "overtopping"}
    row = damstat.predict(cases=cases, only="damstat_peak", **dam).iloc[0]
    logs = np.log10([row.value, row.lower, row.upper])
    assert logs == pytest.approx([*expected.predicted_mean, *expected.conf_int(obs=True)[0]])


def test_no_dam_informs_its_own_cross_validated_prediction():
    def predicted(cases):
        peak, *_ = fits.trainings(read_cases(cases, "own", load_params()), True)
        return peak.cross_validate()[["predicted", "lower", "upper"]].to_numpy()

    cases = synthetic_cases().assign(erodibility=["high", "low"] * 20, breach_height_m=np.linspace(5, 40, 40))
    cases.loc[1, "name"] = cases.name[0]
    before = predicted(cases)
    cases.loc[0, "peak_outflow_m3s"] *= 1000
    after = predicted(cases)
    assert after[:2] == pytest.approx(before[:2])
    assert (after[2:] != before[2:]).all()
