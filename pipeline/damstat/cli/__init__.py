"""The command line. A command's module declares its flags, calls one public function and prints what it returns."""

import sys
from argparse import ArgumentParser
from collections.abc import Sequence
from importlib import import_module
from pathlib import Path
from typing import NamedTuple

from damstat import __version__
from damstat.cli.streams import forgiving_streams, say
from damstat.core import notices
from damstat.core.errors import InputError


class Command(NamedTuple):
    """What --help says of a command, and the module of `cli/` whose `add_NAME` and `run_NAME` serve it."""

    module: str
    summary: str


COMMANDS = {
    "run": Command("run", "take the raw files to the report"),
    "stage": Command("run", "run one stage, as dvc.yaml does"),
    "uncertainty": Command("uncertainty", "print the uncertainty of each breach equation"),
    "compare": Command("uncertainty", "say which of two breach equations is better"),
    "rates": Command("rates", "print failure rates from an inventory and a failure list"),
    "inspect": Command("inspection", "show how each column of a file is read"),
    "predict": Command("predict", "predict a dam's breach: recommended values, then every equation"),
    "hydrograph": Command("hydrograph", "route a breach through the reservoir"),
    "hecras": Command("hecras", "write copies of a HEC-RAS plan with predicted breaches"),
    "risk": Command("risk", "place failure modes on the risk matrix"),
    "overtopping": Command("overtopping", "turn breach grids into a response curve"),
    "init": Command("files", "write a working folder with parameters and templates"),
    "fetch": Command("files", "download the National Inventory of Dams"),
    "explain": Command("audit", "trace a number back to its rows"),
    "sql": Command("audit", "query the processed tables, read-only"),
    "dictionary": Command("audit", "list every column with its unit"),
    "verify": Command("audit", "check an output folder against its manifest"),
    "diff": Command("audit", "say what changed between two output folders"),
}


def build_parser(chosen: Sequence[str]) -> ArgumentParser:
    """The parser of every command, with the flags of the `chosen` ones. Only their modules are imported."""
    parser = ArgumentParser(prog="damstat", description="Auditable dam-failure statistics. Start with: damstat run")
    parser.add_argument("--version", action="version", version=f"damstat {__version__}")
    parsers = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    for name, (module_name, summary) in COMMANDS.items():
        command = parsers.add_parser(name, help=summary, description=summary[0].upper() + summary[1:] + ".")
        if name in chosen:
            module = import_module(f"damstat.cli.{module_name}")
            getattr(module, f"add_{name}")(command)
            command.set_defaults(handler=getattr(module, f"run_{name}"))
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    """The exit status of a command: 0 for success, and 2 for bad input."""
    words = list(sys.argv[1:] if argv is None else argv)
    with forgiving_streams():
        try:
            return _dispatch(words)
        except KeyboardInterrupt:
            say("Interrupted. The output folder holds one whole run, or none.")
            return 130


def _dispatch(words: list[str]) -> int:
    # With no words at all nothing is chosen yet, and the parser is whole.
    arguments = build_parser(words[:1] or list(COMMANDS)).parse_args(words)
    for name, value in vars(arguments).items():
        setattr(arguments, name, _with_home_expanded(value))
    problem, status = None, 2
    with notices.recording() as recorded:
        try:
            status = arguments.handler(arguments) or 0
            sys.stdout.flush()
        except InputError as error:
            problem, status = error, 2
    for warning in recorded.warnings:
        say(f"Warning: {warning.text}")
    if problem:
        say(f"Error: {problem}")
    return status


def _with_home_expanded(value: object) -> object:
    """The shells of Windows pass ~ on as it is."""
    if isinstance(value, list):
        return [_with_home_expanded(item) for item in value]
    if isinstance(value, str) and value.startswith(("~/", "~\\")):
        return str(Path.home() / value[2:])
    return value
