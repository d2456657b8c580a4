"""The stage `risk`."""

from damstat.params import Params
from damstat.risk import matrix
from damstat.risk.anchor import anchor_of_run
from damstat.stages.declaration import Stage
from damstat.storage.rawdata import raw_file
from damstat.storage.store import Store


def work(store: Store, params: Params) -> None:
    """Writes the failure modes on the matrix, their totals and the anchor."""
    own = params.files.failure_modes
    modes = matrix.assess(own or raw_file("examples/failure_modes.csv"), params if own else params.for_shipped_files())
    store.write("risk_modes", modes)
    store.write("risk_totals", matrix.totals(modes, params))
    store.write("risk_anchor", anchor_of_run(store, params))


STAGE = Stage(
    "risk",
    "placing failure modes on the matrix",
    work,
    uses=lambda params: (params.files.failure_modes, params.input.of("failure_modes"), params.risk),
    shipped=["examples/failure_modes.csv"],
    reads=["failure_rates", "rate_window"],
    writes=["risk_modes", "risk_totals", "risk_anchor"],
)
