"""Flags for doubtful inputs, for results that the dam could not produce, and for a breach that agencies doubt."""

import numpy as np
import pandas as pd

from damstat.breach.equations.catalogue import WIDTHS, Equation
from damstat.breach.equations.symbols import SYMBOLS
from damstat.breach.prediction.messages import SEPARATOR, WORDS, DamFlag, Flag, Mark, combinations, mark
from damstat.breach.study.trapezoid import Bands
from damstat.core.notices import Message
from damstat.params import Params

Ranges = dict[str, tuple[float, float]]
# Critical flow over a broad crest, in m3/s for each metre of crest at a head of one metre.
_WEIR = 1.705
# And between two sides that slope at 1 to 1.
_SIDES = 1.268
_OPTIONAL_INPUTS = {
    "Vr": ("water_volume_m3", "storage", "water volume"),
    "hdam": ("dam_height_m", "breach height", "dam height"),
}
WIDTH, SLOPE, TIME = "mean width over dam height", "side slope", "failure time"
# USACE TD-39, Table 3. Times are in hours. Very large reservoirs may exceed them.
_AGENCY_RANGES = {
    "FERC": {WIDTH: (1, 5), SLOPE: (0, 1), TIME: (0.1, 1)},
    "NWS": {WIDTH: (2, 5), SLOPE: (0, 1), TIME: (0.1, 1)},
    "USACE": {WIDTH: (0.5, 5), SLOPE: (0, 1), TIME: (0.1, 4)},
}
# Colorado's two checks, second-hand: mean width over breach height, and over time and water depth.
_LEAST_WIDTH = 0.6
_RATES = (1.6, 21)


class Checks:
    """The flags of some dams. `experience` is the range of sizes among the recorded failures."""

    def __init__(self, dams: pd.DataFrame, experience: Ranges, params: Params) -> None:
        self._dams = dams
        self._sizes = {name: cells.to_numpy() for name, cells in dams.select_dtypes(float).items()}
        beyond = self.outside(experience, DamFlag.BEYOND_RECORD)
        self._of_dam = _holding([*self._contradictions(params.predict.tolerance), *beyond, *self._general()])
        self._of_symbols = [(symbols, _holding(marks)) for symbols, marks in self._assumptions()]

    def of_inputs(self, equation: Equation) -> list[Mark]:
        """What is doubtful about the dam, and what was assumed about the inputs that this equation uses."""
        assumed = [one for symbols, marks in self._of_symbols if symbols & set(equation.symbols) for one in marks]
        return self._of_dam + assumed

    def outside(self, ranges: Ranges, message: Message = Flag.OUTSIDE_RANGE) -> list[Mark]:
        """A flag for each input that lies outside its range, in SI units."""
        marks = []
        for symbol, (low, high) in ranges.items():
            column = SYMBOLS[symbol].sql
            name, unit = _name_and_unit(column)
            beyond = (self._sizes[column] < low) | (self._sizes[column] > high)
            limits = f"{low:,.10g} to {high:,.10g} {unit}".strip()
            marks.append(mark(message, beyond, input=name, range=limits))
        return marks

    def unchecked(self, ranges: Ranges) -> list[Mark]:
        """A flag for each input that a range is stated in, and that a dam lacks."""
        columns = [SYMBOLS[symbol].sql for symbol in ranges]
        return [mark(Flag.RANGE_UNCHECKED, np.isnan(self._sizes[one]), input=_name_and_unit(one)[0]) for one in columns]

    def of_result(self, quantity: str, band: np.ndarray) -> list[Mark]:
        """Flags for a value or upper limit, in SI units, that the crest or the embankment has no room for."""
        crest = self._sizes["crest_length_m"]
        if quantity in WIDTHS:
            most, flags = crest, (Flag.OVER_CREST, Flag.LIMIT_OVER_CREST)
        elif quantity == "eroded_volume":
            most, flags = self._sizes["embankment_volume_m3"], (Flag.OVER_EMBANKMENT, Flag.LIMIT_OVER_EMBANKMENT)
        elif quantity == "peak_outflow":
            depth = self._sizes["water_depth_m"]
            head = np.where(np.isnan(depth), self._sizes["dam_height_m"], depth)
            most, flags = _WEIR * crest * head**1.5, (Flag.OVER_CRITICAL_FLOW, Flag.LIMIT_OVER_CRITICAL_FLOW)
        else:
            return []
        value, _, upper = band
        return [
            mark(flags[0], value > most, what=WORDS[quantity]),
            mark(flags[1], (upper > most) & (value <= most), what=WORDS[quantity]),
        ]

    def of_peak(self, peak: np.ndarray, shape: Bands) -> Mark:
        """A flag for a peak, in m3/s, above critical flow through the breach `shape`. With no slope it is upright."""
        depth = self._sizes["water_depth_m"]
        sloping = _WEIR * shape["bottom_width"][0] * depth**1.5 + _SIDES * shape["side_slope"][0] * depth**2.5
        upright = _WEIR * shape["breach_width"][0] * depth**1.5
        return mark(Flag.OVER_BREACH_FLOW, peak > np.where(np.isnan(sloping), upright, sloping))

    def _contradictions(self, tolerance: float) -> list[Mark]:
        size, more = self._sizes, 1 + tolerance
        depth, dam, breach = size["water_depth_m"], size["dam_height_m"], size["breach_height_m"]
        crest = np.where(np.isnan(breach), dam, breach)
        overtops = (self._dams.failure_mode == "overtopping").to_numpy()
        from_pool = size["pool_elevation_m"] - size["floor_elevation_m"]
        # The least that it could hold: a V-shaped valley, and faces at 1:1 that meet in a ridge.
        least_embankment = dam**2 * size["crest_length_m"] / 3
        return [
            mark(DamFlag.DEPTH_ABOVE_DAM, depth > more * dam),
            mark(DamFlag.BREACH_ABOVE_DAM, breach > more * dam),
            mark(DamFlag.DEPTH_ABOVE_BREACH, (depth > more * breach) & ~(depth > more * dam)),
            mark(DamFlag.VOLUME_ABOVE_STORAGE, size["water_volume_m3"] > more * size["storage_m3"]),
            mark(DamFlag.VOLUME_TOO_SMALL, size["water_volume_m3"] < depth**3),
            mark(DamFlag.OVERTOPPING_BELOW_CREST, overtops & (more * depth < crest)),
            mark(DamFlag.POOL_AGAINST_DEPTH, np.abs(from_pool - depth) > 0.01 * depth),
            mark(DamFlag.CREST_ABOVE_MEAN_WIDTH, size["crest_width_m"] > size["embankment_width_m"]),
            mark(DamFlag.EMBANKMENT_TOO_SMALL, more * size["embankment_volume_m3"] < least_embankment),
        ]

    def _general(self) -> list[Mark]:
        dams = self._dams
        bounds = [
            mark(DamFlag.BOUND, dams.qualifiers == cells, cells=cells.replace(SEPARATOR, ", "))
            for cells in dams.qualifiers.dropna().unique()
        ]
        return [
            mark(DamFlag.TAILINGS, dams.tailings),
            mark(DamFlag.DOUBTFUL_TEXT, dams.doubtful_text),
            mark(DamFlag.UNKNOWN_TYPE, dams.unknown_type.notna()),
            mark(DamFlag.COMPOSITE, dams.composite),
            *_by_value(DamFlag.HEIGHTS_DISAGREE, dams.inventory, dams.heights_disagree),
            *bounds,
        ]

    def _assumptions(self) -> list[tuple[set[str], list[Mark]]]:
        """Each with the symbols that it bears on."""
        dams = self._dams
        depths = _by_value(DamFlag.DEPTH_ASSUMED, dams.depth_from, dams.depth_from != "")
        breaches = _by_value(DamFlag.BREACH_HEIGHT_ASSUMED, dams.breach_from, dams.breach_from != "")
        stand_ins = [
            ({symbol}, [mark(Flag.STAND_IN, np.isnan(self._sizes[column]), given=given, wanted=wanted)])
            for symbol, (column, given, wanted) in _OPTIONAL_INPUTS.items()
        ]
        return [
            ({"hw"}, [mark(DamFlag.DEPTH_FROM_POOL, dams.depth_from_pool), *depths]),
            ({"hb"}, breaches),
            ({"Vw", "Vr"}, _by_value(DamFlag.VOLUME_ASSUMED, dams.inventory, dams.volume_assumed)),
            ({"mode", "overtopping"}, [mark(DamFlag.MODE_ASSUMED, dams.mode_assumed)]),
            ({"type"}, [mark(DamFlag.TYPE_ASSUMED, dams.type_assumed | dams.plain_earthfill)]),
            ({"type"}, _by_value(DamFlag.TYPE_FROM_TEXT, dams.dam_type, dams.type_from_text)),
            ({"earthfill"}, _by_value(DamFlag.TYPE_FROM_TEXT, dams.fill_class, dams.type_from_text)),
            ({"resistant"}, _by_value(DamFlag.ERODIBILITY_FROM_TEXT, dams.erodibility, dams.erodibility_from_text)),
            *stand_ins,
        ]


