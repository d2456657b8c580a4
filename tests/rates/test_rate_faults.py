"""Small inputs that once gave wrong rates. Every dam is made up, and every expected figure is counted by hand."""

import pandas as pd
import pytest

from damstat import InputError
from damstat.params import load_params
from damstat.rates import survival
from damstat.risk.anchor import choose_anchor
from helpers import ROOT, csv, one, with_warnings
from rates_case import analyse, beside_shipped, counts, parameters, yearly_list

FILES = ROOT / "tests/rates/files"
COLUMNS = "dam_id,name,state,dam_type,height_ft,year_completed"
# N adds 10 dam-years to 2001-2010. Z is small, and only shows that the inventory runs to 2010.
N_AND_Z = "N,Nettle,PA,earth,50,1990\nZ,Zinnia,PA,earth,20,2010"


def decade(dams, failures, overrides=None, **rates):
    inventory = csv(f"{COLUMNS}\n{N_AND_Z}\n{dams}")
    listed = csv(f"{COLUMNS},year_failed\n{failures}")
    return analyse(inventory, listed, overrides, first_year=2001, last_year=2010, **rates)


def pair(name, **rates):
    return analyse(FILES / f"{name}_inventory.csv", FILES / f"{name}_failures.csv", **rates)


def rate(tables, cut="all", group="all"):
    return one(tables["failure_rates"], cut=cut, group=group)


def has_no_rate(tables, *cuts):
    rows = tables["failure_rates"].query("cut in @cuts")
    figures = rows[["rate", "lower", "upper", "clustered_lower", "clustered_upper"]]
    return set(rows.cut) == set(cuts) and figures.isna().all(axis=None) and (rows.fitness == "unfit").all()


@pytest.mark.slow
@pytest.mark.parametrize("listed_year", ["", "1995"])
def test_r1_a_dam_that_is_out_takes_its_failure_with_it(listed_year):
    tables = decade("U,Ulmus,PA,earth,50,", f"U,Ulmus,PA,earth,50,{listed_year},2010", built_since=1980)
    assert counts(tables, "all") == {"all": (0, 10)}


@pytest.mark.slow
def test_r2_a_height_known_only_to_the_list_is_reviewed_and_an_override_applies_it_to_the_life():
    files = "U,Ulmus,PA,earth,,1950", "U,Ulmus,PA,earth,60,1950,2010"
    tables = decade(*files)
    assert counts(tables, "all") == {"all": (0, 10)}
    assert one(tables["review"], topic_code="only_listed").detail == "60 ft"
    assert list(tables["rate_window"].loc[0, ["under_review", "least_failures", "greatest_failures"]]) == [1, 0, 1]
    for table in ("dams", "failures"):
        decided = decade(*files, csv(f"table,dam_id,action,field,value,reason\n{table},U,set,height_ft,60,drawings"))
        assert counts(decided, "all") == {"all": (1, 20)}
        assert decided["rate_window"].greatest_failures[0] == decided["rate_window"].least_failures[0] == 1


@pytest.mark.slow
def test_r3_a_year_known_only_to_the_list_gives_no_age():
    tables = decade("U,Ulmus,PA,earth,50,", "U,Ulmus,PA,earth,50,2004,2010")
    assert (counts(tables, "infant")["8"], counts(tables, "survivor")["8"]) == ((0, 0), (0, 10))
    assert counts(tables, "vintage") == {"1980+": (0, 10), "unknown": (1, 10)}


@pytest.mark.slow
def test_r4_a_type_known_only_to_the_list_is_not_the_dams():
    tables = decade("U,Ulmus,PA,,50,1950", "U,Ulmus,PA,earth,50,1950,2010")
    assert counts(tables, "type_group") == {"embankment": (0, 10), "unknown": (1, 10)}


