import json
import re

import pandas as pd
import pytest

import damstat
from damstat.params import load_params
from helpers import FOOT, RAW, ROOT, read, write

FILES = ROOT / "tests/ingest/files"


def test_each_column_shows_its_field_unit_counts_examples_and_classes(tmp_path):
    rows = "A,15,1950,TE,red\nB,tall,N/A,Erd,\nC,20,1960,TE/PG,blue\n"
    table = damstat.inspect(write(tmp_path / "a.csv", f"ID,Height (m),Built,Type,Colour\n{rows}"))
    assert list(table) == ["header", "field", "unit", "filled", "bad", "examples", "note"]
    assert list(table.field[:4]) == ["dam_id", "height_ft", "year_completed", "type_list"]
    assert (list(table.filled), list(table.bad[:4])) == ([3, 3, 2, 3, 2], [0, 1, 0, 1])
    assert (table.unit[1], table.examples[1]) == ("m", "15 | tall | 20") and 'row 3: "tall"' in table.note[1]
    assert table.note[3] == "TE = earth, TE/PG = earth/gravity; unknown class: Erd"
    assert pd.isna(table.field[4]) and table.note[4] == "ignored"


@pytest.mark.parametrize(
    ("path", "role"),
    [
        (FILES / "metres_inventory.csv", "inventory"),
        (FILES / "metres_failures.csv", "failures"),
        (FILES / "nid_api.csv", "inventory"),
        (FILES / "two_ids_failures.csv", "failures"),
        (FILES / "nid_with_own_columns.csv", "dams"),
        (RAW / "breach/wahl1998.csv", "breach"),
        (RAW / "examples/jamestown.csv", "dams"),
        (RAW / "examples/failure_modes.csv", "failure_modes"),
        (RAW / "examples/synthetic_grids.csv", "grids"),
        (RAW / "examples/synthetic_loading.csv", "loading"),
    ],
)
def test_the_headers_tell_the_role(path, role):
    about = damstat.inspect(path).attrs
    assert (about["role"], about["other_roles"]) == (role, [])


def test_a_refused_file_shows_every_header_and_the_nearest_fields(cli, tmp_path):
    others = [f"x{number}" for number in range(30)]
    path = write(tmp_path / "a.csv", ",".join([*others, "Year", "DAM_HGT_M"]) + "\n" + "1," * 30 + "1950,15\n")
    status, out, err = cli("inspect", path, "--as", "failures", "--format", "json")
    rows = json.loads(out)
    assert status == 0 and "would refuse" in err and len(rows) == 32
    assert [row["note"].split()[-1] for row in rows[-2:]] == ["year_failed", "height_ft"]


def test_a_file_with_a_broken_quote_still_shows_its_columns(tmp_path):
    table = damstat.inspect(write(tmp_path / "a.csv", 'dam_id,height_m,built\nA,15,1950\n"B"x,20,1950\n'))
    assert list(table.unit.dropna()) == ["m"] and "row 3: a quote" in table.attrs["refusals"][0]


def test_the_printed_lines_work_as_params(cli, tmp_path):
    out = cli("inspect", FILES / "metres_failures.csv")[1]
    params = load_params(write(tmp_path / "p.yaml", out[out.index("# Lines for params.yaml") :]))
    assert read(params.files.failures, "failures", params.flat()).height_ft[0] == pytest.approx(16 / FOOT)


def test_the_printed_lines_guess_no_unit(tmp_path):
    lines = damstat.inspect(FILES / "two_ids_inventory.csv").attrs["params"]
    assert "# Dam Height: height (ft)  # or: height (m)" in lines
    assert not load_params(write(tmp_path / "p.yaml", lines)).input.of("inventory").columns


def test_the_ignored_columns_of_a_large_file_are_counted_too():
    dams = pd.DataFrame({"dam_id": range(21_000), "height_ft": 50, "built": 1950, "Owner": ["x", " N/A", None] * 7000})
    assert list(damstat.inspect(dams).filled) == [21_000, 21_000, 21_000, 7000]


