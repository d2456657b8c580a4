"""Predictions as a table with a row for each dam and equation, and the inputs that would give more."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence

import numpy as np
import pandas as pd

from damstat.breach.equations.catalogue import Catalogue, Equation
from damstat.breach.equations.evaluate import Columns
from damstat.breach.equations.symbols import QUANTITIES, RECOMMENDED, SYMBOLS
from damstat.breach.prediction.calibration import Calibration
from damstat.breach.prediction.estimates import Estimates
from damstat.breach.prediction.messages import Mark, Reason, Warn, combinations, flag_columns, mark
from damstat.core import notices
from damstat.core.db import TEXT
from damstat.core.errors import InputError, some, suggest
from damstat.core.units import factor
from damstat.params import Params

COLUMNS = ["name", "equation", "quantity", "value", "lower", "upper", "unit", "flags"]
# Up to here, text takes pandas's usual type. Beyond, equal cells go on sharing one string.
_MOST_ROWS_COPIED = 500_000
# With the words around them, the steps then fit a line of 120 columns.
_MOST_CHARACTERS = 85
_THEN = "; then "
# The symbols that make do with another column than the one that they ask for.
_STAND_INS = {"hdam": "breach_height_m", "Vr": "storage_m3"}
# What a prediction lacks. Each need is the columns of which any one would meet it, the best first.
Needs = frozenset[tuple[str, ...]]


def predict_dams(
    dams: pd.DataFrame,
    calibration: Calibration,
    params: Params,
    only: Sequence[str] = (),
) -> pd.DataFrame:
    """The rows of the table `predictions`."""
    return concat_batches([Predictor(calibration, params, only).rows(dams)])


def concat_batches(batches: Iterable[pd.DataFrame]) -> pd.DataFrame:
    """The batches of predictions as one table."""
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


def text_column(cells: Iterable[str | None] | np.ndarray) -> pd.Series:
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
        self.missing_inputs = MissingInputs()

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
                "name": text_column(dams.name.to_numpy(object)[dam]),
                "equation": text_column(labels[0, lines]),
                "quantity": text_column(labels[1, lines]),
                **dict(zip(("value", "lower", "upper"), bands[lines, :, dam].T, strict=True)),
                "unit": text_column(labels[2, lines]),
                "flags": text_column(flags[lines, 0, dam]),
                "dam_id": text_column(dams.dam_id.to_numpy(object, na_value=None)[dam]),
                "flag_codes": text_column(flags[lines, 1, dam]),
                "source_row": dams.source_row.to_numpy()[dam],
            }
        )

    def _flags(self, estimates: Estimates, name: str, has_value: np.ndarray) -> np.ndarray:
        locked = ~has_value & ~estimates.skipped
        self.missing_inputs.count(estimates, name, locked)
        marks = [one.only(has_value) for one in estimates.marks(name)] if has_value.any() else []
        if name in self._always_shown:
            marks += reasons_for_no_value(estimates.lacking(name), locked, estimates.other_reason(name))
        return flag_columns(marks, len(has_value))

    def _why_nothing(self, dams: pd.DataFrame, estimates: Estimates, empty: np.ndarray) -> np.ndarray:
        """The reason for being skipped, or else that of the equation that lacks the fewest inputs."""
        marks, unskipped = [], empty & ~estimates.skipped
        if unskipped.any():
            names = [self._equations[line].id for line in self._leading]
            lacks = [estimates.lacking(name) for name in names]
            nearest = np.argmin([sum(one.values(), np.zeros(len(dams))) for one in lacks], axis=0)
            for line in np.unique(nearest[unskipped]):
                otherwise = estimates.other_reason(names[line])
                marks += reasons_for_no_value(lacks[line], unskipped & (nearest == line), otherwise)
        skips = dams[["skipped", "skip_code"]].to_numpy(object).T
        return np.where(estimates.skipped, skips, flag_columns(marks, len(dams)))


def _flag_for(column: str) -> str:
    """The command line's flag for a column: --water-depth for water_depth_m."""
    return "--" + _keyword_for(column).replace("_", "-")


def _keyword_for(column: str) -> str:
    return column.removesuffix("_m3").removesuffix("_m")


