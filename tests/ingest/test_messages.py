"""Every remedy is followed: the settings are taken from the message itself, and the result is checked."""

import io
import re
import shlex
import sqlite3
from contextlib import closing
from pathlib import Path

import pandas as pd
import pytest

import damstat
from damstat import InputError, ingest
from helpers import FOOT, one, read, with_warnings, write

INVENTORY = "dam_id,height_ft,year_completed"
NID = "NID ID,NID Height,Year Completed"
METRES = 30 / FOOT
ACRE_FOOT = 43_560 * FOOT**3
# The kind of table, the file, the field to look at, and its first value under each remedy that is offered.
REFUSED = {
    "no unit": ("inventory", "dam_id,Height,built\nA,30,1950", "height_ft", [30, METRES]),
    "no unit, optional": ("failures", "dam_id,failed,Height\nA,1950,30", "height_ft", [30, METRES]),
    "unknown unit": ("inventory", "dam_id,Height (max),built\nA,30,1950", "height_ft", [30, METRES]),
    "unit among words": ("inventory", "dam_id,Height (m above bed),built\nA,30,1950", "height_ft", [METRES]),
    "near header in metres": ("inventory", "dam_id,DAM_HGT_M,built\nA,30,1950", "height_ft", [METRES]),
    "near header, no unit": ("failures", "failed,H\n1950,30", "height_ft", [30, METRES]),
    "misspelt header": ("inventory", "id,height_ft,yeer_completed\nA,30,1950", "year_completed", [1950]),
    "twins": ("cases", "hw_m,B_m,Bave_m\n1,2,3", "breach_width_m", [3, 2]),
    "twins in two units": ("inventory", "id,height_ft,height_m,built\nA,98,30,1950", "height_ft", [METRES, 98]),
    "twins alike but for marks": ("cases", "hw_m,B (m),B_m\n1,2,3", "breach_width_m", [3, 2]),
    "decimal mark": ("cases", 'hw (m),B (m)\n9,"1,250"', "breach_width_m", [1250, 1.25]),
    "two digits": ("failures", "dam_id,date\nA,7/Nov/21\nB,11/Jun/74", "date", ["2021-11-07", "1921-11-07"]),
    "two digits beside a year": (
        "failures",
        "dam_id,Year,date\nA,1889,5/31/89",
        "date",
        ["1989-05-31", "1989-05-31", "1889-05-31"],
    ),
    "code": ("inventory", f"{INVENTORY}\nA,-99,1950\nB,50,1950", "height_ft", [None]),
    "two codes": ("inventory", f"{INVENTORY}\nA,-99,1950\nB,not given,1950", "height_ft", [None]),
    "two units": ("inventory", "id,Height (m) (ft),built\nA,30,1950", "height_ft", [30, METRES]),
    "unknown multiple": ("cases", "B_m,S (100 m3)\n9,5000", "storage_m3", [5000 * ACRE_FOOT, 5000]),
    "header with dots": ("inventory", "id,Max.Hgt..m.,built\nA,30,1950", "height_ft", [METRES]),
    "stage with no unit": ("stage_storage", "Stage,storage_m3\n30,0", "elevation_m", [30 * FOOT, 30]),
    "inflow with no unit": ("inflow", "time_h,Flow\n0,30", "inflow_m3s", [30 * FOOT**3, 30]),
    "time with no unit": ("inflow", "Time,inflow_m3s\n30,1", "time_h", [30, 0.5]),
    "no unit beside a layout": ("dams_to_predict", f"{NID},hw\nA,50,1950,30", "water_depth_m", [30 * FOOT, 30]),
    "no IDs": ("inventory", "height_ft,year_completed\n50,1950", "height_ft", [50]),
}
WARNED = {
    "the other ID": ("inventory", "ID,National ID,height_ft,built\n7,CO1,50,1950", "dam_id", ["7"]),
    "national IDs by any name": ("inventory", "ID,NATDAM,height_ft,built\n7,CO90001,50,1950", "dam_id", ["CO90001"]),
    "the other cause": ("failures", "id,failed,cause,Failure mode\nA,1950,flood,piping", "cause", ["piping"]),
    "near header beside a layout": ("inventory", f"{NID},Hazrd\nA,50,1950,H", "hazard", ["high", None]),
    "unknown unit beside a layout": ("dams_to_predict", f"{NID},L (max)\nA,50,1950,30", "crest_length_m", [9.144, 30]),
    "day or month": ("failures", "dam_id,date\nA,5/6/1976", "date", ["1976-05-06", "1976-06-05"]),
    "near header": ("failures", "dam_id,failed,constuction_year\nA,1960,1950", "year_completed", [1950, None]),
    "near header in metres": ("failures", "dam_id,failed,H (m)\nA,1960,30", "height_ft", [METRES, None]),
    "code": ("inventory", f"{INVENTORY}\nA,50,BLANK", "year_completed", [None]),
}


def offered(message):
    """Each setting that a message spells out in full, as a shell would pass it."""
    flags = re.findall(r'--set ("[^"]*"|\S*[^\s.,;])', message)
    pairs = dict.fromkeys(tuple(shlex.split(flag)[0].split("=", 1)) for flag in flags)
    return [{key: value} for key, value in pairs if "HEADER" not in key]


