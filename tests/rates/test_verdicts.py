"""Fitness, clustered limits, states, the test of reporting and the anchor, on made-up dams."""

import json

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import damstat
from damstat import InputError
from damstat.params import load_params
from damstat.rates import fitness, limits, sources
from damstat.rates.inputs import Coverage, read_inputs
from damstat.rates.models import fit_models
from damstat.rates.population import open_population
from damstat.rates.regression import rate_ratios
from damstat.rates.states import state_codes
from damstat.risk.anchor import choose_anchor
from helpers import RAW, ROOT, csv, one, processed, with_warnings
from rates_case import analyse, beside_shipped, counts, parameters, yearly_list

EVEN = dict.fromkeys(range(1901, 2001), 1)


@pytest.fixture(scope="module")
def thin():
    return analyse(*yearly_list(dict.fromkeys(range(1981, 2001), 20)), described=True)


@pytest.fixture(scope="module")
def few():
    return analyse(*yearly_list({1930: 1, 1960: 1, 2000: 1}))


@pytest.mark.slow
def test_an_even_record_is_good_and_its_clustered_limits_are_the_exact_ones():
    overall = one(analyse(*yearly_list(EVEN))["failure_rates"], cut="all")
    assert overall.fitness == "good" and pd.isna(overall.note)
    assert (overall.clustered_lower, overall.clustered_upper) == pytest.approx((overall.lower, overall.upper))


def test_every_doubtful_rate_has_its_reason(default_run):
    rates = processed(default_run, "failure_rates")
    assert set(rates.fitness) == {"good", "caution", "unfit"}
    assert (rates.note.isna() == (rates.fitness == "good")).all()
    assert (rates.fitness[rates.rate.isna()] == "unfit").all()


def test_no_reason_holds_the_mark_that_joins_reasons():
    kinds = (fitness.NoRate, fitness.Unfit, fitness.Caution)
    assert not [reason for kind in kinds for reason in kind if ";" in reason.value]


@pytest.mark.slow
def test_failures_that_come_four_to_a_storm_have_the_limits_of_a_quarter_as_many():
    dams, failures = yearly_list(dict.fromkeys(range(1991, 2001), 4))
    failures["date"] = [f"{year}-06-{10 + row % 4}" for row, year in enumerate(failures.year_failed)]
    overall = one(analyse(dams.assign(state="CA"), failures, first_year=1991)["failure_rates"], cut="all")
    limits = stats.chi2.ppf([0.025, 0.975], [2 * 10, 2 * 10 + 2]) / 2 * 4 / 10_000
    assert (overall.clustered_lower, overall.clustered_upper) == pytest.approx(limits)
    assert overall.note_codes == "clustered"


@pytest.mark.slow
def test_bad_years_widen_the_limits_where_the_list_has_no_dates():
    yearly = np.array([3, 3, 20, 3, 3, 3, 3, 20, 3, 3])
    dams, failures = yearly_list(dict(zip(range(1991, 2001), yearly, strict=True)))
    rates = analyse(dams.assign(dam_type=["earth", "gravity"] * 500), failures, first_year=1991)["failure_rates"]
    ratio = yearly.var(ddof=1) / yearly.mean()
    assert one(rates, cut="all").clustering == pytest.approx(ratio)
    # A group with half of the failures has half of the excess.
    assert one(rates, cut="type", group="earth").clustering == pytest.approx(1 + (ratio - 1) / 2)


@pytest.mark.slow
@pytest.mark.parametrize(("days", "state", "ratio"), [(3, "CA", 2), (4, "CA", 1), (0, "NV", 1)])
def test_failures_of_one_state_up_to_three_days_apart_are_one_storm(days, state, ratio):
    dams, failures = yearly_list(dict.fromkeys(range(1991, 2001), 2))
    failures["date"] = [f"{year}-06-{10 + days * (row % 2)}" for row, year in enumerate(failures.year_failed)]
    rates = analyse(dams.assign(state=["CA", state] * 500), failures, first_year=1991)["failure_rates"]
    assert one(rates, cut="all").clustering == ratio


def test_a_rate_that_is_only_quoted_is_never_good(default_run):
    quoted = processed(default_run, "failure_rates").query("source.str.startswith('ferrante')")
    assert set(quoted.fitness) == {"caution"} and quoted.note_codes.str.contains("quoted").all()


