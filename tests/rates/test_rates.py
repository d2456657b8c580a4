import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

import damstat
from damstat import InputError
from damstat.rates import synthetic
from damstat.rates.inputs import read_inputs
from damstat.rates.limits import with_limits
from helpers import FOOT, csv, one, processed, with_warnings
from rates_case import FAILURES, INVENTORY, analyse, counts, parameters


@pytest.fixture(scope="module")
def by_hand():
    return analyse(described=True)


@pytest.mark.parametrize(
    ("cut", "expected"),
    [
        ("all", {"all": (4, 227)}),
        ("type", {"earth": (4, 130), "gravity": (0, 30), "rockfill": (0, 37), "other": (0, 10), "tailings": (0, 20)}),
        ("type_group", {"embankment": (4, 167), "concrete": (0, 40), "other": (0, 20)}),
        ("height", {"40-100 ft": (4, 187), "100-200 ft": (0, 30), "300-400 ft": (0, 10)}),
        ("era", {"before 1960": (3, 130), "1960+": (0, 60), "unknown": (1, 37)}),
        ("infant", {"2": (0, 12), "4": (1, 24), "6": (1, 36), "8": (1, 48), "10": (1, 60)}),
        ("survivor", {"2": (3, 178), "4": (2, 166), "6": (2, 154), "8": (2, 142), "10": (2, 130)}),
        ("cause", {"overtopping": (2, 227), "piping": (1, 227), "unknown": (1, 227)}),
        ("undated_failure_age", {"0": (4, 227), "19.5": (4, 227), "left out": (3, 227)}),
        # The dated large dams other than tailings have lived 50, 30 and 10 years.
        ("undated_dams", {"1963": (4, 227), "mean life": (4, 220), "left out": (3, 190)}),
        ("min_height", {"40 ft": (4, 227), "50 ft": (4, 190), "100 ft": (0, 40), "200 ft": (0, 10), "250 ft": (0, 10)}),
    ],
)
def test_cut_matches_a_count_by_hand(by_hand, cut, expected):
    assert counts(by_hand, cut) == expected


@pytest.mark.slow
@pytest.mark.parametrize(
    ("options", "cut", "group", "expected"),
    [
        # A 21, B 21, C 21, R 10, T 20, and the old Rowan's last year.
        ({"first_year": 1980}, "all", "all", (1, 94)),
        ({"built_since": 1920}, "all", "all", (3, 207)),
        ({"removed_dam_years": False}, "all", "all", (4, 147)),
        ({"preset": "ferrante_2011", "infant_cutoffs": [15]}, "infant", "15", (1, 6 * 15)),
        ({"preset": "ferrante_followup"}, "survivor", "4", (2, 147)),
        ({"preset": "ferrante_followup"}, "vintage", "1960-1979", (1, 67)),
        # A 25, B 5, C 12, Gum 20 and the old Rowan 55.
        ({"period_breaks": [1976]}, "period", "to 1975", (3, 117)),
        ({"period_breaks": [1976], "first_year": 1970}, "period", "1970-1975", (1, 23)),
        ({"undated_year": 1990}, "all", "all", (4, 200)),
        ({"undated_vintage": "assumed"}, "vintage", "1960-1979", (1, 67)),
        ({"undated_failures": "assumed", "undated_failure_age": 3}, "infant", "4", (2, 24)),
        ({"undated_failures": "exclude"}, "all", "all", (3, 227)),
        ({"unmatched_failures": "exclude"}, "all", "all", (2, 207)),
        ({"infant_method": "keep_years"}, "survivor", "4", (3, 227)),
        ({"vintage_breaks": [1915]}, "vintage", "before 1915", (1, 20)),
        ({"era_split": 1950}, "era", "1950+", (1, 110)),
        ({"height_breaks_ft": [55, 75]}, "height", "55-75 ft", (3, 80)),
        ({"height_sweep_ft": [75]}, "min_height", "75 ft", (0, 60)),
        ({"age_breaks": [21]}, "age", "21+", (1, 80)),
        ({"tailings_words": ["birch"]}, "type", "tailings", (0, 30)),
        ({"max_height_ft": 200}, "all", "all", (4, 217)),
    ],
)
def test_option_matches_a_count_by_hand(options, cut, group, expected):
    assert counts(analyse(**options), cut)[group] == expected


def test_every_row_ends_with_a_reason(by_hand):
    assert list(by_hand["failures"].reason) == [
        "large dam, matched by ID",
        "repeats another row's dam and date",
        "not classed as a failure",
        "below the large-dam height",
        "large dam, not in the inventory",
        "large dam, since rebuilt",
        "large dam, not in the inventory",
        "outside the inventory's states",
        "outside the window",
        "below the large-dam height",
    ]
    funnel = by_hand["funnel"].groupby("table")
    assert funnel.rows.sum().to_dict() == {"dams": len(INVENTORY), "failures": len(FAILURES)}
    assert funnel.remaining.last().to_dict() == {"dams": 5, "failures": 4}


def test_doubtful_rows_are_listed_for_review(by_hand):
    listed = set(zip(by_hand["review"].topic, by_hand["review"].name, strict=True))
    assert listed >= {
        ("repeated event", "Alder"),
        ("rebuilt dam", "Rowan"),
        ("files disagree", "Dogwood"),
        ("likely match", "Elm Dam"),
    }


