"""A breach during a storm, against a worked case and an independent integration. Every dam here is synthetic."""

import io
import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy.integrate import solve_ivp, trapezoid
from scipy.optimize import brentq

import damstat
from helpers import FOOT, csv, processed, with_warnings

pytestmark = pytest.mark.slow

STORM = "time_h,inflow_cfs\n0,50\n6,400\n12,3000\n15,14000\n16,18000\n18,9000\n24,1500\n48,100"
DAM = {
    "water_depth": "31 ft",
    "water_volume": "600 acre-ft",
    "dam_height": "30 ft",
    "crest_length": "700 ft",
    "failure_mode": "overtopping",
    "units": "us",
}
POOL = {"inflow": csv(STORM), "initial_depth": "25 ft"}
SPILLWAY = {"spillway_width": "150 ft", "spillway_height": "25 ft"}
BREACH = {"bottom_width": "65.6 ft", "side_slope": 1, "failure_time": "0.741 h"}
WORKED = DAM | POOL | SPILLWAY | BREACH
NO_SPILLWAY = dict.fromkeys(SPILLWAY)
CFS_HOURS_IN_ACRE_FT = 3600 / 43_560


def summary(**options):
    return damstat.hydrograph(summary=True, codes=True, **options).set_index("quantity")


def rating(level="depth_ft", floor=0):
    heads = np.linspace(0, 10, 41)
    return pd.DataFrame({level: floor + 25 + heads, "flow_cfs": 3.0 * 150 * heads**1.5})


@pytest.mark.parametrize(
    ("changes", "start", "peak", "hour", "pool"),
    [
        ({"trigger": "none"}, np.nan, 17_713, 16.06, 32.70),
        ({"trigger": "31 ft"}, 13.62, 27_265, 14.37, 31.07),
        ({"trigger": "32 ft"}, 14.97, 31_939, 15.71, 32.05),
        ({"trigger": "16 h"}, 16, 31_096, 16.74, 32.70),
        ({"trigger": "16:00", **NO_SPILLWAY}, 16, 34_287, 16.74, 34.54),
        ({"trigger": "31 ft", "spillway": rating(), **NO_SPILLWAY}, 13.62, 27_265, 14.37, 31.07),
    ],
)
def test_the_worked_case_is_that_of_a_plain_script_with_steps_of_a_second(changes, start, peak, hour, pool):
    found = summary(**WORKED | changes).value
    ours = found[["breach_start", "peak_outflow", "time_to_peak", "highest_pool"]].tolist()
    assert ours == pytest.approx([start, peak, hour, pool], rel=0.002, nan_ok=True)


@pytest.mark.parametrize(
    "changes",
    [
        {"trigger": "31 ft"},
        {"trigger": "none"},
        {"trigger": "peak", "initial_depth": "0 ft", "failure_mode": "piping"},
        {"trigger": "31 ft", "interval": "1 h"},
        {"trigger": "31 ft", "method": "erosion", "kd": 20, **dict.fromkeys(BREACH)},
    ],
)
def test_water_is_conserved_and_the_parts_add_up(changes):
    rows = damstat.hydrograph(**WORKED | changes)
    came, left = (CFS_HOURS_IN_ACRE_FT * trapezoid(rows[name], rows.time_h) for name in ("inflow_cfs", "outflow_cfs"))
    assert left == pytest.approx(came + rows.water_volume_acft.iloc[0] - rows.water_volume_acft.iloc[-1], rel=0.001)
    assert summary(**WORKED | changes).value.released_volume == pytest.approx(left, rel=0.001)
    parts = rows[["breach_cfs", "spillway_cfs", "crest_cfs"]]
    assert parts.sum(axis=1).tolist() == pytest.approx(rows.outflow_cfs.tolist())
    assert (parts >= 0).all(axis=None) and rows.time_h.is_monotonic_increasing


def test_each_outlet_passes_what_its_formula_says():
    settings = {"outflow.spillway_coefficient": 3.6 * FOOT**0.5, "outflow.crest_coefficient": 2.9 * FOOT**0.5}
    rows = damstat.hydrograph(**WORKED, trigger="16 h", settings=settings)
    depth, grown = rows.water_depth_ft, ((rows.time_h - 16) / 0.741).clip(0, 1)
    assert rows.spillway_cfs.tolist() == pytest.approx((3.6 * 150 * (depth - 25).clip(0) ** 1.5).tolist())
    crest = 2.9 * (700 - 125.6 * grown) * (depth - 30).clip(0) ** 1.5
    assert rows.crest_cfs.tolist() == pytest.approx(crest.tolist())
    assert (rows.breach_cfs[rows.time_h < 16] == 0).all()