@pytest.mark.slow
def test_r5_an_undated_dam_is_in_no_age_table():
    dams = csv("dam_id,height_ft,year_completed\nA,50,1950\nB,50,1950\nU,50,")
    failures = csv("dam_id,year_completed,year_failed\nU,1950,2005\nA,,2010")
    window = {"first_year": 2001, "last_year": 2010}
    tables = analyse(dams, failures, **window)
    curve = survival.kaplan_meier(tables["rate_ledger"], parameters(**window, survival_dams=1).rates)
    assert curve[["age", "at_risk", "survival"]].to_numpy().tolist() == [[60, 2, 0.5]]
    assert counts(tables, "age")["41-60"] == (1, 20)


@pytest.mark.slow
def test_r6_unlike_dams_under_one_placeholder_and_name_are_two():
    tables = decade("", "PA00000,Unnamed,PA,,60,1950,2005\nPA00000,Unnamed,PA,,45,1920,2005")
    assert counts(tables, "all") == {"all": (2, 20)}
    late = decade("", "PA00000,Unnamed,PA,,60,1950,2010\nPA00000,Unnamed,PA,,45,1920,2010")
    assert counts(late, "all") == {"all": (2, 30)}


@pytest.mark.slow
def test_one_unmatched_dam_listed_twice_is_one_failure():
    tables = decade("", "PA00000,Unnamed,PA,,60,1950,2010\nPA00000,Unnamed Dam,PA,,60,,2010")
    assert counts(tables, "all") == {"all": (1, 20)}


@pytest.mark.slow
def test_r7_an_arch_with_an_earth_dike_is_composite():
    tables = decade("U,Ulmus,PA,arch,52,1907\nU,Ulmus dike,PA,earth,23,1907", "U,Ulmus dike,PA,earth,23,1907,2010")
    assert counts(tables, "type_group") == {"embankment": (0, 10), "composite": (1, 10)}


@pytest.mark.slow
@pytest.mark.parametrize(
    ("rates", "expected"),
    [
        ({}, {"embankment": (0, 20), "concrete": (0, 10), "composite": (1, 20)}),
        ({"mixed_types": "first"}, {"embankment": (0, 30), "concrete": (1, 20)}),
    ],
)
def test_r8_codes_that_span_embankment_and_concrete_are_composite(rates, expected):
    dams = pd.DataFrame({"nidid": list("ABCDE"), "dam_type": ["PGRE", "REPG", "RE", "ERRE", "CNPG"]})
    dams = dams.assign(dam_name="Ulmus", nid_height=50, year_completed=1950)
    tables = analyse(dams, csv("dam_id,year_failed\nA,2010"), first_year=2001, last_year=2010, **rates)
    assert counts(tables, "type_group") == expected


@pytest.mark.slow
def test_r9_debris_marks_tailings_only_as_the_sole_purpose():
    purposes = {"CD": False, "DC": False, "Flood Risk Reduction;Debris Control": False, "R": False}
    purposes |= {"D": True, "Debris Control": True, "T": True, "ST": True, "Other;Tailings": True}
    dams = pd.DataFrame({"dam_id": range(len(purposes)), "purposes": list(purposes)})
    nid = dams.rename(columns={"dam_id": "nid_id"}).assign(dam_type="earth", nid_height=50, year_completed=1950)
    tables = analyse(nid, dams[["dam_id"]].assign(year_failed=2000))
    assert list(tables["failures"].tailings) == list(purposes.values())
    assert counts(tables, "type") == {"earth": (4, 200), "tailings": (5, 250)}


@pytest.mark.slow
def test_r10_an_untyped_inventory_has_no_rate_by_type_or_hazard_anywhere():
    tables = pair("untyped", described=True, last_year=2005)
    assert counts(tables, "all") == {"all": (2, 245)}
    assert has_no_rate(tables, "type", "type_group", "type_detail", "hazard")
    sweep = tables["failure_rates"].query("cut == 'early_threshold'")
    assert list(sweep.rate.isna()) == list(~sweep.group.str.endswith("all"))
    so_far = tables["rates_by_year"].groupby("type_group").cumulative_rate.count()
    assert list(so_far[so_far > 0].index) == ["all"]
    assert one(choose_anchor(beside_shipped(tables), None, load_params())).source == "ferrante_2011"


