"""What a file means: units, layouts, classes, codes and filters. The rows are made up; the headers are real."""

import sqlite3
from contextlib import closing

import pandas as pd
import pytest

import damstat
from damstat import InputError
from damstat.core import notices
from damstat.ingest.schema import schemas_by_role
from damstat.ingest.table import read_table, read_values
from damstat.params import Params, load_params
from damstat.params.loading import set_in
from damstat.params.sections import ROLES
from helpers import FOOT, ROOT, one, read, with_warnings, write

FILES = ROOT / "tests/ingest/files"
INVENTORY = "dam_id,height_ft,year_completed\n"
NID = "NID ID,Dam Name,Primary Dam Type,NID Height (Ft),NID Storage (Acre-Ft),Year Completed"
ACRE_FOOT = 1233.48183754752


def rates(inventory, failures=None, settings=None, overrides=None):
    return damstat.failure_rates(FILES / inventory, failures and FILES / failures, overrides, settings)


def overall(table):
    row = one(table, cut="all")
    return row.failures, row.dam_years


def codes(source, kind, settings=None):
    with notices.recording() as recorded:
        read(source, kind, settings)
    return [warning.code for warning in recorded.warnings]


@pytest.mark.slow
def test_naming_a_field_in_feet_does_not_turn_metres_into_feet():
    columns = {"DAM_HGT_M": "height_ft", "H (m)": "height_ft", "Year incident": "year_failed"}
    # Every dam is 15 m or more; to 2000 they stand for 50 + 40 + 30 + 20 + 0 years.
    assert overall(rates("metres_inventory.csv", "metres_failures.csv", {"input.columns": columns})) == (3, 140)


@pytest.mark.parametrize(
    ("header", "meaning", "feet"),
    [
        *[(header, "height_ft", 30 / FOOT) for header in ("HGT_M", "H [m]", "HeightM", "H/m", "Höhe in m", "H (in m)")],
        *[(header, "height", 30 / FOOT) for header in ("Height (m) above bed", "Crest (metres above bed)")],
        *[(header, "height_ft", 30 / FOOT) for header in ("HGTM", "hoehemeters", "crest-m", "Crest..m.")],
        ("Maximum", "height_ft", 30),
        ("HGT_FT", "height (feet)", 30),
        ("Rise in dam", "height_ft", 30),
        ("H", "height (m)", 30 / FOOT),
    ],
)
def test_a_unit_counts_wherever_it_stands_in_a_mapped_header(tmp_path, header, meaning, feet):
    path = write(tmp_path / "a.csv", f"dam_id,{header},year_completed\nA,30,1950\n")
    assert read(path, "inventory", {f"input.columns.{header}": meaning}).height_ft[0] == pytest.approx(feet)


@pytest.mark.parametrize(
    ("header", "cubic_metres"),
    [
        *[(header, 5e6) for header in ("CAP_MCM", "V (m3 x 10^6)", "V (Mio m3)", "Gross volume, m³ millions")],
        *[(header, 5000 * ACRE_FOOT) for header in ("Cap (1,000 ac-ft)", "Cap in 1,000 ac-ft gross")],
        ("V 10^9 m3", 5e9),
        ("V (ML)", 5000),
    ],
)
def test_a_multiple_of_a_unit_counts(tmp_path, header, cubic_metres):
    path = write(tmp_path / "a.csv", f'"{header}",B (m)\n5,10\n')
    assert read(path, "cases", {"input.columns": {header: "storage_m3"}}).storage_m3[0] == pytest.approx(cubic_metres)


