import os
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
from helpers import DAMSTAT, ROOT, files_under

SCRIPTS = str(Path(sys.executable).parent)


def test_dvc_yaml_follows_the_list_of_stages():
    assert yaml.safe_load((ROOT / "dvc.yaml").read_text()) == dvc_file.expected(), "run: python tests/dvc_file.py"


@pytest.mark.skipif(not shutil.which("dvc", path=SCRIPTS), reason="the dvc extra is not installed")
def test_dvc_gives_the_same_outputs_and_reruns_only_what_a_change_touches(default_run, tmp_path):
    for name in ("dvc.yaml", "params.yaml"):
        shutil.copy(ROOT / name, tmp_path)
    shutil.copytree(ROOT / "pipeline", tmp_path / "pipeline", ignore=shutil.ignore_patterns("__pycache__"))
    shutil.copytree(ROOT / "data/raw", tmp_path / "data/raw")
    (tmp_path / ".dvc").mkdir()
    config = (ROOT / ".dvc/config").read_text()
    assert "analytics = false" in config
    (tmp_path / ".dvc/config").write_text(config + "    no_scm = true\n")

    def stages_run():
        environment = os.environ | {"PATH": SCRIPTS + os.pathsep + os.environ["PATH"]}
        command = [shutil.which("dvc", path=SCRIPTS), "repro"]
        out = subprocess.run(command, env=environment, capture_output=True, text=True, check=True).stdout
        return [line.split("'")[1] for line in out.splitlines() if line.startswith("Running stage")]

    assert len(stages_run()) == len(dvc_file.expected()["stages"])
    assert files_under(tmp_path) == files_under(default_run)
    params = tmp_path / "params.yaml"
    params.write_text(params.read_text().replace("iterations: 1000", "iterations: 50"))
    assert stages_run() == ["overtopping", "report"]


def test_the_wheel_runs_in_an_empty_folder(default_run, tmp_path):
    wheel = next(WheelBuilder(str(ROOT)).build(directory=str(tmp_path), versions=["standard"]))
    with zipfile.ZipFile(wheel) as archive:
        archive.extractall(site := tmp_path / "site")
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
