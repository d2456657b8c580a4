"""The uncertainty table."""

import pandas as pd

from damstat.api import Settings
from damstat.breach.prediction.references import checked_catalogue
from damstat.breach.study import databases, uncertainty
from damstat.core.errors import InputError
from damstat.ingest.sources import Source
from damstat.params import load_params


def uncertainty_table(
    cases: Source | None = None, settings: Settings = None, method: str | None = None
) -> pd.DataFrame:
    """The rows of `breach_uncertainty` for a breach database, by default Wahl's; or those of one `method`."""
    return table_and_missing_inputs(cases, settings, method)[0]


def table_and_missing_inputs(
    cases: Source | None, settings: Settings, method: str | None
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The rows of `breach_uncertainty`, and those of `breach_unlocks`."""
    if method not in (None, *uncertainty.METHODS):
        raise InputError(f'"{method}" is not a method of the table. Choose from {", ".join(uncertainty.METHODS)}.')
    params = load_params(settings=settings)
    rows = databases.wahl_cases(params) if cases is None else databases.read_cases(cases, "own", params)
    catalogue = checked_catalogue(params)
    fitted = uncertainty.fit_predictions(rows, catalogue, params)
    errors = uncertainty.case_errors(rows, catalogue, fitted, databases.set_aside_cases(), params)
    table = uncertainty.summarise(errors[errors.method == method] if method else errors, catalogue, params)
    return table, uncertainty.missing_input_gains(rows, catalogue, params)
