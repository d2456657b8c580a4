"""The Bayesian, survival and regression models, against closed forms, scipy and the papers."""

import numpy as np
import pandas as pd
import pytest
from scipy import integrate, stats

import recovery
from damstat.rates import bayes, limits, regression, sources, survival, synthetic
from helpers import csv, one, processed
from rates_case import analyse, parameters, yearly_list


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
        expected = (0.8405 + counts.failures / counts.clustering) / (years + counts.dam_years / counts.clustering)
        assert one(rows, prior=prior)["mean"] == pytest.approx(expected, rel=1e-3)


def test_jeffreys_posterior_mean_adds_half_a_failure(default_run):
    row = one(processed(default_run, "failure_posteriors"), source="ferrante_2011", cut="all", prior="jeffreys")
    assert row["mean"] == pytest.approx(148.5 / 518_358)


@pytest.mark.slow
def test_failures_in_storms_give_the_posterior_of_as_many_storms():
    dams, failures = yearly_list(dict.fromkeys(range(1984, 2001, 4), 4), dams=300)
    failures["date"] = failures.year_failed.astype(str) + "-06-10"
    tables, rules = analyse(dams, failures, first_year=1981), parameters(first_year=1981).rates
    rates, exact = tables["failure_rates"], stats.gamma(5.5, scale=1 / 1500)
    for table in (
        bayes.poisson_posteriors(rates, rules),
        bayes.censored_posteriors(tables["rate_ledger"], rates, rules),
    ):
        row = one(table, cut="all", prior="jeffreys")
        assert list(row[["mean", "p05", "p95"]]) == pytest.approx([exact.mean(), *exact.ppf([0.05, 0.95])], rel=1e-4)


def test_a_rate_as_a_prior_has_the_gammas_figures():
    counts = {"failures": 13, "dam_years": 109_704, "rate": [13 / 109_704, np.nan], "prior_clustering": 1.67}
    prior, exact = limits.with_prior(pd.DataFrame(counts)), stats.gamma(13 / 1.67 + 0.5, scale=1.67 / 109_704)
    found = prior.loc[0, ["alpha", "beta", "mean", "median", "p05", "p95", "error_factor"]]
    assert list(found) == pytest.approx([8.28, 65_700, exact.mean(), *exact.ppf([0.5, 0.05, 0.95]), 1.70], rel=2e-3)
    assert prior.loc[1, found.index].isna().all()


@pytest.mark.slow
def test_a_group_with_no_failure_takes_the_whole_populations_clustering_for_its_prior():
    dams, failures = yearly_list(dict.fromkeys(range(1991, 2001), 4))
    failures["date"] = failures.year_failed.astype(str) + "-06-10"
    dams["dam_type"] = ["earth"] * 900 + ["gravity"] * 100
    rates = analyse(dams, failures, first_year=1991, type=["gravity"])["failure_rates"]
    assert list(one(limits.with_prior(rates), cut="all")[["alpha", "beta"]]) == [0.5, 1000 / 4]


def test_the_informative_prior_and_its_variants_follow_the_settings():
    rules = parameters(prior_p05=2e-5, prior_p95=2e-3, prior_factor=4).rates
    # A group with next to no dam-years keeps its prior.
    rates = pd.DataFrame({"cut": ["all"], "group": "all", "failures": 0, "dam_years": 1e-9, "rate": 0.0})
    found = bayes.prior_sensitivity(rates, rules).set_index("prior")[["p05", "p95"]]
    expected = [(2e-5, 2e-3), (5e-6, 5e-4), (8e-5, 8e-3), (4e-5, 1e-3), (1e-5, 4e-3)]
    assert found.loc[["informative", "lower", "higher", "narrower", "wider"]].to_numpy() == pytest.approx(
        np.array(expected)
    )