def _missing_sets(lacks: Columns, dams: np.ndarray) -> list[tuple[tuple[str, ...], np.ndarray]]:
    """Each set of columns that some of `dams` lack, with those dams. The set may be empty."""
    columns = list(lacks)
    numbers, found = combinations([lacks[column] for column in columns], len(dams))
    groups = [
        (tuple(columns[one] for one in places), dams & (numbers == number)) for number, places in enumerate(found)
    ]
    return [(missing, where) for missing, where in groups if where.any()]


def reasons_for_no_value(lacks: Columns, dams: np.ndarray, otherwise: Reason) -> list[Mark]:
    """For each of `dams`, the columns that it lacks; or if it lacks none, the reason `otherwise`."""
    return [
        mark(Reason.NEEDS if missing else otherwise, where, inputs=", ".join(missing))
        for missing, where in _missing_sets(lacks, dams)
    ]


class MissingInputs:
    """Counts the predictions that were not made, by what they lack."""

    def __init__(self) -> None:
        # By equation, and then by what the dams lack.
        self._counts: dict[str, Counter[Needs]] = defaultdict(Counter)
        self._no_form: dict[str, None] = {}
        # Given their inputs, these may still have no form for the dam's type or mode.
        self._by_class: set[str] = set()

    def count(self, estimates: Estimates, name: str, locked: np.ndarray) -> None:
        """Notes what the dams in `locked` lack for the equation `name`."""
        if not locked.any() or estimates.other_reason(name) is Reason.NOT_FITTED:
            return
        inputs = estimates.catalogue[name].inputs
        if {"type", "mode"} & set(inputs):
            self._by_class.add(name)
        for missing, where in _missing_sets(estimates.lacking(name), locked):
            if missing:
                self._counts[name][frozenset(_ways_to_give(column, inputs) for column in missing)] += int(where.sum())
            else:
                self._no_form[name] = None

    def warn(self, asked_for: Collection[str] | None = None) -> None:
        """Warns of the flags that would give the most predictions; or of the keywords, for equations `asked_for`."""
        names = {*self._counts, *self._no_form} if asked_for is None else asked_for
        spelt, option = (_flag_for, "--locked") if asked_for is None else (_keyword_for, "locked=True")
        steps: list[str] = []
        unsure = self._total(self._by_class.intersection(names))
        for columns, gain in _best_steps(self._total(names)):
            before, unsure = unsure.total(), _still_lacking(unsure, columns)
            count = f"{'up to ' if unsure.total() < before else ''}{gain:,}"
            *others, last = map(spelt, sorted(columns))
            flags = f"{', '.join(others)} and {last}" if others else last
            noun = "prediction" if gain == 1 else "predictions"
            step = f"{flags} for {count}" if steps else f"{flags} for {count} more {noun}"
            if steps and len(_THEN.join([*steps, step])) > _MOST_CHARACTERS:
                break
            steps.append(step)
        if steps:
            notices.warn(Warn.UNLOCK, steps=_THEN.join(steps), option=option)
        if no_form := [name for name in self._no_form if name in names]:
            notices.warn(Warn.NO_FORM, equations=some(no_form))

    def _total(self, names: Iterable[str]) -> Counter[Needs]:
        return sum((self._counts[name] for name in names), Counter())


def _ways_to_give(column: str, symbols: list[str]) -> tuple[str, ...]:
    """`column`, and then any that may stand in for it in an equation of these symbols."""
    users = [symbol for symbol in symbols if SYMBOLS[symbol].needs == column]
    return (column, _STAND_INS[users[0]]) if len(users) == 1 and users[0] in _STAND_INS else (column,)


def _best_steps(counts: Counter[Needs]) -> Iterator[tuple[frozenset[str], int]]:
    """The columns that gain the most predictions for each one given, with that gain; then the next best."""
    while counts:
        choices = sorted({frozenset(need[0] for need in needs) for needs in counts}, key=sorted)
        left = {given: _still_lacking(counts, given) for given in choices}
        gains = {given: counts.total() - left[given].total() for given in choices}
        best = max(choices, key=lambda given: gains[given] / len(given))
        yield best, gains[best]
        counts = left[best]


def _still_lacking(counts: Counter[Needs], given: frozenset[str]) -> Counter[Needs]:
    left: Counter[Needs] = Counter()
    for needs, count in counts.items():
        if unmet := frozenset(need for need in needs if given.isdisjoint(need)):
            left[unmet] += count
    return left
