"""The command that turns breach grids into a response curve."""

from argparse import ArgumentParser, Namespace

import pandas as pd

import damstat
from damstat.api.overtopping import annual_breach
from damstat.cli.arguments import add_shared, with_params_file
from damstat.cli.printing import show
from damstat.cli.streams import say
from damstat.core.errors import InputError
from damstat.risk.response import UNITS, marginal
from damstat.storage.export import scientific


def add_overtopping(command: ArgumentParser) -> None:
    """Declares the arguments of `damstat overtopping`."""
    add_shared(command, "set", "format", "figure")
    command.add_argument("file", metavar="FILE")
    for name, unit in (("kd", "cm3/(N s)"), ("su", "kPa")):
        summary = f'or a scipy distribution, as "uniform(1, 2)"; in {UNITS[name]}, unless a unit such as {unit} follows'
        command.add_argument(f"--{name}", required=True, metavar="MIN,MODE,MAX", help=summary)
    command.add_argument("--iterations", metavar="N", help="default: 1000")
    command.add_argument("--correlation", metavar="R", help="rank correlation of kd and su (default: -1)")
    command.add_argument("--seed", metavar="N")
    command.add_argument("--log-kd", action="store_const", const=True, help="interpolate in log kd")
    command.add_argument("--draws", metavar="FILE", help="write every draw to this CSV file")
    command.add_argument("--loading", metavar="FILE", help="depth or elevation against aep or return period")
    command.add_argument(
        "--crest-elevation", metavar="E", help='such as "1000 ft", for a loading that gives elevations'
    )


def run_overtopping(arguments: Namespace) -> None:
    """Prints the response curve, and with a loading the annual probability."""
    if arguments.crest_elevation and not arguments.loading:
        raise InputError("--crest-elevation is for a loading that gives elevations. Give --loading too.")
    settings = with_params_file(arguments)
    curve = damstat.overtopping_response(
        arguments.file, arguments.kd, arguments.su, draws=arguments.draws, figure=arguments.figure, settings=settings
    )
    for name in UNITS:
        say(marginal(name, getattr(arguments, name)).in_words())
    if arguments.loading:
        annual = annual_breach(curve, arguments.loading, settings, arguments.crest_elevation)
        curve["annual_probability"] = annual.annual_probability
        curve["annual_is_lower_bound"] = annual.is_lower_bound
        _say_annual(annual)
    show(curve, arguments.format)


def _say_annual(annual: pd.Series) -> None:
    value = scientific(annual.annual_probability)
    if annual.is_lower_bound:
        # The reason follows as a warning.
        say(f"Annual breach probability, a lower bound that `damstat risk` takes with its sign: >{value}")
        return
    say(f"Annual breach probability, which `damstat risk` takes as a likelihood: {value}")
    if annual.note:
        say(annual.note)
