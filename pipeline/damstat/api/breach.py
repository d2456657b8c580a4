"""The uncertainty table, and the comparison of two equations."""

import os
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from damstat.api import Location, Settings
from damstat.breach.equations.catalogue import Catalogue
from damstat.breach.equations.evaluate import with_dependencies
from damstat.breach.prediction.references import checked_catalogue
from damstat.breach.study import added_cases, databases, paired, uncertainty
from damstat.breach.study.describe import describe
from damstat.core import notices
from damstat.core.errors import InputError, some, suggest
from damstat.ingest.sources import Source
from damstat.params import Params, load_params
from damstat.storage.own_files import keeping_inputs


class Study(NamedTuple):
    """What both commands work on: the parameters, the equations, and the cases of the databases in use."""

    params: Params
    catalogue: Catalogue
    cases: pd.DataFrame
    # The same databases without the added cases, if any were added.
    previous: pd.DataFrame | None

    def errors(self, cases: pd.DataFrame, wanted: Sequence[str], method: str | None) -> pd.DataFrame:
        """The rows of `breach_errors` for the `wanted` equations, by one method or by all."""
        if uncertainty.FITTED.keys() & set(wanted):
            catalogue, fitted = self.catalogue, uncertainty.fit_predictions(cases, self.catalogue, self.params)
        else:
            catalogue, fitted = {one.id: one for one in with_dependencies(self.catalogue, wanted)}, None
        errors = uncertainty.case_errors(cases, catalogue, fitted, databases.set_aside_cases(), self.params, method)
        return errors[errors.equation.isin(wanted)]

    def require_one_database(self, work: str) -> None:
        """Raises if `files.breach` names several databases."""
        if self.cases.database.nunique() > 1:
            files = some([path.name for path in self.params.files.breach])
            raise InputError(f"{work} is of one database, but files.breach lists {files}. Give one of them as FILE.")


class Comparison(NamedTuple):
    """Two equations' measures, the database in words, and what flatters either equation."""

    table: pd.DataFrame
    database: str
    caveats: list[notices.Notice]


@keeping_inputs
def uncertainty_table(
    cases: Source | None = None,
    settings: Settings = None,
    method: str | None = None,
    *,
    add: Source | Sequence[Source] | None = None,
    equations: Location | Sequence[Location] | None = None,
    only: Sequence[str] = (),
    figure: Location | None = None,
    save: Location | None = None,
) -> pd.DataFrame:
    """The rows of `breach_uncertainty`, or those of one `method`, with errors in log cycles.

    `cases` is a breach database or the name of a shipped one; by default those of `files.breach`, or else Wahl's.
    `add` joins more cases to it, and gives each row its `previous_` figures and its `added_outliers`. `only` names
    equations, methods or quantities. `figure` draws the one equation that it names, and `save` writes the table as
    .csv, .md, .tex, .docx or .xlsx; both show the method `published` unless another is given.
    """
    return study_table(open_study(cases, add, equations, settings), method, only, figure, save)


@keeping_inputs
def compare(
    a: str,
    b: str,
    cases: Source | None = None,
    *,
    add: Source | Sequence[Source] | None = None,
    equations: Location | Sequence[Location] | None = None,
    figure: Location | None = None,
    settings: Settings = None,
) -> pd.DataFrame:
    """The RMSE, bias, band and interval score of two equations, in log cycles, on the cases that both predict.

    Each row has `a` less `b` with its 95% limits, and as its `verdict` the better equation or "undecided". A
    `DataWarning` says what flatters either, such as having been fitted on these cases. `figure` draws the paired
    errors, and the other arguments are those of `uncertainty_table`.
    """
    comparison = study_comparison(open_study(cases, add, equations, settings), a, b, figure)
    for caveat in comparison.caveats:
        notices.pass_on(caveat)
    return comparison.table


def open_study(
    cases: Source | None,
    add: Source | Sequence[Source] | None = None,
    equations: Location | Sequence[Location] | None = None,
    settings: Settings = None,
) -> Study:
    """The equations and the cases that these arguments name. An argument goes before a setting."""
    params = load_params(settings={**(settings or {}), **({"files.equations": equations} if equations else {})})
    catalogue, in_use = checked_catalogue(params), databases.databases_in_use(cases, params)
    sources = params.files.add if add is None else [add] if isinstance(add, str | os.PathLike | pd.DataFrame) else add
    if not sources:
        return Study(params, catalogue, pd.concat(in_use), None)
    added = added_cases.read_added(sources, params)  # type: ignore[arg-type]
    return Study(params, catalogue, pd.concat(added_cases.joined(base, added) for base in in_use), pd.concat(in_use))


