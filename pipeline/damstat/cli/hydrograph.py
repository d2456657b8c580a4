"""The command that routes a breach."""

from argparse import ArgumentParser, Namespace
from typing import Any

import damstat
from damstat.api import Default
from damstat.cli.arguments import add_dam_flags, add_shared, dam_values, with_params_file
from damstat.cli.printing import show
from damstat.cli.streams import paragraph, say, wrapped

_BREACH = {
    "bottom_width": ("W", 'at the breach floor, such as "30 m"; not the mean width'),
    "side_slope": ("Z", "horizontal over vertical, such as 0.7"),
    "failure_time": ("T", 'from the first flow to the final size, such as "45 min"'),
    "pipe_height": ("H", 'where a pipe starts, above the breach floor, such as "2 m"'),
    "kd": (
        "K",
        "for --method erosion: erodibility or its range, such as 10 or 2.5:30, in cm3/(N s) if no unit follows",
    ),
}
_POOL = {
    "stage_storage": ("FILE", "a table of elevation or depth against storage or surface area"),
    "storage_exponent": ("M", "without a table: m in V = V0 (h/h0)^m"),
}
_STORM = {
    "inflow": ("FILE", "a table of time, or of date and time, against inflow"),
    "trigger": ("WHEN", 'what starts the breach: a time ("16 h"), a pool level ("31 ft"), peak or none (default: 0 h)'),
    "initial_depth": ("D", "of the pool at hour 0 (default: the water depth)"),
    "spillway": ("FILE", "a rating table of elevation or depth against flow"),
    "spillway_width": ("W", "in place of a rating table"),
    "spillway_height": ("H", "of the spillway's crest"),
}
_GROUPS = {
    "a breach of your own, in place of the method's": _BREACH,
    "the reservoir": _POOL,
    "a storm; levels are above the breach floor, or elevations with --floor-elevation": _STORM,
}
_MOST_FLAGGED = 50
_OPTIONS = ("method", "summary", "draws", "units", "cases", "codes", "figure", "interval", *_BREACH, *_POOL, *_STORM)


def add_hydrograph(command: ArgumentParser) -> None:
    """Declares the arguments of `damstat hydrograph`."""
    add_shared(command, "set", "format", "figure")
    command.add_argument("file", nargs="?", metavar="FILE", help="dams or pool levels, as for predict")
    command.add_argument("--units", choices=["si", "us"], default=Default("si"), help="of the results (default: si)")
    command.add_argument(
        "--method", default="recommended", help="recommended (the default), one such as froehlich2008, or erosion"
    )
    command.add_argument("--summary", action="store_true", help="only the peak, the volume, the pool and their times")
    command.add_argument("--interval", metavar="T", help='even time steps for a river model, such as "5 min"')
    command.add_argument("--draws", type=int, default=0, metavar="N", help="add 95%% limits from N drawn breaches")
    command.add_argument("--codes", action="store_true", help="add each flag's code and the file's row")
    command.add_argument("--equations", action="append", metavar="FILE", help="equations of your own")
    command.add_argument("--breach", dest="cases", metavar="FILE", help="take the errors from this database")
    for title, flags in _GROUPS.items():
        group = command.add_argument_group(title)
        for name, (value, summary) in flags.items():
            group.add_argument("--" + name.replace("_", "-"), metavar=value, help=summary)
    add_dam_flags(command)


def run_hydrograph(arguments: Namespace) -> None:
    """Prints the hydrograph or its summary, and on standard error what was assumed."""
    options: dict[str, Any] = {name: getattr(arguments, name) for name in _OPTIONS} | dam_values(arguments)
    table = damstat.hydrograph(arguments.file, settings=with_params_file(arguments), **options)
    say("Assumed:")
    for sentence in table.attrs.pop("assumptions"):
        say(wrapped(f"- {sentence}", "  "))
    say("")
    if not (arguments.summary and arguments.format == "table"):
        show(table, arguments.format)
        return
    # Flags are sentences, which would push the table past the edge of a terminal.
    show(table.drop(columns="flags"), arguments.format)
    for name, flags in table[["name", "flags"]].dropna().drop_duplicates("name").head(_MOST_FLAGGED).to_numpy():
        print()
        paragraph(f"{name}: {flags}.", "  ")
