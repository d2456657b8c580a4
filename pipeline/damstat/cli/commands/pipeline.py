"""The commands that run the stages."""

from argparse import Namespace
from pathlib import Path

import damstat
from damstat.cli.arguments import Add, settings_of
from damstat.cli.printing import say


def register(add: Add) -> None:
    run = add("run", _run, "take the raw files to the report", "out", "set")
    stage = add("stage", _run, "run one stage, as dvc.yaml does", "out", "set")
    stage.add_argument("stage", metavar="NAME", help="a stage of dvc.yaml, such as cases, rates or report")
    for command in (run, stage):
        command.add_argument("--breach", action="append", metavar="FILE", help="a breach database of your own")
        command.add_argument("--equations", action="append", metavar="FILE", help="equations of your own")
        command.add_argument("--inventory", metavar="FILE", help="a dam inventory")
        command.add_argument("--failures", metavar="FILE", help="a list of failures or incidents")
        command.add_argument("--overrides", metavar="FILE", help="your decisions on rows of those two")


def _run(arguments: Namespace) -> None:
    stage = vars(arguments).get("stage")
    found = damstat.run(arguments.out, arguments.params, settings_of(arguments), stage=stage, progress=say)
    if not stage:
        print("", *found.text[found.kind == "finding"], "", sep="\n", flush=True)
    for text in found.text[found.kind == "warning"]:
        say(f"Warning: {text}")
    if not stage:
        print(f"Report: {Path(arguments.out, 'reports', 'index.html').resolve()}")