def study_table(
    study: Study, method: str | None, only: Sequence[str], figure: Location | None, save: Location | None
) -> pd.DataFrame:
    """What `uncertainty_table` returns, once its figure and file are written."""
    params, catalogue, cases, previous = study
    if method not in (None, *uncertainty.METHODS):
        raise InputError(f'"{method}" is not a method of the table. Choose from {", ".join(uncertainty.METHODS)}.')
    wanted = _selected(uncertainty.with_fits(catalogue), [only] if isinstance(only, str) else only)
    if figure and len(wanted) > 1:
        raise InputError(f"The figure is of one equation. Name it with --only, from {some(wanted, 4)}.")
    if figure or save:
        study.require_one_database("A figure or a saved table")

    errors = study.errors(cases if previous is None else pd.concat([previous, cases]), wanted, method)
    summary = uncertainty.summarise(errors, catalogue, params)
    errors = errors[errors.database.isin(cases.database.unique())]
    table = uncertainty.with_limits(summary[summary.database.isin(cases.database.unique())], errors, cases, params)
    if previous is not None:
        table = table.merge(added_cases.changes(summary, errors, cases))
    if figure or save:
        shown = method or "published"
        _write(study, table[table.method == shown], errors[errors.method == shown], figure, save)
    return table


def _selected(catalogue: Catalogue, only: Sequence[str]) -> list[str]:
    """The equations that `only` names, by their id, method or quantity; all of them if it is empty."""
    names = {name: {name, equation.method, equation.quantity} for name, equation in catalogue.items()}
    known = sorted(set().union(*names.values()))
    for word in only:
        if word in uncertainty.METHODS:
            raise InputError(f"--only picks equations. For the rows of {word}, use --method {word}.")
        if word not in known:
            hint = suggest(word, known) or " `damstat uncertainty` lists them, and --equations FILE adds your own."
            raise InputError(f'"{word}" is not an equation, a method or a quantity.{hint}')
    return [name for name, words in names.items() if not only or words & set(only)]


def _write(
    study: Study, table: pd.DataFrame, errors: pd.DataFrame, figure: Location | None, save: Location | None
) -> None:
    if not table.n_before.any():
        raise InputError(f"No case can test {some(list(table.equation), 3)}, so there is nothing to draw or save.")
    equations = describe(study.catalogue)
    database, sources = databases.in_words(study.cases), databases.sources_of(study.cases)
    if save:
        from damstat.report.saved_uncertainty import save_uncertainty  # noqa: PLC0415 (slow to import)

        save_uncertainty(table, errors, equations, Path(save), params=study.params, database=database, sources=sources)
    if figure:
        from damstat.report.figures.errors import save_equation_figure  # noqa: PLC0415 (slow to import)

        save_equation_figure(table.iloc[0], errors, equations, Path(figure), database=database)


def study_comparison(study: Study, a: str, b: str, figure: Location | None) -> Comparison:
    """What `compare` returns, with what the terminal says beside it, once the figure is written."""
    study.require_one_database("A comparison")
    catalogue, database = uncertainty.with_fits(study.catalogue), databases.in_words(study.cases)
    for name in (a, b):
        if name not in catalogue:
            hint = suggest(name, catalogue) or " `damstat uncertainty` lists them."
            raise InputError(f'"{name}" is not an equation.{hint} Give a file of your own with --equations FILE.')
    first, second = catalogue[a], catalogue[b]
    if a == b:
        raise InputError(f"{a} is named twice. Name two different equations.")
    if first.quantity != second.quantity:
        raise InputError(
            f"{a} predicts {first.quantity} and {b} predicts {second.quantity}, so they cannot be compared. "
            "Name two equations of the same quantity."
        )
    errors = study.errors(study.cases, [a, b], "all_cases")
    pairs = paired.paired_errors(errors, a, b)
    if pairs.empty:
        raise InputError(f"No case of {database} can test both {a} and {b}. {paired.why_untested(errors)}")
    if figure:
        from damstat.report.figures.errors import save_paired_figure  # noqa: PLC0415 (slow to import)

        labels = (first.label, second.label) if first.label != second.label else (a, b)
        save_paired_figure(pairs, *labels, Path(figure), quantity=first.quantity, database=database)
    shared, settings = study.cases[study.cases.case_id.isin(pairs.case_id)], study.params.breach
    caveats = [caveat for one in (first, second) for caveat in paired.caveats(one, catalogue, shared, settings)]
    return Comparison(paired.differences(pairs, a, b, settings), database, caveats)
