"""Files in which rows could be lost, or counted wrongly, without a word. Every dam is made up."""

import re

import pandas as pd
import pytest

import damstat
from damstat import InputError
from damstat.ingest.table import read_table
from damstat.params import load_params
from helpers import FOOT, ROOT, csv, one, read, with_warnings, write

DAMS = pd.DataFrame({"dam_id": [f"D{number}" for number in range(400)], "height_ft": 50.0, "year_completed": 1950})
FAILURES = pd.DataFrame({"dam_id": DAMS.dam_id[:20], "year_failed": [*range(2001, 2011)] * 2})
FILES = ROOT / "tests/ingest/files"
WINDOW = {"rates.first_year": 2001, "rates.last_year": 2010}
LATER_HALF = DAMS.index >= 200


def overall(dams=DAMS, failures=FAILURES, settings=None):
    rates, warnings = with_warnings(damstat.failure_rates, dams, failures, settings=WINDOW | (settings or {}))
    return one(rates, cut="all"), warnings


def remedy_in(text):
    key, value = re.search(r'--set "?(input[^=]+)=([^".]+)', text).groups()
    return {key: value}


@pytest.mark.slow
@pytest.mark.parametrize(
    "change",
    [
        {"year_failed": [*range(2001, 2011), *[None] * 10]},
        *({"event": ["Failure"] * 10 + [cell] * 10} for cell in ("", "Unknown")),
    ],
)
def test_events_with_no_year_or_no_class_are_under_review(change):
    rate, _ = overall(failures=FAILURES.assign(**change))
    assert (rate.failures, rate.fitness) == (10, "caution") and "10 to 20" in rate.note


@pytest.mark.slow
@pytest.mark.parametrize("junk", ["1.23E+11", "Pending", "tbd"])
def test_a_placeholder_joins_no_dams(junk):
    rate, _ = overall(DAMS.assign(dam_id=DAMS.dam_id.mask(LATER_HALF, junk)))
    assert (rate.dam_years, rate.fitness) == (4000, "good")


@pytest.mark.slow
def test_an_id_that_very_many_rows_share_is_named_and_its_remedy_counts_them():
    rate, warnings = overall(DAMS.assign(dam_id=DAMS.dam_id.mask(LATER_HALF, "77")))
    assert (rate.dam_years, rate.note_codes) == (2010, "maybe_misread") and '"77"' in warnings
    assert "--set input.inventory.values.dam_id.77=missing" in warnings
    remedy = {"input.inventory.values.dam_id.77": "missing"}
    assert overall(DAMS.assign(dam_id=DAMS.dam_id.mask(LATER_HALF, "77")), settings=remedy)[0].dam_years == 4000


@pytest.mark.slow
def test_dams_with_no_height_are_owned_up_to():
    rate, _ = overall(DAMS.assign(height_ft=DAMS.height_ft.mask(LATER_HALF)))
    assert rate.dam_years == 2000 and "50% of the inventory's dams have no height" in rate.note


@pytest.mark.parametrize("rows", [30, 30_000])
def test_rows_that_two_stray_quotes_join_are_warned_of(tmp_path, rows):
    names = [f"Dam {number}" for number in range(rows)]
    names[-20], names[-15], names[-3] = '"Upper', 'Pipe 36"', '"Two\nlines, one name"'
    lines = "".join(f"D{number},{name},50,1950\n" for number, name in enumerate(names))
    path = write(tmp_path / "a.csv", f"dam_id,name,height_ft,year_completed\n{lines}")
    _, warnings = with_warnings(read, path, "inventory")
    assert re.findall(r"row (\d+): one quoted cell runs over (\d+)", warnings) == [(str(rows - 18), "6")]


@pytest.mark.slow
def test_an_unread_column_of_failures_and_non_failures_is_offered():
    failures = FAILURES.assign(Outcome=["Failure"] * 10 + ["Non-Failure"] * 10)
    assert overall(failures=failures, settings=remedy_in(overall(failures=failures)[1]))[0].failures == 10


