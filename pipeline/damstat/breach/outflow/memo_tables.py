"""The routing behind a memo: the recommended breach of each pool level, with its band."""

import pandas as pd

from damstat.breach.outflow.hydrographs import route_plan
from damstat.breach.outflow.messages import Warn
from damstat.breach.outflow.plan import make_plan
from damstat.breach.outflow.record import TooFewCases, past_errors
from damstat.breach.outflow.request import read_request
from damstat.breach.prediction.calibration import Calibration
from damstat.core import notices
from damstat.params import Params

TABLES = ("outflow_dams", "outflow_hydrographs", "outflow_summary", "outflow_assumptions")


def memo_tables(dams: pd.DataFrame, calibration: Calibration, params: Params) -> dict[str, pd.DataFrame]:
    """Each of `TABLES`, by its name."""
    request = read_request(params, draws=params.outflow.draws)
    plan = make_plan(dams, calibration, request, params)
    try:
        errors = past_errors(request, calibration, params)
    except TooFewCases as error:
        notices.warn(Warn.NO_BAND, reason=error)
        errors = None
    outflows = route_plan(plan, errors, params)
    outflows.warn(with_breach_flags=False)
    return dict(zip(TABLES, (dams, outflows.hydrographs, outflows.summary, outflows.assumptions), strict=True))
