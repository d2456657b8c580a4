import io
from pathlib import Path

import pandas as pd
import pytest

import damstat
from damstat import InputError
from damstat.report.figures.risk import marks_of
from helpers import RAW, ROOT, csv, one, processed, with_warnings, write

EXAMPLE = RAW / "examples/failure_modes.csv"


def mode(likelihood, consequence, settings=None, **more):
    modes = pd.DataFrame([{"name": "synthetic", "likelihood": likelihood, "consequence": consequence, **more}])
    return damstat.assess_risk(modes, settings=settings).iloc[0]


def test_the_chapters_worked_example(cli):
    status, out, err = cli("risk", EXAMPLE, "--format", "csv", "--figure", "matrix.svg")
    table = pd.read_csv(io.StringIO(out), keep_default_na=False)
    assert status == 0 and list(table)[:6] == ["name", "likelihood", "consequence", "confidence", "kind", "position"]
    assert list(table.position) == ["below", "below", "below", "above", ""]
    assert table.next_step[3].startswith("Investigate")
    assert "Anchor: embankment (ferrante_2011)" in err


def test_every_cell_of_the_matrix():
    # Levels 1 to 5. The diagonal of 0.001 lives a year runs corner to corner through the three cells marked "line".
    expected = {
        "Very High": "above above above above above",
        "High": "above above above above above",
        "Moderate": "below below line above above",
        "Low": "below below below line above",
        "Remote": "below below below below line",
    }
    modes = pd.DataFrame([(row, level) for row in expected for level in range(1, 6)])
    table = damstat.assess_risk(modes.set_axis(["likelihood", "consequence"], axis=1))
    assert list(table.position) == " ".join(expected.values()).split()
    assert table[table.highlight][["likelihood", "consequence"]].to_numpy().tolist() == [["Remote", "5"]]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("likelihood", "consequence", "rows", "levels", "position"),
    [
        ("Moderate to High", "1", (2, 3), (1, 1), "line"),
        ("low-moderate", "2 to 3", (1, 2), (2, 3), "line"),
        ("3e-5", "12 lives", (2, 2), (3, 3), "below"),
        (2e-4, 0, (3, 3), (0, 0), "above"),
        ("1 in 10,000", "level 1", (2, 3), (1, 1), "line"),
        ("2e-8", "5000 lives", (0, 0), (5, 5), "below"),
        ("9e-5", "90 lives", (2, 2), (3, 3), "above"),
        ("1e-5", "100 lives", (1, 2), (4, 4), "line"),
        ("3e-5", 3, (2, 2), (3, 3), "line"),
        ("Moderate", "10 lives", (2, 2), (3, 3), "below"),
        ("Very-High", "0 to 1", (4, 4), (0, 1), "above"),
        ("2×10⁻⁵", "2.00E+00", (2, 2), (2, 2), "below"),
        ("2 x 10^-5", "1E+03 lives", (2, 2), (4, 4), "above"),
        ("1/10,000 to 1/1,000", "1.0", (3, 3), (1, 1), "above"),
        (">5e-5", 1, (2, 4), (1, 1), "line"),
    ],
)
def test_ways_to_state_a_mode(likelihood, consequence, rows, levels, position):
    row = mode(likelihood, consequence)
    assert ((row.first_row, row.last_row), (row.first_level, row.last_level), row.position) == (rows, levels, position)


@pytest.mark.slow
def test_guidelines_are_parameters():
    assert mode("Moderate", 2, {"risk.life_loss_guideline": 1e-4}).position == "line"
    assert mode("Moderate", 1, {"risk.probability_guideline": 1e-5}).position == "above"


def test_other_matrices_have_no_position():
    economic = mode("High", "$40 million", kind="economic")
    assert economic.first_level == 2 and pd.isna(economic.position)