def test_dispersion_is_the_variance_over_the_mean():
    yearly = np.array([0, 1, 30, 2, 2.0])
    assert limits.dispersion(yearly, np.full(5, 7.0)) == pytest.approx(yearly.var(ddof=1) / 7)


@pytest.mark.slow
def test_states_that_do_not_report_are_set_apart():
    dams, events = yearly_list(dict.fromkeys(range(1991, 2001), 6))
    dams["state"] = ["CA"] * 700 + ["NV"] * 300
    events["event"] = ["failure", "non-failure"] * 30
    tables = analyse(dams, events, first_year=1991)
    assert counts(tables, "state") == {"CA": (30, 7000), "NV": (0, 3000)}
    assert counts(tables, "reporting_states") == {"reporting": (30, 7000), "silent": (0, 3000)}
    fitness = tables["failure_rates"].query("cut in ['all', 'state', 'reporting_states']").set_index("group").fitness
    assert fitness.to_dict() == {"all": "caution", "CA": "good", "NV": "unfit", "reporting": "good", "silent": "unfit"}


@pytest.mark.slow
def test_a_rate_that_rests_on_assumed_years_or_on_one_dam_says_so():
    dams = csv("dam_id,height_ft,year_completed\nA,50,\nB,50,1990")
    overall = one(analyse(dams, csv("dam_id,year_failed\nA,1990\nA,2000"))["failure_rates"], cut="all")
    assert {"years_assumed", "one_dam"} <= set(overall.note_codes.split("; "))


@pytest.mark.slow
def test_an_unfit_rate_never_anchors_even_when_asked_for(thin):
    rates = beside_shipped(thin)
    assert one(choose_anchor(rates, None, load_params())).source == "ferrante_2011"
    anchor, warnings = with_warnings(
        choose_anchor, rates, None, load_params(settings={"risk.anchor_source": "inventory"})
    )
    assert one(anchor).source == "ferrante_2011" and "unfit" in warnings
    with pytest.raises(InputError, match="unfit"):
        choose_anchor(thin["failure_rates"], None, load_params())


@pytest.mark.slow
def test_a_caution_goes_with_the_anchor(few):
    anchor = one(choose_anchor(beside_shipped(few), None, load_params()))
    assert (anchor.source, anchor.fitness, anchor.rate) == ("inventory", "caution", 3 / 100_000)
    assert "fewer than 5 failures" in anchor.caveat


def test_a_shipped_sources_caution_is_drawn_on_the_matrix(default_run, tmp_path):
    settings = {"risk.anchor_source": "us_2010_2018"}
    modes = damstat.assess_risk(RAW / "examples/failure_modes.csv", out=default_run, figure="m.svg", settings=settings)
    assert "plain breaches" in modes.attrs["anchor"][0]["caveat"]
    assert "caution" in (tmp_path / "m.svg").read_text(encoding="utf-8")


def test_the_models_carry_the_verdict_of_their_rates(thin):
    coverage = Coverage("inventory", "dams.csv", "failures.csv", 2000, True, 2000)
    tables = fit_models(thin["failure_rates"], thin["rate_ledger"], coverage, parameters().rates) | thin
    for name in ("failure_posteriors", "prior_sensitivity", "survival_curve", "rate_ratios", "rates_by_year"):
        assert set(tables[name].fitness) == {"unfit"}, name


def test_the_default_run_has_both_real_sources_with_their_provenance(default_run):
    rates, described = processed(default_run, "failure_rates"), processed(default_run, "rate_sources")
    assert list(described.source) == ["us_2010_2018", "us_to_1988", "ferrante_2011", "ferrante_followup", "example"]
    for source, failures, verdict in (("us_2010_2018", 13, "caution"), ("us_to_1988", 77, "unfit")):
        assert list(one(rates, source=source, cut="all")[["failures", "fitness"]]) == [failures, verdict]
        assert one(described, source=source).command.startswith("damstat run --inventory")
    assert "compiler" in one(rates, source="us_to_1988", cut="all").note
    assert rates.query("source == 'us_to_1988' and cut == 'hazard'").rate.isna().all()


@pytest.mark.slow
def test_failures_with_no_height_are_one_count_even_if_some_are_under_review():
    failures = csv("name,height_ft,year_failed\nA,50,1990\nB,60,1995\nC,,1996\nD,2000,2000")
    tables = analyse(yearly_list({})[0], failures)
    assert one(tables["rate_window"]).no_height == 2
    assert "2 of 4 failures have no height" in one(tables["failure_rates"], cut="all").note


