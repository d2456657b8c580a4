"""Reads the 0/1 breach grids, from a long table or from matrices, and checks them."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from damstat.core import notices
from damstat.core.errors import InputError, some
from damstat.ingest.sources import Source, open_grids
from damstat.ingest.table import raise_together, read_table
from damstat.params import Params
from damstat.risk.grid_matrices import holds_matrices, matrix_cells

_COLUMNS = ["depth_ft", "kd", "su", "breach"]


@dataclass
class BreachGrid:
    """Both axes ascend, and `breach[i, j]` belongs to `kd[i]` and `su[j]`."""

    depth_ft: float
    kd: np.ndarray
    su: np.ndarray
    breach: np.ndarray


def read_grids(source: Source, params: Params) -> list[BreachGrid]:
    sheets = open_grids(source, params)
    matrices = [sheet for sheet in sheets if holds_matrices(sheet)]
    if matrices:
        name = matrices[0].name.split(", sheet")[0]
        cells = pd.DataFrame(
            [cell for sheet in matrices for cell in matrix_cells(sheet, params)], columns=[*_COLUMNS, "place"]
        )
    else:
        table = read_table(source, "grids", params)
        name, cells = table.name, table.frame()
        cells["place"] = f"{name}, row " + cells.source_row.astype("str")
    _check_cells(cells, name)
    grids = [_as_grid(depth, rows, name) for depth, rows in cells.groupby("depth_ft")]
    _warn_unless_monotonic(grids, name)
    return grids


def _where(depth: float, kd: float, su: float) -> str:
    return f"(depth {depth:g} ft, kd {kd:g}, su {su:g})"


def _check_cells(cells: pd.DataFrame, name: str) -> None:
    if cells.empty:
        raise InputError(f"{name} holds no cells. docs/overtopping.md shows the layouts.")
    problems = [
        f"{row.place}: {column} is empty. Fill it in."
        for column in _COLUMNS[:3]
        for row in cells[cells[column].isna()].itertuples()
    ]
    problems += [
        f"{row.place}: breach is {row.breach:g}. Write 1 for a breach and 0 for none."
        for row in cells[cells.breach.notna() & ~cells.breach.isin([0, 1])].itertuples()
    ]
    distinct = cells.dropna(subset=_COLUMNS).drop_duplicates(_COLUMNS)
    problems += [
        f"{row.place}: {_where(row.depth_ft, row.kd, row.su)} is given as both 0 and 1. Keep one."
        for row in distinct[distinct.duplicated(_COLUMNS[:3])].itertuples()
    ]
    raise_together(problems)


def _as_grid(depth: float, rows: pd.DataFrame, name: str) -> BreachGrid:
    matrix = rows.groupby(["kd", "su"]).breach.max().unstack()
    kd, su, breach = matrix.index.to_numpy(float), matrix.columns.to_numpy(float), matrix.to_numpy(float)
    if holes := [_where(depth, kd[i], su[j]) for i, j in np.argwhere(np.isnan(breach))]:
        raise InputError(f"{name}: the grid has a hole at {some(holes)}. Fill in 0 or 1; nothing is guessed.")
    if min(breach.shape) < 2:
        raise InputError(f"{name}: the grid at {depth:g} ft needs at least two values of kd and two of su.")
    return BreachGrid(depth, kd, su, breach)


def _warn_unless_monotonic(grids: list[BreachGrid], name: str) -> None:
    """A breach should persist with more erodible soil, weaker soil or deeper water."""
    pairs = []
    for grid in grids:
        for step, wrong in (((1, 0), np.diff(grid.breach, axis=0) < 0), ((0, 1), np.diff(grid.breach, axis=1) > 0)):
            pairs += [
                f"{_where(grid.depth_ft, grid.kd[i], grid.su[j])} against "
                f"{_where(grid.depth_ft, grid.kd[i + step[0]], grid.su[j + step[1]])}"
                for i, j in np.argwhere(wrong)
            ]
    for shallow, deep in zip(grids, grids[1:], strict=False):
        kd, *rows = np.intersect1d(shallow.kd, deep.kd, return_indices=True)
        su, *columns = np.intersect1d(shallow.su, deep.su, return_indices=True)
        wrong = shallow.breach[np.ix_(rows[0], columns[0])] > deep.breach[np.ix_(rows[1], columns[1])]
        pairs += [
            f"{_where(shallow.depth_ft, kd[i], su[j])} against {deep.depth_ft:g} ft" for i, j in np.argwhere(wrong)
        ]
    if pairs:
        notices.warn(
            f"{name} is not monotonic: a breach vanishes with higher kd, lower su or deeper water. "
            f"Check {some(pairs, 12)}."
        )
