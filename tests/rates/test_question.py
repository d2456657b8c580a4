"""Questions put to files. Every dam is made up, and every expected figure is counted by hand or year by year."""

from collections import Counter

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import damstat
from damstat import InputError
from damstat.rates.answer import headline
from damstat.rates.question import question_in
from helpers import ROOT, csv, one, processed, with_warnings, write
from rates_case import FAILURES, INVENTORY, LAST_YEAR, make_files, parameters, yearly_list

FILES = ROOT / "tests/rates/files"
OWNERS = [FILES / f"owners_{role}.csv" for role in ("inventory", "failures")]
DECADE = {"rates.first_year": 2001, "rates.last_year": 2010}
slow = pytest.mark.slow


def ask(inventory=INVENTORY, failures=FAILURES, settings=None, **question):
    settings = settings or {"rates.last_year": 2000}
    return with_warnings(damstat.failure_rates, inventory, failures, None, settings, **question)[0]


def whole(table):
    return tuple(one(table, cut="all")[["failures", "dam_years"]])


@pytest.mark.parametrize(
    ("key", "text", "expected"),
    [
        ("height", "50:", (50, None)),
        ("height", "12.192m:30.48", (40, 100)),
        ("height", ":100 ft", (None, 100)),
        ("built", "1920-1959", (1920, 1959)),
        ("age", "0", (0, 0)),
        ("years", " :1930", (None, 1930)),
        (
            "type",
            "RE,Embankment,arch,concrete,RCC",
            "type:concrete type:earth type_detail:arch type_group:concrete type_group:embankment",
        ),
        ("hazard", "H", "high"),
        ("state", "california", "CA"),
    ],
)
def test_a_condition_is_read_as_people_write_it(key, text, expected):
    found = getattr(question_in(parameters(**{key: text}).rates), key)
    assert (" ".join(sorted(found)) if isinstance(expected, str) else found) == expected


@pytest.mark.parametrize(
    ("question", "words"),
    [
        ({"height": "50"}, "not a range"),
        ({"height": "50 kg:"}, "not a range"),
        ({"height": "100:100"}, "holds nothing"),
        ({"built": "60:"}, "not a range"),
        ({"age": ":"}, "not a range"),
        ({"age": "1:2:3"}, "not a range"),
        ({"years": "2018:2010"}, "lower end first"),
        ({"type": "PGRE"}, "several types"),
        ({"by": "tipe"}, "Did you mean type"),
        ({"by": "type,height,age"}, "one cut, or two"),
        ({"by": "age,infant"}, "both cuts go by age"),
        ({"by": "period,infant", "infant_method": "fixed_years"}, "infant_method=exact"),
        ({"by": "type", "dam": "A"}, "one of the two"),
    ],
)
def test_a_question_that_cannot_be_read_is_an_error(question, words):
    with pytest.raises(InputError, match=words):
        question_in(parameters(**question).rates)


@pytest.mark.parametrize(
    ("question", "words"),
    [
        ({"type": "erth"}, "arch, .*earth, embankment.*Did you mean earth"),
        ({"type": "buttress"}, "values found are arch"),
        ({"state": "OR"}, "values found are CA, NV"),
        ({"hazard": "high"}, "values found are unknown"),
        ({"where": "name=Oak"}, 'no row has "Oak".*Alder, Alder dike'),
        ({"where": "owner=F"}, "no such column.*dam_id, name"),
        ({"dam": "AA"}, "no such ID. The nearest are A"),
        ({"dam": "D"}, "below the large-dam height.*--height 35:"),
    ],
)
@slow
def test_a_value_that_matches_nothing_lists_the_values_found(question, words):
    with pytest.raises(InputError, match=words):
        ask(**question)


@slow
@pytest.mark.parametrize(
    "key", ["input.inventory.where.owner_type", "input.where.owner_type", "rates.where.owner_type"]
)
def test_s1_a_condition_on_the_inventory_takes_failures_and_dam_years_together(key):
    table = ask(*OWNERS, DECADE | {key: "F"})
    assert whole(table) == (1, 200) and "owner_type = F" in table.scope[0]
    assert one(table, cut="all").note_codes == "few_failures"


