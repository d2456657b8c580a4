"""The memo of `predict --report`, and that of a run."""

import html
import re
from pathlib import Path

import pandas as pd
import pytest

import damstat
from damstat.report.words import significant
from helpers import RAW, csv, processed, with_warnings

pytestmark = pytest.mark.slow

DAM = {"water_depth": "10 m", "water_volume": "1e6 m3", "failure_mode": "piping"}
PARTS = [
    "Inputs and assumptions",
    "Recommended values",
    "methods side by side",
    "Checks and flags",
    "hydrograph",
    "Versions",
]


def parts(path):
    """The text under each of the memo's headings."""
    pieces = Path(path).read_text(encoding="utf-8").split("<h2>")[1:]
    texts = [" ".join(html.unescape(re.sub(r"<[^>]*>", " ", piece)).split()) for piece in pieces]
    assert [part in text[:40] for part, text in zip(PARTS, texts, strict=True)] == [True] * 6
    return texts


def test_three_numbers_make_a_memo_with_the_commands_own_values():
    predicted = damstat.predict(**DAM, report="memo.html").set_index("equation")
    inputs, recommended, methods, _, hydrograph, versions = parts("memo.html")
    assert "1,000,000 m³" in inputs
    width = predicted.loc["recommended_bottom_width"]
    assert f"{significant(width.value)} {significant(width.lower, 2)} to {significant(width.upper, 2)}" in recommended
    assert f"Froehlich 1995 froehlich1995_peak {significant(0.607 * 1e6**0.295 * 10**1.24)}" in methods
    peak = damstat.hydrograph(**DAM, draws=1000, summary=True).iloc[0]
    assert f"{significant(peak.value)} {significant(peak.lower, 2)} to {significant(peak.upper, 2)}" in hydrograph
    assert "Needs breach height" in parts("memo.html")[3]
    assert f"damstat {damstat.__version__}" in versions
    assert not re.search(r'(src|href)="(?!data:)', Path("memo.html").read_text(encoding="utf-8"))


def test_the_default_run_has_jamestowns_memo_as_the_command_writes_it(cli, default_run):
    assert cli("predict", RAW / "examples/jamestown.csv", "--units", "us", "--report", "memo.html")[0] == 0
    assert parts("memo.html") == parts(default_run / "reports/memo.html")
    assert "1,432.67 ft" in parts("memo.html")[0]
    assert 'href="memo.html"' in (default_run / "reports/index.html").read_text(encoding="utf-8")
    released = processed(default_run, "outflow_summary").query("quantity == 'released_volume'").value
    assert released.tolist() == pytest.approx([37_000, 85_000, 221_000, 380_000], rel=0.001)


def test_names_stay_text_and_twins_stay_apart(awkward_names):
    names = [*awkward_names, awkward_names[0]]
    dams = pd.DataFrame({"name": names, "water_depth_m": range(5, 11), "water_volume_m3": 1e6})
    damstat.predict(dams, failure_mode="piping", report="memo.html", settings={"outflow.draws": 20})
    assert "<img src=x" not in Path("memo.html").read_text(encoding="utf-8")
    recommended = parts("memo.html")[1]
    assert all(f"{number}. {name}" in recommended for number, name in enumerate(names, 1))


def test_a_memo_uses_the_storage_table_and_says_when_the_peaks_disagree():
    csv("time_h,inflow_m3s\n0,20000").to_csv("flood.csv", index=False)
    csv("depth_m,storage_m3\n0,0\n10,1e6\n90,2e7").to_csv("pool.csv", index=False)
    settings = {"outflow.stage_storage": "pool.csv", "outflow.inflow": "flood.csv", "outflow.draws": 20}
    damstat.predict(**DAM, report="memo.html", settings=settings)
    inputs, _, _, flags, _, versions = parts("memo.html")
    assert "Storage follows pool.csv" in inputs
    assert "disagrees with the recommended peak" in flags
    assert "outflow.inflow = flood.csv" in versions


def test_a_dam_that_cannot_be_routed_gets_a_memo_that_says_why():
    damstat.predict(dam_height="10 m", report="memo.html")
    *_, flags, hydrograph, _ = parts("memo.html")
    assert "Not routed: it needs --water-depth and --water-volume" in flags
    assert "Nothing could be routed" in hydrograph


