"""The report's explorer in a browser, held to the command that it shows."""

import io
import json
import random
import shlex

import numpy as np
import pandas as pd
import pytest
from scipy.special import gammaincinv

import damstat
from damstat.storage.export import rate_text

RANGES = ("height", "built", "age", "years")
FIGURES = ["failures", "dam_years", "rate", "lower", "upper", "clustered_lower", "clustered_upper"]
SELECTION = """() => {
  const frame = document.querySelector("#answer-details .table");
  const values = JSON.parse(dataRows(frame)[0].dataset.values);
  return Object.fromEntries(JSON.parse(frame.dataset.columns).map((name, place) => [name, values[place]]));
}"""
SET_FORM = """choices => {
  for (const [name, value] of Object.entries(choices)) form[name].value = value;
  form.dispatchEvent(new Event("change"));
}"""


def ask_at_random(page, dice):
    offered = "selects => selects.map(one => [one.name, [...one.options].slice(1).map(option => option.value)])"
    options = dict(page.eval_on_selector_all("[data-condition]:enabled", offered))
    choices = {name: dice.choice(values) if values and dice.random() < 0.25 else "" for name, values in options.items()}
    for name in RANGES:
        low, high = choices.get(f"{name}_from"), choices.get(f"{name}_to")
        if low and high and float(low) >= float(high):
            choices[dice.choice([f"{name}_from", f"{name}_to"])] = ""
    page.evaluate(SET_FORM, choices)


def assert_the_command_agrees(page, cli):
    shown, command = page.evaluate(SELECTION), page.inner_text("#answer-details pre")
    status, out, err = cli(*shlex.split(command)[1:], "--format", "json")
    assert status == 0, f"{command}: {err}"
    (row,) = (row for row in json.loads(out) if row["cut"] == "all")
    ours, theirs = (np.array([one[name] for name in FIGURES], float) for one in (shown, row))
    assert ours == pytest.approx(theirs, rel=1e-6, nan_ok=True), command
    headline = page.inner_text("#answer")
    # From files, the doubts about single rows are weighed on the selection, which banded totals cannot do.
    if "take the fitness from it" in headline:
        assert "--source us_" not in command
    else:
        assert (shown["fitness"], shown["note"] or None) == (row["fitness"], row["note"]), command
    assert f"Fitness: {shown['fitness']}" in headline and f"{row['dam_years']:,.0f}" in headline
    if row["unplaced"]:
        assert f"{row['failures']:.0f} to {row['failures'] + row['unplaced']:.0f}" in headline, command
    return row


@pytest.mark.parametrize(("source", "count"), [("us_2010_2018", 25), ("us_to_1988", 25), ("example", 4)])
def test_random_questions_get_the_command_lines_answer(open_report, default_run, cli, source, count):
    page, dice = open_report(default_run, "explorer"), random.Random(source)
    page.select_option("[name=source]", source)
    rows = [assert_the_command_agrees(page, cli)]
    for _ in range(count):
        ask_at_random(page, dice)
        rows.append(assert_the_command_agrees(page, cli))
    assert len({row["dam_years"] for row in rows}) > count / 2


@pytest.mark.slow
@pytest.mark.parametrize("condition", [{}, {"rates.type": ["embankment"], "rates.built": "1925:"}])
def test_the_users_own_record_is_first_and_gets_the_command_lines_answer(open_report, tmp_path, cli, condition):
    dice = np.random.default_rng(1)
    dams = pd.DataFrame({"dam_id": [f"D{number}" for number in range(600)], "state": "OH"}).assign(
        dam_type=dice.choice(["earth", "rockfill", "gravity", "arch", None], 600),
        hazard=dice.choice(["high", "low", None], 600),
        height_ft=dice.choice([35, 45, 50, 100, 260], 600),
        year_completed=np.where(dice.random(600) < 0.1, np.nan, dice.integers(1890, 1975, 600)),
    )
    # The last failed dams are not in the inventory, and pairs of failures share a storm.
    dates = [f"{1975 + number // 2}-06-0{1 + number % 2}" for number in range(60)]
    dams.head(595).to_csv("my dams.csv", index=False)
    dams.tail(60).assign(date=dates).to_csv("failures.csv", index=False)
    files = {"files.inventory": "my dams.csv", "files.failures": "failures.csv"}
    window = {"rates.min_height_ft": 30, "rates.first_year": 1975, "rates.last_year": 2004}
    found = damstat.run(settings=files | condition | window)
    page, dice = open_report(tmp_path, "explorer"), random.Random(1)
    assert page.input_value("[name=source]") == "inventory" and page.is_disabled("[name=type]") == bool(condition)
    scope = assert_the_command_agrees(page, cli)["scope"]
    assert scope in page.inner_text("#answer h2") and ("built 1925 or later" in scope) == bool(condition)
    assert scope[1:] in page.text_content("#summary .lead") and scope[1:] in found.result[0]
    assert scope.split(", ")[0] in (tmp_path / "reports/figures/rates.svg").read_text(encoding="utf-8")
    for _ in range(6):
        ask_at_random(page, dice)
        assert_the_command_agrees(page, cli)