@pytest.mark.parametrize(
    ("text", "meaning", "message"),
    [
        ("H (m),year_completed\nA,30", "height (ft)", "header says m, but input.columns says ft"),
        ("H,year_completed\n,m,\nA,30", "height (ft)", "units .row 2. says m, but input.columns says ft"),
        ("H (m3),year_completed\nA,30", "height_ft", "measures something else"),
    ],
)
def test_a_conflict_of_units_is_an_error(tmp_path, text, meaning, message):
    with pytest.raises(InputError, match=message):
        read(
            write(tmp_path / "a.csv", f"dam_id,{text},1950\n"),
            "inventory",
            {"input.columns": {text.split(",")[0]: meaning}},
        )


def test_a_multiple_that_is_not_known_is_never_dropped(tmp_path):
    with pytest.raises(InputError, match="not a known unit"):
        read(
            write(tmp_path / "a.csv", "V (lakh m3),B (m)\n5,10\n"), "cases", {"input.columns.V (lakh m3)": "storage_m3"}
        )


@pytest.mark.parametrize("header", ["NID.Height..m.", "damHeightM", "height-m"])
def test_a_unit_counts_in_a_header_as_programs_write_it(tmp_path, header):
    table = read(write(tmp_path / "a.csv", f"NID.ID,{header},Year.Completed\nA,30,1950\nB,30',1950\n"), "inventory")
    assert list(table.height_ft) == pytest.approx([30 / FOOT, 30])


@pytest.mark.parametrize("header", ["Elevation (ft NAVD88)", "Stage (ft, msl)", "Elev ft NGVD 29"])
def test_a_datum_is_no_part_of_a_unit(tmp_path, header):
    assert read(write(tmp_path / "a.csv", f'"{header}",storage_m3\n100,0\n'), "stage_storage").elevation_m[0] == 30.48


@pytest.mark.parametrize(
    "text",
    [
        *[f"{header}\n0,0.2" for header in ("AEP (%)", "AEP (percent)", "aep_pct", "AEP\nft,%")],
        *[f"aep\n0,{cell}" for cell in ("0.2%", "0.2 %", "1/500", "1 in 500")],
        "AEP (%)\n0,0.2%",
    ],
)
def test_a_probability_may_be_in_percent_or_as_odds(tmp_path, text):
    assert read(write(tmp_path / "a.csv", f"depth_ft,{text}\n"), "loading").aep[0] == pytest.approx(0.002)


def test_a_likelihood_in_percent_is_not_taken_for_a_probability(tmp_path):
    with pytest.raises(InputError, match="cannot be given in percent"):
        read(write(tmp_path / "a.csv", "name,Probability (%),consequence\na,0.01,2\n"), "failure_modes")


@pytest.mark.parametrize("ids", ["ID,National ID\n7,", "Dam ID,NID_No\n7,", "Federal ID\n"])
def test_the_national_id_is_known_by_its_other_names(tmp_path, ids):
    text = "height_ft,built," + ids.replace("\n", "\n50,1950,") + "CO90001\n"
    assert read(write(tmp_path / "a.csv", text), "inventory").dam_id[0] == "CO90001"


def test_a_date_that_contradicts_its_year_is_warned_of(tmp_path):
    assert codes(write(tmp_path / "a.csv", "id,date,failed\nA,7/Nov/2021,1921\n"), "failures") == ["date_in_other_year"]


def test_a_day_with_no_year_is_not_given_one(tmp_path):
    with pytest.raises(InputError, match="is not a date"):
        read(write(tmp_path / "a.csv", "id,date\nA,21-Nov\n"), "failures", {"input.pivot": 2025})


def test_twins_that_only_describe_a_case_are_no_error(tmp_path):
    path = write(tmp_path / "a.csv", "No,ID,Dam,Case,hw_m,B_m,Refs,References\n1,x,Alder,Alder 1950,10,30,a,b\n")
    assert read(path, "cases").name[0] == "Alder"


def test_a_dataframes_named_index_is_a_column():
    dams = pd.DataFrame({"dam_id": ["A"], "height_ft": [50], "built": [1950]}).set_index("dam_id")
    assert read(dams, "inventory").dam_id[0] == "A"


