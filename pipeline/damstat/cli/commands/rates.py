"""The command that prints failure rates."""

from argparse import Namespace

import damstat
from damstat.cli.arguments import Add, with_params_file
from damstat.cli.printing import say, show


def register(add: Add) -> None:
    rates = add("rates", _rates, "print failure rates from an inventory and a failure list", "set", "format")
    rates.add_argument("inventory_file", metavar="INVENTORY")
    rates.add_argument("failures_file", metavar="FAILURES", nargs="?", help="without it there are only dam-years")
    rates.add_argument("--overrides", metavar="FILE", help="your decisions on the rows under review")


def _rates(arguments: Namespace) -> None:
    from damstat.cli import rates_view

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
