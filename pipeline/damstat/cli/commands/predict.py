"""The command that predicts a dam."""

from argparse import Namespace

from damstat.cli.arguments import Add, with_params_file
from damstat.cli.dam_flags import add_dam_flags, dam_values
from damstat.cli.printing import say

_OPTIONS = ("units", "intervals", "only", "locked", "cases", "figure", "by_method", "codes", "report")


def register(add: Add) -> None:
    summary = "predict a dam's breach: recommended values, then every equation"
    predict = add("predict", _predict, summary, "set", "format", "figure")
    predict.add_argument("file", nargs="?", metavar="FILE", help="dams or pool levels, or an NID file")
    predict.add_argument("--units", choices=["si", "us"], default="si", help="of the results (default: si)")
    predict.add_argument("--intervals", choices=["calibrated", "regenerated", "published"], default="calibrated")
    predict.add_argument(
        "--only",
        action="append",
        default=[],
        metavar="NAME",
        help="only recommended, a method such as froehlich2008, an equation or a quantity",
    )
    predict.add_argument("--by-method", action="store_true", help="one line for each method: its whole breach")
    predict.add_argument("--locked", action="store_true", help="add rows for the equations that lack an input")
    predict.add_argument("--codes", action="store_true", help="add each flag's code and the file's row to CSV and JSON")
    predict.add_argument("--equations", action="append", metavar="FILE", help="equations of your own")
    predict.add_argument("--breach", dest="cases", metavar="FILE", help="fit and calibrate on this database")
    predict.add_argument("--report", metavar="FILE.html", help="write a printable memo for these dams")
    add_dam_flags(predict)


def _predict(arguments: Namespace) -> None:
    from damstat.api.breach import Request
    from damstat.cli import prediction_view as view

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
