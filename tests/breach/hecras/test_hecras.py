"""Copies of a HEC-RAS plan. Every plan and dam here is synthetic."""

import codecs
import math
from pathlib import Path

import pandas as pd
import pytest

import damstat
from damstat.breach.hecras import plan as plans
from damstat.breach.hecras.copies import dam_labels, write_all
from damstat.breach.prediction import calibration
from damstat.core import notices
from damstat.params import Params
from helpers import FOOT, RAW, one

GEOMETRY = "700,120,1390,0.5,0.6,True,0.5,1411,1.25,2.6"
CONNECTION = f"""\
Breach Loc=                ,                ,        ,True,Main Dam{" ":8}
Breach Method= 0{" "}
Breach Geom={GEOMETRY}
Breach Start=True,1455.6,,,False,,,0
Breach Progression= 2{" "}
       0       0       1       1
"""
INLINE = """\
Breach Loc=Bald Creek      ,Upper           ,81500   ,True
Breach Method= 0
Breach Geom=5250,446,585,0.9,0.9,False,0.5,,3.2
"""
HEAD = "Plan Title=Barrage d'été\nBEGIN DESCRIPTION:\nBreach Loc= is explained here\nEND DESCRIPTION:\n"
PLAN = HEAD + CONNECTION + "Run HTab= 1"
DAM = {"water_depth": "20 m", "water_volume": "5e6 m3", "breach_height": "22 m", "failure_mode": "piping"}
FLAGS = [part for name, value in DAM.items() for part in ("--" + name.replace("_", "-"), value)]
# Froehlich 2008, for piping.
MEAN_WIDTH = 0.27 * 5e6**0.32 * 22**0.04
HOURS = 63.2 * math.sqrt(5e6 / (9.80665 * 22**2)) / 3600


@pytest.fixture(scope="module")
def calibrated():
    return calibration.calibration_for(Params())


@pytest.fixture(autouse=True)
def calibrate_once(monkeypatch, calibrated):
    monkeypatch.setattr("damstat.api.hecras.calibration_for", lambda *_: calibrated)


def saved(text=PLAN, name="Project.p01"):
    Path(name).write_bytes(text.replace("\n", "\r\n").encode("cp1252"))
    return Path(name)


def export(text=PLAN, dams=None, **options):
    """The table, and the codes of the warnings."""
    options = {"units": "us", "out": "out", **(DAM if dams is None else {}), **options}
    with notices.recording() as recorded:
        table = damstat.hecras(saved(text), dams, **options)
    return table, {warning.code: warning.text for warning in recorded.warnings if warning.code.startswith("plan_")}


def geometry(file, number=0):
    lines = [line for line in (Path("out") / file).read_text("cp1252").splitlines() if line.startswith("Breach Geom=")]
    return lines[number].removeprefix("Breach Geom=").split(",")


@pytest.mark.parametrize("ending", ["\r\n", "\n", "\r", "\r\r\n"])
@pytest.mark.parametrize(
    ("mark", "encoding"),
    [(b"", "cp1252"), (b"", "utf-8"), (codecs.BOM_UTF8, "utf-8"), (b"\x81\x85\x0c\x1a", "cp850")]
    + [(codecs.BOM_UTF16_LE, "utf-16-le"), (codecs.BOM_UTF16_BE, "utf-16-be"), (b"", "utf-16-be")]
    + [(codecs.BOM_UTF32_LE, "utf-32-le")],
)
@pytest.mark.parametrize("text", [PLAN, CONNECTION], ids=["whole", "block alone"])
def test_no_other_byte_changes_in_any_encoding_or_line_ending(text, mark, encoding, ending):
    text = ("\n" + text if encoding == "cp850" else text).replace("\n", ending)
    Path("a.p01").write_bytes(mark + text.encode(encoding))
    plan = plans.read_plan(Path("a.p01"))
    line = plan.structures[0].entries["Breach Geom"]
    copy = plan.changed({line: line.with_cells({plans.BOTTOM_WIDTH: "87.5"})})
    assert copy == mark + text.replace("700,120,", "700,87.5,").encode(encoding)


@pytest.mark.parametrize(("units", "metres"), [("us", FOOT), ("si", 1)])
def test_a_methods_copy_holds_its_bottom_width_slopes_and_time_and_nothing_else_changes(units, metres):
    table, _ = export(method="froehlich2008", units=units)
    assert [path.name for path in Path("out").iterdir()] == table.file.tolist() == ["Project_froehlich2008.p01"]
    cells = geometry(table.file[0])
    assert float(cells[1]) == pytest.approx((MEAN_WIDTH - 0.7 * 22) / metres, rel=1e-3)
    assert float(cells[8]) == pytest.approx(HOURS, rel=1e-3)
    expected = PLAN.replace(GEOMETRY, f"700,{cells[1]},1390,0.7,0.7,True,0.5,1411,{cells[8]},2.6")
    assert Path("out", table.file[0]).read_bytes() == saved(expected, "expected").read_bytes()
    assert Path("Project.p01").read_bytes() == saved(PLAN, "original").read_bytes()


