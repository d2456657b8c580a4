"""Codes and words for classes, purposes and countries. Every dam is made up."""

import re

import pandas as pd
import pytest

import damstat
from damstat import InputError
from damstat.ingest.classes import country_name
from damstat.params import load_params
from helpers import ROOT, one, read, with_warnings, write

FILES = ROOT / "tests/ingest/files"
WINDOW = {"rates.first_year": 2001, "rates.last_year": 2010}


def dams(settings=None, nid=False, **columns):
    needed = ["NID ID", "NID Height", "Year Completed"] if nid else ["dam_id", "height_ft", "year_completed"]
    table = pd.DataFrame(columns)
    return read(table.assign(**dict(zip(needed, [table.index, 50, 1950], strict=True))), "inventory", settings)


@pytest.mark.slow
@pytest.mark.parametrize(("meaning", "failures"), [("failure", 3), ("unknown", 1)])
def test_minus_one_is_asked_about_and_then_counted_as_told(cli, tmp_path, meaning, failures):
    files = FILES / "ten_inventory.csv", FILES / "minus_one_failures.csv"
    with pytest.raises(InputError, match=f'row 4, column "failure": "-1" .*values.event.-1={meaning}'):
        damstat.failure_rates(*files, settings=WINDOW)
    typed = write(tmp_path / "p.yaml", f"input: {{failures: {{values: {{event: {{-1: {meaning}}}}}}}}}")
    for settings in ({"input.failures.values.event.-1": meaning}, load_params(typed).flat()):
        rate = one(damstat.failure_rates(*files, settings=settings | WINDOW), cut="all")
        assert (rate.failures, rate.dam_years) == (failures, 100)


def test_a_code_keeps_its_sign_and_loses_its_decimal_zero():
    events = pd.DataFrame({"dam_id": list("ABCD"), "year_failed": 2000, "failure": ["1.0", "0.0", "-1", "-0.1"]})
    table = read(events, "failures", {"input.missing": [-1]})
    assert table.event.fillna("").tolist() == ["failure", "non-failure", "", ""]
    with pytest.raises(InputError, match="values.associated.-1=yes"):
        dams(associated=[0, -1])


@pytest.mark.parametrize("cell", ["T", "HT", "S/T", "D"])
def test_the_nids_letters_for_tailings_are_asked_about_elsewhere(cell):
    assert dams(nid=True, purposes=[cell]).purposes[0] == cell
    with pytest.raises(InputError, match=f"input.inventory.values.purposes.{cell[-1]}=other"):
        dams(purposes=["H", cell])


@pytest.mark.slow
@pytest.mark.parametrize(("meaning", "years"), [("tailings", {"earth": 60, "tailings": 60}), ("other", {"earth": 120})])
def test_a_purpose_letter_means_what_the_user_says(meaning, years):
    settings = {"input.inventory.values.purposes.T": meaning, "rates.last_year": 2010}
    rates = damstat.failure_rates(FILES / "purpose_t_inventory.csv", settings=settings)
    assert dict(rates[(rates.cut == "type") & (rates.dam_years > 0)][["group", "dam_years"]].to_numpy()) == years
    assert dams(settings, purposes=["ST"]).purposes[0] == f"S; {meaning}"


def test_a_word_made_of_the_nids_letters_is_no_code():
    assert dams(purposes=["SPORT"]).purposes[0] == "Sport"


def test_purposes_as_numbers_are_said_to_be_unread_and_can_be_named():
    table, warnings = with_warnings(dams, nid=True, purposeIds=["8;4", "77"])
    assert table.purposes.isna().all() and warnings.count("values.purposes.NUMBER=tailings") == 1
    table, warnings = with_warnings(dams, {"input.values.purposes.4": "tailings"}, nid=True, purposeIds=["8;4", "77"])
    assert (list(table.purposes), warnings) == (["8; tailings", "77"], "")


