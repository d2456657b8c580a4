import io
import json

import pandas as pd
import pytest

import damstat
from helpers import RAW, csv, one, processed, with_warnings

JAMESTOWN = RAW / "examples/jamestown.csv"
G = 9.80665


def test_jamestown_matches_wahls_tables(default_run):
    cells = processed(default_run, "jamestown_comparison")
    assert "differs" not in set(cells.verdict)
    assert cells.equation[cells.verdict.str.contains("inference")].str.startswith("macdonald").all()
    table = damstat.predict(JAMESTOWN, units="us", intervals="published")
    row = one(table, name="Jamestown, top of joint use", equation="usbr1988_width")
    assert (row.value, row.lower, row.upper) == pytest.approx((128, 58, 422), rel=0.01) and row.unit == "ft"


def test_one_dam_by_flags(cli):
    status, out, err = cli("predict", "--water-depth", "42.67 ft", "--units", "us", "--format", "csv", "--figure=a.png")
    table = pd.read_csv(io.StringIO(out))
    assert status == 0
    assert list(table) == ["name", "equation", "quantity", "value", "lower", "upper", "unit", "flags"]
    assert one(table, equation="usbr1988_width").value == pytest.approx(3 * 42.67)
    assert ((table.lower < table.upper) & (table.lower > 0)).all()
    assert len(err.splitlines()) == 1 and "Give --water-volume for" in err


def test_json_has_null_for_what_is_missing(cli):
    _, out, _ = cli("predict", "--water-depth", "10 m", "--locked", "--only", "froehlich1995_peak", "--format", "json")
    (row,) = json.loads(out)
    assert (row["value"], row["flags"]) == (None, "needs water_volume_m3")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--water-depth", "42"], "has no unit"),
        (["--water-depth", "-3 m"], "must be positive"),
        (["--water-depth", "3 m3"], "unit that is not known"),
        (["--water-depth", "3 m", "--failure-mode", "pipping"], "unknown class"),
        (["--water-depth", "3 m", "--only", "peak_outflw"], "Did you mean peak_outflow"),
        ([], "Give a file of dams"),
    ],
)
def test_bad_flags_are_refused(cli, arguments, message):
    status, out, err = cli("predict", *arguments)
    assert (status, out) == (2, "") and message in err


@pytest.fixture(scope="module")
def flagged():
    return damstat.predict(
        csv("""
        name,hw (m),Vw (m3),hd (m),hb (m),L (m),Vemb (m3),failure_mode,dam_type,erodibility
        large lake,10,1e9,12,12,50,1000,piping,zoned,medium
        small pond,30,1e5,30,30,900,1e7,piping,zoned,high
        between,10,1e6,10,10,900,1e7,piping,zoned,high
        no classes,10,1e6,10,10,900,1e7,,,
        """)
    )


@pytest.mark.parametrize(
    ("equation", "flag"),
    [
        ("froehlich1995_width", "exceeds the crest length"),
        ("macdonald1984_volume", "exceeds the embankment volume"),
        ("froehlich2008_width", "water volume outside the calibration range"),
        ("usbr1988_width", "calibration range unknown"),
        ("vonthun1990_time_depth", "medium erodibility"),
    ],
)
def test_doubtful_predictions_are_flagged(flagged, equation, flag):
    assert flag in one(flagged, name="large lake", equation=equation)["flags"]


def test_sound_prediction_has_no_flag(flagged):
    assert pd.isna(one(flagged, name="between", equation="froehlich2008_width")["flags"])


def test_embankment_volume_caps_macdonalds_time(flagged):
    assert one(flagged, name="large lake", equation="macdonald1984_time").value == pytest.approx(0.0179 * 1000**0.364)


def test_walder_and_oconnor_name_their_regime(flagged):
    large, small, between = (
        one(flagged, name=name, equation="walder1997_peak") for name in ("large lake", "small pond", "between")
    )
    eta = 32 / 3600 * 1e5 / (G**0.5 * 30**3.5)
    assert large.value == pytest.approx(1.94 * G**0.5 * 10**2.5 * 1.2**0.75) and "large" in large["flags"]
    assert small.value == pytest.approx(1.51 * G**0.5 * 30**2.5 * eta**0.94) and "small" in small["flags"]
    assert "interpolated" in between["flags"]


def test_a_missing_class_is_never_assumed(flagged):
    predicted = set(flagged.equation[flagged.name == "no classes"])
    assert "froehlich1995_peak" in predicted
    assert not predicted & {"froehlich1995_width", "macdonald1984_volume", "vonthun1990_time_depth", "damstat_peak"}


def test_nid_file_is_screened():
    inventory = csv("""
        Dam Name,NID ID,Primary Dam Type,NID Height (Ft),NID Storage (Acre-Ft)
        Synthetic earth,XX00001,Earth,100,5000
        Synthetic arch,XX00002,Arch,100,5000
        Synthetic low,XX00003,Earth,0,5000
        """)
    table, warnings = with_warnings(damstat.predict, inventory, units="us", only="usbr1988_width")
    assert one(table, dam_id="XX00001").value == pytest.approx(300)
    assert "concrete" in one(table, dam_id="XX00002")["flags"] and "no height" in one(table, dam_id="XX00003")["flags"]
    assert table.value.notna().sum() == 1
    assert "water volume = NID storage" in warnings