def test_a_title_in_metres_over_the_nids_headers_is_offered(tmp_path):
    path = write(tmp_path / "a.csv", "Heights in metres\nNID ID,NID Height,Year Completed\nCO00001,15,1950\n")
    settings = remedy_in(with_warnings(read, path, "inventory")[1])
    table, warnings = with_warnings(read, path, "inventory", settings)
    assert table.height_ft[0] == pytest.approx(15 / FOOT) and not warnings


@pytest.mark.slow
def test_a_unit_in_mid_column_is_refused_and_is_not_offered_as_a_code():
    with pytest.raises(InputError, match="a unit with no number") as error:
        damstat.predict(csv("name,water_depth_ft,dam_height_ft\nA,65,70\n,,m\nB,20,22"))
    assert "missing" not in str(error.value)


@pytest.mark.slow
def test_a_dam_with_two_modes_is_told_which_was_taken():
    _, warnings = with_warnings(damstat.predict, water_depth="10 m", failure_mode="piping or overtopping")
    assert "the first, piping, was taken" in warnings


def test_a_second_sheet_that_looks_like_dams_is_named(tmp_path):
    with pd.ExcelWriter(tmp_path / "a.xlsx", engine="xlsxwriter") as book:
        csv("name,water_depth_ft\nA,20").to_excel(book, sheet_name="Normal", index=False)
        csv("name,Depth (ft),mode\nB,25,piping").to_excel(book, sheet_name="Flood", index=False)
    assert 'sheet "Flood" was not read' in with_warnings(read, tmp_path / "a.xlsx", "dams_to_predict")[1]


@pytest.mark.slow
@pytest.mark.parametrize(("volumes", "warned"), [([0, 250, 950, 2800], True), ([0, 250, 1200, 4000], False)])
def test_storage_by_layers_is_seen_to_contradict_its_areas(volumes, warned):
    table = pd.DataFrame({"depth_ft": [0, 20, 40, 65], "area (acres)": [0, 25, 70, 154], "storage_acft": volumes})
    _, warnings = with_warnings(damstat.hydrograph, stage_storage=table, water_depth="65 ft", failure_mode="piping")
    assert ("what the surface areas give" in warnings) == warned


@pytest.mark.slow
def test_a_misnamed_file_of_parameters_is_named(cli, tmp_path):
    write(tmp_path / "params.yaml.txt", "breach: {z_limit: 3}")
    assert "params.yaml.txt was not read" in cli("uncertainty")[2]


def test_a_weir_coefficient_in_us_units_is_told_its_conversion(cli):
    status, _, err = cli("hydrograph", "--water-depth", "10 m", "--set", "outflow.weir_coefficient=2.6")
    assert status == 2 and "times 0.552" in err


def doubts(source, kind, settings=None):
    return {doubt.code: doubt.share for doubt in read_table(source, kind, load_params(settings=settings)).doubts}


LATE = pd.DataFrame({"dam_id": DAMS.dam_id, "year_failed": 2001})
# The kind of table, the table, and the doubt that its last column raises.
IN_DOUBT = {
    "outcome far down": ("failures", LATE.assign(Outcome=["Failure"] * 399 + ["Non-Failure"]), "looks_like_events"),
    "outcome in other words": ("failures", LATE.assign(Outcome=["Failure", "Near miss"] * 200), "looks_like_events"),
    "breached or not": ("failures", LATE.assign(Breached=["Yes", "No"] * 200), "looks_like_events"),
    "removed dams": ("inventory", DAMS.assign(Stage=["Operating", "Demolished"] * 200), "looks_like_status"),
    "units far down": ("inventory", DAMS.assign(Units=["ft"] * 399 + ["m"]), "column_of_units"),
    "misspelt removal": ("inventory", DAMS.assign(year_remved=1990), "looks_like_field"),
    "unknown status": ("inventory", DAMS.assign(status=["Active", "Abgerissen"] * 200), "unknown_class"),
    "unreadable removal": ("inventory", DAMS.assign(year_removed="the 1990s"), "bad_optional_cells"),
}


