"""The stages about breach equations."""

import pandas as pd

from damstat import log
from damstat.breach import databases, published, quality
from damstat.breach import leaderboard as scoring
from damstat.breach import uncertainty as table
from damstat.breach.calibration import calibrate, published_table
from damstat.breach.catalogue import load_catalogue
from damstat.breach.dams import read_dams
from damstat.breach.describe import describe
from damstat.breach.predict import predict_dams
from damstat.breach.references import checked_catalogue
from damstat.params import Params, for_shipped_files
from damstat.rawdata import raw_file
from damstat.store import Store


def cases(store: Store, params: Params) -> None:
    own = databases.user_databases(params)
    shipped, links = databases.shipped_databases(params)
    every_case = pd.concat([shipped, *own], ignore_index=True)
    differences = quality.disagreements(shipped, links)
    store.write("breach_cases", every_case)
    store.write("breach_cross_reference", links)
    store.write("breach_disagreements", differences)
    store.write("breach_quality", quality.doubtful_cells(every_case, differences))
    store.write("breach_set_aside", databases.set_aside_cases())


def uncertainty(store: Store, params: Params) -> None:
    catalogue, every_case = checked_catalogue(params), store.read("breach_cases")
    fitted = table.fit_predictions(every_case, params)
    errors = table.case_errors(every_case, catalogue, fitted, store.read("breach_set_aside"), params)
    summary = table.summarise(errors, catalogue, params)
    store.write("equations", describe(catalogue, params["breach.outlier_passes"]))
    store.write("breach_fit_predictions", fitted)
    store.write("breach_errors", errors)
    store.write("breach_uncertainty", summary)
    store.write("breach_comparison", published.compare_uncertainty(summary))
    doubtful = summary[(summary.method == "uniform") & (summary.n_before > 0) & summary.note.notna()]
    for (database, note), rows in doubtful.groupby(["database", "note"]):
        log.warn(f"{database}, for {len(rows)} of the equations: {note}.")


def leaderboard(store: Store, params: Params) -> None:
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


def predict(store: Store, params: Params) -> None:
    catalogue, set_aside = load_catalogue(params), store.read("breach_set_aside")
    merged, wahl = (store.read("breach_cases", database=name) for name in (databases.MERGED, databases.WAHL))
    calibration = calibrate(catalogue, merged, wahl, set_aside, params)
    printed = calibrate(catalogue, merged, wahl, set_aside, params | {"predict.intervals": "published"})
    jamestown = read_dams(raw_file("examples/jamestown.csv"), {}, for_shipped_files(params))
    dams = read_dams(params["files.dams"], {}, params) if params["files.dams"] else jamestown
    store.write("predictions", predict_dams(dams, calibration, params, say_locked=dams is not jamestown))
    store.write("jamestown_comparison", published.compare_jamestown(jamestown, printed, params))