@pytest.mark.slow
def test_r11_a_list_with_no_ids_and_no_hazard_has_no_rate_by_hazard():
    dams = csv("dam_id,height_ft,year_completed,hazard\nA,50,1950,high\nB,50,1950,low")
    tables = analyse(dams, csv("height_ft,year_completed,year_failed\n60,1980,2000"))
    assert has_no_rate(tables, "hazard") and rate(tables).rate == 1 / 120


@pytest.mark.slow
def test_a_list_with_no_ids_and_no_years_of_completion_has_no_rate_by_age():
    dams = csv("dam_id,height_ft,year_completed\nA,50,1950\nB,50,1950")
    tables = analyse(dams, csv("height_ft,year_failed\n60,2000"))
    assert has_no_rate(tables, "vintage", "era", "decade", "infant", "survivor", "age", "early_threshold")


@pytest.mark.slow
def test_a_class_that_an_unmatched_list_never_uses_has_no_rate():
    dams = pd.DataFrame({"dam_id": list("ABCDE"), "dam_type": ["earth", "gravity", "concrete", "masonry", "arch"]})
    failures = csv("dam_type,height_ft,year_completed,year_failed\nTE,60,1980,2000\nPG,60,1980,2000")
    rates = analyse(dams.assign(height_ft=50, year_completed=1950), failures)["failure_rates"]
    assert set(rates.query("cut == 'type_detail' and rate.isna()").group) == {"concrete", "masonry"}
    assert set(rates.query("cut == 'type_group' and rate.isna()").group) == {"other"}


@pytest.mark.slow
def test_r12_the_worlds_failures_over_one_states_dams_are_unfit():
    tables = analyse(FILES / "california_inventory.csv", FILES / "world_failures.csv", last_year=2020)
    assert (tables["failure_rates"].fitness == "unfit").all()
    assert "list_not_placed" in rate(tables).note_codes


@pytest.mark.slow
def test_r13_reused_ids_are_reviewed_and_the_terminal_gives_the_range(cli):
    status, _, err = cli("rates", FILES / "reused_id_inventory.csv", FILES / "reused_id_failures.csv")
    assert status == 0 and "under review" in err and "from 0 to 2" in err
    review = pair("reused_id")["review"]
    assert one(review, topic_code="shared_id").dam_id == "CO90003"
    assert review.query("table == 'failures'").groupby("name").effect.sum().to_dict() == {
        "Fir Brook": 1,
        "Gorse Vale": -1,
    }


@pytest.mark.slow
def test_r14_a_dikes_federal_id_matches_its_dam():
    tables = pair("federal_id", last_year=2025)
    assert list(tables["failures"].reason_code) == ["matched", "matched"]
    # Alder Gap 75 and the undated Birch Hollow 62. Cedar Notch was removed in an unknown year.
    assert counts(tables, "all") == {"all": (2, 137)}


@pytest.mark.slow
def test_r15_a_list_that_grows_is_thin_before_it_does():
    tables = analyse(*yearly_list({year: 2 if year <= 2000 else 20 for year in range(1901, 2019)}), last_year=2018)
    window = one(tables["rate_window"])
    assert (window.suggested_first_year, window.suggested_last_year) == (2001, 2018)
    assert list(one(tables["reporting_periods"], verdict="thin")[["first_year", "last_year"]]) == [1901, 2000]
    assert rate(tables).fitness == "unfit"


