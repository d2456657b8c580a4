"""Predictions as a table with a row for each dam and equation."""

from collections.abc import Collection, Iterable, Sequence

import numpy as np
import pandas as pd

from damstat.breach.equations.record import Catalogue, Equation
from damstat.breach.equations.symbols import QUANTITIES, RECOMMENDED
from damstat.breach.prediction import locks
from damstat.breach.prediction.calibration import Calibration
from damstat.breach.prediction.estimates import Estimates
from damstat.breach.prediction.marks import spelt_out
from damstat.core.db import TEXT
from damstat.core.errors import InputError, suggest
from damstat.core.units import factor
from damstat.params import Params

COLUMNS = ["name", "equation", "quantity", "value", "lower", "upper", "unit", "flags"]
# Up to here, text takes pandas's usual type. Beyond, equal cells go on sharing one string.
_MOST_ROWS_COPIED = 500_000


def predict_dams(
    dams: pd.DataFrame,
    calibration: Calibration,
    params: Params,
    only: Sequence[str] = (),
    locked: bool = False,
    say_locked: bool = True,
) -> pd.DataFrame:
    """The rows of the table `predictions`."""
    predictor = Predictor(calibration, params, only, locked)
    table = predictor.rows(dams)
    if say_locked:
        predictor.locks.warn()
    return joined([table])


def joined(batches: Iterable[pd.DataFrame]) -> pd.DataFrame:
    table = pd.concat(batches, ignore_index=True)
    if len(table) > _MOST_ROWS_COPIED:
        return table
    return table.astype({name: TEXT for name, kind in table.dtypes.items() if kind == np.dtype(object)})


def chosen_equations(catalogue: Catalogue, only: Sequence[str]) -> list[Equation]:
    """Those with one of `only` as their id, quantity or method: by quantity, and the recommended values last."""
    known = [*catalogue, *QUANTITIES, *dict.fromkeys(one.method for one in catalogue.values())]
    for name in only:
        if name not in known:
            raise InputError(f'"{name}" is not an equation, a method or a quantity.{suggest(name, known)}')
    chosen = [one for one in catalogue.values() if not only or {one.id, one.quantity, one.method} & set(only)]
    return sorted(chosen, key=lambda one: (one.id in RECOMMENDED, list(QUANTITIES).index(one.quantity)))


def unit_of(quantity: str, units: str) -> tuple[str, float]:
    """The unit to print a quantity in, and what to multiply its SI value by."""
    unit = QUANTITIES[quantity].us if units == "us" else QUANTITIES[quantity].si
    return unit, factor(QUANTITIES[quantity].si, unit) or 1


def shared_text(cells: Iterable[str | None] | np.ndarray) -> pd.Series:
    """A column whose equal cells stay one string: a million flags then take a few megabytes."""
    return pd.Series(cells, dtype=object)


class Predictor:
    """Predicts one batch of dams after another, and keeps count of what they lacked."""

    def __init__(
        self, calibration: Calibration, params: Params, only: Sequence[str] = (), locked: bool | Collection[str] = False
    ) -> None:
        """`locked` gives a row, with the reason, to every equation that has no value; or to those that it names."""
        self._calibration, self._params = calibration, params
        self._equations = chosen_equations(calibration.catalogue, only)
        self._always_shown = set(calibration.catalogue if locked is True else locked or ())
        # A side slope needs no size of the dam, and alone is no prediction.
        self._leading = [line for line, one in enumerate(self._equations) if one.quantity != "side_slope"]
        self._leading = self._leading or list(range(len(self._equations)))
        self.locks = locks.Locks()

    def rows(self, dams: pd.DataFrame) -> pd.DataFrame:
        """A row for each equation that a dam has the inputs for. A dam with none keeps one row, with the reason."""
        names = [equation.id for equation in self._equations]
        estimates = Estimates(dams, self._calibration, self._params, names)
        units, scales = zip(
            *(unit_of(one.quantity, self._params.predict.units) for one in self._equations), strict=True
        )
        # A line for each equation, and a last for the reason of a dam that has no prediction.
        bands = np.full((len(names) + 1, 3, len(dams)), np.nan)
        flags = np.full((len(names) + 1, 2, len(dams)), None, object)
        for line, name in enumerate(names):
            bands[line] = estimates.band(name) * scales[line]
            flags[line] = self._flags(estimates, name, np.isfinite(bands[line, 0]))
        shown = np.isfinite(bands[:, 0])
        shown &= shown[self._leading].any(axis=0)
        shown[np.isin([*names, ""], list(self._always_shown))] = ~estimates.skipped
        shown[-1] = ~shown.any(axis=0)
        flags[-1] = self._why_nothing(dams, estimates, shown[-1])

        dam, lines = np.nonzero(shown.T)
        labels = np.array([[*names, None], [*(one.quantity for one in self._equations), None], [*units, None]], object)
        return pd.DataFrame(
            {
                "name": shared_text(dams.name.to_numpy(object)[dam]),
                "equation": shared_text(labels[0, lines]),
                "quantity": shared_text(labels[1, lines]),
                **dict(zip(("value", "lower", "upper"), bands[lines, :, dam].T, strict=True)),
                "unit": shared_text(labels[2, lines]),
                "flags": shared_text(flags[lines, 0, dam]),
                "dam_id": shared_text(dams.dam_id.to_numpy(object, na_value=None)[dam]),
                "flag_codes": shared_text(flags[lines, 1, dam]),
                "source_row": dams.source_row.to_numpy()[dam],
            }
        )

    def _flags(self, estimates: Estimates, name: str, has_value: np.ndarray) -> np.ndarray:
        locked = ~has_value & ~estimates.skipped
        self.locks.count(estimates, name, locked)
        marks = [one.only(has_value) for one in estimates.marks(name)] if has_value.any() else []
        if name in self._always_shown:
            marks += locks.reasons(estimates.lacking(name), locked, estimates.other_reason(name))
        return spelt_out(marks, len(has_value))

    def _why_nothing(self, dams: pd.DataFrame, estimates: Estimates, empty: np.ndarray) -> np.ndarray:
        """The reason for being skipped, or else that of the equation that lacks the fewest inputs."""
        marks, unskipped = [], empty & ~estimates.skipped
        if unskipped.any():
            names = [self._equations[line].id for line in self._leading]
            lacks = [estimates.lacking(name) for name in names]
            nearest = np.argmin([sum(one.values(), np.zeros(len(dams))) for one in lacks], axis=0)
            for line in np.unique(nearest[unskipped]):
                otherwise = estimates.other_reason(names[line])
                marks += locks.reasons(lacks[line], unskipped & (nearest == line), otherwise)
        skips = dams[["skipped", "skip_code"]].to_numpy(object).T
        return np.where(estimates.skipped, skips, spelt_out(marks, len(dams)))
