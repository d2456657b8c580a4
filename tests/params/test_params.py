from argparse import Namespace

import pytest

import damstat
from damstat import InputError
from damstat.cli.arguments import settings_of
from damstat.params import Params, load_params
from damstat.params.template import template
from helpers import ROOT, read, with_warnings, write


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


def from_file(tmp_path, text):
    return load_params(write(tmp_path / "params.yaml", text))


def test_a_preset_yields_to_a_value_that_was_set_even_to_its_default(tmp_path):
    default = Params().rates.undated_dams
    assert load_params(settings={"rates.preset": "ferrante_2011"}).rates.undated_dams == "mean_life" != default
    in_file = from_file(tmp_path, f"rates: {{preset: ferrante_2011, undated_dams: {default}}}")
    in_settings = load_params(settings={"rates.preset": "ferrante_2011", "rates.undated_dams": default})
    assert in_file == in_settings and (in_file.rates.undated_dams, in_file.rates.last_year) == (default, 2006)


@pytest.mark.parametrize(
    ("text", "key", "meant"),
    [
        ("rates:\n  last_year: 2006\nrisk:\nrates:\n  era_split: 1950", "rates.last_year", 2006),
        ("rates: {last_year: 2006}\nrates:", "rates.last_year", 2006),
        ("rates: {last_year: 2006}\n---\nrates: {era_split: 1950}", "rates.last_year", 2006),
        ("input: {columns: {A: name}}\ninput: {columns: {B: state}}", "input.columns", {"A": "name", "B": "state"}),
        ("rates: {min_height_ft: 050}", "rates.min_height_ft", 50),
        ("rates: {infant_cutoffs: [05, 010]}", "rates.infant_cutoffs", [5, 10]),
        ("overtopping: {iterations: 10_000, seed: 0x2A}", "overtopping.iterations", 10_000),
        ("overtopping: {seed: 0x2A}", "overtopping.seed", 42),
        ("input: {sheet: no}", "input.sheet", "no"),
        ("input: {sheet: 1.10}", "input.sheet", "1.10"),
        ("input:\n  sheet: 12:30", "input.sheet", "12:30"),
        ("input: {sheet: “My dams”}", "input.sheet", "My dams"),
        ("input: {sheet: ~}", "input.sheet", None),
        ("input: {columns: {No: ignore, 007: name}}", "input.columns", {"No": "ignore", "007": "name"}),
        ('input: {columns: {"Dam\\nname": name}}', "input.columns", {"Dam\nname": "name"}),
        ("overtopping: {log_kd: Yes}", "overtopping.log_kd", True),
        ("rates: {removed_dam_years: off}", "rates.removed_dam_years", False),
        ("rates:\r\n\tlast_year:\t2006\t# mine\r\n", "rates.last_year", 2006),
        ("rates:\n    era_split: 1950\n\tlast_year: 2006", "rates.last_year", 2006),
        ("rates:\n\xa0\xa0last_year: 2006", "rates.last_year", 2006),
        ("rates: &both {seed: 7}\novertopping: {<<: *both}", "overtopping.seed", 7),
    ],
)
def test_a_file_means_what_it_says(tmp_path, text, key, meant):
    params, warnings = with_warnings(from_file, tmp_path, text)
    assert (params.flat()[key], warnings) == (meant, "")


@pytest.mark.parametrize(
    ("written", "meant"),
    [
        (r'"C:\data\x.csv"', r"C:\data\x.csv"),
        (r'"C:\new\table.csv"  # mine', r"C:\new\table.csv"),
        (r'"raw\new.csv"', r"raw\new.csv"),
        (r'"C:\\data\\x.csv"', r"C:\data\x.csv"),
        (r'"\\server\share\x.csv"', r"\\server\share\x.csv"),
        ('"C:\\O\'Brien\\x.csv"', r"C:\O'Brien\x.csv"),
        (r'"caf\xE9.csv"', "café.csv"),
        (r"C:\data\x.csv", r"C:\data\x.csv"),
        ("~$x.csv", "~$x.csv"),
    ],
)
def test_a_windows_path_keeps_its_backslashes(tmp_path, written, meant):
    assert from_file(tmp_path, f"files:\n  inventory: {written}").files.inventory == tmp_path / meant


def test_a_tilde_is_the_home_folder(cli, tmp_path, monkeypatch):
    (home := tmp_path / "home").mkdir()
    for variable in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(variable, str(home))
    assert from_file(tmp_path, "files: {inventory: ~/x.csv}").files.inventory == home / "x.csv"
    write(home / "modes.csv", "likelihood,consequence\nModerate,1")
    assert cli("risk", "~/modes.csv")[0] == 0


def test_of_a_key_that_is_set_twice_the_later_counts_and_both_lines_are_named(tmp_path):
    params, warnings = with_warnings(from_file, tmp_path, "rates:\n  last_year: 2000\nrates:\n  last_year: 2006")
    assert params.rates.last_year == 2006 and "rates.last_year is set on line 2 and again on line 4" in warnings


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("rates:\n  min_height_ft: 1:30", '"1:30", but must be a number'),
        ("rates:\n  last_year:2006", "line 2: .* Write last_year: 2006"),
        ("rates:\n  era_split: 1950\n  last_year = 2006", "line 3: .* Write last_year: 2006"),
        ('input:\n  sheet: "a\\q"', "line 2 .* 'single quotes'"),
        ("rates:\n    era_split: 1950\n  last_year: 2006", "line 3 .* Line up"),
        ("rates: &a {seed: *a}", "not valid YAML"),
    ],
)
def test_what_cannot_be_understood_gets_a_remedy(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        from_file(tmp_path, text)


@pytest.mark.parametrize(
    ("typed", "key", "meant"),
    [
        ("rates.min_height_ft=050", "rates.min_height_ft", 50),
        ("input.sheet=no", "input.sheet", "no"),
        ("overtopping.log_kd=yes", "overtopping.log_kd", True),
        ("'input.sheet=My dams'", "input.sheet", "My dams"),
        ("input.sheet = 'My dams'", "input.sheet", "My dams"),
        ("input.columns={No: ignore}", "input.columns", {"No": "ignore"}),
    ],
)
def test_set_means_what_it_says(typed, key, meant):
    assert load_params(settings=settings_of(Namespace(set=[typed]))).flat()[key] == meant


def test_setting_a_key_twice_gets_a_warning():
    settings, warnings = with_warnings(settings_of, Namespace(set=["files.breach=a.csv", "files.breach=b.csv"]))
    assert settings == {"files.breach": "b.csv"} and "given twice" in warnings


@pytest.mark.slow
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