def test_the_flood_with_no_breach_stands_beside_that_with_one():
    rows = damstat.hydrograph(**WORKED, trigger="31 ft")
    assert rows.outflow_without_breach_cfs.max() == pytest.approx(17_713, rel=0.002)
    assert rows.water_depth_without_breach_ft.max() == pytest.approx(32.70, rel=0.002)
    assert summary(**WORKED, trigger="31 ft").value.peak_without_breach == pytest.approx(17_713, rel=0.002)


def test_the_trigger_peak_waits_for_the_highest_pool():
    assert summary(**WORKED, trigger="peak").value.breach_start == pytest.approx(16.06, abs=0.03)


def test_with_no_trigger_the_breach_opens_at_hour_0_and_a_warning_says_what_that_means():
    found, warned = with_warnings(summary, **WORKED)
    assert (found.value.breach_start, found.value.peak_outflow) == pytest.approx((0, 17_589), rel=0.002)
    assert found.flag_codes.peak_outflow == "no_trigger; lower_than_intact"
    assert "finds the reservoir drained" in warned


@pytest.mark.parametrize("options", [{}, {"draws": 20}, {"method": "erosion"}])
def test_a_trigger_that_is_never_reached_gives_no_breach_and_the_highest_pool(options):
    found, warned = with_warnings(summary, **DAM | POOL | SPILLWAY | options, trigger="33 ft")
    assert np.isnan(found.value.breach_start)
    assert found.value.peak_outflow == pytest.approx(17_713, rel=0.002)
    assert "the pool rises only to 32.7 ft" in warned


def test_a_pool_that_starts_at_its_trigger_is_flagged():
    found = summary(**WORKED | {"initial_depth": None}, trigger="31 ft")
    assert (found.value.breach_start, found.flag_codes.breach_start) == (0, "trigger_at_once")


def test_the_last_inflow_does_not_fill_the_reservoir_years_later():
    small = {"inflow": csv("time_h,inflow_cfs\n0,10\n5,100\n10,10"), **NO_SPILLWAY}
    found = summary(**WORKED | small, trigger="30 ft")
    volume = 600 * (25 / 31) ** 2.5 + 550 * CFS_HOURS_IN_ACRE_FT
    assert found.value.highest_pool == pytest.approx(31 * (volume / 600) ** 0.4)
    assert found.flag_codes.peak_outflow == "trigger_not_reached; still_rising"


def test_a_steady_inflow_fills_the_pool_to_its_trigger_or_to_rest():
    steady = WORKED | {"inflow": csv("time_h,inflow_cfs\n0,200"), "initial_depth": "10 ft"}
    hours = 600 * ((20 / 31) ** 2.5 - (10 / 31) ** 2.5) / (200 * CFS_HOURS_IN_ACRE_FT)
    assert summary(**steady, trigger="20 ft").value.breach_start == pytest.approx(hours, rel=0.001)
    at_rest = summary(**steady, trigger="none").value
    assert (at_rest.peak_outflow, at_rest.highest_pool) == pytest.approx((200, 25 + (200 / 450) ** (2 / 3)), rel=0.001)


def test_the_breach_is_predicted_from_the_pool_at_the_trigger():
    volume, height = 600 * (32 / 31) ** 2.5 * 1233.48184, 30 * FOOT
    width, seconds = 0.27 * 1.3 * volume**0.32 * height**0.04, 63.2 * np.sqrt(volume / (9.80665 * height**2))
    by_hand = {"bottom_width": f"{width - height} m", "side_slope": 1, "failure_time": f"{seconds} s"}
    options = DAM | POOL | SPILLWAY | {"trigger": "32 ft"}
    found = summary(**options, method="froehlich2008").value
    assert found.tolist() == pytest.approx(summary(**options, **by_hand).value.tolist(), rel=1e-4)


def test_with_no_height_the_crest_stays_at_the_given_water_depth():
    options = POOL | SPILLWAY | DAM | {"water_depth": "30 ft", "trigger": "32 ft"}
    found = summary(**options | {"dam_height": None})
    assert found.value.tolist() == pytest.approx(summary(**options).value.tolist())
    assert "crest_assumed" in found.flag_codes.peak_outflow


