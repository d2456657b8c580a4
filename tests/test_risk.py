import io

import pandas as pd
import pytest

import damstat
from damstat import InputError
from helpers import RAW, csv, one, processed, with_warnings

EXAMPLE = RAW / "examples/failure_modes.csv"


def mode(likelihood, consequence, settings=None, **more):
    modes = pd.DataFrame([{"name": "synthetic", "likelihood": likelihood, "consequence": consequence, **more}])
    return damstat.assess_risk(modes, settings=settings).iloc[0]


def test_the_chapters_worked_example(cli):
    status, out, err = cli("risk", EXAMPLE, "--format", "csv", "--figure", "matrix.svg")
    table = pd.read_csv(io.StringIO(out)).fillna("")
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


@pytest.mark.parametrize(
    ("likelihood", "consequence", "rows", "levels", "position"),
    [
        ("Moderate to High", "1", (2, 3), (1, 1), "line"),
        ("low-moderate", "2 to 3", (1, 2), (2, 3), "line"),
        ("3e-5", "12 lives", (2, 2), (3, 3), "line"),
        (2e-4, 0, (3, 3), (0, 0), "above"),
        ("1 in 10,000", "level 1", (2, 3), (1, 1), "line"),
        ("2e-8", "5000 lives", (0, 0), (5, 5), "line"),
    ],
)
def test_ways_to_state_a_mode(likelihood, consequence, rows, levels, position):
    row = mode(likelihood, consequence)
    assert ((row.first_row, row.last_row), (row.first_level, row.last_level), row.position) == (rows, levels, position)


def test_guidelines_are_parameters():
    assert mode("Moderate", 2, {"risk.life_loss_guideline": 1e-4}).position == "line"
    assert mode("Moderate", 1, {"risk.probability_guideline": 1e-5}).position == "above"


def test_other_matrices_have_no_position():
    economic = mode("High", "$40 million", kind="economic")
    assert economic.first_level == 2 and pd.isna(economic.position)


def test_stated_numbers_above_a_guideline_are_not_hidden_by_their_cell():
    row, warnings = with_warnings(mode, "9e-5", "90 lives")
    assert row.position == "line" and "its stated numbers are" in warnings


def test_total_is_the_sum_of_the_ranges():
    (total,) = damstat.assess_risk(csv("likelihood,consequence\nModerate,3\nLow,2")).attrs["total"]
    assert (total["probability_low"], total["probability_high"]) == pytest.approx((1.1e-5, 1.1e-4))
    assert (total["annual_loss_low"], total["annual_loss_high"]) == pytest.approx((1.01e-4, 1.01e-2))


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
