"""Questions put to a finished output folder."""

import os
from pathlib import Path

import pandas as pd

from damstat.storage import outputs
from damstat.storage.store import Store

Folder = str | os.PathLike[str]
# What `explain` returns: each step's title with its table.
Steps = dict[str, pd.DataFrame]


def open_store(folder: Folder) -> Store:
    """The tables of the finished run in `folder`. A folder without one is an error."""
    outputs.finish_interrupted(Path(folder))
    store = Store(Path(folder))
    store.path("breach_cases")
    return store