@slow
def test_s4_s7_a_condition_on_the_list_keeps_its_years_and_is_named():
    settings = {"input.failures.where.mode": "piping", "rates.built_since": 1980}
    table = ask(FILES / "modes_inventory.csv", FILES / "modes_failures.csv", settings)
    assert whole(table) == (5, 200)
    assert (
        table.scope[0]
        == "Dams of 40 ft or more, built 1980 or later, counting only failures with mode = piping, to 2010"
    )


@slow
@pytest.mark.parametrize(
    ("column", "cell", "expected"),
    [
        ("owner", "F", (1, 15, 0)),
        ("owner", "P", (0, 10, 0)),
        ("owner", "Federal", (0, 10, 1)),
        ("keeper", "F", (0, 10, 1)),
    ],
)
def test_a_failed_dam_that_the_inventory_lacks_is_placed_by_the_list_or_makes_a_range(column, cell, expected):
    dams = csv("dam_id,owner,height_ft,year_completed\nA,F,50,1950\nB,P,50,1950\nC,,50,1950")
    failures = csv(f"dam_id,{column},height_ft,year_completed,year_failed\nX,{cell},50,1950,2005\nC,F,,,2010")
    row = one(ask(dams, failures, DECADE, where={"owner": "F"}), cut="all")
    assert (row.failures, row.dam_years, row.unplaced) == expected
    assert (row.unclassed_failures, row.unclassed_dams) == (1, 1 + row.unplaced)


@slow
def test_the_first_line_is_the_whole_answer(cli):
    INVENTORY.to_csv("dams.csv", index=False)
    FAILURES.to_csv("list.csv", index=False)
    flags = [
        "--type",
        "earth",
        "--height",
        "50:",
        "--built",
        "1920:",
        "--age",
        "3:",
        "--years",
        ":2000",
        "--state",
        "CA",
    ]
    status, out, _ = cli("rates", "dams.csv", "list.csv", *flags)
    # Alder from 1953 and the old Rowan from 1923 to 1980. Hazel has no year.
    assert status == 0 and out.splitlines()[0].startswith(
        "Earth dams of 50 ft or more, built 1920 or later, at age 3 or over, in CA, to 2000: 2 to 3 failures in 106 "
        "dam-years (1 cannot be placed); with 2, a rate of 1.9e-2 per dam-year, or about 1 in 53 (95% limits 2.3e-3 to "
    )
    assert "Fitness: " in out.splitlines()[0]


@slow
def test_a_selection_with_no_dam_has_no_rate():
    row = one(ask(type="gravity", built=":1900"), cut="all")
    assert (row.failures, row.dam_years, row.fitness) == (0, 0, "unfit") and pd.isna(row.upper)


@slow
def test_crossed_cuts_add_up_and_a_cell_with_no_failure_keeps_its_upper_limit():
    table = ask(by="type_group,age", settings={"rates": {"last_year": 2000, "age_breaks": [6]}})
    assert list(table.cut) == ["all"] + ["type_group,age"] * 7
    assert table[["type_group", "age", "failures", "dam_years"]][1:].to_numpy().tolist() == [
        ["embankment", "0-5", 1, 15],
        ["embankment", "6+", 2, 115],
        ["embankment", "unknown", 1, 37],
        ["concrete", "0-5", 0, 10],
        ["concrete", "6+", 0, 30],
        ["other", "0-5", 0, 5],
        ["other", "6+", 0, 15],
    ]
    assert table.upper[5] == pytest.approx(-np.log(0.025) / 30)


