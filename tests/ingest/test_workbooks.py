"""What only a workbook has: its limits, its several sheets and its merged headers. Every dam is made up."""

import zipfile

import pandas as pd
import pytest
import xlsxwriter
import xlwt

import damstat
from damstat import InputError
from damstat.ingest.table import read_table
from damstat.params import load_params
from helpers import FOOT, read, with_warnings, write

DAMS = [["dam_id", "height_ft", "year_completed"], ["A", 50, 1950], ["B", 60, 1960]]
FAILURES = [["dam_id", "name", "year_failed"], ["A", "Ash", 2001]]


def workbook(path, change=lambda book, sheet: None, **sheets):
    with xlsxwriter.Workbook(path) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
        change(book, sheet)
    return path


def doubts(path, kind, settings=None):
    return [doubt.code for doubt in read_table(path, kind, load_params(settings=settings)).doubts]


@pytest.mark.slow
def test_a_stray_cell_in_the_far_corner_is_refused_but_a_format_there_does_no_harm(tmp_path):
    path = workbook(tmp_path / "a.xlsx", lambda book, sheet: sheet.write("BXX1048576", "x"), Dams=DAMS)
    with pytest.raises(InputError, match="column BXX and row 1,048,576"):
        read(path, "inventory")
    workbook(path, lambda book, sheet: sheet.write("BXX1048576", None, book.add_format({"bold": 1})), Dams=DAMS)
    assert len(read(path, "inventory")) == 2


def test_a_long_text_in_very_many_cells_is_refused(tmp_path):
    with pytest.raises(InputError, match="unpacks to more than 64 MB"):
        read(workbook(tmp_path / "a.xlsx", Dams=[*DAMS, *[["x" * 30_000] * 100] * 30]), "inventory")


@pytest.mark.parametrize(("length", "is_cut"), [(32_766, False), (32_767, True)])
def test_a_cell_as_long_as_excel_allows_is_said_to_be_cut(tmp_path, length, is_cut):
    path = workbook(tmp_path / "a.xlsx", Failures=[FAILURES[0], ["A", "x" * length, 2001]])
    table, warnings = with_warnings(read, path, "failures")
    assert len(table.name[0]) == length and ("row 2: a cell has 32,767" in warnings) == is_cut


@pytest.mark.parametrize("first_row", [["dam_id", "height_ft", "Opened"], ["Nr", "Hoehe", "Jahr"], ["C", 70, 1970]])
def test_a_second_sheet_of_dams_is_a_doubt_until_a_sheet_is_chosen(tmp_path, first_row):
    path = workbook(tmp_path / "a.xlsx", North=DAMS, South=[first_row, ["D", 80, 1980]], Notes=[["By J. Doe"]])
    assert doubts(path, "inventory") == ["sheet_not_read"]
    assert doubts(path, "inventory", {"input.sheet": "North"}) == []


def test_an_inventory_beside_its_failures_is_no_doubt_but_inspect_asks_which_is_meant(tmp_path):
    path = workbook(tmp_path / "a.xlsx", Dams=DAMS, Failures=FAILURES)
    assert doubts(path, "inventory") == doubts(path, "failures") == []
    about = damstat.inspect(path).attrs
    assert {about["role"], *about["other_roles"]} >= {"inventory", "failures"} and "no other" in about["why"]["sheet"]


def test_where_no_sheet_fits_the_user_is_asked(tmp_path):
    path = workbook(tmp_path / "a.xlsx", Key=[["name", "type"], ["H", "metres"]], Data=[["Nr", "H"], ["A", 15]])
    with pytest.raises(InputError, match="may not be the sheet that you mean.*input.inventory.sheet=Data"):
        read(path, "inventory")


