"""The quantities that equations predict, and the symbols that they may use."""

from typing import NamedTuple


class Quantity(NamedTuple):
    """What an equation predicts: the column of its observed values, and its unit in each system."""

    observed: str
    si: str
    us: str


QUANTITIES = {
    "breach_width": Quantity("breach_width_m", "m", "ft"),
    "top_width": Quantity("top_width_m", "m", "ft"),
    "bottom_width": Quantity("bottom_width_m", "m", "ft"),
    "side_slope": Quantity("side_slope", "H:1V", "H:1V"),
    "eroded_volume": Quantity("eroded_volume_m3", "m3", "yd3"),
    "failure_time": Quantity("failure_time_h", "h", "h"),
    "peak_outflow": Quantity("peak_outflow_m3s", "m3/s", "cfs"),
}
# The ids of the recommended values, and the quantity of each.
RECOMMENDED = {
    "recommended_width": "breach_width",
    "recommended_bottom_width": "bottom_width",
    "recommended_slope": "side_slope",
    "recommended_time": "failure_time",
    "recommended_peak": "peak_outflow",
}


class Symbol(NamedTuple):
    """A name that a formula may use, with the SQL that gives its value from a case's columns."""

    sql: str
    # The input to ask for when the symbol is missing; empty if an equation can do without it.
    needs: str
    meaning: str


def _column(name: str, meaning: str) -> Symbol:
    return Symbol(name, name, meaning)


def _observed(name: str, meaning: str) -> Symbol:
    return Symbol(f"CASE WHEN getvariable('breach.observed_geometry') THEN {name} END", "", meaning)


SYMBOLS = {
    "hw": _column("water_depth_m", "depth of water above the breach floor, m"),
    "Vw": _column("water_volume_m3", "volume of water above the breach floor, m3"),
    "hb": _column("breach_height_m", "breach height, m"),
    "hd": _column("dam_height_m", "dam height, m"),
    "S": _column("storage_m3", "reservoir storage, m3"),
    "W": _column("embankment_width_m", "mean embankment width, m"),
    "C": _column("crest_width_m", "crest width, m"),
    "L": _column("crest_length_m", "crest length, m"),
    "Zu": _column("upstream_slope", "upstream slope, H:1V"),
    "Zd": _column("downstream_slope", "downstream slope, H:1V"),
    "Vemb": _column("embankment_volume_m3", "embankment volume, m3"),
    "Vcap": Symbol("embankment_volume_m3", "", "Vemb, for use as a cap: it may be missing"),
    "Vr": Symbol("coalesce(water_volume_m3, storage_m3)", "water_volume_m3", "Vw, else S"),
    "hdam": Symbol("coalesce(dam_height_m, breach_height_m)", "dam_height_m", "hd, else hb"),
    "B": _observed("breach_width_m", "observed mean breach width, m; missing in a prediction"),
    "Ver": _observed("eroded_volume_m3", "observed eroded volume, m3; missing in a prediction"),
    "kobs": Symbol(
        "coalesce(erosion_rate_m_h, breach_height_m / nullif(failure_time_h, 0))",
        "",
        "downcutting rate as given or observed, m/h; it may be missing",
    ),
    "k": Symbol("coalesce(kobs, getvariable('breach.erosion_rate_m_h'))", "", "kobs, else the default rate"),
    "g": Symbol("9.80665::DOUBLE", "", "gravity, m/s2"),
    "mode": _column("failure_mode", "'overtopping', 'piping', 'seepage', 'sliding', 'foundation' or 'other'"),
    "type": _column("dam_type", "'homogeneous', 'zoned', 'core_wall', 'concrete_face' or 'rockfill'"),
    "rating": Symbol("rated_erodibility", "erodibility", "erodibility as rated: 'high', 'medium' or 'low'"),
    "overtopping": Symbol(
        "coalesce(failure_mode = 'overtopping', CASE WHEN getvariable('breach.assume_classes') THEN false END)",
        "failure_mode",
        "true if the dam failed by overtopping",
    ),
    "earthfill": Symbol("fill_class = 'earthfill'", "dam_type", "true if homogeneous or zoned"),
    "resistant": Symbol("erodibility = 'low'", "erodibility", "true if erosion resistant"),
}
# These read what is observed only after a failure, where a case has it.
HINDSIGHT = ("B", "Ver", "kobs", "k")
# A case column's own name may stand for its symbol.
SYMBOL_OF_COLUMN = {one.needs: name for name, one in reversed(SYMBOLS.items()) if one.needs} | {
    "breach_width_m": "B",
    "eroded_volume_m3": "Ver",
}
