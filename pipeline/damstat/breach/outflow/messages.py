"""What the routing tells its user, and the units in which it says it."""

from dataclasses import dataclass

import pandas as pd

from damstat.breach.outflow.reservoir import Values
from damstat.core.notices import Message
from damstat.core.units import factor
from damstat.storage.export import readable


class Flag(Message):
    """Doubts about one dam's hydrograph."""

    NOT_ROUTED = "not routed: {reason}"
    STAND_IN = "{given} stands in for breach height"
    CUT_TO_CREST = "the predicted breach is wider than the crest is long, and was cut to fit"
    WIDER_THAN_CREST = "the given breach is wider than the crest is long"
    VOLUME_FROM_TABLE = "the storage table gives {table} at this pool and is what was routed, but {given} was given"
    POOL_OVER_CREST = (
        "the pool rises {rise} over the crest, but no water is let over it, since its length is not known: give "
        "--crest-length"
    )
    CREST_ASSUMED = "no height is given, so the crest is taken at the water depth of {depth}: give --dam-height"
    RUNS_OVER_TABLE = "in some runs of the band the pool rises above the last row of {file}, whose line was extended"
    INTACT_OVER_TABLE = "with no breach the pool rises above the last row of {file}, whose line was extended"
    NO_TRIGGER = (
        "no trigger is given, so the breach starts at hour 0, and a flood that comes later finds the reservoir "
        "drained. For a failure during the storm give --trigger with a pool level, a time or peak"
    )
    TRIGGER_AT_ONCE = (
        "the pool starts at {depth}, which meets the trigger, so the breach starts at hour 0. To let the storm fill "
        "the reservoir first, give a lower --initial-depth"
    )
    TRIGGER_NOT_REACHED = "there is no breach: the pool rises only to {highest}, and the trigger is at {trigger}"
    TRIGGER_LIKE_ELEVATION = "the trigger is far above the crest: if it is an elevation, give --floor-elevation"
    NO_BREACH = "there is no breach, since the trigger is none"
    STILL_RISING = (
        "with no breach the pool is still rising at {time}, where the storm is taken to end: extend the inflow"
    )
    NO_OUTLET = "neither a spillway nor the crest's length is given, so with no breach no water leaves the reservoir"
    LOWER_THAN_INTACT = (
        "the peak is lower than the {intact} that would pass with no breach, since the reservoir drains before the "
        "storm's peak: this is not the worst case"
    )
    PEAK_BEFORE_BREACH = (
        "the peak is the storm's own, and passes before the breach starts at {start}: this is not the worst case, so "
        "try an earlier --trigger"
    )
    PEAK_CLIPPED = (
        "even steps of {interval} keep the volume, but cut the peak from {peak} to {clipped}: take shorter ones"
    )
    PEAK_OUTSIDE_LIMITS = (
        "the routed peak of {routed} disagrees with the recommended peak of {recommended}: it is outside that "
        "peak's limits, {lower} to {upper}. {advice}"
    )
    RECOMMENDED_OUTSIDE_BAND = (
        "the routed peak of {routed} disagrees with the recommended peak of {recommended}, which is outside the "
        "routed peak's limits, {lower} to {upper}. {advice}"
    )
    PEAKS_DIFFER = "the routed peak of {routed} is {ratio:.2g} times the recommended peak of {recommended}. {advice}"
    BAND_NOT_SCORED = "only the band of the recommended breach with no storm has been scored on past failures"
    EROSION_UNFINISHED = (
        "with kd {kd} the flood was not over after {hours:,.0f} h, so the released volume is too small and the peak "
        "may be: raise erosion.longest_h"
    )
    EROSION_NO_BREACH = (
        "with kd {kd} the opening did not become a full breach, so the outflow is that of a pipe or a notch, which is "
        "no evidence that the dam is safe"
    )
    PEAK_AS_ROOF_FALLS = (
        "the peak comes as the pipe's roof falls and is washed away at once, so it depends on the soil's assumed "
        "strength and hardly on kd"
    )
    KD_SPAN = "the limits are the span over a range of kd, and no 95% limits"


