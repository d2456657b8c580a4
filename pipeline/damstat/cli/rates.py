"""The command that prints failure rates."""

from argparse import ArgumentParser, Namespace

import damstat
from damstat.cli import rates_view
from damstat.cli.arguments import add_shared, with_params_file
from damstat.cli.printing import show
from damstat.cli.streams import say


def add_rates(command: ArgumentParser) -> None:
    """Declares the arguments of `damstat rates`."""
    add_shared(command, "set", "format")
    command.add_argument("inventory_file", metavar="INVENTORY")
    command.add_argument("failures_file", metavar="FAILURES", nargs="?", help="without it there are only dam-years")
    command.add_argument("--overrides", metavar="FILE", help="your decisions on the rows under review")


def run_rates(arguments: Namespace) -> None:

    settings = with_params_file(arguments)
    overrides = settings.get("files.overrides")
    if overrides and not arguments.overrides:
        say(f"Overrides: {overrides}")
    table = damstat.failure_rates(arguments.inventory_file, arguments.failures_file, overrides, settings)
    summary = rates_view.summary(table)
    if arguments.format == "table":
        rates_view.print_main_cuts(summary, table)
    else:
        show(table, arguments.format)
        for line in summary:
            say(line)
