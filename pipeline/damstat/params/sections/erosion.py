"""The section `erosion`."""

from dataclasses import dataclass

from damstat.params.setting import Section


@dataclass(frozen=True)
class Erosion(Section):
    """The erosion model, a cross-check on the regressions."""

    NAME = "erosion"
