"""Other inputs of the same kinds as the known faults. Every row is made up."""

import sqlite3
from contextlib import closing
from decimal import Decimal

import numpy as np
import pandas as pd
import pytest

import damstat
from damstat import InputError
from damstat.ingest.table import read_values
from damstat.params import Params
from helpers import FOOT, ROOT, one, read, with_warnings, write

ACRE_FOOT = 43_560 * FOOT**3
# One tailings dam of 55 ft, built in 1950, in an edition of 2024.
CELLS = ["CA90001", "CA90001", "Alder Gap", "Earth", "Tailings", 55, 1950, 900, "High", "No"]
HEADERS = {
    "shapefile": "NIDID FEDERAL_ID NAME PRIMARY_DA PRIMARY_PU NID_HEIGHT YEAR_COMPL NID_STORAG HAZARD_POT IS_ASSOCIA "
    "DATA_UPDAT",
    "api": "nidId federalId name primaryDamTypeId purposeIds nidHeight yearCompleted nidStorage publicHazardId "
    "isAssociatedStructureId dataUpdated",
    "snake case": "nid_id federal_id name primary_dam_type purposes nid_height year_completed nid_storage "
    "hazard_potential is_associated_structure data_updated",
    "from R": "NID.ID Federal.ID Dam.Name Primary.Dam.Type Purposes NID.Height..Ft. Year.Completed "
    "NID.Storage..Acre.Ft. Hazard.Potential.Classification Is.Associated.Structure. Data.Last.Updated",
}


@pytest.mark.parametrize("updated", ["2024-01-19", 1_705_622_400_000])
@pytest.mark.parametrize("headers", HEADERS.values(), ids=HEADERS)
def test_the_nid_is_read_whole_however_a_program_spells_it(tmp_path, headers, updated):
    with closing(sqlite3.connect(path := tmp_path / "nid.gpkg")) as database:
        pd.DataFrame([[*CELLS, updated]], columns=headers.split()).to_sql("dams", database, index=False)
    table, warnings = with_warnings(read, path, "inventory")
    fields = ["dam_id", "primary_type", "purposes", "height_ft", "year_completed", "hazard", "associated", "updated"]
    assert list(table.loc[0, fields]) == ["CA90001", "earth", "Tailings", 55, 1950, "high", "no", "2024-01-19"]
    assert not warnings
    assert read(path, "dams_to_predict").storage_m3[0] == pytest.approx(900 * ACRE_FOOT)


def test_the_layouts_own_header_is_not_called_the_users(tmp_path):
    path = write(tmp_path / "a.csv", "nid_id,nid_height,year_completed,primary_purpose,purposes\nA,50,1950,I,IT\n")
    table, warnings = with_warnings(read, path, "inventory")
    assert (table.purposes[0], warnings) == ("IT", "")


@pytest.mark.parametrize("header", ["Hm", "Высота, м", "坝高\uff08m\uff09", "坝高\uff08米\uff09", "Hauteur (mètres)"])
def test_metres_count_in_any_script(tmp_path, header):
    path = write(tmp_path / "a.csv", f'id,"{header}",built\nA,30,1950\n')
    table = read(path, "inventory", {f"input.columns.{header}": "height_ft"})
    assert table.height_ft[0] == pytest.approx(30 / FOOT)


def test_a_column_of_units_is_not_passed_over_in_silence(tmp_path):
    mixed = write(tmp_path / "a.csv", "id,height,unit,built\nA,30,m,1950\nB,30,ft,1950\n")
    with pytest.raises(InputError, match=r"holds units \(m, ft\)"):
        read(mixed, "inventory")
    assert "holds units" in with_warnings(read, mixed, "inventory", {"input.columns.height": "height (m)"})[1]
    alike = write(tmp_path / "b.csv", "id,height_ft,unit,built\nA,30,feet,1950\n")
    assert "holds units" not in with_warnings(read, alike, "inventory")[1]


@pytest.mark.slow
def test_a_dam_without_a_national_id_still_counts(tmp_path):
    rows = "7,CO90001,50,1950\n8,,50,1960\n9,,50,1970\n"
    path = write(tmp_path / "a.csv", f"Dam ID,NID ID,height_ft,built\n{rows}")
    assert one(damstat.failure_rates(path, settings={"rates.last_year": 2000}), cut="all").dam_years == 50 + 40 + 30


@pytest.mark.parametrize("year", ["c. 1920", "1920-22", "pre-1900", "1950/51", "1950?"])
def test_a_vague_year_leaves_its_dam_undated_and_suggests_no_setting(tmp_path, year):
    path = write(tmp_path / "a.csv", f"id,height_ft,built\nA,50,{year}\n")
    table, warning = with_warnings(read, path, "inventory")
    assert pd.isna(table.year_completed[0]) and table.height_ft[0] == 50
    assert year in warning and "input." not in warning


@pytest.mark.parametrize("value", [np.float64(1.125), np.float32(1.125), np.array(1.125), Decimal("1.125")], ids=repr)
def test_a_typed_number_may_be_of_any_type(value):
    values = {"water_depth_m": value, "dam_height_m": np.int64(12), "storage_m3": pd.NA, "crest_width_m": np.nan}
    dam = read_values(values, "dams_to_predict", Params()).data.to_pylist()[0]
    assert [dam[name] for name in values] == [1.125, 12, None, None]


def test_numpy_numbers_in_a_column_of_objects_are_read():
    dams = pd.DataFrame({"hw_m": pd.Series([np.float64(2.5), "3 m"], dtype=object)})
    assert list(read(dams, "dams_to_predict").water_depth_m) == [2.5, 3]


@pytest.mark.parametrize(
    ("kind", "text", "field", "value"),
    [
        ("inventory", "National ID,NID ID,height_ft,built\nB,A,50,1950", "dam_id", "A"),
        ("inventory", "dam_id,height_ft,built,year_removed\nA,50,1950,98", "height_ft", 50),
        ("dams_to_predict", "hw_m,Hydraulic height\n5,7", "water_depth_m", 5),
        ("dams_to_predict", "hw_m,Hydraulic height (max)\n5,7", "water_depth_m", 5),
    ],
)
def test_a_column_that_the_first_release_ignored_does_not_block_the_file(tmp_path, kind, text, field, value):
    table, warning = with_warnings(read, write(tmp_path / "a.csv", text + "\n"), kind)
    assert table[field][0] == value and "--set" in warning


def test_a_stored_probability_is_not_subject_to_the_decimal_mark_of_the_text():
    loading = pd.DataFrame({"depth_ft": ["0,5", "1,5"], "AEP (%)": [1.125, 0.01]})
    assert list(read(loading, "loading").aep) == pytest.approx([0.01125, 1e-4])


@pytest.mark.slow
def test_global_dam_watch_is_not_taken_for_grand():
    path = ROOT / "tests/ingest/files/gdw_inventory.csv"
    assert one(damstat.failure_rates(path, settings={"rates.last_year": 2010}), cut="all").dam_years == 200
    dams = pd.read_csv(path).drop(columns="GDW_ID")
    with pytest.raises(damstat.InputError, match="no column for dam_id"):
        read(dams, "inventory")
    assert read(dams.rename(columns={"YEAR_DAM": "YEAR"}), "inventory").dam_id.count() == 1