@slow
@pytest.mark.parametrize(("ladder_age", "by_age"), [(5, ("age 6+", 6, 9700)), (200, ("age 0-200", 7, 10_200))])
def test_a_ladder_adds_one_condition_at_a_time_and_points_to_the_narrowest_with_enough_failures(ladder_age, by_age):
    dams, failures = yearly_list({1902: 1, **dict.fromkeys(range(1920, 2001, 16), 1)}, dams=110)
    dams.loc[104:, "dam_type"] = "gravity"
    dams.loc[4:5, "height_ft"] = 150
    dams.loc[100:103, "year_completed"] = 1950
    table = ask(dams, failures, {"rates": {"last_year": 2000, "ladder_age": ladder_age}}, dam="d0")
    age, count, years = by_age
    years -= 20 if ladder_age == 5 else 0
    tall = 190 if ladder_age == 5 else 200
    late = 180 if ladder_age == 5 else 200
    assert table[["group", "failures", "dam_years"]].to_numpy().tolist() == [
        ["all", 7, 10_800],
        ["embankment", 7, 10_200],
        [f"embankment, {age}", count, years],
        [f"embankment, {age}, 40-100 ft", count - 2, years - tall],
        [f"embankment, {age}, 40-100 ft, built 1900-1919", count - 2, years - tall - late],
    ]
    assert set(table.cut) == {"ladder"} and list(table.index[table.quote.astype(bool)]) == [2 if count == 6 else 4]


@slow
def test_a_prior_is_the_gamma_of_the_counts():
    row = one(ask(prior=True), cut="all")
    gamma = stats.gamma(4 / row.clustering + 0.5, scale=row.clustering / 227)
    assert list(row[["mean", "median", "p05", "p95"]]) == pytest.approx([gamma.mean(), *gamma.ppf([0.5, 0.05, 0.95])])


@slow
def test_u7_the_files_and_the_question_of_params_yaml_are_taken_and_a_flag_beats_a_key(cli, tmp_path):
    files = f"files: {{inventory: '{OWNERS[0]}', failures: '{OWNERS[1]}'}}"
    write(tmp_path / "params.yaml", f"{files}\nrates: {{years: '2001:2010', where: {{owner_type: F}}}}")
    assert whole(csv(cli("rates", "--format", "csv")[1])) == (1, 200)
    assert whole(csv(cli("rates", "--where", "owner_type=P", "--years", "2001:2005", "--format", "csv")[1])) == (2, 100)
    write(tmp_path / "params.yaml", files)
    assert whole(csv(cli("rates", "--source", "us_2010_2018", "--format", "csv")[1])) == (13, 109_704)


@slow
def test_a_run_holds_a_question_and_explain_lists_the_rows_behind_it(tmp_path):
    question = {"rates.type": "earth", "rates.age": "6:", "rates.by": "height,period", "rates.last_year": 2000}
    INVENTORY.to_csv("dams.csv", index=False)
    FAILURES.to_csv("list.csv", index=False)
    with_warnings(damstat.run, settings={"files.inventory": "dams.csv", "files.failures": "list.csv", **question})
    rates = processed(tmp_path, "failure_rates")
    own = rates[rates.source == "inventory"]
    # Alder from 1956, Gum from 1916 to 1930 and the old Rowan from 1926 to 1980.
    assert whole(own) == (2, 115) == tuple(own[own.cut == "height,period"][["failures", "dam_years"]].sum())
    assert processed(tmp_path, "dams").dam_years.sum() == 45
    assert processed(tmp_path, "rate_cells").query("source == 'inventory'").dam_years.sum() == 115
    steps = damstat.explain("inventory, all")
    assert list(steps["The rows of list.csv that are counted"].name) == ["Gum", "Rowan"]
    left_out = steps["The failures of list.csv that the question leaves out"]
    assert dict(zip(left_out.name, left_out.reason_code, strict=True)) == {"Alder": "not_selected", "Hazel": "unplaced"}
    shipped = one(rates, source="us_2010_2018", cut="question")
    cells = damstat.explain("us_2010_2018, question")["The rows of rate_cells that it is the sum of"]
    assert (cells.failures.sum(), cells.dam_years.sum()) == (shipped.failures, shipped.dam_years)
    assert set(cells.type) == {"earth"} and cells.age_from.min() == 6
    assert (
        len(damstat.explain("inventory, height,period, 40-100 ft, 1977-1999")["The rates: failures over dam-years"])
        == 1
    )


