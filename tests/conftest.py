"""A whole run takes seconds, so the tests share a few."""

import os
import shutil
import subprocess
from pathlib import Path

import pandas as pd
import pytest
from hypothesis import HealthCheck, settings

import damstat
from damstat.cli import main
from helpers import DAMSTAT, RAW

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, max_examples=40, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


def pytest_collection_modifyitems(items):
    for item in items:
        if {"default_run", "own_run", "real_data"} & set(item.fixturenames):
            item.add_marker("slow")


@pytest.fixture(autouse=True)
def empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def cli(capsys):
    """Runs a command, and gives its status, standard output and standard error."""

    def call(*arguments):
        status = main([str(argument) for argument in arguments])
        return status, *capsys.readouterr()

    return call


@pytest.fixture(scope="session")
def default_run(tmp_path_factory):
    folder = tmp_path_factory.mktemp("default")
    done = subprocess.run([*DAMSTAT, "run"], cwd=folder, capture_output=True, text=True, check=True)
    (folder / "stdout.txt").write_text(done.stdout)
    return folder


@pytest.fixture
def run_copy(default_run, tmp_path):
    return Path(shutil.copytree(default_run, tmp_path / "copy"))


@pytest.fixture(scope="session")
def awkward_names():
    return [
        "</script><img src=x onerror=console.error(1)>",
        "=1+1",
        "Robert'); DROP TABLE dams;--",
        r"$\frac{1$ & 50% _dam_",
        "@Écluse du Lac",
    ]


@pytest.fixture(scope="session")
def own_run(tmp_path_factory, awkward_names):
    """A run on a user's own files of every kind, with awkward names in an awkward folder."""
    folder = tmp_path_factory.mktemp("own") / "O'Brien's [été] dams"
    folder.mkdir()
    cases = pd.read_csv(RAW / "breach/wahl1998.csv", dtype="str").head(40)
    cases.loc[:4, "name"] = awkward_names
    cases.to_csv(folder / "R&D_50%$x$.csv", index=False)
    dams = pd.DataFrame({"dam_id": [f"D{number}" for number in range(5)], "name": awkward_names})
    dams = dams.assign(dam_type="earth", height_ft=50, year_completed=1950)
    dams.to_csv(folder / "inventory.csv", index=False)
    dams.assign(year_failed=range(1960, 2010, 10), cause=awkward_names).to_csv(folder / "failures.csv", index=False)
    dams[["name"]].assign(water_depth_m=10, water_volume_m3=1e6).to_csv(folder / "dams.csv", index=False)
    dams[["name"]].assign(likelihood="Low", consequence=2).to_csv(folder / "modes.csv", index=False)
    (folder / "equations.yaml").write_text("- {id: own_width, quantity: breach_width, sql: 3 * hw, citation: <b>x}")
    (folder / "params.yaml").write_text(
        "files: {breach: ['R&D_50%$x$.csv'], equations: [equations.yaml], inventory: inventory.csv, "
        "failures: failures.csv, dams: dams.csv, failure_modes: modes.csv}\nrates: {last_year: 2000}\n"
    )
    damstat.run(folder)
    return folder


@pytest.fixture(scope="session")
def real_data():
    """The folder of real inventories, which are not ours to publish."""
    if not os.environ.get("DAMSTAT_REAL_DATA"):
        pytest.skip("DAMSTAT_REAL_DATA is not set")
    return Path(os.environ["DAMSTAT_REAL_DATA"])
