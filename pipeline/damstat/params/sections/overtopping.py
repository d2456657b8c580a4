"""The section `overtopping`."""

from dataclasses import dataclass

from damstat.params.setting import SEEDS, Section, setting


@dataclass(frozen=True)
class Overtopping(Section):
    """The response of an embankment to overtopping."""

    NAME = "overtopping"

    kd: str | None = setting(
        None, "MIN,MODE,MAX or a scipy distribution, then a unit if not (ft/h)/psf; null suits the example"
    )
    su: str | None = setting(None, "the same, in psf unless it names a unit")
    iterations: int = setting(1000, "draws of kd and su", (2, 1_000_000))
    correlation: float = setting(-1.0, "rank correlation of kd and su", (-1, 1))
    log_kd: bool = setting(False, "interpolate in log kd")
    crest_elevation: str | None = setting(None, "such as 1000 ft, for a loading that gives elevations")
    seed: int = setting(1, "of the draws", SEEDS)
