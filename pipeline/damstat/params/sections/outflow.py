"""The section `outflow`."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Literal

from damstat.params.setting import SEEDS, Section, setting

DRAWS = (20, 100_000)
OF_ONE_DAM = (
    "stage_storage",
    "inflow",
    "trigger",
    "initial_depth",
    "spillway",
    "spillway_width",
    "spillway_height",
    "interval",
)


@dataclass(frozen=True)
class Outflow(Section):
    """Routing a breach through a level pool. The keys down to `interval` describe the dam of files.dams."""

    NAME = "outflow"

    stage_storage: Path | None = setting(None, "the stage-storage table of your dam")
    inflow: Path | None = setting(None, "the flow into its reservoir while it fails")
    trigger: str | None = setting(None, "what starts the breach: a time (16 h), a pool level (31 ft), peak or none")
    initial_depth: str | None = setting(None, "of the pool at hour 0, such as 25 ft; null is the dam's water depth")
    spillway: Path | None = setting(None, "the spillway's rating table: elevation, depth or head against flow")
    spillway_width: str | None = setting(None, "in place of a rating table, such as 150 ft")
    spillway_height: str | None = setting(None, "of the spillway's crest above the breach floor, such as 25 ft")
    interval: str | None = setting(None, "even time steps for a river model, such as 5 min")
    memo_date: str | None = setting(None, "the date that the memo bears, as you write it; null prints none")
    storage_exponent: float = setting(2.5, "m of V = V0 (h/h0)^m, with no storage table or surface area", (1, 6))
    growth: Literal["linear", "sine"] = setting("linear", "how the breach grows with time: linear or sine")
    weir_coefficient: float = setting(1.705, "of the open breach, in SI: a US coefficient times 0.552", (0.5, 2.2))
    spillway_coefficient: float = setting(1.656, "C in the spillway's C W H^1.5, in SI: 3.0 in US units", (0.5, 2.4))
    crest_coefficient: float = setting(1.435, "C in the crest's C L H^1.5, in SI: 2.6 in US units", (0.5, 2.2))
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
        """These parameters without those that describe the user's own reservoir and storm."""
        unset: dict[str, Any] = dict.fromkeys(OF_ONE_DAM)
        return replace(self, **unset)