def refusal(path, kind, settings=None):
    with pytest.raises(InputError) as error:
        read(path, kind, settings)
    return str(error.value)


def followed(message, path, kind, field, settings=None):
    values = [read(path, kind, (settings or {}) | remedy)[field][0] for remedy in offered(message)]
    return [None if pd.isna(value) else value for value in values]


@pytest.mark.parametrize(("kind", "text", "field", "values"), REFUSED.values(), ids=REFUSED)
def test_each_remedy_of_an_error_gives_what_it_says(tmp_path, kind, text, field, values):
    path = write(tmp_path / "a.csv", text + "\n")
    assert followed(refusal(path, kind), path, kind, field) == pytest.approx(values)


@pytest.mark.parametrize(("kind", "text", "field", "values"), WARNED.values(), ids=WARNED)
def test_each_remedy_of_a_warning_gives_what_it_says(tmp_path, kind, text, field, values):
    path = write(tmp_path / "a.csv", text + "\n")
    assert followed(with_warnings(read, path, kind)[1], path, kind, field) == pytest.approx(values)


def test_no_setting_is_suggested_that_these_tests_do_not_follow():
    source = "".join(path.read_text(encoding="utf-8") for path in Path(ingest.__file__).parent.rglob("*.py"))
    suggested = set(re.findall(r"""flag\((?:[\w.]*role, )?f?["'](\w+)""", source))
    assert suggested == {
        *("columns", "decimal", "pivot", "century", "missing", "no_ids", "date_order", "values", "sheet", "encoding")
    }


def test_a_pivot_reads_both_centuries(tmp_path):
    path = write(tmp_path / "a.csv", "dam_id,date\nA,7/Nov/21\nB,14/Mar/09\nC,11/Jun/74\n")
    dates = read(path, "failures", offered(refusal(path, "failures"))[0]).date
    assert list(dates) == ["2021-11-07", "2009-03-14", "1974-06-11"]


def test_a_placeholder_filled_with_a_header_in_metres_never_gives_feet(tmp_path):
    path = write(tmp_path / "a.csv", "dam_id,Hoehe_m,built\nA,30,1950\n")
    in_feet, in_metres = offered(refusal(path, "inventory").replace("HEADER", "Hoehe_m"))
    assert read(path, "inventory", in_metres).height_ft[0] == pytest.approx(METRES)
    conflict = refusal(path, "inventory", in_feet)
    assert followed(conflict, path, "inventory", "height_ft", in_feet) == pytest.approx([METRES])


def test_an_unknown_class_is_mapped_as_the_warning_says(tmp_path):
    path = write(tmp_path / "a.csv", "dam_id,failed,Type\nA,1950,Erd-Damm\n")
    warning = with_warnings(read, path, "failures")[1]
    assert followed(warning.replace("CLASS", "earth"), path, "failures", "type_list") == ["earth"]
    assert "no class of type_list" in refusal(path, "failures", offered(warning)[0])


def test_each_sheet_that_is_offered_gives_its_rows(tmp_path):
    with pd.ExcelWriter(path := tmp_path / "a.xlsx") as book:
        for name, width in (("Old list", 20), ("new", 30)):
            pd.DataFrame({"hw_m": [10], "B_m": [width]}).to_excel(book, sheet_name=name, index=False)
    assert followed(refusal(path, "cases"), path, "cases", "breach_width_m") == [20, 30]


@pytest.mark.parametrize("suffix", ["xlsx", "gpkg"])
def test_a_sheet_that_is_not_there_lists_those_that_are(tmp_path, suffix):
    path = tmp_path / f"a.{suffix}"
    with pd.ExcelWriter(path) if suffix == "xlsx" else closing(sqlite3.connect(path)) as target:
        for name, width in (("first", 20), ("second", 30)):
            table = pd.DataFrame({"hw_m": [10], "B_m": [width]})
            table.to_excel(target, sheet_name=name) if suffix == "xlsx" else table.to_sql(name, target)
    listed = refusal(path, "cases", {"input.sheet": "third"}).rpartition("one of ")[2].rstrip(".").split(", ")
    assert [read(path, "cases", {"input.sheet": name}).breach_width_m[0] for name in listed] == [20, 30]


def test_a_date_that_the_order_rules_out_is_read_in_the_other(tmp_path):
    path = write(tmp_path / "a.csv", "dam_id,date\nA,25/6/1976\n")
    assert "input.date_order" in refusal(path, "failures", {"input.date_order": "month_first"})
    assert read(path, "failures", {"input.date_order": "day_first"}).date[0] == "1976-06-25"


def test_an_unclear_unit_is_settled_in_brackets_as_the_warning_says(tmp_path):
    path = write(tmp_path / "a.csv", "hw_m,Capacity (TCM)\n10,30\n")
    warning = with_warnings(read, path, "dams_to_predict", {"input.columns.Capacity (TCM)": "storage_m3"})[1]
    assert "give the unit in brackets" in warning
    table = read(path, "dams_to_predict", {"input.columns.Capacity (TCM)": "storage (1000 m3)"})
    assert table.storage_m3[0] == 30_000