@pytest.mark.parametrize(("kind", "table", "code"), IN_DOUBT.values(), ids=IN_DOUBT)
def test_a_column_that_could_change_the_count_is_a_doubt_until_it_is_ignored(kind, table, code):
    assert list(doubts(table, kind)) == [code]
    assert not doubts(table, kind, {f"input.{kind}.columns.{table.columns[-1]}": "ignore"})


def test_what_cannot_change_the_count_is_no_doubt():
    assert not doubts(DAMS.assign(Colour="red", dam_type="Erd", Hazrd="H", Gated=["yes", "no"] * 200), "inventory")
    assert not doubts(LATE.assign(Evacuated=["yes", "no"] * 200, Outcome="Failure"), "failures")


def test_heights_that_look_like_metres_are_a_doubt_until_their_unit_is_confirmed():
    low = DAMS.assign(height_ft=8)
    assert list(doubts(low, "inventory")) == ["unusual_median"]
    assert not doubts(low, "inventory", {"input.columns.height_ft": "height (ft)"})


def test_a_filter_that_is_not_applied_is_a_doubt():
    failures = FAILURES.assign(country="USA")
    assert list(doubts(failures, "failures", {"input.failures.where.Contry": "USA"})) == ["setting_matches_nothing"]
    assert list(doubts(failures, "failures", {"input.where.country": ["USA", "Canda"]})) == ["filter_matches_no_row"]


@pytest.mark.parametrize("title", ["Heights in metres", "Dam heights (m)"])
def test_a_title_in_metres_puts_every_row_in_doubt(tmp_path, title):
    path = write(tmp_path / "a.csv", f"{title}\nNID ID,NID Height,Year Completed\nCO00001,15,1950\n")
    assert doubts(path, "inventory") == {"metric_title": 1}
    assert not doubts(path, "inventory", {"input.columns.NID Height": "height (ft)"})


@pytest.mark.parametrize(
    ("name", "doubt"),
    [
        ("unread_class_failures.csv", {"looks_like_events": 4 / 6}),
        ("stray_quote_failures.csv", {"rows_in_a_cell": 2 / 8}),
    ],
)
def test_a_doubt_says_what_share_of_the_rows_is_miscounted(name, doubt):
    assert doubts(FILES / name, "failures") == doubt


def sharing(count, dam_id="77", **columns):
    ids = DAMS.dam_id.mask(DAMS.index < count, dam_id)
    return DAMS.assign(dam_id=ids, height_ft=50 + DAMS.index % 100, **columns)


@pytest.mark.slow
@pytest.mark.parametrize(("count", "dam_id", "emptied"), [(16, "77", 0), (17, "77", 17), (2, "0", 2), (2, "none", 2)])
def test_an_id_that_many_unlike_dams_share_is_a_placeholder(count, dam_id, emptied):
    table, warnings = with_warnings(read, sharing(count, dam_id), "inventory")
    assert table.dam_id.isna().sum() == emptied and ("taken for a placeholder" in warnings) == bool(emptied)
    assert f'"{dam_id}"' in warnings
    assert overall(sharing(count, dam_id), FAILURES[17:])[0].dam_years == (4000 if emptied else 3850)


def test_structures_that_are_marked_as_associated_keep_their_dams_id():
    table = read(sharing(30, associated=["no"] + ["yes"] * 29 + ["no"] * 370), "inventory")
    assert table.dam_id.notna().all()


def test_a_shared_id_is_found_in_a_file_that_is_too_large_to_count(monkeypatch):
    monkeypatch.setattr("damstat.ingest.infer_from_values._MOST_IDS_COUNTED", 200)
    assert read(sharing(80), "inventory").dam_id.isna().sum() == 80


