"""How a file is read."""

import os
from pathlib import Path

import pandas as pd

from damstat.api import Settings
from damstat.core import notices
from damstat.core.frames import TEXT
from damstat.ingest import unmatched
from damstat.ingest.account import COLUMNS, account
from damstat.ingest.inspection import inspected
from damstat.ingest.sources import Source
from damstat.ingest.starter import starter
from damstat.params import load_params


def inspect(file: Source, role: str | None = None, settings: Settings = None) -> pd.DataFrame:
    """A row for each column of a file: the field and unit it is read as, its filled and bad cells, examples and a note.

    `role` is a key of `files` in params.yaml, or `stage_storage` or `inflow`; by default the headers tell it.
    A file that a run would refuse is shown too. The result's `attrs` hold `file`, `role`, `layout`, `rows`,
    `refusals` (why a run would refuse the file) and `params` (the lines of params.yaml to start from).
    """
    params = load_params(settings=settings)
    reading = inspected(file, role, params)
    for warning in reading.job.warnings:
        notices.pass_on(warning)
    unmatched.note(reading, params)
    types = {name: "Int64" if name in ("filled", "bad") else TEXT for name in COLUMNS}
    table = pd.DataFrame(account(reading), columns=COLUMNS, dtype=object).astype(types)
    table.attrs = {
        "file": reading.header.sheet.name,
        "role": reading.job.schema.role,
        "layout": reading.header.layout.name,
        "rows": None if reading.data is None else reading.data.num_rows,
        "refusals": reading.job.refusals,
        "params": starter(reading, Path(file).as_posix() if isinstance(file, str | os.PathLike) else None, params),
    }
    return table
