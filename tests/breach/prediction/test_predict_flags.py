"""What a prediction must own up to. Every dam here is synthetic."""

import json

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import damstat
from damstat.breach.prediction.messages import Mark, flag_columns
from helpers import csv, one, processed, with_warnings

CONTRADICTIONS = csv("""
    name,hw (m),Vw (m3),hd (m),hb (m),S (m3),pool (m),floor_elevation_m,failure_mode
    depth_above_dam,30,1e7,10,,,,,piping
    breach_above_dam,10,1e7,10,50,,,,piping
    depth_above_breach,20,1e7,20,10,,,,piping
    volume_above_storage,10,1e7,10,10,1e6,,,piping
    volume_too_small,30,20000,30,30,,,,piping
    overtopping_below_crest,3,1e7,20,,,,,overtopping
    pool_against_depth,10,1e7,10,10,,120,100,piping
    depth_from_pool,,1e7,20,20,,120,100,piping
    sound,10.5,1.1e7,10,10,1e7,110.5,100,overtopping
    """)
EARTH = [
    *("homogeneous earthfill on bedrock", "zoned earthfill with rock riprap", "compacted fat clay"),
    *("Earth, founded in weathered rock", "earthfill with rock toe", "earthfill with toe of rock"),
    *("earthfill protected by dumped rock", "earth, spillway cut in rock", "earth with concrete parapet wall"),
    *("earthfill, riprap facing", "earthfill, no core wall", "Wallace earth dam", "earthfill, resurfacing in 1990"),
]
RIGID = ["concrete arch", "Concrete gravity on rock", "sandstone masonry", "RCC", "timber crib"]
ROCK = ["rockfill", "Rock-fill on bedrock", "rockfill protected by asphalt", "CFRD", "earthfill with concrete corewall"]


def codes(row):
    return set(row.flag_codes.split("; ")) if pd.notna(row.flag_codes) else set()


@pytest.fixture(scope="module")
def doubtful():
    more = csv("""
        name,hw (m),Vw (m3),hb (m),failure_mode,erodibility
        shallow,3,1e7,25,piping,
        deep,25,1e7,25,piping,
        tall breach,20,1e7,200,piping,
        small rated,3,100000,5,piping,high
        small unrated,3,100000,5,piping,
        pond,3,4000,3,piping,high
        no volume,10,,10,piping,high
        nothing known,,,,piping,
        """)
    return damstat.predict(pd.concat([CONTRADICTIONS, more]), codes=True)


@pytest.mark.parametrize("name", CONTRADICTIONS.name[:-1])
def test_every_row_of_a_dam_names_its_doubtful_inputs(doubtful, name):
    rows = doubtful[(doubtful.name == name) & (doubtful.quantity == "peak_outflow")]
    if name == "depth_from_pool":
        rows = rows[rows.equation.isin(["recommended_peak", "froehlich1995_peak"])]
    assert len(rows) > 1 and all(name in codes(row) for row in rows.itertuples())


def test_water_a_little_over_the_crest_is_no_contradiction(doubtful):
    assert not codes(one(doubtful, name="sound", equation="recommended_peak"))


def test_own_peak_rises_with_depth_behind_the_same_breach(doubtful):
    shallow, deep = (one(doubtful, name=name, equation="damstat_peak").value for name in ("shallow", "deep"))
    # Froehlich's equation gives 275 and 3,816.
    assert (shallow, deep) == pytest.approx((275, 3816), rel=0.25)


def test_range_of_an_own_fit_is_that_of_the_form_in_use(doubtful):
    # Peaks are on record for smaller reservoirs than this, but none of those has a rating.
    assert "outside_range" not in codes(one(doubtful, name="small unrated", equation="damstat_peak"))
    for name, size in (("small rated", "water volume"), ("pond", "water volume"), ("tall breach", "breach height")):
        assert f"{size} outside the calibration range" in one(doubtful, name=name, equation="damstat_peak")["flags"]


def test_a_breach_higher_than_any_on_record_is_flagged_without_a_dam_height(doubtful):
    assert "beyond_record" in codes(one(doubtful, name="tall breach", equation="froehlich2008_width"))


def test_froehlichs_range_is_checked_or_said_to_be_unchecked(doubtful):
    assert "(13,000 to 660,000,000 m3)" in one(doubtful, name="pond", equation="froehlich1995_width")["flags"]
    assert "no water volume to check" in one(doubtful, name="no volume", equation="vonthun1990_time_depth")["flags"]