@pytest.mark.slow
def test_ids_and_states_match_however_they_were_saved():
    dams = csv("dam_id,state,height_ft,year_completed\n7,California,50,1950")
    failures = pd.DataFrame({"dam_id": ["7.0", None], "state": "ca.", "height_ft": 50, "year_failed": 1990})
    assert list(analyse(dams, failures)["failures"].reason) == [
        "large dam, matched by ID",
        "large dam, not in the inventory",
    ]


@pytest.mark.slow
def test_gaps_between_the_files_are_named():
    _, warnings = with_warnings(analyse, last_year=2010)
    assert "inventory ends in 2005" in warnings and "list ends in 2003" in warnings
    assert "fewer states" in warnings and "in the window for NV" in warnings


@pytest.mark.slow
def test_inventory_alone_gives_dam_years_and_no_rate():
    table, warnings = with_warnings(damstat.failure_rates, INVENTORY, settings={"rates.last_year": 2000})
    assert one(table, cut="all").dam_years == 147
    assert table[["failures", "rate", "lower", "upper"]].isna().all(axis=None)
    assert "no failure list" in warnings


def test_limits_leave_2_5_percent_in_each_poisson_tail():
    rows = with_limits(pd.DataFrame({"failures": [0, 1, 148], "dam_years": 1000.0}))
    assert stats.poisson.cdf(rows.failures, rows.upper * 1000) == pytest.approx([0.025] * 3)
    assert stats.poisson.sf(rows.failures - 1, rows.lower * 1000)[1:] == pytest.approx([0.025] * 2)
    assert rows.lower[0] == 0


def test_default_run_has_the_papers_rates_and_a_marked_example(default_run):
    rates = processed(default_run, "failure_rates")
    assert one(rates, source="ferrante_2011", cut="all").rate == pytest.approx(2.9e-4, abs=0.05e-4)
    assert one(rates, source="ferrante_followup", cut="all").rate == pytest.approx(2.7e-4, abs=0.05e-4)
    for path in (default_run / "reports/tables").glob("*.csv"):
        table = pd.read_csv(path, low_memory=False)
        if "source" in table and (table.source == "example").any():
            assert (table.synthetic == (table.source == "example")).all(), path.name


@pytest.mark.slow
def test_overrides_exclude_match_and_set():
    overrides = csv("""
        table,dam_id,name,action,field,value,reason
        dams,B,,exclude,,,removed long ago
        dams,E,,set,height_ft,90,from the drawings
        failures,,Elm Dam,match,,E,the same dam
        """)
    tables = analyse(overrides=overrides)
    assert counts(tables, "all") == {"all": (5, 227 - 30 + 100)}
    assert "from the drawings" in one(tables["review"], topic="override", dam_id="E", table="dams").detail


@pytest.mark.parametrize(("value", "feet"), [("39,5", 39.5), ("30.48 m", 100), ("90 ft", 90)])
def test_an_overrides_cells_are_read_like_any_other(value, feet):
    entry = {"table": "dams", "dam_id": "7.0", "action": "set", "field": "height_ft", "value": value, "reason": "plan"}
    dams = csv("dam_id,height_ft,year_completed\n7,20,1950")
    rows = read_inputs(dams, None, pd.DataFrame([entry]), parameters())
    assert rows.inventory["height_ft"].to_pylist() == pytest.approx([feet])


def test_bad_overrides_are_reported_together():
    overrides = csv("""
        table,dam_id,action,reason
        dams,Z,exclude,stale
        dams,A,exclude,which one
        dams,B,exclude,
        """)
    with pytest.raises(InputError, match="(?s)row 2.*matches nothing.*row 3.*matches rows 2, 3.*row 4.*reason"):
        analyse(overrides=overrides)


@pytest.mark.slow
@settings(max_examples=3)
@given(st.permutations(range(len(INVENTORY))), st.permutations(range(len(FAILURES))))
def test_row_order_and_units_change_no_rate(by_hand, dam_order, failure_order):
    metric = INVENTORY.assign(height_m=INVENTORY.height_ft * FOOT).drop(columns="height_ft")
    shuffled = analyse(metric.iloc[dam_order], FAILURES.iloc[failure_order])
    pd.testing.assert_frame_equal(shuffled["failure_rates"], by_hand["failure_rates"])


@pytest.mark.slow
@settings(max_examples=5)
@given(st.integers(0, 1000), st.sampled_from([None, 1940, 1975]), st.sampled_from(["assumed", "mean_life", "exclude"]))
def test_groups_of_a_cut_add_up_to_its_total(seed, first_year, undated):
    tables = analyse(*synthetic.generate(seed, 1500), described=True, first_year=first_year, undated_dams=undated)
    sums = tables["failure_rates"].groupby("cut")[["failures", "dam_years"]].sum()
    total = list(sums.loc["all"])
    for cut in ("type", "type_group", "type_detail", "vintage", "era", "decade", "height", "hazard", "period"):
        assert list(sums.loc[cut]) == pytest.approx(total), cut
    for _, bands in tables["rate_profile"].groupby("axis"):
        assert list(bands[["failures", "dam_years"]].sum()) == pytest.approx(total)
    assert list(tables["rates_by_year"].query("type_group == 'all'")[["failures", "dam_years"]].sum()) == pytest.approx(
        total
    )
    assert list((sums.loc["infant"] + sums.loc["survivor"]) / 5) == pytest.approx(list(sums.loc["age"]))