@pytest.mark.parametrize(
    "levels",
    [
        {"floor_elevation": "1000 ft", "trigger": "1031 ft", "initial_depth": "25 ft", "spillway_height": "1025 ft"},
        {"floor_elevation": "-100 ft", "trigger": "-69 ft", "initial_depth": "-75 ft"},
        {"floor_elevation": "5 ft", "trigger": "El. 36 ft", "initial_depth": "depth 25 ft"}
        | {"spillway_height": "elevation 30 ft"},
        {"floor_elevation": "900 ft", "trigger": "31 ft", "spillway": rating("elevation_ft", 900), **NO_SPILLWAY},
        {"trigger": "31 ft", "spillway": rating("head_ft", -25), "spillway_width": None},
    ],
)
def test_levels_may_be_elevations(levels):
    assert summary(**WORKED | levels).value.peak_outflow == pytest.approx(27_265, rel=0.002)


def test_a_storage_table_needs_no_depth_but_the_initial_one():
    depths = np.linspace(0, 36, 73)
    table = pd.DataFrame({"elevation_ft": 500 + depths, "storage_acft": 600 * (depths / 31) ** 2.5})
    options = WORKED | {"water_depth": None, "water_volume": None, "initial_depth": "525 ft"}
    assert summary(**options, stage_storage=table, trigger="531 ft").value.peak_outflow == pytest.approx(
        27_265, rel=0.003
    )


@pytest.mark.parametrize(("volume", "flow", "width"), [(2e3, 40, 3), (1e6, 300, 20), (5e9, 9000, 60), (1e5, 2, 300)])
def test_floods_of_every_size_match_solve_ivp(volume, flow, width):
    times, flows = 3600 * np.array([0, 2, 3, 9, 300]), flow * np.array([0.02, 0.3, 1, 0.1, 0.1])

    def outflow(seconds, stored, start):
        depth, grown = 10 * (max(stored, 0) / volume) ** 0.4, np.clip((seconds - start) / 1800, 0, 1)
        head = max(depth - 9.505 * (1 - grown), 0) * (seconds > start)
        over = 1.656 * width * max(depth - 9.5, 0) ** 1.5 + 1.435 * (200 - 29.9 * grown) * max(depth - 9.9, 0) ** 1.5
        return over + 1.705 * 20 * grown * head**1.5 + 1.268 * 0.5 * head**2.5

    def exact(start):
        def filling(seconds, stored):
            return np.interp(seconds, times, flows) - outflow(seconds, stored[0], start)

        return solve_ivp(filling, (0, 10 * 3600), [volume * 0.949**2.5], "LSODA", dense_output=True, rtol=1e-9).sol

    intact = exact(np.inf)
    start = brentq(lambda seconds: intact(seconds)[0] - volume * 0.9505**2.5, 0, 3 * 3600)
    rows = damstat.hydrograph(
        **{"water_depth": "10 m", "water_volume": f"{volume} m3", "dam_height": "9.9 m", "crest_length": "200 m"},
        **{"failure_mode": "overtopping", "bottom_width": "20 m", "side_slope": 0.5, "failure_time": "0.5 h"},
        **{"spillway_width": f"{width} m", "spillway_height": "9.5 m", "initial_depth": "9.49 m"},
        inflow=pd.DataFrame({"time_s": times, "inflow_m3s": flows}),
        trigger="9.505 m",
    ).query("time_h < 10")
    assert 3600 * rows.time_h[rows.breach_m3s == 0].max() == pytest.approx(start, rel=0.005, abs=2)
    expected = [outflow(seconds, intact(seconds)[0], np.inf) for seconds in 3600 * rows.time_h]
    assert rows.outflow_without_breach_m3s.tolist() == pytest.approx(expected, abs=0.005 * max(expected))
    breached = exact(start)
    peak = max(outflow(seconds, breached(seconds)[0], start) for seconds in start + np.arange(0, 25_000, 10))
    assert rows.outflow_m3s.max() == pytest.approx(peak, rel=0.005)


def test_draws_share_the_flood_until_the_trigger():
    options = DAM | POOL | SPILLWAY | {"trigger": "31 ft"}
    rows, found = damstat.hydrograph(**options, draws=100), summary(**options, draws=100)
    before = rows[rows.time_h < 13.6]
    assert before.outflow_lower_cfs.equals(before.outflow_cfs) and before.outflow_upper_cfs.equals(before.outflow_cfs)
    assert found.value.tolist() == pytest.approx(summary(**options).value.tolist())
    assert 17_000 < found.lower.peak_outflow < found.value.peak_outflow < found.upper.peak_outflow
    assert found.lower.time_to_peak > 13.62 and found.lower.highest_pool >= 31


