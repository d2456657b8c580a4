"""A breach that grows as prescribed, and the flow through it."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from damstat.breach.outflow.hydraulics import BOTTOM_WEIR, GRAVITY, SIDE_WEIR, weir
from damstat.params.sections.outflow import Outflow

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
        """The floor drops, the bottom widens and a pipe's roof rises to the crest, all in step."""
        grown = np.minimum(time / np.maximum(self.time, _TINY), 1)
        grown[self.time == 0] = 1
        if settings.growth == "sine":
            grown = (1 - np.cos(np.pi * grown)) / 2
        height = np.where(self.piping & (grown < 1), grown * self.height, np.inf)
        floor = self.start_height * (1 - grown)
        return Opening(floor, self.bottom_width * grown, self.side_slope, grown, height, self.height)


def discharge(opening: Opening, depth: np.ndarray, settings: Outflow) -> tuple[np.ndarray, np.ndarray]:
    """The outflow at this depth of the pool, and how fast it rises with the depth."""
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