def test_walders_small_reservoir_form_is_marked_unverified(doubtful):
    assert "unverified" in one(doubtful, name="volume_too_small", equation="walder1997_peak")["flags"]
    assert "unverified" not in one(doubtful, name="shallow", equation="walder1997_peak")["flags"]


def test_a_dam_with_no_prediction_keeps_one_row_with_the_reason(doubtful):
    row = one(doubtful, name="nothing known")
    assert np.isnan(row.value) and row["flags"] == "needs water_depth_m"


def test_walder_is_calibrated_without_the_observed_rate(doubtful):
    row = one(doubtful, name="sound", equation="walder1997_peak")
    # An independent calculation. With the observed rates it gives 0.145 and 7.15.
    assert (row.lower / row.value, row.upper / row.value) == pytest.approx((0.097, 9.5), rel=0.01)


def test_times_are_scored_without_the_observed_width_or_volume_but_tabled_with_them(default_run):
    teton = one(processed(default_run, "breach_cases"), database="merged", name="Teton, Idaho")
    scored = processed(default_run, "breach_intervals").query("database == 'merged' and intervals == 'calibrated'")
    tabled = processed(default_run, "breach_errors").query("database == 'merged' and method == 'published'")
    depth, width = teton.water_depth_m, teton.breach_width_m
    volume = 0.0261 * (teton.water_volume_m3 * depth) ** 0.769
    for equation, beforehand, afterwards in [
        ("usbr1988_time", 0.011 * 3 * depth, 0.011 * width),
        ("vonthun1990_time_width", (2.5 * depth + 54.9) / (4 * depth + 61), width / (4 * depth + 61)),
        ("macdonald1984_time", 0.0179 * volume**0.364, 0.0179 * teton.eroded_volume_m3**0.364),
    ]:
        assert one(scored, name=teton["name"], equation=equation).predicted == pytest.approx(beforehand)
        assert one(tabled, name=teton["name"], equation=equation).predicted == pytest.approx(afterwards)


@pytest.fixture(scope="module")
def described():
    texts = [*EARTH, *ROCK, *RIGID, "see the drawings", "upstream tailings"]
    dams = pd.DataFrame({"name": [f"Synthetic {place}" for place in range(len(texts))], "construction": texts})
    table, warnings = with_warnings(damstat.predict, dams.assign(water_depth_m=20, water_volume_m3=1e7), codes=True)
    return table.merge(dams), warnings


@pytest.mark.parametrize("text", EARTH + ROCK)
def test_class_is_read_from_what_the_body_is_made_of_and_flagged(described, text):
    time, volume = (
        one(described[0], construction=text, equation=name)
        for name in ("vonthun1990_time_depth", "macdonald1984_volume")
    )
    expected = (0.30, 0.0261 * 2e8**0.769) if text in EARTH else (0.65, 0.00348 * 2e8**0.852)
    assert (time.value, volume.value) == pytest.approx(expected)
    assert "erodibility_from_text" in codes(time) and "type_from_text" in codes(volume)
    assert "doubtful_text" not in codes(time)


def test_text_that_describes_no_embankment_is_flagged(described):
    assert "doubtful_text" in codes(one(described[0], construction="see the drawings", equation="recommended_peak"))


def test_a_tailings_dam_is_warned_of(described):
    table, warnings = described
    assert set(table.construction[table.flag_codes.str.contains("tailings", na=False)]) == {"upstream tailings"}
    assert "for dams that hold water" in warnings


def test_a_value_outside_its_own_limits_is_flagged_as_biased():
    cases = pd.DataFrame({"Vw (m3)": [1e5, 3e5, 1e6, 2e6, 5e6, 8e6], "B (m)": [90, 150, 200, 330, 400, 520]})
    dam = {"water_depth": "10 m", "water_volume": "5e6 m3", "failure_mode": "overtopping"}
    table = damstat.predict(cases=cases, codes=True, **dam)
    row = one(table, equation="froehlich2016_width")
    assert (row.value, row.lower, row.upper) == pytest.approx((59, 410, 830), rel=0.01) and "biased" in codes(row)
    assert "shipped_cases" in codes(one(table, equation="recommended_width"))


