import gzip
import io
import zipfile

import pandas as pd
import pytest
import xlwt
from hypothesis import given
from hypothesis import strategies as st

import damstat
from damstat import InputError
from damstat.ingest import limits
from helpers import read, with_warnings, write

CLEAN = "name,water_depth_m,water_volume_m3,breach_width_m\nÉcluse,12.5,1250000,30\nSmith’s,7,86000.5,\n"
EXPECTED = pd.read_csv(io.StringIO(CLEAN)).astype({"water_depth_m": float})
FAILURE_HEADER = "dam_id,date\n"


def assert_clean(path):
    pd.testing.assert_frame_equal(read(path, "cases")[list(EXPECTED)], EXPECTED)


@pytest.mark.slow
@given(
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"]),
    st.sampled_from(["\n", "\r\n", "\r"]),
    st.sampled_from(",;\t|"),
    st.booleans(),
)
def test_encoding_line_ending_separator_and_gzip_change_nothing(tmp_path, encoding, ending, separator, packed):
    content = CLEAN.replace("\n", ending).replace(",", separator).encode(encoding)
    (path := tmp_path / "cases.txt").write_bytes(gzip.compress(content) if packed else content)
    assert_clean(path)


@pytest.mark.parametrize(
    "text",
    [
        CLEAN.replace(",", ";").replace(".", ",").replace("1250000", "1.250.000"),
        CLEAN.replace("1250000", '"1,250,000"'),
        CLEAN.replace("1250000", "1\xa0250\xa0000"),
        "Breach cases,,,\nUpdated:,2020-1-1\n\n" + CLEAN,
        CLEAN.replace("_m\n", "_m\n,-,-,-\n"),
        "Dam,HW,Vw,B\n,m,m³,m\n" + CLEAN.split("\n", 1)[1],
        "Case, hw [cm] ,Vw (Mm3),B (m)\n Écluse\xa0,1250,1.25,30\nSmith’s,700,0.0860005,N/A\n",
        "name,hw,Vw,B\nÉcluse,12.5 m,1.25 Mm3,30m\nSmith’s,700 cm,86000.5 m3,—\n",
        "".join(f",{line},,\n,,,,,,\n" for line in CLEAN.splitlines()),
    ],
)
def test_spreadsheet_habits_change_nothing(tmp_path, text):
    assert_clean(write(tmp_path / "cases.csv", text))


def save_xls(path):
    book = xlwt.Workbook()
    sheet = book.add_sheet("cases")
    for row, values in enumerate([list(EXPECTED), *EXPECTED.fillna({"breach_width_m": -1}).to_numpy().tolist()]):
        for column, value in enumerate(values):
            sheet.write(row, column, "" if value == -1 else value)
    book.save(path)


@pytest.mark.parametrize("packing", ["", "gz", "zip"])
@pytest.mark.parametrize("kind", ["csv", "xlsx", "xls", "parquet"])
def test_format_changes_nothing(tmp_path, kind, packing):
    path = tmp_path / f"cases.{kind}"
    writers = {"csv": EXPECTED.to_csv, "xlsx": EXPECTED.to_excel, "parquet": EXPECTED.to_parquet}
    save_xls(path) if kind == "xls" else writers[kind](path, index=False)
    packed = tmp_path / f"{path.name}.{packing}" if packing else path
    if packing == "gz":
        packed.write_bytes(gzip.compress(path.read_bytes()))
    elif packing == "zip":
        with zipfile.ZipFile(packed, "w") as archive:
            archive.write(path, path.name)
    assert_clean(packed)


@pytest.mark.parametrize("gap", ["", ",,,\n", "\n", "—,\xa0,–,-\n"])
def test_a_large_file_reads_as_its_pieces_do(tmp_path, monkeypatch, gap):
    monkeypatch.setattr("damstat.ingest.text_files._CHUNK_BYTES", 2**15)
    header, rows = CLEAN.split("\n", 1)
    table = read(write(tmp_path / "large.csv", f"Title\n{header}\n" + rows * 9_999 + gap + rows), "cases")
    pd.testing.assert_frame_equal(table[list(EXPECTED)], pd.concat([EXPECTED] * 10_000, ignore_index=True))
    assert table.source_row.iloc[-1] == 20_002 + bool(gap)