@pytest.mark.slow
@pytest.mark.parametrize(("rules", "at_most"), [({}, 80), ({"censoring_year": 1960}, 20), ({"first_year": 1971}, 10)])
def test_an_undated_failure_lasted_at_most_from_the_censoring_year_and_an_undated_dam_adds_no_time(rules, at_most):
    dams = csv("dam_id,height_ft,year_completed\nA,50,1970\nB,50,1980\nC,50,\nD,50,")
    tables = analyse(dams, csv("dam_id,year_failed\nC,1980\nA,2000"), **rules)
    posteriors = bayes.censored_posteriors(tables["rate_ledger"], tables["failure_rates"], parameters(**rules).rates)
    # One dated failure in 50 dam-years, times 1 - exp(-rate * at_most): a difference of two Gamma integrals.
    mean = 1.5 * (50**-2.5 - (50 + at_most) ** -2.5) / (50**-1.5 - (50 + at_most) ** -1.5)
    assert one(posteriors, cut="all", prior="jeffreys")["mean"] == pytest.approx(mean)


@pytest.mark.parametrize("failures", [0, 3, 500])
def test_censored_model_with_no_left_censoring_is_a_gamma(failures):
    exact = stats.gamma(0.5 + failures, scale=1e-4)
    found = bayes.censored_posterior(bayes.Gamma(0.5, 0), failures, 10_000, np.array([]))
    assert found == pytest.approx((exact.mean(), *exact.ppf([0.05, 0.95])), rel=1e-4)


def test_censored_lives_that_come_in_pairs_weigh_as_half_as_many():
    prior = bayes.Gamma(2, 50)
    paired = bayes.censored_posterior(prior, 6, 200, np.array([80.0, 80, 5, 5]), clustering=2)
    assert paired == pytest.approx(bayes.censored_posterior(prior, 3, 100, np.array([80.0, 5])), rel=1e-5)


def test_censored_model_matches_adaptive_integration():
    def density(rate):
        return rate ** (2 + 3 - 1) * np.exp(-rate * 150) * (1 - np.exp(-rate * 80)) ** 2 * (1 - np.exp(-rate * 5))

    def mass(function, top):
        return integrate.quad(function, 0, top, epsabs=0)[0]

    mean, p05, p95 = bayes.censored_posterior(bayes.Gamma(2, 50), 3, 100, np.array([80.0, 80, 5]))
    found = [mass(lambda rate: rate * density(rate), 1), mass(density, p05), mass(density, p95)]
    assert np.array(found) / mass(density, 1) == pytest.approx([mean, 0.05, 0.95], rel=1e-5)


@pytest.mark.slow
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
    rules = parameters(first_year=first_year, survival_dams=1).rates
    curve = survival.kaplan_meier(analyse(first_year=first_year)["rate_ledger"], rules)
    assert curve[["age", "at_risk", "survival"]].to_numpy() == pytest.approx(np.array(expected))


@pytest.mark.slow
def test_kaplan_meier_limits_are_greenwoods_on_the_log_log_scale():
    tables = analyse(*yearly_list({1910: 2, 1920: 1}, dams=10), last_year=1920)
    last = survival.kaplan_meier(tables["rate_ledger"], parameters(last_year=1920).rates).iloc[-1]
    ages = stats.CensoredData(uncensored=[10, 10, 20], right=[20] * 7)
    band = stats.ecdf(ages).sf.confidence_interval(0.95, method="log-log")
    assert list(last[["survival", "lower", "upper"]]) == pytest.approx(
        [0.7, float(band.low.evaluate(20)), float(band.high.evaluate(20))]
    )


@pytest.mark.slow
@pytest.mark.parametrize(("least", "expected"), [(5, [[60, 0.9, 50]]), (11, [])])
def test_the_survival_curve_crosses_no_age_with_too_few_dams(least, expected):
    dams = pd.DataFrame({"dam_id": list("ABCDEFGHIJY"), "height_ft": 60, "year_completed": [1950] * 10 + [2003]})
    window = {"first_year": 2001, "last_year": 2010}
    ledger = analyse(dams, csv("dam_id,year_failed\nY,2005\nA,2010"), **window)["rate_ledger"]
    curve = survival.kaplan_meier(ledger, parameters(**window, survival_dams=least).rates)
    assert curve.reindex(columns=["age", "survival", "from_age"]).round(12).to_numpy().tolist() == expected


@pytest.mark.slow
def test_the_curve_of_a_band_of_ages_has_the_dams_at_risk_in_that_band():
    asked = {"age": "11:30"}
    ledger = analyse(*yearly_list({1905: 1, 1920: 1, 1930: 1, 2000: 1}, dams=10), **asked)["rate_ledger"]
    curve = survival.kaplan_meier(ledger, parameters(**asked).rates)
    assert curve[["age", "at_risk", "from_age"]].to_numpy().tolist() == [[20, 10, 10], [30, 9, 10]]