LIKELIHOOD_BOUNDS = {
    "Remote": "< 1e-6",
    "Low": "1/100,000 to 1/1,000,000",
    "Moderate": "1E-05–1E-04",
    "High": "1e-4 to 1e-3",
    "Very High": "more than 1 in 1,000",
}
LEVEL_BOUNDS = {
    "breach": ["<1 life", "1 to 10 lives", "10-100 lives", "100 to 1000 lives", "over 1000 lives"],
    "economic": ["< $10M", "$10-100 million", "$100 million to $1 billion", "$1B to $10B", "more than $10 billion"],
}


@pytest.mark.slow
@pytest.mark.parametrize("kind", LEVEL_BOUNDS)
def test_a_category_given_by_its_bounds_is_that_category(kind):
    def placed(likelihoods, levels):
        modes = pd.MultiIndex.from_product([likelihoods, levels], names=["likelihood", "consequence"])
        table = damstat.assess_risk(modes.to_frame(index=False).assign(kind=kind))
        return table.drop(columns=["likelihood", "consequence"])

    by_bounds = placed(LIKELIHOOD_BOUNDS.values(), LEVEL_BOUNDS[kind])
    pd.testing.assert_frame_equal(by_bounds, placed(LIKELIHOOD_BOUNDS, range(1, 6)), atol=0, rtol=1e-12)


def test_the_figure_draws_a_stated_number_at_that_number():
    modes = csv("likelihood,consequence\n2e-5,20 lives\n1e-4 to 1e-3,2\n1e-9,0")
    point, box, beyond = marks_of(damstat.assess_risk(modes).assign(number=[1, 2, 3]))
    assert point[1:5] == pytest.approx((3.30103, 3.30103, 2.30103, 2.30103)) and not point.is_box()
    assert box[1:5] == (2, 3, 3, 4) and box.is_box()
    assert beyond[1:5] == (0, 1, 0, 0)


def test_intervention_gives_a_second_position_and_total():
    table = damstat.assess_risk(
        csv("""name,likelihood with intervention,likelihood without intervention,consequence
        Piping,Low,High,2
        Slide,2e-6,,2""")
    )
    assert list(table.likelihood) == ["Low", "2e-6"] and list(table.position) == ["below", "below"]
    assert list(table.position_without_intervention.fillna("")) == ["above", ""]
    (total,) = table.attrs["total"]
    assert (total["position"], total["position_without_intervention"]) == ("below", "above")
    assert total["probability_low_without_intervention"] == pytest.approx(1e-4 + 2e-6)


@pytest.mark.slow
def test_the_likelihood_column_places_a_mode_whatever_else_is_given():
    row = mode("High", 2, likelihood_with_intervention="Low")
    assert (row.position, row.position_with_intervention) == ("above", "below")
    assert "swapped" in with_warnings(mode, "High", 2, likelihood_without_intervention="Low")[1]


WITH_EXCLUSIONS = """name,likelihood,consequence,excluded,exclusion_reason,rationale
Piping,Moderate,2,no,,
Landslide,,,Non-credible,The rim is flat.,
Gate jams,Low,1,non-risk driver,,Two spare gates.
"""


@pytest.mark.slow
def test_excluded_modes_keep_their_reasons_and_stay_out_of_the_total(cli, tmp_path):
    table = damstat.assess_risk(path := write(tmp_path / "modes.csv", WITH_EXCLUSIONS))
    assert table[["excluded", "exclusion_reason", "position"]].fillna("").to_numpy().tolist() == [
        ["", "", "below"],
        ["non-credible", "The rim is flat.", ""],
        ["not a risk driver", "Two spare gates.", ""],
    ]
    assert [(total["modes"], total["probability_high"]) for total in table.attrs["total"]] == [(1, 1e-4)]
    status, out, _ = cli("risk", path, "--figure", "matrix.svg")
    assert status == 0 and "The rim is flat." in out.partition("Excluded")[2]
    assert "Excluded, and not drawn: 2" in (tmp_path / "matrix.svg").read_text(encoding="utf-8")


def test_a_total_with_an_open_end_reads_as_a_least_value(cli, tmp_path):
    # High starts at 1e-4, and level 5 at 1,000 lives.
    _, _, err = cli("risk", write(tmp_path / "modes.csv", "likelihood,consequence\nHigh,5"))
    assert "; at least 0.1 lives a year." in " ".join(err.split())


