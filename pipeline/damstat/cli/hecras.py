"""The command that writes HEC-RAS plans."""

from argparse import ArgumentParser, Namespace

import damstat
from damstat.cli.arguments import add_dam_flags, add_shared, dam_values, with_params_file
from damstat.cli.printing import show
from damstat.cli.streams import say
from damstat.core.errors import some

# What fits a terminal. The method, the structure and the flags are said once, under the table.
_SHOWN = (
    r"^(name|case|weight|bottom_width_.*|breach_width_.*|breach_height_.*|side_slope|failure_time_h|failure_mode|file)$"
)


def add_hecras(command: ArgumentParser) -> None:
    """Declares the arguments of `damstat hecras`."""
    add_shared(command, "set", "format")
    command.add_argument("plan", metavar="PLAN", help="your plan file, such as Project.p01; it is only read")
    command.add_argument("file", nargs="?", metavar="FILE", help="the dam, or its pool levels")
    command.add_argument(
        "--units", choices=["si", "us"], help="those of the project, if its .prj is not beside the plan"
    )
    command.add_argument("--out", required=True, metavar="DIR", help="the folder for the copies")
    command.add_argument("--register", action="store_true", help="also write a copy of the .prj that lists the copies")
    command.add_argument("--structure", metavar="NAME", help="the one to change, if the plan breaches several")
    command.add_argument(
        "--method", metavar="METHOD", help="such as froehlich2008 (default: low, best and high recommended breaches)"
    )
    command.add_argument("--equations", action="append", metavar="FILE", help="equations of your own")
    command.add_argument("--breach", dest="cases", metavar="FILE", help="take the errors from this database")
    add_dam_flags(command)


def run_hecras(arguments: Namespace) -> None:
    """Writes the copies, and prints what each holds."""
    given = vars(arguments)
    options = {name: given[name] for name in ("units", "out", "structure", "method", "cases")}
    table = damstat.hecras(
        arguments.plan,
        arguments.file,
        register=arguments.register,
        settings=with_params_file(arguments),
        **options,
        **dam_values(arguments),
    )
    if arguments.format == "table":
        show(table.filter(regex=_SHOWN), "table")
        for name, flags in table[["name", "flags"]].dropna().drop_duplicates().itertuples(index=False):
            if flags:
                say(f"{name}: {flags}")
    else:
        show(table, arguments.format)
    written = some(table.file.tolist(), 3) + ("" if arguments.method else " and their weights")
    say(f"Wrote {written} into {arguments.out}, with the {table.method[0]} breach of {table.structure[0]}.")
    if project := table.attrs["project"]:
        if arguments.register:
            say(f"The {project} there lists them. With HEC-RAS closed, copy these files into a copy of the project.")
        else:
            say(f"HEC-RAS sees only the plans that {project} lists. --register writes a copy of it that lists these.")
    say("No file that damstat wrote has been opened in HEC-RAS. Check the breach there before you rely on it.")