# 27,916 days after 30 December 1899.
@pytest.mark.parametrize(
    "cell", ["1976-06-05", "06/05/1976", "6/5/1976 11:57", "5 June 1976", '"June 5, 1976"', "5-Jun-1976", "27916"]
)
def test_spellings_of_a_date(tmp_path, cell):
    assert read(write(tmp_path / "a.csv", f"{FAILURE_HEADER}A,{cell}\n"), "failures").date[0] == "1976-06-05"


def test_other_dates_settle_the_order_of_day_and_month(tmp_path):
    path = write(tmp_path / "a.csv", f"{FAILURE_HEADER}A,05.06.1976\nB,31.05.1889\n")
    assert list(read(path, "failures").date) == ["1976-06-05", "1889-05-31"]


@pytest.mark.parametrize(
    ("kind", "text", "message", "setting", "column", "value"),
    [
        ("cases", 'hw (m),B (m)\n9,"1,250"', "ambiguous.*input.decimal", {"decimal": "comma"}, "breach_width_m", 1.25),
        ("cases", "hw,B (m)\n10,9", "no unit.*columns.hw", {"columns": {"hw": "hw (ft)"}}, "water_depth_m", 3.048),
        ("cases", "hw_m,B_m,Bave_m\n1,2,3", "both.*ignore", {"columns": {"B_m": "ignore"}}, "breach_width_m", 3),
        ("failures", FAILURE_HEADER + "A,6/25/76", "two-digit.*input.century", {"century": 1900}, "date", "1976-06-25"),
    ],
)
def test_what_is_ambiguous_names_the_option_that_settles_it(tmp_path, kind, text, message, setting, column, value):
    path = write(tmp_path / "a.csv", text)
    with pytest.raises(InputError, match=message):
        read(path, kind)
    assert read(path, kind, {"input": setting})[column][0] == value


def test_bad_cells_are_reported_together_with_file_row_column_and_remedy(tmp_path):
    path = write(tmp_path / "cases.csv", "name,hw (m),B (m)\na,deep,3\n\nb,4,-2\nc,5,6\n")
    with pytest.raises(InputError) as error:
        read(path, "cases")
    first, second = str(error.value).splitlines()
    assert first.startswith('cases.csv, row 2, column "hw (m)": "deep" is not a number. Write')
    assert second.startswith('cases.csv, row 4, column "B (m)": "-2" must be')


def test_a_missing_column_is_named(tmp_path):
    with pytest.raises(InputError, match="no column for year_completed.*Did you mean yeer_completed"):
        read(write(tmp_path / "a.csv", "dam_id,height_ft,yeer_completed\nA,50,1950\n"), "inventory")


def test_a_bad_cell_in_a_large_inventory_marks_its_row(tmp_path):
    path = write(tmp_path / "a.csv", "dam_id,height_ft,year_completed\nA,tall,1950\n" + "B,50,1950\n" * 2000)
    table, warnings = with_warnings(read, path, "inventory")
    assert table.bad_cells.dropna().to_dict() == {0: "height_ft"} and pd.isna(table.height_ft[0])
    assert "mark 1 of 2,001 rows" in warnings


def test_doubts_are_warned_of(tmp_path):
    path = write(tmp_path / "a.csv", "name,hw (m),Vw (m3),B (m),colour,mode\na,10,22.5,>30,red,meteor\n")
    table, warnings = with_warnings(read, path, "cases")
    assert "Check the unit" in warnings and "ignored: colour" in warnings and 'unknown class "meteor"' in warnings
    assert (table.breach_width_m[0], table.qualifiers[0]) == (30, "breach_width_m >")


