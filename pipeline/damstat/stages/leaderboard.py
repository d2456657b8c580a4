"""The stage `leaderboard`."""

import pandas as pd

from damstat.breach.equations.catalogue import load_catalogue
from damstat.breach.study import leaderboard as scoring
from damstat.breach.study.published import published_table
from damstat.breach.study.uncertainty import FITTED
from damstat.params import Params
from damstat.stages.declaration import Stage
from damstat.storage.store import Store


def work(store: Store, params: Params) -> None:
    """Writes each case's held-out intervals, and the equations' scores and ranks."""
    every_case, fitted = store.read("breach_cases"), store.read("breach_fit_predictions")
    parts = [
        scoring.held_out_intervals(every_case, load_catalogue(params), published_table(), params),
        scoring.cross_validated_intervals(fitted, every_case, FITTED),
        store.read("outflow_intervals"),
    ]
    intervals = scoring.with_scores(pd.concat(parts, ignore_index=True))
    sets = scoring.case_sets(intervals, every_case)
    coefficients, scores = scoring.fit_summary(every_case, fitted, params)
    store.write("breach_intervals", intervals)
    store.write("breach_leaderboard", scoring.leaderboard(sets, params))
    store.write("breach_rank_sensitivity", scoring.rank_by_outlier_limit(sets, params))
    store.write("breach_fits", coefficients)
    store.write("breach_fit_scores", scores)


STAGE = Stage(
    "leaderboard",
    "scoring the intervals out of sample",
    work,
    uses=lambda params: (params.files.equations, params.input.of("equations"), params.breach),
    shipped=["published/wahl_uncertainty.csv"],
    reads=["breach_cases", "breach_fit_predictions", "outflow_intervals"],
    writes=["breach_intervals", "breach_leaderboard", "breach_rank_sensitivity", "breach_fits", "breach_fit_scores"],
)
