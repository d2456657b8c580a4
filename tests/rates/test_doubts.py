"""Each doubt about the two files, on made-up dams, and that its remedy gives the right count."""

import pandas as pd
import pytest

import damstat
from damstat import InputError
from helpers import csv, one, with_warnings
from rates_case import analyse, yearly_list

DECADE = {"rates.first_year": 2001, "rates.last_year": 2010}
pytestmark = pytest.mark.slow

YEARS = [2001, 2003, 2004, 2006, 2008, 2010]


def overall(inventory, failures, settings=DECADE, **question):
    """The row of the whole selection, and the text of the warnings."""
    table, warnings = with_warnings(damstat.failure_rates, inventory, failures, settings=settings, **question)
    return one(table, cut="all"), warnings


def dams(count, **columns):
    made = pd.DataFrame({"dam_id": [f"D{number}" for number in range(count)]})
    return made.assign(**{"dam_type": "earth", "height_ft": 60, "year_completed": 1950} | columns)


def codes(row):
    return [] if pd.isna(row.note_codes) else row.note_codes.split("; ")


class TestAnInventoryThatWasFilteredInASpreadsheet:
    whole = dams(40, owner=["F"] * 20 + ["P"] * 20)
    listed = whole.iloc[[3, 21, 22, 23, 24, 25]].drop(columns="owner").assign(year_failed=YEARS)

    def test_is_unfit_beside_the_whole_list(self):
        row, _ = overall(self.whole[:20], self.listed)
        assert (row.fitness, codes(row)[0]) == ("unfit", "ids_not_in_inventory") and "5 of 6" in row.note

    def test_gives_the_right_count_by_either_remedy(self):
        asked, _ = overall(self.whole, self.listed, where={"owner": "F"})
        excluded, _ = overall(self.whole[:20], self.listed, DECADE | {"rates.unmatched_failures": "exclude"})
        for row in (asked, excluded):
            assert (row.failures, row.dam_years, codes(row)) == (1, 200, ["few_failures"])

    def test_can_be_declared_whole(self):
        row, _ = overall(self.whole[:20], self.listed, DECADE | {"rates.unmatched_failures": "keep"})
        assert (row.failures, row.fitness) == (6, "good")

    def test_is_not_suspected_for_failures_that_have_no_id(self):
        assert overall(self.whole[:20], self.listed.drop(columns="dam_id"))[0].fitness == "good"


@pytest.mark.parametrize("listed", [["dam_id"], ["country", "height_ft"]], ids=["by ID", "by country"])
def test_a_country_of_which_the_list_says_nothing_is_unfit_until_it_is_left_out(listed):
    inventory = dams(100, country=["UK"] * 10 + ["France"] * 90)
    failures = inventory[:6][listed].assign(year_failed=YEARS)
    row, _ = overall(inventory, failures)
    assert (row.fitness, codes(row)) == ("unfit", ["silent_countries"])
    assert "90%" in row.note and '--where "country=United Kingdom"' in row.note
    row, _ = overall(inventory, failures, where={"country": "United Kingdom"})
    assert (row.failures, row.dam_years, row.fitness) == (6, 100, "good")
    assert overall(inventory, failures, where={"country": "France"})[0].fitness == "unfit"


def test_another_name_for_the_country_is_mapped_and_no_failure_is_dropped():
    inventory = dams(10, country="United Kingdom")
    failures = pd.DataFrame({"country": ["Albion"] * 4 + ["UK"] * 2, "height_ft": 60, "year_failed": YEARS})
    row, _ = overall(inventory, failures)
    assert row.fitness == "unfit" and row.note.index("values.country") < row.note.index("where")
    row, _ = overall(inventory, failures, DECADE | {"input.failures.values.country.Albion": "United Kingdom"})
    assert (row.failures, row.fitness) == (6, "good")


