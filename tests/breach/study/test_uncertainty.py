import io
from itertools import combinations, product

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

import damstat
from damstat.api.breach import open_study
from damstat.breach.study.published import compare_uncertainty
from damstat.breach.study.uncertainty import missing_input_gains
from helpers import FOOT, RAW, csv, one, processed, with_warnings, write

PRINTED = pd.read_csv(RAW / "published/wahl_uncertainty.csv").set_index("equation")
# The rows that differ from print, as an independent calculation on the same table gives them.
OPEN_ROWS = {
    "hagen1982_peak": (33, 32, 0.47, 0.81),
    "costa1985_peak_factor": (33, 31, 0.05, 0.71),
    "costa1985_peak_envelope": (33, 32, 0.67, 0.78),
    "walder1997_peak": (22, 21, 0.13, 0.64),
}
STATISTICS = ["n_before", "n_after", "mean_error", "band_2se"]


def statistics(table, equation, method="published"):
    return tuple(one(table, equation=equation, method=method)[STATISTICS])


@pytest.fixture(scope="module")
def wahl(default_run):
    return processed(default_run, "breach_uncertainty").query("database == 'wahl1998'")


@pytest.mark.parametrize("equation", PRINTED.index)
def test_row_matches_wahls_table_1_or_its_stated_difference(wahl, default_run, equation):
    expected = OPEN_ROWS.get(equation, tuple(PRINTED.loc[equation, STATISTICS]))
    assert statistics(wahl, equation) == pytest.approx(expected, abs=0.006)
    compared = one(processed(default_run, "breach_comparison"), equation=equation)
    assert compared.matches == (equation not in OPEN_ROWS) == pd.isna(compared.difference)


def wahl_numbers(*columns):
    cases = pd.read_csv(RAW / "breach/wahl1998.csv", dtype="str")
    cases.index = cases.name.str.split(",").str[0]
    return [cases[name].str.lstrip("<>").astype(float) for name in columns]


def without_outliers(errors):
    centred = errors - np.median(errors)
    return errors[np.abs(centred) / (1.483 * np.median(np.abs(centred))) <= 2.5]


def test_eight_pairs_of_cases_would_each_close_the_hagen_and_costa_rows():
    storage, height, peak = wahl_numbers("storage_m3", "dam_height_m", "peak_outflow_m3s")
    laws = {
        "hagen1982_peak": (0.54, 0.5),
        "costa1985_peak_factor": (0.981, 0.42),
        "costa1985_peak_envelope": (2.634, 0.44),
    }
    errors = pd.DataFrame(
        {name: np.log10(a * (storage * height) ** b / peak) for name, (a, b) in laws.items()}
    ).dropna()
    printed = PRINTED.loc[list(laws), STATISTICS].to_numpy(float)

    def rows_without(pair):
        columns = np.delete(errors.to_numpy(), pair, axis=0).T
        kept = map(without_outliers, columns)
        return np.array([(columns.shape[1], len(one), one.mean(), 2 * one.std(ddof=1)) for one in kept])

    pairs = list(combinations(range(len(errors)), 2))
    closing = {
        frozenset(errors.index[list(pair)]) for pair in pairs if abs(rows_without(pair) - printed).max() <= 0.006
    }
    assert len(pairs) == 528
    assert closing == {
        frozenset(pair)
        for pair in product(
            ["Break Neck Run", "Davis Reservoir"], ["Lower Two Medicine", "Baldwin Hills", "Bradfield", "Mammoth"]
        )
    }


def test_comparison_keeps_a_printed_row_that_we_lack(wahl):
    compared = compare_uncertainty(wahl[wahl.equation != "evans1986_peak"])
    assert len(compared) == 23 and not one(compared, equation="evans1986_peak").matches


@pytest.mark.slow
def test_command_prints_the_papers_rows_and_writes_nothing(cli, tmp_path):
    status, out, _ = cli("uncertainty")
    assert status == 0 and max(map(len, out.splitlines())) <= 120
    assert ["usbr1988_width", "80", "70", "-0.09", "0.43"] in [line.split()[:5] for line in out.splitlines()]
    assert not list(tmp_path.iterdir())


