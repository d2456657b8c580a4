"""The uncertainty table, and predictions."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from damstat.api import Location, Settings
from damstat.ingest.sources import Source
from damstat.params import load_params


def uncertainty_table(cases: Source | None = None, settings: Settings = None) -> pd.DataFrame:
    """The rows of `breach_uncertainty` for a breach database, by default Wahl's."""
    from damstat.breach.prediction.references import checked_catalogue
    from damstat.breach.study import databases, uncertainty

    params = load_params(settings=settings)
    if cases is None:
        rows = databases.shipped_databases(params)[0].query("database == 'wahl1998'")
    else:
        rows = databases.read_cases(cases, "own", params)
    catalogue, fitted = checked_catalogue(params), uncertainty.fit_predictions(rows, params)
    errors = uncertainty.case_errors(rows, catalogue, fitted, databases.set_aside_cases(), params)
    return uncertainty.summarise(errors, catalogue, params)


def predict(
    dams: Source | None = None,
    *,
    units: str = "si",
    intervals: str = "calibrated",
    only: Sequence[str] = (),
    locked: bool = False,
    cases: Source | None = None,
    figure: Location | None = None,
    settings: Settings = None,
    **values: Any,
) -> pd.DataFrame:
    """Predict a table of dams, or the one dam in `values`: `water_depth="42.67 ft"`, `failure_mode="piping"`.

    Beside a table, `values` fill its empty cells. `only` names equations or quantities, `locked` adds rows
    for equations that lack an input, and `cases` is a breach database to fit and calibrate on.
    """
    from damstat.breach.prediction.calibration import calibrate
    from damstat.breach.prediction.dams import read_dams
    from damstat.breach.prediction.predict import predict_dams
    from damstat.breach.prediction.references import checked_catalogue
    from damstat.breach.study import databases

    params = load_params(settings={"predict.units": units, "predict.intervals": intervals, **(settings or {})})
    rows = read_dams(dams, values, params)
    if cases is None:
        shipped = databases.shipped_databases(params)[0]
        fitted_on, tabled_on = (shipped[shipped.database == name] for name in (databases.MERGED, databases.WAHL))
    else:
        fitted_on = tabled_on = databases.read_cases(cases, "own", params)
    calibration = calibrate(checked_catalogue(params), fitted_on, tabled_on, databases.set_aside_cases(), params)
    table = predict_dams(rows, calibration, params, [only] if isinstance(only, str) else only, locked)
    if figure:
        from damstat.report.figures import breach, canvas

        canvas.save(breach.predictions(table), Path(figure))
    return table