def test_an_unknown_role_lists_the_roles(cli):
    status, _, err = cli("inspect", FILES / "nid_api.csv", "--as", "inventry")
    assert status == 2 and "Did you mean inventory" in err


def test_a_run_stores_the_same_table_for_each_of_the_users_files(own_run):
    stored = damstat.query("FROM input_columns", own_run)
    assert set(stored.role) == {"breach", "inventory", "failures", "dams", "failure_modes"}
    shown = damstat.inspect(own_run / "failures.csv")
    kept = stored[stored.file == "failures.csv"][list(shown)]
    assert kept.to_numpy(object, na_value="").tolist() == shown.to_numpy(object, na_value="").tolist()


def test_examples_come_from_the_whole_column_and_a_column_for_another_role_says_so(tmp_path):
    rows = "".join(f"A{number},50,1950,L,,9\n" for number in range(60))
    path = write(tmp_path / "a.csv", f"NIDID,NID_HEIGHT,YR_COMPL,HAZARD,Remark,MAX_STOR\n{rows}B,50,1950,H,late,9\n")
    table = damstat.inspect(path).set_index("header")
    assert (table.examples["HAZARD"], table.examples["Remark"]) == ("L | H", "late")
    assert "storage_m3" in table.note["MAX_STOR"]


def test_the_encoding_is_offered_for_this_file_only(cli, tmp_path):
    path = write(tmp_path / "a.csv", "dam_id,name,height_ft,built\nA,Cañon,50,1950\n", "cp1252")
    assert re.findall(r"--set (\S+)=", cli("inspect", path)[2]) == ["input.inventory.encoding"]


def test_inspect_says_why_it_chose_the_role_and_the_layout(cli):
    err = cli("inspect", FILES / "gdw_inventory.csv")[2]
    assert "as inventory in the Global Dam Watch layout" in err and "Which is it?" not in err
    assert 'Why this layout: it has the headers "GDW_ID", "DAM_HGT_M"' in err
    assert re.search('Why this role: .*"YEAR_DAM"', err)


@pytest.mark.parametrize(
    ("text", "roles"),
    [
        ("dam_id,height_ft,built,Date\nA,50,1950,2020-01-31", {"failures", "inventory"}),
        ("dam_id,height_ft,built,When\nA,50,1950,2003", {"inventory", "failures"}),
        ("dam_id,height_ft,built,Year of collapse\nA,50,1950,", {"inventory", "failures"}),
        ("name,height_m,failed,hw_m,B_m\nA,50,1950,40,90", {"failures", "breach"}),
    ],
)
def test_inspect_asks_where_two_roles_fit_and_its_lines_then_choose_neither(cli, tmp_path, text, roles):
    status, out, err = cli("inspect", path := write(tmp_path / "a.csv", text + "\n"))
    assert status == 0 and set(re.findall(r"--as (\w+)", err)) >= roles and "Which is it?" in err
    params = load_params(write(tmp_path / "p.yaml", out[out.index("# Lines for params.yaml") :]))
    assert not list(params.files.by_role()) and not damstat.inspect(path, "failures").attrs["other_roles"]


def test_a_sentence_in_place_of_a_table_is_quoted():
    with pytest.raises(damstat.InputError, match='holds no table, only this text: "The file is not ready yet'):
        read(FILES / "not_ready.csv", "inventory")


def test_levels_against_storage_are_no_list_of_dams():
    about = damstat.inspect(pd.DataFrame({"elevation_ft": [100, 120], "storage_acft": [0, 250]})).attrs
    assert (about["role"], about["other_roles"]) == ("stage_storage", [])


def test_matrices_with_a_bad_cell_show_that_cell(cli, tmp_path):
    text = (RAW / "examples/synthetic_grids.csv").read_text().replace("\n0.2,1,", "\n0.2,one,", 1)
    status, _, err = cli("inspect", write(tmp_path / "a.csv", text))
    assert status == 0 and "matrix layout" in err and "row 8" in err