def test_command_gives_the_rows_of_a_run_for_a_users_file(cli, default_run):
    _, out, _ = cli("uncertainty", RAW / "breach/xu_zhang2009.csv", "--method", "uniform", "--format", "csv")
    ours = pd.read_csv(io.StringIO(out))
    run = processed(default_run, "breach_uncertainty").query("database == 'xu_zhang2009' and method == 'uniform'")
    assert set(ours) == set(run) and list(ours.equation) == list(run.equation)
    assert ours[STATISTICS].to_numpy() == pytest.approx(run[STATISTICS].to_numpy(float), nan_ok=True)


@pytest.mark.slow
def test_command_names_the_column_that_would_test_more(cli, tmp_path):
    cases = write(tmp_path / "mine.csv", "name,Vw (m3),Qp (m3/s)\nA,1e6,500\nB,2e6,900\nC,9e6,1500\nD,5e5,200\n")
    status, out, err = cli("uncertainty", cases)
    assert status == 0 and "evans1986_peak" in out and "water_depth_m" in err


def test_froehlichs_table_is_a_database_beside_the_merged_one(default_run):
    cases = processed(default_run, "breach_cases")
    assert one(cases, database="froehlich2016", name="Oros, Brazil").peak_outflow_m3s == 58_000
    assert one(cases, database="merged", name="Oros, Brazil").peak_outflow_m3s == 9_630
    assert set(cases.origin[cases.database == "merged"]) == {"wahl1998", "xu_zhang2009"}


def test_every_peak_on_which_froehlich_differs_is_listed(default_run):
    cases = processed(default_run, "breach_cases").set_index(["database", "case_id"]).peak_outflow_m3s
    links = pd.read_csv(RAW / "breach/froehlich2016_cross_reference.csv", dtype="str")
    assert links.froehlich_case_id.nunique() == 31
    ratios = []
    for link in links.itertuples():
        twin = ("wahl1998", link.wahl_case_id) if pd.notna(link.wahl_case_id) else ("xu_zhang2009", link.xu_case_id)
        ratios.append(cases["froehlich2016", link.froehlich_case_id] / cases[twin])
    listed = processed(default_run, "breach_disagreements").query("source == 'froehlich2016'")
    listed = listed[listed.field == "peak_outflow_m3s"]
    assert sorted(listed.ratio) == pytest.approx(sorted(ratio for ratio in ratios if abs(ratio - 1) > 0.02))
    assert tuple(one(listed, name="Oros, Brazil")[["wahl", "froehlich"]]) == ("9630", "58000")


@pytest.mark.slow
def test_eroded_volume_matches_only_with_the_clay_core_rule():
    table = damstat.uncertainty_table(settings={"breach.earthfill_words": ["no such text"]})
    assert statistics(table, "macdonald1984_volume") == pytest.approx((60, 57, 0.00, 0.80), abs=0.006)


def test_froehlichs_peak_by_each_method_matches_numpy(wahl):
    volume, depth, peak = wahl_numbers("water_volume_m3", "water_depth_m", "peak_outflow_m3s")
    errors = np.log10(0.607 * volume**0.295 * depth**1.24 / peak).dropna()
    kept = without_outliers(errors)
    for method, used in (("uniform", kept), ("all_cases", errors)):
        expected = (len(errors), len(used), used.mean(), 2 * used.std())
        assert statistics(wahl, "froehlich1995_peak", method) == pytest.approx(expected)
    row = one(wahl, equation="froehlich1995_peak", method="uniform")
    limits = stats.t.interval(0.95, len(kept) - 1, -kept.mean(), kept.std() * np.sqrt(1 + 1 / len(kept)))
    assert (row.t_lower, row.t_upper) == pytest.approx(10 ** np.array(limits))