def falling_hazard():
    """In any one year all dams have one hazard, which drops 8 times in 1961. Half of them are built in 1960."""
    dams = pd.DataFrame({"dam_id": range(400), "height_ft": 60, "year_completed": [1920] * 200 + [1960] * 200})
    early, late = [*range(1921, 1961)] * 2, list(range(1964, 2001, 4))
    return dams, pd.DataFrame({"dam_id": [*range(90), *range(200, 210)], "year_failed": early + late + late})


@pytest.mark.slow
def test_a_fall_over_time_is_no_effect_of_vintage_or_of_age():
    ledger = analyse(*falling_hazard())["rate_ledger"]
    # The drop lies inside one of the usual periods.
    ratios, _ = regression.rate_ratios(ledger, parameters().rates)
    assert [one(ratios, level=level).rate_ratio for level in ("1960+", "0-8")] == pytest.approx([1, 1])
    ratios, _ = regression.rate_ratios(ledger, parameters(period_breaks=[1961]).rates)
    assert one(ratios, factor="period", level="1921-1960").rate_ratio == pytest.approx(8)


@pytest.mark.slow
def test_the_regressions_levels_follow_the_settings_and_its_limits_the_clustering():
    ledger, rules = analyse(*falling_hazard())["rate_ledger"], parameters(regression_age=4, era_split=1950).rates
    plain, clustered = (regression.rate_ratios(ledger, rules, clustering=ratio)[0] for ratio in (1, 4))
    assert list(one(plain, level="0-4")[["failures", "dam_years"]]) == [8 + 1, 1600]
    assert one(clustered, level="1950+").upper == pytest.approx(one(plain, level="1950+").upper ** 2)


@pytest.mark.slow
def test_factors_that_always_go_together_get_no_ratio():
    dams, failures = falling_hazard()
    ledger = analyse(dams.assign(height_ft=[60] * 200 + [150] * 200), failures)["rate_ledger"]
    ratios, _ = regression.rate_ratios(ledger, parameters().rates)
    for level in ("1960+", "100+ ft"):
        assert pd.isna(one(ratios, level=level).rate_ratio) and "cannot be told" in one(ratios, level=level).note
    assert one(ratios, level="0-8").rate_ratio == pytest.approx(1)


def test_the_older_records_caveat_has_the_ratios_of_its_cells():
    cells = sources.us_cells().query("source == 'us_to_1988' and age_from.notna()")
    young, old = (
        cells[rows].groupby("last_year").sum(numeric_only=True) for rows in (cells.age_from <= 5, cells.age_from > 5)
    )
    crude = young.failures.sum() / young.dam_years.sum() / (old.failures.sum() / old.dam_years.sum())
    # Mantel and Haenszel's ratio by periods is a coarser one than the regression's by years.
    weights = 1 / (young.dam_years + old.dam_years)
    within = (young.failures * old.dam_years * weights).sum() / (old.failures * young.dam_years * weights).sum()
    assert (round(crude), within) == (7, pytest.approx(4.5, rel=0.1))
    assert "seven times" in (caveats := sources.shipped_sources()["us_to_1988"]["caveats"]) and "4.5 times" in caveats


@pytest.mark.slow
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


@pytest.mark.slow
def test_regression_declines_a_handful_of_failures():
    _, fit = regression.rate_ratios(analyse()["rate_ledger"], parameters().rates)
    assert "Not fitted" in fit.note[0]


def test_regression_finds_the_examples_true_ratios(default_run):
    ratios = processed(default_run, "rate_ratios")
    for level, truth in (("concrete", synthetic.CONCRETE_RATIO), ("0-8", synthetic.YOUNG_RATIO)):
        row = one(ratios, level=level)
        assert 1 < row.lower < truth < row.upper


@pytest.mark.slow
def test_estimators_recover_the_true_hazard():
    found = recovery.summary([recovery.trial(seed) for seed in range(12)])
    assert list(found.over_truth) == pytest.approx([1] * 8, abs=0.15)
    assert found.held.mean() >= 0.9
