"""What was written with, or against, a release keeps working. The files are in release_1/ and release_2/."""

import json
import zipfile

import pandas as pd
import pytest

import damstat
import interface
from damstat.core.yaml_files import read_yaml
from damstat.params import load_params
from helpers import RAW, ROOT, files_under, one, processed, write

VERSIONS = {"release_1": "0.1.0", "release_2": "0.2.0"}
RELEASED = {name: read_yaml(ROOT / "tests" / name / "interface.yaml") for name in VERSIONS}


def each(part):
    return pytest.mark.parametrize(
        ("release", "name"), [(one, name) for one in RELEASED for name in RELEASED[one][part]]
    )


@pytest.fixture(params=VERSIONS)
def release(request):
    return request.param


@pytest.fixture
def old_run(tmp_path, release):
    with zipfile.ZipFile(ROOT / "tests" / release / "outputs.zip") as archive:
        archive.extractall(tmp_path / "old")
    return tmp_path / "old"


@each("functions")
def test_function_takes_its_released_arguments(release, name):
    released, today = RELEASED[release]["functions"][name], interface.functions()[name]
    # An argument that had to be given may have gained a default.
    needed = {argument[0] for argument in released if argument[2] == "required"}
    today = [[*argument[:2], "required"] if argument[0] in needed else argument for argument in today]
    positional = [argument for argument in released if argument[1] == "positional_or_keyword"]
    assert today[: len(positional)] == positional
    # An argument that was required may have become optional.
    kept = [*today, *([name, kind, "required"] for name, kind, _ in today)]
    assert [argument for argument in released if argument not in kept] == []
    assert [argument for argument in today if argument not in released and argument[2] == "required"] == []


def test_errors_keep_their_classes(release):
    assert RELEASED[release]["classes"].items() <= interface.classes().items()


@each("commands")
def test_command_takes_its_released_flags(release, name):
    released, today = RELEASED[release]["commands"][name], interface.commands()[name]
    for flag, about in released.items():
        assert set(about["choices"]) <= set(today[flag]["choices"]), flag
    assert [flag for flag in today if today[flag]["required"] and not released.get(flag, {}).get("required")] == []


@each("tables")
def test_table_starts_with_its_released_columns(release, name):
    released = list(RELEASED[release]["tables"][name].items())
    assert list(interface.tables()[name].items())[: len(released)] == released


def test_equations_keep_their_ids(release, default_run):
    assert set(RELEASED[release]["equations"]) <= set(processed(default_run, "equations").equation)


def test_cuts_keep_their_names(old_run, default_run):
    released, today = (processed(folder, "failure_rates") for folder in (old_run, default_run))
    assert set(zip(released.source, released.cut, strict=True)) <= set(zip(today.source, today.cut, strict=True))


def test_released_params_mean_what_they_meant(release, old_run):
    recorded = json.loads((old_run / "reports/manifest.json").read_text())["parameters"]
    today = load_params(ROOT / "tests" / release / "params.yaml").flat()
    assert {key: today[key] for key in recorded} == recorded


def test_a_preset_still_replaces_the_defaults_that_the_released_file_spells_out(tmp_path):
    text = (ROOT / "tests/release_1/params.yaml").read_text().replace("preset: null", "preset: ferrante_2011")
    rates = load_params(write(tmp_path / "params.yaml", text.replace("last_year: null", "last_year: 2000"))).rates
    assert (rates.undated_dams, rates.infant_method, rates.last_year) == ("mean_life", "fixed_years", 2000)


def test_verify_reads_the_old_folder(old_run):
    statuses = damstat.verify(old_run).set_index("file").status
    tables = statuses.index.str.endswith(".parquet")
    # The rest was trimmed away.
    assert (set(statuses[tables]), set(statuses[~tables])) == ({"ok"}, {"missing"})


@pytest.mark.parametrize("subject", ["Teton", "usbr1988_width", "damstat_peak"])
def test_explain_reads_the_old_folder(cli, old_run, subject):
    status, out, err = cli("explain", subject, "--out", old_run)
    assert status == 0 and subject in out, err


def test_explain_follows_a_failure_of_the_old_folder_into_its_rates(old_run):
    failed = processed(old_run, "failures").query("status == 'included'").dam_id.iloc[0]
    entered = damstat.explain(failed, old_run)["The rates that its failures enter"]
    assert one(entered, cut="all").rate == one(processed(old_run, "failure_rates"), source="example", cut="all").rate


@pytest.mark.slow
def test_sql_sees_the_old_values_and_nothing_in_what_is_new(release, old_run):
    for table, columns in interface.tables().items():
        found = damstat.query(f"FROM {table}", old_run)
        released = list(RELEASED[release]["tables"].get(table, []))
        assert list(found) == list(columns)
        assert found.drop(columns=released).isna().all(axis=None)
        if table not in ("log", "input_columns"):
            assert len(found) == (len(processed(old_run, table)) if released else 0)


def test_the_sql_that_the_old_folder_stores_still_regenerates_its_row(old_run):
    sql = one(processed(old_run, "equations"), equation="usbr1988_width").sql
    row = one(damstat.query(sql, old_run), database="wahl1998", method="published")
    assert (row.n_before, row.n_after, round(row.mean_error, 2), round(row.band_2se, 2)) == (80, 70, -0.09, 0.43)


def test_a_table_that_the_old_folder_has_lost_is_an_error(cli, old_run):
    (old_run / "data/processed/dams.parquet").unlink()
    status, _, err = cli("sql", "FROM dams", "--out", old_run)
    assert status == 2 and "dams.parquet is missing" in err


def test_diff_reads_the_old_folder_and_wahls_cases_and_table_have_not_moved(release, old_run, default_run):
    assert damstat.diff(old_run, old_run).empty
    changes = damstat.diff(old_run, default_run)
    assert one(changes, section="versions", item="damstat").old == VERSIONS[release]
    # damstat's own fits and its recommended time are results that later versions corrected.
    ours = changes.item.str.contains("damstat_|recommended_time")
    of_wahl = changes[changes.item.str.startswith("wahl1998") & ~ours]
    assert of_wahl[of_wahl.section.isin(["cases", "outliers", "uncertainty"]) & (of_wahl.change != "added")].empty


@pytest.mark.slow
def test_the_risk_anchor_comes_from_the_old_folder(old_run):
    modes = RAW / "examples/failure_modes.csv"
    (anchor,) = damstat.assess_risk(modes, out=old_run, settings={"risk.anchor_source": "example"}).attrs["anchor"]
    stored = one(processed(old_run, "failure_rates"), source="example", cut="type_group", group="embankment")
    assert anchor["rate"] == stored.rate
    (anchor,) = damstat.assess_risk(modes, out=old_run, figure="matrix.png").attrs["anchor"]
    assert anchor["rate"] == one(processed(old_run, "risk_anchor")).rate


def test_a_run_into_the_old_folder_replaces_it_whole(release, old_run, default_run):
    write(old_run / "params.yaml", (ROOT / "tests" / release / "params.yaml").read_text())
    damstat.run(old_run)
    assert set(damstat.verify(old_run).status) == {"ok"}
    assert files_under(old_run).keys() == files_under(default_run).keys()
    pd.testing.assert_frame_equal(processed(old_run, "failure_rates"), processed(default_run, "failure_rates"))
