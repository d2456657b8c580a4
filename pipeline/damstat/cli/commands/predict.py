"""The command that predicts a dam."""

from argparse import Namespace

import damstat
from damstat.cli.arguments import Add, with_params_file
from damstat.cli.printing import show

DAM_FLAGS = {
    "name": "a label for the dam",
    "water_depth": 'above the breach floor, such as "42.67 ft"',
    "water_volume": 'above the breach floor, such as "37000 acre-ft"',
    "storage": "reservoir storage",
    "dam_height": "dam height",
    "breach_height": "breach height; often the dam height",
    "embankment_width": "mean width of the embankment",
    "crest_width": "crest width",
    "crest_length": "crest length",
    "embankment_volume": 'such as "763000 yd3"',
    "upstream_slope": "horizontal over vertical, such as 3",
    "downstream_slope": "horizontal over vertical",
    "failure_mode": "overtopping or piping",
    "dam_type": "homogeneous, zoned, core_wall, concrete_face or rockfill",
    "erodibility": "high, medium or low",
    "erosion_rate": 'downcutting rate for Walder and O\'Connor, such as "30 m/h"',
}


def register(add: Add) -> None:
    predict = add("predict", _predict, "predict a dam's breach with every equation", "set", "format", "figure")
    predict.add_argument("file", nargs="?", metavar="FILE", help="dams or pool levels, or an NID file")
    predict.add_argument("--units", choices=["si", "us"], default="si", help="of the results (default: si)")
    predict.add_argument("--intervals", choices=["calibrated", "regenerated", "published"], default="calibrated")
    predict.add_argument("--only", action="append", default=[], metavar="NAME", help="only this equation or quantity")
    predict.add_argument("--locked", action="store_true", help="add rows for the equations that lack an input")
    predict.add_argument("--equations", action="append", metavar="FILE", help="equations of your own")
    predict.add_argument("--breach", dest="cases", metavar="FILE", help="fit and calibrate on this database")
    dam = predict.add_argument_group("one dam, each size with its unit; beside FILE these fill its empty cells")
    for name, summary in DAM_FLAGS.items():
        dam.add_argument("--" + name.replace("_", "-"), metavar="VALUE", help=summary)


def _predict(arguments: Namespace) -> None:
    given = vars(arguments)
    options = {name: given[name] for name in ("units", "intervals", "only", "locked", "cases", "figure")}
    values = {name: given[name] for name in DAM_FLAGS if given[name] is not None}
    show(damstat.predict(arguments.file, settings=with_params_file(arguments), **options, **values), arguments.format)