@pytest.mark.slow
def test_r16_non_failures_show_that_a_list_starts_late():
    dams, events = yearly_list(dict(zip(range(2010, 2019), [7, 7, 7, 7, 7, 7, 6, 6, 6], strict=True)))
    events["event"] = ["failure" if row in (10, 40) else "non-failure" for row in range(60)]
    tables, warnings = with_warnings(analyse, dams, events, last_year=2018)
    assert counts(tables, "all") == {"all": (2, 118_000)}
    assert "starts in 2010" in warnings and rate(tables).fitness == "unfit"
    followed = analyse(dams, events, first_year=2010, last_year=2018)
    assert counts(followed, "all") == {"all": (2, 9000)} and rate(followed).note_codes == "few_failures"


@pytest.mark.slow
def test_r17_one_state_is_as_thin_as_the_whole_list():
    dams, events = yearly_list({year: 1 if year <= 2000 else 20 for year in range(1901, 2019)})
    events["state"] = ["CA" if row in (50, 300) else "TX" for row in range(len(events))]
    events = events.assign(dam_id=events.dam_id.where(events.state == "CA"), height_ft=50)
    tables = analyse(dams.assign(state="CA"), events, last_year=2018)
    assert rate(tables).failures == 2 and "thin_record" in rate(tables).note_codes
    assert one(tables["rate_window"]).suggested_first_year == 2001


@pytest.mark.slow
def test_r18_a_fall_may_be_real_and_gets_no_advice():
    files = yearly_list({year: 5 if year <= 1930 else 1 for year in range(1901, 1991)})
    tables, warnings = with_warnings(analyse, *files, last_year=1990)
    assert (rate(tables).fitness, rate(tables).note_codes) == ("caution", "no_one_period")
    assert "Suggested window" not in warnings


@pytest.mark.slow
@pytest.mark.parametrize(("half", "expected"), [(False, 0.0125), (True, 0.01)])
def test_r19_the_year_of_completion_may_count_as_half(half, expected):
    dams, failures = yearly_list({1900: 5, **dict.fromkeys(range(1901, 1911), 10)})
    tables = analyse(dams, failures, last_year=1910, half_completion_year=half)
    assert rate(tables, "infant", "2").rate == pytest.approx(expected)
    assert rate(tables, "survivor", "2").rate == pytest.approx(0.01)


@pytest.mark.slow
def test_a_removed_dam_adds_years_up_to_its_removal():
    dams = csv("dam_id,height_ft,year_completed,year_removed\nA,50,1950,1970\nB,50,1950,")
    tables = analyse(dams, csv("dam_id,year_failed\nA,1970\nA,1990\nB,2000"))
    assert counts(tables, "all") == {"all": (2, 70)}
    assert one(tables["review"], topic_code="after_removal").source_row == 3


@pytest.mark.slow
def test_a_failure_during_construction_is_infant_with_no_dam_years():
    tables = decade("", "X,Xylem,PA,earth,60,2008,2006")
    assert counts(tables, "all") == {"all": (1, 10)}
    assert (counts(tables, "infant")["2"], counts(tables, "survivor")["2"]) == ((1, 0), (0, 10))


@pytest.mark.slow
@pytest.mark.parametrize("cut_file", [0, 1])
def test_f18_a_file_that_is_cut_short_puts_a_caution_on_every_rate(tmp_path, cut_file):
    dams, failures = yearly_list(dict.fromkeys(range(1901, 2001), 1))
    texts = [table.assign(name="Ulmus", hazard="low").to_csv(index=False) for table in (dams, failures)]
    texts[cut_file] += "D99"
    paths = [tmp_path / "dams.csv", tmp_path / "failures.csv"]
    for path, text in zip(paths, texts, strict=True):
        path.write_text(text)
    tables = analyse(*paths)
    assert rate(tables).fitness == "caution"
    assert tables["failure_rates"].dropna(subset="rate").note.str.contains(f"{paths[cut_file].name} looks cut").all()


@pytest.mark.slow
@pytest.mark.parametrize("dams", ["U,Ulmus,PA,earth,50,1990", ""])
def test_a_failure_listed_with_and_without_its_id_may_be_one(dams):
    tables = decade(dams, "U,Ulmus,PA,earth,50,1990,2005\n,Ulmus Dam,PA,earth,50,1990,2005")
    window = one(tables["rate_window"])
    assert (window.least_failures, window.greatest_failures) == (1, 2)