def test_every_case_has_a_status_for_every_equation(default_run):
    errors, cases = processed(default_run, "breach_errors"), processed(default_run, "breach_cases")
    sizes = {"wahl1998": 108, "xu_zhang2009": 75, "merged": 142, "froehlich2016": 31}
    assert cases.database.value_counts().to_dict() == sizes
    for (database, _, _), count in errors.groupby(["database", "method", "equation"]).size().items():
        assert count == sizes[database]
    assert set(errors.status) == {"kept", "outlier", "set_aside", "missing"}
    assert errors.reason[errors.status != "kept"].notna().all()
    assert errors.error[errors.status.isin(["missing", "set_aside"])].isna().all()


def test_merged_database_keeps_wahls_whole_row(default_run):
    cases = processed(default_run, "breach_cases")
    own, merged = (
        cases[cases.database == name].head(108).drop(columns=["database", "rated_erodibility"]).reset_index(drop=True)
        for name in ("wahl1998", "merged")
    )
    pd.testing.assert_frame_equal(own, merged)
    differs = one(processed(default_run, "breach_disagreements"), name="Apishapa, Colorado", field="breach_width_m")
    assert (differs.wahl, differs.xu_zhang) == ("93", "86.5")


def test_general_rules_flag_the_known_doubtful_cells(default_run):
    doubts = processed(default_run, "breach_quality").query("database == 'wahl1998'")
    assert set(zip(doubts.name.str.split(",").str[0], doubts.field, doubts.value, strict=True)) >= {
        ("Baldwin Hills", "dam_height_m", 71),
        ("Grand Rapids", "water_volume_m3", 25_500),
        ("Sheep Creek", "water_volume_m3", 2_910_000),
        ("Apishapa", "breach_width_m", 93),
    }


def width_row(errors, **options):
    """The row of 3 hw, on cases made to have these errors."""
    cases = pd.DataFrame({"hw (m)": 10.0, "B (m)": 30 / 10 ** np.array(errors, float)})
    return damstat.uncertainty_table(cases, options, "uniform", only="usbr1988_width").iloc[0]


def test_outlier_limit_is_in_units_of_the_scaled_mad():
    # The median is 0 and the MAD 0.1, so the limit lies at 0.37075.
    assert width_row([-0.1, -0.1, 0, 0.1, 0.37]).n_after == 5
    assert width_row([-0.1, -0.1, 0, 0.1, 0.372]).n_after == 4
    assert width_row([-0.1, -0.1, 0, 0.1, 0.372], **{"breach.z_limit": 3}).n_after == 5


@pytest.mark.parametrize(("errors", "note"), [([0, 0, 0, 0, 1], "MAD is zero"), ([0, 0.01, 2], "too few cases")])
def test_outlier_rule_says_when_it_cannot_apply(errors, note):
    row = width_row(errors)
    assert row.n_after == len(errors) and note in row.note


def test_one_case_gives_no_band():
    row = width_row([0.3])
    assert row.mean_error == pytest.approx(0.3) and pd.isna(row.band_2se) and pd.isna(row.t_lower)


@pytest.mark.slow
@settings(max_examples=2)
@given(st.permutations(range(30)))
def test_row_order_and_units_change_no_statistic(order):
    columns = ["name", "water_depth_m", "water_volume_m3", "breach_height_m", "breach_width_m", "peak_outflow_m3s"]
    metric = pd.read_csv(RAW / "breach/xu_zhang2009.csv")[columns].head(30)
    feet = metric[columns[1:]] / FOOT ** np.array([1, 3, 1, 1, 3])
    feet = feet.set_axis(["hw (ft)", "Vw (ft3)", "hb (ft)", "B (ft)", "Qp (cfs)"], axis=1).assign(name=metric.name)
    pd.testing.assert_frame_equal(damstat.uncertainty_table(metric), damstat.uncertainty_table(feet.iloc[order]))


def test_an_equation_that_is_too_high_has_an_interval_below_its_prediction():
    # The mean error is +1 and 2 Se is 0.2.
    row = width_row([0.9, 1, 1.1])
    assert (row.lower, row.upper) == pytest.approx((10**-1.2, 10**-0.8))


