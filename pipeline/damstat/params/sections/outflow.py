"""The section `outflow`."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import Literal

from damstat.params.setting import SEEDS, Section, setting

DRAWS = (20, 100_000)


@dataclass(frozen=True)
class Outflow(Section):
    """Routing a breach through a level pool."""

    NAME = "outflow"

    stage_storage: Path | None = setting(None, "the stage-storage table of your dam")
    inflow: Path | None = setting(None, "the flow into its reservoir while it fails")
    storage_exponent: float = setting(2.5, "m of V = V0 (h/h0)^m, with no storage table or surface area", (1, 6))
    growth: Literal["linear", "sine"] = setting("linear", "how the breach grows with time: linear or sine")
    weir_coefficient: float = setting(1.705, "of the open breach, in SI: a US coefficient times 0.552", (0.5, 2.2))
    pipe_coefficient: float = setting(0.5, "discharge coefficient of a full pipe", (0.3, 1))
    pipe_height_share: float = setting(0.5, "a pipe starts at this share of the water depth", (0, 1))
    unknown_mode: Literal["overtopping", "piping"] = setting(
        "overtopping", "how a dam with no failure mode is routed: overtopping or piping"
    )
    steps: int = setting(40, "time steps while the breach forms, at least; twice as many halves every step", (20, 5000))
    undrained_share: float = setting(0.0003, "routing ends with about this share of the water to come", (1e-6, 0.05))
    routing_error: bool = setting(True, "the draws also allow for the error of routing itself")
    draws: int = setting(1000, "breaches drawn for the band of the memo and of the leaderboard", DRAWS)
    seed: int = setting(1, "of the draws", SEEDS)

    def for_any_dam(self) -> "Outflow":
        """Without the files of the user's own reservoir."""
        return replace(self, stage_storage=None, inflow=None)
