import json
import math
import shutil

import pandas as pd
import pytest

import damstat
from damstat.audit.diff import COMPARED
from helpers import RAW, one, processed, write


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
    lines = " ".join(cli("diff", default_run, ".")[1].split("What changed")[0].split())
    assert lines.startswith("The headline rate of the SYNTHETIC example went from")
    assert "1 case added: Synthetic dam." in lines and "1 case changed: Apishapa, Colorado (breach_width_m)." in lines


@pytest.mark.parametrize(("was", "now"), [(math.inf, 1.0), (1e-16, 3e-16), (0.12345678, 0.12345679)])
def test_an_infinite_tiny_or_slight_change_shows(cli, run_copy, tmp_path, was, now):
    other = shutil.copytree(run_copy, tmp_path / "other")
    for folder, value in ((run_copy, was), (other, now)):
        annual = processed(folder, "overtopping_annual").assign(annual_probability=value)
        annual.to_parquet(folder / "data/processed/overtopping_annual.parquet")
    change = one(damstat.diff(run_copy, other))
    assert (float(change.old), float(change.new)) == (was, now)
    assert list(map(float, cli("diff", run_copy, other)[1].split()[-3:-1])) == [was, now]
