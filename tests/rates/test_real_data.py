"""The real inventories and incident list. The expected figures are the papers', or counted here with pandas."""

import pandas as pd
import pytest

import damstat
import us_totals
from helpers import RAW, csv, one, processed, with_warnings
from rates_case import analyse

NATIONAL, INCIDENTS = "nid_2018_national.csv.gz", "asdso_incidents_2024.csv"
WORLD = "world_large_failures_to_1991.csv"


@pytest.fixture(scope="module")
def recent(real_data):
    return analyse(real_data / NATIONAL, real_data / INCIDENTS, first_year=2010, last_year=2018)


def rates(real_data, inventory, **window):
    return with_warnings(damstat.failure_rates, real_data / inventory, real_data / INCIDENTS, None, {"rates": window})


def test_the_papers_window_has_their_dam_years_and_a_warning(cli, real_data, tmp_path):
    files = ["--inventory", real_data / NATIONAL, "--failures", real_data / INCIDENTS]
    status, out, err = cli("run", *files, "--set", "rates.last_year=2006")
    overall = one(processed(tmp_path, "failure_rates"), source="inventory", cut="all")
    assert status == 0 and overall.dam_years == pytest.approx(518_358, rel=0.03) and overall.failures < 25
    assert overall.fitness == "unfit" and "unfit" in out and "thin before 2008" in err
    assert "thin before 2008" in (tmp_path / "reports/index.html").read_text(encoding="utf-8")
    compared = processed(tmp_path, "rates_comparison").query("statistic == 'rate' and from_rows.notna()")
    assert set(compared.fitness) == {"unfit"}
    assert (len(processed(tmp_path, "dams")), len(processed(tmp_path, "failures"))) == (91_457, 1_344)
    assert one(processed(tmp_path, "risk_anchor")).source == "ferrante_2011"


def test_full_history_is_uneven_and_2010_to_2018_is_not(real_data, recent):
    assert "Uneven record" in rates(real_data, NATIONAL)[1]
    assert recent["rate_window"].caveat.isna().all()
    dams = pd.read_csv(real_data / NATIONAL, low_memory=False).rename(columns=str.lower)
    tallest = dams.sort_values("nid_height").drop_duplicates("nidid", keep="last").query("nid_height >= 40")
    years = 2018 - tallest.year_completed.replace(0, None).astype(float).fillna(1963).clip(2009, 2018)
    assert one(recent["failure_rates"], cut="all").dam_years == pytest.approx(years.sum(), rel=0.001)


def test_the_13_recent_failures_have_the_types_of_their_dams(recent):
    """By row of the export. The types were read from the inventory's codes and purposes."""
    members = recent["rate_members"].query("cut == 'type' and entry == 'failure'")
    assert members.groupby("group").source_row.agg(sorted).to_dict() == {
        "earth": [120, 121, 220, 260, 768, 1234],
        "composite": [113, 1212],
        "gravity": [579, 580],
        "tailings": [509, 513],
        "other": [7],
    }
    assert "one_dam" in one(recent["failure_rates"], cut="type_group", group="concrete").note_codes
    assert one(recent["failure_rates"], cut="type", group="tailings").dams == pytest.approx(840, abs=10)


def test_a_quarter_of_the_recent_dam_years_lie_in_silent_states(recent):
    rows = recent["failure_rates"]
    assert one(rows, group="silent").dam_years / one(rows, cut="all").dam_years == pytest.approx(0.25, abs=0.01)
    assert one(rows, group="reporting").failures == 13


def test_r18_the_older_list_has_77_failures_42_by_age_5_and_runs_out_after_1976(cli, real_data):
    settings = [
        *("input.failures.where.Country=USA", "input.failures.columns.H=height (m)"),
        *("input.failures.columns.constuction_year=year_completed", "rates.min_height_ft=49.2"),
        *("rates.infant_cutoffs=[5]", "rates.last_year=1988"),
    ]
    flags = [part for setting in settings for part in ("--set", setting)]
    status, out, err = cli("rates", real_data / NATIONAL, real_data / WORLD, *flags, "--format", "csv")
    table = csv(out)
    assert status == 0 and "thin after 1976" in err
    assert list(one(table, cut="all")[["failures", "fitness"]]) == [77, "unfit"]
    assert one(table, cut="infant").failures == 42
    found = [one(table, cut=cut).rate for cut in ("all", "infant", "survivor")]
    assert found == pytest.approx([4.2e-4, 1.6e-3, 2.2e-4], rel=0.015)
    assert table[table.cut == "hazard"].rate.isna().all()
    assert one(table, cut="min_height", group="40 ft").fitness == "unfit"


def test_the_shipped_totals_are_those_of_the_files(real_data):
    for file, table in us_totals.totals(real_data).items():
        assert us_totals.as_text(table) == (RAW / file).read_text("utf-8"), "run: python tools/us_totals.py FOLDER"


@pytest.mark.parametrize(
    ("inventory", "state"), [("nid_2024_california.csv", "CA"), ("nid_2013_virginia.csv", "DE, MD, VA")]
)
def test_r17_one_states_inventory_takes_its_own_failures_and_the_whole_lists_verdict(real_data, inventory, state):
    table, warnings = rates(real_data, inventory)
    assert f"fewer states than the failure list: {state}." in warnings and "thin before 2008" in warnings
    assert one(table, cut="all").failures < 10 and one(table, cut="all").fitness == "unfit"


def test_nid_file_is_screened(real_data):
    table = damstat.predict(real_data / "nid_2024_california.csv", only="froehlich1995_peak")
    assert table.value.notna().sum() > 1000 and table["flags"].str.contains("concrete").sum() > 100


@pytest.mark.parametrize(
    ("file", "database"), [("wahl1998_table_a1.csv", "wahl1998"), ("xu_zhang2009_table1.csv", "xu_zhang2009")]
)
def test_the_tables_as_printed_give_the_shipped_results(real_data, default_run, file, database):
    columns = ["equation", "n_before", "n_after", "mean_error", "band_2se"]
    own = damstat.uncertainty_table(real_data.parent / "breach" / file).query("method == 'uniform'")
    shipped = processed(default_run, "breach_uncertainty").query("method == 'uniform' and database == @database")
    pd.testing.assert_frame_equal(own[columns].reset_index(drop=True), shipped[columns].reset_index(drop=True))
