import numpy as np
import pandas as pd
import pytest
from scipy import integrate, stats

import recovery
from damstat.rates import bayes, regression, survival, synthetic
from helpers import one, processed
from rates_case import analyse, parameters


def test_prior_has_the_follow_ups_percentiles():
    prior = bayes.solve_prior(1e-5, 1e-3)
    assert stats.gamma.ppf([0.05, 0.95], prior.shape, scale=1 / prior.dam_years) == pytest.approx([1e-5, 1e-3])


@pytest.mark.parametrize(("group", "printed"), [("40-100 ft", (2.4, 2.0, 2.8)), ("100-200 ft", (4.1, 2.9, 5.6))])
def test_posteriors_match_the_follow_ups_table_5(default_run, group, printed):
    posteriors = processed(default_run, "failure_posteriors")
    row = one(posteriors, source="ferrante_followup", cut="height", group=group, prior="informative")
    assert list(row[["mean", "p05", "p95"]] * 1e4) == pytest.approx(printed, abs=0.05)


def test_every_legible_figure_of_table_5_is_recomputed(default_run):
    table = processed(default_run, "rates_comparison").query("place == 'Table 5' and printed.notna()")
    assert table.from_counts.notna().all()
    apart = table[(table.from_counts / table.printed - 1).abs() > 0.04]
    # The scan has 5.7e-5 here, and the paper's own prior and counts give 5.0e-5.
    assert list(zip(apart.group, apart.statistic, strict=True)) == [("400+ ft", "informative p05")]


def test_the_follow_ups_two_counts_are_explained_beside_them(default_run):
    rates = processed(default_run, "failure_rates").query("source == 'ferrante_followup'")
    assert one(rates, cut="all").failures == 139
    assert "139" in one(rates, cut="min_height", group="40 ft", failures=96).note
    assert "inferred" in one(rates, cut="height", group="200-300 ft").note


def test_the_range_of_priors_moves_the_posterior_as_the_closed_form_says(default_run):
    rows = processed(default_run, "prior_sensitivity").query("source == 'us_2010_2018' and group == 'all'")
    counts = one(processed(default_run, "failure_rates"), source="us_2010_2018", cut="all")
    # Shifting a Gamma keeps its shape, and divides its dam-years.
    for prior, years in (("lower", 26_790), ("informative", 2_679), ("higher", 267.9)):
        expected = (0.8405 + counts.failures) / (years + counts.dam_years)
        assert one(rows, prior=prior)["mean"] == pytest.approx(expected, rel=1e-3)


def test_jeffreys_posterior_mean_adds_half_a_failure(default_run):
    row = one(processed(default_run, "failure_posteriors"), source="ferrante_2011", cut="all", prior="jeffreys")
    assert row["mean"] == pytest.approx(148.5 / 518_358)


@pytest.mark.parametrize("failures", [0, 3, 500])
def test_censored_model_with_no_left_censoring_is_a_gamma(failures):
    exact = stats.gamma(0.5 + failures, scale=1e-4)
    found = bayes.censored_posterior(bayes.Gamma(0.5, 0), failures, 10_000, np.array([]))
    assert found == pytest.approx((exact.mean(), *exact.ppf([0.05, 0.95])), rel=1e-4)


def test_censored_model_matches_adaptive_integration():
    def density(rate):
        return rate ** (2 + 3 - 1) * np.exp(-rate * 150) * (1 - np.exp(-rate * 80)) ** 2 * (1 - np.exp(-rate * 5))

    def mass(function, top):
        return integrate.quad(function, 0, top, epsabs=0)[0]

    mean, p05, p95 = bayes.censored_posterior(bayes.Gamma(2, 50), 3, 100, np.array([80.0, 80, 5]))
    found = [mass(lambda rate: rate * density(rate), 1), mass(density, p05), mass(density, p95)]
    assert np.array(found) / mass(density, 1) == pytest.approx([mean, 0.05, 0.95], rel=1e-5)


@pytest.mark.parametrize(
    ("first_year", "expected"),
    [
        # Ages 4 (of all six), 20 (of Gum, B, T and the old Rowan) and 60 (of the old Rowan alone).
        (None, [(4, 6, 5 / 6), (20, 4, 5 / 6 * 3 / 4), (60, 1, 0)]),
        # From 1950 Gum is gone, and the old Rowan enters at 30.
        (1950, [(4, 4, 3 / 4), (60, 1, 0)]),
    ],
)
def test_kaplan_meier_matches_a_product_by_hand(first_year, expected):
    curve = survival.kaplan_meier(
        analyse(first_year=first_year)["rate_ledger"], parameters(first_year=first_year).rates
    )
    assert curve[["age", "at_risk", "survival"]].to_numpy() == pytest.approx(np.array(expected))


def test_regression_on_one_factor_is_the_ratio_of_two_rates():
    dams = pd.DataFrame({"dam_id": range(300), "dam_type": ["earth"] * 200 + ["gravity"] * 90 + ["masonry"] * 10})
    dams = dams.assign(height_ft=50, year_completed=1900)
    failures = dams.iloc[190:220].assign(year_failed=range(1971, 2001))
    ledger = analyse(dams, failures, first_year=1971)["rate_ledger"]
    ratios, _ = regression.rate_ratios(ledger, parameters(first_year=1971).rates)
    row, ratio = one(ratios, level="concrete"), (20 / 90) / (10 / 200)
    half = 1.96 * np.sqrt(1 / 20 + 1 / 10)
    assert (row.rate_ratio, row.lower, row.upper) == pytest.approx(ratio * np.exp([0, -half, half]), rel=1e-3)
    empty = one(ratios, level="other")
    assert pd.isna(empty.rate_ratio) and "no failures" in empty.note


def test_regression_declines_a_handful_of_failures():
    _, fit = regression.rate_ratios(analyse()["rate_ledger"], parameters().rates)
    assert "Not fitted" in fit.note[0]


def test_regression_finds_the_examples_true_ratios(default_run):
    ratios = processed(default_run, "rate_ratios")
    for level, truth in (("concrete", synthetic.CONCRETE_RATIO), ("0-8", synthetic.YOUNG_RATIO)):
        row = one(ratios, level=level)
        assert 1 < row.lower < truth < row.upper


def test_estimators_recover_the_true_hazard():
    found = recovery.summary([recovery.trial(seed) for seed in range(12)])
    assert list(found.over_truth) == pytest.approx([1] * 8, abs=0.15)
    assert found.held.mean() >= 0.9
