"""A flag together with the dams that it holds for, and the text that a dam's flags come to."""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from damstat.core.notices import Message

SEPARATOR = "; "
Mask = np.ndarray | np.bool_


class Mark(NamedTuple):
    code: str
    text: str
    # A cell for each dam, or one for all.
    where: Mask

    def only(self, where: Mask) -> "Mark":
        return self._replace(where=self.where & where)


def mark(message: Message, where: Any = True, /, **fields: Any) -> Mark:
    return Mark(message.code, message.text(**fields), np.asarray(where, bool))


def merged(marks: Iterable[Mark]) -> list[Mark]:
    """The marks that hold for any dam, each once."""
    masks: dict[tuple[str, str], Mask] = {}
    for code, text, where in marks:
        if where.any():
            masks[code, text] = masks.get((code, text), np.False_) | where
    return [Mark(*words, where) for words, where in masks.items()]


def combinations(masks: Sequence[Mask], count: int) -> tuple[np.ndarray, list[list[int]]]:
    """Which combination of `masks` each of `count` dams has, and the masks that make up each combination."""
    numbers = np.zeros(count, np.intp)
    for where in masks:
        if not where.all():
            numbers = pd.factorize(2 * numbers + where)[0]
    examples = np.unique(numbers, return_index=True)[1]
    holds = np.array([np.broadcast_to(where, count)[examples] for where in masks]).reshape(len(masks), len(examples))
    return numbers, [np.flatnonzero(column).tolist() for column in holds.T]


def spelt_out(marks: Iterable[Mark], count: int) -> np.ndarray:
    """A row of texts and a row of codes, with a column for each dam. Dams with the same flags share one string."""
    marks = merged(marks)
    numbers, found = combinations([one.where for one in marks], count)
    texts = [SEPARATOR.join(marks[place].text for place in places) or None for places in found]
    codes = [SEPARATOR.join(marks[place].code for place in places) or None for places in found]
    return np.array([texts, codes], object)[:, numbers]


def flags_of(texts: Any, codes: Any) -> list[tuple[str, str]]:
    """The code and text of each flag in one row's `flags` and `flag_codes`."""
    if not isinstance(texts, str):
        return []
    return list(zip(codes.split(SEPARATOR), texts.split(SEPARATOR), strict=True))
