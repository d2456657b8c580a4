import pytest

import damstat
from damstat import InputError
from damstat.params import Params, load_params
from damstat.params.template import template
from helpers import ROOT, read, write


def test_the_checkouts_params_are_the_Params():
    assert (ROOT / "params.yaml").read_text(encoding="utf-8") == template(), "run: make generated"


@pytest.mark.parametrize(
    ("setting", "message"),
    [
        ("rates.last_yaer=2006", "Did you mean rates.last_year"),
        ("z_limit=3", "Did you mean breach.z_limit"),
        ("rates.last_year=06", "whole number from 1000"),
        ("rates.undated_dams=guess", "assumed or mean_life or exclude"),
        ("breach.z_limit", "KEY=VALUE"),
    ],
)
def test_a_wrong_parameter_is_an_error_with_a_remedy(cli, setting, message):
    status, _, err = cli("run", "--set", setting)
    assert status == 2 and message in err


def test_a_setting_beats_the_file_and_the_file_beats_a_preset(tmp_path):
    path = write(tmp_path / "p.yaml", "rates: {preset: ferrante_followup, last_year: 2000, era_split: 1950}", "utf-16")
    params = load_params(path, {"rates.era_split": "1940", "rates.infant_cutoffs": "[5, 3]"})
    wanted = {"last_year": 2000, "built_since": 1900, "era_split": 1940, "infant_cutoffs": [3, 5]}
    assert {key: params.flat()[f"rates.{key}"] for key in wanted} == wanted


def test_single_commands_follow_the_folders_params(cli, tmp_path):
    write(tmp_path / "modes.csv", "likelihood,consequence\nModerate,1")
    write(tmp_path / "params.yaml", "risk: {probability_guideline: 1.0e-5}\nrates: {preset: ferrante_followup}")
    assert '"above"' in cli("risk", "modes.csv", "--format", "csv")[1]
    assert '"below"' in cli("risk", "modes.csv", "--format", "csv", "--set", "risk.probability_guideline=1e-4")[1]


def test_init_writes_files_that_damstat_reads_and_overwrites_none(tmp_path):
    damstat.init("work")
    assert load_params(tmp_path / "work/params.yaml") == Params()
    for name, kind in (("breach_cases", "cases"), ("inventory", "inventory"), ("failures", "failures")):
        path = tmp_path / f"work/data/raw/own/{name}.csv"
        header = path.read_text()
        assert len(read(write(path, header + "a" + "," * header.count(",")), kind)) == 1
    with pytest.raises(InputError, match="already there"):
        damstat.init("work")