def test_several_sheets_need_a_choice(tmp_path):
    with pd.ExcelWriter(path := tmp_path / "a.xlsx") as book:
        EXPECTED.to_excel(book, sheet_name="old", index=False)
        EXPECTED.head(1).to_excel(book, sheet_name="new", index=False)
    with pytest.raises(InputError, match="input.sheet"):
        read(path, "cases")
    assert len(read(path, "cases", {"input.sheet": "new"})) == 1


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (lambda: ("a," * 3000 + "\n").encode(), "limit is 2,000"),
        (lambda: (CLEAN + "x" * 200_000 + ",1,1,1\n").encode(), "longer than the limit of 100,000"),
        (lambda: gzip.compress(CLEAN.encode() + b"x" * 2**23), "line longer than the limit"),
        (lambda: gzip.compress(CLEAN.encode() + b"a,1,1,1\n" * 2**18), "unpacks to more than"),
        (lambda: gzip.compress(CLEAN.encode())[:-12], "looks cut short"),
        (lambda: b"", "is empty"),
    ],
)
def test_files_past_a_limit_or_damaged_are_refused(tmp_path, monkeypatch, content, message):
    if "unpacks" in message:
        monkeypatch.setattr(limits, "PACKING_ALLOWANCE_BYTES", 2**20)
    (path := tmp_path / "a.csv").write_bytes(content())
    with pytest.raises(InputError, match=message):
        read(path, "cases")


@given(
    st.sampled_from(["cases", "inventory", "failures", "dams_to_predict", "grids", "failure_modes", "overrides"]),
    st.sampled_from([b"", b"PK\x03\x04", b"PAR1", b"\x1f\x8b", b"\xff\xfe", b"\xd0\xcf\x11\xe0", CLEAN.encode()]),
    st.binary(max_size=200),
)
def test_arbitrary_bytes_give_a_table_or_an_error_that_names_the_file(tmp_path, kind, start, rest):
    assert_table_or_clear_error(tmp_path, kind, start + rest)


@given(st.lists(st.text('0123456789.,-/ e<>"mftJun\n²٣', max_size=12), min_size=4, max_size=4))
def test_arbitrary_cells_give_a_table_or_an_error_that_names_the_file(tmp_path, cells):
    text = "dam_id;height_ft;year_completed;date\n" + ";".join(cells)
    assert_table_or_clear_error(tmp_path, "failures", text.encode())


def assert_table_or_clear_error(folder, kind, content):
    (path := folder / "odd.csv").write_bytes(content)
    try:
        assert "source_row" in read(path, kind)
    except InputError as error:
        assert "odd.csv" in str(error)


def test_a_stated_encoding_and_decimal_mark_change_what_is_read(tmp_path):
    path = write(tmp_path / "a.csv", 'name,hw_m,Vw_m3\nŁąka,"1,250",900\n', "cp1250")
    row = read(path, "dams_to_predict", {"input.encoding": "cp1250", "input.decimal": "comma"}).iloc[0]
    assert (row["name"], row.water_depth_m) == ("Łąka", 1.25)
    row = read(path, "dams_to_predict", {"input.decimal": "point"}).iloc[0]
    assert (row["name"], row.water_depth_m) == ("£¹ka", 1250)


@pytest.mark.slow
def test_the_settings_for_an_inventory_change_its_dam_years():
    dams = pd.DataFrame({"height_ft": [50, 999, 60], "built": [2000, 2000, 2005], "Owner": ["A", "A", "B"]})
    settings = {"input.no_ids": True, "input.state": "CO", "rates.last_year": 2010}

    def dam_years(more):
        rates = damstat.failure_rates(dams, settings=settings | more)
        return rates.dam_years[rates.cut == "all"].item()

    assert [dam_years(more) for more in ({}, {"input.missing": [999]}, {"input.where.Owner": "B"})] == [25, 15, 5]
    assert set(read(dams, "inventory", settings).state) == {"CO"}


def test_a_files_own_missing_codes_add_to_those_for_all():
    dams = pd.DataFrame({"dam_id": list("ABC"), "height_ft": [50, 888, 999], "built": 1950})
    assert read(dams, "inventory", {"input.missing": [888], "input.inventory.missing": [999]}).height_ft.count() == 1