def test_low_best_and_high_are_the_recommended_limits_with_weights_that_keep_the_variance():
    table, warnings = export()
    assert not warnings and table.case.tolist() == ["low", "best", "high"]
    predicted = damstat.predict(units="us", **DAM)
    width, time = (one(predicted, equation=f"recommended_{name}") for name in ("width", "time"))
    assert table.breach_width_ft.tolist() == pytest.approx([width.lower, width.value, width.upper], rel=1e-3)
    assert table.failure_time_h.tolist() == pytest.approx([time.upper, time.value, time.lower], rel=1e-3)
    for row in table.itertuples():
        cells = [float(cell) for cell in geometry(row.file)[:5]]
        assert cells[1] == row.bottom_width_ft >= 0
        assert cells[1] + cells[3] * 22 / FOOT == pytest.approx(row.breach_width_ft, rel=2e-3)
    assert table.weight.sum() == pytest.approx(1)
    assert (table.weight * [1.96**2, 0, 1.96**2]).sum() == pytest.approx(1, abs=0.01)
    assert pd.read_csv("out/Project_p01_weights.csv")[["file", "weight"]].values.tolist() == [
        [f"Project_{case}.p01", weight] for case, weight in zip(table.case, table.weight, strict=True)
    ]


def test_each_pool_level_gets_its_copies_and_the_weights_are_a_parameter():
    table, _ = export(dams=RAW / "examples/jamestown.csv", settings={"hecras.outer_weight": 0.25})
    assert table.weight.tolist() == [0.25, 0.5, 0.25] * 4
    assert len(list(Path("out").glob("*.p01"))) == 12


def test_a_breach_that_the_dam_has_no_room_for_is_cut_to_its_crest_as_the_routing_cuts_it():
    mean = export(units="si")[0].breach_width_m[1]
    table, warnings = export(units="si", crest_length=f"{mean + 11} m")
    assert "plan_narrowed" in warnings and table.top_width_m.max() == pytest.approx(mean + 11)
    for file, bottom, slope in (("Project_best.p01", mean - 11, 0.5), ("Project_high.p01", mean + 11, 0)):
        assert [float(cell) for cell in geometry(file)[1:5]] == pytest.approx([bottom, 1390, slope, slope], rel=1e-3)


def test_names_make_safe_and_distinct_files():
    assert dam_labels(["../a:b", "Lac d'été"]) == ["a-b", "Lac-d-été"]
    assert dam_labels(["Pool", "pool", "?"]) == ["1-Pool", "2-pool", "3"]


@pytest.mark.parametrize("name", ["Bald Creek, Upper, 81500", "bald creek upper 81500", "81500", "line 11"])
def test_only_the_chosen_structure_changes(name):
    table, _ = export(HEAD + CONNECTION + INLINE, structure=name, method="froehlich2008", failure_mode="overtopping")
    assert geometry(table.file[0], 0) == GEOMETRY.split(",")
    changed = geometry(table.file[0], 1)
    assert changed[2:8] == ["585", "1", "1", "False", "0.5", ""] and len(changed) == 9
    assert float(changed[1]) == pytest.approx((1.3 * MEAN_WIDTH - 22) / FOOT, rel=1e-3)


def test_another_structures_method_is_no_obstacle():
    table, _ = export(INLINE.replace("Method= 0", "Method= 1") + CONNECTION, structure="main dam", method="recommended")
    assert table.file.tolist() == ["Project_Main-Dam_recommended.p01"]


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (HEAD, [], "no breach block"),
        ("", [], "no breach block"),
        (CONNECTION + INLINE, [], '--structure "Main Dam"\n  --structure "Bald Creek, Upper, 81500"'),
        (CONNECTION + CONNECTION, ["--structure", "Main Dam"], '--structure "line 1"\n  --structure "line 7"'),
        (PLAN, ["--structure", "Main Dom"], "Did you mean Main Dam"),
        (PLAN.replace("Method= 0", "Method= 1"), [], "line 6: the breach method of Main Dam is"),
        (PLAN.replace("Method= 0", "Method="), [], "not 0"),
        (PLAN.replace("Breach Geom", "Other"), [], 'no "Breach Geom"'),
        (PLAN.replace(GEOMETRY, "700,120,1390"), [], "nine values"),
        (PLAN.replace("0.5,0.6", "0,5,0,6"), [], "True or False"),
        (PLAN.replace("700,120", "700,wide"), [], 'bottom width, "wide"'),
        (PLAN.replace("120,1390", "120,"), [], "bottom elevation"),
        (PLAN + f"\nBreach Geom={GEOMETRY}", [], "a second"),
        (PLAN, ["--dam-type", "concrete arch"], "a concrete dam is not an embankment"),
        (PLAN, ["--register"], "needs the project file"),
        (PLAN, ["--method", "erosion"], "cross-check"),
        (PLAN, ["--method", "froelich2008"], "froehlich2008"),
        (PLAN, ["--method", "usbr1988"], "no side slope"),
        (PLAN, ["--water-depth", "-3 m"], "-3"),
    ],
)
def test_a_refusal_says_why_and_writes_nothing(cli, text, options, message):
    status, out, err = cli("hecras", saved(text), *FLAGS, "--units", "us", "--out", "out", *options)
    assert (status, out) == (2, "") and message in err
    assert [path.name for path in Path().iterdir()] == ["Project.p01"]


