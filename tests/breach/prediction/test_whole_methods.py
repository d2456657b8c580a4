import io

import numpy as np
import pandas as pd
import pytest

import damstat
from helpers import FOOT, csv, one

DAMS = csv("""
    name,hw (m),Vw (m3),hd (m),hb (m),C (m),Zu,Zd,L (m),failure_mode,dam_type,erodibility
    TD-39,44.26,357.98e6,42.9,42.9,9.15,3.3,3.3,,overtopping,core_wall,low
    Sayers,27.98064,230661104,,29.8704,7.62,3.5,3.5,,piping,core_wall,low
    middling,20,5e6,20,20,8,3,2,,overtopping,zoned,high
    short crest,20,5e6,20,20,8,3,2,70,overtopping,zoned,high
    deep pond,28,150000,30,30,8,3,2,,piping,zoned,high
    shallow lake,5,3e8,6,6,8,3,2,,overtopping,concrete_face,medium
    no sizes,,,,,8,3,2,,piping,zoned,high
    """)
WIDTHS = ("bottom_width", "breach_width", "top_width")


@pytest.fixture(scope="module")
def methods():
    return damstat.predict(DAMS, by_method=True, codes=True)


@pytest.fixture(scope="module")
def equations():
    return damstat.predict(DAMS, codes=True)


@pytest.mark.parametrize(
    ("method", "bottom", "slope", "time"),
    [
        ("froehlich1995", 221.4, 1.4, 2.95),
        ("froehlich2008", 179.86, 1.0, 2.47),
        ("macdonald1984", 249.0, 0.5, 3.32),
        ("vonthun1990", 144.2, 0.5, 1.14),
        ("xu2009", 136.7, 0.98, 13.92),
    ],
)
def test_each_method_gives_the_breach_of_td39s_worked_example(methods, method, bottom, slope, time):
    row = one(methods, name="TD-39", method=method)
    assert (row.bottom_width_m, row.side_slope, row.failure_time_h) == pytest.approx((bottom, slope, time), rel=0.005)


@pytest.mark.parametrize(
    ("method", "feet", "hours"), [("froehlich1995", 446, 3.2), ("macdonald1984", 745, 2.5), ("vonthun1990", 361, 0.8)]
)
def test_each_method_gives_the_breach_of_hecs_example_plans(methods, method, feet, hours):
    row = one(methods, name="Sayers", method=method)
    assert row.bottom_width_m / FOOT == pytest.approx(feet, rel=0.005) and round(row.failure_time_h, 1) == hours


@pytest.mark.parametrize("cell", ["", "_lower", "_upper"])
def test_widths_and_their_limits_describe_one_trapezoid_or_triangle(methods, cell):
    rows = methods.dropna(subset=f"bottom_width{cell}_m")
    bottom, mean, top = (rows[f"{width}{cell}_m"].to_numpy() for width in WIDTHS)
    assert len(rows) > 25 and (bottom >= 0).all() and (top >= bottom).all()
    assert mean == pytest.approx((bottom + top) / 2)
    # A triangle's limits keep the slope that the method itself gives, which its row no longer shows.
    shown = (bottom > 0) & (rows.bottom_width_m > 0)
    assert (mean - bottom)[shown] == pytest.approx((rows.side_slope * rows.breach_height_m)[shown])


def test_a_methods_line_repeats_its_equations_rows(methods, equations):
    columns = {"width": "breach_width{}_m", "bottom_width": "bottom_width{}_m", "time": "failure_time{}_h"}
    for line in (
        methods[methods.method.isin(["recommended", "froehlich2008"])]
        .dropna(subset="bottom_width_m")
        .to_dict("records")
    ):
        for word, column in columns.items():
            row = one(equations, name=line["name"], equation=f"{line['method']}_{word}")
            assert [row.value, row.lower, row.upper] == [line[column.format(end)] for end in ("", "_lower", "_upper")]


def test_bottom_widths_limits_are_the_mean_widths_less_the_sides(equations):
    mean, bottom = (
        one(equations, name="middling", equation=f"froehlich1995_{word}") for word in ("width", "bottom_width")
    )
    assert (mean.lower, mean.upper, bottom.lower, bottom.upper) == pytest.approx((24, 169, 0, 141), abs=0.6)