def test_a_height_merged_over_feet_and_metres_is_read_from_whichever_is_filled(tmp_path):
    def merge(book, sheet):
        for cells, name in {"A1:A2": "dam_id", "B1:C1": "Height", "D1:D2": "Year completed"}.items():
            sheet.merge_range(cells, name)

    rows = [[], [None, "ft", "m"], ["A", 50, 15.2, 1950], ["B", None, 30.48, 1960]]
    text = "dam_id,Height,,Year completed\n,ft,m,\nA,50,15.2,1950\nB,,30.48,1960\n"
    levels = pd.MultiIndex.from_tuples([("dam_id", ""), ("Height", "ft"), ("Height", "m"), ("built", "")])
    for source in (
        workbook(tmp_path / "a.xlsx", merge, Dams=rows),
        write(tmp_path / "a.csv", text),
        pd.DataFrame(rows[2:], columns=levels),
    ):
        table = read(source, "inventory")
        assert (list(table.height_ft), list(table.source_row)) == ([50, 100], [3, 4])


@pytest.mark.parametrize(
    "header",
    [
        "Dam,,Year,\nID,Height (m),Completed,Failed",
        "Dam,Dam,Year,Year\nID,Height (m),Completed,Failed",
        "Failures to 2010\nID,Height (m),Year,\n,,built,failed",
    ],
)
def test_a_name_that_is_split_over_two_rows_is_put_together(tmp_path, header):
    row = read(write(tmp_path / "a.csv", f"{header}\nA,30,1950,2001\n"), "failures").iloc[0]
    assert (row.dam_id, row.year_completed, row.year_failed) == ("A", 1950, 2001)
    assert row.height_ft == pytest.approx(30 / FOOT)


def test_the_remedy_for_two_rows_of_unknown_names_works(tmp_path):
    path = write(tmp_path / "a.csv", "dam_id,Height (m),,built\n,Bed,Foundation,\nA,12,30,1950\n")
    with pytest.raises(InputError, match=r"Height Bed \(m\), Height Foundation \(m\)"):
        read(path, "inventory")
    table = read(path, "inventory", {"input.columns": {"Height Foundation (m)": "height"}})
    assert table.height_ft[0] == pytest.approx(30 / FOOT)


def ods(path, *rows):
    """A spreadsheet of rows, each given as the number of times that it is repeated and its cells."""
    spaces = " ".join(
        f'xmlns:{one}="urn:oasis:names:tc:opendocument:xmlns:{one}:1.0"' for one in ("office", "table", "text")
    )
    cell = '<table:table-cell office:value-type="string"><text:p>{}</text:p></table:table-cell>'
    row = '<table:table-row table:number-rows-repeated="{}">{}</table:table-row>'
    body = "".join(
        row.format(times, "".join(map(cell.format, cells)) or "<table:table-cell/>") for times, cells in rows
    )
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr(
            "content.xml",
            f'<office:document-content {spaces}><office:body><office:spreadsheet><table:table table:name="Dams">'
            f"{body}</table:table></office:spreadsheet></office:body></office:document-content>",
        )
    return path


def test_repeated_rows_of_an_ods_file_count_towards_the_limits_unless_they_are_empty(tmp_path):
    path, header = tmp_path / "dams.ods", (1, DAMS[0])
    assert list(read(ods(path, header, (1, DAMS[1]), (20_000_000, [])), "inventory").height_ft) == [50]
    with pytest.raises(InputError, match="unpacks to more than 64 MB"):
        read(ods(path, header, (3000, ["x" * 30_000, 50, 1950])), "inventory")
    with pytest.raises(InputError, match="column 40 and row 1,000,002"):
        read(ods(path, header, (1_000_000, []), (1, ["x"] * 40)), "inventory")


def test_a_text_that_an_xls_file_stores_once_counts_for_each_cell(tmp_path):
    book, text = xlwt.Workbook(), "x" * 30_000
    sheet = book.add_sheet("Dams")
    for row in range(3000):
        sheet.write(row, 0, text)
    book.save(tmp_path / "dams.xls")
    with pytest.raises(InputError, match="unpacks to more than 64 MB"):
        read(tmp_path / "dams.xls", "inventory")


def test_two_sheets_of_dams_may_be_parts_of_one_inventory(tmp_path):
    with pytest.raises(InputError, match="put all their rows on one sheet"):
        read(workbook(tmp_path / "dams.xlsx", North=DAMS, South=DAMS), "inventory")