def test_the_pages_gamma_quantiles_are_scipys(open_report, default_run):
    page = open_report(default_run)
    cases = [(shape, share) for shape in (0.05, 0.6, 1, 13, 77.5, 25_000) for share in (0.025, 0.975)]
    found = page.evaluate("cases => cases.map(one => gammaQuantile(...one))", cases)
    assert found == pytest.approx([gammaincinv(*one) for one in cases], rel=1e-8, abs=0)


def test_the_keyboard_alone_asks_a_question_on_a_phone(open_report, default_run):
    page = open_report(default_run, "explorer")
    page.set_viewport_size({"width": 375, "height": 700})
    page.focus("#explorer h1")
    wanted = {"type": "embankment: earth", "height_from": "50", "built_from": "1960", "age_from": "6"}
    for _ in range(12):
        page.keyboard.press("Tab")
        page.keyboard.type(wanted.get(page.evaluate("document.activeElement.name"), ""))
    assert page.inner_text("#answer-details pre").endswith("--type earth --height 50: --built 1960: --age 6:")
    assert "earth dams, of 50 ft or more, built 1960 or later, at age 6 or over" in page.inner_text("#answer h2")
    # 2 failures in 27,239 dam-years; the exact limits of a count of 2 are 0.242 and 7.225.
    assert all(text in page.inner_text("#answer") for text in ("7.3e-5", "8.9e-6 to 2.7e-4", "27,239"))
    assert page.evaluate("document.documentElement.scrollWidth") == 375


def test_the_plot_and_its_table_divide_the_record_by_period(open_report, default_run):
    page = open_report(default_run, "explorer")
    page.select_option("[name=source]", "us_to_1988")
    page.select_option("[name=by]", "years")
    with page.expect_download() as download:
        page.click("#answer-details >> text=Download CSV")
    table = pd.read_csv(io.BytesIO(download.value.path().read_bytes()))
    assert list(table.failures) == [77, 44, 31, 2] and list(table.dam_years[1:]) == [13_961, 101_066, 66_954]
    assert table.command[2].endswith("--years 1931:1976") and "describes no period" in page.inner_text("#answer")
    places = page.eval_on_selector_all("#answer-details circle", "dots => dots.map(dot => dot.cx.baseVal.value)")
    assert np.corrcoef(places, np.log(table.rate))[0, 1] == pytest.approx(1)


def test_a_range_that_holds_nothing_shows_no_number(open_report, default_run):
    page = open_report(default_run, "explorer")
    page.evaluate(SET_FORM, {"height_from": "200", "height_to": "100"})
    assert "holds nothing" in page.inner_text("#answer") and page.inner_text("#answer-details") == ""


def test_each_sentence_to_quote_has_its_commands_figures(open_report, default_run, cli):
    page = open_report(default_run)
    link = page.locator("#summary a[href='#which-rate']")
    assert link.bounding_box()["y"] < 700
    link.click()
    page.wait_for_selector("#which-rate .quote")
    commands, sentences = (page.locator(f"#which-rate {part}").all_inner_texts() for part in ("pre", ".quote"))
    assert len(commands) == 4
    for command, sentence in zip(commands, sentences, strict=True):
        (row,) = (row for row in json.loads(cli(*command.split()[1:], "--format", "json")[1]) if row["cut"] == "all")
        ends = ("clustered_lower", "clustered_upper") if row["clustered_upper"] else ("lower", "upper")
        names = ("mean", "p05", "p95") if "--prior" in command else ("rate", *ends)
        assert all(rate_text(row[name]) in sentence for name in names), command
        assert f"{row['failures']} failures in {row['dam_years']:,.0f}" in sentence
        assert row["fitness"] != "unfit" and row["note"][1:] in sentence
