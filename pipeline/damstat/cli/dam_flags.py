"""The flags that describe one dam, which several commands share."""

from argparse import ArgumentParser, Namespace

DAM_FLAGS = {
    "name": "a label for the dam",
    "water_depth": 'above the breach floor, such as "42.67 ft"',
    "water_volume": 'above the breach floor, such as "37000 acre-ft"',
    "pool_elevation": "with --floor-elevation, in place of the water depth",
    "floor_elevation": "of the breach floor",
    "storage": "reservoir storage",
    "surface_area": 'of the pool, such as "150 acres"',
    "dam_height": "dam height",
    "breach_height": "breach height; often the dam height",
    "embankment_width": "mean width of the embankment",
    "crest_width": "crest width",
    "crest_length": "crest length",
    "embankment_volume": 'such as "763000 yd3"',
    "upstream_slope": "horizontal over vertical, such as 3",
    "downstream_slope": "horizontal over vertical",
    "failure_mode": "overtopping or piping",
    "dam_type": "earthfill, homogeneous, zoned, core_wall, concrete_face or rockfill; a concrete dam gets no value",
    "erodibility": "high, medium or low",
    "erosion_rate": 'downcutting rate for Walder and O\'Connor, such as "30 m/h"',
}


def add_dam_flags(parser: ArgumentParser) -> None:
    """Declares the flags that describe one dam."""
    dam = parser.add_argument_group("one dam, each size with its unit; beside FILE these fill its empty cells")
    for name, summary in DAM_FLAGS.items():
        dam.add_argument("--" + name.replace("_", "-"), metavar="VALUE", help=summary)


def dam_values(arguments: Namespace) -> dict[str, str]:
    """The flags that were given, as the keywords that `damstat.predict` takes."""
    return {name: value for name, value in vars(arguments).items() if name in DAM_FLAGS and value is not None}
