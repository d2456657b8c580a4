"""Workbooks, formats that are not read, files that are cut short, and the fast reading of large files."""

import csv
import gzip
import struct
import zipfile

import openpyxl
import pandas as pd
import pytest
import xlwt
from hypothesis import given
from hypothesis import strategies as st

import damstat
from damstat import InputError
from damstat.ingest import text_files
from damstat.ingest.files import File
from damstat.ingest.sheet import Selection, Sheet
from damstat.ingest.table import read_table
from damstat.params import Params
from helpers import one, read, with_warnings, write

HEADER = ["name", "water_depth_m", "water_volume_m3"]


def workbook(path, *rows, change=lambda book: None):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    change(book)
    book.save(path)
    return path


def error_of(path):
    with pytest.raises(InputError) as error:
        read(path, "dams_to_predict")
    return str(error.value).removeprefix(path.name)


@pytest.mark.parametrize("error", ["#REF!", "#DIV/0!"])
def test_an_error_cell_is_the_same_error_in_a_workbook_as_in_its_csv(tmp_path, error):
    in_csv = error_of(write(tmp_path / "a.csv", f"{','.join(HEADER)}\na,10,{error}\n"))
    assert in_csv.startswith(f', row 2, column "water_volume_m3": "{error}"')
    assert error_of(workbook(tmp_path / "a.xlsx", HEADER, ["a", 10, error])) == in_csv
    book = xlwt.Workbook()
    book.add_sheet("notes").visibility = 1
    sheet = book.add_sheet("dams")
    for column, (header, value) in enumerate(zip(HEADER, ["a", 10, None], strict=True)):
        sheet.write(0, column, header)
        sheet.write(1, column, value) if value else sheet.row(1).set_cell_error(column, error)
    book.save(tmp_path / "a.xls")
    assert error_of(tmp_path / "a.xls") == in_csv


def test_a_formula_needs_a_stored_value(tmp_path):
    assert 'row 2, column "water_depth_m"' in error_of(workbook(tmp_path / "a.xlsx", HEADER, ["a", "=5*2", 1e6]))
    with pd.ExcelWriter(path := tmp_path / "b.xlsx", engine="xlsxwriter") as writer:
        sheet = writer.book.add_worksheet()
        sheet.write_row(0, 0, HEADER)
        sheet.write_formula(1, 1, "=5*2", None, 10)
    assert read(path, "dams_to_predict").water_depth_m[0] == 10


def test_an_error_cell_is_no_id(tmp_path):
    with pytest.raises(InputError, match='row 3, column "dam_id": "#REF!"'):
        read(write(tmp_path / "a.csv", "dam_id,height_ft,built\nA,50,1950\n#REF!,50,1950\n"), "inventory")


def test_a_merged_name_belongs_to_each_row_and_a_hidden_sheet_is_passed_over(tmp_path):
    def change(book):
        book.copy_worksheet(book.active).sheet_state = "hidden"
        book.active.merge_cells("A1:A2")
        book.active.merge_cells("A3:A6")

    rows = [["name", "hw", "Vw"], [None, "m", "m3"], ["Alder", 10, 1e6], [None, 12, 2e6], [], [None, 14, 3e6]]
    path = workbook(tmp_path / "a.xlsx", *rows, change=change)
    assert list(read(path, "dams_to_predict").name) == ["Alder"] * 3
    assert read(path, "dams_to_predict", {"input.sheet": "Sheet Copy"}).name.count() == 1


def test_a_header_of_two_rows_keeps_the_names_that_are_merged_over_both(tmp_path):
    def change(book):
        for cells in ("A1:A2", "B1:C1"):
            book.active.merge_cells(cells)

    rows = [["hw (m)", "Volumes", None], [None, "Vw (m3)", "S (m3)"], [10, 1e6, 2e6]]
    row = one(read(workbook(tmp_path / "a.xlsx", *rows, change=change), "dams_to_predict"))
    assert (row.water_depth_m, row.water_volume_m3, row.storage_m3) == (10, 1e6, 2e6)


@pytest.mark.parametrize(
    ("content", "what"),
    [
        (struct.pack("<4BIHH20x", 3, 124, 1, 19, 1, 65, 11) + b"DAM_NAME\0\0\0C", "dBASE"),
        (b"%PDF-1.7\n", "PDF"),
        (b"\n<!DOCTYPE html><html>Sign in", "web page"),
        (b'{"type": "FeatureCollection"}', "JSON"),
        (b"\0\1\0\0Standard ACE DB\0", "Access"),
        (b"SQLite format 3\0" + bytes(200), "GeoPackage"),
    ],
)
def test_a_format_that_is_not_read_is_named(tmp_path, content, what):
    (path := tmp_path / "dams.csv").write_bytes(content)
    assert what in error_of(path)


def test_a_zipped_shapefile_is_named(tmp_path):
    with zipfile.ZipFile(path := tmp_path / "dams.zip", "w") as archive:
        for ending in ("shp", "dbf", "shx"):
            archive.writestr(f"dams.{ending}", "x")
    assert "shapefile" in error_of(path)


