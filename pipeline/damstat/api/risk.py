"""The risk matrix and the overtopping response."""

import os
from pathlib import Path
from typing import Any

import pandas as pd

from damstat.api import Location, Settings
from damstat.ingest.sources import Source
from damstat.params import load_params


def assess_risk(
    modes: Source, *, out: Location | None = None, figure: Location | None = None, settings: Settings = None
) -> pd.DataFrame:
    """Place failure modes on the risk matrix. The result's `attrs` hold the `total` and the `anchor`, as records.

    The anchor is read from the run in `out`; with none it is a paper's rate.
    """
    from damstat.audit import open_store
    from damstat.rates.sources import shipped_rates
    from damstat.risk import anchor, matrix
    from damstat.stages.risk import processed_anchor

    params = load_params(settings=settings)
    table = matrix.assess(modes, params)
    rate = processed_anchor(open_store(out), params) if out else anchor.choose_anchor(shipped_rates(), None, params)
    table.attrs = {"total": matrix.total(table, params).to_dict("records"), "anchor": rate.to_dict("records")}
    if figure:
        from damstat.report.figures import canvas, risk

        canvas.save(risk.matrices(table, rate), Path(figure))
    return table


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
    from damstat.core import notices
    from damstat.risk import response
    from damstat.risk.grids import read_grids
    from damstat.risk.messages import Warn
    from damstat.storage import export

    params = load_params(settings=settings)
    found = response.respond(read_grids(grids, params), kd, su, params)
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
    from damstat.risk.annual import annual_probability

    return annual_probability(curve, loading, load_params(settings=settings)).iloc[0]