@pytest.mark.parametrize("text", RIGID)
def test_a_text_that_describes_a_rigid_dam_gets_no_value(described, text):
    row = one(described[0], construction=text)
    assert np.isnan(row.value) and row.flag_codes == "rigid_by_text"


@pytest.mark.parametrize("header", ["dam_type", "Type", "Primary Dam Type"])
def test_only_an_embankment_gets_an_embankments_breach(header):
    rigid = ["concrete arch", "Concrete", "gravity", "VA", "masonry", "Arch dam"]
    types = [*rigid, "earthfill", "rockfill", "concrete faced rockfill", "Earth with a concrete core"]
    dams = pd.DataFrame({"name": types, header: types, "hw (m)": 20, "Vw (m3)": 1e7})
    table = damstat.predict(dams, only="recommended_peak", codes=True)
    assert table.name[table.value.isna()].tolist() == rigid and len(table) == len(types)
    assert table["flags"][table.value.isna()].str.contains("is not an embankment").all()


@pytest.mark.parametrize("header", ["dam_type", "Type", "Primary Dam Type"])
@pytest.mark.parametrize("others", [{}, {"dam_type": "zoned"}])
def test_a_type_that_is_not_understood_gets_no_silent_breach(header, others):
    refused = ["double curvature", "thin arch on rock", "steel", "cyclopean rock masonry"]
    types = [*refused, "rolled clay", "earthfill", "unknown", None]
    dams = pd.DataFrame({"name": list(map(str, types)), header: types, "hw (m)": 20, "Vw (m3)": 1e7})
    table = damstat.predict(dams, only="recommended_peak", codes=True, **others)
    assert table.name[table.value.isna()].tolist() == refused
    assert (table.flag_codes[:4] == "type_not_known").all()
    assert [row.name for row in table.itertuples() if "unknown_type" in codes(row)] == ["rolled clay"]


def test_earthfill_is_taken_as_homogeneous_and_says_so(cli):
    dam = ["predict", "--water-depth=20 m", "--water-volume=1e7 m3", "--only=macdonald1984_volume", "--format=json"]
    status, out, err = cli(*dam, "--dam-type", "earthfill")
    assert status == 0 and "homogeneous or zoned" in err
    assert json.loads(out)[0]["value"] == pytest.approx(0.0261 * 2e8**0.769)


def test_a_peak_that_the_breach_cannot_pass_is_flagged():
    dams = pd.DataFrame({"hw (m)": [1.5, 1.6, 1.8, 2, 3, 10], "Vw (m3)": 50_000, "failure_mode": "piping"})
    table = damstat.predict(dams, only="recommended", by_method=True, codes=True)
    depth = dams["hw (m)"]
    passes = 1.705 * table.bottom_width_m * depth**1.5 + 1.268 * table.side_slope * depth**2.5
    assert (table.peak_outflow_m3s[0], passes[0]) == pytest.approx((28.7, 26.7), abs=0.05)
    flagged = ["over_breach_flow" in codes(row) for row in table.itertuples()]
    assert flagged == (table.peak_outflow_m3s > passes).tolist() and flagged[0] and not flagged[-1]


def test_evans_is_flagged_for_a_low_dam_alone_and_froehlich_for_none():
    dams = csv("name,hw (m),Vw (m3)\nlow,5,1e6\nhigh,30,1e8")
    table = damstat.predict(dams, only=["evans1986_peak", "froehlich1995_peak"], codes=True)
    row = one(table[table.flag_codes.str.contains("size_bias", na=False)])
    assert (row["name"], row.equation) == ("low", "evans1986_peak") and "over 2 times too high" in row["flags"]


def widths_with_errors(errors, depths):
    """Cases on which Reclamation's width, three times the depth, has these errors in log cycles."""
    return pd.DataFrame({"hw (m)": depths, "B (m)": 3 * np.array(depths) / 10 ** np.array(errors)})


