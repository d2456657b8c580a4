"""How a file is read."""

import os
from pathlib import Path

import pandas as pd

from damstat.api import Settings
from damstat.core import notices
from damstat.core.db import TEXT
from damstat.core.errors import InputError
from damstat.ingest import unmatched
from damstat.ingest.inspection import (
    COLUMNS,
    RoleChoice,
    describe_columns,
    describe_matrices,
    files_lines,
    input_lines,
    inspect_source,
    why_layout,
)
from damstat.ingest.reading import Reading
from damstat.ingest.sheet import Sheet
from damstat.ingest.sources import Source, open_sheets
from damstat.params import Params, load_params
from damstat.risk.grid_matrices import holds_matrices, matrix_cells


def inspect(file: Source, role: str | None = None, settings: Settings = None) -> pd.DataFrame:
    """A row for each column of a file: the field and unit it is read as, its filled and bad cells, examples and a note.

    `role` is a key of `files` in params.yaml, or `stage_storage`, `inflow` or `spillway`; by default the headers tell
    it. A file that a run would refuse is shown too. The result's `attrs` hold `file`, `role`, `layout`, `rows`, `why`
    (the reason for the role, the layout and any choice of sheet), `other_roles` (those that would fit as well),
    `refusals` (why a run would refuse the file) and `params` (the lines of params.yaml to start from).
    """
    params = load_params(settings=settings)
    reading, choice = inspect_source(file, role, params)
    cells, faults = _matrix_cells(file, params) if _may_be_matrices(reading, role) else (None, [])
    if cells is None and not faults:
        for warning in reading.job.warnings:
            notices.pass_on(warning)
        unmatched.warn_of_unmatched(reading, params)
        header, columns, lines = reading.header, describe_columns(reading), input_lines(reading)
        rows = None if reading.data is None else reading.data.num_rows
        about = {"layout": header.layout.name, "rows": rows, "refusals": reading.job.refusals}
        why = {"layout": why_layout(header)} | ({"sheet": header.why_sheet} if header.why_sheet else {})
    else:
        choice = choice if role else RoleChoice("grids", "it holds matrices of breach results")
        columns, lines = [] if cells is None else describe_matrices(cells), []
        about = {"layout": "matrix", "rows": None, "refusals": faults}
        why = {"layout": "its numbers stand in blocks, and not in columns"}
    types = {name: "Int64" if name in ("filled", "bad") else TEXT for name in COLUMNS}
    table = pd.DataFrame(columns, columns=COLUMNS, dtype=object).astype(types)
    path = Path(file).as_posix() if isinstance(file, str | os.PathLike) else None
    table.attrs = about | {
        "file": reading.header.sheet.name,
        "role": choice.role,
        "why": {"role": choice.why} | why,
        "other_roles": choice.rivals,
        "params": "".join(f"{line}\n" for line in [*files_lines(choice, path), *lines]),
    }
    return table


def _may_be_matrices(reading: Reading, role: str | None) -> bool:
    is_no_table = bool(reading.header.missing(reading.job))
    return is_no_table and (role == "grids" or (role is None and len(reading.header.columns) < 3))


def _matrix_cells(file: Source, params: Params) -> tuple[pd.DataFrame | None, list[str]]:
    """The cells of the file's breach matrices, if it has any, or why they are refused."""
    sheets: list[Sheet] = []
    try:
        sheets += filter(holds_matrices, open_sheets(file, params.input.of("grids"), "grids"))
        cells = [cell for sheet in sheets for cell in matrix_cells(sheet, params)]
    except InputError as error:
        return None, [str(error)] if sheets else []
    return pd.DataFrame(cells) if cells else None, []
