"""What a user asks to have routed, checked and in SI units."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import pandas as pd

from damstat.breach.outflow.inputs import StageStorage, read_inflow, read_stage_storage
from damstat.breach.outflow.reservoir import NO_INFLOW, Inflow
from damstat.core.errors import InputError
from damstat.ingest.sources import Source
from damstat.ingest.table import read_values
from damstat.params import Params
from damstat.params.sections.erosion import KD_RANGE
from damstat.params.sections.outflow import DRAWS

RECOMMENDED, EROSION, GIVEN = "recommended", "erosion", "given"
Erodibility = float | str | Sequence[float]


@dataclass(frozen=True)
class Request:
    """The method, and whatever the user gives of the breach and the reservoir."""

    method: str = RECOMMENDED
    draws: int = 0
    # Each of these three that is given takes the place of the method's.
    bottom_width_m: float | None = None
    side_slope: float | None = None
    failure_time_h: float | None = None
    pipe_height_m: float | None = None
    storage_exponent: float | None = None
    stages: StageStorage | None = None
    inflow: Inflow = NO_INFLOW
    # For the erosion model: nothing, one value, or the two ends of a range.
    kd: tuple[float, ...] = ()

    def __post_init__(self) -> None:
        if self.draws and not DRAWS[0] <= self.draws <= DRAWS[1]:
            raise InputError(f"--draws is {self.draws}. Give from {DRAWS[0]:,} to {DRAWS[1]:,}, such as 1000.")
        if self.stages and self.storage_exponent is not None:
            raise InputError("A stage-storage table and --storage-exponent both describe the pool. Give only one.")
        if self.bottom_width_m == 0 and self.side_slope == 0:
            raise InputError("A breach with no bottom width and upright sides has no opening. Raise one of the two.")
        if self.method == EROSION and self.given:
            raise InputError(f"The erosion model forms its own breach. Leave out the {' and the '.join(self.given)}.")
        if self.method == EROSION and self.draws:
            raise InputError("The erosion model takes no --draws. For its limits give a range, such as --kd 2.5:30.")
        if self.method != EROSION and self.kd:
            raise InputError("Only the erosion model uses kd. Add --method erosion, or leave out --kd.")

    @property
    def given(self) -> list[str]:
        """The names of the sizes of the breach that the user gave."""
        parts = {
            "bottom width": self.bottom_width_m,
            "side slope": self.side_slope,
            "failure time": self.failure_time_h,
        }
        return [name for name, value in parts.items() if value is not None]

    @property
    def is_wholly_given(self) -> bool:
        """Whether the user gave the width, the slope and the time."""
        return len(self.given) == 3

    @property
    def label(self) -> str:
        """Whose breach it is, as the tables name it."""
        return GIVEN if self.given else self.method


def read_request(
    params: Params,
    method: str = RECOMMENDED,
    draws: int = 0,
    sizes: Mapping[str, Any] | None = None,
    stage_storage: Source | None = None,
    inflow: Source | None = None,
    kd: Erodibility | None = None,
) -> Request:
    """The request in SI units. `sizes` holds its fields as they were typed: `{"failure_time": "30 min"}`."""
    numbers = _in_si({name: value for name, value in (sizes or {}).items() if value is not None}, params)
    if stage_storage is None and "storage_exponent" not in numbers:
        stage_storage = params.outflow.stage_storage
    inflow = params.outflow.inflow if inflow is None else inflow
    if draws != int(draws):
        raise InputError(f"draws is {draws}. Give a whole number, such as 1000.")
    return Request(
        method,
        int(draws),
        stages=None if stage_storage is None else read_stage_storage(stage_storage, params),
        inflow=NO_INFLOW if inflow is None else read_inflow(inflow, params),
        kd=() if kd is None else _erodibility(kd),
        **numbers,
    )


def _in_si(typed: dict[str, Any], params: Params) -> dict[str, float]:
    if not typed:
        return {}
    table = read_values(typed, "given_breach", params)
    row = table.frame().iloc[0]
    for field, header in table.headers.items():
        if pd.isna(row[field]):
            raise InputError(f'--{header.replace("_", "-")} is "{typed[header]}". Give a number, or leave it out.')
    return {field: float(row[field]) for field in table.headers}


def _erodibility(typed: Erodibility) -> tuple[float, ...]:
    parts: Any = re.split(r":|to|(?<=\d)\s*-", typed) if isinstance(typed, str) else typed
    try:
        values = sorted({float(part) for part in (parts if pd.api.types.is_list_like(parts) else [parts])})
    except (TypeError, ValueError):
        values = []
    if len(values) not in (1, 2) or not all(KD_RANGE[0] <= value <= KD_RANGE[1] for value in values):
        raise InputError(
            f'kd is "{typed}". Give one number from {KD_RANGE[0]:g} to {KD_RANGE[1]:,} in cm3/(N s), as in --kd 2.5, '
            "or a range, as in --kd 2.5:30."
        )
    return tuple(values)
