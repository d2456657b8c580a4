"""The probability of a breach by overtopping in a year: the response curve integrated over the loading."""

import re

import numpy as np
import pandas as pd

from damstat.core import notices
from damstat.core.errors import InputError
from damstat.core.notices import Message
from damstat.core.units import convert, factor
from damstat.ingest.numbers import BadCell, NumberReader
from damstat.ingest.sources import Source
from damstat.ingest.table import InputTable, raise_together, read_table
from damstat.params import Params
from damstat.storage.export import scientific

# Deeper floods are worth a warning if they could add this share.
_WORTH_A_WARNING = 0.1


class Warn(Message):
    """Why an annual probability is only a lower bound."""

    SHALLOW_FLOODS_LEFT_OUT = (
        "The annual probability is a lower bound, and may be far too low. The loading starts at {depth:g} ft, and "
        "the probability of a breach has reached {response:.2g} by that depth. Shallower floods are more frequent, "
        "and they are left out. Add the probability of reaching the crest, at depth 0."
    )
    DEEP_FLOODS_UNKNOWN = (
        "The annual probability is a lower bound. Floods deeper than {depth:g} ft are given the response at that "
        "depth. If they all breach, it is {upper} and not {annual}. Extend the grids and the loading."
    )


class Note(Message):
    """Kept with a result."""

    RESTS_ON_SHALLOW_FLOODS = (
        "{share:.0%} of the annual probability comes from floods shallower than the first grid, at {depth:g} ft, "
        "where the response is assumed to rise in a straight line from 0 at the crest. "
        "A shallower grid would test that."
    )


def annual_probability(curve: pd.DataFrame, source: Source, params: Params) -> pd.DataFrame:
    """The row of `overtopping_annual`: the probability of a breach in a year, with its upper bound and notes.

    `srp_exact` is taken as linear in depth, and the exceedance probability as linear in logs.
    """
    load_depths, chances = _read_loading(source, params)
    grid_depths, responses = _from_the_crest(curve)
    first, last = max(load_depths[0], 0), min(load_depths[-1], grid_depths[-1])
    if last < first:
        raise InputError(
            f"The loading starts at {first:g} ft, deeper than every grid. Add shallower depths, or check the crest."
        )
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
        notes.append(_warned(Warn.DEEP_FLOODS_UNKNOWN, depth=last, upper=scientific(upper), annual=scientific(annual)))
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


def _warned(warning: Warn, **fields: float | str) -> str:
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
    """Rising depths over the crest in ft, and the annual probability that each is exceeded."""
    table = read_table(source, "loading", params)
    rows, crest = table.frame(), params.overtopping.crest_elevation
    level = "elevation_ft" if crest or "depth_ft" not in table.headers else "depth_ft"
    chance = "aep" if "aep" in table.headers else "return_period"
    rows["depth"] = rows[level] if level == "depth_ft" else (rows[level] - _crest_ft(table, params)).round(6)
    rows["chance"] = rows.aep if chance == "aep" else 1 / rows.return_period
    rows = rows.sort_values("depth")
    order = "be a probability, and must not rise" if chance == "aep" else "be a year or more, and must not fall"
    faults = {
        level: (rows.depth.isna() | rows.depth.duplicated(), "is empty or repeated. Give each level once"),
        chance: (~(rows.chance <= 1) | (rows.chance.diff() > 0), f"must {order} with depth"),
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
    if rows.depth.max() <= 0:
        raise InputError(
            f"{table.name} never rises above the crest, so it says nothing of overtopping. Extend it to rarer floods"
            + (", or check --crest-elevation." if crest else ".")
        )
    return rows.depth.to_numpy(), rows.chance.to_numpy()


def _crest_ft(table: InputTable, params: Params) -> float:
    """The crest's elevation in ft. With no unit of its own, it is in that of the loading's header."""
    crest = params.overtopping.crest_elevation
    if not crest:
        raise InputError(
            f'{table.name} gives elevations, so give the crest\'s too: --crest-elevation "1000 ft", '
            "or overtopping.crest_elevation in params.yaml."
        )
    if "elevation_ft" not in table.headers:
        raise InputError(f"{table.name} gives depths over the crest, and no elevations. Leave out the crest elevation.")
    try:
        value, unit, bound = NumberReader([], mark=params.input.of("loading").decimal, role="loading").read(crest)
    except BadCell as problem:
        raise InputError(f'The crest elevation "{crest}" {problem}') from None
    words = re.findall("[a-z]+", table.headers["elevation_ft"].lower())
    unit = unit or next((word for word in reversed(words) if word != "in" and factor(word, "ft")), "")
    if bound or not factor(unit, "ft"):
        raise InputError(f'The crest elevation is "{crest}". Give a number with its unit, such as "1000 ft".')
    return convert(value, unit, "ft")