def test_excluding_a_mode_that_is_above_a_guideline_gets_a_warning(tmp_path):
    modes = csv("likelihood,consequence,excluded,rationale\nHigh,3,yes,Repaired")
    table, warnings = with_warnings(damstat.assess_risk, modes, figure=tmp_path / "empty.svg")
    assert table.attrs["total"] == [] and "check the exclusion" in warnings


@pytest.mark.parametrize(
    ("cells", "message"),
    [
        ({"excluded": "yes"}, "needs its reason"),
        ({"excluded": "not yet"}, "must be non-credible"),
        ({"exclusion_reason": "Perhaps"}, "Write yes here"),
    ],
)
def test_an_exclusion_must_be_plain_and_have_a_reason(cells, message):
    with pytest.raises(InputError, match=message):
        mode("Low", 2, **cells)


def test_a_cautioned_anchor_brings_its_reason_to_the_figure_and_the_terminal(cli, run_copy, tmp_path):
    rates = processed(run_copy, "failure_rates").assign(fitness="caution", note="Few states report.")
    rates.to_parquet(run_copy / "data/processed/failure_rates.parquet")
    status, _, err = cli("risk", EXAMPLE, "--out", run_copy, "--figure", "matrix.svg")
    assert status == 0 and "caution: Few states report." in err
    assert "caution: Few states report." in (tmp_path / "matrix.svg").read_text(encoding="utf-8")


def test_total_is_the_sum_of_the_ranges():
    (total,) = damstat.assess_risk(csv("likelihood,consequence\nModerate,3\nLow,2")).attrs["total"]
    assert (total["probability_low"], total["probability_high"]) == pytest.approx((1.1e-5, 1.1e-4))
    assert (total["annual_loss_low"], total["annual_loss_high"]) == pytest.approx((1.01e-4, 1.01e-2))


def test_a_total_is_never_lower_than_one_of_its_modes():
    table = damstat.assess_risk(csv("likelihood,consequence\nRemote,50000 lives"))
    assert table.position[0] == table.attrs["total"][0]["position"] == "above"


def test_bad_cells_are_reported_together():
    modes = csv("likelihood,consequence,confidence\nLikely,2,\nLow,12,\nLow,$5 million,\nLow,2,sure\n1.5,2,")
    with pytest.raises(InputError) as error:
        damstat.assess_risk(modes)
    assert [line.split(", ")[1] for line in str(error.value).splitlines()] == [f"row {row}" for row in range(2, 7)]


def test_anchor_is_read_from_the_processed_rates(own_run):
    (anchor,) = damstat.assess_risk(EXAMPLE, out=own_run).attrs["anchor"]
    assert (anchor["source"], anchor["rate"]) == ("inventory", 5 / 250)
    assert one(processed(own_run, "risk_anchor")).upper == anchor["upper"]
    with pytest.raises(InputError, match="Choose from: embankment"):
        damstat.assess_risk(EXAMPLE, out=own_run, settings={"risk.anchor_group": "glass"})


@pytest.mark.slow
@pytest.mark.parametrize(
    ("header", "cell", "flag_columns", "kind"),
    [
        ("consequence (lives)", "4", "4 lives", "breach"),
        ("consequence (lives)", "level 4", "4", "breach"),
        ("Life loss level", "4", "4", "breach"),
        ("Damage ($ million)", "4", "$4 million", "economic"),
    ],
)
def test_a_unit_in_the_header_of_the_consequences_counts(header, cell, flag_columns, kind):
    modes = pd.DataFrame([{"name": "synthetic", "likelihood": "5e-5", header: cell, "kind": kind}])
    found = damstat.assess_risk(modes, settings={f"input.columns.{header}": "consequence"}).iloc[0]
    pd.testing.assert_series_equal(found.drop("consequence"), mode("5e-5", flag_columns, kind=kind).drop("consequence"))


