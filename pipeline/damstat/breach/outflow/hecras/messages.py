"""What the user should know before running a copy."""

from damstat.core.notices import Message


class Warn(Message):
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
    OTHER_UNITS = "The two agree if the plan is in {other} units: check --units."
    OTHER_POOL = "The copies keep the plan's trigger and bottom: check that they describe this dam and pool."
