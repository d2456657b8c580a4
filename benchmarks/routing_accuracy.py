"""Measures the solver's errors for docs/outflow.md: python benchmarks/routing_accuracy.py

Every dam here is synthetic. The status is 1 if a target is missed.
"""

import sys
from dataclasses import replace
from itertools import product

import numpy as np

from damstat.breach.outflow.hydraulics import GRAVITY, Breaches
from damstat.breach.outflow.reservoir import NO_INFLOW, Inflow, PowerLaw, Reservoir, StorageTable
from damstat.breach.outflow.routing import route
from damstat.params.sections import Outflow

MOST_CLOSED_FORM, MOST_VOLUME, MOST_HALVED = 0.005, 0.001, 0.005
# Depth in metres and volume in cubic metres.
POOLS = {"farm pond": (2, 1e3), "small dam": (8, 3e5), "large dam": (80, 4e8), "largest reservoir": (120, 2e11)}
BREACHES = 200
# Walder and O'Connor's dimensionless peak for each eta, with a storage exponent of 2.
DOWNCUTTING = {0.1: 0.177, 0.6: 0.876, 2: 1.517, 5: 1.756, 1e4: 1.939}


def overtopped(*sizes: np.ndarray | float) -> Breaches:
    bottom, slope, height, seconds = (np.array(size, float, ndmin=1) for size in np.broadcast_arrays(*sizes))
    return Breaches(bottom, slope, height, seconds, height, np.zeros(len(height), bool))


def closed_form_errors(depth: float, volume: float) -> tuple[float, float]:
    """The worst error along a sudden rectangular breach's hydrograph, and in the peaks of steady downcutting."""
    run = route(overtopped(2 * depth, 0, depth, 0), PowerLaw(depth, volume, 1), NO_INFLOW, Outflow())
    head = (depth**-0.5 + 1.705 * 2 * depth * run.time / (2 * volume / depth)) ** -2
    sudden = run.outflow / (1.705 * 2 * depth * head**1.5)
    eta, peak = np.array(list(DOWNCUTTING.items())).T
    seconds = volume / (eta * depth**2 * np.sqrt(GRAVITY * depth))
    breaches = overtopped(2.5 * depth, 1 / np.tan(np.radians(35)), depth, seconds)
    steady = route(breaches, PowerLaw(depth, volume, 2), NO_INFLOW, Outflow()).peak / np.sqrt(GRAVITY * depth**5) / peak
    return np.abs(sudden - 1).max(), np.abs(steady - 1).max()


def random_breaches(depth: float) -> Breaches:
    """Half are pipes, and a quarter form in one minute. The pool is from over the crest to far under it."""
    random, run = np.random.default_rng(0), np.arange(BREACHES)

    def spread(low: float, high: float) -> np.ndarray:
        return np.exp(random.uniform(np.log(low), np.log(high), BREACHES))

    height, piping = depth * spread(0.8, 2.5), run < BREACHES / 2
    seconds = np.where(run % 4 == 0, 60, spread(60, 86_400))
    start = np.minimum(depth, height) * np.where(piping, random.random(BREACHES), 1)
    return Breaches(height * spread(0.2, 20), spread(0.1, 3), height, seconds, start, piping)


def reservoirs(depth: float, volume: float) -> list[Reservoir]:
    """A power law, and a coarse table whose surface area jumps sixfold at one row."""
    table = StorageTable(depth, depth * np.array([0, 0.3, 0.6, 1, 1.5]), volume * np.array([0, 0.03, 0.21, 1, 2.5]))
    return [PowerLaw(depth, volume, 2.5), table]


def inflows(depth: float) -> list[Inflow]:
    """None, a steady one, and a sharp flood that is larger than a narrow breach can pass."""
    flow = 5 * depth**2.5
    flood = Inflow(np.array([0, 3000, 3600, 5400, 20_000.0]), flow * np.array([0.01, 0.05, 1, 0.2, 0]))
    return [NO_INFLOW, Inflow.steady(0.02 * flow), flood]


def solver_errors(depth: float, volume: float) -> tuple[float, float]:
    """The worst loss of water, and the worst change in the peak with half the step."""
    breaches, lost, moved = random_breaches(depth), 0.0, 0.0
    for pool, inflow, growth in product(reservoirs(depth, volume), inflows(depth), ("linear", "sine")):
        settings = replace(Outflow(), growth=growth)
        runs = route(breaches, pool, inflow, settings)
        passed = (np.diff(runs.time) * (runs.outflow[:, 1:] + runs.outflow[:, :-1]) / 2).sum(axis=1)
        water = volume + inflow.volume(runs.time[:, -1])
        lost = max(lost, np.abs((passed + runs.volume[:, -1]) / water - 1).max())
        finer = route(breaches, pool, inflow, replace(settings, steps=2 * settings.steps))
        moved = max(moved, np.abs(runs.peak / finer.peak - 1).max())
    return lost, moved


def main() -> int:
    limits, missed = (MOST_CLOSED_FORM, MOST_CLOSED_FORM, MOST_VOLUME, MOST_HALVED), False
    print("| Pool | Sudden breach | Steady downcutting | Volume | Half the step |")
    for name, pool in POOLS.items():
        errors = (*closed_form_errors(*pool), *solver_errors(*pool))
        print(f"| {name} | {' | '.join(f'{error:.3%}' for error in errors)} |")
        missed |= not all(error <= limit for error, limit in zip(errors, limits, strict=True))
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
