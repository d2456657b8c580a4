"""The erosion model's breach: what flows through it, and how fast excess shear makes it grow.

It is a cross-check, and never feeds the recommended values. Heights are above the base, which is the lowest that the
breach floor can get. Each array has a place for each run, in metres, seconds and pascals.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from damstat.breach.outflow.hydraulics import GRAVITY, weir
from damstat.breach.outflow.reservoir import Values
from damstat.breach.study.recommended import breach_height
from damstat.params.sections import Erosion

WATER_DENSITY = 1000.0
# kd is in cm3/(N s), and this turns it into m/s per Pa.
KD_IN_SI = 1e-6
# Keeps a dry section from dividing by zero.
TINY = 1e-30


def retreat(shear: np.ndarray, kd: np.ndarray, soil: Erosion) -> np.ndarray:
    """How fast a wetted surface moves back: kd (τ - τc), and not at all below τc."""
    return KD_IN_SI * kd * np.maximum(shear - soil.critical_shear_pa, 0)


def pipe_kd(kd: Values, soil: Erosion) -> Values:
    """The erodibility of a pipe's wall in cm3/(N s). Hole erosion tests give a tenth of what jet tests do, or less."""
    return soil.pipe_kd_share * kd if soil.pipe_kd is None else soil.pipe_kd


def wall_shear(speed: np.ndarray, radius: np.ndarray, soil: Erosion) -> np.ndarray:
    """The shear stress in Pa, ρ g n² U² / R^(1/3). In a pipe that is ρ f U² / 8."""
    return WATER_DENSITY * GRAVITY * soil.manning_n**2 * speed**2 / np.cbrt(radius + TINY)


def face_shear(unit_flow: np.ndarray, slope: np.ndarray, soil: Erosion) -> np.ndarray:
    """The shear stress in Pa under a wide sheet at normal depth, on a face of `slope` across to 1 up."""
    sine = 1 / np.hypot(1, slope)
    depth = (unit_flow * soil.manning_n / np.sqrt(sine)) ** 0.6
    return WATER_DENSITY * GRAVITY * depth * sine


def pipe_flow(area: np.ndarray, radius: np.ndarray, length: np.ndarray, drop: np.ndarray, soil: Erosion) -> np.ndarray:
    """The flow in m3/s through a full pipe: A sqrt(2 g ΔH / (1.05 + f L / 4R)), with f = 8 g n² / R^(1/3)."""
    radius = radius + TINY
    friction = 8 * GRAVITY * soil.manning_n**2 / np.cbrt(radius)
    return area * np.sqrt(2 * GRAVITY * drop / (soil.pipe_loss + friction * length / (4 * radius)))


def critical_depth(bottom: np.ndarray, side: np.ndarray, head: np.ndarray) -> np.ndarray:
    """The critical depth in m in a trapezoid: from 2H/3 for a rectangle to 4H/5 for a triangle."""
    linear = 3 * bottom - 4 * side * head
    return 4 * bottom * head / (linear + np.sqrt(linear**2 + 40 * side * bottom * head))


def standing_slope(height: np.ndarray, soil: Erosion) -> np.ndarray:
    """The steepest side, horizontal over vertical, that stands so high.

    This is Culmann's height, 4 c cos φ sin θ / (γ (1 - cos(θ - φ))), solved for θ.
    """
    friction = np.radians(soil.friction_angle_deg)
    cohesion = 4 * soil.cohesion_kpa * np.cos(friction) / (soil.unit_weight_kn_m3 * (height + TINY))
    along, across = np.cos(friction), np.sin(friction) + cohesion
    angle = np.arctan2(across, along) + np.arccos(np.minimum(1 / np.hypot(along, across), 1))
    return np.tan(np.maximum(np.pi / 2 - angle, 0))


def widest_roof(soil: Erosion) -> float:
    """The widest span in m of a pipe's roof, 2 cu / γ."""
    return 2 * soil.undrained_strength_kpa / soil.unit_weight_kn_m3


def headcut_speed(unit_flow: np.ndarray, height: np.ndarray, kd: np.ndarray, soil: Erosion) -> np.ndarray:
    """The headcut's speed in m/s, C q^(1/3) H^(1/2). C was fitted on one soil, and by default follows kd."""
    scale = 1.0 if soil.headcut_kd is None else kd / soil.headcut_kd
    return soil.headcut_coefficient * scale * np.cbrt(unit_flow) * np.sqrt(height)


# The rows of a shape. ROOF matters while there is a pipe. Once the breach is open, the headcut is the step in
# its floor: HEADCUT is the step's distance from the upstream toe, and FOOT the height of its lower end.
WIDTH, FLOOR, ROOF, HEADCUT, FOOT = range(5)


