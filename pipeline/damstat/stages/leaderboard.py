"""The stage `leaderboard`."""

from damstat.breach.study import leaderboard as scoring
from damstat.breach.study.published import published_table
from damstat.params import Params
from damstat.stages.declaration import Stage
from damstat.storage.store import Store


def work(store: Store, params: Params) -> None:
    every_case = store.read("breach_cases")
    quantities = store.read("equations").set_index("equation").quantity
    errors, fitted = store.read("breach_errors", method="all_cases"), store.read("breach_fit_predictions")
    held_out = scoring.held_out_intervals(errors, fitted, published_table(), quantities)
    sets = scoring.case_sets(held_out, every_case)
    coefficients, scores = scoring.fit_summary(every_case, fitted, params)
    store.write("breach_intervals", held_out)
    store.write("breach_leaderboard", scoring.leaderboard(sets, params))
    store.write("breach_rank_sensitivity", scoring.rank_by_outlier_limit(sets, params))
    store.write("breach_fits", coefficients)
    store.write("breach_fit_scores", scores)


STAGE = Stage(
    "leaderboard",
    "scoring the intervals out of sample",
    work,
    uses=lambda params: params.breach,
    shipped=["published/wahl_uncertainty.csv"],
    reads=["breach_cases", "equations", "breach_fit_predictions", "breach_errors"],
    writes=["breach_intervals", "breach_leaderboard", "breach_rank_sensitivity", "breach_fits", "breach_fit_scores"],
)