class Advice(Message):
    """Which to use, when the routed and the recommended peak differ."""

    STORM = "Use the routed peak, since the equation knows nothing of this inflow and these outlets"
    OWN_BREACH = (
        "The routed peak is the one for the breach that you gave, of which the equation knows nothing: check that "
        "breach before you use it"
    )
    CROSS_CHECK = "Use the recommended peak, since the erosion model is only a cross-check"
    NARROW_BREACH = "Use the routed peak, since the recommended breach cannot pass the other even with a full pool"
    ROUTED_HIGHER = (
        "Use the routed peak, which is on the safe side, since on past failures neither was clearly closer. It is "
        "usually the higher for a large pool, which keeps its head while the breach forms"
    )
    ROUTED_LOWER = (
        "Use the recommended peak, which is on the safe side, since on past failures neither was clearly closer. For "
        "a hydrograph that reaches it, shorten --failure-time within its limits"
    )


class Warn(Message):
    """Warnings about the inputs of a routing, or about all of its dams."""

    DAM_FLAGGED = "{name}: {flag}."
    MANY_FLAGGED = "{count:,} more remarks on single dams are not shown. --summary prints them all, under flags."
    TABLE_STARTS_HIGH = (
        "{file} starts {gap} above the breach floor. Below its first row, what it lists is taken to fall evenly to "
        "nothing at the floor."
    )
    STORAGE_AGAINST_AREAS = (
        "{file}: the storage, which was used, is {ratio:.2g} times what the surface areas give. Check the units, and "
        "that each row has the whole storage up to its level."
    )
    INFLOW_STARTS_LATE = (
        "{file} starts at {hours:g} h, but the routing starts at 0 h. Until then the first row's inflow is used."
    )
    NO_DAM_OF_YOURS = "Without files.dams a run routes Jamestown Dam, so it does not use {keys}."
    METHOD_NOT_ROUTED = "The memo routes the recommended breach, since {method} gives no whole breach for this dam."
    NO_BAND = "The hydrographs have no band. {reason}"
    FIRST_DAMS_ONLY = "Only the first {count} of your dams were routed. `damstat hydrograph` routes any number."


# For each SI unit, the unit that is shown in each system.
_SHOWN = {
    "si": {"m": "m", "m3": "m3", "m3/s": "m3/s", "s": "h"},
    "us": {"m": "ft", "m3": "acre-ft", "m3/s": "cfs", "s": "h"},
}
_SCALES = {system: {si: factor(si, unit) for si, unit in units.items()} for system, units in _SHOWN.items()}
_ENDINGS = {"m": "m", "m3": "m3", "m3s": "m3/s"}
_ENDINGS_SHOWN = {"m3/s": "m3s", "acre-ft": "acft"}


@dataclass(frozen=True)
class DisplayUnits:
    """Turns SI values into the units that the user asked for."""

    system: str

    def unit(self, si: str) -> str:
        """The unit that is shown for an SI unit."""
        return _SHOWN[self.system][si]

    def number(self, values: Values, si: str) -> Values:
        """SI values in the unit that is shown."""
        return values * _SCALES[self.system][si]

    def text(self, value: float, si: str, digits: int = 3) -> str:
        """An SI value as rounded text with its unit, such as "30 ft"."""
        return f"{readable(float(self.number(value, si)), digits)} {self.unit(si)}"

    def table(self, in_si: pd.DataFrame) -> pd.DataFrame:
        """The table with each column whose name ends in an SI unit converted and renamed."""
        columns = {}
        for name, values in in_si.items():
            stem, _, ending = str(name).rpartition("_")
            if si := _ENDINGS.get(ending):
                columns[f"{stem}_{_ENDINGS_SHOWN.get(self.unit(si), self.unit(si))}"] = self.number(values, si)
            else:
                columns[str(name)] = values
        return pd.DataFrame(columns)
