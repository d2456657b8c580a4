"""The command line. A command's module declares its flags, calls one public function and prints what it returns."""

import sys
from argparse import ArgumentParser, RawDescriptionHelpFormatter
from collections.abc import Sequence
from importlib import import_module
from pathlib import Path
from typing import NamedTuple

from damstat import __version__
from damstat.cli.streams import forgiving_streams, say, wrapped
from damstat.core import notices
from damstat.core.errors import InputError


class Command(NamedTuple):
    """What --help says of a command, and the module of `cli/` whose `add_NAME` and `run_NAME` serve it."""

    module: str
    summary: str
    example: str


_DAM = '--water-depth "42.67 ft" --water-volume "37000 acre-ft" --failure-mode piping --units us'
COMMANDS_BY_READER = {
    "To begin": {
        "run": Command("run", "take the raw files to the report", "--inventory nid.csv --failures incidents.csv"),
        "init": Command("files", "write a working folder with parameters and templates", "study"),
        "inspect": Command("inspection", "show how each column of a file is read", "nid.csv --as inventory"),
    },
    "For a researcher: the uncertainty of the breach equations": {
        "uncertainty": Command("uncertainty", "print the uncertainty of each breach equation", "--save table.docx"),
        "compare": Command("uncertainty", "say which of two equations is better", "froehlich1995_peak evans1986_peak"),
    },
    "For an analyst: failure rates": {
        "rates": Command(
            "rates",
            "give the failure rate of a class of dams, from the US record or your files",
            "--type earth --height 50: --built 1960: --age 6:",
        ),
        "fetch": Command("files", "download the National Inventory of Dams", "nid"),
        "diff": Command("audit", "say what changed between two output folders", "last_year this_year"),
        "stage": Command("run", "run one stage, as dvc.yaml does", "risk"),
    },
    "For a reviewer: from a number to its rows": {
        "explain": Command("audit", "trace a number back to its rows", "froehlich1995_peak"),
        "sql": Command("audit", "query the processed tables, read-only", '"FROM breach_uncertainty LIMIT 5"'),
        "dictionary": Command("audit", "list every column with its unit", "failure_rates"),
        "verify": Command("audit", "check an output folder against its manifest", "."),
    },
    "For an engineer: one dam": {
        "predict": Command("predict", "predict a dam's breach: recommended values, then every equation", _DAM),
        "hydrograph": Command("hydrograph", "route a breach through the reservoir", f"{_DAM} --summary"),
        "hecras": Command(
            "hecras", "write copies of a HEC-RAS plan with predicted breaches", f"Study.p01 --out plans {_DAM}"
        ),
        "risk": Command("risk", "place failure modes on the risk matrix", "modes.csv --figure matrix.png"),
        "overtopping": Command(
            "overtopping", "turn breach grids into a response curve", "grids.csv --kd 0.03,0.15,1 --su 400,1000,2200"
        ),
    },
}
COMMANDS = {name: command for group in COMMANDS_BY_READER.values() for name, command in group.items()}


def build_parser(chosen: Sequence[str]) -> ArgumentParser:
    """The parser of every command, with the flags of the `chosen` ones. Only their modules are imported."""
    parser = ArgumentParser(
        prog="damstat",
        description="Auditable dam-failure statistics. Start with: damstat run",
        epilog=_commands_by_reader(),
        formatter_class=RawDescriptionHelpFormatter,
    )
    parser.add_argument("--version", action="version", version=f"damstat {__version__}")
    parsers = parser.add_subparsers(
        dest="command", metavar="COMMAND", help="one of those below; damstat COMMAND --help has an example"
    )
    for name, (module_name, summary, example) in COMMANDS.items():
        description = f"{wrapped(summary[0].upper() + summary[1:])}.\n\nExample:\n  damstat {name} {example}"
        command = parsers.add_parser(name, description=description, formatter_class=RawDescriptionHelpFormatter)
        if name in chosen:
            module = import_module(f"damstat.cli.{module_name}")
            getattr(module, f"add_{name}")(command)
            command.set_defaults(handler=getattr(module, f"run_{name}"))
    return parser


def _commands_by_reader() -> str:
    lines = []
    for reader, commands in COMMANDS_BY_READER.items():
        lines += ["", reader, *(wrapped(f"  {name:<13}{one.summary}", " " * 13) for name, one in commands.items())]
    return "\n".join(lines[1:])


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
    parser = build_parser(words[:1])
    arguments = parser.parse_args(words)
    if not arguments.command:
        parser.print_help(sys.stderr)
        return 2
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
