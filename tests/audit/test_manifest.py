import hashlib
import json

import pandas as pd
import pyarrow.parquet as pq
import pytest
import yaml

import damstat
from helpers import RAW, write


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


def test_verify_lists_every_file_that_differs(cli, tmp_path):
    outputs = {f"reports/{number}.csv": "0" for number in range(2100)}
    (tmp_path / "reports").mkdir()
    manifest = {"format_version": 1, "outputs": outputs, "parameters": {}, "versions": {}}
    write(tmp_path / "reports/manifest.json", json.dumps(manifest))
    status, out, _ = cli("verify")
    assert (status, out.count("missing")) == (1, 2100)
