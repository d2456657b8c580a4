"""The stage `cases`."""

import pandas as pd

from damstat.breach.study import added_cases, databases, quality
from damstat.params import Params
from damstat.stages.declaration import Stage
from damstat.storage.store import Store


def work(store: Store, params: Params) -> None:
    """Writes every database's cases, and the doubts about them."""
    own = databases.user_databases(params)
    shipped = databases.shipped_databases(params)
    if params.files.add:
        added = added_cases.read_added(params.files.add, params)
        own += [added_cases.joined(base, added) for base in own or [shipped.database(databases.WAHL)]]
    every_case = pd.concat([shipped.cases, *own], ignore_index=True)
    differences = quality.disagreements(quality.disputes(shipped))
    store.write("breach_cases", every_case)
    store.write("breach_cross_reference", shipped.cross_reference)
    store.write("breach_disagreements", differences)
    store.write("breach_quality", quality.doubtful_cells(every_case, differences))
    store.write("breach_set_aside", databases.set_aside_cases())


STAGE = Stage(
    "cases",
    "reading the breach databases",
    work,
    uses=lambda params: (
        params.files.breach,
        params.files.add,
        params.input.of("breach"),
        params.input.of("add"),
        params.breach.use_bounds,
        params.breach.observed_time,
        params.breach.assume_classes,
        params.breach.resistant_words,
        params.breach.earthfill_words,
        params.breach.incidental_words,
    ),
    shipped=["breach"],
    writes=["breach_cases", "breach_cross_reference", "breach_disagreements", "breach_quality", "breach_set_aside"],
)