class TestOneLateDam:
    inventory = dams(11, year_completed=[*range(1981, 1991), 2019], height_ft=[60] * 10 + [20])
    failures = csv("dam_id,height_ft,year_failed\nD0,60,1985\nD1,60,1988\nD2,60,1990\nX1,20,2019")

    def test_that_sets_the_windows_end_is_named_with_the_rate_without_it(self):
        row, warnings = overall(self.inventory, self.failures, {})
        assert (row.failures, row.dam_years) == (3, 335) and "late_dam" in codes(row)
        assert "up to 1990" in row.note and "3 failures in 45 dam-years" in row.note and "rates.last_year" in warnings

    def test_is_no_doubt_once_the_user_has_chosen_the_end(self):
        assert "late_dam" not in codes(overall(self.inventory, self.failures, {"rates.last_year": 2019})[0])

    def test_is_no_doubt_where_dams_are_built_decades_apart(self):
        inventory = dams(3, year_completed=[1900, 1950, 2019])
        assert "late_dam" not in codes(overall(inventory, self.failures, {})[0])


def test_an_inventory_cannot_be_older_than_its_dams():
    # R counts days from 1970, and Excel from 1900, so this day of 2023 reads as one of 1953.
    inventory = dams(3, year_completed=[1940, 1990, 2015], data_last_updated=19508)
    with pytest.raises(InputError, match=r"1953.*rates\.last_year"):
        overall(inventory, None, {})
    row, warnings = overall(inventory, None, {"rates.last_year": 2023})
    assert row.dam_years == 83 + 33 + 8 and "ends in 1953" not in warnings


def test_a_doubt_of_the_reader_reaches_the_fitness(tmp_path):
    dams(10).to_csv(tmp_path / "dams.csv", index=False)
    outcomes = ["Failure", *["Non-Failure"] * 4, "Failure"]
    dams(6)[["dam_id"]].assign(year_failed=YEARS, outcome=outcomes).to_csv(tmp_path / "list.csv", index=False)
    row, _ = overall(tmp_path / "dams.csv", tmp_path / "list.csv")
    assert row.fitness == "unfit" and "outcome" in row.record_note


def test_fitness_is_that_of_the_selections_own_dam_years():
    old, failures = yearly_list(dict.fromkeys(range(1981, 2001), 10))
    inventory = old.assign(year_completed=[1980, *[1900] * 9] * 100)
    assert overall(inventory, failures, {"rates.last_year": 2000})[0].fitness == "unfit"
    row, warnings = overall(inventory, failures, {"rates.last_year": 2000}, built="1980:")
    assert (row.failures, row.dam_years) == (20, 2000)
    assert "thin_record" not in codes(row) and "Uneven" not in warnings


def test_silent_states_weigh_on_a_group_by_its_own_share_of_them():
    inventory = dams(1000, state=["CA"] * 800 + ["NV"] * 200, dam_type=["earth"] * 750 + ["gravity"] * 250)
    events = dams(60)[["dam_id"]].assign(year_failed=[*range(1991, 2001)] * 6)
    rates = analyse(inventory, events, first_year=1991)["failure_rates"]
    assert codes(one(rates, cut="all")) == ["silent_states"]
    assert one(rates, cut="type", group="earth").fitness == "good"
    assert codes(one(rates, cut="type", group="gravity"))[0] == "mostly_silent"


def test_the_gravest_doubt_comes_first_and_the_records_stand_apart_from_the_groups():
    listed = csv("dam_id,height_ft,year_failed\nD0,60,2001\nD1,60,2010\n,20,2004\n,20,2005\n,,2007")
    row, _ = overall(dams(100), listed)
    # Garwood's upper limit for 2 events is 7.22, and one failure in five lacks a height.
    assert codes(row) == ["few_failures", "some_lack_height"]
    assert "3.6 times" in row.group_note and "1.2 times" in row.record_note
    assert row.note == f"{row.group_note}; {row.record_note}"


@pytest.mark.parametrize(
    ("setting", "fitness"),
    [
        ({}, "good"),
        ({"rates.few_failures": 7}, "caution"),
        ({"rates.caution_share": 0.04}, "caution"),
    ],
)
def test_the_thresholds_of_a_caution_are_settings(setting, fitness):
    inventory = dams(100, height_ft=[60] * 95 + [None] * 5)
    assert overall(inventory, dams(6)[["dam_id"]].assign(year_failed=YEARS), DECADE | setting)[0].fitness == fitness


