from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import damstat
from damstat.breach.study import intervals, resampling, uncertainty
from damstat.core import db
from damstat.params import flat
from damstat.params.sections import Breach
from helpers import one

LIMITS = ["mean_low", "mean_high", "band_low", "band_high"]


def width_row(errors, method="uniform", **settings):
    """The row of 3 hw, on synthetic cases made to have these errors."""
    cases = pd.DataFrame({"hw (m)": 10.0, "B (m)": 30 / 10 ** np.array(errors, float)})
    return damstat.uncertainty_table(cases, settings, method, only="usbr1988_width").iloc[0]


@pytest.mark.parametrize(
    "changes", [{}, {"outlier_passes": 3, "z_limit": 1.5}, {"sample_sd": False, "min_cases": 11, "outlier_passes": 2}]
)
@pytest.mark.parametrize("count", [4, 6, 11, 30])
def test_resampled_rule_is_the_sqls(changes, count):
    settings, random = replace(Breach(), **changes), np.random.default_rng(count)
    samples = np.sort(random.choice(random.standard_t(2, count), (100, count)))
    errors = pd.DataFrame({"equation": np.repeat(np.arange(100), count), "error": samples.ravel()})
    start = """
        SELECT *, '' AS database, 'uniform' AS method, '' AS case_id, '' AS name, 0 AS position, 1 AS predicted,
            1 AS observed, NULL::DOUBLE AS z, 'kept' AS status, NULL::VARCHAR AS reason_code, '' AS detail
        FROM samples"""
    ruled = uncertainty.after_outlier_rule(start, settings.outlier_passes)
    with db.connect(flat(settings)) as connection:
        db.register(connection, "samples", errors)
        rows = db.frame(connection, db.with_cte("breach_errors", ruled, uncertainty.summary_sql()))
    expected = rows.sort_values("equation")[["mean_error", "band_2se"]].to_numpy(float).T
    found = resampling.mean_and_band(samples, settings.outlier_passes, settings)
    assert np.array(found) == pytest.approx(expected, nan_ok=True)


@pytest.mark.parametrize(
    ("equation", "expected"),
    [
        ("froehlich1995_peak", [-0.11, 0.03, 0.20, 0.40]),
        ("froehlich1995_width", [-0.05, 0.05, 0.27, 0.45]),
        ("usbr1988_width", [-0.14, 0.00, 0.27, 0.69]),
    ],
)
def test_limits_match_an_independent_resampling(equation, expected):
    table = damstat.uncertainty_table(method="published", only=equation)
    assert list(table.iloc[0][LIMITS]) == pytest.approx(expected, abs=0.02)


def test_all_cases_is_resampled_without_the_outlier_rule():
    errors = np.r_[np.linspace(-0.1, 0.1, 38), 2, 2]
    expected = stats.bootstrap((errors,), np.mean, method="percentile", random_state=0).confidence_interval
    row = width_row(errors, "all_cases")
    assert (row.mean_low, row.mean_high) == pytest.approx(expected, abs=0.02)
    assert width_row(errors).mean_high < 0.03


def test_limits_of_a_large_record_are_those_of_normal_errors():
    errors = stats.norm.ppf((np.arange(4000) + 0.5) / 4000, 0.1, 0.2)
    # No error is this far out, so the rule is applied and takes none.
    low, high, band_low, band_high = resampling.row_limits(errors, errors, 1, replace(Breach(), z_limit=9))
    assert (low, high) == pytest.approx(stats.norm.interval(0.95, 0.1, 0.2 / 4000**0.5), abs=0.001)
    assert (band_low, band_high) == pytest.approx(stats.norm.interval(0.95, 0.4, 0.4 / 8000**0.5), abs=0.001)


@pytest.mark.slow
def test_picking_one_equation_does_not_make_its_trend_clear(cli):
    assert 0.01 < damstat.uncertainty_table("merged", only="webby1996_peak").size_p[0] < 0.05
    assert "dam's size" not in cli("uncertainty", "merged", "--only", "webby1996_peak")[1]
    assert "dam's size" in cli("uncertainty", "--only", "evans1986_peak")[1]


