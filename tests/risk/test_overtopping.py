import io
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import damstat
from damstat import InputError
from damstat.params import load_params
from damstat.stages import overtopping
from helpers import RAW, csv, with_warnings, write

KD, SU = (1, 2, 5), (100, 400, 500)


def grid(rule, kds=(1, 5), sus=(100, 500), depth=1):
    return pd.DataFrame(
        [{"depth_ft": depth, "kd": kd, "su": su, "breach": int(rule(kd, su))} for kd in kds for su in sus]
    )


def uneven_grid():
    return grid(lambda kd, su: kd * 150 > su, (5, 2.5, 1.7, 1), (100, 130, 380, 500))


def response(grids, kd=KD, su=SU, **options):
    return damstat.overtopping_response(grids, kd, su, settings={"overtopping": options}).iloc[0]


def test_response_linear_in_kd_is_the_triangles_mean():
    row = response(grid(lambda kd, su: kd == 5))
    assert row.srp_exact == pytest.approx((8 / 3 - 1) / 4, abs=1e-6)
    assert row.srp_deterministic == pytest.approx(1 / 4)
    # The triangle's variance is 13/18.
    assert row.srp_se == pytest.approx(np.sqrt(13 / 18 / 1000) / 4, rel=0.1)
    assert row.srp == pytest.approx(row.srp_exact, abs=3 * row.srp_se)


@pytest.mark.parametrize("correlation", [-1, -0.5, 0, 1])
def test_correlation_matches_the_closed_form_for_uniform_soils(correlation):
    # The surface is u (1 - v), and for uniform u and v, E[uv] = 1/4 + correlation / 12.
    corner = grid(lambda kd, su: (kd, su) == (5, 100))
    row = response(corner, "uniform(loc=1, scale=4)", stats.uniform(100, 400), correlation=correlation, iterations=9999)
    assert row.srp_exact == pytest.approx(1 / 4 - correlation / 12, abs=1e-5)
    assert row.srp == pytest.approx(row.srp_exact, abs=3 * row.srp_se)


def test_log_interpolation_matches_the_closed_form():
    row = response(grid(lambda kd, su: kd == 5), "loguniform(1, 5)", log_kd=True)
    assert row.srp_exact == pytest.approx(0.5, abs=1e-6)


def test_exact_response_matches_a_fine_midpoint_sum_on_uneven_axes():
    matrix = uneven_grid().pivot(index="kd", columns="su", values="breach")
    shares = (np.arange(200_000) + 0.5) / 200_000
    kd, su = stats.triang.ppf(shares, 1 / 4, 1, 4), stats.triang.ppf(1 - shares, 3 / 4, 100, 400)
    along_su = [np.interp(su, matrix.columns, row) for row in matrix.to_numpy()]
    weights = [np.interp(kd, matrix.index, hat) for hat in np.eye(4)]
    assert response(uneven_grid()).srp_exact == pytest.approx(
        np.sum(np.multiply(along_su, weights)) / 200_000, abs=1e-6
    )


@pytest.mark.parametrize("layout", ["kd down", "su down", "sheets"])
def test_matrices_give_the_long_tables_result(tmp_path, layout):
    matrix = uneven_grid().pivot(index="kd", columns="su", values="breach").iloc[::-1]
    matrix = matrix.T.rename_axis("su/kd") if layout == "su down" else matrix.rename_axis("kd/su")
    if layout == "sheets":
        matrix.to_excel(path := tmp_path / "grids.xlsx", sheet_name="1 ft")
    else:
        path = write(tmp_path / "grids.csv", "Depth 1 ft\n" + matrix.to_csv())
    pd.testing.assert_series_equal(response(path), response(uneven_grid()))


TOOLBOX_CELLS = grid(lambda kd, su: 100 * kd >= su, (1, 3, 5), (500, 300, 100))


