"""Turns doubts into each rate's fitness and note."""

import numpy as np
import pandas as pd

from damstat.core.db import TEXT
from damstat.core.notices import Message
from damstat.rates.messages import Caution, NoRate, Unfit

_GRAVEST_FIRST = [NoRate, Unfit, Caution]
FIGURES = ["rate", "lower", "upper", "clustered_lower", "clustered_upper"]


class Doubt:
    """A reason to distrust the rates that `rows` marks, or all of them. Its message's class says how grave it is."""

    def __init__(self, message: Message, rows: pd.Series | None = None, **fields: object) -> None:
        self.message, self.text = message, message.text(**fields)
        self.rows = None if rows is None else set(rows.index[rows])

    def touches(self, row: object) -> bool:
        return self.rows is None or row in self.rows


def judged(rates: pd.DataFrame, doubts: list[Doubt]) -> pd.DataFrame:
    """`rates` with `fitness`, `note` and `note_codes`. A rate that the files cannot support is taken out."""
    doubts = sorted(doubts, key=lambda doubt: _GRAVEST_FIRST.index(type(doubt.message)))
    verdicts, unsupported = [], []
    for row in rates.index:
        own = [doubt for doubt in doubts if doubt.touches(row)]
        gravest = type(own[0].message) if own else None
        if gravest is NoRate:
            own = own[:1]
            unsupported.append(row)
        fitness = "good" if gravest is None else "caution" if gravest is Caution else "unfit"
        note, codes = "; ".join(doubt.text for doubt in own), "; ".join(doubt.message.code for doubt in own)
        verdicts.append((fitness, note or None, codes or None))
    columns = pd.DataFrame(verdicts, rates.index, ["fitness", "note", "note_codes"]).astype(TEXT)
    rates = rates.assign(**columns)
    rates.loc[unsupported, [name for name in FIGURES if name in rates]] = np.nan
    return rates
