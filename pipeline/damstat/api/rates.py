"""Failure rates."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import pandas as pd

from damstat.api import Location, Settings
from damstat.core.errors import InputError
from damstat.ingest.sources import Source
from damstat.params import Params, load_params
from damstat.rates import answer, sources
from damstat.rates.analysis import analyse
from damstat.rates.cuts import cuts_table
from damstat.rates.inputs import EXAMPLE, OWN, InputRows, read_example, read_inputs
from damstat.rates.limits import with_prior
from damstat.rates.population import open_population
from damstat.rates.question import Question, question_in, rules_of
from damstat.report.saving import check_ending, save_table
from damstat.storage.own_files import keeping_inputs
from damstat.storage.tables import conform

Names = str | Sequence[str] | None
# As the flag takes it, such as "50:", or as a pair, such as (50, None).
Range = str | int | tuple[Any, Any] | None


@keeping_inputs
def failure_rates(
    inventory: Source | None = None,
    failures: Source | None = None,
    overrides: Source | None = None,
    settings: Settings = None,
    *,
    source: str | None = None,
    type: Names = None,
    height: Range = None,
    built: Range = None,
    age: Range = None,
    years: Range = None,
    state: Names = None,
    hazard: Names = None,
    where: Mapping[str, Any] | Names = None,
    dam: str | None = None,
    by: Names = None,
    prior: bool = False,
    figure: Location | None = None,
    save: Location | None = None,
) -> pd.DataFrame:
    """The rows of `failure_rates` that answer a question, from your files or else from the shipped US records.

    The keywords are the flags of `damstat rates`. The row whose `cut` is `all` is the whole selection. From files,
    `attrs["window"]` is the row of `rate_window`, which has the years and the failures under review.
    """
    spans = {"height": height, "built": built, "age": age, "years": years}
    asked = {"type": type, "state": state, "hazard": hazard, "where": _as_mapping(where), "dam": dam, "by": by}
    asked |= {key: _as_text(span) for key, span in spans.items()}
    params = _with_question(load_params(settings=settings), {key: one for key, one in asked.items() if one is not None})
    rules = rules_of(params)
    question = question_in(rules)
    if save:
        check_ending(save)
    rows = _input_rows(inventory, failures, overrides, source, params)
    if rows:
        with open_population(rows, rules) as population:
            tables = analyse(population)
        found, question = tables["failure_rates"], population.question
        attrs = {"window": conform("rate_window", tables["rate_window"]).to_pylist()[0]}
        credits = {rows.coverage.source: sources.own_source(rows.coverage)}
    else:
        found, attrs, credits = sources.answer_from_shipped(source, rules), {}, sources.shipped_sources()
    table = conform("failure_rates", found).to_pandas()
    parts = [answer.asked_rows(part, question) for _, part in table.groupby("source", sort=False)]
    table = pd.concat(parts or [table], ignore_index=True)
    table = with_prior(table) if prior else table
    if (figure or save) and answer.main_rows(table, question).empty:
        raise InputError("No dam is left in the population, so there is nothing to draw or save. Widen the rules.")
    if figure:
        _draw(table, question, credits, Path(figure))
    if save:
        _save(table, question, credits, save)
    table.attrs = attrs | {"question": vars(question)}
    return table


def _as_text(span: Range) -> str | None:
    if isinstance(span, tuple | list):
        return ":".join("" if end is None else str(end) for end in span)
    return None if span is None else str(span)


def _as_mapping(where: Mapping[str, Any] | Names) -> Mapping[str, Any] | None:
    """Conditions such as "owner_type=F". A header that is named twice may have either value."""
    if where is None or isinstance(where, Mapping):
        return where
    conditions: dict[str, list[str]] = {}
    for condition in [where] if isinstance(where, str) else where:
        header, equals, value = (part.strip() for part in condition.partition("="))
        if not (header and equals):
            raise InputError(f'--where "{condition}" is no condition. Write HEADER=VALUE, such as owner_type=F.')
        conditions.setdefault(header, []).append(value)
    return conditions


def _with_question(params: Params, asked: dict[str, Any]) -> Params:
    """An argument beats the setting of the same name. Conditions on other columns add to those that are set."""
    given = load_params(settings={"rates": asked}).rates
    values = {key: getattr(given, key) for key in asked}
    if "where" in asked:
        values["where"] = {**params.rates.where, **given.where}
    if asked.keys() & {"by", "dam"}:
        values |= {"by": given.by, "dam": given.dam}
    return params.using(replace(params.rates, **values))


def _input_rows(
    inventory: Source | None, failures: Source | None, overrides: Source | None, source: str | None, params: Params
) -> InputRows | None:
    """The rows to count, or None for a shipped record. Files that are not given are those of the settings."""
    given = [one for one in (inventory, failures, overrides) if one is not None]
    if source not in (None, OWN):
        if given:
            raise InputError(f"--source {source} takes no files. Leave out either the files or --source.")
        return read_example(params) if source == EXAMPLE else None
    files = params.files
    inventory, failures, overrides = (
        setting if one is None else one
        for one, setting in ((inventory, files.inventory), (failures, files.failures), (overrides, files.overrides))
    )
    if inventory is not None:
        return read_inputs(inventory, failures, overrides, params)
    if source or failures is not None or overrides is not None:
        raise InputError("Your own rates need an inventory. Give it first: damstat rates INVENTORY FAILURES.")
    return None


def _draw(table: pd.DataFrame, question: Question, credits: Mapping[str, Mapping[str, Any]], path: Path) -> None:
    from damstat.report.figures import canvas, rates  # noqa: PLC0415 (slow to import)

    names = dict(cuts_table(question.by)[["cut", "title"]].to_numpy())
    names |= {source: credit["label"] for source, credit in credits.items()}
    scopes = table.drop_duplicates("source").scope
    # With several sources, each heads its own rows.
    if len(scopes) == 1 and table.source.iloc[0] != OWN:
        scopes += f" ({table.source.iloc[0]})"
    canvas.save(rates.answer(answer.main_rows(table, question), "; ".join(scopes), names), path)


def _save(table: pd.DataFrame, question: Question, credits: Mapping[str, Mapping[str, Any]], path: Location) -> None:
    leading, notes = answer.leading_rows(table), []
    for row in leading:
        notes += [
            f"{credits[row.source]['label']}: {credits[row.source]['provenance']}",
            *answer.remarks(row, question),
        ]
    rows = answer.main_rows(table, question)
    shown, numbered = answer.for_people(rows, said=[])
    titles = shown.pop("cut").map(
        dict(cuts_table(question.by)[["cut", "title"]].to_numpy()) | {"all": "All these dams"}
    )
    if len(leading) > 1:
        titles = rows.source.map({source: credit["label"] for source, credit in credits.items()}) + ": " + titles
    shown.columns = [name.replace("dam_years", "dam-years").replace("_", " ").capitalize() for name in shown]
    save_table(
        table,
        path,
        caption=" ".join(["Failures per dam-year, with 95% limits.", *map(answer.headline, leading)]),
        notes=[*notes, *numbered],
        label="tab:rates",
        shown=shown.assign(cut=titles),
        group="cut",
    )
