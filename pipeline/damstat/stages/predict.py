"""The stage `predict`."""

from dataclasses import replace

from damstat.breach.equations.catalogue import load_catalogue
from damstat.breach.prediction.calibration import calibrate
from damstat.breach.prediction.dams import read_dams
from damstat.breach.prediction.jamestown import compare_jamestown
from damstat.breach.prediction.predict import predict_dams
from damstat.breach.study import databases
from damstat.params import Params
from damstat.stages.declaration import Stage
from damstat.storage.rawdata import raw_file
from damstat.storage.store import Store


def work(store: Store, params: Params) -> None:
    catalogue, set_aside = load_catalogue(params), store.read("breach_set_aside")
    merged, wahl = (store.read("breach_cases", database=name) for name in (databases.MERGED, databases.WAHL))
    calibration = calibrate(catalogue, merged, wahl, set_aside, params)
    printed = calibrate(
        catalogue, merged, wahl, set_aside, params.using(replace(params.predict, intervals="published"))
    )
    jamestown = read_dams(raw_file("examples/jamestown.csv"), {}, params.for_shipped_files())
    dams = read_dams(params.files.dams, {}, params) if params.files.dams else jamestown
    store.write("predictions", predict_dams(dams, calibration, params, say_locked=dams is not jamestown))
    store.write("jamestown_comparison", compare_jamestown(jamestown, printed, params))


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
    shipped=["examples/jamestown.csv", "published/wahl_uncertainty.csv", "published/wahl_jamestown.csv"],
    reads=["breach_cases", "breach_set_aside"],
    writes=["predictions", "jamestown_comparison"],
)