def test_a_draw_that_breaches_after_the_storm_keeps_the_storms_peak():
    found = summary(**DAM | POOL | SPILLWAY, trigger="40 h", draws=100)
    assert found.lower.peak_outflow == pytest.approx(17_713, rel=0.002)
    assert found.lower.time_to_peak == pytest.approx(16.06, abs=0.03)


def test_each_dam_of_a_file_has_its_own_trigger():
    dams = csv("name,crest_length_ft,water_depth_ft\nLong,7000,31\nShort,700,31")
    rows = summary(dams=dams, **DAM | POOL | SPILLWAY | {"crest_length": None}, trigger="31 ft", draws=20)
    assert rows.value.breach_start.tolist() == pytest.approx([np.nan, 13.62], abs=0.01, nan_ok=True)


def test_soil_that_does_not_erode_leaves_the_flood_with_no_breach():
    hard = {"erosion.critical_shear_pa": 1000, "erosion.notch_width_m": 0.01, "erosion.longest_h": 40}
    found = summary(**DAM | POOL | SPILLWAY, trigger="31 ft", method="erosion", kd=1, settings=hard).value
    assert [found.breach_start, found.peak_outflow, found.time_to_peak] == pytest.approx(
        [13.62, 17_713, 16.06], rel=0.004
    )


@pytest.mark.parametrize(
    ("interval", "hours", "is_clipped"), [("5 s", 5 / 3600, False), ("15 min", 0.25, True), ("9 days", 216, True)]
)
def test_even_steps_keep_the_volume_and_say_if_they_clip_the_peak(interval, hours, is_clipped):
    rows, warned = with_warnings(damstat.hydrograph, **DAM, interval=interval)
    assert np.diff(rows.time_h) == pytest.approx(hours)
    assert CFS_HOURS_IN_ACRE_FT * trapezoid(rows.outflow_cfs, rows.time_h) == pytest.approx(600, rel=0.001)
    assert ("cut the peak" in warned) == is_clipped
    assert summary(**DAM, interval=interval).value.peak_outflow == summary(**DAM).value.peak_outflow


def test_an_argument_beats_a_setting_that_describes_the_same_thing():
    Path("narrow.csv").write_text("depth_ft,flow_cfs\n10,0\n90,1")
    settings = {"outflow.trigger": "none", "outflow.spillway": "narrow.csv", "outflow.initial_depth": "1 ft"}
    found = summary(**WORKED, trigger="31 ft", settings=settings)
    assert found.value.peak_outflow == pytest.approx(27_265, rel=0.002)


FLAGS = [text for name, value in DAM.items() for text in ("--" + name.replace("_", "-"), value)]
WEIR = ["--spillway-width", "150 ft", "--spillway-height", "25 ft"]


