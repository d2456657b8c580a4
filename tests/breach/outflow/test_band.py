"""The draws, their band, and its score on past failures."""

from pathlib import Path

import numpy as np
import pytest
from scipy.stats import binomtest

import damstat
from damstat.breach.outflow import floods
from damstat.breach.outflow.draws import RoutingError, draw, halton_normals, past_errors
from damstat.breach.outflow.request import Request
from damstat.breach.prediction.calibration import calibration_for
from damstat.params import Params, load_params
from helpers import one, processed

PAGE = Path(__file__).parents[3] / "docs" / "outflow.md"
DAM = {"water_depth": "10 m", "water_volume": "5e7 m3", "failure_mode": "overtopping"}


def test_draws_keep_each_errors_spread_and_their_correlation():
    """Synthetic errors, with a third of the times unknown."""
    covariance = [[0.04, 0, 0.048], [0, 0.01, 0], [0.048, 0, 0.16]]
    logs = np.random.default_rng(0).multivariate_normal([0.1, 0, -0.2], covariance, 3000)
    logs[::3, 2] = np.nan
    drawn = np.log10(draw(10**logs, RoutingError(), halton_normals(2000, 1)))
    assert drawn.mean(axis=0) == pytest.approx([0.1, 0, -0.2], abs=0.02)
    assert np.cov(drawn.T) == pytest.approx(np.array(covariance), abs=0.008)


def test_the_error_of_routing_is_what_the_draws_leave_unexplained():
    misses = np.random.default_rng(0).normal(0.1, 0.5, 20_000)
    assert RoutingError.of(misses, np.full(20_000, 0.3**2)) == pytest.approx((0.1, 0.4), abs=0.015)
    assert draw(np.ones((30, 3)), RoutingError(1, 0), halton_normals(1, 1))[0] == pytest.approx([10, 10, 0.1])


@pytest.mark.slow
def test_percentile_hydrographs_are_ordered_repeatable_and_leave_the_flood_as_it_was(monkeypatch):
    rows = damstat.hydrograph(**DAM, draws=300)
    assert list(rows)[6:9] == ["outflow_lower_m3s", "outflow_median_m3s", "outflow_upper_m3s"]
    assert rows.outflow_median_m3s.between(rows.outflow_lower_m3s, rows.outflow_upper_m3s).all()
    assert rows.outflow_upper_m3s.iloc[-1] < 0.01 * rows.outflow_upper_m3s.max()
    plain = damstat.hydrograph(**DAM)
    assert rows.outflow_m3s[: len(plain)].tolist() == pytest.approx(plain.outflow_m3s.tolist())
    monkeypatch.setattr(floods, "_BATCH", 120)
    assert damstat.hydrograph(**DAM, draws=300).outflow_upper_m3s.tolist() == pytest.approx(
        rows.outflow_upper_m3s.tolist()
    )


@pytest.mark.slow
def test_no_draw_is_wider_than_the_dam():
    whole_crest = 1.705 * 120 * 10**1.5
    free, short = (
        damstat.hydrograph(**DAM, **crest, draws=300, summary=True) for crest in ({}, {"crest_length": "120 m"})
    )
    assert short.upper[0] <= whole_crest < free.upper[0]


@pytest.mark.slow
def test_another_methods_band_comes_from_its_own_errors():
    """Xu and Zhang's times are several times the recorded ones, which their errors undo."""
    dam = DAM | {"dam_height": "10 m", "breach_height": "10 m", "dam_type": "homogeneous", "erodibility": "low"}
    rows = damstat.hydrograph(**dam, method="xu2009", draws=200, summary=True, codes=True)
    assert "band_not_scored" in rows.flag_codes[0]
    assert "errors of xu2009" in " ".join(rows.attrs["assumptions"])
    assert rows.lower[0] < rows.upper[0]


def test_the_band_holds_the_recorded_peaks_out_of_sample(default_run):
    board = processed(default_run, "breach_leaderboard")
    own = one(board, database="merged", equation="routed_peak", cases="own")
    assert own.n == 53
    assert own.held >= 0.92
    assert f"held {own.n_held} of them, with a score of {own.score:.2f}" in " ".join(PAGE.read_text("utf-8").split())
    assert one(board, database="merged", equation="routed_peak", cases="common")["rank"] >= 1


