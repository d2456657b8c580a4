"""Reads the 0/1 breach grids, from a long table or from matrices, and checks them."""

import re
from dataclasses import dataclass
from os import PathLike
from pathlib import Path

import numpy as np
import pandas as pd

from damstat.core import notices
from damstat.core.errors import InputError, some
from damstat.core.notices import Message
from damstat.ingest.inspection import describe_matrices
from damstat.ingest.sheet import Sheet
from damstat.ingest.sources import Source, open_sheets
from damstat.ingest.table import raise_together, read_table
from damstat.params import Params
from damstat.risk.grid_matrices import holds_matrices, matrix_cells

_COLUMNS = ["depth_ft", "kd", "su", "breach"]
# Beside a kd of 0.01, an su of 2.500 reads as two and a half. Only its size shows that it means 2500.
_THOUSANDS = re.compile(r"([1-9]\d{0,2})[.,](\d{3})(?![\deE])")
_SOFTEST_SOIL_PSF = 50


class Warn(Message):
    """Doubts about the grids."""

    GRID_NOT_MONOTONIC = (
        "{file} is not monotonic: a breach vanishes with higher kd, lower su or deeper water. Check {cells}."
    )
    SYNTHETIC_GRIDS = "These grids are synthetic, so the curve describes no real dam."


@dataclass
class DepthOutcomes:
    """Which soils breach at one depth. Both axes ascend, and `breach[i, j]` belongs to `kd[i]` and `su[j]`."""

    depth_ft: float
    kd: np.ndarray
    su: np.ndarray
    breach: np.ndarray


def read_grids(source: Source, params: Params) -> list[DepthOutcomes]:
    """The outcomes at each depth, shallowest first, with kd in (ft/h)/psf and su in psf."""
    sheets = open_sheets(source, params.input.of("grids"), "grids")
    if matrices := [sheet for sheet in sheets if holds_matrices(sheet)]:
        name = Path(source).name if isinstance(source, str | PathLike) else matrices[0].name
        cells = pd.DataFrame([cell for sheet in matrices for cell in matrix_cells(sheet, params)])
        if len(cells) and not params.input.shipped:
            notices.note_columns([{"file": name, "role": "grids"} | row for row in describe_matrices(cells)])
    else:
        name, cells = _long_table(sheets, params)
    _check_cells(cells, name)
    grids = [_as_grid(depth, rows, name) for depth, rows in cells.groupby("depth_ft")]
    _warn_unless_monotonic(grids, name)
    return grids


def _long_table(sheets: list[Sheet], params: Params) -> tuple[str, pd.DataFrame]:
    """The table's name, and its rows with the fields of `GridCell`."""
    table = read_table(sheets, "grids", params)
    cells = table.frame()
    cells["place"] = [f"{table.name}, row {row}" for row in cells.source_row]
    cells["su_as_written"] = ""
    if (cells.su < _SOFTEST_SOIL_PSF).any():
        sheet = next(sheet for sheet in sheets if sheet.name == table.name)
        column = next(row.index(table.headers["su"]) for row in sheet.head if table.headers["su"] in row)
        written = ["".join(row[column : column + 1]) for row in sheet.rows()]
        cells["su_as_written"] = [written[row - 1] for row in cells.source_row]
    return table.name, cells


def _where(depth: float, kd: float, su: float) -> str:
    return f"(depth {depth:g} ft, kd {kd:g}, su {su:g})"


def _check_cells(cells: pd.DataFrame, name: str) -> None:
    if cells.empty:
        raise InputError(f"{name} holds no cells. docs/risk.md shows the layouts.")
    problems = [
        f"{row.place}: {column} is empty. Fill it in."
        for column in _COLUMNS[:3]
        for row in cells[cells[column].isna()].itertuples()
    ]
    problems += [
        f"{row.place}: breach is {row.breach:g}. Write 1 for a breach and 0 for none."
        for row in cells[cells.breach.notna() & ~cells.breach.isin([0, 1])].itertuples()
    ]
    too_soft = cells[cells.su < _SOFTEST_SOIL_PSF].drop_duplicates("su_as_written")
    problems += [
        f'{row.place}: su "{found[0]}" reads as {row.su:g} psf, which is no soil. If that mark separates thousands, '
        f"write {found[1]}{found[2]}; if it is a decimal mark, write {found[0]}0."
        for row in too_soft.itertuples()
        if (found := _THOUSANDS.match(row.su_as_written.strip(" ")))
    ]
    distinct = cells.dropna(subset=_COLUMNS).drop_duplicates(_COLUMNS)
    problems += [
        f"{row.place}: {_where(row.depth_ft, row.kd, row.su)} is given as both 0 and 1. Keep one."
        for row in distinct[distinct.duplicated(_COLUMNS[:3])].itertuples()
    ]
    raise_together(problems)


def _as_grid(depth: float, rows: pd.DataFrame, name: str) -> DepthOutcomes:
    matrix = rows.groupby(["kd", "su"]).breach.max().unstack()
    kd, su, breach = matrix.index.to_numpy(float), matrix.columns.to_numpy(float), matrix.to_numpy(float)
    if holes := [_where(depth, kd[i], su[j]) for i, j in np.argwhere(np.isnan(breach))]:
        raise InputError(f"{name}: the grid has a hole at {some(holes)}. Fill in 0 or 1; nothing is guessed.")
    if min(breach.shape) < 2:
        raise InputError(f"{name}: the grid at {depth:g} ft needs at least two values of kd and two of su.")
    return DepthOutcomes(depth, kd, su, breach)


def _warn_unless_monotonic(grids: list[DepthOutcomes], name: str) -> None:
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
        notices.warn(Warn.GRID_NOT_MONOTONIC, file=name, cells=some(pairs, 12))
