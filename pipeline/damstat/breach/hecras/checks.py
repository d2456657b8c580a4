"""Holds a plan against what damstat can write, against its project, and against the dam."""

from typing import NamedTuple

import pandas as pd

from damstat.breach.hecras import plan as cells
from damstat.breach.hecras.plan import Entry, Plan, RasFile, Structure, choose_structure, matching
from damstat.breach.hecras.project import Crest, Geometry, units_of
from damstat.core import notices
from damstat.core.errors import InputError, some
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
    PLAN_OTHER_HEIGHT = (
        "{name}: the breach height is {dam:,.1f} {unit}, but the structure's crest is {plan:,.1f} {unit} above the "
        "plan's bottom elevation, so HEC-RAS will cut a slightly different breach. Leave it out to take the crest's."
    )
    PLAN_NO_CREST = "No crest of {structure} was found beside {file}, so check in HEC-RAS that the breach fits it."
    PLAN_PIPE_TOO_HIGH = (
        "{name}: the plan's pipe is {plan:,.1f} {unit} above the breach's bottom, which is above the water depth of "
        "{dam:,.1f} {unit}. Check --units and the pipe's elevation."
    )
    PLAN_WIDER_THAN_DAM = (
        "{name}: the {case} breach is {width:,.1f} {unit} wide at the top, more than the crest's {length:,.1f} {unit}. "
        "Narrow it in HEC-RAS."
    )
    PLAN_NARROWED = (
        "{name}: the {case} breach would be {width:,.1f} {unit} wide at the top, so it was narrowed to the "
        "{length:,.1f} {unit} that the crest has room for."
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
    other: str


class Opening(NamedTuple):
    """The room that a structure has for the plan's breach."""

    height_m: float
    widest_m: float


UNITS = {
    "si": UnitSystem("SI", "m", 1.0, "us"),
    "us": UnitSystem("US", "ft", FOOT, "si"),
}
# Weir coefficients are 2.6 to 3.3 in US units, which is 1.44 to 1.82 in SI. This lies between.
_WEIR_DIVIDE = 2.2
_SAME_HEIGHT = 0.02
_USER_ENTERED = 0
_SWITCHED_ON = 3
_NUMBERS = {
    cells.BOTTOM_WIDTH: "bottom width",
    cells.LEFT_SLOPE: "left slope",
    cells.RIGHT_SLOPE: "right slope",
    cells.TIME: "formation time",
}


def writable_breach(plan: Plan, structure: Structure) -> Entry:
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


def live_structure(plan: Plan, geometry: Geometry | None, wanted: str | None) -> tuple[Structure, int]:
    """The chosen structure, among those that the geometry still has, and how many those are."""
    if geometry is None:
        return choose_structure(plan, plan.structures, wanted), len(plan.structures)
    live = [one for one in plan.structures if geometry.has(one)]
    asked_for = plan.structures if wanted is None else matching(plan.structures, wanted)
    if asked_for and not any(geometry.has(one) for one in asked_for) or not live:
        names = some([one.name for one in asked_for or plan.structures])
        remedy = "Set up a breach for one of its structures in HEC-RAS, and save the plan."
        if live:
            remedy = f"Choose from {some([one.name for one in live])}."
        raise InputError(
            f"{plan.path.name} has a breach for {names}, but {geometry.file.path.name} has no such structure. {remedy}"
        )
    return choose_structure(plan, live, wanted), len(live)


def settled_units(plan: Plan, project: RasFile | None, breach: Entry, given: str | None) -> UnitSystem:
    """The project's units. A plan does not state them: its project file does, and its weir coefficient is a hint."""
    if project and (stated := units_of(project)):
        if given not in (None, stated):
            raise InputError(
                f"{project.path.name} is in {UNITS[stated].name} units, so a copy in any others would be wrong. "
                f"Give --units {stated}, or leave it out."
            )
        return UNITS[stated]
    if given is None:
        raise InputError(
            f"A plan does not state its units, and no {plan.path.stem}.prj beside it does. "
            "Give --units si or --units us."
        )
    units, weir = UNITS[given], breach.number(cells.WEIR_COEFFICIENT)
    if weir and (weir > _WEIR_DIVIDE) != (given == "us"):
        other = UNITS[units.other].name
        notices.warn(Warn.PLAN_WEIR_UNITS, place=plan.place(breach), value=weir, other=other, units=units.name)
    return units


def opening_in(crest: Crest, plan: Plan, structure: Structure, units: UnitSystem) -> Opening:
    """The height and the greatest top width, in m, of a breach at the plan's station and bottom elevation."""
    breach = structure.entries["Breach Geom"]
    centre, bottom = (breach.number(position) or 0 for position in (cells.CENTRE, cells.BOTTOM_ELEVATION))
    start = f"{plan.place(breach)}: the breach does not fit {structure.name}."
    if crest.room_at(centre) <= 0:
        raise InputError(
            f"{start} Its centre is at station {centre:g}, and the crest runs from {crest.stations[0]:g} to "
            f"{crest.stations[-1]:g}. Move it in HEC-RAS, and save the plan."
        )
    if crest.elevation_at(centre) <= bottom:
        raise InputError(
            f"{start} Its bottom is at {bottom:g} {units.length}, and the crest there at "
            f"{crest.elevation_at(centre):g}. Lower it in HEC-RAS, and save the plan."
        )
    return Opening((crest.elevation_at(centre) - bottom) * units.in_metres, crest.room_at(centre) * units.in_metres)


def check_height(dam: pd.Series, opening: Opening, units: UnitSystem, tolerance: float) -> None:
    """HEC-RAS cuts from the crest to the plan's bottom, so a breach of any other height gets the wrong mean width."""
    sizes = {"dam": dam.breach_height_m / units.in_metres, "plan": opening.height_m / units.in_metres}
    difference = abs(dam.breach_height_m / opening.height_m - 1)
    if difference > tolerance:
        raise InputError(
            f"{dam['name']}: a breach {sizes['dam']:,.1f} {units.length} high does not fit the structure, whose crest "
            f"is {sizes['plan']:,.1f} {units.length} above the plan's bottom elevation. Leave out the breach height, "
            "or correct the bottom elevation in HEC-RAS."
        )
    if difference > _SAME_HEIGHT:
        notices.warn(Warn.PLAN_OTHER_HEIGHT, name=dam["name"], unit=units.length, **sizes)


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