def test_the_advice_on_peaks_rests_on_the_record(default_run):
    cases = processed(default_run, "breach_cases").query("database == 'merged'")
    cases = cases.dropna(subset=["peak_outflow_m3s", "water_depth_m", "water_volume_m3"])
    dams = cases[["water_depth_m", "water_volume_m3", "breach_height_m", "dam_height_m"]]
    dams = dams.assign(failure_mode=cases.failure_mode.fillna("piping"))
    routed = damstat.hydrograph(dams, summary=True).query("quantity == 'peak_outflow'").value.to_numpy()
    recommended = damstat.predict(dams, only="recommended_peak").value.to_numpy()
    routed_miss, miss = np.abs(np.log(np.array([routed, recommended]) / cases.peak_outflow_m3s.to_numpy()))
    differ, far_higher = np.abs(np.log(routed / recommended)) > np.log(4 / 3), routed >= 1.6 * recommended
    closer, page = miss < routed_miss, " ".join(PAGE.read_text("utf-8").split())
    assert binomtest(closer[differ].sum(), differ.sum()).pvalue > 0.05
    assert f"the recommended peak was closer in {closer[differ].sum()} of {differ.sum()} " in page
    assert f"the routed peak was closer in {(~closer[far_higher]).sum()} of {far_higher.sum()}." in page


@pytest.mark.parametrize("name", ["Johnstown (South Fork Dam, Penn.)", "Buffalo Creek, West Virginia"])
def test_what_is_scored_is_what_is_printed_without_that_dam(default_run, name):
    cases = processed(default_run, "breach_cases").query("database == 'merged'")
    inputs = ["name", "failure_mode", "water_depth_m", "water_volume_m3", "breach_height_m", "dam_height_m"]
    inputs += ["surface_area_m2", "crest_length_m"]
    others = cases.loc[
        cases.name != name, [*inputs, "breach_width_m", "side_slope", "failure_time_h", "peak_outflow_m3s"]
    ]
    dam = cases.loc[cases.name == name, inputs]
    printed = damstat.hydrograph(dam, cases=others, draws=Params().outflow.draws, summary=True).iloc[0]
    scored = one(processed(default_run, "outflow_intervals"), name=name)
    assert printed.value == pytest.approx(scored.predicted, rel=1e-6)
    # The scored band units the error of routing on the other dams with draws from every dam's breach.
    assert [printed.lower, printed.upper] == pytest.approx([scored.lower, scored.upper], rel=0.03)


def test_too_few_cases_give_no_draws(default_run):
    few = processed(default_run, "breach_cases").head(15)[
        ["name", "water_depth_m", "water_volume_m3", "breach_width_m"]
    ]
    with pytest.raises(damstat.InputError, match="Draws need more than 19 past failures"):
        damstat.hydrograph(**DAM, cases=few, draws=100)


@pytest.mark.slow
def test_with_no_error_of_routing_the_band_is_that_of_the_breach_alone():
    """In a boundless pool the peak is the finished breach's flow, so here it spreads as past widths do."""
    dam = DAM | {"water_volume": "1e11 m3", "bottom_width": "1000 m", "side_slope": 0, "failure_time": "1 min"}
    calibration = calibration_for(Params())
    cases = calibration.cases.dropna(subset=["water_depth_m", "water_volume_m3", "breach_width_m"])
    height = cases.breach_height_m.fillna(cases.dam_height_m).fillna(cases.water_depth_m)
    froehlich = np.where(cases.failure_mode.isin(["overtopping"]), 1.3, 1) * cases.water_volume_m3**0.32 * height**0.04
    ratios = cases.breach_width_m / froehlich
    expected = np.quantile(ratios / ratios.median(), [0.025, 0.975], method="weibull")
    alone, wider = (
        damstat.hydrograph(**dam, draws=2000, summary=True, settings={"outflow.routing_error": allowed}).iloc[0]
        for allowed in (False, True)
    )
    assert [alone.lower / alone.value, alone.upper / alone.value] == pytest.approx(expected, rel=0.03)
    assert wider.upper / wider.lower > 1.5 * alone.upper / alone.lower


def test_half_of_the_drawn_breaches_form_faster_than_the_recommended_one():
    params = load_params(settings={"outflow.routing_error": False})
    drawn = past_errors(Request(), calibration_for(params), params).draws(2000, 1)
    assert np.median(drawn, axis=0) == pytest.approx(1, abs=0.03)


@pytest.mark.slow
def test_another_seed_gives_other_draws_and_much_the_same_limits():
    first, second = (
        damstat.hydrograph(**DAM, draws=1000, summary=True, settings={"outflow.seed": seed}).upper[0] for seed in (1, 2)
    )
    assert first != second and first == pytest.approx(second, rel=0.1)
