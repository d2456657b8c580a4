"""The real inventories and incident list. The expected figures are the papers', or counted here with pandas."""

import pandas as pd
import pytest

import damstat
from helpers import one, processed, with_warnings

NATIONAL, INCIDENTS = "nid_2018_national.csv.gz", "asdso_incidents_2024.csv"


def rates(real_data, inventory, **window):
    return with_warnings(damstat.failure_rates, real_data / inventory, real_data / INCIDENTS, None, {"rates": window})


def test_the_papers_window_has_their_dam_years_and_a_warning(cli, real_data, tmp_path):
    files = ["--inventory", real_data / NATIONAL, "--failures", real_data / INCIDENTS]
    status, out, err = cli("run", *files, "--set", "rates.last_year=2006")
    overall = one(processed(tmp_path, "failure_rates"), source="inventory", cut="all")
    assert status == 0 and overall.dam_years == pytest.approx(518_358, rel=0.03) and overall.failures < 25
    assert "not the nation's" in out and "thin before 2008" in err
    assert "thin before 2008" in (tmp_path / "reports/index.html").read_text(encoding="utf-8").split("<nav")[0]
    assert (len(processed(tmp_path, "dams")), len(processed(tmp_path, "failures"))) == (91_457, 1_344)
    assert one(processed(tmp_path, "risk_anchor")).source == "ferrante_2011"


def test_full_history_is_uneven_and_2010_to_2018_is_not(real_data):
    assert "Uneven record" in rates(real_data, NATIONAL)[1]
    table, warnings = rates(real_data, NATIONAL, first_year=2010, last_year=2018)
    assert "Uneven record" not in warnings
    dams = pd.read_csv(real_data / NATIONAL, low_memory=False).rename(columns=str.lower)
    tallest = dams.sort_values("nid_height").drop_duplicates("nidid", keep="last").query("nid_height >= 40")
    years = 2018 - tallest.year_completed.replace(0, None).astype(float).fillna(1963).clip(2009, 2018)
    assert one(table, cut="all").dam_years == pytest.approx(years.sum(), rel=0.001)


@pytest.mark.parametrize(
    ("inventory", "state"), [("nid_2024_california.csv", "CA"), ("nid_2013_virginia.csv", "DE, MD, VA")]
)
def test_one_states_inventory_is_not_divided_into_the_nations_failures(real_data, inventory, state):
    table, warnings = rates(real_data, inventory)
    assert f"fewer states than the failure list: {state}." in warnings
    assert one(table, cut="all").failures < 10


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
