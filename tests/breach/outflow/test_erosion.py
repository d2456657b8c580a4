"""The erosion model against closed forms, an independent solver and the records. Made-up dams are synthetic."""

import itertools
import re
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy.integrate import solve_ivp, trapezoid

import damstat
import erosion_checks
from damstat.breach.outflow import erosion
from damstat.breach.outflow.erosion import embankments
from damstat.breach.outflow.erosion_solver import erode
from damstat.breach.outflow.reservoir import NO_INFLOW, Inflow, PowerLaw
from damstat.breach.study import databases
from damstat.params import Params

SOIL = Params().erosion
G = 9.80665
UNKNOWN = ["breach_height_m", "dam_height_m", "crest_width_m", "crest_length_m", "upstream_slope", "downstream_slope"]
USERS_DAM = {"water_depth": "10 m", "water_volume": "1e6 m3", "failure_mode": "piping"}
PAGE = erosion_checks.PAGE.read_text(encoding="utf-8")


def solve(dams, soil=SOIL, inflow=NO_INFLOW, exponent=2.5):
    dams = pd.DataFrame([{"pipe": 0.0, **dict.fromkeys(UNKNOWN, np.nan), **dam} for dam in dams])
    pools = PowerLaw(dams.water_depth_m.to_numpy(), dams.water_volume_m3.to_numpy(), exponent)
    return erode(embankments(dams, dams.kd.to_numpy(), dams["pipe"].to_numpy(), soil), pools, inflow, soil)


def dam(depth=10.0, volume=1e6, mode="piping", kd=10.0, **more):
    return {"water_depth_m": depth, "water_volume_m3": volume, "failure_mode": mode, "kd": kd, **more}


def as_a_user(kd=10, settings=None, **values):
    values = USERS_DAM | values
    settings = {"erosion.step": 0.1, **(settings or {})}
    return damstat.hydrograph(method="erosion", kd=kd, summary=True, codes=True, settings=settings, **values)


def test_a_side_stands_to_culmanns_height():
    heights = np.array([8.0, 25, 100])
    angle, friction = np.arctan2(1, erosion.standing_slope(heights, SOIL)), np.radians(30)
    assert 4 * 20 * np.cos(friction) * np.sin(angle) / (19 * (1 - np.cos(angle - friction))) == pytest.approx(heights)
    # An upright side stands to 4 c tan(45 + φ/2) / γ = 7.29 m, and sand to its angle of repose.
    assert erosion.standing_slope(np.array([7.2]), SOIL) == 0
    assert erosion.standing_slope(heights, replace(SOIL, cohesion_kpa=0)) == pytest.approx(np.sqrt(3))
    assert erosion.standing_slope(heights, replace(SOIL, cohesion_kpa=0, friction_angle_deg=45)) == pytest.approx(1)


def test_critical_depth_passes_the_most_water_for_its_head():
    depths = np.linspace(0, 4, 40_001)
    best = depths[((5 + 1.5 * depths) * depths * np.sqrt(4 - depths)).argmax()]
    assert erosion.critical_depth(5.0, 1.5, 4.0) == pytest.approx(best, abs=1e-4)


def test_the_face_and_the_headcut_match_a_calculation_by_hand():
    # sin = 0.3162; Manning's depth (0.5 x 0.016 / 0.5623)^0.6 = 0.07796 m; τ = 9806.65 x 0.07796 x 0.3162.
    assert erosion.face_shear(0.5, 3.0, SOIL) == pytest.approx(241.8, rel=1e-3)
    assert erosion.headcut_speed(8.0, 9.0, 20.6, SOIL) == pytest.approx(2 * 0.0049 * 2 * 3)
    assert erosion.headcut_speed(8.0, 9.0, 20.6, replace(SOIL, headcut_kd=None)) == pytest.approx(0.0049 * 2 * 3)
    assert erosion.headcut_speed(8.0, 9.0, 10.3, replace(SOIL, headcut_coefficient=0.01)) == pytest.approx(0.06)


