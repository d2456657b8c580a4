import json
import os
import re
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest
import yaml
from hatchling.builders.wheel import WheelBuilder

import damstat
import dvc_file
from helpers import DAMSTAT, ROOT, files_under, write

SCRIPTS = str(Path(sys.executable).parent)


def test_dvc_yaml_follows_the_list_of_stages():
    assert yaml.safe_load((ROOT / "dvc.yaml").read_text()) == dvc_file.expected(), "run: make generated"


@pytest.mark.skipif(not shutil.which("dvc", path=SCRIPTS), reason="the dvc extra is not installed")
def test_dvc_gives_the_same_outputs_and_reruns_only_what_a_change_touches(default_run, tmp_path):
    (tmp_path / ".dvc").mkdir()
    for name in ("dvc.yaml", "params.yaml", ".gitignore", ".dvcignore", ".dvc/config", ".dvc/.gitignore"):
        shutil.copy(ROOT / name, tmp_path / name)
    shutil.copytree(ROOT / "pipeline", tmp_path / "pipeline", ignore=shutil.ignore_patterns("__pycache__"))
    shutil.copytree(ROOT / "data/raw", tmp_path / "data/raw")
    assert "analytics = false" in (tmp_path / ".dvc/config").read_text()

    def call(program, *arguments):
        path = SCRIPTS + os.pathsep + os.environ["PATH"]
        command = [shutil.which(program, path=path), *arguments]
        environment = os.environ | {"PATH": path, "PYTHONPATH": str(tmp_path / "pipeline")}
        return subprocess.run(command, env=environment, capture_output=True, text=True, check=True).stdout

    def stages_run():
        return [line.split("'")[1] for line in call("dvc", "repro").splitlines() if line.startswith("Running stage")]

    call("git", "init")
    assert len(stages_run()) == len(dvc_file.expected()["stages"])
    assert files_under(tmp_path) == files_under(default_run)
    call("git", "add", ".")
    call("git", "-c", "user.name=test", "-c", "user.email=", "-c", "commit.gpgsign=false", "commit", "-m", "Run")
    # A short file, which leaves out every other key.
    params = write(tmp_path / "params.yaml", "rates: {min_height_ft: 50}")
    assert stages_run() == ["settings", "rates", "models", "risk", "report"]
    changed = call("dvc", "metrics", "diff")
    assert "synthetic_example_dam_years" in changed and "published_rows_reproduced" not in changed

    def stages_due():
        call("dvc", "repro", "settings")
        return set(json.loads(call("dvc", "status", "--json"))) - {"settings"}

    write(tmp_path / "data/raw/own/nid.csv", "dam_id,height_ft,year_completed\nA,50,1950")
    assert stages_due() == set()
    write(params, "rates: {min_height_ft: 50}\nfiles: {inventory: data/raw/own/nid.csv}")
    assert stages_due() == {"records", "report"}
    # Not strict YAML, and a file outside data/raw.
    write(tmp_path / "inflow.csv", "time_h,inflow_m3s\n0,1\n9,1")
    write(params, 'rates:\n\tmin_height_ft: 50\nrates:\noutflow: {inflow: "inflow.csv"}', "utf-16")
    for flow in (2, 3):
        write(tmp_path / "inflow.csv", f"time_h,inflow_m3s\n0,{flow}\n9,{flow}")
        ran = call("python", ROOT / "tools/run_dvc.py", "repro", "outflow")
        assert re.findall(r"Running stage '(\w+)'", ran) == ["settings", "outflow"]
    write(params, "rates: {min_height_ft: 50}\nfiles: {inventory: data/raw/own/nid.csv}")
    defaults = tmp_path / "pipeline/damstat/params/sections.py"
    write(defaults, defaults.read_text().replace("iterations: int = setting(1000,", "iterations: int = setting(500,"))
    assert stages_due() == {"records", "outflow", "overtopping", "report"}


def test_the_wheel_runs_in_an_empty_folder(default_run, tmp_path):
    wheel = next(WheelBuilder(str(ROOT)).build(directory=str(tmp_path), versions=["standard"]))
    with zipfile.ZipFile(wheel) as archive:
        archive.extractall(site := tmp_path / "site")
    assert (site / "damstat/py.typed").exists()
    (folder := tmp_path / "empty").mkdir()
    script = f"import damstat; assert damstat.__file__.startswith({str(site)!r}); damstat.run()"
    subprocess.run([sys.executable, "-c", script], cwd=folder, env=os.environ | {"PYTHONPATH": str(site)}, check=True)
    assert files_under(folder) == files_under(default_run)


def test_help_imports_no_heavy_library():
    command = [DAMSTAT[0], "-X", "importtime", *DAMSTAT[1:], "--help"]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    assert "predict" in done.stdout
    assert not {"pandas", "duckdb", "numpy"} & {line.split("|")[-1].strip() for line in done.stderr.splitlines()}


@pytest.mark.parametrize("name", damstat.__all__)
def test_public_name_is_documented(name):
    assert getattr(damstat, name).__doc__
    assert f"`{name}" in (ROOT / "docs/python.md").read_text(encoding="utf-8")