def _name_and_unit(column: str) -> tuple[str, str]:
    name, _, unit = (column, "", "") if column.endswith("_slope") else column.rpartition("_")
    return name.replace("_", " "), unit


def _by_value(message: DamFlag, values: pd.Series, where: pd.Series) -> list[Mark]:
    """A mark for each of the `values` that the dams `where` have, with the value in its wording."""
    if not where.any():
        return []
    found = values[where].dropna().unique()
    return [mark(message, where & (values == one), value=one.replace("_", " ")) for one in found]


def _holding(marks: list[Mark]) -> list[Mark]:
    return [one for one in marks if one.where.any()]


def agency_ranges(measures: dict[str, np.ndarray]) -> tuple[np.ndarray, list[Mark]]:
    """For each dam, the agencies whose ranges hold the breach; and a flag for a measure that none of them holds.

    Without a width and a time there is no answer. A method with no slope is judged on those two.
    """
    outside = {
        agency: {what: (measures[what] < low) | (measures[what] > high + 1e-9) for what, (low, high) in ranges.items()}
        for agency, ranges in _AGENCY_RANGES.items()
    }
    within = [~np.any(list(checks.values()), axis=0) for checks in outside.values()]
    numbers, found = combinations(within, len(measures[WIDTH]))
    names = np.array([", ".join(list(_AGENCY_RANGES)[place] for place in places) or "none" for places in found], object)
    marks = [
        mark(Flag.OUTSIDE_AGENCIES, np.all([checks[what] for checks in outside.values()], axis=0), what=what)
        for what in measures
    ]
    answers = names[numbers]
    answers[np.isnan(measures[WIDTH] + measures[TIME])] = None
    return answers, marks


def colorado_checks(width: np.ndarray, time: np.ndarray, breach_height: np.ndarray, depth: np.ndarray) -> list[Mark]:
    """Flags for a breach that fails Colorado's two checks. Lengths are in m, and the time in h."""
    rate = width / time / depth
    return [
        mark(Flag.COLORADO_WIDTH, width < _LEAST_WIDTH * breach_height),
        mark(Flag.COLORADO_RATE, (rate < _RATES[0]) | (rate > _RATES[1])),
    ]