def test_negative_bottom_becomes_a_triangle_of_the_same_area(methods, equations):
    row = one(methods, name="deep pond", method="froehlich2008")
    mean = 0.27 * 150_000**0.32 * 30**0.04
    assert (row.bottom_width_m, row.breach_width_m, row.side_slope) == pytest.approx((0, mean, mean / 30))
    rows = equations[(equations.name == "deep pond") & equations.equation.str.startswith("froehlich2008")]
    assert len(rows) == 4 and rows.flag_codes.str.contains("triangle").all() and "triangle" in row.flag_codes


def test_bottom_wider_than_the_top_is_flagged_on_the_whole_method(methods, equations):
    rows = equations[(equations.name == "shallow lake") & equations.equation.str.startswith("xu2009")]
    assert len(rows) == 6 and rows.flag_codes.str.contains("overhang").all()
    assert one(methods, name="shallow lake", method="xu2009").side_slope == 0


def test_top_width_beyond_the_crest_is_flagged(methods, equations):
    row = one(methods, name="short crest", method="froehlich1995")
    assert row.top_width_m == pytest.approx(90, abs=0.5) and "top width exceeds the crest length" in row["flags"]
    assert "top width exceeds" in one(equations, name="short crest", equation="froehlich1995_width")["flags"]
    assert "crest" not in one(methods, name="middling", method="froehlich1995")["flags"]


@pytest.mark.parametrize(("crest", "most"), [(70, 10_675), (20, 3050)])
def test_peaks_and_limits_above_critical_flow_over_the_whole_crest_are_flagged(crest, most):
    dam = DAMS[DAMS.name == "short crest"].assign(**{"L (m)": crest})
    peaks = damstat.predict(dam, only="peak_outflow", codes=True)
    codes = peaks.flag_codes.str.split("; ")
    over, limit_over = (
        np.array([code in cell for cell in codes]) for code in ("over_critical_flow", "limit_over_critical_flow")
    )
    assert (over == (peaks.value > most)).all() and over.any() == (crest == 20)
    assert (limit_over == (~over & (peaks.upper > most))).all() and limit_over.any()


@pytest.mark.parametrize(
    ("dam", "method", "agencies"),
    [
        # 2.8 dam heights wide, 1:1, 0.63 h.
        ("middling", "froehlich2008", "FERC, NWS, USACE"),
        # Its slope is 1.4.
        ("middling", "froehlich1995", "none"),
        # 3.9 dam heights wide, 0.5:1, 1.14 h.
        ("TD-39", "vonthun1990", "USACE"),
    ],
)
def test_breach_is_compared_with_the_agencies_ranges(methods, dam, method, agencies):
    assert one(methods, name=dam, method=method).within_ranges == agencies


def test_colorados_checks_are_flagged(methods):
    assert "colorado_width" in one(methods, name="deep pond", method="froehlich2008").flag_codes
    assert "colorado_rate" in one(methods, name="TD-39", method="xu2009").flag_codes
    assert "colorado" not in one(methods, name="middling", method="froehlich2008").flag_codes


def test_only_picks_a_method_and_changes_none_of_its_rows(equations):
    picked = damstat.predict(DAMS, only="froehlich2008", codes=True).dropna(subset="equation")
    rows = equations[equations.equation.str.startswith("froehlich2008", na=False)]
    pd.testing.assert_frame_equal(picked.reset_index(drop=True), rows.reset_index(drop=True))


@pytest.mark.slow
def test_command_prints_one_line_for_each_method(cli, methods):
    DAMS.to_csv("dams.csv", index=False)
    status, out, _ = cli("predict", "dams.csv", "--by-method")
    assert status == 0 and max(map(len, out.splitlines())) <= 120
    assert ["froehlich2008", "180", "223", "266", "1", "2.47"] in [line.split()[:6] for line in out.splitlines()]
    feet = pd.read_csv(io.StringIO(cli("predict", "dams.csv", "--by-method", "--units=us", "--format=csv")[1]))
    assert list(feet.top_width_upper_ft * FOOT) == pytest.approx(list(methods.top_width_upper_m), nan_ok=True)
