import hashlib
import json

import pandas as pd
import pyarrow.parquet as pq
import pytest
import yaml

import damstat
from damstat import InputError
from damstat.audit.diff import COMPARED
from helpers import RAW, one, processed, write


def test_explain_walks_from_a_cases_row_to_its_errors(cli, default_run):
    row = 1 + next(
        n for n, line in enumerate((RAW / "breach/wahl1998.csv").read_text().splitlines()) if "Teton" in line
    )
    status, out, _ = cli("explain", "Teton", "--out", default_run)
    assert status == 0 and f"wahl1998.csv, row {row}" in out and "froehlich1995_peak" in out


def test_explain_gives_the_errors_behind_a_row(default_run):
    steps = damstat.explain("usbr1988_width", default_run)
    cases = next(table for title, table in steps.items() if title.startswith("Its cases"))
    assert cases.status.value_counts().to_dict() == {"kept": 70, "outlier": 10}
    assert list(cases.predicted) == pytest.approx(list(3 * cases.water_depth_m))


@pytest.mark.parametrize("style", ["table", "csv", "json"])
@pytest.mark.parametrize("subject", ["d1", "damstat_peak", "=1+1"])
def test_explain_prints_each_kind_of_subject(cli, own_run, subject, style):
    status, out, _ = cli("explain", subject, "--out", own_run, "--format", style)
    assert status == 0 and subject.lower() in out.lower()


def test_explain_follows_a_dam_into_its_rates(own_run):
    steps = damstat.explain("D1", own_run)
    assert steps["What the rules made of it"].dam_years[0] == 50
    assert one(steps["The rates that its failures enter"], cut="all").rate == 5 / 250


def test_explain_follows_a_rate_to_its_failures_and_dam_years(own_run):
    steps = damstat.explain("inventory, type_group, embankment", own_run)
    rate = one(steps["The rates: failures over dam-years"])
    assert (rate.rate, rate.fitness in ("good", "caution", "unfit")) == (5 / 250, True)
    assert list(steps["The rows of failures.csv that are counted"].source_row) == [2, 3, 4, 5, 6]
    assert steps["The dam-years, by decade of completion"].dam_years.sum() == 250


def test_explain_says_where_a_shipped_rate_comes_from(default_run):
    steps = damstat.explain("us_to_1988", default_run)
    assert one(steps["The rates: failures over dam-years"], cut="all").failures == 77
    assert one(steps["Their sources"]).command and not any("counted" in title for title in steps)


def test_explain_follows_a_recommended_value_to_its_equations_and_cases(default_run):
    steps = damstat.explain("recommended_peak", default_run, database="merged")
    assert list(steps["The equations that it is built from"].equation) == ["froehlich1995_peak"]
    cases = steps["Each case of merged with its 95% limits, predicted without its own dam"]
    score = one(steps["Its scores on the leaderboard"], database="merged", cases="own", intervals="calibrated")
    assert (len(cases), cases.held.mean()) == (score.n, pytest.approx(score.held))


def test_explain_shows_a_predicted_dam_with_its_recommended_values_first(default_run):
    inputs, recommended, others, _ = damstat.explain("Jamestown", default_run).values()
    assert set(inputs.name) == set(recommended.name) and "recommended_peak" in set(recommended.equation)
    assert "froehlich1995_peak" in set(others.equation)


@pytest.mark.parametrize(("typed", "meant"), [("Tetton", "Teton"), ("usbr1998_width", "usbr1988_width")])
def test_a_near_miss_gets_suggestions(default_run, typed, meant):
    with pytest.raises(InputError, match=f"Did you mean {meant}"):
        damstat.explain(typed, default_run)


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


def test_every_stored_column_has_its_description_and_unit(default_run):
    dictionary = damstat.data_dictionary().set_index(["table", "column"])
    paths = list((default_run / "data/processed").glob("*.parquet"))
    assert {path.stem for path in paths} | {"log", "input_columns"} == set(dictionary.index.levels[0])
    for path in paths:
        for field in pq.read_schema(path):
            listed = dictionary.loc[path.stem, field.name]
            assert field.metadata[b"description"].decode() == listed.description != ""
            assert field.metadata[b"unit"].decode() == listed.unit != ""


