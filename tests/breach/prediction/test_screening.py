"""Screening an inventory. Every dam that is written out here is synthetic."""

import io
import json

import pandas as pd
import pytest

import damstat
from damstat.breach.prediction import dams
from helpers import csv, one, with_warnings

INVENTORY = csv("""
    Dam Name,NID ID,Dam Type,NID Height (Ft),Hydraulic Height (Ft),Dam Height (Ft),NID Storage (Acre-Ft),water_depth_ft
    hydraulic,XX00001,RE,100,70,80,5000,
    dam,XX00002,RE,100,0,80,5000,
    NID,XX00003,RE,100,,,5000,
    own,XX00004,RE,100,70,80,5000,40
    earth last,XX00005,CNPGRE,100,,,5000,
    rockfill last,XX00006,PGER,100,,,5000,
    concrete,XX00007,VA,100,,,5000,
    no_height,XX00008,RE,0,,,5000,
    no_type,XX00009,,100,,,5000,
    needs,XX00010,RE,100,,,0,
    """)


@pytest.fixture(scope="module")
def screened():
    return with_warnings(damstat.predict, INVENTORY, units="us", only="froehlich1995_peak", codes=True)


def froehlich_cfs(feet):
    return 0.607 * (5000 * 1233.4818) ** 0.295 * (feet * 0.3048) ** 1.24 / 0.3048**3


@pytest.mark.parametrize(("name", "feet"), [("hydraulic", 70), ("dam", 80), ("NID", 100)])
def test_depth_is_the_hydraulic_then_the_dam_then_the_nid_height(screened, name, feet):
    row = one(screened[0], name=name)
    assert row.value == pytest.approx(froehlich_cfs(feet)) and f"depth assumed from {name} height" in row["flags"]


def test_a_column_of_the_users_own_comes_first(screened):
    row = one(screened[0], name="own")
    assert row.value == pytest.approx(47_969, abs=1) and "depth_assumed" not in row.flag_codes


@pytest.mark.parametrize("name", ["earth last", "rockfill last"])
def test_any_dam_that_lists_an_embankment_is_screened_and_flagged(screened, name):
    row = one(screened[0], name=name)
    assert row.value == pytest.approx(froehlich_cfs(100)) and "composite" in row.flag_codes


@pytest.mark.parametrize("code", ["concrete", "no_height", "no_type", "needs"])
def test_a_dam_with_no_prediction_keeps_a_row_with_the_reason(screened, code):
    row = one(screened[0], name=code)
    assert pd.isna(row.value) and row.flag_codes == code


def test_assumptions_are_stated_and_the_remedy_screens_only_untyped_dams(screened):
    assert "water volume = NID storage" in screened[1] and "--dam-type homogeneous" in screened[1]
    table = damstat.predict(INVENTORY, only="froehlich1995_peak", dam_type="homogeneous")
    assert set(table.name[table.value.isna()]) == {"concrete", "no_height", "needs"}


@pytest.mark.slow
@pytest.mark.parametrize("style", ["csv", "json"])
def test_batches_show_progress_and_change_nothing(cli, monkeypatch, style):
    INVENTORY.to_csv("nid.csv", index=False)
    command = ["predict", "nid.csv", "--only", "recommended", "--format", style]
    _, whole, _ = cli(*command)
    monkeypatch.setattr(dams, "BATCH", 3)
    _, out, err = cli(*command)
    assert out == whole and "Predicted 3 of 10 dams" in err
    table = pd.read_csv(io.StringIO(out)) if style == "csv" else pd.DataFrame(json.loads(out))
    assert list(table.dam_id.unique()) == list(INVENTORY["NID ID"])


def test_every_dam_of_the_national_inventory_keeps_its_row(real_data):
    path = real_data / "nid_2018_national.csv.gz"
    listed = pd.read_csv(path, usecols=["dam_type", "nid_height", "nid_storage"])
    types = listed.dam_type.fillna("").str.findall("..")
    expected = (
        types.map(lambda codes: "RE" in codes or "ER" in codes) & (listed.nid_height > 0) & (listed.nid_storage > 0)
    )
    table = damstat.predict(path, only="recommended_peak")
    assert list(table.value.notna()) == list(expected) and table["flags"].notna().all()


def test_a_list_in_words_is_read_whole_under_the_header_of_our_own_field():
    types = ["Concrete; Earth", "Earth", "Concrete", "zoned"]
    inventory = INVENTORY.head(4).drop(columns="Dam Type").assign(dam_type=types)
    table, _ = with_warnings(damstat.predict, inventory, only="recommended_peak", codes=True)
    assert table.value.notna().tolist() == [True, True, False, True] and "composite" in table.flag_codes[0]
