"""Holds a plan against what damstat can write, against the stated units, and against the dam."""

import re
from typing import NamedTuple

import pandas as pd

from damstat.breach.hecras import plan as cells
from damstat.breach.hecras.plan import Entry, Plan, Structure
from damstat.core import notices
from damstat.core.errors import InputError
from damstat.core.notices import Message
from damstat.core.units import FOOT


class Warn(Message):
    """What the user should know before running a copy."""

    PLAN_BREACH_OFF = "{place}: the breach of {structure} is switched off, and stays off in the copies."
    PLAN_NO_METHOD = (
        '{file} has no "Breach Method" line for {structure}. Its breach was taken as user-entered: check that it is.'
    )
    PLAN_MODE_TAKEN = "No failure mode was given, so the plan's is used: {mode}."
    PLAN_MODE_CHANGED = (
        "{place}: the failure mode becomes {mode}. The plan's trigger stays as it is: check that it suits that mode."
    )
    PLAN_NO_PIPE = (
        "{place}: the breach is by piping, but the plan lacks a piping coefficient or a pipe elevation at or above "
        "the breach's bottom. Enter them in HEC-RAS before you run a copy."
    )
    PLAN_WEIR_UNITS = (
        "{place}: the weir coefficient, {value:g}, is usual in {other} units, but the copies are in {units} units. "
        "Check --units: a width in the wrong unit is out by a factor of 3.3."
    )
    PLAN_OTHER_DEPTH = (
        "{name}: the plan starts its breach with the pool {plan:,.1f} {unit} above the breach's bottom, but the water "
        "depth is {dam:,.1f} {unit}. {advice}"
    )
    PLAN_OTHER_FLOOR = (
        "{name}: the breach's bottom is at elevation {plan:,.1f} {unit} in the plan, and {dam:,.1f} {unit} for the "
        "dam. The copies keep the plan's, so the breach will not have the predicted height. Check --units and both "
        "floors."
    )
    PLAN_PIPE_TOO_HIGH = (
        "{name}: the plan's pipe is {plan:,.1f} {unit} above the breach's bottom, which is above the water depth of "
        "{dam:,.1f} {unit}. Check --units and the pipe's elevation."
    )
    PLAN_WIDER_THAN_DAM = (
        "{name}: the {case} breach is {width:,.1f} {unit} wide at the top, more than the crest's {length:,.1f} {unit}. "
        "Narrow it in HEC-RAS."
    )
    PLAN_NARROWED = (
        "{name}: the {case} breach would be {width:,.1f} {unit} wide at the top, so it was narrowed to the crest's "
        "{length:,.1f} {unit}."
    )


class Advice(Message):
    """The last sentence of a warning."""

    OTHER_UNITS = "The two agree if the plan is in {other} units: check --units."
    OTHER_POOL = "The copies keep the plan's trigger and bottom: check that they describe this dam and pool."


class UnitSystem(NamedTuple):
    """One of the two systems of units that a project may be in."""

    name: str
    length: str
    in_metres: float
    # The line of a project file that names it.
    in_project: bytes
    other: str


UNITS = {
    "si": UnitSystem("SI", "m", 1.0, b"SI Units", "us"),
    "us": UnitSystem("US", "ft", FOOT, b"English Units", "si"),
}
# Weir coefficients are 2.6 to 3.3 in US units, which is 1.44 to 1.82 in SI. This lies between.
_WEIR_DIVIDE = 2.2
_USER_ENTERED = 0
_SWITCHED_ON = 3
_NUMBERS = {
    cells.BOTTOM_WIDTH: "bottom width",
    cells.LEFT_SLOPE: "left slope",
    cells.RIGHT_SLOPE: "right slope",
    cells.TIME: "formation time",
}


