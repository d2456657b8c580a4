"""What a user asks to have routed, checked and in SI units."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal, NamedTuple

import pandas as pd

from damstat.breach.outflow.inputs import (
    InflowTable,
    RatingTable,
    StageStorage,
    read_inflow,
    read_rating,
    read_stage_storage,
)
from damstat.breach.outflow.reservoir import NO_INFLOW, Inflow
from damstat.core.errors import InputError
from damstat.core.units import convert, factor
from damstat.ingest.table import read_values
from damstat.params import Params
from damstat.params.sections import DRAWS, KD_RANGE, OF_ONE_DAM

RECOMMENDED, EROSION, GIVEN = "recommended", "erosion", "given"
Erodibility = float | str | Sequence[float]
KD_UNIT = "cm3/(N s)"
_LEVELS = ("trigger_level", "initial_depth", "spillway_height")
_LEVEL_KIND = re.compile(r"(?i)\s*(?:(depth)|el(?:ev(?:ation)?)?\.?)\s*(?=[-+.\d])")
_NUMBER_AND_UNIT = re.compile(r"(.*?[\d.])\s*((?![eE][-+]?\d|to)[(A-Za-z].*)")
_CLOCK = re.compile(r"(\d+):([0-5]\d)")


class Level(NamedTuple):
    """A level of the pool as it was typed. Only the dam can tell a depth from an elevation, unless the user said."""

    flag: str
    metres: float
    kind: str | None = None


class Trigger(NamedTuple):
    """What starts the breach."""

    kind: Literal["time", "level", "peak", "none"]
    seconds: float = 0.0
    level: Level | None = None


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
    inflow_table: InflowTable | None = None
    # With no trigger the breach starts at hour 0, and with no initial depth the pool is at the dam's water depth.
    trigger: Trigger | None = None
    initial_depth: Level | None = None
    spillway_height: Level | None = None
    spillway_width_m: float | None = None
    rating_table: RatingTable | None = None
    interval_h: float | None = None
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
        self._check_spillway()

    def _check_spillway(self) -> None:
        table = self.rating_table
        if table and self.spillway_width_m:
            raise InputError("--spillway and --spillway-width both describe the spillway. Give only one.")
        if table and table.kind != "head" and self.spillway_height:
            raise InputError(f"{table.file} says where the spillway starts to flow. Leave out --spillway-height.")
        if table and table.kind == "head" and not self.spillway_height:
            raise InputError(f"{table.file} gives heads over the spillway's crest. Give that as --spillway-height.")
        if not table and bool(self.spillway_width_m) != bool(self.spillway_height):
            raise InputError("A spillway needs both --spillway-width and --spillway-height, or --spillway FILE.")

    @property
    def inflow(self) -> Inflow:
        """The flow into the reservoir, which is nothing if the user gave none."""
        return self.inflow_table.inflow if self.inflow_table else NO_INFLOW

    @property
    def has_spillway(self) -> bool:
        """Whether the user described a spillway."""
        return bool(self.rating_table or self.spillway_width_m)

    @property
    def is_storm(self) -> bool:
        """Whether the pool is followed from hour 0 with all its outlets. If not, the breach is the only outlet."""
        return bool(self.inflow_table or self.trigger or self.initial_depth or self.has_spillway)

    @cached_property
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


def read_request(params: Params, method: str = RECOMMENDED, draws: int = 0, **arguments: Any) -> Request:
    """The request in SI units. `arguments` are those of `damstat.hydrograph`, and beat the section `outflow`."""
    if draws != int(draws):
        raise InputError(f"draws is {draws}. Give a whole number, such as 1000.")
    typed = _with_settings({name: value for name, value in arguments.items() if value is not None}, params)
    stages, inflow, rating, kd = (typed.pop(name, None) for name in ("stage_storage", "inflow", "spillway", "kd"))
    inflow_table = None if inflow is None else read_inflow(inflow, params)
    trigger = _trigger(typed.pop("trigger"), inflow_table, params) if "trigger" in typed else None
    levels: dict[str, Any] = {name: _level(name, typed.pop(name), params) for name in _LEVELS if name in typed}
    return Request(
        method,
        int(draws),
        stages=None if stages is None else read_stage_storage(stages, params),
        inflow_table=inflow_table,
        trigger=trigger,
        rating_table=None if rating is None else read_rating(rating, params),
        kd=() if kd is None else _erodibility(kd),
        **levels,
        **_in_si(typed, params),
    )


def _with_settings(arguments: dict[str, Any], params: Params) -> dict[str, Any]:
    """An argument also beats the settings that describe the same thing in another way."""
    rivals = {
        "storage_exponent": ["stage_storage"],
        "spillway": ["spillway_width", "spillway_height"],
        "spillway_width": ["spillway"],
    }
    beaten = [name for argument in arguments for name in rivals.get(argument, [])]
    settings = {name: getattr(params.outflow, name) for name in OF_ONE_DAM if name not in beaten}
    return {name: value for name, value in settings.items() if value is not None} | arguments


def _trigger(typed: Any, inflow: InflowTable | None, params: Params) -> Trigger:
    text = str(typed).strip()
    if text.lower() == "peak":
        return Trigger("peak")
    if text.lower() in ("none", "never"):
        return Trigger("none")
    # Beside dates, 16:00 could be the time of day.
    if (clock := _CLOCK.fullmatch(text)) and not (inflow and inflow.first_date):
        return Trigger("time", 3600 * int(clock[1]) + 60 * int(clock[2]))
    unit = parts[2] if (parts := _NUMBER_AND_UNIT.fullmatch(text)) else ""
    if factor(unit, "h"):
        return Trigger("time", 3600 * _in_si({"trigger_time": text}, params)["trigger_time_h"])
    if factor(unit, "m"):
        return Trigger("level", level=_level("trigger_level", text, params)._replace(flag="--trigger"))
    since = "the inflow's first row" if inflow and inflow.first_date else "hour 0"
    raise InputError(
        f'--trigger is "{text}". Give the time since {since} with its unit, such as "16 h"; a level of the pool, '
        'such as "31 ft"; peak, for the highest pool; or none, for no breach.'
    )


def _level(name: str, typed: Any, params: Params) -> Level:
    """`typed` may start with "depth" or "elevation"."""
    kind = None
    if said := _LEVEL_KIND.match(str(typed)):
        kind, typed = "depth" if said[1] else "elevation", str(typed)[said.end() :]
    return Level(f"--{name.replace('_', '-')}", _in_si({name: typed}, params)[f"{name}_m"], kind)


def _in_si(typed: dict[str, Any], params: Params) -> dict[str, Any]:
    if not typed:
        return {}
    table = read_values(typed, "given_breach", params)
    row = table.frame().iloc[0]
    for field, header in table.headers.items():
        if pd.isna(row[field]):
            raise InputError(f'--{header.replace("_", "-")} is "{typed[header]}". Give a number, or leave it out.')
    return {field: float(row[field]) for field in table.headers}


def _erodibility(typed: Erodibility) -> tuple[float, ...]:
    """One value or the two ends of a range, in cm3/(N s). A unit at the end holds for both."""
    parts: Any = typed if pd.api.types.is_list_like(typed) else re.split(r":|to|(?<=\d)\s*-(?=\s*[\d.])", str(typed))
    values, unit = set(), KD_UNIT
    try:
        for part in reversed(list(parts)):
            number, unit = both.groups() if (both := _NUMBER_AND_UNIT.fullmatch(str(part).strip())) else (part, unit)
            values.add(convert(float(number), unit, KD_UNIT))
    except (TypeError, ValueError):
        values = set()
    if len(values) not in (1, 2) or not all(KD_RANGE[0] <= value <= KD_RANGE[1] for value in values):
        raise InputError(
            f'kd is "{typed}". Give one number from {KD_RANGE[0]:g} to {KD_RANGE[1]:,} in {KD_UNIT}, as in --kd 2.5, '
            'or a range, as in --kd 2.5:30. For another unit, write it: --kd "1.4 (ft/h)/psf".'
        )
    return tuple(sorted(values))
