"""The section `erosion`."""

from dataclasses import dataclass

from damstat.core.errors import InputError
from damstat.params.setting import Range, Section, setting

KD_RANGE: Range = (0.001, 10_000)


@dataclass(frozen=True)
class Erosion(Section):
    """The erosion model, a cross-check on the regressions. Its sizes are in SI units."""

    NAME = "erosion"

    kd: float = setting(40.0, "erodibility in cm3/(N s) where none is given, from the recorded peaks", KD_RANGE)
    kd_low: float = setting(2.5, "the lower end of its range", KD_RANGE)
    kd_high: float = setting(150.0, "the upper end of its range", KD_RANGE)
    pipe_kd: float | None = setting(None, "a pipe's own kd in cm3/(N s), from a hole erosion test", KD_RANGE)
    pipe_kd_share: float = setting(0.1, "with no pipe_kd, a pipe erodes at this share of kd", (0.0001, 1))
    critical_shear_pa: float = setting(0.15, "soil erodes only above this shear stress", (0, 1000))
    manning_n: float = setting(0.016, "roughness of the eroding soil", (0.005, 0.2))
    cohesion_kpa: float = setting(20.0, "with the friction angle, sets how steep the sides stand", (0, 1000))
    friction_angle_deg: float = setting(30.0, "of the soil", (5, 60))
    undrained_strength_kpa: float = setting(50.0, "sets how wide a pipe's roof can span", (1, 10_000))
    unit_weight_kn_m3: float = setting(19.0, "of the soil", (5, 30))
    crest_width_m: float = setting(6.0, "for a dam that gives none", (0, 1000))
    upstream_slope: float = setting(3.0, "horizontal over vertical, for a dam that gives none", (0.1, 50))
    downstream_slope: float = setting(2.5, "horizontal over vertical, for a dam that gives none", (0.1, 50))
    pipe_size_m: float = setting(0.2, "width and height of the pipe at the start", (0.001, 10))
    pipe_height_share: float = setting(0.0, "a pipe starts at this share of the water depth", (0, 0.9))
    pipe_loss: float = setting(1.05, "velocity heads lost at the pipe's two ends", (1, 10))
    roof_ratio: float = setting(1.0, "the roof falls once the pipe is this many times the soil above", (0.01, 100))
    notch_depth_m: float = setting(0.3, "of the notch in the crest at the start", (0.01, 100))
    notch_width_m: float = setting(3.0, "of the notch in the crest at the start", (0.01, 1000))
    headcut_coefficient: float = setting(0.0049, "C in the headcut's speed, C q^(1/3) H^(1/2)", (1e-6, 100))
    headcut_kd: float | None = setting(
        10.3, "C holds at this kd, and follows kd in proportion; null keeps C for every soil", KD_RANGE
    )
    step: float = setting(0.02, "the share by which the breach or the pool may change in one step", (0.001, 0.1))
    longest_h: float = setting(2400.0, "the run stops here at the latest", (0.01, 1e6))

    def check(self) -> None:
        """Raises an InputError if the range of kd is upside down."""
        if self.kd_low > self.kd_high:
            raise InputError("erosion.kd_low is above erosion.kd_high. Exchange them.")