@pytest.mark.slow
def test_the_national_id_goes_before_a_states_own():
    table = rates("two_ids_inventory.csv", "two_ids_failures.csv", {"input.columns.Dam Height": "height (ft)"})
    assert overall(table)[0] == 1


@pytest.mark.slow
@pytest.mark.parametrize("settings", [{}, {"input.century": 1900}])
def test_a_column_of_years_settles_two_digit_dates(settings):
    table = read(FILES / "short_years_failures.csv", "failures", settings)
    assert list(table.year_failed) == [2021, 2009, 1974]
    assert list(table.date) == ["2021-11-07", "2009-03-14", "1974-06-11"]
    counted = rates("plain_inventory.csv", "short_years_failures.csv", settings | {"rates.first_year": 2000})
    assert overall(counted)[0] == 2


def test_a_century_that_may_be_wrong_is_warned_of(tmp_path):
    path = write(tmp_path / "a.csv", "dam_id,date\nA,7/Nov/21\n")
    assert codes(path, "failures", {"input.century": 1900}) == ["century_in_doubt"]


def as_geopackage(source, path):
    with closing(sqlite3.connect(path)) as connection:
        connection.execute("PRAGMA journal_mode = WAL")
        connection.execute("CREATE TABLE gpkg_contents (table_name TEXT)")
        pd.read_csv(source).assign(geom=b"GP\0\1").to_sql("dams", connection, index_label="fid")
    return path


@pytest.mark.slow
@pytest.mark.parametrize("name", ["nid_api.csv", "nid_arcgis.csv", "nid.gpkg"])
def test_the_nid_is_read_from_its_services(tmp_path, name):
    path = as_geopackage(FILES / "nid_api.csv", tmp_path / name) if name == "nid.gpkg" else FILES / name
    table = rates(path)
    # To 2024: 74 + 64 + 54. The dike is no dam of its own.
    assert overall(table)[1] == 192
    assert one(table, cut="type", group="tailings").dam_years == 64 + 54
    assert one(table, cut="hazard", group="high").dam_years == 74


@pytest.mark.slow
def test_the_2013_edition_from_r_has_its_date_and_all_its_purposes():
    table = rates("nid_2013_from_r.csv")
    assert overall(table)[1] == 63 + 53 + 43
    assert list(read(FILES / "nid_2013_from_r.csv", "inventory").purposes)[2] == "Other, Tailings"


@pytest.mark.slow
def test_a_layout_does_not_hide_the_users_own_columns():
    peak = one(damstat.predict(FILES / "nid_with_own_columns.csv", units="us", only=["froehlich1995_peak"]))
    assert peak.value == pytest.approx(0.607 * (5000 * ACRE_FOOT) ** 0.295 * (40 * FOOT) ** 1.24 / FOOT**3, rel=1e-3)
    assert peak.value == pytest.approx(47_969, rel=1e-3)


def test_an_own_column_goes_before_the_layouts_which_fills_its_gaps(tmp_path):
    rows = "A,a,Earth,100,5,1950,20,zoned\nB,b,Earth,100,5,1950,,\n"
    table = read(write(tmp_path / "a.csv", f"{NID},dam_height_m,dam_type\n{rows}"), "dams_to_predict")
    assert list(table.dam_height_m) == [20, 30.48] and table.dam_type[0] == "zoned"


def test_an_unread_column_that_looks_like_a_field_is_named_beside_a_layout(tmp_path):
    path = write(tmp_path / "a.csv", f"{NID},County,watr_depth_ft\nA,a,Earth,100,5000,1950,Placer,40\n")
    _, warnings = with_warnings(read, path, "dams_to_predict")
    assert '"watr_depth_ft" was not read, but looks like water_depth' in warnings and "County" not in warnings


