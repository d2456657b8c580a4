"""`damstat hydrograph`, as its users call it. Every dam here is synthetic."""

import io
import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import damstat
from damstat.breach.outflow.hydraulics import Breaches
from damstat.breach.outflow.messages import Advice
from damstat.breach.outflow.reservoir import NO_INFLOW, PowerLaw
from damstat.breach.outflow.routing import route
from damstat.params.sections import Outflow
from helpers import FOOT, csv, one, with_warnings

DAM = {"water_depth": "10 m", "water_volume": "1e6 m3", "failure_mode": "overtopping"}
FLAGS = ["--water-depth", "10 m", "--water-volume", "1e6 m3", "--failure-mode", "piping"]
SUDDEN = {"bottom_width": "20 m", "side_slope": 0, "failure_time": "0 h"}
SUDDEN_PEAK = 1.705 * 20 * 10**1.5


def summary(dams=None, **options):
    return damstat.hydrograph(dams, summary=True, codes=True, **options).set_index("quantity")


def test_the_command_prints_the_hydrograph_and_says_what_it_assumed(cli):
    status, out, err = cli("hydrograph", *FLAGS, "--format", "csv", "--set", "outflow.growth=sine")
    rows = pd.read_csv(io.StringIO(out))
    assert status == 0
    assert list(rows)[:6] == ["name", "method", "time_h", "outflow_m3s", "water_depth_m", "water_volume_m3"]
    assert list(rows)[6:] == ["inflow_m3s", "breach_m3s", "spillway_m3s", "crest_m3s"]
    assert rows.breach_m3s.equals(rows.outflow_m3s)
    assert rows.iloc[0].tolist() == ["dam", "recommended", 0, 0, 10, 1e6, 0, 0, 0, 0]
    assert (3600 * rows.time_h.diff() * rows.outflow_m3s.rolling(2).mean()).sum() == pytest.approx(1e6, rel=0.001)
    said = " ".join(err.split())
    for assumption in ("sine curve", "1.705", "power 2.5", "a pipe 5 m above", "no inflow", "40 time steps"):
        assert assumption in said


@pytest.mark.slow
def test_the_summary_has_the_columns_of_predict(cli):
    _, out, _ = cli("hydrograph", *FLAGS, "--summary", "--method", "froehlich2008", "--format", "json")
    rows = pd.DataFrame(json.loads(out))
    assert list(rows) == list(damstat.predict(**DAM))
    assert rows.quantity.tolist() == ["peak_outflow", "time_to_peak", "released_volume", "breach_start", "highest_pool"]
    assert rows.unit.tolist() == ["m3/s", "h", "m3", "h", "m"]
    assert set(rows.equation) == {"froehlich2008"}


def test_us_units_convert_every_column():
    rows = damstat.hydrograph(**DAM, **SUDDEN, units="us")
    assert list(rows)[2:6] == ["time_h", "outflow_cfs", "water_depth_ft", "water_volume_acft"]
    assert rows.iloc[0, 3:6].tolist() == pytest.approx([SUDDEN_PEAK / FOOT**3, 10 / FOOT, 1e6 / 1233.48184])
    assert set(rows.method) == {"given"}


@pytest.mark.slow
def test_a_method_is_routed_with_its_bottom_width_and_not_its_mean():
    mean, seconds = 0.27 * 1.3 * 1e6**0.32 * 10**0.04, 63.2 * np.sqrt(1e6 / (9.80665 * 100))
    sizes = (np.array([size]) for size in (mean - 10, 1.0, 10.0, seconds, 10.0, False))
    expected = route(Breaches(*sizes), PowerLaw(10, 1e6, 2.5), NO_INFLOW, Outflow()).peak[0]
    found = summary(**DAM, method="froehlich2008")
    assert found.value.peak_outflow == pytest.approx(expected, rel=1e-6)
    assert "water depth stands in for breach height" in found["flags"].peak_outflow


@pytest.mark.slow
def test_the_default_breach_is_the_one_that_predict_recommends():
    values = damstat.predict(**DAM, only=["recommended"]).set_index("quantity").value
    given = {
        "bottom_width": f"{values.bottom_width} m",
        "side_slope": float(values.side_slope),
        "failure_time": f"{values.failure_time} h",
    }
    assert summary(**DAM).value.tolist() == pytest.approx(summary(**DAM, **given).value.tolist())