def writable_geometry(plan: Plan, structure: Structure) -> Entry:
    """The structure's `Breach Geom`, if its cells mean what damstat takes them to mean."""
    location, method = structure.entries["Breach Loc"], structure.entries.get("Breach Method")
    if method is not None and method.number(0) != _USER_ENTERED:
        raise InputError(
            f'{plan.place(method)}: the breach method of {structure.name} is "{method.value.strip()}", not 0 '
            "(user-entered data), so its geometry means something else. In HEC-RAS choose user-entered data, "
            "and save the plan."
        )
    remedy = "Fill in its breach in HEC-RAS, and save the plan."
    geometry = structure.entries.get("Breach Geom")
    if geometry is None:
        raise InputError(f'{plan.place(location)}: {structure.name} has no "Breach Geom" line. {remedy}')
    if geometry.value.count(",") < cells.TIME or geometry.flag(cells.PIPING) is None:
        raise InputError(
            f'{plan.place(geometry)}: "Breach Geom" needs nine values, of which the sixth is True or False. {remedy}'
        )
    for position, meaning in _NUMBERS.items():
        if geometry.cell(position) and geometry.number(position) is None:
            raise InputError(
                f'{plan.place(geometry)}: the {meaning}, "{geometry.cell(position)}", is no number. {remedy}'
            )
    if geometry.number(cells.CENTRE) is None or geometry.number(cells.BOTTOM_ELEVATION) is None:
        raise InputError(
            f"{plan.place(geometry)}: {structure.name} lacks a centre station or bottom elevation. {remedy}"
        )
    if method is None:
        notices.warn(Warn.PLAN_NO_METHOD, file=plan.path.name, structure=structure.name)
    if location.flag(_SWITCHED_ON) is False:
        notices.warn(Warn.PLAN_BREACH_OFF, place=plan.place(location), structure=structure.name)
    return geometry


def check_units(plan: Plan, geometry: Entry, units: UnitSystem) -> None:
    """A plan does not state its units. Its project file does, and its weir coefficient hints at them."""
    other, project = UNITS[units.other], plan.path.with_suffix(".prj")
    try:
        stated = [line.strip() for line in re.split(rb"[\r\n]", project.read_bytes())]
    except OSError:
        stated = []
    if other.in_project in stated and units.in_project not in stated:
        raise InputError(
            f'{project.name} says "{other.in_project.decode()}", so a copy in {units.name} units would be wrong. '
            f"Give --units {units.other}."
        )
    weir = geometry.number(cells.WEIR_COEFFICIENT)
    if weir and units.in_project not in stated and (weir > _WEIR_DIVIDE) != (units is UNITS["us"]):
        notices.warn(Warn.PLAN_WEIR_UNITS, place=plan.place(geometry), value=weir, other=other.name, units=units.name)


def check_mode(plan: Plan, geometry: Entry, piping: bool) -> None:
    """Warns if the copy's mode is not the plan's, or if a piping breach has no pipe."""
    if piping != geometry.flag(cells.PIPING):
        notices.warn(Warn.PLAN_MODE_CHANGED, place=plan.place(geometry), mode="piping" if piping else "overtopping")
    pipe = _above_bottom(geometry.number(cells.PIPE_ELEVATION), geometry)
    if piping and (pipe is None or pipe < 0 or not geometry.number(cells.PIPE_COEFFICIENT)):
        notices.warn(Warn.PLAN_NO_PIPE, place=plan.place(geometry))


def check_dam(structure: Structure, dam: pd.Series, piping: bool, units: UnitSystem, tolerance: float) -> None:
    """The copies keep the plan's elevations, so those must describe the dam that was predicted."""
    if pd.isna(dam.water_depth_m):
        return
    geometry, start = structure.entries["Breach Geom"], structure.entries.get("Breach Start")
    depth, other = dam.water_depth_m / units.in_metres, UNITS[units.other]
    about = {"name": dam["name"], "unit": units.length}

    pool = _above_bottom(start.number(1), geometry) if start and start.flag(0) else None
    if pool is not None and abs(pool - depth) > tolerance * depth:
        fits_other = abs(pool * other.in_metres - dam.water_depth_m) <= tolerance * dam.water_depth_m
        advice = Advice.OTHER_UNITS.text(other=other.name) if fits_other else Advice.OTHER_POOL.text()
        notices.warn(Warn.PLAN_OTHER_DEPTH, plan=pool, dam=depth, advice=advice, **about)
    bottom = geometry.number(cells.BOTTOM_ELEVATION)
    if pd.notna(dam.floor_elevation_m) and abs(bottom - dam.floor_elevation_m / units.in_metres) > tolerance * depth:
        notices.warn(Warn.PLAN_OTHER_FLOOR, plan=bottom, dam=dam.floor_elevation_m / units.in_metres, **about)
    pipe = _above_bottom(geometry.number(cells.PIPE_ELEVATION), geometry)
    if piping and pipe is not None and pipe > depth:
        notices.warn(Warn.PLAN_PIPE_TOO_HIGH, plan=pipe, dam=depth, **about)


def _above_bottom(elevation: float | None, geometry: Entry) -> float | None:
    bottom = geometry.number(cells.BOTTOM_ELEVATION)
    return None if elevation is None or bottom is None else elevation - bottom
