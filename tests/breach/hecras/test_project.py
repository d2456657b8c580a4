"""Copies of a plan that lies in its project. The project is synthetic."""

import math
import shutil
import sys
from pathlib import Path

import pytest

import damstat
from damstat.breach.hecras.plan import Structure, read_plan
from damstat.breach.hecras.project import find_geometry
from damstat.breach.prediction.calibration import calibration_for
from damstat.params import Params
from helpers import FOOT, RAW, with_warnings

# Jamestown's lowest pool, with no height.
DAM = {"water_depth": "42.67 ft", "water_volume": "37000 acre-ft", "failure_mode": "piping"}
CONNECTION = "Breach Loc=                ,                ,        ,True,Main Dam        "
# An inline and a lateral structure, and a cross section. The first crest has columns that run together.
RIVER = """River Reach=Bald Creek      ,Upper           
Type RM Length L Ch R = 1 ,82000   ,100,100,100
Type RM Length L Ch R = 5 ,81500.0 ,,,
BEGIN DESCRIPTION:
Connection=Old Dam
END DESCRIPTION:
IW Pilot Flow=0
#Inline Weir SE= 6 
       01470.125     1001460.125     2001450.125     6001450.125     8001440.125
    15001440.125
IW Dist,WD,Coef,Skew,MaxSub,Min_El,Is_Ogee,SpillHt,DesHd
Type RM Length L Ch R = 6 ,81000   ,,,
Lateral Weir SE= 2 
       0    1440    2000    1460
"""  # noqa: W291


@pytest.fixture(scope="module")
def calibration():
    return calibration_for(Params())


@pytest.fixture(autouse=True)
def project(empty_folder, monkeypatch, calibration):
    monkeypatch.setattr("damstat.api.hecras.calibration_for", lambda *_: calibration)
    Path("model").mkdir()
    for file in (Path(__file__).parent / "project").iterdir():
        Path("model", file.name).write_text(file.read_text(), newline="\r\n")


def edit(name, old, new):
    path = Path("model", name)
    assert old.encode() in path.read_bytes()
    path.write_bytes(path.read_bytes().replace(old.encode(), new.replace("\n", "\r\n").encode()))


def export(dams=None, **options):
    return damstat.hecras("model/Study.p01", dams, **{"out": "out", **({} if dams else DAM), **options})


def values(path, key):
    return [line.partition("=")[2] for line in Path(path).read_text("utf-8").splitlines() if line.startswith(f"{key}=")]


def contents(folder):
    return {path.name: path.read_bytes() for path in Path(folder).glob("*")}


def test_the_live_structure_its_crest_and_the_units_come_from_the_project():
    (row,) = export(method="froehlich2008").itertuples()
    assert (row.structure, row.breach_height_ft, row.file) == ("Main Dam", 81, "Study.p02")
    assert (row.bottom_width_ft, row.failure_time_h) == pytest.approx((227.8, 1.53), abs=0.005)
    old, new = (Path(file).read_bytes().split(b"\r\n") for file in ("model/Study.p01", "out/Study.p02"))
    assert [after.decode() for before, after in zip(old, new, strict=True) if before != after] == [
        "Plan Title=Sunny day froehlich2008 p02",
        "Short Identifier=" + "Sunny froehlich2008 p02".ljust(64),
        f"Breach Geom=700,227.8,1390,0.7,0.7,True,0.5,1411,{row.failure_time_h},2.6",
    ]
    assert values("out/Study.p02", "Breach Geom")[0].startswith("700,120,")


def test_a_project_in_si_units_is_written_in_metres():
    edit("Study.prj", "English Units", "SI Units")
    (row,) = with_warnings(export, method="froehlich2008")[0].itertuples()
    volume = 37000 * 43560 * FOOT**3
    assert row.breach_height_m == 81
    assert row.failure_time_h == pytest.approx(63.2 * math.sqrt(volume / 9.80665) / 81 / 3600, rel=1e-3)


@pytest.mark.parametrize(("station", "crest"), [("81500", 1445.125), ("81000", 1447)])
def test_inline_and_lateral_crests_are_read_at_the_breachs_centre(station, crest):
    edit("Study.g01", "Connection=", RIVER + "Connection=")
    edit("Study.p01", CONNECTION, f"Breach Loc=Bald Creek      ,Upper           ,{station}   ,True")
    table = export(method="froehlich2008")
    assert table.structure[0] == f"Bald Creek, Upper, {station}"
    assert table.breach_height_ft[0] == pytest.approx(crest - 1390, abs=0.01)


@pytest.mark.parametrize(
    ("change", "options", "message"),
    [
        (None, {"structure": "Old Dam"}, "Study.g01 has no such structure. Choose from Main Dam"),
        (None, {"units": "si"}, "Study.prj is in US units"),
        (None, {"breach_height": "50 ft"}, "crest is 81.0 ft above"),
        (None, {"out": "model", "register": True}, "your own files are never changed"),
        (("Study.g01", "Main Dam", "New Dam "), {}, "Old Dam, Main Dam, but Study.g01 has no such structure"),
        (("Study.g01", "Weir SE= 4", "Weir SE= 5"), {}, "Study.g01, line 4: the crest of Main Dam is not 5 pairs"),
        (("Study.p01", "Geom=700", "Geom=1500"), {}, "the crest runs from 0 to 1418"),
        (("Study.p01", "120,1390", "120,1475"), {}, "the crest there at 1471"),
        (("Study.p01", "Geom=700", "Geom=150"), {}, "the best breach does not fit.*room for 300.0"),
        (("Study.p01", "Geom=700", "Geom=1268"), {"method": "froehlich2008"}, "341.2 ft wide.*room for 300.0"),
        (("Study.prj", "Plan File=p01", "\n".join(f"Plan File=p{n:02}" for n in range(1, 98))), {}, "no free plan"),
    ],
)
def test_a_refusal_says_why_and_writes_nothing(change, options, message):
    if change:
        edit(*change)
    before = contents("model")
    with pytest.raises(damstat.InputError, match=message):
        export(**options)
    assert contents("model") == before and not Path("out").exists()


