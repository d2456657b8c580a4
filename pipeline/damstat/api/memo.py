"""The memo of `predict(report=...)`."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import pandas as pd

from damstat.breach.equations.catalogue import WIDTHS
from damstat.breach.outflow.request import RECOMMENDED
from damstat.breach.outflow.tables import MOST_DAMS_DESCRIBED, memo_tables
from damstat.breach.prediction.calibration import Calibration
from damstat.breach.prediction.methods import MethodPredictor
from damstat.breach.prediction.predict import Predictor, chosen_equations
from damstat.breach.study.describe import describe
from damstat.core.errors import InputError
from damstat.params import Params
from damstat.report.memo import memo_page
from damstat.storage.export import save_bytes
from damstat.storage.tables import conform


def write_memo(
    dams: pd.DataFrame, calibration: Calibration, params: Params, path: Path, only: Sequence[str] = ()
) -> None:
    """Writes the memo, from the same tables as that of a run, once the whole page is made."""
    if path.suffix.lower() not in (".html", ".htm"):
        raise InputError(
            f"{path}: the memo is a web page, so end its name in .html. For a PDF, print it from a browser."
        )
    if len(dams) > MOST_DAMS_DESCRIBED:
        raise InputError(
            f"A memo is for one dam at up to {MOST_DAMS_DESCRIBED} pool levels, and this file has more rows. Give it "
            "only that dam's rows, or keep them with --set input.dams.where.HEADER=VALUE."
        )
    in_si = params.using(replace(params.predict, units="si"))
    tables = memo_tables(dams, calibration, params, _method_to_route(calibration, only)) | {
        "equations": describe(calibration.catalogue, params.breach.outlier_passes),
        "predictions": Predictor(calibration, params).rows(dams),
        "predictions_by_method": MethodPredictor(calibration, in_si).rows(dams),
    }
    stored = {name: conform(name, table).to_pandas() for name, table in tables.items()}
    save_bytes(memo_page(stored, calibration.cases, params).encode(), path)


def _method_to_route(calibration: Calibration, only: Sequence[str]) -> str:
    """The one method whose width `only` chooses, or else the recommended breach."""
    chosen = chosen_equations(calibration.catalogue, only)
    methods = {one.completes or one.method for one in chosen if one.quantity in WIDTHS}
    return methods.pop() if len(methods) == 1 else RECOMMENDED
