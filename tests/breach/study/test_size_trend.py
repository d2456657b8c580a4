import numpy as np
import pytest
import statsmodels.api as sm

from damstat.breach.study.size_trend import SizeTrend, clear_trends, size_trend


def test_line_and_its_error_match_statsmodels():
    random = np.random.default_rng(0)
    depth = 10 ** random.uniform(0.3, 1.8, 25)
    errors = 0.4 - 0.3 * np.log10(depth) + random.normal(0, 0.2, 25)
    expected = sm.OLS(errors, sm.add_constant(np.log10(depth))).fit()
    trend = size_trend(np.r_[errors, np.nan, 9], np.r_[depth, 5, np.nan])
    assert (trend.n, trend.slope, trend.p) == pytest.approx((25, expected.params[1], expected.pvalues[1]))
    at_100_m = expected.get_prediction([1, 2])
    assert trend.error_at(np.array(100.0)) == pytest.approx((*at_100_m.predicted_mean, *at_100_m.se_mean))


def test_cases_of_one_depth_or_of_one_error_show_no_trend():
    assert size_trend(np.arange(5.0), np.full(5, 10.0)) is None
    assert size_trend(np.full(5, 0.1), np.arange(1.0, 6)).p == pytest.approx(1, abs=1e-3)


def test_holms_rule_stops_at_the_first_trend_that_chance_explains():
    # The thresholds are 0.05/4, 0.05/3, 0.05/2 and 0.05.
    trends = {name: SizeTrend(9, 1, p, 0, 1, 0, 1) for name, p in zip("abcd", (0.012, 0.016, 0.03, 0.04), strict=True)}
    assert set(clear_trends(trends | {"e": None})) == {"a", "b"}