@pytest.mark.slow
def test_a_failure_before_its_dams_assumed_year_counts_and_is_shown_for_review():
    dams, failures = csv(f"{COLUMNS}\nA,Acer,PA,earth,50,1900\nU,Ulmus,PA,earth,60,"), csv("dam_id,year_failed\nU,1950")
    tables = analyse(dams, failures, first_year=1941, last_year=1960)
    assert counts(tables, "all") == {"all": (1, 20)}
    assert one(tables["review"], topic_code="before_assumed_year").effect == 0


@pytest.mark.slow
@pytest.mark.parametrize(
    ("removed", "expected"), [(2004, {"embankment": (0, 4), "concrete": (1, 3)}), (2008, {"composite": (1, 3)})]
)
def test_a_structure_that_was_gone_before_the_dam_was_built_does_not_make_it_composite(removed, expected):
    dams = csv(f"dam_id,dam_type,height_ft,year_completed,year_removed\nU,earth,50,1950,{removed}\nU,gravity,50,2007,")
    tables = analyse(dams, csv("dam_id,year_failed\nU,2009"), first_year=2001, last_year=2010)
    assert counts(tables, "type_group") == expected


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "last_year", "expected"),
    [("undated", 1962, (1, 62)), ("rebuilt", 2010, (1, 80)), ("predecessor", 2010, (1, 90))],
)
def test_m5_to_m7_each_failure_and_each_dam_has_its_own_life(name, last_year, expected):
    tables = pair(name, last_year=last_year)
    assert counts(tables, "all") == {"all": expected}
    assert tables["failures"].age.fillna(-1)[0] == {"undated": -1, "rebuilt": 60, "predecessor": 50}[name]


@pytest.mark.slow
@pytest.mark.parametrize(("years", "age"), [(5, 0), (1, 2)])
def test_a_completion_that_the_list_puts_just_before_the_inventorys_is_of_the_same_dam(years, age):
    tables = decade("U,Ulmus,PA,earth,50,2005", "U,Ulmus,PA,earth,50,2003,2005", construction_years=years)
    assert tables["failures"].age[0] == age


@pytest.mark.slow
def test_dams_that_had_one_id_in_turn_each_take_their_own_failures():
    dams = csv("""
        dam_id,dam_type,height_ft,year_completed,year_removed
        A,earth,150,1900,1930
        A,earth,45,1900,1930
        A,gravity,60,1930,1960
        A,rockfill,50,1965,1990
        """)
    tables = analyse(dams, csv("dam_id,year_failed\nA,1930\nA,1931\nA,1960\nA,1995"))
    assert counts(tables, "type") == {"earth": (1, 30), "gravity": (2, 30), "rockfill": (0, 25)}
    assert counts(tables, "height")["100-200 ft"] == (1, 30)


@pytest.mark.slow
def test_m8_an_override_on_a_failure_with_a_placeholder_id_edits_no_dam():
    tables = pair("pending", overrides=FILES / "pending_overrides.csv", last_year=2010)
    assert counts(tables, "all") == {"all": (1, 60)}
    matched = csv("table,name,action,value,reason\nfailures,Cob,match,PENDING,the same dam")
    with pytest.raises(InputError, match="row 2.*is no placeholder"):
        pair("pending", overrides=matched, last_year=2010)


@pytest.mark.slow
def test_an_override_on_a_failure_edits_the_dam_that_the_rates_match_it_to():
    dams = csv("dam_id,height_ft,year_completed,year_removed\nCA00001,20,1920,1960\nCA00001,30,1960,")
    failures = csv("dam_id,year_failed\nCA00001S001,1950")
    overrides = csv("table,row,action,field,value,reason\nfailures,2,set,height_ft,45,drawings")
    assert counts(analyse(dams, failures, overrides), "all") == {"all": (1, 40)}
