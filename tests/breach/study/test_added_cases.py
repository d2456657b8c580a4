import numpy as np
import pandas as pd
import pytest

import damstat
from helpers import RAW, csv, one, processed, with_warnings, write

# Synthetic. Three times the depth is 30, 60 and 90 ft, so the errors are 0, -0.1 and +2.
NEW = f"name,hw (ft),B (ft)\nSynthetic A,10,30\nSynthetic B,20,{60 * 10**0.1}\nSynthetic C,30,0.9\n"


def with_added(add, cases=None, method="published"):
    table, warnings = with_warnings(damstat.uncertainty_table, cases, method=method, add=add, only="usbr1988_width")
    return table.iloc[0], warnings


def test_row_is_that_of_all_the_cases_beside_wahls_printed_one():
    wahl = pd.read_csv(RAW / "breach/wahl1998.csv", dtype="str")
    depth, width = (wahl[name].str.lstrip("<>").astype(float) for name in ("water_depth_m", "breach_width_m"))
    errors = np.r_[np.log10(3 * depth / width).dropna(), 0, -0.1, 2]
    distances = np.abs(errors - np.median(errors))
    kept = errors[distances <= 2.5 * 1.483 * np.median(distances)]
    row, warnings = with_added(csv(NEW))
    assert (row.n_before, row.n_after, row.mean_error) == pytest.approx((83, len(kept), kept.mean()))
    assert (row.previous_n_before, row.previous_n_after, round(row.previous_band_2se, 2)) == (80, 70, 0.43)
    assert row.added_outliers == "Synthetic C" and not warnings


@pytest.mark.parametrize(
    ("name", "year", "is_new"),
    [
        ("Teton Dam", None, False),
        ("TETON, ID", 1976, False),
        ("Teton, USA", None, False),
        ("Orós", None, False),
        ("South Fork", None, False),
        ("Teton, ID, USA", None, False),
        ("Teton, Fremont County, Idaho", None, False),
        ("Teton Dam failure 1976", None, False),
        ("Buffalo Cr.", None, False),
        ("Castle Wood", None, False),
        ("Teton (2020)", None, True),
        ("Teton, Wyoming, USA", None, True),
        ("Teton, Wyoming", None, True),
        ("Teton", 2020, True),
    ],
)
def test_a_dam_that_is_there_is_named_and_not_counted_twice(name, year, is_new):
    row, warnings = with_added(pd.DataFrame([{"name": name, "year_failed": year, "hw (m)": 11, "B (m)": 33}]))
    assert row.n_before == 80 + is_new and name in warnings
    assert ("not counted twice" in warnings) != is_new


@pytest.mark.slow
def test_a_failure_is_known_by_its_numbers_under_another_name_and_in_feet():
    teton = one(pd.read_csv(RAW / "breach/wahl1998.csv", dtype="str"), name="Teton, Idaho")
    sizes = {f"{name}_ft": round(float(teton[f"{name}_m"]) / 0.3048, 1) for name in ("water_depth", "breach_height")}
    row, warnings = with_added(pd.DataFrame([{"name": "Case X", **sizes, "breach_width_m": teton.breach_width_m}]))
    assert row.n_before == 80 and "Case X (as Teton, Idaho)" in warnings


@pytest.mark.slow
def test_xu_and_zhangs_cases_join_wahls_as_in_the_cross_reference():
    row, warnings = with_added(RAW / "breach/xu_zhang2009.csv")
    assert "41 of the 75" in warnings
    assert row.n_before == damstat.uncertainty_table("merged", only="usbr1988_width").n_before[0]


def test_names_that_differ_by_a_number_are_other_dams():
    names = ["Synthetic 1976", "Synthetic 1977", "Synthetic 1-12", "Synthetic 11-2"]
    row, warnings = with_added(pd.DataFrame({"name": names, "hw (m)": [5, 6, 7, 8], "B (m)": 20}))
    assert row.n_before == 84 and not warnings


def test_each_case_that_is_left_out_is_named():
    names = pd.read_csv(RAW / "breach/wahl1998.csv").name[:12]
    _, warnings = with_added(pd.DataFrame({"name": names, "hw (m)": 11, "B (m)": 33}))
    assert all(name in warnings for name in names)


def test_cases_given_twice_count_once_and_unnamed_ones_are_not_confused():
    assert with_added([csv(NEW), csv(NEW)])[0].n_before == 83
    row, warnings = with_added(csv("hw (m),B (m)\n5,20\n6,30"), csv("hw (m),B (m)\n7,20\n8,30"))
    assert (row.previous_n_before, row.n_before) == (2, 4) and not warnings


@pytest.mark.slow
def test_command_shows_each_row_before_and_after(cli, tmp_path):
    _, out, _ = cli("uncertainty", "--add", write(tmp_path / "new.csv", NEW))
    (line,) = [line for line in out.splitlines() if "usbr1988_width" in line and "->" in line]
    assert "80 -> 83" in line and line.endswith("Synthetic C")


def test_compare_takes_added_cases_and_their_own_settings(cli, tmp_path):
    path = write(tmp_path / "new.csv", "name,Deep,Wide,Vw (m3)\nSynthetic A,10,30,1e6\n")
    columns = "input.add.columns={Deep: hw (m), Wide: B (m)}"
    _, out, _ = cli(
        "compare", "usbr1988_width", "vonthun1990_width", "--add", path, "--set", columns, "--format", "csv"
    )
    assert set(csv(out).n) == {79}


@pytest.mark.slow
def test_run_joins_the_cases_in_a_new_database_and_leaves_wahls_alone(tmp_path):
    write(tmp_path / "new.csv", NEW)
    write(tmp_path / "params.yaml", "files: {add: [new.csv]}")
    for stage in ("cases", "uncertainty"):
        damstat.run(tmp_path, stage=stage)
    row = one(processed(tmp_path, "breach_additions"), method="published", equation="usbr1988_width")
    assert (row.database, row.previous_n_before, row.n_before) == ("wahl1998+new", 80, 83)
    assert processed(tmp_path, "breach_comparison").matches.sum() == 19
    assert set(processed(tmp_path, "breach_quality").query("database == 'wahl1998+new'").name) <= {"Synthetic C"}
