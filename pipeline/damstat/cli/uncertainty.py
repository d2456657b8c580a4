"""The commands that print the uncertainty table, by quantity as the paper lays it out, and compare two equations."""

import sys
from argparse import ArgumentParser, Namespace
from typing import Any

import pandas as pd

from damstat.api.breach import Comparison, Study, open_study, study_comparison, study_table
from damstat.breach.equations.symbols import QUANTITIES
from damstat.breach.prediction.messages import WORDS
from damstat.breach.study import databases, paired, resampling, uncertainty
from damstat.breach.study.intervals import ALPHA, FEW_CASES
from damstat.cli.arguments import add_shared, with_params_file
from damstat.cli.printing import print_row, show
from damstat.cli.streams import paragraph, say
from damstat.core import notices
from damstat.core.errors import some
from damstat.storage.export import readable

_METHODS = {
    "published": "the paper's conventions and outlier rule",
    "uniform": "the outlier rule, and no case set aside",
    "all_cases": "every case, with no outlier rule",
}
_MEANINGS = (
    "All are in log cycles, with no case left out as an outlier. rmse is the typical miss: 0.3 is a factor of 2. bias "
    "is the mean error, and the one nearer to zero is better. band is 2 Se. score is the width of a 95% interval made "
    "from the other cases, plus 40 times any miss, so it forgives a steady bias. The limits are those of a less b."
)


def _add_study(command: ArgumentParser) -> None:
    add_shared(command, "set", "format", "figure")
    command.add_argument(
        "file", nargs="?", metavar="FILE", help="a breach database, or merged or xu_zhang2009 (default: Wahl's cases)"
    )
    command.add_argument("--add", action="append", metavar="FILE", help="cases of your own to join to that database")
    command.add_argument("--equations", action="append", metavar="FILE", help="equations of your own")


def add_uncertainty(command: ArgumentParser) -> None:
    """Declares the arguments of `damstat uncertainty`."""
    _add_study(command)
    command.add_argument(
        "--method", choices=list(_METHODS), help="default: published, but all three with --format csv or json"
    )
    command.add_argument(
        "--only", action="append", default=[], metavar="NAME", help="only this equation, method or quantity"
    )
    command.add_argument("--save", metavar="FILE", help="write the table as .csv, .md, .tex, .docx or .xlsx")


def run_uncertainty(arguments: Namespace) -> None:
    """Prints the uncertainty table, and what any added cases changed."""
    study, for_people = open_study(arguments.file, settings=with_params_file(arguments)), arguments.format == "table"
    method = arguments.method or ("published" if for_people else None)
    table = study_table(study, method, arguments.only, arguments.figure, arguments.save)
    if for_people:
        for database, rows in table.groupby("database", sort=False):
            _show_database(rows, study, study.cases[study.cases.database == database], bool(arguments.only))
    else:
        show(table, arguments.format)
    _say_written(Figure=arguments.figure, Table=arguments.save)


def _say_written(**files: str | None) -> None:
    sys.stdout.flush()
    for kind, path in files.items():
        if path:
            say(f"{kind}: {path}")


def _show_database(table: pd.DataFrame, study: Study, cases: pd.DataFrame, is_selection: bool) -> None:
    tested, method = table[table.n_before > 0], table.method.iloc[0]
    paragraph(
        f"{readable(databases.in_words(cases))}, {_cases(len(cases))}. Method {method}: {_METHODS[method]}. "
        "An error is log10(predicted / observed), and in brackets are 95% limits."
    )
    if len(tested):
        _show_rows(tested)
        _show_trends(tested, len(uncertainty.with_fits(study.catalogue)))
    if study.previous is not None:
        _show_changes(tested, int(cases.added.sum()))
    sys.stdout.flush()
    if untested := list(table.equation[table.n_before == 0]):
        which = some(untested) if is_selection else f"the other {len(untested)} equations. --format csv lists them"
        say(f"No case can test {which}.")
        if not is_selection and not cases.origin.isin(databases.SHIPPED).any():
            gains = uncertainty.missing_input_gains(cases, study.catalogue, study.params)
            for best in gains[gains.equations > 0].head(1).itertuples():
                say(f"Fill the column {best.field} for every case, and {best.equations} more can be tested.")


def _show_rows(table: pd.DataFrame) -> None:
    width = max(map(len, table.equation))
    print_row(
        [f"  {'equation':{width}}  cases  kept", " mean  2 Se  times a prediction", f"{'(mean)':16}  {'(2 Se)':14}"]
    )
    for quantity in QUANTITIES:
        rows = table[table.quantity == quantity]
        if len(rows):
            print(WORDS[quantity].capitalize())
        for row in rows.itertuples():
            print_row([f"  {row.equation:{width}}  {row.n_before:5}  {row.n_after:4}", *_statistics(row)])
    if table.n_after.between(2, FEW_CASES - 1).any():
        paragraph(f"t: with under {FEW_CASES} kept cases 2 Se is too narrow, so this interval is Student's.", "   ")
    for note, rows in table.groupby("note"):
        paragraph(f"For {some(list(rows.equation), 3)}, {note}.", "   ")