def test_verify_finds_changed_and_missing_files(cli, run_copy):
    assert cli("verify", run_copy)[0] == 0
    write(run_copy / "reports/tables/failure_rates.csv", "edited")
    (run_copy / "data/processed/dams.parquet").unlink()
    statuses = damstat.verify(run_copy).query("status != 'ok'")
    assert statuses.to_numpy().tolist() == [
        ["data/processed/dams.parquet", "missing"],
        ["reports/tables/failure_rates.csv", "changed"],
    ]
    assert cli("verify", run_copy)[0] == 1


def test_manifest_records_what_the_run_rests_on(own_run):
    manifest = json.loads((own_run / "reports/manifest.json").read_text())
    assert (manifest["format_version"], manifest["parameters"]["rates.last_year"]) == (1, 2000)
    assert manifest["versions"]["pandas"] == pd.__version__
    assert {"inventory.csv", "equations.yaml", "wahl1998.csv"} <= {entry["file"] for entry in manifest["inputs"]}


@pytest.mark.parametrize("path", sorted(RAW.glob("[!o]*/*.csv")), ids=lambda path: path.name)
def test_shipped_file_matches_its_provenance(path):
    provenance = yaml.safe_load(path.with_suffix(".provenance.yaml").read_text(encoding="utf-8"))
    assert provenance["source"] and provenance["sha256"] == hashlib.sha256(path.read_bytes()).hexdigest()


def test_diff_of_a_run_with_itself_is_empty(cli, default_run):
    assert cli("diff", default_run, default_run)[:2] == (0, "No differences.\n")


def test_a_column_or_table_that_an_older_folder_lacks_is_one_change(default_run, run_copy):
    tables = run_copy / "data/processed"
    processed(run_copy, "failure_rates").drop(columns="fitness").to_parquet(tables / "failure_rates.parquet")
    older = processed(run_copy, "dams").drop(columns="reason_code").assign(reason="worded otherwise")
    older.to_parquet(tables / "dams.parquet")
    manifest = json.loads((run_copy / "reports/manifest.json").read_text())
    del manifest["outputs"]["data/processed/outflow_summary.parquet"]
    write(run_copy / "reports/manifest.json", json.dumps(manifest))
    (tables / "outflow_summary.parquet").unlink()
    assert damstat.diff(run_copy, default_run)[["section", "change", "item", "field"]].fillna(
        ""
    ).to_numpy().tolist() == [
        ["tables", "added", "dams", "reason_code"],
        ["tables", "added", "failure_rates", "fitness"],
        ["tables", "added", "outflow_summary", ""],
    ]


def test_diff_names_only_fields_that_the_tables_have():
    for part in COMPARED:
        assert set(part.fields.split()) <= set(damstat.data_dictionary(part.table).column), part.table


def test_diff_shows_one_case_added_and_one_corrected(cli, default_run, tmp_path):
    cases = pd.read_csv(RAW / "breach/wahl1998.csv", dtype="str")
    # Apishapa's width, ten times too large, is an outlier for 3 hw.
    cases.loc[0, "breach_width_m"] = "930"
    cases.loc[108, ["case_id", "name", "water_depth_m", "breach_width_m"]] = ["109", "Synthetic dam", "10", "30"]
    (tmp_path / "data/raw/breach").mkdir(parents=True)
    cases.to_csv(tmp_path / "data/raw/breach/wahl1998.csv", index=False)
    findings = damstat.run(".", settings={"rates.last_year": 2005})
    assert findings.text.str.contains("wahl1998.csv is not the file that its provenance describes").any()
    changes = damstat.diff(default_run, ".")
    in_wahl = changes[changes.item.str.startswith("wahl1998:")].drop(columns="difference").fillna("")
    assert in_wahl[["change", "item", "field", "old", "new"]].to_numpy().tolist() == [
        ["added", "wahl1998: Synthetic dam", "", "", ""],
        ["changed", "wahl1998: Apishapa, Colorado", "breach_width_m", "93", "930"],
    ]
    row = "wahl1998, published, usbr1988_width"
    assert one(changes, item=f"{row}: Apishapa, Colorado").new == "outlier"
    assert one(changes, item=row, field="n_before").difference == 1
    assert one(changes, section="parameters").new == "2005"
    assert one(changes, item="example, all, all", field="dam_years").difference < 0
    assert "cases: 2 added, 2 changed" in cli("diff", default_run, ".")[1]
