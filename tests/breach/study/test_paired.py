import numpy as np
import pandas as pd
import pytest
from scipy import stats

import damstat
from damstat import InputError
from damstat.breach.study.paired import differences
from damstat.params.sections import Breach
from helpers import RAW, csv, one, with_warnings, write


def compared(error_a, error_b):
    names = [f"Synthetic {number}" for number in range(len(error_a))]
    pairs = pd.DataFrame({"name": names, "error_a": error_a, "error_b": error_b})
    return differences(pairs, "a", "b", Breach()).set_index("measure")


@pytest.mark.parametrize(
    ("a", "b", "cases", "expected", "verdict"),
    [
        ("froehlich1995_peak", "evans1986_peak", None, (37, 0.306, 0.538, -0.36, -0.11), "froehlich1995_peak"),
        ("froehlich1995_peak", "webby1996_peak", "merged", (53, 0.332, 0.344, -0.06, 0.04), "undecided"),
        ("usbr1988_width", "froehlich1995_width", None, (77, 0.334, 0.218, 0.05, 0.18), "froehlich1995_width"),
    ],
)
def test_rmse_matches_an_independent_comparison(a, b, cases, expected, verdict):
    table, _ = with_warnings(damstat.compare, a, b, cases)
    assert list(table.measure) == ["rmse", "bias", "band", "score"]
    assert list(table.difference) == pytest.approx(list(table.a - table.b))
    row = one(table, measure="rmse")
    assert (row.n, row.a, row.b) == pytest.approx(expected[:3], abs=0.001)
    assert (row.lower, row.upper) == pytest.approx(expected[3:], abs=0.025)
    assert row.verdict == verdict


ERRORS = np.random.default_rng(0).normal(0, 0.1, 30)
ERRORS -= ERRORS.mean()


def test_a_constant_factor_changes_the_bias_alone():
    table = compared(ERRORS - 0.5, ERRORS + 0.1)
    assert list(table.loc["bias", ["a", "b", "lower", "upper"]]) == pytest.approx([-0.5, 0.1, -0.6, -0.6])
    assert table.a["band"] == pytest.approx(2 * ERRORS.std(ddof=1))
    assert list(table.verdict) == ["b", "b", "undecided", "undecided"]


def test_equal_and_opposite_biases_are_undecided():
    assert compared(ERRORS - 0.3, ERRORS + 0.3).verdict["bias"] == "undecided"


def test_three_times_the_scatter_has_three_times_the_score():
    table = compared(ERRORS, 3 * ERRORS)
    assert table.b["score"] == pytest.approx(3 * table.a["score"]) and table.verdict["score"] == "a"


@pytest.mark.parametrize("count", [1, 2, 4, 9])
def test_a_few_cases_decide_nothing(count):
    table = compared(ERRORS[:count], 5 * ERRORS[:count] + 1)
    assert set(table.verdict) == {"undecided"} and table.lower.isna().all()


def test_verdict_says_what_each_equation_was_fitted_on(cli):
    status, out, _ = cli("compare", "froehlich1995_peak", "walder1997_peak", "merged")
    text = " ".join(out.split())
    assert status == 0 and "froehlich1995_peak was fitted on some of the failures in wahl1998" in text
    assert "walder1997_peak was" not in text and "walder1997_peak is given the observed rate" in text


def test_caveat_counts_the_cases_that_the_equation_may_have_seen():
    _, warnings = with_warnings(damstat.compare, "froehlich1995_peak", "webby1996_peak", "merged")
    assert "which has 37 of these 53 cases" in warnings


def test_new_failures_flatter_no_published_equation():
    cases = pd.read_csv(RAW / "breach/xu_zhang2009.csv").query("country == 'China'")
    _, warnings = with_warnings(damstat.compare, "froehlich1995_peak", "xu2009_peak", cases)
    assert "xu2009_peak was fitted" in warnings and "froehlich1995_peak" not in warnings


@pytest.mark.parametrize(
    ("key", "said"),
    [("", "If own_peak was fitted"), ("wahl_1998", "If own_peak was"), ("wahl1998", "own_peak was fitted on some")],
)
def test_own_equation_is_compared_and_asked_what_it_was_fitted_on(cli, tmp_path, key, said):
    record = f"id: own_peak\nquantity: peak_outflow\nsql: 0.72 * Vw^0.53 * 10\nfitted_on: {key}\n"
    arguments = ("own_peak", "evans1986_peak", "--equations", write(tmp_path / "own.yaml", record))
    _, out, err = cli("compare", *arguments, "--format", "csv")
    assert one(csv(out), measure="bias").difference == pytest.approx(1) and said in err


def test_cross_validated_fit_can_be_compared_and_is_not_flattered():
    table, warnings = with_warnings(damstat.compare, "damstat_peak", "evans1986_peak")
    assert set(table.n) == {37} and "damstat_peak" not in warnings


@pytest.mark.slow
def test_an_equation_is_flattered_by_what_it_is_built_on(tmp_path):
    record = "id: own_peak\nquantity: peak_outflow\nsql: 1.1 * froehlich1995_peak\nfitted_on: none\n"
    path = write(tmp_path / "own.yaml", record)
    _, warnings = with_warnings(damstat.compare, "own_peak", "recommended_peak", equations=path)
    for name in ("own_peak", "recommended_peak"):
        assert f"{name} is built on froehlich1995_peak, which was fitted on some" in warnings


@pytest.mark.slow
def test_a_rating_made_after_the_failure_is_said_to_flatter():
    _, warnings = with_warnings(damstat.compare, "damstat_peak", "xu2009_peak", "merged")
    assert "damstat_peak is given a case's rating" in warnings and "xu2009_peak is given a case's rating" in warnings


def test_limits_of_no_difference_have_no_sign():
    assert not np.signbit(compared(ERRORS, ERRORS + 0.1).loc["band", ["lower", "upper"]].to_numpy(float)).any()


@pytest.mark.parametrize(
    ("b", "problem"),
    [
        ("usbr1988_width", "same quantity"),
        ("evans1986_peak", "named twice"),
        ("webby1996_paek", "Did you mean webby1996_peak"),
        ("xu2009_peak", "No case .* missing .*erodibility"),
    ],
)
def test_what_cannot_be_compared_is_refused(b, problem):
    with pytest.raises(InputError, match=problem):
        damstat.compare("evans1986_peak", b)


def test_limits_of_ten_cases_are_as_wide_as_students():
    gaps = stats.norm.ppf(np.linspace(0.05, 0.95, 10))
    row = compared(gaps, np.zeros(10)).loc["bias"]
    assert row.upper - row.lower == pytest.approx(2 * stats.t.ppf(0.975, 9) * stats.sem(gaps), rel=0.08)


@pytest.mark.slow
def test_figure_is_written(tmp_path):
    with_warnings(damstat.compare, "froehlich1995_peak", "evans1986_peak", figure="paired.svg")
    assert "<svg" in (tmp_path / "paired.svg").read_text()


def test_verdict_on_one_case_says_how_many_are_needed(cli, tmp_path):
    path = write(tmp_path / "one.csv", "name,hw (m),Vw (m3),Qp (m3/s)\nSynthetic A,10,1e6,500\n")
    text = " ".join(cli("compare", "froehlich1995_peak", "evans1986_peak", path)[1].split())
    assert "undecided, since a verdict needs 10 cases that both predict, and one.csv has too few: 1." in text