def test_a_bare_number_under_a_header_of_life_loss_is_refused():
    with pytest.raises(InputError, match='row 2, column "life loss": "4" may be a level or an amount'):
        damstat.assess_risk(csv("likelihood,life loss\n5e-5,4"), settings={"input.columns.life loss": "consequence"})


@pytest.mark.parametrize("cell", ["1-5e-6", "1 to 5×10⁻⁴", "0.5-5e-6"])
def test_a_range_that_may_share_its_power_of_ten_is_refused(cell):
    with pytest.raises(InputError, match="only one end"):
        mode(cell, "3 lives")


@pytest.mark.slow
def test_a_risk_tables_usual_headers_are_read():
    modes = damstat.assess_risk(Path(__file__).parent / "files/usual_headers.csv")
    assert modes.name.tolist() == ["Piping at the conduit", "Overtopping"]
    assert modes[["probability_high", "loss_low", "loss_high"]].values.tolist() == [[1e-4, 10, 10], [3e-6, 100, 100]]


@pytest.mark.slow
def test_life_loss_that_could_be_levels_is_asked_about_and_the_remedies_work():
    text = "PFM,Failure Mode,Annual Probability of Failure,Life Loss{},Annualized Life Loss\n1,Piping,1e-5,3,3e-5"
    with pytest.raises(InputError, match="may be a level or an amount"):
        damstat.assess_risk(csv(text.format("")))
    for ending, lives in ((" (lives)", [3, 3]), (" (level)", [10, 100])):
        modes, _ = with_warnings(damstat.assess_risk, csv(text.format(ending)))
        assert modes[["name", "loss_low", "loss_high"]].values.tolist() == [["Piping", *lives]]
    modes, _ = with_warnings(damstat.assess_risk, csv(text.format("") + "\n2,Sliding,1e-5,0.5,5e-6"))
    assert modes.loss_high.tolist() == [3, 0.5]


@pytest.mark.parametrize(
    ("key", "guideline", "position"),
    [
        *(("probability_guideline", *case) for case in ((1.9e-5, "above"), (2e-5, "line"), (2.1e-5, "below"))),
        *(("life_loss_guideline", *case) for case in ((5.9e-4, "above"), (6e-4, "line"), (6.1e-4, "below"))),
    ],
)
def test_the_guidelines_are_parameters(key, guideline, position):
    modes = damstat.assess_risk(csv("likelihood,consequence\n2e-5,30 lives"), settings={f"risk.{key}": guideline})
    assert modes.position[0] == modes.attrs["total"][0]["position"] == position


def test_the_anchors_source_cut_and_group_are_parameters():
    settings = {"risk.anchor_source": "ferrante_2011", "risk.anchor_cut": "all", "risk.anchor_group": "all"}
    (anchor,) = damstat.assess_risk(RAW / "examples/failure_modes.csv", settings=settings).attrs["anchor"]
    # The paper's totals.
    assert anchor["failures"] == 148 and anchor["rate"] == pytest.approx(2.9e-4, rel=0.02)


@pytest.mark.slow
def test_an_anchor_from_a_narrow_question_says_so_and_gives_its_clustered_limits(cli, tmp_path):
    files = [f"--{role}={ROOT}/tests/rates/files/storms_{role}.csv" for role in ("inventory", "failures")]
    question = ["--set", "rates.years=1991:2010", "--set", "rates.height=50:70", "--set", "rates.age=6:"]
    assert cli("run", "--out", "narrow", *files, *question)[0] == 0
    _, _, err = cli("risk", EXAMPLE, "--out", "narrow", "--figure", "matrix.svg")
    # Twenty failures in five storms have the limits of 5 in 1,500 dam-years.
    said = " ".join(err.split())
    assert "or 1.1e-3 to 7.8e-3 allowing" in said and "Scope: Dams of 50 to under 70 ft, at age 6 or over" in said
    assert "Scope:" in (tmp_path / "matrix.svg").read_text(encoding="utf-8")
    page = (tmp_path / "narrow/reports/index.html").read_text(encoding="utf-8")
    assert "50 to under 70 ft" in page.split("The historical rate on the matrix")[1].split("</table>")[0]
