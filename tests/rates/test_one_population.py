"""Every rate is a sum over lives. The oracle here walks made-up dams year by year, and shares no code with damstat."""

from collections import Counter

import pandas as pd
import pytest

from damstat.rates import regression, survival
from rates_case import ASSUMED_YEAR, LAST_YEAR, analyse, make_files, parameters

TYPE_GROUPS = {"earth": "embankment", "rockfill": "embankment", "gravity": "concrete", "arch": "concrete"}
TYPE_GROUPS |= {"masonry": "other", None: "unknown"}


def is_inside(life, rules):
    if not life.year_completed and rules.get("undated_dams") == "exclude":
        return False
    start = life.year_completed or min([ASSUMED_YEAR, *life.failed])
    return (life.height_ft or 0) >= rules.get("min_height_ft", 40) and start >= rules.get("built_since", 0)


def groups_of(life, year):
    yield "all", "all"
    yield "type_group", TYPE_GROUPS[life.dam_type]
    yield "type_detail", life.dam_type or "unknown"
    yield "hazard", life.hazard or "unknown"
    yield "state", life.state
    yield "height", "200-300 ft" if life.height_ft >= 200 else "100-200 ft" if life.height_ft >= 100 else "lowest"
    built = life.year_completed
    yield "decade", f"{built // 10}0s" if built else "unknown"
    yield "era", "unknown" if not built else "1960+" if built >= 1960 else "before 1960"
    for cutoff in (2, 4, 6, 8, 10) if built else ():
        yield "infant" if year - built <= cutoff else "survivor", str(cutoff)


def years_of(life, rules):
    """Each year of the window in which the dam stood or failed, with its dam-years and its failures."""
    start = life.year_completed or ASSUMED_YEAR
    end = (life.year_removed or LAST_YEAR) if life.in_inventory else life.failed[-1] if life.year_completed else 0
    for year in range(max(start, rules.get("first_year", 0)), LAST_YEAR + 1):
        share = 0 if year > end else 1 if year > start else 0.5 if rules.get("half_completion_year") else 0
        if share or year in life.failed:
            yield year, share, life.failed.count(year)


def oracle(lives, rules):
    failures, dam_years = Counter(), Counter()
    for life in (life for life in lives if is_inside(life, rules)):
        for year, share, failed in years_of(life, rules):
            for group in groups_of(life, year):
                failures[group] += failed
                dam_years[group] += share
    return {group: (failures[group], dam_years[group]) for group in dam_years}


def survival_oracle(lives, rules):
    """Age, dams at risk and first failures."""
    first_year, spans = rules.get("first_year", 0), []
    for life in (life for life in lives if is_inside(life, rules) and life.year_completed):
        failed = [year for year in life.failed if first_year <= year <= LAST_YEAR]
        end = (
            failed[0]
            if failed
            else min(life.year_removed or LAST_YEAR if life.in_inventory else life.failed[-1], LAST_YEAR)
        )
        spans.append((first_year - life.year_completed, end - life.year_completed, bool(failed)))
    ages = Counter(end for _, end, failed in spans if failed)
    return [[age, sum(entry <= age <= end for entry, end, _ in spans), ages[age]] for age in sorted(ages)]


RULES = [
    {},
    {"first_year": 1975},
    {"built_since": 1940},
    {"built_since": 1970, "first_year": 1980},
    {"min_height_ft": 50, "half_completion_year": True},
    {"undated_dams": "exclude", "first_year": 1950, "half_completion_year": True},
]


@pytest.mark.slow
@pytest.mark.parametrize(("seed", "rules"), list(enumerate(RULES * 2)))
def test_every_cut_sweep_curve_and_regression_is_a_sum_over_the_same_lives(seed, rules):
    lives, dams, failures = make_files(seed)
    tables = analyse(dams, failures, **rules)
    rates = tables["failure_rates"].replace({"group": {"40-100 ft": "lowest", "50-100 ft": "lowest"}})
    found = {(row.cut, row.group): (row.failures, row.dam_years) for row in rates.itertuples()}
    expected = oracle(lives, rules)
    cuts = {cut for cut, _ in expected}
    assert {group: pair for group, pair in found.items() if group[0] in cuts and any(pair)} == expected

    sweeps = {("min_height", f"{feet} ft"): {"min_height_ft": feet} for feet in (40, 50, 100, 200, 250)}
    sweeps["undated_dams", "left out"] = {"undated_dams": "exclude"}
    for group, change in sweeps.items():
        assert found.get(group, (0, 0)) == oracle(lives, rules | change).get(("all", "all"), (0, 0)), group

    ledger, chosen = tables["rate_ledger"], parameters(**rules, survival_dams=1).rates
    curve = survival.kaplan_meier(ledger, chosen)
    assert curve[["age", "at_risk", "failures"]].to_numpy().tolist() == survival_oracle(lives, rules)

    levels = regression.rate_ratios(ledger, chosen)[0].query("factor == 'type_group'")
    of_dated = oracle([life for life in lives if life.year_completed], rules)
    assert {
        row.level: (row.failures, row.dam_years) for row in levels.itertuples() if row.failures or row.dam_years
    } == {group: pair for (cut, group), pair in of_dated.items() if cut == "type_group"}


@pytest.mark.slow
@pytest.mark.parametrize("preset", ["ferrante_2011", "ferrante_followup"])
def test_under_a_preset_nothing_that_the_list_says_of_a_matched_dam_moves_a_rate(preset):
    lives, dams, failures = make_files(20)
    listed = failures.merge(dams[["dam_id", "year_completed"]], on="dam_id", suffixes=("", "_of_dam"))
    matched = listed[~(listed.year_completed_of_dam > listed.year_failed)].drop(columns="year_completed_of_dam")
    at_odds, bare = (
        analyse(dams, rows, preset=preset)["failure_rates"] for rows in (matched, matched[["dam_id", "year_failed"]])
    )
    columns = ["cut", "group", "failures", "dam_years"]
    pd.testing.assert_frame_equal(at_odds[columns], bare[columns])
    inside = [life for life in lives if life.in_inventory and (life.height_ft or 0) >= 40]
    if preset == "ferrante_followup":
        inside = [life for life in inside if (life.year_completed or ASSUMED_YEAR) >= 1900]
    assert bare.failures[0] == sum(year <= LAST_YEAR for life in inside for year in life.failed)
