"""The command that shows how a file is read."""

from argparse import ArgumentParser, Namespace

import damstat
from damstat.cli.arguments import add_shared, with_params_file
from damstat.cli.printing import show
from damstat.cli.streams import say

# A web page's export may have a header of hundreds of characters.
_WIDEST = 60


def add_inspect(command: ArgumentParser) -> None:
    """Declares the arguments of `damstat inspect`."""
    add_shared(command, "set", "format")
    command.add_argument("file", metavar="FILE", help="any table that damstat reads, even one that it refuses")
    command.add_argument(
        "--as",
        dest="role",
        metavar="ROLE",
        help="a key of files in params.yaml, such as inventory, failures, breach or dams; or stage_storage, "
        "inflow or spillway (default: what the headers suggest)",
    )


def run_inspect(arguments: Namespace) -> None:
    """Prints how the file is read, why a run would refuse it, and lines for params.yaml."""
    table = damstat.inspect(arguments.file, arguments.role, with_params_file(arguments))
    about = table.attrs
    rows = "" if about["rows"] is None else f"{about['rows']:,} {'row' if about['rows'] == 1 else 'rows'}, "
    hint = "" if arguments.role or about["other_roles"] else " If it is something else, say so with --as ROLE."
    say(f"{about['file']}: {rows}read as {about['role']} in the {about['layout']} layout.{hint}")
    for what, why in about["why"].items():
        say(f"  Why this {what}: {why}.")
    if arguments.format == "table":
        table["header"] = [one if len(one) <= _WIDEST else f"{one[:_WIDEST]}..." for one in table.header]
    show(table, arguments.format)
    if about["other_roles"]:
        flags = " or ".join(f"--as {role}" for role in (about["role"], *about["other_roles"]))
        say(f"\nThe headers do not show what this file is for, so its role is a guess. Which is it? Add {flags}.")
    if about["refusals"]:
        say("\nA run would refuse this file:\n" + "\n".join(about["refusals"]))
    # The lines belong to the result, but not inside CSV or JSON.
    write = print if arguments.format == "table" else say
    write("\n# Lines for params.yaml. Check them; a line that starts with # waits for your decision.")
    write(about["params"].rstrip())
