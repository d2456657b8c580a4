import csv
import io
import json

import pytest

import damstat
from damstat import InputError
from damstat.audit.query import reading
from helpers import files_under, processed, write


def test_sql_reads_tables_by_name(cli, own_run):
    status, out, _ = cli("sql", "SELECT count(*) AS n FROM dams", "--out", own_run, "--format", "json")
    assert (status, json.loads(out)) == (0, [{"n": 5}])


@pytest.mark.parametrize(
    "sql",
    [
        "DROP VIEW dams",
        "COPY dams TO 'written.csv'",
        "FROM read_csv('mine.csv')",
        "SELECT 1; SELECT 2",
        "FROM dam",
        "",
        "CREATE TABLE t AS PIVOT dams ON status",
        "PIVOT dams ON status; DROP VIEW dams",
        "COPY (PIVOT dams ON status) TO 'written.csv'",
        "PIVOT (FROM read_csv('mine.csv')) ON a",
    ],
)
def test_sql_is_read_only_and_sees_only_the_tables(cli, default_run, tmp_path, sql):
    write(tmp_path / "mine.csv", "a\n1\n")
    assert cli("sql", sql, "--out", default_run)[:2] == (2, "")
    assert not (tmp_path / "written.csv").exists()


@pytest.mark.parametrize("form", ["{}", "{}; -- the end", "WITH é AS ({}) FROM é;"])
def test_sql_takes_a_pivot(default_run, form):
    rows = "FROM breach_errors WHERE equation = 'usbr1988_width' AND database = 'wahl1998' AND method = 'published'"
    table = damstat.query(form.format(f"PIVOT ({rows}) ON status USING count(*) GROUP BY equation"), default_run)
    # Wahl's Table 1 has 80 cases for this equation, and 70 after the outliers are out.
    assert (table.kept[0], table.outlier[0]) == (70, 10)


@pytest.mark.parametrize(
    "statement",
    [
        "WITH x AS (COPY (SELECT 1) TO '{}' (USE_TMP_FILE false)) SELECT 1",
        "COPY (SELECT 1) TO '{}' (USE_TMP_FILE false)",
        "SET enable_external_access = true",
    ],
)
def test_the_connection_itself_cannot_write_over_a_table(cli, run_copy, statement):
    before = files_under(run_copy)
    sql = statement.format((run_copy / "data/processed/funnel.parquet").resolve())
    assert cli("sql", sql, "--out", run_copy)[:2] == (2, "")
    # Also past the check of the query's form.
    with pytest.raises(InputError), reading(run_copy) as connection:
        connection.execute(sql)
    assert files_under(run_copy) == before


def printed(cli, folder, sql, style):
    status, out, err = cli("sql", sql, "--out", folder, "--format", style)
    assert (status, err) == (0, "")
    return out


def test_a_long_list_is_printed_whole(cli, default_run):
    sql = "SELECT list(range) AS l FROM range(2000)"
    assert json.loads(list(csv.reader(io.StringIO(printed(cli, default_run, sql, "csv"))))[1][0]) == [*range(2000)]
    assert json.loads(printed(cli, default_run, sql, "json")) == [{"l": [*range(2000)]}]
    assert json.loads(printed(cli, default_run, sql, "table").splitlines()[1]) == [*range(2000)]


def test_every_row_is_printed_in_its_order(cli, default_run):
    lines = printed(cli, default_run, "SELECT dam_id FROM dams ORDER BY dam_id DESC", "table").split()
    assert lines[1:] == sorted(processed(default_run, "dams").dam_id, reverse=True)


CELLS = [
    ("1.23456789e-12::DOUBLE", "1.23456789e-12", 1.23456789e-12),
    ("123456.789::DOUBLE", "123456.789", 123456.789),
    ("-0.25", "-0.25", -0.25),
    ("9007199254740993", "9007199254740993", 2**53 + 1),
    (f"{2**127 - 1}::HUGEINT", str(2**127 - 1), 2**127 - 1),
    ("0.12345678901234567891::DECIMAL(38, 20)", "0.12345678901234567891", "0.12345678901234567891"),
    ("'inf'::DOUBLE", "inf", "Infinity"),
    ("'-inf'::DOUBLE", "-inf", "-Infinity"),
    ("'nan'::DOUBLE", "nan", "NaN"),
    ("'infinity'::DATE", "infinity", "infinity"),
    ("['infinity'::DATE]", "[infinity]", "[infinity]"),
    ("repeat('ab', 20000)", "ab" * 20000, "ab" * 20000),
    ("{a: [1, NULL], b: 'é'}", '{"a": [1, null], "b": "é"}', {"a": [1, None], "b": "é"}),
]


def test_no_kind_of_cell_loses_anything(cli, default_run):
    # The second row is empty, which turns whole numbers into floats in pandas.
    sql = f"SELECT {', '.join(cell for cell, _, _ in CELLS)} UNION ALL SELECT {', '.join(['NULL'] * len(CELLS))}"
    texts = [text for _, text, _ in CELLS]
    assert list(csv.reader(io.StringIO(printed(cli, default_run, sql, "csv"))))[1:] == [texts, [""] * len(CELLS)]
    assert printed(cli, default_run, sql, "table").splitlines()[1].split() == " ".join(texts).split()
    full, empty = json.loads(printed(cli, default_run, sql, "json"))
    assert list(full.values()) == [value for _, _, value in CELLS] and set(empty.values()) == {None}


def test_two_columns_of_one_name_are_both_printed(cli, default_run):
    assert json.loads(printed(cli, default_run, "SELECT 1 AS a, 2 AS a", "json")) == [{"a": 1, "a_1": 2}]


def test_only_a_plain_negative_number_goes_unmarked_in_csv(cli, default_run):
    sql = "SELECT unnest(['-0.5', '-1e-05', '-1+1', '+1', '-007', '=1']) AS text, '=2'::ENUM('=2') AS kind"
    _, *rows = csv.reader(io.StringIO(printed(cli, default_run, sql, "csv")))
    assert rows == [[text, "'=2"] for text in ("-0.5", "-1e-05", "'-1+1", "'+1", "'-007", "'=1")]
