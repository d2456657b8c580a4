"""A breach that grows as prescribed, and the flow through it."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from damstat.params.sections.outflow import Outflow

GRAVITY = 9.80665
# At critical flow, an opening of bottom width b and side slope z passes BOTTOM_WEIR b H^1.5 + SIDE_WEIR z H^2.5.
BOTTOM_WEIR = 1.705
SIDE_WEIR = 1.268


def weir(
    bottom: np.ndarray, slope: np.ndarray | float, head: np.ndarray, coefficient: float = BOTTOM_WEIR
) -> tuple[np.ndarray, np.ndarray]:
    """The flow over a trapezoid in m3/s, and its rise for each metre of head. The coefficient scales the sides too."""
    root, wedge = coefficient * np.sqrt(head), SIDE_WEIR / BOTTOM_WEIR * slope * head
    return root * head * (bottom + wedge), root * (1.5 * bottom + 2.5 * wedge)


_TINY = 1e-12


class Opening(NamedTuple):
    """The breach at one moment."""

    floor: np.ndarray
    bottom_width: np.ndarray
    side_slope: np.ndarray
    # How far it has grown, from 0 to 1, and how far it is then from its floor to its roof. With no roof, infinite.
    grown: np.ndarray
    height: np.ndarray
    crest: np.ndarray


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
        grown = np.minimum(time / np.maximum(self.time, _TINY), 1)
        grown[self.time == 0] = 1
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