OTHER_SOIL = {
    "manning_n": 0.03,
    "pipe_loss": 2.5,
    "pipe_size_m": 0.5,
    "critical_shear_pa": 20,
    "undrained_strength_kpa": 30,
    "unit_weight_kn_m3": 16,
    "crest_width_m": 20,
    "upstream_slope": 2,
    "downstream_slope": 1.5,
    "pipe_kd_share": 0.5,
}


@pytest.mark.parametrize(("changes", "kd"), [({}, 1), (OTHER_SOIL, 5), ({"pipe_kd": 3}, 3)])
def test_a_pipe_grows_as_an_independent_solver_says_until_its_roof_is_too_wide(changes, kd):
    soil = replace(SOIL, longest_h=8, **changes)

    def flow_and_shear(tall):
        wide = 2 * tall - soil.pipe_size_m
        radius = wide * tall / (2 * wide + 2 * tall)
        friction = 8 * G * soil.manning_n**2 / radius ** (1 / 3)
        length = soil.crest_width_m + (soil.upstream_slope + soil.downstream_slope) * (30 - tall / 2)
        speed = np.sqrt(2 * G * (30 - tall / 2) / (soil.pipe_loss + friction * length / (4 * radius)))
        return wide * tall * speed, 1000 * friction * speed**2 / 8

    def slowness(tall, _):
        return 1e6 / (kd * (flow_and_shear(tall)[1] - soil.critical_shear_pa))

    last = (2 * soil.undrained_strength_kpa / soil.unit_weight_kn_m3 + soil.pipe_size_m) / 2
    seconds = solve_ivp(slowness, (soil.pipe_size_m, last), [0], rtol=1e-9)
    run = solve([dam(30.0, 1e13)], soil)
    assert run.roof_fell[0] == pytest.approx(seconds.y[0, -1], rel=2e-3)
    at_fall = run.outflow[0, np.argmax(run.time[0] >= run.roof_fell[0])]
    assert at_fall == pytest.approx(flow_and_shear(last)[0], rel=2e-3)


@pytest.mark.parametrize(("ratio", "width"), [(1, 3.8), (1 / 3, 1.8)])
def test_a_roof_falls_once_the_pipe_is_too_tall_for_the_soil_above(ratio, width):
    run = solve([dam(4.0, 1e12, kd=100.0)], replace(SOIL, longest_h=2, roof_ratio=ratio))
    # The roof has risen from 0.2 m to 2 m, or to 1 m, and each wall has moved as far.
    assert run.bottom_width[0, np.argmax(run.time[0] >= run.roof_fell[0])] == pytest.approx(width, rel=2e-3)


def test_a_pipe_starts_at_its_share_of_the_depth():
    settings = {"erosion.pipe_height_share": 0.4, "erosion.longest_h": 0.01}
    rows = damstat.hydrograph(**USERS_DAM, method="erosion", kd=1, settings=settings)
    # It is 0.2 m square, 6 + 5.5 x 5.9 m long, and 5.9 m under water.
    friction = 8 * G * 0.016**2 / 0.05 ** (1 / 3)
    assert rows.outflow_m3s[0] == pytest.approx(0.04 * np.sqrt(2 * G * 5.9 / (1.05 + friction * 38.45 / 0.2)))


@pytest.mark.slow
def test_the_default_kd_and_its_range_are_parameters():
    found = as_a_user(None, {"erosion.kd": 20, "erosion.kd_low": 10, "erosion.kd_high": 30}, failure_mode="overtopping")
    expected = solve([dam(mode="overtopping", kd=kd) for kd in (20.0, 10.0, 30.0)], replace(SOIL, step=0.1)).peak
    assert found.loc[0, ["value", "lower", "upper"]].tolist() == pytest.approx(expected.tolist())


@pytest.mark.parametrize(
    ("typed", "taken"), [("10", "10"), ("2.5:40 cm3/(N s)", "10"), ("1 (ft/h)/psf", "1.77"), ("1:4 ft/hr/psf", "3.54")]
)
def test_kd_may_have_a_unit_and_the_one_taken_is_printed(typed, taken):
    """A foot an hour for each pound on a square foot is 0.3048 / 3600 / 47.88 m/s for each pascal."""
    assert f"kd is {taken} cm3/(N s)" in " ".join(as_a_user(typed).attrs["assumptions"])