@pytest.mark.slow
def test_the_quick_command_prints_verdicts_and_writes_nothing(cli, tmp_path):
    files = [ROOT / f"tests/rates/files/untyped_{role}.csv" for role in ("inventory", "failures")]
    status, out, err = cli("rates", *files, "--set", "rates.last_year=2005")
    assert status == 0 and not list(tmp_path.iterdir())
    assert "no rate" in next(line for line in out.splitlines() if line.startswith("type_group"))
    assert "the inventory gives no type" in out
    assert "2 failures in 245 dam-years" in out.splitlines()[0] and "1 in 120" in out
    assert "Fitness: caution" in out and "fewer than 5 failures" in out
    assert "early_threshold" not in out and "early_threshold" in err
    rows = json.loads(cli("rates", *files, "--set", "rates.last_year=2005", "--format", "json")[1])
    assert rows[0]["rate"] == 2 / 245 and rows[1]["rate"] is None


@pytest.mark.slow
@pytest.mark.parametrize("lacking", [{"height_ft": 120}, {"dam_type": "gravity"}])
@pytest.mark.parametrize(("count", "fitness"), [(100, "unfit"), (20, "caution"), (4, "good")])
def test_failures_of_a_kind_that_the_inventory_omits_count_against_the_rates_that_they_enter(lacking, count, fitness):
    dams, matched = yearly_list(EVEN)
    others = pd.DataFrame({"year_failed": np.linspace(1901, 2000, count).round(), "year_completed": 1900})
    others = others.assign(**{"height_ft": 50, "dam_type": "earth"} | lacking)
    overall = one(analyse(dams, pd.concat([matched, others]))["failure_rates"], cut="all")
    assert (overall.failures, overall.fitness) == (100 + count, fitness)


@pytest.mark.slow
@pytest.mark.parametrize(("states", "failures", "crowded"), [(50, 5, True), (4, 6, True), (2, 5, False)])
def test_a_short_list_from_one_state_is_unfit_for_many(states, failures, crowded):
    dams, listed = yearly_list(dict.fromkeys(range(2001 - failures, 2001), 1))
    codes = sorted(state_codes())[:states]
    dams["state"] = np.repeat(codes, -(-1000 // states))[:1000]
    overall = one(analyse(dams, listed, first_year=2001 - failures)["failure_rates"], cut="all")
    assert (overall.fitness == "unfit") == crowded


def test_a_reviewer_sees_the_13_recent_failures_by_name(default_run, cli):
    named = processed(default_run, "named_failures")
    assert len(named) == 13 and (named.reading == "plain breach").sum() == 6
    assert named.why.isna().equals(named.reading == "plain breach")
    out = cli("explain", "us_2010_2018,all", "--out", default_run)[1]
    assert "Buffalo Lake Road Dam 2" in out and "model-labelled" in out and "Dam Safety Officials" in out
    assert "Buffalo" not in cli("explain", "us_to_1988,all", "--out", default_run)[1]


def test_the_real_list_has_the_named_failures_and_a_pile_that_no_suggested_window_takes_in(real_data):
    files = [real_data / name for name in sources.shipped_sources()["us_2010_2018"]["files"].values()]
    tables = analyse(*files, last_year=2018)
    counted = tables["failures"].query("status == 'included' and year_failed >= 2010")
    names = counted.name.str.upper().str.split().str.join(" ")
    named = sources.named_failures()
    assert sorted(zip(names, counted.state, counted.year_failed, strict=True)) == sorted(
        zip(named.name.str.upper(), named.state, named.year, strict=True)
    )
    window = one(tables["rate_window"])
    assert (window.suggested_first_year, window.suggested_last_year) == (2009, 2018)
    assert "35 failures are dated 1 January 2008" in window.caveat


def test_the_older_records_vintage_and_infant_ratios_allow_for_the_calendar(real_data):
    source = sources.shipped_sources()["us_to_1988"]
    params = load_params(settings=source["settings"] | {"rates.regression_age": 5})
    rows = read_inputs(*(real_data / name for name in source["files"].values()), None, params)
    with open_population(rows, params.rates) as population:
        ratios, _ = rate_ratios(population.table("ledger"), population.rules)
    assert one(ratios, level="0-5").rate_ratio == pytest.approx(4.5, abs=0.05) and "4.5 times" in source["caveats"]
    assert 0.35 <= one(ratios, level="1960+").rate_ratio <= 0.63