def test_percent_in_a_workbook_is_read_as_typed_or_as_shown(tmp_path):
    pd.DataFrame({"depth_ft": [0], "AEP (%)": [0.01]}).to_excel(path := tmp_path / "a.xlsx", index=False)
    assert followed(refusal(path, "loading"), path, "loading", "aep") == pytest.approx([1e-4, 0.01])


def test_a_century_in_doubt_is_mended_by_the_pivot_that_is_offered(tmp_path):
    path, century = write(tmp_path / "a.csv", "id,failed\nA,21\n"), {"input.century": 1900}
    warning = with_warnings(read, path, "failures", century)[1]
    assert followed(warning.replace("YEAR", "2025"), path, "failures", "year_failed", century) == [2021]


@pytest.mark.slow
def test_a_column_that_classes_no_event_is_ignored_as_the_error_says(tmp_path):
    inventory = write(tmp_path / "a.csv", f"{INVENTORY}\nA,50,1950\nB,50,2000\n")
    failures = write(tmp_path / "b.csv", "dam_id,failed,Event type\nA,2000,flood\n")
    with pytest.raises(InputError) as error:
        damstat.failure_rates(inventory, failures)
    row = one(damstat.failure_rates(inventory, failures, settings=offered(str(error.value))[0]), cut="all")
    assert (row.failures, row.dam_years) == (1, 50)


@pytest.mark.slow
def test_a_remedy_can_be_pasted_into_the_command(cli, tmp_path):
    path = write(tmp_path / "a.csv", 'id,"Dam Height (max. = 99%, $)",built\nA,15,1950\nB,10,2000\n')
    status, _, error = cli("rates", path)
    _, in_metres = re.findall(r'--set "[^"]*"', error)
    rates = pd.read_json(io.StringIO(cli("rates", path, *shlex.split(in_metres), "--format", "json")[1]))
    assert status == 2 and one(rates, cut="all").dam_years == 50


def test_the_encoding_that_is_offered_gives_its_letters(tmp_path):
    path = write(tmp_path / "a.csv", "name,hw_m,B_m\nBílá Desná ř,10,20\n", "cp1250")
    assert followed(with_warnings(read, path, "cases")[1], path, "cases", "name") == ["Bílá Desná ř"]


@pytest.mark.slow
def test_a_remedy_for_one_file_leaves_the_other_alone(tmp_path):
    inventory = write(tmp_path / "a.csv", "Height,built\n15,1950\n10,1950\n")
    failures = write(tmp_path / "b.csv", "Height,failed\n45,2000\n20,2000\n")
    # The inventory has no IDs and is in metres; the list is in feet.
    settings = {"rates.last_year": 2000}
    for choice in (0, 1, 0):
        with pytest.raises(InputError) as error:
            damstat.failure_rates(inventory, failures, settings=settings)
        settings |= offered(str(error.value))[choice]
    row = one(damstat.failure_rates(inventory, failures, settings=settings), cut="all")
    assert (row.failures, row.dam_years) == (1, 50)


@pytest.mark.slow
def test_the_window_that_is_suggested_gives_the_rate_of_the_full_years():
    dams = pd.DataFrame({"dam_id": range(1000), "height_ft": 50, "year_completed": 1900})
    years = [year for year in range(1901, 2019) for _ in range(2 if year <= 2000 else 20)]
    failures = pd.DataFrame({"dam_id": range(len(years)), "year_failed": years})
    warning = with_warnings(damstat.failure_rates, dams, failures, settings={"rates.last_year": 2018})[1]
    first, last = offered(warning)
    row = one(damstat.failure_rates(dams, failures, settings=first | last), cut="all")
    assert (row.failures, row.dam_years) == (18 * 20, 18 * 1000)


@pytest.mark.slow
def test_a_memo_of_too_many_dams_is_narrowed_as_the_error_says(cli, tmp_path):
    rows = "".join(f"Dam {number},{10 + number % 7},1e6\n" for number in range(500))
    path, memo = write(tmp_path / "a.csv", f"name,hw_m,Vw_m3\n{rows}"), tmp_path / "memo.html"
    (remedy,) = offered(cli("predict", path, "--report", memo)[2].replace("HEADER=VALUE", "name=Dam-3"))
    ((key, _),) = remedy.items()
    assert cli("predict", path, "--report", memo, "--set", f"{key}=Dam 3")[0] == 0
    assert set(re.findall(r"Dam \d+\b", memo.read_text(encoding="utf-8"))) == {"Dam 3"}


@pytest.mark.slow
def test_an_inventory_with_no_year_is_given_its_last_as_the_error_says(tmp_path):
    inventory = write(tmp_path / "a.csv", f"{INVENTORY}\nA,50,\n")
    with pytest.raises(InputError) as error:
        damstat.failure_rates(inventory)
    (remedy,) = offered(str(error.value).replace("YEAR", "2006"))
    row = one(damstat.failure_rates(inventory, settings=remedy), cut="all")
    assert (row.dams, row.dam_years) == (1, 2006 - 1963)
