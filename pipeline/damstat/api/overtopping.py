"""The probability of a breach by overtopping."""

import os
from pathlib import Path
from typing import Any

import pandas as pd

from damstat.api import Location, Settings
from damstat.core import notices
from damstat.ingest.sources import Source
from damstat.params import load_params
from damstat.risk import response
from damstat.risk.annual import annual_probability
from damstat.risk.grids import read_grids
from damstat.risk.messages import Warn
from damstat.storage import export


def overtopping_response(
    grids: Source,
    kd: Any,
    su: Any,
    *,
    draws: Location | None = None,
    figure: Location | None = None,
    settings: Settings = None,
) -> pd.DataFrame:
    """The probability of a breach at each depth. `kd` and `su` are (min, mode, max) or scipy distributions.

    `draws` names a CSV file to write every draw to.
    """

    params = load_params(settings=settings)
    found = response.response_curve(read_grids(grids, params), kd, su, params)
    synthetic = isinstance(grids, str | os.PathLike) and Path(grids).name.startswith("synthetic_")
    if synthetic:
        notices.warn(Warn.SYNTHETIC_GRIDS)
    if draws:
        export.save_csv(found.draws, Path(draws))
    if figure:
        from damstat.report.figures import canvas, overtopping

        canvas.save(overtopping.response(*found, synthetic=synthetic), Path(figure))
    return found.curve


def annual_breach_probability(curve: pd.DataFrame, loading: Source, settings: Settings = None) -> float:
    """Integrate a response curve over a table of `depth_ft` and `aep`, its annual exceedance probability.

    A `DataWarning` says so if the result is only a lower bound.
    """
    return float(annual_breach(curve, loading, settings).annual_probability)


def annual_breach(curve: pd.DataFrame, loading: Source, settings: Settings) -> pd.Series:
    """For the command line: the annual probability with its note, as a row of `overtopping_annual`."""

    return annual_probability(curve, loading, load_params(settings=settings)).iloc[0]