def test_an_opening_that_cannot_erode_drains_as_the_closed_form_says():
    soil = replace(SOIL, critical_shear_pa=1000, notch_depth_m=4, notch_width_m=5)
    run = solve([dam(4.0, 4e5, "overtopping")], soil, exponent=1.0)
    assert run.depth[0] == pytest.approx((4**-0.5 + 1.705 * 5 * run.time[0] / 2e5) ** -2, rel=5e-3)


@pytest.mark.slow
@pytest.mark.parametrize("inflow", [NO_INFLOW, Inflow(np.array([0, 3600, 7200.0]), np.array([0, 5, 1.0]))])
def test_volume_is_conserved_and_the_step_converged_from_a_pond_to_the_largest_reservoir(inflow):
    sizes = [(2.0, 500.0), (10.0, 1e6), (40.0, 1e5), (100.0, 1.8e11)]
    starts = [("piping", 0), ("piping", 0.6), ("overtopping", 0)]
    dams = [
        dam(depth, volume, mode, kd, pipe=share * depth, breach_height_m=1.2 * depth)
        for (depth, volume), (mode, share), kd in itertools.product(sizes, starts, (3.0, 1000.0))
    ]
    runs, finer = solve(dams, inflow=inflow), solve(dams, replace(SOIL, step=SOIL.step / 2), inflow)
    lost = runs.volume[:, 0] - runs.volume[:, -1] + inflow.volume(runs.time[:, -1])
    assert trapezoid(runs.outflow, runs.time) == pytest.approx(lost, rel=1e-3)
    assert runs.released == pytest.approx(lost)
    assert runs.peak == pytest.approx(finer.peak, rel=5e-3)
    assert (np.diff(runs.time) >= 0).all() and (np.diff(runs.sill) <= 1e-9).all()


def test_runs_solved_together_equal_runs_solved_alone():
    dams, soil = [dam(), dam(25.0, 3e7, "overtopping", 50.0)], replace(SOIL, step=0.1)
    together = solve(dams, soil)
    for row, one in enumerate(dams):
        alone = solve([one], soil)
        assert together.outflow[row, : alone.outflow.shape[1]] == pytest.approx(alone.outflow[0])


def test_the_breach_stays_within_the_crest():
    run = solve([dam(20.0, 1e9, kd=100.0, crest_length_m=50.0)])
    assert run.top_width.max() == pytest.approx(50)
    assert 0.9 < run.peak[0] / (1.705 * 50 * 20**1.5) <= 1


@pytest.mark.slow
@pytest.mark.parametrize("mode", ["piping", "overtopping", None])
def test_depth_and_volume_are_enough_and_softer_soil_fails_sooner_and_harder(mode):
    hard, soft = (as_a_user(kd, failure_mode=mode) for kd in (2.5, 40))
    assert soft.value[0] > hard.value[0] and soft.value[1] < hard.value[1]
    assert hard.value[2] == pytest.approx(1e6, rel=0.01)
    said = " ".join(soft.attrs["assumptions"])
    assert "crest width, upstream slope, downstream slope" in said and "the water's depth" in said
    assert ("no failure mode is given" in said) == (mode is None)
    assert soft["flags"].isna().all()