def test_limits_of_three_cases_are_students_and_chi_squares():
    row, sd = width_row([0.1, 0.2, 0.3]), 0.1
    assert (row.mean_low, row.mean_high) == pytest.approx(stats.t.interval(0.95, 2, 0.2, sd / 3**0.5))
    assert row.band_high == pytest.approx(2 * sd * (2 / stats.chi2.ppf(0.025, 2)) ** 0.5)


def test_seed_and_bootstrap_choose_the_samples():
    errors = np.sort(np.random.default_rng(0).normal(0, 0.2, 30))
    means = np.sort(errors[np.random.default_rng(7).integers(30, size=(200, 30))].mean(axis=1))
    row = width_row(errors, "all_cases", **{"breach.seed": 7, "breach.bootstrap": 200})
    # Five of the 200 samples lie beyond each limit.
    assert (row.mean_low, row.mean_high) == pytest.approx((means[5], means[-6]))


def test_slopes_on_size_match_an_independent_regression():
    table = damstat.uncertainty_table(method="published", only=["evans1986", "froehlich1995_peak"])
    evans, froehlich = one(table, equation="evans1986_peak"), one(table, equation="froehlich1995_peak")
    assert (round(evans.size_slope, 2), round(evans.size_p, 4)) == (-0.65, 0.0003)
    assert (round(froehlich.size_slope, 2), round(froehlich.size_p, 1)) == (0.17, 0.2)


@pytest.mark.parametrize("count", [12, 45])
def test_recalibrated_interval_is_the_one_that_the_samples_other_cases_give(count):
    errors = np.random.default_rng(3).normal(0.3, 0.2, count)
    counts = resampling.sample_counts(count, 20, 1)

    def margins(case, weights):
        sample = np.repeat(errors, weights.astype(int))
        others = sample[sample != errors[case]]
        if count < 20:
            half = stats.t.ppf(0.975, count - 2) * others.std(ddof=1) * (1 + 1 / (count - 1)) ** 0.5
        else:
            half = np.sort(np.abs(others - sample.mean()))[-2]
        return half + others.mean() - errors[case], half - others.mean() + errors[case]

    original = np.array([margins(case, np.ones(count)) for case in range(count)]).T
    expected = np.array([[margins(case, weights) for case in range(count)] for weights in counts])
    found = np.stack(resampling.recalibrated_margins(errors, original, counts), axis=-1)
    assert found[counts > 0] == pytest.approx(expected[counts > 0])
    # The jackknife+ of `predict` differs from this rule only as far as leaving out one case moves a mean.
    lower, upper = np.log10(intervals.held_out_multipliers(errors, np.arange(count))).T
    assert original == pytest.approx(np.array([-errors - lower, upper + errors]), abs=0.05)


def test_each_set_is_averaged_over_its_own_cases_that_were_drawn():
    counts, sets = np.array([[2.0, 1, 0], [0, 0, 3]]), np.array([[True, True, False], [False, True, True]])
    by_case, by_sample = np.array([1, 4, np.nan]), np.array([[1.0, 4, 9], [0, 0, 5]])
    expected = [[[2, np.nan], [2, np.nan]], [[np.nan, np.nan], [4, 5]]]
    assert resampling.set_means([by_case, by_sample], counts, sets) == pytest.approx(np.array(expected), nan_ok=True)


@pytest.mark.slow
def test_one_method_alone_has_the_rows_that_it_has_among_all_three():
    every = damstat.uncertainty_table(only="froehlich1995_peak").set_index("method")
    assert list(every.n_after) == [31, 32, 37]
    for method in every.index:
        (alone,) = damstat.uncertainty_table(method=method, only="froehlich1995_peak").itertuples()
        assert (alone.n_after, alone.band_low) == pytest.approx((every.n_after[method], every.band_low[method]))