@pytest.mark.parametrize("end", ["C,5", 'C,55,"19', "C,55", "C,55,19", "C,55,195", "C,55,6/5/19"])
def test_a_file_that_ends_in_mid_row_says_so_and_its_last_cell_is_not_used(tmp_path, end):
    path = write(tmp_path / "a.csv", f"dam_id,height_ft,year_completed\nA,50,1950\nB,50,1960\n{end}")
    table, warnings = with_warnings(read_table, path, "inventory", Params())
    assert table.cut_short and "looks cut short" in warnings
    assert table.data.to_pylist()[2]["year_completed" if end.count(",") == 2 else "height_ft"] is None


def test_a_packed_file_that_is_cut_short_says_so(tmp_path):
    (path := tmp_path / "a.csv.gz").write_bytes(gzip.compress(f"{','.join(HEADER)}\na,10,1000\n".encode())[:-12])
    assert "looks cut short" in error_of(path)


@pytest.mark.slow
def test_the_rates_of_a_file_that_is_cut_short_call_for_caution(tmp_path):
    dams = "".join(f"A{number},50,1950,CO\n" for number in range(20))
    failures = write(tmp_path / "b.csv", "dam_id,year_failed\n" + "".join(f"A{n},{2001 + n}\n" for n in range(10)))
    fitness, window = [], {"rates.first_year": 2001, "rates.last_year": 2010}
    for end in ("", "B,5"):
        inventory = write(tmp_path / "a.csv", f"dam_id,height_ft,year_completed,state\n{dams}{end}")
        row = one(damstat.failure_rates(inventory, failures, settings=window), cut="all")
        fitness.append((row.fitness, "cut short" in str(row.note)))
    assert not fitness[0][1] and fitness[1] == ("caution", True)


@pytest.mark.parametrize("rows", ["A,50,1950\nB,50,1960", "A,50,1950\nB,50\n", "A,50\nB,50"])
def test_a_whole_file_is_not_called_cut_short(tmp_path, rows):
    path = write(tmp_path / "a.csv", f"dam_id,height_ft,year_completed\n{rows}")
    assert not read_table(path, "inventory", Params()).cut_short


def test_reading_changes_no_setting_of_the_process(tmp_path):
    before = csv.field_size_limit()
    read(write(tmp_path / "a.csv", "name,hw_m,B_m\nÉcluse,1,2\n", "cp1252"), "cases")
    assert csv.field_size_limit() == before == 131_072


LINES = [
    *["a,1,x,y"] * 6,
    *("", ",,,", " ,-,,", ",,,kept", "b,2", "c,3,x,y,z", "c,3,x,y,,", '"d\ne",4,x,y', 'f,5,x,"g\n\nh,6,i,j\nk"'),
    *('"l ""m""",7,x,y', '12" pipe,8,x,y', '"n\no",9'),
]


@pytest.mark.slow
@given(st.lists(st.sampled_from(LINES), min_size=5, max_size=80), st.sampled_from(["\n", "\r\n"]), st.integers(20, 400))
def test_the_fast_reader_gives_the_rows_that_the_plain_one_does(tmp_path, monkeypatch, lines, ending, chunk):
    monkeypatch.setattr(text_files, "_FAST_FROM_BYTES", 0)
    monkeypatch.setattr(text_files, "_CHUNK_BYTES", chunk)
    path = write(tmp_path / "a.csv", "\n".join(["A,B,C,D", *lines, ""]).replace("\n", ending))
    sheet, selection = text_files.TextSheet(File(path), None, ""), Selection(1, 4, [0, 1], [False, True])
    sheet.separator = ","

    def contents(body):
        return list(body.row_numbers), [one.to_pylist() for one in body.columns], body.short_rows, body.long_rows

    assert contents(sheet.body(selection)) == contents(Sheet.body(sheet, selection))


def test_odd_rows_leave_a_large_file_to_the_fast_reader(tmp_path, monkeypatch):
    pieces, parse = [], text_files.parse_chunk
    monkeypatch.setattr(text_files, "parse_chunk", lambda *given: pieces.append(parse(*given)) or pieces[-1])
    rows = "A,a,50,1950\n" * 15_000
    odd = '\nB,b,50,1950,x\nC,"two\nlines",60,1950\n'
    table = read(write(tmp_path / "a.csv", f"dam_id,name,height_ft,year_completed\n{rows}{odd}{rows}"), "inventory")
    assert len(pieces) > 1 and all(pieces)
    assert list(table.source_row[table.ragged]) == [15_003] and one(table, dam_id="C").name is not None
    assert table.name[15_001] == "two lines" and table.source_row.iloc[-1] == 30_004


def test_a_stray_quote_in_a_large_file_swallows_no_rows(tmp_path):
    rows = "A,a,50,1950\n" * 15_000
    odd = 'B,"open,50,1950\nC,c,50,1950\nD,"d" dam,50,1950\n'
    with pytest.raises(InputError, match="row 15002: a quote"):
        read(write(tmp_path / "a.csv", f"dam_id,name,height_ft,year_completed\n{rows}{odd}{rows}"), "inventory")