def test_the_command_runs_the_model_on_the_dam_as_given_and_speaks_in_feet():
    found = as_a_user(pipe_height="10 ft", breach_height="12 m", crest_width="20 ft", storage_exponent=2, units="us")
    run = solve([dam(pipe=3.048, breach_height_m=12.0, crest_width_m=6.096)], replace(SOIL, step=0.1), exponent=2)
    assert found.value[0] == pytest.approx(run.peak[0] / 0.3048**3)
    said = " ".join(found.attrs["assumptions"])
    assert "a pipe 10 ft above" in said and not re.search(r"\d m\b", said)


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"kd": 0}, "Give one number"),
        ({"kd": np.nan}, "Give one number"),
        ({"pipe_height": "423 m"}, "not an elevation: give one from 0 to 9.8 m"),
        ({"pipe_height": "-1 m"}, "-1"),
        ({"water_depth": "0.1 m"}, "Lower erosion.pipe_size_m"),
        ({"crest_length": "0 m"}, "crest_length"),
        ({"failure_mode": "overtopping", "pipe_height": "1 m"}, "has no pipe"),
    ],
)
def test_an_impossible_start_is_refused(given, message):
    with pytest.raises(damstat.InputError, match=message):
        as_a_user(**given)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("given", "code"),
    [
        ({"settings": {"erosion.longest_h": 0.1}}, "erosion_unfinished"),
        ({"settings": {"erosion.critical_shear_pa": 1000}}, "erosion_no_breach"),
        ({"inflow": pd.DataFrame({"time_h": [0], "inflow_m3s": [500]})}, "pool_over_crest"),
        (
            {"failure_mode": "piping", "water_depth": "20 m", "kd": 2, "settings": {"erosion.pipe_kd": 2}},
            "peak_as_roof_falls",
        ),
    ],
)
def test_a_result_that_could_mislead_is_flagged(given, code):
    assert code in as_a_user(**{"failure_mode": "overtopping", **given}).flag_codes[0]


@pytest.mark.slow
def test_one_kd_meets_wahls_four_runs_with_the_pipe_at_the_base():
    runs = erosion_checks.jamestown(Params())
    assert len(runs) == 8 and runs.kd.nunique() == 1
    assert runs[runs.at_base].peak_cfs.tolist() == [80_400, 131_800, 242_100, 284_200]
    assert runs[runs.at_base].ratio.between(1 / 1.5, 1.5).all()
    for ratios in (runs.ratio[runs.at_base], runs.ratio[~runs.at_base]):
        assert f"{ratios.min():.1f} to {ratios.max():.1f} times" in PAGE


def test_the_peak_of_the_ars_overtopping_test_is_met_with_its_measured_kd():
    peak = erosion_checks.overtopping_test(SOIL).peak[0]
    assert 1 / 1.5 < peak / 6.53 < 1.5
    assert f"{peak:.2f} m3/s" in PAGE


@pytest.mark.slow
def test_with_its_own_kd_a_pipes_roof_falls_within_a_factor_of_two_of_each_ars_test():
    for name, hours in {"P1": 0.23, "P2": 17.2, "P3": 20.5}.items():
        assert 1 / 2 < np.median(erosion_checks.piping_test(name, SOIL).roof_fell) / 3600 / hours < 2
    assert erosion_checks.piping_table(SOIL) in PAGE


@pytest.fixture(scope="module")
def cases():
    return databases.shipped_databases(Params()).database("merged")


@pytest.mark.slow
def test_recorded_peaks_are_met_out_of_sample(cases):
    one_kd, peaks = (erosion_checks.recorded_peaks(cases, soil) for soil in (replace(SOIL, pipe_kd_share=1), SOIL))
    assert len(peaks) == 53 and one_kd.log_error.std() <= 0.38
    assert one_kd.kd.median() == pytest.approx(SOIL.kd, rel=0.05)
    assert f"deviation of {peaks.log_error.std():.2f}" in PAGE and f"a kd of {peaks.kd.median():.0f}" in PAGE


@pytest.mark.slow
def test_a_dams_own_peak_plays_no_part_in_its_prediction(cases):
    few, soil = cases.dropna(subset=["water_depth_m", "water_volume_m3", "peak_outflow_m3s"]).head(6), SOIL
    changed = few.assign(peak_outflow_m3s=few.peak_outflow_m3s * [3, 1, 1, 1, 1, 1])
    before, after = (erosion_checks.recorded_peaks(one, replace(soil, step=0.1)).predicted for one in (few, changed))
    assert after[0] == before[0] and (after[1:] > before[1:]).all()
