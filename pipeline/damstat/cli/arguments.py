"""Every command's arguments. This imports nothing heavy, which keeps --help quick."""

from argparse import ArgumentParser
from collections.abc import Callable

from damstat import __version__
from damstat.stages import STAGES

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
Add = Callable[..., ArgumentParser]


def build_parser() -> ArgumentParser:
    parser = ArgumentParser(prog="damstat", description="Auditable dam-failure statistics. Start with: damstat run")
    parser.add_argument("--version", action="version", version=f"damstat {__version__}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")

    def add(name: str, summary: str, *shared: str) -> ArgumentParser:
        command = commands.add_parser(name, help=summary, description=summary.capitalize() + ".")
        if "out" in shared:
            command.add_argument(
                "--out", default=".", metavar="DIR", help="the output folder (default: the current one)"
            )
        if "set" in shared:
            places = "in DIR, else in the current folder" if "out" in shared else "in the current folder"
            command.add_argument("--params", metavar="FILE", help=f"default: params.yaml {places}")
            command.add_argument(
                "--set", action="append", default=[], metavar="KEY=VALUE", help="set a key of params.yaml"
            )
        if "format" in shared:
            command.add_argument("--format", choices=["table", "csv", "json"], default="table")
        if "figure" in shared:
            command.add_argument("--figure", metavar="FILE", help="draw the result into a .png, .svg or .pdf file")
        return command

    for group in (_pipeline, _predict, _risk, _audit):
        group(add)
    return parser


def _pipeline(add: Add) -> None:
    run = add("run", "take the raw files to the report", "out", "set")
    stage = add("stage", "run one stage, as dvc.yaml does", "out", "set")
    stage.add_argument("stage", metavar="NAME", help=", ".join(one.name for one in STAGES))
    for command in (run, stage):
        command.add_argument("--breach", action="append", metavar="FILE", help="a breach database of your own")
        command.add_argument("--equations", action="append", metavar="FILE", help="equations of your own")
        command.add_argument("--inventory", metavar="FILE", help="a dam inventory")
        command.add_argument("--failures", metavar="FILE", help="a list of failures or incidents")
        command.add_argument("--overrides", metavar="FILE", help="your decisions on rows of those two")
    add("init", "write a working folder with parameters and templates").add_argument("folder", metavar="DIR")
    fetch = add("fetch", "download the National Inventory of Dams", "out")
    fetch.add_argument("dataset", choices=["nid"])
    fetch.add_argument("--url", help="another address for the same file")
    fetch.add_argument("--timeout", type=float, default=120, metavar="SECONDS", help="longest silence to wait through")
    fetch.add_argument("--retries", type=int, default=3)


def _predict(add: Add) -> None:
    predict = add("predict", "predict a dam's breach with every equation", "set", "format", "figure")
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


def _risk(add: Add) -> None:
    risk = add("risk", "place failure modes on the risk matrix", "set", "format", "figure")
    risk.add_argument("file", metavar="FILE")
    risk.add_argument("--out", metavar="DIR", help="the run that gives the anchor (default: this folder's, if any)")
    curve = add("overtopping", "turn breach grids into a response curve", "set", "format", "figure")
    curve.add_argument("file", metavar="FILE")
    for name, unit in (("kd", "(ft/h)/psf"), ("su", "psf")):
        summary = f'in {unit}; or a scipy distribution, such as "uniform(loc=1, scale=2)"'
        curve.add_argument(f"--{name}", required=True, metavar="MIN,MODE,MAX", help=summary)
    curve.add_argument("--iterations", metavar="N", help="default: 1000")
    curve.add_argument("--correlation", metavar="R", help="rank correlation of kd and su (default: -1)")
    curve.add_argument("--seed", metavar="N")
    curve.add_argument("--log-kd", action="store_const", const=True, help="interpolate in log kd")
    curve.add_argument("--draws", metavar="FILE", help="write every draw to this CSV file")
    curve.add_argument("--loading", metavar="FILE", help="depth_ft against aep, for the annual breach probability")


def _audit(add: Add) -> None:
    explain = add("explain", "trace a number back to its rows", "out", "format")
    explain.add_argument("subject", metavar="EQUATION|CASE|DAM_ID")
    explain.add_argument("--database", help="default: wahl1998 for an equation, all for a case")
    explain.add_argument("--method", choices=["published", "uniform", "all_cases"], default="published")
    add("sql", "query the processed tables, read-only", "out", "format").add_argument("query", metavar='"SELECT ..."')
    add("dictionary", "list every column with its unit", "format").add_argument("table", nargs="?", metavar="TABLE")
    verify = add("verify", "check an output folder against its manifest", "out", "format")
    verify.add_argument("folder", nargs="?", metavar="DIR", help="the same as --out")
    diff = add("diff", "say what changed between two output folders", "format")
    diff.add_argument("old", metavar="OLD_DIR")
    diff.add_argument("new", metavar="NEW_DIR")