def random_question(random):
    def span(low, high):
        ends = sorted(int(end) for end in random.choice(range(low, high), 2, replace=False))
        return [(ends[0], None), (None, ends[1]), tuple(ends)][random.integers(3)]

    def some(*values):
        return [str(value) for value in random.choice(values, random.integers(1, 3), replace=False)]

    conditions = {
        "type": some("earth", "embankment", "concrete", "arch", "rockfill"),
        "height": (int(random.integers(15, 62)), [None, 100, 151][random.integers(3)]),
        "built": span(1900, 1990),
        "age": span(0, 70),
        "years": span(1940, LAST_YEAR),
        "state": some("CA", "NV"),
        "hazard": some("high", "low"),
        "where": {"owner": some("F", "P", "S")},
    }
    return {key: value for key, value in conditions.items() if random.random() < 0.4}


def verdict(life, year, question):
    """Whether a life is inside the question in one year: True, False, or None if it lacks a class that is asked for."""

    def within(value, key):
        low, high = question[key]
        return None if value is None else (low is None or value >= low) and (high is None or value <= high)

    kinds = {"earth": ["embankment"], "rockfill": ["embankment"], "gravity": ["concrete"], "arch": ["concrete"]}
    tests = {
        "type": lambda: life.dam_type and bool({life.dam_type, *kinds.get(life.dam_type, [])} & set(question["type"])),
        "height": lambda: life.height_ft < (question["height"][1] or np.inf),
        "built": lambda: within(life.year_completed, "built"),
        "age": lambda: within(life.year_completed and year - life.year_completed, "age"),
        "years": lambda: within(year, "years"),
        "state": lambda: life.state in question["state"],
        "hazard": lambda: life.hazard and life.hazard in question["hazard"],
        "where": lambda: life.owner and life.owner in question["where"]["owner"],
    }
    found = [tests[key]() for key in question]
    return False if any(test is False for test in found) else None if None in found else True


GROUPS = {
    "hazard": lambda life, year: life.hazard or "unknown",
    "state": lambda life, year: life.state,
    "period": lambda life, year: (year > 1930) + (year > 1976) + (year > 1999),
    "age": lambda life, year: life.year_completed and sum(year - life.year_completed >= low for low in (6, 30)),
}


def count_year_by_year(lives, question, by):
    failures, dam_years, unplaced = Counter(), Counter(), 0
    for life in lives:
        if (life.height_ft or 0) < question.get("height", [40])[0]:
            continue
        start = life.year_completed or 1963
        end = (life.year_removed or LAST_YEAR) if life.in_inventory else life.failed[-1] if life.year_completed else 0
        for year in range(start, LAST_YEAR + 1):
            inside, group = verdict(life, year, question), tuple(GROUPS[cut](life, year) for cut in by)
            if inside:
                failures[group] += life.failed.count(year)
                dam_years[group] += start < year <= end
            elif inside is None and not life.in_inventory:
                unplaced += life.failed.count(year)
    return sorted(pair for group in dam_years if any(pair := (failures[group], dam_years[group]))), unplaced


@slow
@pytest.mark.parametrize("seed", range(12))
def test_random_questions_of_random_populations_match_a_count_year_by_year(seed):
    lives, dams, failures = make_files(100 + seed)
    random = np.random.default_rng(seed)
    question, by = random_question(random), [str(cut) for cut in random.choice(list(GROUPS), 2, replace=False)]
    table = ask(dams, failures, {"rates": {"last_year": LAST_YEAR, "age_breaks": [6, 30]}}, by=by, **question)
    groups, unplaced = count_year_by_year(lives, question, by)
    assert sorted(zip(table.failures[1:], table.dam_years[1:], strict=True)) == groups, (question, by)
    assert (*whole(table), table.unplaced[0]) == (sum(k for k, _ in groups), sum(t for _, t in groups), unplaced)


@slow
def test_a_where_on_a_known_field_goes_by_its_meaning_in_the_list():
    dams = csv("dam_id,Hazard Potential,height_ft,year_completed\nA,H,50,1950\nB,L,50,1950")
    failures = csv(
        "hazard,height_ft,year_completed,year_failed\nHigh,50,1950,2005\nSignificant,60,1950,2006\n,70,1950,2010"
    )
    row = one(ask(dams, failures, DECADE, where="Hazard Potential=H"), cut="all")
    assert (row.failures, row.dam_years, row.unplaced) == (1, 15, 1)


