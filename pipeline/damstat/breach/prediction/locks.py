"""Why equations give no value, and which inputs would unlock the most."""

from collections import Counter
from collections.abc import Iterator

import numpy as np

from damstat.breach.equations.evaluate import Columns
from damstat.breach.prediction.estimates import Estimates
from damstat.breach.prediction.marks import Mark, combinations, mark
from damstat.breach.prediction.messages import Reason, Warn
from damstat.core import notices
from damstat.core.errors import some

# With the words around them, the steps then fit a line of 120 columns.
_MOST_CHARACTERS = 85
_THEN = "; then "


def flag_for(column: str) -> str:
    """The command line's flag for a column: --water-depth for water_depth_m."""
    return "--" + column.removesuffix("_m3").removesuffix("_m").replace("_", "-")


def needs(lacks: Columns, dams: np.ndarray) -> list[tuple[tuple[str, ...], np.ndarray]]:
    """Each set of columns that some of `dams` lack, with those dams. The set may be empty."""
    columns = list(lacks)
    numbers, found = combinations([lacks[column] for column in columns], len(dams))
    groups = [
        (tuple(columns[one] for one in places), dams & (numbers == number)) for number, places in enumerate(found)
    ]
    return [(missing, where) for missing, where in groups if where.any()]


def reasons(lacks: Columns, dams: np.ndarray, otherwise: Reason) -> list[Mark]:
    return [
        mark(Reason.NEEDS if missing else otherwise, where, inputs=", ".join(missing))
        for missing, where in needs(lacks, dams)
    ]


class Locks:
    """Counts the predictions that were not made, by what they lack."""

    def __init__(self) -> None:
        self._counts: Counter[frozenset[str]] = Counter()
        self._no_form: dict[str, None] = {}

    def count(self, estimates: Estimates, name: str, locked: np.ndarray) -> None:
        if not locked.any() or estimates.other_reason(name) is Reason.NOT_FITTED:
            return
        for missing, where in needs(estimates.lacking(name), locked):
            if missing:
                self._counts[frozenset(missing)] += int(where.sum())
            else:
                self._no_form[name] = None

    def warn(self) -> None:
        steps: list[str] = []
        for columns, gain in self._best_steps():
            *others, last = map(flag_for, sorted(columns))
            flags = f"{', '.join(others)} and {last}" if others else last
            noun = "prediction" if gain == 1 else "predictions"
            step = f"{flags} for {gain:,}" if steps else f"{flags} for {gain:,} more {noun}"
            if steps and len(_THEN.join([*steps, step])) > _MOST_CHARACTERS:
                break
            steps.append(step)
        if steps:
            notices.warn(Warn.UNLOCK, steps=_THEN.join(steps))
        if self._no_form:
            notices.warn(Warn.NO_FORM, equations=some(list(self._no_form)))

    def _best_steps(self) -> Iterator[tuple[frozenset[str], int]]:
        """The columns that gain the most predictions for each one given, with that gain; then the next best."""
        counts = self._counts
        while counts:
            gains = {given: sum(count for missing, count in counts.items() if missing <= given) for given in counts}
            best = max(sorted(gains, key=sorted), key=lambda given: gains[given] / len(given))
            yield best, gains[best]
            left: Counter[frozenset[str]] = Counter()
            for missing, count in counts.items():
                if missing - best:
                    left[missing - best] += count
            counts = left
