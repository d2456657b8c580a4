"""The command that prints the uncertainty table."""

from argparse import ArgumentParser, Namespace

import damstat
from damstat.api.breach import uncertainty_and_unlocks
from damstat.cli.arguments import add_shared, with_params_file
from damstat.cli.printing import show
from damstat.cli.uncertainty_view import say_what_unlocks, show_uncertainty


def add_uncertainty(command: ArgumentParser) -> None:
    """Declares the arguments of `damstat uncertainty`."""
    add_shared(command, "set", "format")
    command.add_argument("file", nargs="?", metavar="FILE", help="a breach database (default: Wahl's 108 cases)")
    command.add_argument(
        "--method",
        choices=["published", "uniform", "all_cases"],
        help="default: published in the terminal, and all three in CSV and JSON",
    )
    command.add_argument("--equations", action="append", metavar="FILE", help="equations of your own")


def run_uncertainty(arguments: Namespace) -> None:
    settings = with_params_file(arguments)
    if arguments.format == "table":
        table, unlocks = uncertainty_and_unlocks(arguments.file, settings, arguments.method or "published")
        show_uncertainty(table)
        if arguments.file:
            say_what_unlocks(unlocks)
    else:
        show(damstat.uncertainty_table(arguments.file, settings, arguments.method), arguments.format)
