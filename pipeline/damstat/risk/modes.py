"""Reads a table of failure modes."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeVar

from damstat.core.units import plain_key
from damstat.ingest.numbers import BadCell, NumberReader
from damstat.ingest.sources import Source
from damstat.ingest.table import InputTable, raise_together, read_table
from damstat.params import Params
from damstat.risk import spellings
from damstat.risk.categories import CONFIDENCES, KINDS, Span

T = TypeVar("T")
INTERVENTIONS = ("with_intervention", "without_intervention")
# The first of these that a row fills in is the likelihood that places it.
_LIKELIHOOD_COLUMNS = ("likelihood", *(f"likelihood_{case}" for case in INTERVENTIONS))
# The chapter's two grounds for leaving a mode off the matrix, and one for a mode that names neither.
_GROUNDS = {
    "non-credible": ("non-credible", "not credible"),
    "not a risk driver": ("not a risk driver", "non-risk-driver", "credible but non-risk-driver"),
    "yes": ("yes", "y", "x", "true", "1", "excluded"),
}
_GROUND_OF = {plain_key(spelling): ground for ground, spelt in _GROUNDS.items() for spelling in spelt}
_NOT_EXCLUDED = ("no", "n", "false", "0")


@dataclass
class Mode:
    file: str
    name: str
    # The row's text by field, and its `source_row`.
    cells: dict[str, Any]
    kind: str
    # Only an excluded mode may lack these two.
    chance: Span | None
    harm: Span | None
    # Those of `INTERVENTIONS` that the row gives.
    chance_by_intervention: dict[str, Span]
    likelihood_confidence: str | None
    consequence_confidence: str | None
    excluded: str | None
    exclusion_reason: str | None


@dataclass
class _Row:
    """Reads the cells of a row, and notes each bad one so that all are reported together."""

    cells: dict[str, Any]
    place: Callable[[int, str], str]
    problems: list[str]

    def required(self, column: str, parse: Callable[[str], T]) -> T | None:
        try:
            return parse(self.cells[column] or "")
        except BadCell as problem:
            self.complain(column, f'"{self.cells[column] or ""}" {problem}')
            return None

    def optional(self, column: str, parse: Callable[[str], T]) -> T | None:
        return self.required(column, parse) if self.cells[column] else None

    def complain(self, column: str, problem: str) -> None:
        self.problems.append(f"{self.place(self.cells['source_row'], column)}: {problem}")


def read_modes(source: Source, params: Params) -> list[Mode]:
    table = read_table(source, "failure_modes", params)
    rows = table.data.to_pylist()
    cells = [row[column] or "" for row in rows for column in (*_LIKELIHOOD_COLUMNS, "consequence")]
    amounts = [found for cell in cells for found in re.findall(r"[\d.,]+", cell)]
    numbers = NumberReader(amounts, mark=params.input.of("failure_modes").decimal, role="failure_modes")
    problems: list[str] = []
    modes = [_mode(_Row(row, table.place, problems), table, numbers) for row in rows]
    raise_together(problems)
    return modes


def _mode(row: _Row, table: InputTable, numbers: NumberReader) -> Mode:
    excluded, reason = _exclusion(row)
    kind = row.optional("kind", lambda cell: _one_of(cell, KINDS)) or "breach"
    chances = {
        column: row.required(column, lambda cell: spellings.likelihood(cell, numbers))
        for column in _LIKELIHOOD_COLUMNS
        if row.cells[column]
    }
    if not chances and not excluded:
        row.required("likelihood", lambda cell: spellings.likelihood(cell, numbers))
    header = table.headers["consequence"]
    read_harm = row.optional if excluded else row.required
    harm = read_harm("consequence", lambda cell: spellings.consequence(cell, kind, numbers, header))
    both, of_likelihood, of_consequence = (
        row.optional(column, lambda cell: _one_of(cell, CONFIDENCES))
        for column in ("confidence", "likelihood_confidence", "consequence_confidence")
    )
    placing = next(iter(chances), "likelihood")
    return Mode(
        file=table.name,
        name=row.cells["name"] or f"row {row.cells['source_row']}",
        cells=row.cells | {"likelihood": row.cells[placing]},
        kind=kind,
        chance=chances.get(placing),
        harm=harm,
        chance_by_intervention={case: span for case in INTERVENTIONS if (span := chances.get(f"likelihood_{case}"))},
        likelihood_confidence=of_likelihood or both,
        consequence_confidence=of_consequence or both,
        excluded=excluded,
        exclusion_reason=reason,
    )


def _exclusion(row: _Row) -> tuple[str | None, str | None]:
    """The ground on which a mode is excluded, and the team's reason."""
    if not row.cells["excluded"]:
        if row.cells["exclusion_reason"]:
            row.complain("excluded", "the row has an exclusion_reason. Write yes here to exclude it, or no to keep it.")
            return "yes", None
        return None, None
    ground = row.required("excluded", _ground)
    if not ground:
        return None, None
    reason = row.cells["exclusion_reason"] or row.cells["rationale"]
    if not reason:
        row.complain("exclusion_reason", "an excluded mode needs its reason, for the next review. Write it here.")
    return ground, reason


def _ground(cell: str) -> str | None:
    if plain_key(cell) in _NOT_EXCLUDED:
        return None
    if plain_key(cell) not in _GROUND_OF:
        raise BadCell(f"must be {', '.join(_GROUNDS)} or no. Put the reason in a column exclusion_reason.")
    return _GROUND_OF[plain_key(cell)]


def _one_of(cell: str, choices: list[str]) -> str:
    spelt = {plain_key(choice): choice for choice in choices} | {"medium": "moderate", "incremental": "breach"}
    if spelt.get(plain_key(cell)) not in choices:
        raise BadCell(f"must be one of {', '.join(choices)}.")
    return spelt[plain_key(cell)]