def _show_trends(table: pd.DataFrame, equations: int) -> None:
    # Bonferroni's rule allows for every equation, so that picking one with --only does not make its trend clearer.
    trends = table[table.size_p < ALPHA / equations]
    if len(trends):
        slopes = [f"{row.equation} {row.size_slope:+z.2f}" for row in trends.itertuples()]
        paragraph(
            "These errors depend on the dam's size, which one band hides. For ten times the water depth they change "
            f"by: {', '.join(slopes)}."
        )


def _statistics(row: Any) -> list[str]:
    mean = f"{row.mean_error:+z.2f}" if row.n_after else ""
    if pd.isna(row.band_2se):
        return [mean]
    lower, upper, mark = (row.t_lower, row.t_upper, " t") if row.n_after < FEW_CASES else (row.lower, row.upper, "")
    interval = f"{lower:.3g} to {upper:.3g}{mark}"
    limits = f"({row.mean_low:+z.2f} to {row.mean_high:+z.2f})  ({row.band_low:.2f} to {row.band_high:.2f})"
    return [f"{mean}  {row.band_2se:.2f}  {interval:18}", limits]


def _show_changes(table: pd.DataFrame, added: int) -> None:
    moved = (table.mean_error - table.previous_mean_error).abs() > 1e-9
    changed = table[(table.n_before != table.previous_n_before) | moved]
    print()
    if changed.empty:
        print("Your cases change none of these rows." if added else "None of your cases is new, so no row changes.")
        return
    paragraph(f"Adding {added:,} of your cases changes {len(changed)} of these rows, from before to after:")
    width = max(map(len, changed.equation))
    print_row(
        [f"  {'equation':{width}}", f"{'cases':12}", f"{'kept':12}", f"{'mean':14}", f"{'2 Se':12}", "added outliers"]
    )
    for row in pd.concat(changed[changed.quantity == quantity] for quantity in QUANTITIES).itertuples():
        cells = [
            f"{_number(row.previous_n_before, 'd')} -> {row.n_before}".ljust(12),
            f"{_number(row.previous_n_after, 'd')} -> {row.n_after}".ljust(12),
            f"{_number(row.previous_mean_error, '+z.2f')} -> {_number(row.mean_error, '+z.2f')}".ljust(14),
            f"{_number(row.previous_band_2se, '.2f')} -> {_number(row.band_2se, '.2f')}".ljust(12),
        ]
        print_row([f"  {row.equation:{width}}", *cells, readable(row.added_outliers).ljust(len("added outliers"))])
    if changed.added_outliers.isna().all():
        print("No added case is an outlier.")


def _cases(count: int) -> str:
    return "1 case" if count == 1 else f"{count:,} cases"


def _number(value: Any, form: str) -> str:
    return "none" if pd.isna(value) else format(value, form)


def add_compare(command: ArgumentParser) -> None:
    """Declares the arguments of `damstat compare`."""
    command.add_argument("a", metavar="A", help="an equation's id, such as froehlich1995_peak, or one of your own")
    command.add_argument("b", metavar="B", help="another equation for the same quantity")
    _add_study(command)


def run_compare(arguments: Namespace) -> None:
    """Prints which of two equations is better, and the measures behind that."""
    study = open_study(arguments.file, settings=with_params_file(arguments))
    comparison = study_comparison(study, arguments.a, arguments.b, arguments.figure)
    if arguments.format == "table":
        paragraph(_verdict(comparison, arguments.a, arguments.b))
        for caveat in comparison.caveats:
            paragraph(readable(caveat.text))
        print(f"\na is {arguments.a}, and b is {arguments.b}.")
        _show_measures(comparison.table)
        paragraph(f"\n{_MEANINGS}")
    else:
        show(comparison.table, arguments.format)
        for caveat in comparison.caveats:
            notices.pass_on(caveat)
    _say_written(Figure=arguments.figure)


def _verdict(comparison: Comparison, a: str, b: str) -> str:
    """The verdict on the RMSE, which counts both bias and scatter, as one sentence."""
    row = comparison.table.set_index("measure").loc["rmse"].to_dict()
    cases = f"the {_cases(row['n'])} of {readable(comparison.database)} that both predict"
    if row["n"] < resampling.MIN_PAIRS:
        needed = f"a verdict needs {resampling.MIN_PAIRS} cases that both predict"
        return f"It is undecided, since {needed}, and {readable(comparison.database)} has too few: {row['n']}."
    if row["verdict"] == paired.UNDECIDED:
        return f"It is undecided: {cases} cannot tell {a} (RMSE {row['a']:.2f}) from {b} ({row['b']:.2f})."
    better, worse = sorted((row["a"], row["b"]))
    other = b if row["verdict"] == a else a
    return f"{row['verdict']} is better than {other} on {cases}, with an RMSE of {better:.2f} against {worse:.2f}."


def _show_measures(table: pd.DataFrame) -> None:
    print(f"measure  {'n':>5}  {'a':>6}  {'b':>6}  difference   lower   upper  verdict")
    for row in table.itertuples():
        a, b = (_number(value, "+z.3f" if row.measure == "bias" else ".3f") for value in (row.a, row.b))
        difference, lower, upper = (_number(value, "+z.3f") for value in (row.difference, row.lower, row.upper))
        print(f"{row.measure:7}  {row.n:5}  {a:>6}  {b:>6}  {difference:>10}  {lower:>6}  {upper:>6}  {row.verdict}")