@pytest.mark.slow
def test_the_national_atlas_is_read_as_it_is():
    assert overall(rates("national_atlas.csv", settings={"rates.last_year": 2000}))[1] == 61 + 50 + 40
    peaks = damstat.predict(FILES / "national_atlas.csv", only=["froehlich1995_peak"]).dropna(subset="value")
    assert len(peaks) == 2
    assert peaks.value.iloc[0] == pytest.approx(0.607 * (843 * ACRE_FOOT) ** 0.295 * (52 * FOOT) ** 1.24, rel=1e-3)


def test_icolds_codes_are_read_in_either_case_and_as_lists():
    assert list(read(FILES / "icold_codes_failures.csv", "failures").all_types) == [
        *("earth", "earth", "earth/gravity", "gravity")
    ]


@pytest.mark.parametrize(
    ("cell", "classes"),
    [
        ("CNPGRE", "concrete/gravity/earth"),
        ("Rockfill;Earth", "rockfill/earth"),
        ("Concrete earth rockfill", "concrete/earth/rockfill"),
        ("Earth with a concrete core", "earth"),
        ("Concrete-faced rockfill", "rockfill"),
        ("Concrete faced rockfill dam", "rockfill"),
        ("Concrete core earthfill", "earth"),
        ("VA(M)", "arch"),
        ("Erd / Beton", "earth/concrete"),
    ],
)
def test_every_class_of_a_list_is_kept_in_its_order(tmp_path, cell, classes):
    path = write(tmp_path / "a.csv", f'dam_id,year_failed,type\nA,1950,"{cell}"\n')
    table = read(path, "failures", {"input.values.dam_type": {"Erd": "earth", "beton": "CN"}})
    assert (table.all_types[0], table.type_list[0]) == (classes, classes.split("/")[0])


@pytest.mark.slow
def test_a_bad_year_leaves_its_dam_undated():
    # To 2010: one dam from 1950, five from 2000, and three undated ones from the assumed 1963.
    assert overall(rates("odd_years_inventory.csv", settings={"rates.last_year": 2010}))[1] == 60 + 5 * 10 + 3 * 47


@pytest.mark.slow
def test_an_override_mends_a_bad_cell(tmp_path):
    overrides = write(
        tmp_path / "o.csv", "table,dam_id,action,field,value,reason\ndams,ID90004,set,year_completed,1925,x"
    )
    table = rates("odd_years_inventory.csv", settings={"rates.last_year": 2010}, overrides=overrides)
    assert overall(table)[1] == 60 + 5 * 10 + 2 * 47 + 85


@pytest.mark.slow
def test_grands_code_for_a_missing_value_is_known():
    # To 2000: 50, then 37 from the assumed 1963, and 0. The dam with no height is out.
    assert overall(rates("minus99_inventory.csv", settings={"rates.last_year": 2000}))[1] == 87


def test_grands_timeline_gives_the_status(tmp_path):
    rows = "1,1950,30,-99,\n2,1950,30,1990,Destroyed\n3,2030,30,-99,Planned\n4,2020,30,-99,Under construction\n"
    table = read(write(tmp_path / "a.csv", f"GRAND_ID,YEAR,DAM_HGT_M,REM_YEAR,TIMELINE\n{rows}"), "inventory")
    assert list(table.status[1:]) == ["removed", "planned", "under_construction"]
    assert table.year_removed.dropna().to_dict() == {1: 1990}


@pytest.mark.slow
def test_unused_twins_an_excel_day_and_one_bad_height_do_not_block_a_list():
    table = read(FILES / "tailings_failures.csv", "failures")
    assert list(table.date) == ["2003", "1996", "1968-06-11"]
    assert table.bad_cells.dropna().to_dict() == {1: "height_ft"} and table.unreadable.isna().all()
    assert overall(rates("plain_inventory.csv", "tailings_failures.csv"))[0] == 2


