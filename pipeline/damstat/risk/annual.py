"""The probability of a breach by overtopping in a year: the response curve integrated over the loading."""

import numpy as np
import pandas as pd

from damstat.core import notices
from damstat.core.errors import InputError
from damstat.ingest.sources import Source
from damstat.ingest.table import raise_together, read_table
from damstat.params import Params
from damstat.risk.messages import Note, Warn

# Deeper floods are worth a warning if they could add this share.
_WORTH_A_WARNING = 0.1


def annual_probability(curve: pd.DataFrame, source: Source, params: Params) -> pd.DataFrame:
    """The row of `overtopping_annual`: the probability of a breach in a year, with its upper bound and notes.

    `srp_exact` is taken as linear in depth, and the exceedance probability as linear in logs.
    """
    load_depths, chances = _read_loading(source, params)
    grid_depths, responses = _from_the_crest(curve)
    first, last = load_depths[0], min(load_depths[-1], grid_depths[-1])
    if last < first:
        raise InputError(f"The loading starts at {first:g} ft, deeper than every grid. Add shallower depths.")
    depths = np.unique(np.r_[load_depths, grid_depths].clip(first, last))
    exceeded = np.exp(np.interp(depths, load_depths, np.log(chances)))
    response = np.interp(depths, grid_depths, responses)
    # By parts: each rise in the response counts with the mean exceedance across it.
    parts = np.r_[response[0] * exceeded[0], np.diff(response) * _logarithmic_means(exceeded)]
    annual = parts.sum()
    upper = annual + exceeded[-1] * (1 - response[-1])

    notes = []
    left_out = max([response[0], *responses[grid_depths < first]]) if first > 0 else 0
    if left_out > 0:
        notes.append(_warned(Warn.SHALLOW_FLOODS_LEFT_OUT, depth=first, response=left_out))
    if upper > (1 + _WORTH_A_WARNING) * annual:
        notes.append(_warned(Warn.DEEP_FLOODS_UNKNOWN, depth=last, upper=upper, annual=annual))
    is_lower_bound = bool(notes)
    first_grid = curve.depth_ft.min()
    shallow = depths <= first_grid
    # What the floods that stop short of the first grid add: the sum so far, less the floods that go deeper.
    assumed = parts[shallow].sum() - (response * exceeded)[shallow][-1] if first < first_grid else 0
    if assumed > annual / 2:
        notes.append(Note.RESTS_ON_SHALLOW_FLOODS.text(share=assumed / annual, depth=first_grid))
    row = {
        "annual_probability": annual,
        # Nothing limits what the floods shallower than the loading would add.
        "annual_probability_upper": np.nan if left_out > 0 else upper,
        "is_lower_bound": is_lower_bound,
        "note": " ".join(notes) or None,
    }
    return pd.DataFrame([row])


def _warned(warning: Warn, **fields: float) -> str:
    notices.warn(warning, **fields)
    return warning.text(**fields)


def _from_the_crest(curve: pd.DataFrame) -> tuple[np.ndarray, np.ndarray]:
    """Depths and responses. Without overtopping there is no breach by it, unless a grid at depth 0 says so."""
    depths, responses = curve.sort_values("depth_ft")[["depth_ft", "srp_exact"]].to_numpy(float).T
    return (np.r_[0, depths], np.r_[0, responses]) if depths[0] > 0 else (depths, responses)


def _logarithmic_means(values: np.ndarray) -> np.ndarray:
    """The mean between each value and the next, of a quantity that falls exponentially."""
    drops = -np.diff(np.log(values))
    return values[:-1] * np.divide(-np.expm1(-drops), drops, out=np.ones_like(drops), where=drops > 0)


def _read_loading(source: Source, params: Params) -> tuple[np.ndarray, np.ndarray]:
    table = read_table(source, "loading", params)
    rows = table.frame().sort_values("depth_ft")
    faults = {
        "depth_ft": (rows.depth_ft.isna() | rows.depth_ft.duplicated(), "is empty or repeated. Give each depth once"),
        "aep": (~(rows.aep <= 1) | (rows.aep.diff() > 0), "must be a probability, and must not rise with depth"),
    }
    raise_together(
        [
            f"{table.place(row, column)}: it {remedy}."
            for column, (bad, remedy) in faults.items()
            for row in rows.source_row[bad]
        ]
    )
    if len(rows) < 2:
        raise InputError(f"{table.name} needs at least two depths.")
    return rows.depth_ft.to_numpy(), rows.aep.to_numpy()