@pytest.mark.parametrize(("least", "silent"), [(2, 0), (3, 500)])
def test_a_state_reports_from_the_number_of_incidents_that_is_set(least, silent):
    inventory = dams(100, state=["CA"] * 50 + ["NV"] * 50)
    events = inventory.iloc[[*range(20), 50, 51]][["dam_id"]].assign(
        year_failed=[*range(1991, 2001)] * 2 + [1992, 1999]
    )
    rates = analyse(inventory, events, first_year=1991, reporting_state_incidents=least)["failure_rates"]
    assert rates.query("cut == 'reporting_states' and group == 'silent'").dam_years.sum() == silent


class TestAPileOfFailuresOnTheFirstOfJanuary:
    @staticmethod
    def listed(year):
        inventory, failures = yearly_list(dict.fromkeys(range(1981, 2001), 6))
        failures["date"] = [f"{failed}-{2 + row % 6:02}-15" for row, failed in enumerate(failures.year_failed)]
        pile = pd.DataFrame({"dam_id": [f"D{900 + row}" for row in range(8)], "date": f"{year}-01-01"})
        return inventory, pd.concat([failures, pile.assign(year_failed=year)])

    def test_is_left_out_of_the_suggested_window_if_it_opens_it(self):
        window = one(analyse(*self.listed(1981))["rate_window"])
        assert (window.suggested_first_year, window.suggested_last_year) == (1982, 2000)
        assert "8 failures are dated 1 January 1981" in window.caveat

    def test_is_remarked_on_if_the_suggested_window_takes_it_in(self):
        window = one(analyse(*self.listed(1990))["rate_window"])
        assert window.suggested_first_year == 1981 and "1 January 1990" in window.caveat

    def test_is_a_doubt_only_in_a_window_that_has_it(self):
        with_pile = one(analyse(*self.listed(1990), first_year=1990)["failure_rates"], cut="all")
        assert "8 of the 74 failures" in with_pile.record_note and "11% lower" in with_pile.record_note
        assert one(analyse(*self.listed(1990), first_year=1991)["failure_rates"], cut="all").fitness == "good"

    def test_is_not_seen_in_a_list_that_gives_every_failure_that_day(self):
        inventory, failures = yearly_list(dict.fromkeys(range(1981, 2001), 6))
        failures["date"] = failures.year_failed.astype(str) + "-01-01"
        assert one(analyse(inventory, failures, first_year=1981)["failure_rates"], cut="all").fitness == "good"

    def test_that_is_most_of_the_failures_is_unfit(self):
        row = one(analyse(*self.listed(1990), first_year=1990, last_year=1990)["failure_rates"], cut="all")
        assert (row.failures, row.fitness) == (14, "unfit")


def test_an_inventory_long_after_the_window_lacks_the_dams_that_were_gone_by_then():
    inventory = dams(40, year_completed=1900, data_last_updated="2018-06-01")
    listed = pd.DataFrame({"dam_id": ["D1", "D2", "D3"], "year_failed": [1910, 1940, 1969]})
    assert "inventory_later" in codes(overall(inventory, listed, {}, years=":1968")[0])
    assert "inventory_later" not in codes(overall(inventory, listed, {}, years=":1969")[0])
    historical = inventory.assign(year_removed=[1950, *[None] * 39])
    assert "inventory_later" not in codes(overall(historical, listed, {}, years=":1968")[0])


def test_the_remedies_for_years_that_were_asked_name_the_flag_that_has_an_effect():
    inventory = dams(200, year_completed=1900, data_last_updated="2000-06-01")
    listed = pd.DataFrame({"dam_id": inventory.dam_id[:100], "year_failed": [1981 + row % 20 for row in range(100)]})
    _, warnings = overall(inventory, listed, {}, years="1901:2003")
    assert "Suggested window: --years 1981:2000" in warnings and "earlier, with --years" in warnings
    row, _ = overall(inventory, listed, {}, years="1981:2000")
    assert (row.failures, row.dam_years, row.fitness) == (100, 4000, "good")
