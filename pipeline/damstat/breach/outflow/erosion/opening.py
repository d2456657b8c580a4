"""The hole in the dam: what flows through it, and how fast it grows.

Heights are above the base, which is the lowest that the breach floor can get. Each array has a place for each dam.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from damstat.breach.outflow.erosion import formulas
from damstat.breach.outflow.erosion.formulas import TINY
from damstat.breach.outflow.hydraulics import weir
from damstat.params.sections.erosion import Erosion

# The rows of a shape. ROOF matters while there is a pipe. Once the breach is open, the headcut is the step in
# its floor: HEADCUT is the step's distance from the upstream toe, and FOOT the height of its lower end.
WIDTH, FLOOR, ROOF, HEADCUT, FOOT = range(5)


@dataclass(frozen=True)
class Embankments:
    height: np.ndarray
    crest_width: np.ndarray
    # Infinite where nothing limits the breach's width.
    crest_length: np.ndarray
    upstream_slope: np.ndarray
    downstream_slope: np.ndarray
    kd: np.ndarray
    piping: np.ndarray
    # The floor of the pipe or the notch at the start.
    first_floor: np.ndarray

    def thickness(self, level: np.ndarray) -> np.ndarray:
        return self.crest_width + (self.upstream_slope + self.downstream_slope) * (self.height - level)

    def downstream_face(self, level: np.ndarray) -> np.ndarray:
        """Its distance from the upstream toe."""
        return self.upstream_slope * level + self.thickness(level)


class Flow(NamedTuple):
    outflow: np.ndarray
    # How much more would flow for each metre that the pool rose.
    response: np.ndarray
    # The floor that the water must pass over.
    sill: np.ndarray
    bottom_width: np.ndarray
    top_width: np.ndarray
    # How fast each row of the shape changes.
    growth: np.ndarray


def first_shape(dams: Embankments, soil: Erosion) -> np.ndarray:
    width = np.where(dams.piping, soil.pipe_size_m, soil.notch_width_m)
    floor = dams.first_floor
    return np.array([width, floor, floor + soil.pipe_size_m, dams.downstream_face(floor), floor], dtype=float)


def flow_through(shape: np.ndarray, roofed: np.ndarray, pool: np.ndarray, dams: Embankments, soil: Erosion) -> Flow:
    if roofed.all():
        return _through_pipe(shape, pool, dams, soil)
    breach = _through_open_breach(shape, pool, dams, soil)
    if not roofed.any():
        return breach
    pipe = _through_pipe(shape, pool, dams, soil)
    return Flow(*(np.where(roofed, *both) for both in zip(pipe, breach, strict=True)))


def roof_load(shape: np.ndarray, dams: Embankments, soil: Erosion) -> np.ndarray:
    """The roof falls when this reaches 1: the pipe is too tall for the soil above it, or too wide."""
    tall, cover = shape[ROOF] - np.maximum(shape[FLOOR], 0), np.maximum(dams.height - shape[ROOF], TINY)
    return np.maximum(tall / (soil.roof_ratio * cover), shape[WIDTH] / formulas.widest_roof(soil))


def _through_pipe(shape: np.ndarray, pool: np.ndarray, dams: Embankments, soil: Erosion) -> Flow:
    width, floor = np.minimum(shape[WIDTH], dams.crest_length), np.maximum(shape[FLOOR], 0)
    head, tall = np.maximum(pool - floor, 0), shape[ROOF] - floor
    # The water leaves the roof once the critical depth is below it.
    full = 2 * head / 3 > tall
    depth = np.where(full, tall, 2 * head / 3)
    area = width * depth
    radius = area / (2 * width + 2 * depth)
    length = dams.thickness(np.minimum(floor + depth / 2, dams.height))
    pressed = formulas.pipe_flow(area, radius, length, head - depth / 2, soil)
    # A roof cannot make an opening pass more than it would without one.
    outflow = np.minimum(pressed, weir(width, 0.0, head)[0])
    rate = formulas.retreat(formulas.wall_shear(outflow / (area + TINY), radius, soil), dams.kd, soil)
    # The headcut waits where the pipe's floor meets the downstream face.
    growth = np.array([2 * rate, -rate, np.where(full, rate, 0), dams.downstream_slope * rate, -rate])
    response = outflow * np.where(full & (outflow == pressed), 0.5 / (head - depth / 2 + TINY), 1.5 / (head + TINY))
    return Flow(outflow, response, floor, width, width, growth)


def _through_open_breach(shape: np.ndarray, pool: np.ndarray, dams: Embankments, soil: Erosion) -> Flow:
    # Once the headcut is through the crest, the sill goes down the upstream face with it.
    foot = np.maximum(np.minimum(shape[FOOT], shape[FLOOR]), 0)
    sill = np.maximum(np.minimum(shape[FLOOR], shape[HEADCUT] / dams.upstream_slope), foot)
    head, cut = np.maximum(pool - sill, 0), dams.height - sill
    bottom = np.minimum(shape[WIDTH], dams.crest_length)
    side = np.minimum(formulas.standing_slope(cut, soil), (dams.crest_length - bottom) / (2 * cut))
    outflow, response = weir(bottom, side, head)

    depth = formulas.critical_depth(bottom, side, head)
    area = (bottom + side * depth) * depth
    radius = area / (bottom + 2 * depth * np.hypot(1, side))
    rate = formulas.retreat(formulas.wall_shear(outflow / (area + TINY), radius, soil), dams.kd, soil)
    unit_flow = outflow / (bottom + side * depth)
    deepening = formulas.retreat(formulas.face_shear(unit_flow, dams.downstream_slope, soil), dams.kd, soil)
    # Flow that cannot erode the face cannot move a headcut either.
    advance = np.where(deepening > 0, formulas.headcut_speed(unit_flow, sill - foot, dams.kd, soil), 0)
    growth = np.array([2 * rate, -rate, np.zeros_like(rate), -advance, -deepening])
    return Flow(outflow, response, sill, bottom, bottom + 2 * side * cut, growth)