@pytest.mark.parametrize(
    ("table", "dam"),
    [
        ("depth_m,storage_m3\n0,0\n12,1200000", {"water_depth": "10 m"}),
        ("depth_m,storage_m3\n0,0\n12,1200000", {"water_volume": "1000000 m3"}),
        ("depth_m,storage_m3\n6,600000\n12,1200000", {"water_depth": "10 m"}),
        ("Stage (m),Volume (m3)\n112,1200000\n100,0", {"water_depth": "10 m"}),
        ("elevation_m,area_m2\n100,100000\n112,100000", {"pool_elevation": "110 m"}),
        (
            "elevation_m,storage_m3\n90,0\n100,50000\n112,1250000",
            {"pool_elevation": "110 m", "floor_elevation": "100 m"},
        ),
    ],
)
def test_each_form_of_a_storage_table_gives_the_closed_form(table, dam):
    rows = damstat.hydrograph(stage_storage=csv(table), **dam, **SUDDEN)
    assert rows.water_volume_m3[0] == pytest.approx(1e6)
    closed = (10**-0.5 + 1.705 * 20 * 3600 * rows.time_h / 2e5) ** -2
    assert rows.water_depth_m.tolist() == pytest.approx(closed.tolist(), rel=0.005)


def test_rows_of_equal_storage_hold_no_water():
    table = csv("depth_m,storage_m3\n0,0\n1,0\n2,0\n5,200000\n6,200000\n12,1400000")
    rows = damstat.hydrograph(stage_storage=table, water_depth="10 m", failure_mode="piping")
    assert (3600 * rows.time_h.diff() * rows.outflow_m3s.rolling(2).mean()).sum() == pytest.approx(1e6, rel=0.001)


def test_a_volume_at_odds_with_the_table_is_flagged():
    found = summary(**DAM, stage_storage=csv("depth_m,storage_m3\n0,0\n10,2000000"))
    assert "volume_from_table" in found.flag_codes.peak_outflow
    assert found.value.released_volume == pytest.approx(2e6, rel=0.001)


@pytest.mark.slow
def test_a_surface_area_sets_the_exponent():
    by_area = summary(**DAM, surface_area="15 ha").value.peak_outflow
    assert by_area == pytest.approx(summary(**DAM, storage_exponent=1.5).value.peak_outflow)
    assert by_area < 0.95 * summary(**DAM).value.peak_outflow


def test_inflow_is_released_too_and_a_pool_over_the_crest_is_flagged():
    found = summary(**DAM, inflow=csv("Time (min),Flow (m3/s)\n-60,0\n0,0\n30,5000\n120,0"))
    assert found.value.released_volume == pytest.approx(1e6 + 5000 * 3600, rel=0.001)
    assert "pool_over_crest" in found.flag_codes.peak_outflow


@pytest.mark.slow
def test_draws_leave_the_values_as_they_were_under_a_steady_inflow():
    options = DAM | {"inflow": csv("time_h,inflow_m3s\n0,20")}
    assert summary(**options, draws=50).value.tolist() == pytest.approx(summary(**options).value.tolist())


@pytest.mark.slow
def test_a_peak_outside_the_recommended_limits_is_said():
    found, warned = with_warnings(summary, **DAM, **SUDDEN | {"bottom_width": "900 m"})
    assert found.flag_codes.peak_outflow == "peak_outside_limits"
    assert "disagrees with the recommended peak" in warned
    assert "disagrees" not in with_warnings(summary, **DAM)[1]


@pytest.mark.slow
def test_a_predicted_breach_is_cut_to_the_crest_but_a_given_one_is_not():
    cut = summary(**DAM, crest_length="15 m", failure_time="0 h")
    assert cut.value.peak_outflow == pytest.approx(1.705 * 15 * 10**1.5)
    assert "cut_to_crest" in cut.flag_codes.peak_outflow
    given = summary(**DAM, **SUDDEN, crest_length="15 m")
    assert given.value.peak_outflow == pytest.approx(SUDDEN_PEAK)
    assert "wider_than_crest" in given.flag_codes.peak_outflow


def test_every_dam_of_a_file_keeps_a_row():
    dams = csv("name,water_depth_m,water_volume_m3,failure_mode\nA,10,1e6,piping\nB,10,,piping\nA,5,1e5,overtopping")
    rows = damstat.hydrograph(dams, summary=True)
    assert rows.name.tolist() == ["A"] * 5 + ["B"] + ["A"] * 5
    assert one(rows, name="B")["flags"] == "not routed: it needs --water-volume"
    assert rows.value[[2, 8]].tolist() == pytest.approx([1e6, 1e5], rel=0.001)