def test_sample_sd_divides_by_one_case_fewer_and_leaves_students_interval_alone():
    sample, population = (width_row([0.9, 1, 1.1], **{"breach.sample_sd": choice}) for choice in (True, False))
    assert (sample.band_2se, population.band_2se) == pytest.approx((0.2, 0.2 * (2 / 3) ** 0.5))
    assert [sample.t_upper, population.t_upper] == pytest.approx([10 ** (-1 + 4.302653 * 0.1 * (4 / 3) ** 0.5)] * 2)


def test_a_second_pass_finds_the_outlier_that_the_first_ones_hid():
    errors = np.array([-0.1, -0.05, 0, 0.05, 0.1, 0.5, 3, 3, 3])
    once = without_outliers(errors)
    assert (len(once), len(without_outliers(once))) == (6, 5)
    assert [width_row(errors, **{"breach.outlier_passes": passes}).n_after for passes in (1, 2)] == [6, 5]


def test_min_cases_is_the_fewest_that_the_rule_is_applied_to():
    assert [width_row([-0.1, 0, 0.1, 5], **{"breach.min_cases": least}).n_after for least in (4, 5)] == [3, 4]


TIMES = "hw (m),tf1 (h),tf3 (h),B (m)\n10,1,3,100"
MAKE = "hw (m),Vw (m3),Ver (m3),construction\n10,1e5,1000,"
EARTH, ROCK = 0.0261 * 1e6**0.769 / 1000, 0.00348 * 1e6**0.852 / 1000
# With 2 m of water and 1,000 m3, Walder and O'Connor's eta is 0.784 at 100 m/h, and 0.0784 at 10.
POND = "hw (m),hd (m),Vw (m3),Qp (m3/s),k (m/h)\n2,2,1000,1,"
ETA, SMALL = 100 / 3600 * 1000 / (9.80665**0.5 * 2**3.5), 1.51 * 9.80665**0.5 * 2**2.5


@pytest.mark.parametrize(
    ("key", "value", "cases", "equation", "usual", "changed"),
    [
        ("use_bounds", False, "hw (m),B (m)\n10,>15\n10,30", "usbr1988_width", 2**0.5, 1),
        ("observed_time", "shortest", TIMES, "usbr1988_time", 1.1 / 2, 1.1 / 1),
        ("observed_time", "longest", TIMES, "usbr1988_time", 1.1 / 2, 1.1 / 3),
        ("observed_geometry", False, TIMES, "usbr1988_time", 1.1 / 2, 0.33 / 2),
        ("assume_classes", False, "Vw (m3),B (m)\n1e6,23", "froehlich2016_width", 1, None),
        ("resistant_words", ["boulder"], MAKE + "boulders", "macdonald1984_volume", EARTH, ROCK),
        ("earthfill_words", ["soft rock"], MAKE + "soft rock", "macdonald1984_volume", ROCK, EARTH),
        ("incidental_words", ["ramp"], MAKE + "earth with rock ramp", "macdonald1984_volume", ROCK, EARTH),
        ("volume_needs_construction", False, MAKE, "macdonald1984_volume", None, EARTH),
        ("walder_small_limit", 0.6, POND + "100", "walder1997_peak", SMALL * ETA**0.94, None),
        (
            *("set_aside", False, 'name,hw (m),Vw (m3),Qp (m3/s)\n"Frankfurt, Germany",1,1e6,1'),
            *("froehlich1995_peak", None, 0.607 * 1e6**0.295),
        ),
    ],
)
def test_parameter_changes_the_mean_ratio_as_by_hand(key, value, cases, equation, usual, changed):
    for options, expected in (({}, usual), ({f"breach.{key}": value}, changed)):
        table, _ = with_warnings(damstat.uncertainty_table, csv(cases), options, "published", only=equation)
        assert 10 ** table.mean_error[0] == pytest.approx(expected or np.nan, nan_ok=True)


