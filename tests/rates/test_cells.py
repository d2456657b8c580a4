"""Questions put to banded totals. The expected figures are reference counts made apart from damstat, or the files'."""

import docx
import pandas as pd
import pytest

import damstat
from damstat import InputError
from damstat.core import db
from damstat.rates import cells, sources
from damstat.rates.question import question_in
from helpers import csv, one, with_warnings
from rates_case import analyse, make_files, parameters

RECENT, OLD = "us_2010_2018", "us_to_1988"
COUNTS = ["cut", "group", "failures", "dam_years"]
EARTH = {"type": "earth", "height": "50:", "built": "1960:", "age": "6:"}
REFERENCE = [
    (RECENT, {}, 13, 109_704),
    (RECENT, {"type": "earth"}, 6, 85_596),
    (RECENT, {"type": "earth", "height": "50:"}, 2, 41_191),
    (RECENT, {"type": "earth", "height": "50:", "built": "1960:"}, 2, 27_727),
    (RECENT, EARTH, 2, 27_239),
    (RECENT, {"hazard": "high"}, 3, 49_645),
    (OLD, {"years": ":1930"}, 44, 13_961),
    (OLD, {"years": "1931:1976"}, 31, 101_066),
    (OLD, {"years": "1977:1988"}, 2, 66_954),
    (OLD, {"type": "earth", "built": "1960:", "age": "6:"}, 1, 31_088),
]


@pytest.mark.parametrize(("source", "question", "failures", "dam_years"), REFERENCE)
def test_the_shipped_records_give_the_reference_figures(source, question, failures, dam_years):
    row = one(damstat.failure_rates(source=source, **question), cut="all")
    assert (row.failures, row.dam_years, row.rate) == (failures, dam_years, failures / dam_years)


def test_the_prior_of_the_recent_record_has_the_reference_figures():
    row = one(damstat.failure_rates(source=RECENT, prior=True), cut="all")
    expected = {"alpha": 8.28, "beta": 65_700, "mean": 1.26e-4, "p05": 6.4e-5, "p95": 2.06e-4, "error_factor": 1.70}
    assert dict(row[list(expected)]) == pytest.approx(expected, rel=0.01)


def test_with_no_files_each_real_record_answers_in_words(cli):
    status, out, err = cli("rates", *(part for key, value in EARTH.items() for part in (f"--{key}", value)))
    assert status == 0 and out.splitlines()[0].startswith(
        "US earth dams of 50 ft or more, built 1960 or later, at age 6 or over, 2010-2018: 2 failures in 27,239 "
        "dam-years, a rate of 7.3e-5 per dam-year, or about 1 in 14,000 (95% limits 8.9e-6 to 2.7e-4"
    )
    assert "at age 6 or over, to 1988: 1 to 2 failures" in out and "FROM rate_cells WHERE" in err


@pytest.mark.slow
def test_every_shipped_rate_with_cells_is_their_sum():
    rates = pd.concat([sources.shipped_rates(), damstat.failure_rates(type="embankment", by="period,height")])
    summed = rates.dropna(subset="cells")
    assert set(summed.cut) == {"all", "period,height", *cells.CUTS}
    sums = " UNION ALL ".join(
        f"SELECT {number}, sum(failures)::INT, sum(dam_years) FROM rate_cells WHERE {condition}"
        for number, condition in enumerate(summed.cells)
    )
    with db.connect() as connection:
        db.register(connection, "rate_cells", sources.us_cells())
        found = [row[1:] for row in sorted(db.rows(connection, sums))]
    assert found == list(zip(summed.failures, summed.dam_years, strict=True))


@pytest.mark.parametrize(
    ("question", "words"),
    [
        ({"height": "75:"}, "start at 75: the nearest edges are 50 and 100.*damstat rates nid_2018.* --height 75:"),
        ({"built": "1920:1960"}, "end at 1960: the nearest edges are 1959 and 1979"),
        ({"age": "4:"}, "start at 4: the nearest edges are 3 and 5"),
        ({"years": "2012:2015"}, "nearest edge is 2010.*nearest edge is 2018"),
        ({"years": "1990:2005"}, "(?s)covers only the years 2010-2018.*covers only the years to 1988"),
        ({"state": "CA"}, "cannot answer --state.* --state CA"),
        ({"where": "Owner Type=F"}, '--where "Owner Type=F"'),
        ({"dam": "CA00001"}, "cannot answer --dam"),
        ({"by": "type,state"}, "cannot answer this by state"),
        ({"by": "state", "type": "earth"}, "cannot answer this by state"),
        ({"type": "granite"}, "values found are arch"),
        ({"source": "ferrante_2011", "age": "6:"}, "only the counts that its paper prints"),
        ({"source": "us_2018"}, "Did you mean us_2010_2018"),
        ({"source": RECENT, "inventory": "dams.csv"}, "takes no files"),
    ],
)
def test_a_question_off_the_edges_is_refused(question, words):
    with pytest.raises(InputError, match=words):
        damstat.failure_rates(**question)


