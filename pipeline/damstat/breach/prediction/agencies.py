"""The ranges that agencies give for the breach of an earth or rockfill dam."""

import numpy as np

from damstat.breach.prediction.marks import Mark, combinations, mark
from damstat.breach.prediction.messages import Flag

WIDTH, SLOPE, TIME = "mean width over dam height", "side slope", "failure time"
# USACE TD-39, Table 3. Times are in hours. Very large reservoirs may exceed them.
RANGES = {
    "FERC": {WIDTH: (1, 5), SLOPE: (0, 1), TIME: (0.1, 1)},
    "NWS": {WIDTH: (2, 5), SLOPE: (0, 1), TIME: (0.1, 1)},
    "USACE": {WIDTH: (0.5, 5), SLOPE: (0, 1), TIME: (0.1, 4)},
}
# Colorado's two checks, second-hand: mean width over breach height, and over time and water depth.
_LEAST_WIDTH = 0.6
_RATES = (1.6, 21)


def compare(measures: dict[str, np.ndarray]) -> tuple[np.ndarray, list[Mark]]:
    """For each dam, the agencies whose ranges hold the breach; and a flag for a measure that none of them holds.

    Without a width and a time there is no answer. A method with no slope is judged on those two.
    """
    outside = {
        agency: {what: (measures[what] < low) | (measures[what] > high + 1e-9) for what, (low, high) in ranges.items()}
        for agency, ranges in RANGES.items()
    }
    within = [~np.any(list(checks.values()), axis=0) for checks in outside.values()]
    numbers, found = combinations(within, len(measures[WIDTH]))
    names = np.array([", ".join(list(RANGES)[place] for place in places) or "none" for places in found], object)
    marks = [
        mark(Flag.OUTSIDE_AGENCIES, np.all([checks[what] for checks in outside.values()], axis=0), what=what)
        for what in measures
    ]
    answers = names[numbers]
    answers[np.isnan(measures[WIDTH] + measures[TIME])] = None
    return answers, marks


def colorado(width: np.ndarray, time: np.ndarray, breach_height: np.ndarray, depth: np.ndarray) -> list[Mark]:
    rate = width / time / depth
    return [
        mark(Flag.COLORADO_WIDTH, width < _LEAST_WIDTH * breach_height),
        mark(Flag.COLORADO_RATE, (rate < _RATES[0]) | (rate > _RATES[1])),
    ]
