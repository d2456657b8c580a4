"""The section `hecras`."""

from dataclasses import dataclass

from damstat.params.setting import Section, setting


@dataclass(frozen=True)
class Hecras(Section):
    """Copies of a HEC-RAS plan."""

    NAME = "hecras"

    outer_weight: float | None = setting(
        None, "of the low and of the high breach; null keeps the variance of the errors", (0, 0.5)
    )
    depth_tolerance: float = setting(
        0.25,
        "plan and dam may differ by this share: of the water depth before a warning, of the height at all",
        (0, 100),
    )