@pytest.mark.parametrize(
    ("factor", "flagged"), [(2, {0.1: "high", 2: "high", 4: "high", 50: "low"}), (4, {0.1: "high", 2: "high"}), (6, {})]
)
def test_the_size_flag_follows_the_trend_within_the_cases_depths(factor, flagged):
    # The width is 10 / depth times the true one: 5 times at 2 m, and a third at 30 m.
    depths = np.geomspace(2, 30, 20)
    cases = widths_with_errors(np.log10(10 / depths) + np.resize([0.01, -0.01], 20), depths)
    dams = pd.DataFrame({"hw (m)": [0.1, 2, 4, 6, 15, 50]})
    table = damstat.predict(dams, cases=cases, only="usbr1988_width", settings={"predict.size_factor": factor})
    found = table["flags"].str.extract(r"biased by size: over \d times too (\w+)")[0]
    assert found.set_axis(dams["hw (m)"]).dropna().to_dict() == flagged


@pytest.mark.slow
def test_a_trend_that_is_significant_only_on_its_own_is_not_flagged():
    depths = np.geomspace(2, 30, 20)
    errors = np.log10(10 / depths) + np.resize([0.68, -0.68, -0.68, 0.68], 20)
    cases = widths_with_errors(errors, depths)
    assert 0.025 < stats.linregress(np.log10(depths), errors).pvalue < 0.05
    dam = {"water_depth": "2 m", "only": "usbr1988_width", "codes": True}
    assert "size_bias" in damstat.predict(cases=cases, **dam).flag_codes[0]
    # Peaks that three more equations predict with no trend.
    cases["Qp (m3/s)"] = 17 * depths**1.85 * np.resize([5, 0.2, 0.2, 5], 20)
    assert "size_bias" not in damstat.predict(cases=cases, **dam).flag_codes[0]


@pytest.mark.slow
@pytest.mark.parametrize("intervals", ["calibrated", "regenerated"])
def test_limits_from_a_few_cases_are_students(intervals):
    dam = {"water_depth": "10 m", "only": "usbr1988_width", "intervals": intervals, "codes": True}
    (row,) = damstat.predict(cases=widths_with_errors([-0.1, 0, 0.1], [5, 10, 20]), **dam).itertuples()
    # From a table of t, for two degrees of freedom.
    half = 4.303 * 0.1 * (1 + 1 / 3) ** 0.5
    assert (row.lower, row.upper) == pytest.approx((30 / 10**half, 30 * 10**half), rel=1e-3)
    assert "few_cases" in codes(row)
    for errors in ([-0.1, 0.1], [0.1] * 4):
        (row,) = damstat.predict(cases=widths_with_errors(errors, [10] * len(errors)), **dam).itertuples()
        assert np.isnan([row.lower, row.upper]).all() and "no_interval" in codes(row)


@pytest.mark.parametrize(("tolerance", "is_flagged"), [(0.09, True), (0.11, False)])
def test_the_tolerance_is_the_share_by_which_inputs_may_contradict(tolerance, is_flagged):
    dam = {"water_depth": "11 m", "dam_height": "10 m", "only": "usbr1988_width", "codes": True}
    table = damstat.predict(settings={"predict.tolerance": tolerance}, **dam)
    assert ("depth_above_dam" in table.flag_codes[0]) == is_flagged


def test_each_dam_gets_its_own_flags_however_many_there_are():
    holds = np.random.default_rng(1).random((100, 30)) < 0.5
    holds[1:, 1] = holds[1:, 0]
    holds[0, :2] = True, False
    texts, _ = flag_columns([Mark("code", str(place), where) for place, where in enumerate(holds)], 30)
    assert list(texts) == ["; ".join(map(str, np.flatnonzero(dam))) for dam in holds.T]


def test_a_method_with_no_slope_is_held_to_an_upright_breach():
    dams = pd.DataFrame({"hw (m)": [1.5, 10], "Vw (m3)": 50_000, "failure_mode": "piping"})
    table = damstat.predict(dams, only="damstat", by_method=True, codes=True)
    too_high = table.peak_outflow_m3s > 1.705 * table.breach_width_m * dams["hw (m)"] ** 1.5
    assert ["over_breach_flow" in codes(row) for row in table.itertuples()] == too_high.tolist() == [True, False]


def test_an_equation_that_is_always_too_high_is_flagged_only_where_size_makes_it_worse():
    depths = np.geomspace(2, 32, 20)
    cases = widths_with_errors(np.log10(100 / depths) + np.resize([0.01, -0.01], 20), depths)
    table = damstat.predict(pd.DataFrame({"hw (m)": [7, 9]}), cases=cases, only="usbr1988_width", codes=True)
    assert ["size_bias" in codes(row) for row in table.itertuples()] == [True, False]