def test_the_high_breach_is_cut_to_the_room_about_its_centre():
    edit("Study.p01", "Geom=700", "Geom=250")
    table, warnings = with_warnings(export)
    assert table.top_width_ft.tolist()[2] == 500 > table.top_width_ft[1] and "narrowed to the 500.0 ft" in warnings


def test_a_given_height_near_the_crests_is_kept_with_a_warning():
    table, warnings = with_warnings(export, method="froehlich2008", breach_height="75 ft")
    assert table.breach_height_ft[0] == 75 and "crest is 81.0 ft" in warnings


def test_a_missing_geometry_is_warned_of_and_a_map_projection_is_no_project():
    Path("model/Study.g01").unlink()
    table, warnings = with_warnings(export, structure="Main Dam", method="froehlich2008")
    assert table.file[0] == "Study.p02" and "No crest of Main Dam" in warnings
    Path("model/Study.prj").write_text('PROJCS["NAD83"]')
    assert export(structure="Main Dam", method="froehlich2008", units="us").file[0].endswith("froehlich2008.p01")


def test_numbers_are_free_in_the_project_and_in_both_folders():
    edit("Study.prj", "Plan File=p01", "Plan File=p01\nPlan File=p02")
    Path("out").mkdir()
    for name in ("model/STUDY.P03", "model/Study.p05.hdf", "out/Study.p06"):
        Path(name).write_text("Plan Title=Sunny day low p04")
    assert export().file.tolist() == ["Study.p07", "Study.p04", "Study.p08"]
    assert Path("out/Study.p06").read_text() == "Plan Title=Sunny day low p04"


@pytest.mark.parametrize("title", ["Plan Title=" + "é" * 40, "Program=no title"])
def test_titles_and_identifiers_are_unique_and_short_enough(title):
    edit("Study.p01", "Plan Title=Sunny day", title)
    table, _ = with_warnings(export, RAW / "examples/jamestown.csv")
    for key, most in (("Plan Title", 32), ("Short Identifier", 24)):
        names = {name.rstrip() for file in table.file for name in values(f"out/{file}", key)}
        assert len(names) == 12 and max(len(name.encode()) for name in names) <= most


def test_register_lists_the_copies_in_a_copy_of_the_project_file(cli):
    before = contents("model")
    flags = [f"--{name.replace('_', '-')}={value}" for name, value in DAM.items()]
    for more in ([], [], ["--method", "froehlich2008"]):
        status, _, err = cli("hecras", "model/Study.p01", *flags, "--out", "out", "--register", *more)
        assert status == 0 and "opened in HEC-RAS" in err
    listed = b"".join(b"Plan File=p0%d\r\n" % number for number in range(1, 6))
    assert contents("out")["Study.prj"] == before["Study.prj"].replace(b"Plan File=p01\r\n", listed)
    assert len(contents("out")) == 6 and contents("model") == before


def test_register_leaves_another_project_of_the_same_name_alone():
    Path("out").mkdir()
    Path("out/Study.prj").write_text("Proj Title=Another")
    with pytest.raises(damstat.InputError, match="never changed"):
        export(register=True)
    assert contents("out") == {"Study.prj": b"Proj Title=Another"}


@pytest.fixture(scope="module")
def ras():
    pytest.importorskip("shapely")
    yield pytest.importorskip("ras_commander")
    # Hypothesis looks into every loaded module, and some of these warn at a mere look.
    for name in [name for name in sys.modules if name.startswith("ras_commander")]:
        del sys.modules[name]


@pytest.mark.slow
def test_ras_commander_finds_the_registered_plans_and_reads_their_breaches(ras):
    table = export(register=True)
    shutil.copytree("out", "model", dirs_exist_ok=True)
    opened = ras.RasPrj()
    opened.initialize(Path("model").resolve(), "Ras.exe", load_results_summary=False, load_hdf_metadata=False)
    plans = opened.plan_df
    assert plans.plan_number.tolist() == ["01", "02", "03", "04"] and set(plans.geometry_number) == {"01"}
    assert plans["Plan Title"].is_unique and plans["Short Identifier"].is_unique
    for number, row in zip(plans.plan_number[1:], table.itertuples(), strict=True):
        block = ras.RasBreach.read_breach_block(number, "Main Dam", ras_object=opened)
        cells = block["values"]["Breach Geom"].split(",")
        written = [row.bottom_width_ft, 1390, row.side_slope, row.side_slope, row.failure_time_h]
        assert block["is_active"] and [float(cells[place]) for place in (1, 2, 3, 4, 8)] == written


@pytest.mark.slow
def test_ras_commander_reads_the_same_structures_and_crests(ras):
    edit("Study.g01", "Connection=", RIVER.replace("Connection=Old Dam", "") + "Connection=")
    path = Path("model/Study.g01")
    geometry = find_geometry(read_plan(Path("model/Study.p01")))
    theirs = {
        "Main Dam": ras.GeomLateral.get_connection_profile(path, "Main Dam"),
        "Bald Creek, Upper, 81500": ras.GeomInlineWeir.get_profile(path, "Bald Creek", "Upper", "81500.0"),
    }
    assert ras.GeomLateral.get_connections(path).Name.tolist() == ["Main Dam"]
    for name, profile in theirs.items():
        crest = geometry.crest(Structure(name, {}))
        assert [list(column) for column in crest] == [list(profile.Station), list(profile.Elevation)]