def test_the_command_draws_the_storm_and_states_its_trigger(cli):
    Path("storm.csv").write_text(STORM)
    storm = ["--inflow", "storm.csv", "--initial-depth", "25 ft", "--trigger", "31 ft", *WEIR]
    status, out, err = cli("hydrograph", *FLAGS, *storm, "--interval", "6 min", "--format", "csv", "--figure", "f.svg")
    assert status == 0
    assert pd.read_csv(io.StringIO(out)).set_index("time_h").inflow_cfs[21] == pytest.approx(5250)
    assert "The trigger is a pool at 31 ft (outflow.trigger), so the breach starts at 13.62 h" in " ".join(err.split())
    for label in ("Inflow", "With no breach", "Through the breach", "Over the spillway", "Over the crest", "Pool, ft"):
        assert label in Path("f.svg").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("file", "flags", "message"),
    [
        ("", ["--trigger", "16"], 'with its unit, such as "16 h"'),
        ("", ["--trigger", "5 cfs"], "a level of the pool"),
        ("", ["--trigger=-2 h"], "-2"),
        ("", ["--trigger", "31 ft", "--floor-elevation", "10 ft"], 'Write "depth 31 ft" or "elevation 31 ft"'),
        ("", ["--initial-depth", "1025 ft"], "If it is an elevation, give --floor-elevation"),
        ("", ["--initial-depth", "990 ft", "--floor-elevation", "1000 ft"], "under the breach floor"),
        ("", ["--initial-depth", "0 ft"], "the reservoir is empty when the breach starts"),
        ("", ["--spillway-width", "150 ft"], "needs both"),
        ("", ["--spillway-width", "150 ft", "--spillway-height", "35 ft"], "above the dam's crest"),
        ("", ["--interval", "5"], "unit"),
        ("", ["--interval", "0.001 s"], "Give a longer one"),
        ("depth_ft,flow_cfs\n25,0\n40,900", [*WEIR, "--spillway"], "Give only one"),
        ("depth_ft,flow_cfs\n25,10\n40,900", ["--spillway"], 'row 2, column "flow_cfs": the lowest level already'),
        ("depth_ft,flow_cfs\n25,0\n30,900\n40,800", ["--spillway"], 'row 4, column "flow_cfs": the flow falls'),
        ("depth_ft,flow_cfs\n25,0\n40,0", ["--spillway"], "no flow at any level"),
        ("depth_ft,flow_cfs\n25,0\n28,900", ["--spillway"], "above the last level of table.csv"),
        ("elevation_ft,flow_cfs\n25,0\n40,900", ["--spillway"], "Give --floor-elevation"),
        ("head_ft,flow_cfs\n0,0\n15,900", ["--spillway"], "Give that as --spillway-height"),
    ],
)
def test_bad_input_is_explained(cli, file, flags, message):
    Path("table.csv").write_text(file)
    status, out, err = cli("hydrograph", *FLAGS, *flags, *(["table.csv"] if file else []))
    assert (status, out) == (2, "")
    assert message in err


def test_a_run_routes_the_storm_of_its_parameters(cli):
    Path("storm.csv").write_text(STORM)
    rating().to_csv("rating.csv", index=False)
    Path("dam.csv").write_text(
        "water_depth_ft,water_volume_acft,dam_height_ft,crest_length_ft,failure_mode\n31,600,30,700,overtopping"
    )
    Path("params.yaml").write_text(
        "files: {dams: dam.csv}\n"
        "outflow: {inflow: storm.csv, spillway: rating.csv, initial_depth: 25 ft, trigger: 31 ft, draws: 20}"
    )
    status, out, _ = cli("run")
    found = processed(Path(), "outflow_summary").set_index("quantity").value
    assert status == 0 and re.search(rf"peak in the storm +{round(found.peak_outflow, -2):,.0f} cfs", out)
    assert [found.breach_start, found.peak_without_breach] == pytest.approx([13.62, 17_713], rel=0.002)
    assert "Peak with no breach" in Path("reports/memo.html").read_text(encoding="utf-8")


def test_a_rating_by_head_may_start_to_flow_above_its_datum():
    changes = {"spillway": rating("head_ft", -22), "spillway_width": None, "spillway_height": "22 ft"}
    assert summary(**WORKED | changes, trigger="31 ft").value.peak_outflow == pytest.approx(27_265, rel=0.002)


def test_a_rating_that_only_the_flood_with_no_breach_outgrows_is_flagged():
    found = summary(**WORKED | NO_SPILLWAY, spillway=rating().query("depth_ft <= 32"), trigger="31 ft")
    assert found.flag_codes.peak_without_breach == "intact_over_table"


def test_a_step_longer_than_the_flood_adds_no_water():
    rows = damstat.hydrograph(**DAM, interval="9 days", settings={"outflow.undrained_share": 0.05})
    assert CFS_HOURS_IN_ACRE_FT * trapezoid(rows.outflow_cfs, rows.time_h) <= 600


@pytest.mark.parametrize(("trigger", "is_late"), [("16 h", False), ("24 h", True), ("60 h", True)])
def test_a_breach_that_comes_too_late_to_set_the_peak_is_flagged(trigger, is_late):
    peak = summary(**WORKED, trigger=trigger).loc["peak_outflow"]
    assert ("peak_before_breach" in str(peak.flag_codes)) == is_late
    assert (peak.value == pytest.approx(17_713, rel=0.002)) == is_late


@pytest.mark.parametrize(("trigger", "is_asked"), [("35 ft", False), ("1031 ft", True)])
def test_a_trigger_that_looks_like_an_elevation_is_asked_about(trigger, is_asked):
    flags = summary(**WORKED, trigger=trigger)["flags"].peak_outflow
    assert "rises only to 32.7 ft" in flags and ("--floor-elevation" in flags) == is_asked