@pytest.mark.slow
def test_the_erosion_model_gives_the_span_of_a_range_of_kd():
    options = DAM | {"failure_mode": "piping", "method": "erosion", "pipe_height": "1 m"}
    span, soft = summary(**options, kd="5:80"), summary(**options, kd=80)
    assert span.upper.peak_outflow == pytest.approx(soft.value.peak_outflow, rel=0.001)
    assert span.lower.peak_outflow < span.value.peak_outflow < span.upper.peak_outflow
    assert np.isnan(soft.lower.peak_outflow)
    assert "a pipe 1 m above" in " ".join(soft.attrs["assumptions"])


@pytest.mark.parametrize(
    ("file", "flags", "message"),
    [
        (
            "depth_m,storage_m3\n0,0\n5,900\n12,800",
            ["--stage-storage"],
            'row 4, column "storage_m3": the storage falls',
        ),
        ("depth_m,storage_m3\n0,0\n12,9\n5,8", ["--stage-storage"], 'row 4, column "depth_m": the level is not above'),
        ("depth_m,storage_m3\n0,0\n5,\n12,800", ["--stage-storage"], 'row 3, column "storage_m3": the cell is empty'),
        ("depth_m,storage_m3\n0,0\n9,1e6", ["--stage-storage"], "the pool, at 10 m, is above the last level"),
        ("depth_m,storage_m3\n0,0\n11,0\n12,5", ["--stage-storage"], "holds no water"),
        ("depth_m,storage_m3\n12,1e6", ["--stage-storage"], "at least two levels"),
        ("depth_m,storage_m3\n0,0\n12,1e6", ["--storage-exponent", "2", "--stage-storage"], "Give only one"),
        ("time_h,inflow_m3s\n0,5\n1,-5", ["--inflow"], 'row 3, column "inflow_m3s"'),
        ("time_h,inflow_m3s\n0,5\n0,6", ["--inflow"], "the time is not after that of row 2"),
        ("", ["--failure-time", "2"], "unit"),
        ("", ["--bottom-width", "0 m", "--side-slope", "0"], "no opening"),
        ("", ["--storage-exponent", "0.5"], "must be from 1 to 6"),
        ("", ["--pipe-height", "1400 ft"], "a height, not an elevation"),
        ("", ["--draws", "-3"], "Give from 20"),
        ("", ["--kd", "3"], "Add --method erosion"),
        ("", ["--method", "erosion", "--kd", "2,5"], "--kd 2.5:30"),
        ("", ["--method", "erosion", "--draws", "100"], "takes no --draws"),
        ("", ["--method", "froelich2008"], "Did you mean froehlich2008"),
        ("", ["--method", "usbr1988"], "give --side-slope"),
    ],
)
def test_bad_input_is_explained_and_nothing_is_written(cli, file, flags, message):
    Path("table.csv").write_text(file)
    status, out, err = cli("hydrograph", *FLAGS, "--figure", "flood.png", *flags, *(["table.csv"] if file else []))
    assert (status, out) == (2, "")
    assert message in err
    assert not Path("flood.png").exists()


@pytest.mark.slow
def test_inflow_that_lifts_the_pool_out_of_the_table_is_an_error():
    table, inflow = csv("depth_m,storage_m3\n0,0\n10,1e6"), csv("time_h,inflow_m3s\n0,3000")
    with pytest.raises(damstat.InputError, match="Add higher rows"):
        damstat.hydrograph(**DAM, stage_storage=table, inflow=inflow)


@pytest.mark.parametrize(
    ("table", "floor", "pool", "volume"),
    [
        # The area is 5,000 m2 for each metre of depth, so the storage is 2,500 times the depth squared.
        ("100,0\n160,300000", 130, 160, 2500 * (60**2 - 30**2)),
        ("100,0\n160,300000", 100, 120.2, 2500 * 20.2**2),
        ("140,200000\n150,250000\n160,300000", 100, 160, 2500 * 60**2),
    ],
)
def test_a_table_of_areas_holds_the_water_under_a_straight_line_between_its_rows(table, floor, pool, volume):
    sizes = {"floor_elevation": f"{floor} m", "pool_elevation": f"{pool} m", "failure_mode": "overtopping"}
    found, warnings = with_warnings(summary, stage_storage=csv(f"elevation_m,area_m2\n{table}"), **sizes)
    assert found.value.released_volume == pytest.approx(volume, rel=0.001)
    assert ("above the breach floor" in warnings) == table.startswith("140")


@pytest.mark.slow
@pytest.mark.parametrize("breach", [SUDDEN, {"method": "erosion", "kd": 10}])
def test_contradictory_inputs_are_flagged_whatever_the_breach(breach):
    assert "depth_above_dam" in summary(**DAM, dam_height="5 m", **breach).flag_codes.peak_outflow