def test_a_few_unlike_dams_under_one_id_are_a_doubt_in_a_short_list():
    assert list(doubts(sharing(6)[:20], "inventory")) == ["shared_id"]
    settings = {"input.inventory.values.dam_id.77": "missing"}
    table, warnings = with_warnings(read, sharing(6)[:20], "inventory", settings)
    assert (table.dam_id.count(), warnings) == (14, "")


@pytest.mark.parametrize(
    ("kind", "text", "code"),
    [
        ("failures", "dam_id,year_failed,Type\nA,2001,Failure\nB,2002,Non-Failure", "looks_like_events"),
        ("failures", "dam_id,year_failed,\nA,2001,Failure\nB,2002,Non-Failure", "looks_like_events"),
        ("failures", 'dam_id,year_failed\n"A,2001\n\nB,2002\nC",2003', "rows_in_a_cell"),
        ("inventory", "NID ID,NID Height,Year Completed\nCO00001,15,1950\nAll heights in metres", "metric_title"),
        ("inventory", "dam_id,Height,,built\n,ft,m,\nA,50,15,1950\nB,50,30,1950", "units_disagree"),
    ],
)
def test_a_doubt_is_found_wherever_in_the_file_it_lies(tmp_path, kind, text, code):
    assert list(doubts(write(tmp_path / "a.csv", f"{text}\n"), kind)) == [code]


@pytest.mark.slow
@pytest.mark.parametrize("name", ["unread_class_failures.csv", "stray_quote_failures.csv"])
def test_a_doubt_about_the_count_reaches_the_fitness(name):
    rate, _ = overall(FILES / "ten_inventory.csv", FILES / name)
    assert rate.failures == 6 and rate.fitness != "good" and name in rate.note


@pytest.mark.parametrize(("bad", "codes"), [(19, []), (20, ["bad_cells"])])
def test_rows_that_are_set_aside_are_a_doubt_from_one_in_twenty(bad, codes):
    nid = DAMS.set_axis(["NID ID", "NID Height", "Year Completed"], axis=1)
    assert list(doubts(nid.assign(**{"NID Height": ["tall"] * bad + ["50"] * (400 - bad)}), "inventory")) == codes


def with_shared_id(dam_id, heights):
    return pd.concat([DAMS, pd.DataFrame({"dam_id": dam_id, "height_ft": heights, "year_completed": 1950})])


@pytest.mark.parametrize("dam_id", ["CO", "new", "CO-0", "XX99999"])
def test_a_state_code_or_a_word_among_numbered_ids_is_a_placeholder_on_three_dams(dam_id):
    assert read(with_shared_id(dam_id, [50, 60, 70]), "inventory").dam_id.isna().sum() == 3


@pytest.mark.parametrize(("dam_id", "heights"), [("0", [50] * 3), ("AB12", range(50, 60))])
def test_a_few_rows_of_a_large_file_are_not_merged_in_silence(dam_id, heights):
    dams = with_shared_id(dam_id, heights)
    rows, warnings = with_warnings(read, dams, "inventory")
    assert rows.dam_id.notna().all() and "count as one dam" in warnings
    assert read(dams, "inventory", remedy_in(warnings)).dam_id.isna().sum() == len(heights)


@pytest.mark.parametrize(
    ("header", "failure", "other"),
    [
        ("category", "Breach", "Near miss"),
        ("category", "Breach", "Leak"),
        ("collapsed", "TRUE", "FALSE"),
        ("kind", "F", "NF"),
    ],
)
def test_an_unread_class_column_in_other_words_is_a_doubt(header, failure, other):
    assert list(doubts(FAILURES.assign(**{header: [failure, other] * 10}), "failures")) == ["looks_like_events"]


@pytest.mark.parametrize("title", ["Units: m", "Hauteurs en mètres"])
def test_other_titles_in_metres_are_a_doubt(tmp_path, title):
    path = write(tmp_path / "dams.csv", f"{title}\nNID ID,NID Height,Year Completed\nCO00001,30,1950\n")
    assert list(doubts(path, "inventory")) == ["metric_title"]