@pytest.mark.parametrize(
    ("rows", "file", "settings", "message"),
    [
        (1, "memo.pdf", {}, "end its name in .html"),
        (13, "memo.html", {}, "up to 12 pool levels"),
        (1, "memo.html", {"outflow.stage_storage": "pool.csv"}, "above the last level"),
    ],
)
def test_a_memo_that_cannot_be_made_leaves_no_file(rows, file, settings, message):
    Path("pool.csv").write_text("depth_m,storage_m3\n0,0\n5,1e5\n")
    dams = pd.DataFrame({"water_depth_m": [10] * rows, "water_volume_m3": 1e6, "failure_mode": "piping"})
    with pytest.raises(damstat.InputError, match=message):
        damstat.predict(dams, report=file, settings=settings)
    assert not Path(file).exists()


def headline(path):
    page = Path(path).read_text(encoding="utf-8").split("<main>")[1].split("<h2>")[0]
    return " ".join(html.unescape(re.sub(r"<[^>]*>", " ", page)).split())


STORM_DAM = {"water_depth": "31 ft", "water_volume": "600 acre-ft", "dam_height": "30 ft", "crest_length": "700 ft"}


@pytest.mark.parametrize(
    ("trigger", "said"),
    [("32 ft", "Breach starts 15.0 h"), ("40 ft", "the pool rises only to 32.7 ft"), (None, "No trigger is given")],
)
def test_the_headline_is_the_storm_that_the_memo_routes(trigger, said):
    Path("storm.csv").write_text(
        "time_h,inflow_cfs\n0,50\n6,400\n12,3000\n15,14000\n16,18000\n18,9000\n24,1500\n48,100"
    )
    storm = {"inflow": "storm.csv", "initial_depth": "25 ft", "spillway_width": "150 ft", "spillway_height": "25 ft"}
    settings = {f"outflow.{key}": value for key, value in (storm | {"trigger": trigger, "draws": 20}).items()}
    dam = STORM_DAM | {"failure_mode": "overtopping", "units": "us"}
    damstat.predict(**dam, report="memo.html", settings=settings)
    peak = damstat.hydrograph(**dam, **storm, trigger=trigger, summary=True).value[0]
    assert f"Peak outflow {significant(peak)} cfs" in headline("memo.html")
    assert "Peak with no breach 17,700 cfs" in headline("memo.html")
    assert said in headline("memo.html")
    assert "The spillway is 150 ft wide" in parts("memo.html")[0]


def test_the_memo_of_one_method_routes_it_and_gives_its_formula_and_the_date():
    settings = {"outflow.draws": 20, "outflow.memo_date": "2027-03-01"}
    damstat.predict(**DAM, breach_height="10 m", only=["froehlich1995"], report="memo.html", settings=settings)
    peak = damstat.hydrograph(**DAM, method="froehlich1995", summary=True).value[0]
    top = headline("memo.html")
    assert "the breach of Froehlich 1995" in top and f"Peak outflow {significant(peak)} m³/s" in top
    assert f"Failure time {0.00254 * 1e6**0.53 * 10**-0.9:.3f} h" in top and "2027-03-01" in top
    routed, others = parts("memo.html")[5].split("The other methods")
    assert "Froehlich 1995: failure time" in routed and "0.00254" in routed
    assert "Froehlich 2008: failure time" in others and "63.2" in others
    assert "from 20 breaches" in top


def test_a_method_with_no_whole_breach_gives_way_to_the_recommended_one():
    _, warned = with_warnings(
        damstat.predict, **DAM, only=["usbr1988"], report="memo.html", settings={"outflow.draws": 20}
    )
    assert "usbr1988 gives no whole breach" in warned
    assert "the flood of the recommended breach" in headline("memo.html")


def test_a_concrete_dams_memo_has_the_reason_and_no_flood():
    damstat.predict(**DAM, dam_type="concrete arch", report="memo.html")
    assert "a concrete dam is not an embankment" in headline("memo.html")
    assert "Peak outflow" not in headline("memo.html")


def test_the_memo_flags_a_peak_that_the_breach_cannot_pass():
    pond = {"water_depth": "1.5 m", "water_volume": "50000 m3", "failure_mode": "piping"}
    damstat.predict(**pond, report="memo.html", settings={"outflow.draws": 20})
    assert "the recommended breach cannot pass" in headline("memo.html")
