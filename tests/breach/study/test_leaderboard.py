import numpy as np
import pandas as pd
import pytest

from damstat.breach.study import intervals, leaderboard
from damstat.params import load_params
from helpers import one, processed


def case_sets(errors, kind="calibrated"):
    """Synthetic cases, on which each equation has these errors and its held-out intervals."""
    tables = []
    for equation, own in errors.items():
        names = [f"Synthetic {number}" for number in range(len(own))]
        lower, upper = 10**own * intervals.held_out_multipliers(own, np.arange(len(own))).T
        table = pd.DataFrame({"case_id": names, "name": names, "predicted": 10**own, "lower": lower, "upper": upper})
        tables.append(table.assign(equation=equation, observed=1.0, database="own", quantity="q", intervals=kind))
    rows = leaderboard.with_scores(pd.concat(tables))
    return leaderboard.case_sets(rows, rows[["database", "case_id"]].drop_duplicates().assign(origin="own"))


def board(errors, kind="calibrated"):
    return leaderboard.leaderboard(case_sets(errors, kind), load_params()).query("cases == 'common'")


def test_limits_of_a_score_are_about_as_wide_as_it_varies_between_records():
    records = np.random.default_rng(0).normal(0, 0.3, (60, 50))
    rows = board({f"equation_{number}": errors for number, errors in enumerate(records)})
    assert (rows.score_high - rows.score_low).median() == pytest.approx(2 * 1.96 * rows.score.std(), rel=0.5)
    assert (rows.score_high - rows.score_low).min() > 0.2


def test_ranks_that_cannot_be_told_apart_share_their_limits():
    errors = np.random.default_rng(1).normal(0, 0.1, 60)
    rows = board({"good": errors, "as_good": 1.02 * errors[::-1], "poor": 6 * errors}).set_index("equation")
    assert rows.loc[["good", "as_good", "poor"], ["rank", "rank_low", "rank_high"]].to_numpy().tolist() == [
        [1, 1, 2],
        [2, 1, 2],
        [3, 3, 3],
    ]
    assert set(board({"good": errors[:8], "poor": 6 * errors[:8]}).rank_low) == {1}


def test_sweep_repeats_the_ranking_at_each_limit():
    # The median is 0 and the MAD 0.1, so the last error has a z of 2.7.
    sets = case_sets({"only": np.array([-0.1, -0.1, 0, 0.1, 0.4])})
    table = leaderboard.rank_by_outlier_limit(sets, load_params(settings={"breach.z_limit_sweep": [2.6, 2.8]}))
    assert dict(zip(table.z_limit, table.n_after, strict=True)) == {"2.6": 4, "2.8": 5, "none": 5}


def test_webbys_score_is_not_known_to_two_decimals(default_run):
    rows = processed(default_run, "breach_leaderboard").query("database == 'merged' and cases == 'common'")
    row = one(rows, intervals="calibrated", equation="webby1996_peak")
    assert row.score_low < row.score - 0.2 and row.score_high > row.score + 0.2
    assert row.rank_low < row["rank"] < row.rank_high


def test_a_small_lead_on_other_errors_is_within_chance():
    errors = np.random.default_rng(1).normal(0, 0.1, 60)
    rows = board({"ahead": errors, "behind": 1.15 * errors[::-1]})
    assert list(rows["rank"]) == [1, 2] and set(rows.rank_low) == {1} and set(rows.rank_high) == {2}


def test_limits_on_the_common_cases_leave_out_the_others():
    errors = np.r_[np.linspace(-0.1, 0.1, 30), np.ones(10)]
    row = one(board({"wide": errors, "narrow": errors[:30]}), equation="wide")
    assert (row.n, row.bias_high) == pytest.approx((30, 1.96 * errors[:30].std() / 30**0.5), abs=0.005)
