"""The section `outflow`."""

from dataclasses import dataclass

from damstat.params.setting import Section


@dataclass(frozen=True)
class Outflow(Section):
    """Routing a breach through a level pool."""

    NAME = "outflow"
