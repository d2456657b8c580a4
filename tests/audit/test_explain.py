import io
import math

import pandas as pd
import pytest

import damstat
from damstat import InputError
from damstat.cli.printing import show_steps
from helpers import RAW, one


def test_explain_walks_from_a_cases_row_to_its_errors(cli, default_run):
    row = 1 + next(
        n for n, line in enumerate((RAW / "breach/wahl1998.csv").read_text().splitlines()) if "Teton" in line
    )
    status, out, _ = cli("explain", "Teton", "--out", default_run)
    assert status == 0 and f"wahl1998.csv, row {row}" in out and "froehlich1995_peak" in out


def test_explain_gives_the_errors_behind_a_row(default_run):
    steps = damstat.explain("usbr1988_width", default_run)
    cases = next(table for title, table in steps.items() if title.startswith("Its cases"))
    assert cases.status.value_counts().to_dict() == {"kept": 70, "outlier": 10}
    assert list(cases.predicted) == pytest.approx(list(3 * cases.water_depth_m))


@pytest.mark.parametrize("style", ["table", "csv", "json"])
@pytest.mark.parametrize("subject", ["d1", "damstat_peak", "=1+1"])
def test_explain_prints_each_kind_of_subject(cli, own_run, subject, style):
    status, out, _ = cli("explain", subject, "--out", own_run, "--format", style)
    assert status == 0 and subject.lower() in out.lower()


def test_explain_follows_a_dam_into_its_rates(own_run):
    steps = damstat.explain("D1", own_run)
    assert steps["What the rules made of it"].dam_years[0] == 50
    assert one(steps["The rates that its failures enter"], cut="all").rate == 5 / 250


def test_explain_follows_a_rate_to_its_failures_and_dam_years(own_run):
    steps = damstat.explain("inventory, type_group, embankment", own_run)
    rate = one(steps["The rates: failures over dam-years"])
    assert (rate.rate, rate.fitness in ("good", "caution", "unfit")) == (5 / 250, True)
    assert list(steps["The rows of failures.csv that are counted"].source_row) == [2, 3, 4, 5, 6]
    assert steps["The dam-years, by decade of completion"].dam_years.sum() == 250


def test_explain_says_where_a_shipped_rate_comes_from(default_run):
    steps = damstat.explain("us_to_1988", default_run)
    assert one(steps["The rates: failures over dam-years"], cut="all").failures == 77
    assert one(steps["Their sources"]).command and not any("counted" in title for title in steps)


def test_explain_follows_a_recommended_value_to_its_equations_and_cases(default_run):
    steps = damstat.explain("recommended_peak", default_run, database="merged")
    assert list(steps["The equations that it is built from"].equation) == ["froehlich1995_peak"]
    cases = steps["Each case of merged with its 95% limits, predicted without its own dam"]
    score = one(steps["Its scores on the leaderboard"], database="merged", cases="own", intervals="calibrated")
    assert (len(cases), cases.held.mean()) == (score.n, pytest.approx(score.held))


def test_explain_shows_a_predicted_dam_with_its_recommended_values_first(default_run):
    inputs, recommended, others, _ = damstat.explain("Jamestown", default_run).values()
    assert set(inputs.name) == set(recommended.name) and "recommended_peak" in set(recommended.equation)
    assert "froehlich1995_peak" in set(others.equation)


@pytest.mark.parametrize(("typed", "meant"), [("Tetton", "Teton"), ("usbr1998_width", "usbr1988_width")])
def test_a_near_miss_gets_suggestions(default_run, typed, meant):
    with pytest.raises(InputError, match=f"Did you mean {meant}"):
        damstat.explain(typed, default_run)


def test_negative_numbers_stay_numbers_in_the_csv_of_explain(cli, default_run):
    out = cli("explain", "froehlich1995_peak", "--out", default_run, "--format", "csv")[1]
    cells = pd.read_csv(io.StringIO(out))
    cases = cells[cells.step.str.startswith("Its cases")].pivot(index="row", columns="column", values="value")
    # Wahl's Table 1 has a mean error of -0.04.
    assert cases.error[cases.status == "kept"].astype(float).mean() == pytest.approx(-0.04, abs=0.005)


def test_a_name_stays_text_in_the_csv_of_explain(cli, own_run):
    cells = pd.read_csv(io.StringIO(cli("explain", "D1", "--out", own_run, "--format", "csv")[1]))
    assert set(cells.value[cells.column == "name"]) == {"'=1+1"}


@pytest.mark.parametrize(("style", "written"), [("table", "no limit"), ("csv", '"inf"'), ("json", '"Infinity"')])
def test_explain_does_not_take_an_infinity_for_a_missing_value(capsys, style, written):
    show_steps({"A step": pd.DataFrame({"upper": [math.inf], "lower": [math.nan]})}, style)
    assert written in capsys.readouterr().out


def test_explain_shows_a_formula_as_it_was_printed_and_what_it_is_built_from(default_run):
    steps = damstat.explain("usbr1988_time", default_run)
    assert one(steps["The equation"]).formula == "tf = 0.011·B; B is as observed, else by Reclamation 1988"
    assert one(steps["The equations that it is built from"]).formula == "B = 3·hw"
