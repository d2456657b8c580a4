"""The stage `band`."""

import pandas as pd

from damstat.breach.equations.catalogue import load_catalogue
from damstat.breach.outflow.draws import PastFailures, TooFewCases
from damstat.breach.outflow.messages import Warn
from damstat.breach.study import databases
from damstat.core import notices
from damstat.params import Params
from damstat.stages.declaration import Stage
from damstat.storage.store import Store


def work(store: Store, params: Params) -> None:
    """Writes the band of each recorded peak, as it comes from the other dams."""
    cases = store.read("breach_cases", database=databases.MERGED)
    try:
        bands = PastFailures.of_recommended(cases, load_catalogue(params), params).held_out_bands()
    except TooFewCases as error:
        notices.warn(Warn.NO_BAND, reason=error)
        bands = pd.DataFrame()
    store.write("outflow_intervals", bands)


STAGE = Stage(
    "band",
    "routing the recorded failures",
    work,
    uses=lambda params: (
        params.files.equations,
        params.input.of("equations"),
        params.breach,
        params.outflow.for_any_dam(),
    ),
    reads=["breach_cases"],
    writes=["outflow_intervals"],
)
