"""A made-up inventory and failure list whose true hazard is known. No dam in them exists."""

import numpy as np
import pandas as pd

BASE_HAZARD = 2e-4
YOUNG_UP_TO, YOUNG_RATIO = 8, 3.0
CONCRETE_RATIO = 2.0
LAST_YEAR = 2006
DESCRIPTION = (
    f"The true hazard is {BASE_HAZARD:g} per dam-year, times {YOUNG_RATIO:g} up to age {YOUNG_UP_TO} "
    f"and times {CONCRETE_RATIO:g} for the concrete group. The year of completion carries half of it."
)

_TYPES = {"earth": 0.76, "rockfill": 0.04, "gravity": 0.07, "arch": 0.03, "concrete": 0.03, "masonry": 0.01}
_TYPES |= {"tailings": 0.03, "": 0.03}
_CONCRETE = ["gravity", "arch", "concrete"]
# The default rule's year for an undated dam is the true one here, so that the rule adds no bias.
_UNDATED_SHARE, _UNDATED_YEAR = 0.06, 1963
_REPAIRED_SHARE = 0.5
# Dams that are taken down without having failed, and that the inventory keeps with a year of removal.
_REMOVED_SHARE = 0.04
_NO_HEIGHT_SHARE, _LIST_OMITS_SHARE = 0.01, 0.3


def true_hazard(young: np.ndarray | bool, concrete: np.ndarray | bool) -> np.ndarray:
    """The made-up dams' chance of failing, per dam-year."""
    return BASE_HAZARD * np.where(young, YOUNG_RATIO, 1) * np.where(concrete, CONCRETE_RATIO, 1)


def generate(seed: int, large_dams: int = 12_000) -> tuple[pd.DataFrame, pd.DataFrame]:
    """An inventory and a failure list in the plain layout. A failed dam is repaired, or leaves the inventory."""
    random = np.random.default_rng(seed)
    dams = _dams(random, large_dams)
    built = dams.year_completed.fillna(_UNDATED_YEAR).to_numpy(int)
    ended = dams.year_removed.fillna(LAST_YEAR).to_numpy(int)
    ages = np.arange(LAST_YEAR - built.min() + 1)
    hazard = true_hazard(ages[None, :] <= YOUNG_UP_TO, dams.dam_type.isin(_CONCRETE).to_numpy()[:, None])
    # A dam is completed half-way through a year, on average.
    hazard[:, 0] /= 2
    failed = (random.random(hazard.shape) < hazard) & (built[:, None] + ages <= ended[:, None])
    lost = failed.any(axis=1) & dams.year_completed.notna().to_numpy() & (random.random(len(dams)) >= _REPAIRED_SHARE)
    failed[lost] &= failed[lost].cumsum(axis=1) == 1
    rows, failure_ages = np.nonzero(failed)
    causes = random.choice(["overtopping", "piping", "other"], len(rows), p=[0.45, 0.35, 0.2])
    failures = dams.iloc[rows].drop(columns="year_removed").assign(year_failed=built[rows] + failure_ages, cause=causes)
    # Each file omits some of what the other knows. Only the list can describe a dam that is lost.
    for column in ("dam_type", "height_ft", "year_completed", "hazard"):
        failures[column] = failures[column].mask(~lost[rows] & (random.random(len(rows)) < _LIST_OMITS_SHARE))
    dams["height_ft"] = dams.height_ft.mask(random.random(len(dams)) < _NO_HEIGHT_SHARE)
    return dams[~lost], failures


def _dams(random: np.random.Generator, large_dams: int) -> pd.DataFrame:
    small_dams = large_dams // 4
    count = large_dams + small_dams
    undated = random.random(count) < _UNDATED_SHARE
    built = np.where(undated, _UNDATED_YEAR, random.triangular(1870, 1968, LAST_YEAR + 1, count).astype(int))
    tall = np.minimum(40 * random.random(large_dams) ** (-1 / 2.0), 780)
    numbers = pd.Series(np.arange(1, count + 1)).astype("str").str.zfill(5)
    removed = pd.Series(random.integers(built, LAST_YEAR + 1), dtype="Int64")
    return pd.DataFrame(
        {
            "dam_id": "SYN" + numbers,
            "name": "Synthetic dam " + numbers,
            "dam_type": random.choice(list(_TYPES), count, p=list(_TYPES.values())),
            "height_ft": np.r_[tall, random.uniform(10, 39, small_dams)].round(),
            "year_completed": pd.Series(built, dtype="Int64").mask(undated),
            "year_removed": removed.where(random.random(count) < _REMOVED_SHARE),
            "hazard": random.choice(["high", "significant", "low"], count),
        }
    )
