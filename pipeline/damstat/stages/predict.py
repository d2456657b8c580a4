"""The stage `predict`."""

from collections.abc import Iterator
from dataclasses import replace

import pyarrow as pa

from damstat.breach.equations.catalogue import load_catalogue
from damstat.breach.prediction.calibration import calibrate
from damstat.breach.prediction.dams import DamList, read_dams
from damstat.breach.prediction.jamestown import compare_jamestown
from damstat.breach.prediction.methods import MethodPredictor
from damstat.breach.prediction.predict import Predictor
from damstat.breach.study import databases, recommended
from damstat.params import Params
from damstat.stages.declaration import Stage
from damstat.storage.rawdata import raw_file
from damstat.storage.store import Store
from damstat.storage.tables import conform


def work(store: Store, params: Params) -> None:
    """Writes the predictions for the user's dams, or else Jamestown's, and the comparison with Wahl's."""
    cases = store.read("breach_cases")
    merged = cases[cases.database == databases.MERGED].reset_index(drop=True)
    calibration = calibrate(load_catalogue(params), merged, params, store.read("breach_disagreements"))
    jamestown = read_dams(raw_file("examples/jamestown.csv"), {}, params.for_shipped_files())
    own = DamList(params.files.dams, {}, params) if params.files.dams else None

    def batches(table: str, predictor: Predictor | MethodPredictor) -> Iterator[pa.Table]:
        return (conform(table, predictor.rows(dams)) for dams in (own.batches() if own else [jamestown]))

    by_equation = Predictor(calibration, params)
    by_method = MethodPredictor(calibration, params.using(replace(params.predict, units="si")))
    store.write_batches("predictions", batches("predictions", by_equation))
    store.write_batches("predictions_by_method", batches("predictions_by_method", by_method))
    store.write("jamestown_comparison", compare_jamestown(jamestown, calibration, params))
    store.write("recommended_scores", recommended.scores(store.read("breach_fit_predictions"), cases))
    if own:
        by_equation.missing_inputs.warn()


STAGE = Stage(
    "predict",
    "predicting breaches",
    work,
    uses=lambda params: (
        params.files.dams,
        params.files.equations,
        params.input.of("dams"),
        params.input.of("equations"),
        params.breach,
        params.predict,
    ),
    shipped=[
        "breach/set_aside.csv",
        "examples/jamestown.csv",
        "published/wahl_uncertainty.csv",
        "published/wahl_jamestown.csv",
    ],
    reads=["breach_cases", "breach_disagreements", "breach_fit_predictions"],
    writes=["predictions", "predictions_by_method", "jamestown_comparison", "recommended_scores"],
)
