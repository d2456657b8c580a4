"""The flow out of a reservoir: through a breach that grows as prescribed, over the spillway and over the crest."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from damstat.breach.outflow.reservoir import Values
from damstat.params.sections import Outflow

GRAVITY = 9.80665
# At critical flow, an opening of bottom width b and side slope z passes BOTTOM_WEIR b H^1.5 + SIDE_WEIR z H^2.5.
BOTTOM_WEIR = 1.705
SIDE_WEIR = 1.268
_TINY = 1e-12
# Seconds. A breach's age is a difference of two times, and so has a rounding error.
_INSTANT = 1e-7


def weir(
    bottom: np.ndarray, slope: np.ndarray | float, head: np.ndarray, coefficient: float = BOTTOM_WEIR
) -> tuple[np.ndarray, np.ndarray]:
    """The flow over a trapezoid in m3/s, and its rise for each metre of head. The coefficient scales the sides too."""
    root, wedge = coefficient * np.sqrt(head), SIDE_WEIR / BOTTOM_WEIR * slope * head
    return root * head * (bottom + wedge), root * (1.5 * bottom + 2.5 * wedge)


class Opening(NamedTuple):
    """The breach at one moment."""

    floor: np.ndarray
    bottom_width: np.ndarray
    side_slope: np.ndarray
    # How far it has grown, from 0 to 1, and how far it is then from its floor to its roof. With no roof, infinite.
    grown: np.ndarray
    height: np.ndarray
    crest: np.ndarray

    @property
    def gap(self) -> np.ndarray:
        """The length of crest in m that the breach has taken: its top width, towards which a pipe grows in step."""
        return self.bottom_width + 2 * self.side_slope * self.crest * self.grown


@dataclass(frozen=True)
class Breaches:
    """Final trapezoids, one for each run. Heights are above the final floor."""

    bottom_width: np.ndarray
    side_slope: np.ndarray
    height: np.ndarray
    # Seconds from the first flow to the final size.
    time: np.ndarray
    # Where the breach starts: the pipe's height, or the crest.
    start_height: np.ndarray
    piping: np.ndarray

    def at(self, time: np.ndarray, settings: Outflow) -> Opening:
        """The opening after `time` seconds. The floor drops, the bottom widens and a roof rises, all in step."""
        grown = np.where(time + _INSTANT >= self.time, 1, time / (self.time + _TINY))
        if settings.growth == "sine":
            grown = (1 - np.cos(np.pi * grown)) / 2
        height = np.where(self.piping & (grown < 1), grown * self.height, np.inf)
        floor = self.start_height * (1 - grown)
        return Opening(floor, self.bottom_width * grown, self.side_slope, grown, height, self.height)


def discharge(opening: Opening, depth: np.ndarray, settings: Outflow) -> tuple[np.ndarray, np.ndarray]:
    """The flow through the breach in m3/s at this depth of the pool, and its rise for each metre of depth."""
    head = np.maximum(depth - opening.floor, 0)
    flow, rise = weir(opening.bottom_width, opening.side_slope, head, settings.weir_coefficient)
    if not (head > opening.height).any():
        return flow, rise
    # In a pool above the crest the roof heads for the water's surface, so that the finished breach is open.
    height = np.minimum(opening.height + opening.grown * np.maximum(depth - opening.crest, 0), head)
    # A pipe passes the open breach's flow less the part above its roof, which is the formula of a large orifice.
    roof_width = opening.bottom_width + 2.5 * SIDE_WEIR / BOTTOM_WEIR * opening.side_slope * height
    blocked, blocked_rise = weir(roof_width, opening.side_slope, head - height, settings.weir_coefficient)
    # Far under water that has a fixed discharge coefficient, so the flow is led over to the chosen one.
    implied = 1.5 * settings.weir_coefficient / np.sqrt(2 * GRAVITY)
    scale = 1 + (settings.pipe_coefficient / implied - 1) * ((head - height) / (head + _TINY)) ** 2
    return scale * np.maximum(flow - blocked, 0), scale * (rise - blocked_rise)


@dataclass(frozen=True)
class Rating:
    """A spillway's flow against the head on its crest, from no head and no flow. The last line continues above it."""

    heads: np.ndarray
    flows: np.ndarray

    def flow(self, head: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The flow in m3/s at a head of zero or more, and its rise for each metre of head."""
        row = np.searchsorted(self.heads[1:-1], head)
        rise = (np.diff(self.flows) / np.diff(self.heads))[row]
        return self.flows[row] + rise * (head - self.heads[row]), np.where(head > 0, rise, 0)


@dataclass(frozen=True)
class Outlets:
    """The spillway and the crest of each run. Heights are above the breach floor."""

    crest_height: np.ndarray
    # Zero where it is not known, so that nothing passes.
    crest_length: np.ndarray
    crest_coefficient: float
    # Infinite where there is no spillway.
    spillway_height: np.ndarray
    spillway_width: float
    spillway_coefficient: float
    # If there is one, it takes the place of the width.
    rating: Rating | None = None

    def spillway(self, depth: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The spillway's flow in m3/s, C W H^1.5 or as rated, and its rise for each metre of depth."""
        head = np.maximum(depth - self.spillway_height, 0)
        if self.rating:
            return self.rating.flow(head)
        return _rectangular_weir(self.spillway_coefficient * self.spillway_width, head)

    def crest(self, depth: np.ndarray, gap: Values) -> tuple[np.ndarray, np.ndarray]:
        """The flow in m3/s over the crest beside a breach, C (L - gap) H^1.5, and its rise for each metre of depth."""
        length = np.maximum(self.crest_length - gap, 0)
        return _rectangular_weir(self.crest_coefficient * length, np.maximum(depth - self.crest_height, 0))

    def flow(self, depth: np.ndarray, gap: Values) -> tuple[np.ndarray, np.ndarray]:
        """The flow in m3/s over both, and its rise for each metre of depth."""
        (spillway, spillway_rise), (crest, crest_rise) = self.spillway(depth), self.crest(depth, gap)
        return spillway + crest, spillway_rise + crest_rise


def _rectangular_weir(capacity: Values, head: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    root = capacity * np.sqrt(head)
    return root * head, 1.5 * root