@slow
def test_a_type_may_be_asked_by_the_users_own_name_and_a_dike_follows_its_dam():
    dams = csv(
        "dam_id,owner,dam_type,height_ft,year_completed\nA,F,Erd,50,1950\nB,P,Erd,60,1950\nB,F,Erd,50,1950\nC,F,arch,50,1950"
    )
    settings = DECADE | {"input.values.dam_type.Erd": "earth"}
    table, warnings = with_warnings(damstat.failure_rates, dams, settings=settings, type="Erd", where="owner=F")
    assert one(table, cut="all").dam_years == 10 and "share their ID with a main structure" in warnings
    assert "ignored" not in warnings


@slow
def test_a_dam_of_the_greatest_height_asked_for_is_left_out():
    assert whole(ask(height="50:100")) == (4, 150)


@slow
def test_an_empty_population_has_nothing_to_draw():
    with pytest.raises(InputError, match="nothing to draw"):
        ask(settings={"rates.min_height_ft": 900}, figure="rates.png")


@slow
def test_an_answer_that_is_a_range_gives_the_rate_and_the_limit_of_its_higher_end():
    strangers = pd.DataFrame({"name": ["Ash", "Box"], "height_ft": 60, "year_failed": [2004, 2007]})
    listed = pd.concat([pd.read_csv(OWNERS[1]).tail(3), strangers])
    row = one(ask(OWNERS[0], listed, DECADE, where="owner_type=F"), cut="all")
    assert stats.chi2.ppf(0.975, 2 * 3) / 2 / 200 == pytest.approx(3.6e-2, rel=0.01)
    said = headline(row)
    assert "0 to 2 failures in 200" in said and "with 2, a rate of 1.0e-2 (upper limit 3.6e-2)" in said


@slow
def test_heights_that_all_lie_under_the_least_are_refused_with_a_remedy_that_works():
    inventory = pd.DataFrame({"dam_id": ["A", "B"], "height_ft": [20, 60], "year_completed": 1990})
    with pytest.raises(InputError, match="write --height 0:30"):
        ask(inventory, None, height=":30")
    assert one(ask(inventory, None, height="0:30"), cut="all").dam_years == 10


@slow
def test_a_window_that_ends_as_the_dams_are_built_does_not_deny_the_dams():
    assert "no such dam has a dam-year" in headline(one(ask(*OWNERS, years=":1950"), cut="all"))


@slow
def test_the_warning_of_silent_states_counts_the_dam_years_of_the_selection():
    inventory = pd.DataFrame({"dam_id": list("ABC"), "state": ["CA", "AL", "AL"], "height_ft": [60, 60, 90]})
    inventory["year_completed"] = 1950
    listed = pd.DataFrame({"dam_id": ["A"], "state": "CA", "year_failed": 2010})

    def warned(**question):
        return with_warnings(damstat.failure_rates, inventory, listed, None, DECADE, **question)[1]

    assert "for AL. They keep their 10 dam-years" in warned(height=":80")
    assert "No incident of any kind" not in warned(state="CA")


@slow
def test_the_ladder_of_a_new_dam_warns_that_rungs_of_all_ages_may_be_too_low():
    inventory = pd.DataFrame({"dam_id": ["OLD", "NEW"], "height_ft": 60, "year_completed": [2004, 2005]})
    for dam, is_young in (("OLD", False), ("NEW", True)):
        _, warnings = with_warnings(damstat.failure_rates, inventory, None, None, DECADE, dam=dam)
        assert ("in its first 5 years" in warnings) == is_young


@slow
def test_a_run_with_no_files_answers_for_a_type_that_only_the_real_records_have(cli, tmp_path):
    assert cli("run", "--set", "rates.type=buttress")[0] == 0
    row = one(processed(tmp_path, "failure_rates"), source="us_2010_2018", cut="question")
    assert row.dam_years == one(damstat.failure_rates(source="us_2010_2018"), group="buttress").dam_years > 0
    with pytest.raises(InputError, match="The values found"):
        damstat.failure_rates(source="example", type="glass")