def test_a_record_that_cannot_answer_says_so_and_the_other_answers():
    table, warnings = with_warnings(damstat.failure_rates, height="40:100", settings={"rates.min_height_ft": 60})
    assert set(table.source) == {RECENT} and "nearest edge is 49.2" in warnings
    assert "rates.min_height_ft had no effect" in warnings


@pytest.mark.parametrize(
    "question", [["--hazard", "high"], ["--hazard", "low", "--type", "rockfill", "--years", "1977:"]]
)
def test_the_older_record_gives_no_rate_by_hazard(cli, question):
    assert "the record cannot answer" in cli("rates", "--source", OLD, *question)[1]
    table = csv(cli("rates", "--source", OLD, *question, "--prior", "--format", "csv")[1])
    assert table[["rate", "upper", "mean"]].isna().all(axis=None)


@pytest.mark.slow
def test_a_saved_table_and_a_figure_carry_their_scope_and_source(tmp_path):
    for name in ("rates.csv", "rates.md", "rates.docx"):
        table = damstat.failure_rates(type="earth", by="height,age", prior=name == "rates.md", save=name)
    assert pd.read_csv("rates.csv")[COUNTS].to_numpy().tolist() == table[COUNTS].to_numpy().tolist()
    texts = [(tmp_path / name).read_text("utf-8") for name in ("rates.csv", "rates.md")]
    for text in [*texts, " ".join(part.text for part in docx.Document("rates.docx").paragraphs)]:
        assert "US earth dams of 40 ft or more, 2010-2018" in text and "National Inventory of Dams" in text
    damstat.failure_rates(source=RECENT, type="earth", by="height", figure="rates.svg")
    assert "US earth dams" in (tmp_path / "rates.svg").read_text("utf-8")


def same_counts(from_cells, from_files):
    shared = from_files[from_files.cut.isin(from_cells.cut) & from_files[["failures", "dam_years"]].any(axis="columns")]
    assert from_cells[COUNTS].to_numpy().tolist() == shared[COUNTS].to_numpy().tolist()
    left_out = ["unplaced", "unclassed_failures"]
    assert list(from_cells[left_out].iloc[0]) == list(from_files[left_out].iloc[0])
    for column in ("dams", "unclassed_dams"):
        known = from_cells[column].notna().to_numpy()
        assert list(from_cells[column][known]) == list(shared[column][known])
    return shared.reset_index(drop=True)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("rules", "question"),
    [
        ({}, {"type": "embankment,arch", "age": "3:20"}),
        ({"half_completion_year": True}, {"hazard": "high", "built": "1920:1979", "height": "50:200"}),
        ({"first_year": 1950, "period_breaks": [1970, 1985]}, {"years": "1970:", "age": "6:"}),
    ],
)
def test_the_cells_of_any_files_answer_as_the_files_do(rules, question):
    files = make_files(7)[1:]
    tables = analyse(*files, described=True, **rules)
    asked = question_in(parameters(**question).rates)
    summed = cells.rates_from(
        tables["rate_cells"], tables["rate_doubts"], parameters(**rules).rates, asked, "inventory"
    )
    same_counts(summed, analyse(*files, **rules, **question)["failure_rates"])


@pytest.mark.parametrize(
    ("name", "question"),
    [
        (RECENT, EARTH),
        (RECENT, {"hazard": "high,low", "by": "type,height"}),
        (RECENT, {"type": "concrete", "built": ":1939", "height": ":200"}),
        (OLD, {"type": "earth", "built": "1960:", "age": "6:"}),
        (OLD, {"years": "1931:1976", "height": "100:", "by": "age,vintage"}),
        (OLD, {"age": ":5", "by": "type_group,period"}),
    ],
)
def test_on_the_edges_the_shipped_answer_is_that_of_the_files_with_its_limits(real_data, name, question):
    source = sources.shipped_sources()[name]
    paths = [real_data / file for file in source["files"].values()]
    from_files = with_warnings(damstat.failure_rates, *paths, settings=source["settings"], prior=True, **question)[0]
    shipped = damstat.failure_rates(source=name, prior=True, **question)
    figures = ["rate", "lower", "upper", "clustered_lower", "clustered_upper", "alpha", "beta"]
    pd.testing.assert_frame_equal(shipped[figures], same_counts(shipped, from_files)[figures], rtol=1e-8)


def test_federal_dams_have_no_failure_and_two_that_cannot_be_placed(real_data):
    paths = [real_data / file for file in sources.shipped_sources()[RECENT]["files"].values()]
    table = with_warnings(damstat.failure_rates, *paths, years=(2010, 2018), where="owner_type=F")[0]
    assert list(one(table, cut="all")[["failures", "unplaced", "dam_years"]]) == [0, 2, 9207]