@pytest.mark.parametrize(
    "text",
    [
        "Depth 1 ft\nSRP,500,300,100\n1,0,0,1\n3,0,1,1\n5,1,1,1",
        ",Depth,1,ft,\n,,◄ Increasing su (psf),,\n,SRP,500,300,100\n"
        "◄ Increasing kd ((ft/hr)/psf),1,0,0,1\n,3,0,1,1\n,5,1,1,1",
        "Depth 1 ft,,,,\n,SRP,1,3,5\nsu (ksf),0.5,0,0,1\n,0.3,0,1,1\n,0.1,1,1,1",
        "depth_ft,kd/su,500,300,100\n1,1,0,0,1\n1,3,0,1,1\n1,5,1,1,1",
        "12 in,su=500,su=300,su=100\nkd=1,0,0,1\nkd=3,0,1,1\nkd=5,1,1,1",
    ],
)
def test_a_matrix_is_read_as_the_toolbox_and_others_lay_it_out(tmp_path, text):
    # A second matrix shows that the first one ends where it should.
    deeper = text.replace("1 ft", "2 ft").replace("1,ft", "2,ft").replace("12 in", "24 in")
    curve, warnings = with_warnings(response, write(tmp_path / "grids.csv", f"{text}\n\n{deeper}\n"))
    pd.testing.assert_series_equal(curve, response(TOOLBOX_CELLS))
    assert warnings == ""


@pytest.mark.parametrize(
    "text",
    [
        "Depth 1 ft\nkd/su,100,1.500\n0.5,0,0\n5,1,0\n",
        "depth_ft,kd,su,breach\n1,0.5,100,0\n1,0.5,1.500,0\n1,5,100,1\n1,5,1.500,0\n",
    ],
)
def test_a_thousands_point_among_decimal_points_is_refused_and_the_remedy_works(tmp_path, text):
    with pytest.raises(InputError, match='su "1.500" reads as 1.5 psf.*write 1500'):
        response(write(tmp_path / "grids.csv", text))
    mended = response(write(tmp_path / "grids.csv", text.replace("1.500", "1500")))
    assert mended.srp_deterministic == pytest.approx((2 - 0.5) / (5 - 0.5) * (1500 - 400) / (1500 - 100))


