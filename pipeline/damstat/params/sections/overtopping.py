"""The section `overtopping`."""

from dataclasses import dataclass

from damstat.params.setting import SEEDS, Section, setting


@dataclass(frozen=True)
class Overtopping(Section):
    """The response of an embankment to overtopping."""

    NAME = "overtopping"

    kd: str | None = setting(None, "MIN,MODE,MAX in (ft/h)/psf, or a scipy distribution; null suits the example")
    su: str | None = setting(None, "the same in psf")
    iterations: int = setting(1000, "draws of kd and su", (2, 1_000_000))
    correlation: float = setting(-1.0, "rank correlation of kd and su", (-1, 1))
    log_kd: bool = setting(False, "interpolate in log kd")
    seed: int = setting(1, "of the draws", SEEDS)
