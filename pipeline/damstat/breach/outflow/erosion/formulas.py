"""The hydraulics and soil mechanics, one formula to a function. All take arrays, in metres, seconds and pascals."""

import numpy as np

from damstat.breach.outflow.hydraulics import GRAVITY
from damstat.params.sections.erosion import Erosion

WATER_DENSITY = 1000.0
# kd is in cm3/(N s), and this turns it into m/s per Pa.
KD_IN_SI = 1e-6
# Keeps a dry section from dividing by zero.
TINY = 1e-30


def retreat(shear: np.ndarray, kd: np.ndarray, soil: Erosion) -> np.ndarray:
    """How fast a wetted surface moves back: kd (τ - τc), and not at all below τc."""
    return KD_IN_SI * kd * np.maximum(shear - soil.critical_shear_pa, 0)


def wall_shear(speed: np.ndarray, radius: np.ndarray, soil: Erosion) -> np.ndarray:
    """ρ g n² U² / R^(1/3). In a pipe that is ρ f U² / 8."""
    return WATER_DENSITY * GRAVITY * soil.manning_n**2 * speed**2 / np.cbrt(radius + TINY)


def face_shear(unit_flow: np.ndarray, slope: np.ndarray, soil: Erosion) -> np.ndarray:
    """Under a wide sheet of water at normal depth on a face of `slope` horizontal to 1 vertical."""
    sine = 1 / np.hypot(1, slope)
    depth = (unit_flow * soil.manning_n / np.sqrt(sine)) ** 0.6
    return WATER_DENSITY * GRAVITY * depth * sine


def pipe_flow(area: np.ndarray, radius: np.ndarray, length: np.ndarray, drop: np.ndarray, soil: Erosion) -> np.ndarray:
    """A sqrt(2 g ΔH / (1.05 + f L / 4R)), with f = 8 g n² / R^(1/3)."""
    radius = radius + TINY
    friction = 8 * GRAVITY * soil.manning_n**2 / np.cbrt(radius)
    return area * np.sqrt(2 * GRAVITY * drop / (soil.pipe_loss + friction * length / (4 * radius)))


def critical_depth(bottom: np.ndarray, side: np.ndarray, head: np.ndarray) -> np.ndarray:
    """In a trapezoid: the root of H = y + A / 2T, from 2H/3 for a rectangle to 4H/5 for a triangle."""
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
    """2 cu / γ."""
    return 2 * soil.undrained_strength_kpa / soil.unit_weight_kn_m3


def headcut_speed(unit_flow: np.ndarray, height: np.ndarray, kd: np.ndarray, soil: Erosion) -> np.ndarray:
    """C q^(1/3) H^(1/2). C was fitted on one soil, so by default it follows kd from there."""
    scale = 1.0 if soil.headcut_kd is None else kd / soil.headcut_kd
    return soil.headcut_coefficient * scale * np.cbrt(unit_flow) * np.sqrt(height)
