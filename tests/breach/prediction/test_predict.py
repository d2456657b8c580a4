import io
import json
import re

import pandas as pd
import pytest

import damstat
from damstat.breach.prediction.calibration import calibration_for
from damstat.breach.prediction.dams import read_dams
from damstat.breach.prediction.jamestown import compare_jamestown
from damstat.params import load_params
from helpers import RAW, csv, one, processed, with_warnings

JAMESTOWN = RAW / "examples/jamestown.csv"
G = 9.80665
README_DAM = ["--water-depth=42.67 ft", "--water-volume=37000 acre-ft", "--failure-mode=piping", "--units=us"]
RECOMMENDED = [f"recommended_{word}" for word in ("width", "bottom_width", "slope", "time", "peak")]


def test_jamestown_matches_wahls_tables(default_run):
    cells = processed(default_run, "jamestown_comparison")
    assert cells.verdict_code.value_counts().to_dict() == {
        "within": 263,
        "judgement": 28,
        "inferred": 18,
        "same_digits": 7,
    }
    assert cells.equation[cells.verdict_code == "inferred"].str.startswith("macdonald").all()
    table = damstat.predict(JAMESTOWN, units="us", intervals="published")
    row = one(table, name="Jamestown, top of joint use", equation="usbr1988_width")
    assert (row.value, row.lower, row.upper) == pytest.approx((128, 58, 422), rel=0.01) and row.unit == "ft"


def test_jamestown_comparison_sees_a_prediction_vanish_or_move():
    params = load_params()
    dams = read_dams(JAMESTOWN, {}, params)
    dams.loc[0, "water_volume_m3"] = float("nan")
    dams.loc[1, "water_depth_m"] *= 1.02
    cells = compare_jamestown(dams, calibration_for(params), params).query("cell == 'value'")
    for equation in ("froehlich1995_peak", "recommended_width"):
        assert one(cells, name=dams.name[0], equation=equation).verdict_code == "missing"
    assert one(cells, name=dams.name[1], equation="froehlich1995_peak").verdict_code == "differs"


def test_terminal_opens_with_the_answer_and_fits_120_columns(cli):
    status, out, err = cli("predict", *README_DAM)
    lines = out.splitlines()
    assert status == 0 and lines[0].startswith("Recommended values")
    assert [line.split()[2] for line in lines[2:7]] == RECOMMENDED
    assert max(map(len, lines + err.splitlines())) <= 120 and len(err.splitlines()) == 1
    assert out.count("calibration range unknown") == out.count("unverified equation") == 1


def test_csv_adds_the_recommended_rows_last_and_keeps_every_flag(cli):
    table = pd.read_csv(io.StringIO(cli("predict", *README_DAM, "--format", "csv")[1]))
    assert sorted(table.equation[-5:]) == sorted(RECOMMENDED) and table.equation[0] == "usbr1988_width"
    assert table["flags"].str.contains("calibration range unknown").sum() > 5


@pytest.mark.slow
@pytest.mark.parametrize("dam", [README_DAM, README_DAM[:1], [*README_DAM, "--dam-type=zoned"]])
def test_the_flags_that_are_advised_unlock_as_many_as_they_say(cli, dam):
    cells = {"--failure-mode": "piping", "--dam-type": "homogeneous", "--erodibility": "high"}
    cells |= {"--water-volume": "5e7 m3", "--breach-height": "81 ft", "--dam-height": "81 ft"}
    _, out, advice = cli("predict", *dam, "--format", "csv")
    for step in advice.split(". ")[0].split("; then ")[:2]:
        dam, before = [*dam, *(f"{flag}={cells[flag]}" for flag in re.findall("--[a-z-]+", step))], out
        out = cli("predict", *dam, "--format", "csv")[1]
        up_to, count = re.search(r"for (up to )?(\d+)", step).groups()
        # Zhong's equation has no form for a zoned dam.
        lost = bool(up_to) and "--dam-type=zoned" in dam
        assert out.count("\n") - before.count("\n") == int(count) - lost


@pytest.mark.slow
def test_python_warns_only_of_the_inputs_of_equations_that_were_named():
    dam = {"water_depth": "10 m", "water_volume": "1e6 m3", "failure_mode": "piping"}
    assert [with_warnings(damstat.predict, only=only, **dam)[1] for only in ((), "peak_outflow")] == ["", ""]
    _, warnings = with_warnings(damstat.predict, only=["recommended", "froehlich1995_time"], **dam)
    assert warnings == "Give breach_height for 1 more prediction. locked=True lists all."


@pytest.mark.slow
@pytest.mark.parametrize(
    "settings",
    [{"predict.units": "us", "predict.intervals": "published"}, {"predict": {"units": "us", "intervals": "published"}}],
)
def test_an_argument_beats_a_setting_and_a_setting_beats_a_default(settings):
    dam = {"water_depth": "10 m", "only": "usbr1988_width", "settings": settings}
    (by_setting,) = damstat.predict(**dam).itertuples()
    (by_argument,) = damstat.predict(units="si", intervals="calibrated", **dam).itertuples()
    assert (by_setting.value, by_setting.upper / by_setting.value) == pytest.approx((30 / 0.3048, 3.3))
    assert by_argument.value == 30 and by_argument.upper / 30 > 5


@pytest.mark.slow
def test_a_flag_beats_a_setting(cli):
    command = ["predict", "--water-depth=10 m", "--only=usbr1988_width", "--set=predict.units=us", "--format=json"]
    assert [json.loads(cli(*command, *flag)[1])[0]["unit"] for flag in ([], ["--units=si"])] == ["ft", "m"]


@pytest.mark.slow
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


@pytest.mark.slow
def test_a_narrow_terminal_gets_every_flag_within_its_width(cli, monkeypatch):
    command = ["predict", "--water-depth=1.5 m", "--water-volume=50000 m3", "--failure-mode=piping"]
    monkeypatch.setenv("COLUMNS", "120")
    wide = cli(*command)[1]
    monkeypatch.setenv("COLUMNS", "80")
    narrow = cli(*command)[1]
    assert max(map(len, narrow.splitlines())) <= 80 and narrow.split() == wide.split()
