"""The commands that run the stages."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

import damstat
from damstat.cli.arguments import add_shared, settings_of
from damstat.cli.streams import say


def add_run(command: ArgumentParser) -> None:
    """Declares the arguments of `damstat run`."""
    add_shared(command, "out", "set")
    command.add_argument("--breach", action="append", metavar="FILE", help="a breach database of your own")
    command.add_argument("--add", action="append", metavar="FILE", help="cases to join to it, or else to Wahl's")
    command.add_argument("--equations", action="append", metavar="FILE", help="equations of your own")
    command.add_argument("--inventory", metavar="FILE", help="a dam inventory")
    command.add_argument("--failures", metavar="FILE", help="a list of failures or incidents")
    command.add_argument("--overrides", metavar="FILE", help="your decisions on rows of those two")


def run_run(arguments: Namespace) -> None:
    """Runs every stage, and prints the findings and warnings."""
    found = damstat.run(arguments.out, arguments.params, settings_of(arguments), progress=say)
    print("", *found.text[found.kind == "finding"], "", sep="\n", flush=True)
    for text in found.text[found.kind == "warning"]:
        say(f"Warning: {text}")
    print(f"Report: {Path(arguments.out, 'reports', 'index.html').resolve()}")


def add_stage(command: ArgumentParser) -> None:
    """Declares the arguments of `damstat stage`."""
    add_run(command)
    command.add_argument("stage", metavar="NAME", help="a stage of dvc.yaml, such as cases, rates or report")


def run_stage(arguments: Namespace) -> None:
    """Runs one stage."""
    damstat.run(arguments.out, arguments.params, settings_of(arguments), stage=arguments.stage, progress=say)
