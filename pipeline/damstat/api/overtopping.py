"""The probability of a breach by overtopping."""

import os
from pathlib import Path
from typing import Any

import pandas as pd

from damstat.api import Location, Settings, with_arguments
from damstat.core import notices
from damstat.ingest.sources import Source
from damstat.params import load_params
from damstat.risk import response
from damstat.risk.annual import annual_probability
from damstat.risk.grids import Warn, read_grids
from damstat.storage import export
from damstat.storage.own_files import keeping_inputs


@keeping_inputs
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

    They are in (ft/h)/psf and psf, unless they are text that ends in a unit: "0.5,2,9 cm3/(N s)".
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
        from damstat.report.figures import canvas, overtopping  # noqa: PLC0415 (slow to import)

        canvas.save(overtopping.response(*found, synthetic=synthetic), Path(figure))
    return found.curve


def annual_breach_probability(
    curve: pd.DataFrame, loading: Source, settings: Settings = None, *, crest_elevation: str | float | None = None
) -> float:
    """The probability of a breach in a year: a response curve integrated over a loading.

    The loading gives `depth_ft` over the crest, or elevations with a `crest_elevation` such as "1000 ft", against
    `aep`, the annual exceedance probability, or `return_period`.
    A `DataWarning` says so if the result is only a lower bound.
    """
    return float(annual_breach(curve, loading, settings, crest_elevation).annual_probability)


def annual_breach(
    curve: pd.DataFrame, loading: Source, settings: Settings, crest_elevation: str | float | None
) -> pd.Series:
    """For the command line: the annual probability with its note, as a row of `overtopping_annual`."""

    crest = None if crest_elevation is None else str(crest_elevation)
    params = load_params(settings=with_arguments(settings, {"overtopping.crest_elevation": crest}))
    return annual_probability(curve, loading, params).iloc[0]
