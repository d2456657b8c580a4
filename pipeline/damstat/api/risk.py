"""The risk matrix."""

from pathlib import Path

import pandas as pd

from damstat.api import Location, Settings
from damstat.audit import open_store
from damstat.ingest.sources import Source
from damstat.params import load_params
from damstat.rates.sources import shipped_rates
from damstat.risk import anchor, matrix
from damstat.storage.own_files import keeping_inputs


@keeping_inputs
def assess_risk(
    modes: Source, *, out: Location | None = None, figure: Location | None = None, settings: Settings = None
) -> pd.DataFrame:
    """Place failure modes on the risk matrix. The result's `attrs` hold the `total` and the `anchor`, as records.

    The anchor is read from the run in `out`; with none it is a paper's rate.
    """

    params = load_params(settings=settings)
    table = matrix.assess(modes, params)
    rate = anchor.anchor_of_run(open_store(out), params) if out else anchor.choose_anchor(shipped_rates(), None, params)
    table.attrs = {"total": matrix.totals(table, params).to_dict("records"), "anchor": rate.to_dict("records")}
    if figure:
        from damstat.report.figures import canvas, risk  # noqa: PLC0415 (slow to import)

        canvas.save(risk.matrices(table, rate), Path(figure))
    return table