@dataclass(frozen=True)
class Embankments:
    """The dam of each run, with its soil and the place where it starts to fail."""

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
        """The distance in m from face to face at a level."""
        return self.crest_width + (self.upstream_slope + self.downstream_slope) * (self.height - level)

    def downstream_face(self, level: np.ndarray) -> np.ndarray:
        """The face's distance in m from the upstream toe, at a level."""
        return self.upstream_slope * level + self.thickness(level)


class Flow(NamedTuple):
    """What passes an opening at one moment, and what that does to it."""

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
    """The pipe or the notch at the start, with the rows WIDTH to FOOT."""
    width = np.where(dams.piping, soil.pipe_size_m, soil.notch_width_m)
    floor = dams.first_floor
    return np.array([width, floor, floor + soil.pipe_size_m, dams.downstream_face(floor), floor], dtype=float)


def flow_through(shape: np.ndarray, roofed: np.ndarray, pool: np.ndarray, dams: Embankments, soil: Erosion) -> Flow:
    """The flow through each pipe or open breach, at a depth `pool` in m."""
    if roofed.all():
        return _through_pipe(shape, pool, dams, soil)
    breach = _through_open_breach(shape, pool, dams, soil)
    if not roofed.any():
        return breach
    pipe = _through_pipe(shape, pool, dams, soil)
    return Flow(*(np.where(roofed, *both) for both in zip(pipe, breach, strict=True)))


def roof_load(shape: np.ndarray, dams: Embankments, soil: Erosion) -> np.ndarray:
    """How near the roof is to falling, which it does at 1: the pipe is too tall for its cover, or too wide."""
    tall, cover = shape[ROOF] - np.maximum(shape[FLOOR], 0), np.maximum(dams.height - shape[ROOF], TINY)
    return np.maximum(tall / (soil.roof_ratio * cover), shape[WIDTH] / widest_roof(soil))


def _through_pipe(shape: np.ndarray, pool: np.ndarray, dams: Embankments, soil: Erosion) -> Flow:
    width, floor = np.minimum(shape[WIDTH], dams.crest_length), np.maximum(shape[FLOOR], 0)
    head, tall = np.maximum(pool - floor, 0), shape[ROOF] - floor
    # The water leaves the roof once the critical depth is below it.
    full = 2 * head / 3 > tall
    depth = np.where(full, tall, 2 * head / 3)
    area = width * depth
    radius = area / (2 * width + 2 * depth)
    length = dams.thickness(np.minimum(floor + depth / 2, dams.height))
    pressed = pipe_flow(area, radius, length, head - depth / 2, soil)
    # A roof cannot make an opening pass more than it would without one.
    outflow = np.minimum(pressed, weir(width, 0.0, head)[0])
    rate = retreat(wall_shear(outflow / (area + TINY), radius, soil), pipe_kd(dams.kd, soil), soil)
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
    side = np.minimum(standing_slope(cut, soil), (dams.crest_length - bottom) / (2 * cut))
    outflow, response = weir(bottom, side, head)

    depth = critical_depth(bottom, side, head)
    area = (bottom + side * depth) * depth
    radius = area / (bottom + 2 * depth * np.hypot(1, side))
    rate = retreat(wall_shear(outflow / (area + TINY), radius, soil), dams.kd, soil)
    unit_flow = outflow / (bottom + side * depth)
    deepening = retreat(face_shear(unit_flow, dams.downstream_slope, soil), dams.kd, soil)
    # Flow that cannot erode the face cannot move a headcut either.
    advance = np.where(deepening > 0, headcut_speed(unit_flow, sill - foot, dams.kd, soil), 0)
    growth = np.array([2 * rate, -rate, np.zeros_like(rate), -advance, -deepening])
    return Flow(outflow, response, sill, bottom, bottom + 2 * side * cut, growth)


def embankments(dams: pd.DataFrame, kd: np.ndarray, pipe_height: np.ndarray | float, soil: Erosion) -> Embankments:
    """One run for each row of `dams`. Every failure but overtopping starts as a pipe."""
    height = breach_height(dams)
    piping = ~dams.failure_mode.isin(["overtopping"]).to_numpy()
    # A notch must hold water, so under a pool that is short of the crest it is cut deeper.
    notch = np.maximum(np.minimum(height, dams.water_depth_m.to_numpy(float)) - soil.notch_depth_m, 0)
    return Embankments(
        height=height,
        crest_width=dams.crest_width_m.fillna(soil.crest_width_m).to_numpy(float),
        crest_length=dams.crest_length_m.fillna(np.inf).to_numpy(float),
        upstream_slope=_sloping(dams.upstream_slope.fillna(soil.upstream_slope)),
        downstream_slope=_sloping(dams.downstream_slope.fillna(soil.downstream_slope)),
        kd=kd,
        piping=piping,
        first_floor=np.where(piping, pipe_height, notch),
    )


def _sloping(slopes: pd.Series) -> np.ndarray:
    """The headcut's path down an upright face would divide by zero."""
    return np.maximum(slopes.to_numpy(float), 0.01)