def test_a_bad_optional_cell_is_missing_in_every_kind_of_table(tmp_path):
    path = write(tmp_path / "a.csv", "hw (m),B (m),crest_width_m\n10,30,wide\n")
    table, warnings = with_warnings(read, path, "cases")
    assert table.water_depth_m[0] == 10 and pd.isna(table.crest_width_m[0]) and 'row 2, column "crest' in warnings


def test_a_good_year_makes_up_for_a_bad_date(tmp_path):
    path = write(tmp_path / "a.csv", "dam_id,year_failed,date\nA,1950,spring\n")
    assert read(path, "failures").year_failed[0] == 1950
    with pytest.raises(InputError, match="spring"):
        read(write(path, "dam_id,year_failed,date\nA,,spring\n"), "failures")


@pytest.mark.parametrize(
    ("kind", "text"),
    [
        ("inventory", "dam_id,height,year_completed\n" + "".join(f"A{n},{n or ''},1950\n" for n in range(40))),
        ("inventory", INVENTORY + "A,-99,1950\n" * 40 + "B,50,1950\n"),
        ("inventory", INVENTORY + "A,50,1950,x\n" * 40),
        ("failures", "dam_id,date\n" + "".join(f"A,6/25/{n}\n" for n in range(40, 80))),
        ("cases", "hw (m);B (m)\n" + "".join(f"1,{n}0;2,{n}0\n" for n in range(40, 80))),
    ],
    ids=["unit", "code", "ragged", "century", "decimal"],
)
def test_one_cause_is_reported_once(tmp_path, kind, text):
    with pytest.raises(InputError) as error:
        read(write(tmp_path / "a.csv", text), kind)
    assert len(str(error.value).splitlines()) == 1


def test_a_filter_keeps_true_row_numbers_and_passes_over_the_other_rows_faults(tmp_path):
    rows = "A,tall,1950,Kenya\nB,50,1950,usa\nC,50,1950,Peru,x\nD,50,1950,Canada\n"
    path = write(tmp_path / "a.csv", f"dam_id,height_ft,year_completed,Land\n{rows}")
    table = read_table(path, "inventory", load_params(settings={"input.inventory.where.Land": "[USA, Canada]"}))
    assert (table.data["source_row"].to_pylist(), table.filtered_rows) == ([3, 5], 2)


@pytest.mark.slow
def test_the_state_of_an_inventory_is_not_given_to_the_failure_list(tmp_path):
    inventory = write(tmp_path / "a.csv", INVENTORY + "1,50,1950\n")
    failures = write(tmp_path / "b.csv", "year_failed,height_ft,state\n2000,50,CO\n2000,50,TX\n")
    assert overall(rates(inventory, failures, {"input.state": "Colorado", "rates.last_year": 2000})) == (1, 50)
    assert (
        read(write(failures, "year_failed,height_ft\n2000,50\n"), "failures", {"input.state": "CO"}).state.isna().all()
    )


@pytest.mark.slow
def test_ids_saved_as_decimals_match_in_overrides_too(tmp_path):
    inventory = write(tmp_path / "a.csv", INVENTORY + "7.0,50,1950\n8.0,50,1990\n")
    overrides = write(tmp_path / "o.csv", "table,dam_id,action,reason\ndams,7.0,exclude,a dike\n")
    assert overall(rates(inventory, settings={"rates.last_year": 2000}, overrides=overrides))[1] == 10


@pytest.mark.slow
@pytest.mark.parametrize(
    ("setting", "value", "words"),
    [
        ("input.columns.heigth_m", "height (m)", "Did you mean height_m"),
        ("input.failures.columns.Tpye", "ignore", "Did you mean Type"),
        ("input.where.Typo", "TE", "Did you mean Type"),
        ("input.failures.where.Type", "RE", "matches no row. The column has TE"),
        ("input.missing", "-99", "The code -99 in input.missing matches nothing"),
        ("input.values.dam_type.Erd", "earth", "input.values.dam_type.Erd matches nothing"),
        ("input.inventory.no_ids", "true", "no_ids matches nothing"),
        ("input.failures.columns.Type", "dam_typ", "no field"),
    ],
)
def test_a_setting_that_matches_nothing_gets_a_warning(setting, value, words):
    assert words in with_warnings(rates, "plain_inventory.csv", "icold_codes_failures.csv", {setting: value})[1]


