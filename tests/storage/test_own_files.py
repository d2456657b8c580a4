"""Nothing of the user's is written over: by a run, or by a flag. Every row is made up."""

import inspect
import json
import shutil
from pathlib import Path

import pandas as pd
import pytest

import damstat
from damstat import InputError
from damstat.core import notices
from damstat.storage import outputs
from damstat.storage.own_files import OUTPUT_ARGUMENTS
from damstat.storage.store import MANIFEST, Store
from helpers import RAW, files_under, with_warnings, write

TABLE, PAGE = "reports/tables/dams.csv", "reports/memo.html"
SOIL = ["--kd", "0.03,0.15,1", "--su", "400,1000,2200"]


def publish(root, text, inputs=(), files=(TABLE, PAGE)):
    """A run in small."""
    with outputs.replacing(root, ["data/processed", "reports"], print, inputs) as new:
        for name in files:
            (new / name).parent.mkdir(parents=True, exist_ok=True)
            write(new / name, text)
        listed = {name: notices.checksum(new / name) for name in files}
        write(new / MANIFEST, json.dumps({"format_version": 1, "outputs": listed}))


@pytest.mark.parametrize("name", [TABLE, PAGE, MANIFEST, "reports/metrics.json", "data/processed/dams.parquet"])
def test_a_file_that_no_run_wrote_is_not_replaced_and_the_remedy_works(tmp_path, name):
    (mine := tmp_path / name).parent.mkdir(parents=True)
    if name.endswith(".parquet"):
        pd.DataFrame({"dam_id": ["A"]}).to_parquet(mine)
    else:
        write(mine, '{"mine": 1}')
    before, files = files_under(tmp_path), {TABLE, name} - {MANIFEST}
    with pytest.raises(InputError, match=f"{mine.name}.*Move or rename"):
        publish(tmp_path, "new", files=files)
    assert files_under(tmp_path) == before
    mine.rename(tmp_path / "mine")
    publish(tmp_path, "new", files=files)
    assert (tmp_path / TABLE).read_text() == "new"


def test_a_file_that_the_last_manifest_lacks_is_not_replaced(tmp_path):
    publish(tmp_path, "old", files=[TABLE])
    write(tmp_path / PAGE, "signed")
    with pytest.raises(InputError, match="memo.html"):
        publish(tmp_path, "new")
    assert ((tmp_path / PAGE).read_text(), (tmp_path / TABLE).read_text()) == ("signed", "old")


@pytest.mark.parametrize("files", [(TABLE, PAGE), (PAGE,)], ids=["written again", "no longer written"])
def test_an_output_that_is_now_an_input_is_not_replaced(tmp_path, files):
    publish(tmp_path, "old")
    (link := tmp_path / "inventory.csv").symlink_to(tmp_path / TABLE)
    with pytest.raises(InputError, match="dams.csv: an input"):
        publish(tmp_path, "new", [link], files)
    assert link.read_text() == "old"


def test_an_edited_output_is_kept(tmp_path):
    publish(tmp_path, "old")
    write(tmp_path / PAGE, "signed")
    _, warnings = with_warnings(publish, tmp_path, "new")
    kept = Path(warnings.rpartition(" kept in ")[2].removesuffix("."))
    assert files_under(kept) == {PAGE: b"signed"} and (tmp_path / PAGE).read_text() == "new"
    assert with_warnings(publish, tmp_path, "next")[1] == "" and (kept / PAGE).exists()


def test_a_lone_stages_table_and_the_checkouts_metrics_need_no_manifest(tmp_path):
    Store(tmp_path).write("funnel", pd.DataFrame())
    (tmp_path / "reports").mkdir()
    shutil.copy(RAW.parents[1] / "reports/metrics.json", tmp_path / "reports")
    publish(tmp_path, "new", files=["data/processed/funnel.parquet", "reports/metrics.json"])
    assert (tmp_path / "reports/metrics.json").read_text() == "new"


@pytest.mark.slow
def test_a_run_leaves_its_inventory_in_the_output_folder(cli, tmp_path):
    (tmp_path / TABLE).parent.mkdir(parents=True)
    write(tmp_path / TABLE, "dam_id,height_ft,year_completed\nA,50,1950\n")
    before = files_under(tmp_path)
    status, _, err = cli("run", "--inventory", TABLE)
    assert status == 2 and "an input" in err and files_under(tmp_path) == before


@pytest.mark.parametrize("target", ["grids.csv", "./sub/../grids.csv", "link.csv", "loading.csv", "params.yaml"])
def test_a_flag_writes_over_no_input(cli, tmp_path, target):
    for name in ("grids", "loading"):
        shutil.copy(RAW / f"examples/synthetic_{name}.csv", f"{name}.csv")
    write(tmp_path / "params.yaml", "overtopping: {seed: 2}")
    (tmp_path / "sub").mkdir()
    (tmp_path / "link.csv").hardlink_to("grids.csv")
    before = Path(target).read_bytes()
    status, _, err = cli("overtopping", "grids.csv", *SOIL, "--loading", "loading.csv", "--draws", target)
    assert status == 2 and "would write over an input" in err and Path(target).read_bytes() == before


def test_a_call_in_python_writes_over_no_file_that_a_setting_names(tmp_path):
    cases = write(tmp_path / "cases.csv", "name,water_depth_m,breach_width_m\nA,5,20\nB,8,21\nC,9,40\n")
    before = cases.read_bytes()
    with pytest.raises(InputError, match="would write over an input"):
        damstat.uncertainty_table(settings={"files": {"breach": [cases]}}, save="cases.csv")
    assert cases.read_bytes() == before


def test_a_working_folders_copy_of_a_shipped_file_is_not_written_over(cli, tmp_path):
    (tmp_path / "data/raw/breach").mkdir(parents=True)
    copy = Path(shutil.copy(RAW / "breach/wahl1998.csv", "data/raw/breach"))
    status, _, err = cli("uncertainty", "--only", "evans1986_peak", "--save", copy)
    assert status == 2 and "would write over an input" in err
    assert copy.read_bytes() == (RAW / "breach/wahl1998.csv").read_bytes()


def test_every_public_function_that_writes_a_named_file_keeps_its_inputs():
    functions = [getattr(damstat, name) for name in damstat.__all__ if name.islower()]
    outputs_of = {
        function: [one for name, one in inspect.signature(function).parameters.items() if name in OUTPUT_ARGUMENTS]
        for function in functions
    }
    writers = {function: found for function, found in outputs_of.items() if found}
    assert len(writers) >= 7
    for function, found in writers.items():
        assert hasattr(function, "__wrapped__"), function.__name__
        assert all(one.kind == one.KEYWORD_ONLY for one in found), function.__name__