def test_erosion_rate_stands_in_where_a_case_has_none():
    settings = {"breach.erosion_rate_m_h": 10}
    table, _ = with_warnings(damstat.uncertainty_table, csv(POND), settings, "uniform", only="walder1997_peak")
    assert 10 ** table.mean_error[0] == pytest.approx(SMALL * (ETA / 10) ** 0.94)


def test_terminal_gives_students_interval_for_a_few_cases(cli, tmp_path):
    # Synthetic errors of -1, 0 and +1: Student's half-width is 4.303 * sqrt(4/3) = 4.97.
    _, out, _ = cli("uncertainty", write(tmp_path / "few.csv", "hw (m),B (m)\n10,3\n10,30\n10,300\n"))
    assert "1.08e-05 to 9.3e+04 t" in out and "Student" in out


@pytest.mark.slow
def test_files_of_params_yaml_are_taken_as_a_run_takes_them(cli, tmp_path):
    write(tmp_path / "first.csv", "hw (m),B (m)\n10,30\n")
    write(tmp_path / "second.csv", "hw (m),B (m)\n10,30\n20,50\n")
    write(tmp_path / "params.yaml", "files: {breach: [first.csv, second.csv]}")

    def counts(*more):
        table = csv(cli("uncertainty", *more, "--only", "usbr1988_width", "--format", "csv")[1])
        return dict(zip(table.database, table.n_before, strict=True))

    assert counts() == {"first": 1, "second": 2}
    assert counts("second.csv") == {"own": 2} and counts("wahl1998") == {"wahl1998": 80}
    status, _, err = cli("compare", "usbr1988_width", "vonthun1990_width")
    assert status == 2 and "first.csv, second.csv" in err


def test_only_takes_equations_methods_and_quantities():
    table = damstat.uncertainty_table(method="uniform", only=["evans1986_peak", "usbr1988", "eroded_volume"])
    assert set(table.equation) == {"evans1986_peak", "usbr1988_width", "usbr1988_time", "macdonald1984_volume"}
    with pytest.raises(damstat.InputError, match="Did you mean evans1986"):
        damstat.uncertainty_table(only="evans")
    with pytest.raises(damstat.InputError, match="figure is of one equation"):
        damstat.uncertainty_table(only="usbr1988", figure="both.png")


@pytest.mark.slow
@pytest.mark.parametrize("count", [2, 17, 25])
@pytest.mark.parametrize("field", ["failure_time_h", "breach_height_m", "erodibility"])
def test_filling_a_column_tests_as_many_more_equations_as_promised(field, count):
    random = np.random.default_rng(0)
    sizes = ["water_depth_m", "breach_height_m", "dam_height_m", "failure_time_h", "breach_width_m", "peak_outflow_m3s"]
    whole = pd.DataFrame(random.uniform(10, 20, (count, 6)), columns=sizes)
    whole = whole.assign(water_volume_m3=random.uniform(1e6, 1e7, count), mode="P", type="HD", erodibility="high")
    study = open_study(whole.drop(columns=field))
    promised = one(missing_input_gains(study.cases, study.catalogue, study.params), field=field)
    before, after = (damstat.uncertainty_table(cases, method="uniform") for cases in (whole.drop(columns=field), whole))
    assert promised.equations == (after.n_before > 0).sum() - (before.n_before > 0).sum() > 0
    assert promised.tests == after.n_before.sum() - before.n_before.sum()


def test_saved_table_holds_the_rows_that_were_asked_for_and_spares_the_input(tmp_path):
    damstat.uncertainty_table(only="usbr1988", save="saved.csv")
    saved = pd.read_csv(tmp_path / "saved.csv")
    assert saved[["method", "n_before", "n_after"]].to_numpy().tolist() == [
        ["published", 80, 70],
        ["published", 40, 39],
    ]
    with pytest.raises(damstat.InputError, match="over an input"):
        damstat.uncertainty_table(add="saved.csv", save="saved.csv")


def test_only_is_not_mistaken_for_the_tables_method():
    with pytest.raises(damstat.InputError, match="use --method uniform"):
        damstat.uncertainty_table(only="uniform")