@pytest.mark.slow
def test_a_setting_for_all_files_need_match_in_only_one(tmp_path):
    settings = {"input.columns.Type": "dam_type", "input.missing": "Ivy Lea", "input.values.type.TE": "rockfill"}
    _, warnings = with_warnings(rates, "plain_inventory.csv", "icold_codes_failures.csv", settings)
    assert "matches nothing" not in warnings
    cases = write(tmp_path / "cases.csv", "hw (m),B (m)\n10,30\n")
    assert codes(cases, "cases", settings | {"files.failures": FILES / "icold_codes_failures.csv"}) == []


def test_settings_for_one_file_add_to_the_rest_and_survive_the_manifest(tmp_path):
    path = write(tmp_path / "p.yaml", "input: {missing: [-99], columns: {A: name}, failures: {columns: {No. B: id}}}")
    params = load_params(path, {"input.failures.columns.H": "height (m)", "input.failures.missing": "BLANK"})
    assert params.input.of("failures").columns == {"A": "name", "No. B": "id", "H": "height (m)"}
    assert (params.input.of("failures").missing, params.input.of("inventory").missing) == (("-99", "BLANK"), ("-99",))
    assert load_params(settings=params.flat()) == params and load_params(settings=set_in(path)) == load_params(path)


def test_every_kind_of_table_has_a_role_that_settings_can_name():
    assert set(schemas_by_role()) <= set(ROLES)


@pytest.mark.parametrize(
    ("values", "message"),
    [({"erodibility": "soft"}, "unknown class"), ({"water_dept": "3 m"}, "unknown"), ({"crest_width": "x"}, "number")],
)
def test_a_typed_value_that_cannot_be_read_is_an_error(values, message):
    with pytest.raises(InputError, match=message):
        read_values(values, "dams_to_predict", Params())


@pytest.mark.slow
def test_the_worlds_large_failures_give_the_us_count(real_data):
    settings = {
        "input.failures.where.Country": "USA",
        "input.failures.columns.H": "height (m)",
        "input.failures.columns.constuction_year": "year_completed",
        "rates.min_height_ft": "49.2",
        "rates.infant_cutoffs": "[5]",
    }
    table = rates(real_data / "nid_2018_national.csv.gz", real_data / "world_large_failures_to_1991.csv", settings)
    assert overall(table)[0] == 77
    assert one(table, cut="infant", group="5").failures == 42


@pytest.mark.parametrize(("cell", "volume"), [("1e6 m3", 1e6), ("1000 acre-ft", 1000 * ACRE_FOOT), ("106 m3", 106)])
def test_a_first_amount_that_also_spells_a_unit_is_a_record(tmp_path, cell, volume):
    assert read_values({"water_volume": cell}, "dams_to_predict", Params()).frame().water_volume_m3[0] == pytest.approx(
        volume
    )
    named = write(tmp_path / "named.csv", f"name,water_volume (m3)\nA,{cell}\nB,500\n")
    assert list(read(named, "dams_to_predict").water_volume_m3) == pytest.approx([volume, 500])
    alone = write(tmp_path / "alone.csv", f"water_volume\n{cell}\n500 m3\n")
    assert list(read(alone, "dams_to_predict").water_volume_m3) == pytest.approx([volume, 500])


@pytest.mark.parametrize("first", ["", "unit"])
def test_such_a_cell_over_plain_numbers_is_their_unit(tmp_path, first):
    path = write(tmp_path / "a.csv", f"name,water_volume\n{first},1e6 m3\nA,2.5\n")
    assert list(read(path, "dams_to_predict").water_volume_m3) == [2.5e6]