@pytest.mark.parametrize(
    ("grids", "kd", "message"),
    [
        (uneven_grid().drop(5), KD, r"hole at \(depth 1 ft, kd 2.5, su 130\)"),
        (uneven_grid(), (0.5, 2, 5), "outside the grid"),
        (uneven_grid(), "norm(3, 0.1)", "outside the grid"),
        (uneven_grid(), (2, 1, 5), "rising order"),
        (uneven_grid().replace({"breach": {1: 2}}), KD, "Write 1 for a breach"),
    ],
)
def test_nothing_is_extrapolated_or_guessed(grids, kd, message):
    with pytest.raises(InputError, match=message):
        response(grids, kd)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Depth 1 ft\nkd/su,n/a,100,500\n1,0,0,0\n5,1,1,0", "row 3, column 2: this column has no su"),
        ("depth_ft,kd,su,breach\ndeep,1,100,0", 'row 2, column "depth_ft"'),
    ],
)
def test_a_bad_axis_value_is_named(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        response(write(tmp_path / "grids.csv", text))


def test_a_grid_or_curve_that_is_not_monotonic_is_named():
    _, warnings = with_warnings(response, pd.concat([grid(lambda *_: 1), grid(lambda kd, su: kd == 1, depth=2)]))
    assert "(depth 2 ft, kd 1, su 100) against (depth 2 ft, kd 5, su 100)" in warnings
    assert "falls from 1 to 2 ft" in warnings


def test_annual_probability_matches_the_closed_form():
    # With srp = d / 2 up to 2 ft and an exceedance of 1e-3 exp(-d), the integral is 1e-3 (1 - exp(-2)) / 2.
    loading = pd.DataFrame({"depth_ft": [0, 0.7, 3], "aep": 1e-3 * np.exp([0, -0.7, -3])})
    annual = damstat.annual_breach_probability(csv("depth_ft,srp_exact\n1,0.5\n2,1"), loading)
    assert annual == pytest.approx(1e-3 * (1 - np.exp(-2)) / 2)
    assert damstat.assess_risk(pd.DataFrame({"likelihood": [annual], "consequence": 1})).position[0] == "above"


def always_breaches():
    return pd.concat([grid(lambda *_: 1, depth=0.5), grid(lambda *_: 1)])


@pytest.mark.parametrize(
    ("loading", "annual", "is_lower_bound"),
    [
        ("0.5,5e-5\n1,1e-5", 5e-5, True),
        # The response rises from 0 to 1 while the exceedance falls exponentially from 1e-3 to 5e-5.
        ("0,1e-3\n0.5,5e-5\n1,1e-5", (1e-3 - 5e-5) / np.log(20), False),
        ("0.25,1e-4\n0.5,1e-4\n1,1e-5", 1e-4, True),
    ],
)
def test_a_loading_that_starts_above_the_crest_gives_a_lower_bound(cli, tmp_path, loading, annual, is_lower_bound):
    always_breaches().to_csv("grids.csv", index=False)
    write(tmp_path / "loading.csv", f"depth_ft,aep\n{loading}\n")
    soil = ["--kd", "1,2,5", "--su", "100,400,500"]
    _, out, err = cli("overtopping", "grids.csv", *soil, "--loading", "loading.csv", "--format", "csv")
    row = pd.read_csv(io.StringIO(out)).iloc[0]
    assert row.annual_probability == pytest.approx(annual) and row.annual_is_lower_bound == is_lower_bound
    assert ("Shallower floods are more frequent" in err) == ("lower bound" in err) == is_lower_bound


def test_leaving_out_floods_that_cannot_breach_loses_nothing():
    curve, loading = csv("depth_ft,srp_exact\n0.5,0\n1,0\n2,1"), csv("depth_ft,aep\n1,1e-4\n2,1e-5")
    annual, warnings = with_warnings(damstat.annual_breach_probability, curve, loading)
    assert (annual, warnings) == (pytest.approx(9e-5 / np.log(10)), "")


@pytest.mark.slow
def test_command_prints_the_curve_and_writes_seeded_draws(cli):
    command = ["overtopping", RAW / "examples/synthetic_grids.csv", "--kd", "0.03,0.15,1", "--su", "400,1000,2200"]
    status, out, _ = cli(*command, "--format", "csv", "--draws", "draws.csv", "--figure", "curve.png")
    curve, draws = pd.read_csv(io.StringIO(out)), pd.read_csv("draws.csv")
    assert status == 0 and list(curve)[:4] == ["depth_ft", "srp", "srp_exact", "srp_deterministic"]
    assert list(draws.groupby("depth_ft").srp.mean()) == pytest.approx(list(curve.srp))
    assert len(draws) == 1000 * len(curve) and draws.kd.corr(draws.su, "spearman") == pytest.approx(-1)
    assert cli(*command, "--format", "csv")[1] == out


FILES = Path(__file__).parent / "files"
EXAMPLE = ["overtopping", RAW / "examples/synthetic_grids.csv", "--kd", "0.03,0.15,1", "--su", "400,1000,2200"]


@pytest.mark.parametrize(
    ("file", "flags"),
    [
        ("loading_return_period.csv", []),
        ("loading_below_crest.csv", []),
        *(("loading_by_stage.csv", ["--crest-elevation", crest]) for crest in ("1000 ft", "304.8 m", "1000")),
    ],
)
def test_a_loading_may_give_return_periods_levels_below_the_crest_or_elevations(cli, file, flags):
    _, out, _ = cli(*EXAMPLE, "--loading", FILES / file, *flags, "--format", "csv")
    row = pd.read_csv(io.StringIO(out)).iloc[0]
    assert row.annual_probability == pytest.approx(3.06e-5, abs=5e-8) and not row.annual_is_lower_bound


@pytest.mark.parametrize("header", ["Return Period (years)", "Return period (yr)", "recurrence interval"])
def test_a_crest_between_two_levels_is_interpolated_and_the_argument_beats_the_setting(header):
    # The exceedance is 1e-3 exp(-d) at d feet over the crest, as in the closed form above.
    loading = pd.DataFrame({"Stage (m)": 100 + 0.3048 * np.array([3, -2]), header: 1e3 * np.exp([3, -2])})
    curve, settings = csv("depth_ft,srp_exact\n1,0.5\n2,1"), {"overtopping.crest_elevation": "99.6952 m"}
    annual = damstat.annual_breach_probability(curve, loading, settings, crest_elevation=100)
    assert annual == pytest.approx(1e-3 * (1 - np.exp(-2)) / 2)
    assert damstat.annual_breach_probability(curve, loading, settings) == pytest.approx(annual * np.e)


@pytest.mark.parametrize(
    ("loading", "crest", "message"),
    [
        ("elevation_ft,aep\n1000,1e-3\n1002,1e-4", None, "give the crest's too"),
        ("elevation_ft,aep\n1000,1e-3\n1002,1e-4", "1000 m", "never rises above the crest"),
        ("elevation_ft,aep\n1000,1e-3\n1002,1e-4", "900 ft", "deeper than every grid"),
        ("elevation_ft,aep\n1000,1e-3\n1002,1e-4", "1000 cfs", "with its unit"),
        ("depth_ft,aep\n0,1e-3\n2,1e-4", "1000 ft", "Leave out the crest"),
        ("depth_ft,return_period\n0,0.001\n2,0.0001", None, 'row 2, column "return_period": it must be a year or more'),
    ],
)
def test_a_loading_that_cannot_be_placed_is_refused(loading, crest, message):
    with pytest.raises(InputError, match=message):
        damstat.annual_breach_probability(csv("depth_ft,srp_exact\n1,0.5\n2,1"), csv(loading), crest_elevation=crest)


# 1 (ft/h)/psf is 0.3048 m in 3600 s at 47.8803 Pa, or 1.76830 cm3/(N s).
@pytest.mark.parametrize(
    ("kd", "mean"),
    [
        ("1,2,5 (ft/h)/psf", 8 / 3),
        ("2,3,7 cm3/(N s)", 4 / 1.7683),
        (("2 cm3/N-s", "3 cm3/N-s", "7 cm3/N-s"), 4 / 1.7683),
        ("uniform(2, 4) cm3/(N s)", 4 / 1.7683),
        ("1,1,5", 7 / 3),
        ("1,5,5", 11 / 3),
    ],
)
def test_kd_may_name_its_unit(kd, mean):
    assert response(grid(lambda kd, su: kd == 5), kd).srp_exact == pytest.approx((mean - 1) / 4, abs=1e-4)


@pytest.mark.parametrize("kd", ["1,2,5 psf", "1 cm3/(N s),2,5 (ft/h)/psf"])
def test_a_unit_of_another_kind_or_two_units_are_refused(kd):
    with pytest.raises(InputError, match="End it with one unit"):
        response(uneven_grid(), kd)


def test_the_command_says_which_units_it_took(cli):
    assert "kd was taken as 0.03 to 1 (ft/h)/psf" in cli(*EXAMPLE)[2]
    _, _, err = cli(*EXAMPLE, "--kd", "0.1,0.2,1 cm3/(N s)", "--su", "20,50,100 kPa")
    assert "0.1 to 1 cm3/(N s), most likely 0.2, which is 0.05655 to 0.5655 (ft/h)/psf" in err and "2089 psf" in err


@pytest.mark.parametrize("seed", [1, 2])
def test_the_seed_and_the_iterations_set_the_draws(seed):
    shares = stats.norm.cdf(np.random.default_rng(seed).standard_normal(7))
    row = response(grid(lambda kd, su: kd == 5), seed=seed, iterations=7)
    assert row.srp == pytest.approx(stats.triang.ppf(shares, 1 / 4).mean())


def test_the_stage_takes_its_soil_and_crest_from_the_parameters(tmp_path):
    grid(lambda kd, su: (kd, su) == (5, 100)).to_csv("grids.csv", index=False)
    write(tmp_path / "loading.csv", "elevation_ft,aep\n50,1e-3\n51,1e-3\n")
    soil = {"kd": "3,3,3", "su": "200,200,200", "crest_elevation": "50 ft"}
    params = load_params(settings={"files": {"grids": "grids.csv", "loading": "loading.csv"}, "overtopping": soil})
    tables = {}
    with_warnings(overtopping.work, SimpleNamespace(write=tables.__setitem__), params)
    assert tables["overtopping_annual"].annual_probability[0] == pytest.approx(1e-3 * (1 / 2) * (3 / 4))


def test_a_soil_in_other_units_gives_the_same_exact_response():
    in_ksf = response(uneven_grid(), su="0.1,0.4,0.5 ksf").srp_exact
    assert in_ksf == pytest.approx(response(uneven_grid()).srp_exact, abs=1e-11)


def test_a_pool_below_the_crest_breaches_nothing_even_if_a_grid_at_the_crest_does():
    curve, loading = csv("depth_ft,srp_exact\n0,1\n2,1"), csv("depth_ft,aep\n-2,1e-2\n2,1e-6")
    assert damstat.annual_breach_probability(curve, loading) == pytest.approx(1e-4)


@pytest.mark.parametrize(("deepest", "is_lower_bound"), [(0.09, False), (0.11, True)])
def test_floods_beyond_the_grids_that_could_add_a_tenth_give_a_lower_bound(deepest, is_lower_bound):
    # Half of all overtoppings breach, and the other half of the deepest floods might.
    curve, loading = csv("depth_ft,srp_exact\n0,0.5\n2,0.5"), csv(f"depth_ft,aep\n0,1e-3\n2,{deepest * 1e-3}")
    annual, warnings = with_warnings(damstat.annual_breach_probability, curve, loading)
    assert annual == pytest.approx(5e-4) and ("lower bound" in warnings) == is_lower_bound