def test_the_project_file_settles_the_units():
    with pytest.raises(damstat.InputError, match="Give --units si or --units us"):
        export(units=None)
    saved("Proj Title=A\nEnglish Units\n", "Project.prj")
    with pytest.raises(damstat.InputError, match="Give --units us"):
        export(units="si")
    assert not export(PLAN.replace(",2.6", ",1.44"), method="froehlich2008")[1]


def test_the_plans_own_values_betray_wrong_units():
    _, warnings = export(units="si", method="froehlich2008")
    assert "agree if the plan is in US units" in warnings["plan_other_depth"]
    assert {"plan_weir_units", "plan_pipe_too_high"} < set(warnings)


@pytest.mark.parametrize(
    ("text", "values", "codes"),
    [
        (PLAN.replace("True,Main", "False,Main"), {}, {"plan_breach_off"}),
        (PLAN.replace("Breach Method", "Other"), {}, {"plan_no_method"}),
        (PLAN.replace("1455.6", "1420"), {}, {"plan_other_depth"}),
        (PLAN, {"floor_elevation": "1350 ft"}, {"plan_other_floor"}),
        (PLAN, {"crest_length": "40 m"}, {"plan_wider_than_dam"}),
        (PLAN, {"failure_mode": None}, {"plan_mode_taken"}),
        (INLINE, {}, {"plan_mode_changed", "plan_no_pipe"}),
    ],
)
def test_a_plan_at_odds_with_the_dam_is_warned_of(text, values, codes):
    table, warnings = export(text, method="froehlich2008", **values)
    assert set(warnings) == codes
    assert geometry(table.file[0])[5] == "True"


@pytest.mark.parametrize(("tolerance", "is_warned"), [(0.15, True), (0.16, False)])
def test_the_depth_tolerance_is_a_share_of_the_water_depth(tolerance, is_warned):
    # The plan's pool is 55.6 ft above its bottom, which is 15.3% less than 20 m.
    settings = {"hecras.depth_tolerance": tolerance}
    _, warnings = export(PLAN.replace("1455.6", "1445.6"), method="froehlich2008", settings=settings)
    assert ("plan_other_depth" in warnings) == is_warned


def test_the_command_writes_beside_the_original_and_can_be_repeated(cli):
    original = saved().read_bytes()
    for _ in range(2):
        status, out, err = cli("hecras", "Project.p01", *FLAGS, "--units", "us", "--out", ".")
        assert status == 0 and "Project_high.p01" in out and "opened in HEC-RAS" in err
    assert Path("Project.p01").read_bytes() == original and len(list(Path().iterdir())) == 5


@pytest.mark.parametrize("link", [Path.symlink_to, Path.hardlink_to])
def test_the_original_is_not_reached_through_a_link(link):
    original = saved()
    link(Path("copy.p01"), original)
    with pytest.raises(damstat.InputError, match="is an input"):
        write_all(Path(), {"first.p01": b"new", "copy.p01": b"new"}, [original])
    assert original.read_bytes().startswith(b"Plan Title") and not Path("first.p01").exists()


@pytest.mark.parametrize("failing", ["replace", "write_bytes"])
def test_a_locked_file_or_a_full_disk_leaves_the_earlier_copies_whole(monkeypatch, failing):
    earlier = {"low.p01": b"old", "weights.csv": b"old"}
    write_all(Path("out"), earlier, [])
    real = getattr(Path, failing)

    def refuse(path, argument):
        if path == Path("out/weights.csv"):
            raise PermissionError(13, "Permission denied", str(path))
        return real(path, argument)

    monkeypatch.setattr(Path, failing, refuse)
    with pytest.raises(damstat.InputError, match="weights.csv"):
        write_all(Path("out"), dict.fromkeys(["low.p01", "high.p01", "weights.csv"], b"new"), [])
    assert {path.name: path.read_bytes() for path in Path("out").iterdir()} == earlier