def test_the_nids_letters_for_types_hold_elsewhere_only_with_a_warning_and_where_all_fit():
    assert list(dams(nid=True, dam_type=["ST", "MS"]).type_list) == ["stone", "masonry"]
    table, warnings = with_warnings(dams, dam_type=["TE", "ST"], hazard=["H", "N"])
    assert (table.type_list.count(), table.hazard.count()) == (1, 1) and 'unknown class "ST"' in warnings
    table, warnings = with_warnings(dams, dam_type=["RE", "ST"])
    assert list(table.type_list) == ["earth", "stone"] and "RE is earth, ST is stone" in warnings
    assert dams(dam_type=["RE", "ST", "XY"]).type_list.isna().all()


@pytest.mark.parametrize(
    ("cell", "expected"),
    [
        *((cell, "gravity") for cell in ("concrete_gravity", "gravity_dam", "Concrete Gravity Dam", "ConcreteGravity")),
        ("concrete-arch", "arch"),
        ("multiple_arch_dam", "multi_arch"),
        ("concrete_faced_earth_dam", "earth"),
        ("Concrete;Gravity", "concrete"),
        ("rock_fill", "rockfill"),
    ],
)
def test_a_type_is_read_however_its_words_are_joined(cell, expected):
    assert dams(dam_type=[cell]).type_list[0] == expected


@pytest.mark.slow
def test_a_word_can_be_mapped_to_composite():
    settings = {"input.inventory.values.dam_type.Mixte": "composite", "rates.last_year": 2010}
    rates = damstat.failure_rates(FILES / "underscore_types_inventory.csv", settings=settings)
    years = dict(rates[(rates.cut == "type") & (rates.dam_years > 0)][["group", "dam_years"]].to_numpy())
    assert years == {"earth": 60, "rockfill": 60, "gravity": 120, "composite": 60}


def test_a_country_has_one_name_and_a_part_of_it_keeps_its_own():
    assert set(map(country_name, ["UK", "U.K.", "Great Britain", "GBR", "united kingdom"])) == {"United Kingdom"}
    assert [country_name(name) for name in ("Scotland", "NO", "Erewhon")] == ["Scotland", "Norway", "Erewhon"]
    assert len(read(FILES / "britain_failures.csv", "failures", {"input.where.country": "GB"})) == 3


@pytest.mark.slow
def test_three_spellings_of_a_country_lose_no_failure():
    rates = damstat.failure_rates(FILES / "britain_inventory.csv", FILES / "britain_failures.csv", settings=WINDOW)
    rate = one(rates, cut="all")
    assert (rate.failures, rate.dam_years) == (3, 119) and "places" not in rate.note_codes


def test_a_country_is_stored_as_the_file_spells_it():
    assert list(read(FILES / "britain_failures.csv", "failures").country) == ["Great Britain", "UK", "United Kingdom"]


@pytest.mark.slow
@pytest.mark.parametrize("where", [{}, {"input.inventory.where.country": "Netherlands"}])
def test_spellings_of_a_country_are_one_wherever_it_is_compared(where):
    dams = pd.DataFrame({"dam_id": range(1, 101), "country": ["NL"] * 10 + ["NETHERLANDS"] * 90})
    failures = pd.DataFrame(
        {
            "name": [*"ABCDEF", "A"],
            "country": ["Holland"] * 6 + ["The Netherlands"],
            "year_failed": [*range(2001, 2011, 2), 2010, 2001],
        }
    )
    alike = {"height_ft": 60, "year_completed": 1950}
    rates = damstat.failure_rates(dams.assign(**alike), failures.assign(**alike), settings=WINDOW | where)
    rate = one(rates, cut="all")
    # The last row repeats the first. The failed dams add 1 + 3 + 5 + 7 + 9 + 10 years.
    assert (rate.failures, rate.dam_years) == (6, 1035)
    assert not re.search("places|countries", str(rate.note_codes))
