"""The commands that run the stages."""

import textwrap
from argparse import ArgumentParser, Namespace
from pathlib import Path

import pandas as pd

import damstat
from damstat.cli.arguments import add_shared, settings_of
from damstat.cli.streams import paragraph, say, terminal_width
from damstat.storage.export import readable

# The least width of the results' first column, in characters.
_NARROWEST = 20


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
    """Runs every stage, and prints the warnings, a short table of results and the one thing to do next."""
    found = damstat.run(arguments.out, arguments.params, settings_of(arguments), progress=say)
    for text in found.text[found.kind == "warning"]:
        say(f"Warning: {text}")
    print()
    _show_results(found[found.result != ""])
    print(f"\nReport: {Path(arguments.out, 'reports', 'index.html').resolve()}")
    paragraph(f"Next: {next(filter(None, found.next_step), 'open the report.')}", indent="  ")


def _show_results(rows: pd.DataFrame) -> None:
    """Only the first column wraps. A row's remark stands under it."""
    names = [name for name in ("value", "limits", "fitness") if rows[name].any()]
    lines = [["Result", *map(str.capitalize, names), ""], *rows[["result", *names, "remark"]].to_numpy().tolist()]
    first, *widths, _ = (max(map(len, column)) for column in zip(*lines, strict=True))
    first = max(_NARROWEST, min(first, terminal_width() - sum(widths) - 2 * len(widths)))
    for result, *cells, remark in lines:
        start, *rest = textwrap.wrap(readable(result), first, subsequent_indent="  ", break_on_hyphens=False) or [""]
        row = "  ".join(cell.ljust(width) for cell, width in zip([start, *cells], [first, *widths], strict=True))
        paragraph("\n".join([row.rstrip(), *rest]), indent="  ")
        if remark:
            paragraph(f"    {readable(remark)}")


def add_stage(command: ArgumentParser) -> None:
    """Declares the arguments of `damstat stage`."""
    add_run(command)
    command.add_argument("stage", metavar="NAME", help="a stage of dvc.yaml, such as cases, rates or report")


def run_stage(arguments: Namespace) -> None:
    """Runs one stage."""
    damstat.run(arguments.out, arguments.params, settings_of(arguments), stage=arguments.stage, progress=say)