@pytest.mark.slow
def test_the_weir_coefficient_and_the_exponent_are_those_of_the_closed_form():
    """With V = V0 (h/h0)^2, the square root of the depth falls at a steady rate."""
    rows = damstat.hydrograph(
        **DAM, **SUDDEN, settings={"outflow.weir_coefficient": 1.4, "outflow.storage_exponent": 2}
    )
    early = rows[rows.water_depth_m > 1]
    depth = (10**0.5 - 1.4 * 20 * 100 / 4e6 * 3600 * early.time_h) ** 2
    assert early.outflow_m3s.tolist() == pytest.approx((1.4 * 20 * depth**1.5).tolist(), rel=0.005)


def test_routing_ends_with_about_the_undrained_share_left():
    left = (
        1
        - summary(
            **DAM, **SUDDEN, settings={"outflow.undrained_share": 0.02, "outflow.storage_exponent": 1}
        ).value.released_volume
        / 1e6
    )
    assert 0.005 < left <= 0.02


@pytest.mark.slow
def test_an_unknown_mode_starts_as_the_settings_say():
    settings = {"outflow.unknown_mode": "piping", "outflow.pipe_height_share": 0.2}
    breach = SUDDEN | {"failure_time": "1 h", "water_depth": "10 m", "water_volume": "1e6 m3"}
    sizes = (np.array([size]) for size in (20.0, 0.0, 10.0, 3600.0, 2.0, True))
    expected = route(Breaches(*sizes), PowerLaw(10, 1e6, 2.5), NO_INFLOW, Outflow()).peak[0]
    assert summary(**breach, settings=settings).value.peak_outflow == pytest.approx(expected)
    assert summary(**breach).value.peak_outflow != pytest.approx(expected, rel=0.02)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("table", "hours"),
    [
        ("time,inflow_cfs\n0:00,50\n1:00,400\n2:30,3000\n6:00,100", [0, 1, 2.5, 6]),
        (
            "Date,Time,Inflow (cfs)\n01Jan2000,00:00,50\n01Jan2000,06:00,400\n"
            "01Jan2000,24:00,3000\n02Jan2000,24:00,100",
            [0, 6, 24, 48],
        ),
    ],
)
def test_an_inflow_may_have_clock_times_and_dates(table, hours):
    Path("inflow.csv").write_text(table)
    rows = damstat.hydrograph(**DAM, inflow="inflow.csv", trigger="1 h", units="us")
    assert np.interp(hours, rows.time_h, rows.inflow_cfs) == pytest.approx([50, 400, 3000, 100])


@pytest.mark.slow
def test_a_concrete_dam_is_routed_only_with_a_breach_of_ones_own():
    for options in ({}, {"method": "erosion"}, SUDDEN | {"draws": 20}):
        with pytest.raises(damstat.InputError, match="a concrete dam is not an embankment"):
            summary(**DAM, dam_type="concrete arch", **options)
    assert summary(**DAM, **SUDDEN, dam_type="concrete arch").value.peak_outflow == pytest.approx(SUDDEN_PEAK)


@pytest.mark.slow
@pytest.mark.parametrize("column", ["dam_type", "construction"])
def test_any_dam_that_is_no_embankment_is_routed_only_with_its_own_breach(column):
    dams = pd.DataFrame([DAM | {column: "double curvature"}])
    with pytest.raises(damstat.InputError, match="To route a breach of your own"):
        summary(dams=dams)
    assert summary(dams=dams, **SUDDEN).value.peak_outflow == pytest.approx(SUDDEN_PEAK)


@pytest.mark.parametrize(
    ("dam", "advice"),
    [
        ({"water_depth": "1.5 m", "water_volume": "50000 m3", "failure_mode": "piping"}, Advice.NARROW_BREACH),
        (DAM | {"water_volume": "5e7 m3"}, Advice.ROUTED_HIGHER),
        (DAM | {"water_volume": "1e4 m3"}, Advice.ROUTED_LOWER),
        (DAM | SUDDEN, Advice.OWN_BREACH),
        (DAM | {"inflow": csv("time_h,inflow_m3s\n0,900"), "trigger": "0 h"}, Advice.STORM),
    ],
)
def test_when_the_two_peaks_differ_it_is_said_which_to_use(dam, advice):
    found = summary(**dam)
    assert advice.text() in found["flags"].peak_outflow
    assert "over_breach_flow" not in found.flag_codes.peak_outflow


@pytest.mark.slow
def test_the_argument_units_beats_the_setting_and_its_default_yields():
    assert summary(**DAM, units="si", settings={"predict.units": "us"}).unit.peak_outflow == "m3/s"
    assert summary(**DAM, settings={"predict.units": "us"}).unit.peak_outflow == "cfs"
