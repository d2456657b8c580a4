"""The command that predicts a dam."""

from argparse import ArgumentParser, Namespace

from damstat.api.predict import Request
from damstat.cli import prediction_view as view
from damstat.cli.arguments import add_shared, with_params_file
from damstat.cli.dam_flags import add_dam_flags, dam_values
from damstat.cli.streams import say

_OPTIONS = ("units", "intervals", "only", "locked", "cases", "figure", "by_method", "codes", "report")


def add_predict(command: ArgumentParser) -> None:
    """Declares the arguments of `damstat predict`."""
    add_shared(command, "set", "format", "figure")
    command.add_argument("file", nargs="?", metavar="FILE", help="dams or pool levels, or an NID file")
    command.add_argument("--units", choices=["si", "us"], default="si", help="of the results (default: si)")
    command.add_argument("--intervals", choices=["calibrated", "regenerated", "published"], default="calibrated")
    command.add_argument(
        "--only",
        action="append",
        default=[],
        metavar="NAME",
        help="only recommended, a method such as froehlich2008, an equation or a quantity",
    )
    command.add_argument("--by-method", action="store_true", help="one line for each method: its whole breach")
    command.add_argument("--locked", action="store_true", help="add rows for the equations that lack an input")
    command.add_argument("--codes", action="store_true", help="add each flag's code and the file's row to CSV and JSON")
    command.add_argument("--equations", action="append", metavar="FILE", help="equations of your own")
    command.add_argument("--breach", dest="cases", metavar="FILE", help="fit and calibrate on this database")
    command.add_argument("--report", metavar="FILE.html", help="write a printable memo for these dams")
    add_dam_flags(command)


def run_predict(arguments: Namespace) -> None:

    for_people = arguments.format == "table"
    request = Request(
        dams=arguments.file,
        values=dam_values(arguments),
        settings=with_params_file(arguments),
        for_people=for_people,
        **{name: getattr(arguments, name) for name in _OPTIONS},
    )
    batches = request.batches(view.show_progress)
    if not for_people:
        view.stream(batches, arguments.format)
    elif arguments.by_method:
        view.show_methods(view.first_dams(batches))
    else:
        view.show_equations(view.first_dams(batches))
    if arguments.report:
        say(f"Memo: {arguments.report}")
