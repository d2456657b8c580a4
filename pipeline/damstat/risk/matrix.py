"""Reads failure modes, and places them on the risk matrix against its two guidelines."""

import math
import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeVar

import pandas as pd

from damstat.core import notices
from damstat.core.db import TEXT
from damstat.core.notices import Message
from damstat.core.units import plain_key
from damstat.ingest.numbers import BadCell, NumberReader
from damstat.ingest.sources import Source
from damstat.ingest.table import raise_together, read_table
from damstat.params import Params
from damstat.risk.categories import (
    CONFIDENCES,
    KINDS,
    LIVES,
    PROBABILITY,
    Range,
    Span,
    consequence_header,
    read_consequence,
    read_likelihood,
)
from damstat.storage.tables import schema_of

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
_POSITIONS = ["below", "line", "above"]
# The columns that are given again with and without intervention.
_BY_INTERVENTION = ("probability_low", "probability_high", "position")
_NEXT_STEPS = {
    ("below", "high"): "Keep under review, with continued monitoring.",
    ("below", "moderate"): "Keep under review; key information could still change the estimate.",
    ("below", "low"): "Keep under review, and investigate to confirm the categories.",
    ("line", "high"): "Act to reduce the risk, with less urgency than above the guidelines.",
    ("line", "moderate"): "Act to reduce or better define the risk, with less urgency than above the guidelines.",
    ("line", "low"): "Investigate to better define the risk before reducing it; less urgent than above the guidelines.",
    ("above", "high"): "Go directly to interim, or long-term, action to reduce the risk.",
    ("above", "moderate"): "Act to reduce or better define the risk.",
    ("above", "low"): "Investigate to better define the risk before acting to reduce it.",
}


class Warn(Message):
    """Doubts about a failure mode."""

    INTERVENTION_RAISES_LIKELIHOOD = (
        '{file}: "{name}" is more likely with intervention than without. Check that the columns are not swapped.'
    )
    EXCLUDED_MODE_MATTERS = (
        '{file}: "{name}" is excluded, but its likelihood and consequence are not below the guidelines. '
        "It is in no total and on no matrix; check the exclusion."
    )


@dataclass
class Mode:
    """One failure mode, as its row gives it."""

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
    """The failure modes of a table. All its bad cells are reported together."""
    table = read_table(source, "failure_modes", params)
    rows = table.data.to_pylist()
    cells = [row[column] or "" for row in rows for column in (*_LIKELIHOOD_COLUMNS, "consequence")]
    amounts = [found for cell in cells for found in re.findall(r"[\d.,]+", cell)]
    numbers = NumberReader(amounts, mark=params.input.of("failure_modes").decimal, role="failure_modes")
    header = consequence_header(table.headers["consequence"], [row["consequence"] or "" for row in rows])
    problems: list[str] = []
    modes = [_mode(_Row(row, table.place, problems), table.name, header, numbers) for row in rows]
    raise_together(problems)
    return modes


def _mode(row: _Row, file: str, header: str, numbers: NumberReader) -> Mode:
    excluded, reason = _exclusion(row)
    kind = row.optional("kind", lambda cell: _one_of(cell, KINDS)) or "breach"
    chances = {
        column: row.required(column, lambda cell: read_likelihood(cell, numbers))
        for column in _LIKELIHOOD_COLUMNS
        if row.cells[column]
    }
    if not chances and not excluded:
        row.required("likelihood", lambda cell: read_likelihood(cell, numbers))
    read_harm = row.optional if excluded else row.required
    harm = read_harm("consequence", lambda cell: read_consequence(cell, kind, numbers, header))
    both, of_likelihood, of_consequence = (
        row.optional(column, lambda cell: _one_of(cell, CONFIDENCES))
        for column in ("confidence", "likelihood_confidence", "consequence_confidence")
    )
    placing = next(iter(chances), "likelihood")
    return Mode(
        file=file,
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


def assess(source: Source, params: Params) -> pd.DataFrame:
    """The table `risk_modes`. An excluded mode keeps its row, with no place on the matrix."""
    rows = []
    for mode in read_modes(source, params):
        _warn_of_doubts(mode, params)
        rows.append(_as_given(mode) | _placed(mode, params))
    return _as_table(rows, "risk_modes")


def _as_table(rows: list[dict[str, Any]], name: str) -> pd.DataFrame:
    schema = schema_of(name)
    text = {field.name: TEXT for field in schema if field.type == "string"}
    return pd.DataFrame(rows, columns=schema.names).astype(text)


def _confidence(mode: Mode) -> str | None:
    stated = filter(None, (mode.likelihood_confidence, mode.consequence_confidence))
    return min(stated, key=CONFIDENCES.index, default=None)


def _as_given(mode: Mode) -> dict[str, Any]:
    return mode.cells | {
        "name": mode.name,
        "kind": mode.kind,
        "confidence": _confidence(mode),
        "likelihood_confidence": mode.likelihood_confidence,
        "consequence_confidence": mode.consequence_confidence,
        "excluded": mode.excluded,
        "exclusion_reason": mode.exclusion_reason,
    }


def _placed(mode: Mode, params: Params) -> dict[str, Any]:
    chance, harm = mode.chance, mode.harm
    if mode.excluded or not chance or not harm:
        return {"highlight": False}
    row: dict[str, Any] = {
        "highlight": mode.kind == "breach" and chance.first == PROBABILITY.lowest and harm.last == LIVES.highest,
        "first_row": chance.first,
        "last_row": chance.last,
        "first_level": harm.first,
        "last_level": harm.last,
        "probability_low": chance.low,
        "probability_high": chance.high,
        "loss_low": harm.low,
        "loss_high": harm.high,
    }
    for case, span in mode.chance_by_intervention.items():
        row[f"probability_low_{case}"], row[f"probability_high_{case}"] = span.low, span.high
    if mode.kind == "breach":
        row["position"] = _position(chance, harm, params)
        # With no confidence stated, the advice is the chapter's general one.
        row["next_step"] = _NEXT_STEPS[row["position"], _confidence(mode) or "moderate"]
        for case, span in mode.chance_by_intervention.items():
            row[f"position_{case}"] = _position(span, harm, params)
    return row


def _warn_of_doubts(mode: Mode, params: Params) -> None:
    if not mode.chance or not mode.harm:
        return
    if mode.excluded and mode.kind == "breach" and _position(mode.chance, mode.harm, params) != "below":
        notices.warn(Warn.EXCLUDED_MODE_MATTERS, file=mode.file, name=mode.name)
    helped, unhelped = (mode.chance_by_intervention.get(case, mode.chance) for case in INTERVENTIONS)
    if helped.low > unhelped.low and helped.high > unhelped.high:
        notices.warn(Warn.INTERVENTION_RAISES_LIKELIHOOD, file=mode.file, name=mode.name)


def _position(chance: Span, harm: Span, params: Params) -> str:
    """A category counts as its cell, and a stated number as that number."""
    (rarest, likeliest), (fewest, most) = chance.drawn, harm.drawn
    return _judged(chance.drawn, (rarest * fewest, likeliest * most), params)


def _judged(probability: Range, life_loss: Range, params: Params) -> str:
    places = (
        _against(probability, params.risk.probability_guideline),
        _against(life_loss, params.risk.life_loss_guideline),
    )
    return max(places, key=_POSITIONS.index)


def _against(span: Range, guideline: float) -> str:
    low, high = (guideline if math.isclose(end, guideline) else end for end in span)
    if low == high == guideline or low < guideline < high:
        return "line"
    return "above" if low >= guideline else "below"


def totals(modes: pd.DataFrame, params: Params) -> pd.DataFrame:
    """The table `risk_totals`: the sums over each kind of mode, from the least that they allow to the most."""
    rows = []
    for kind, of_kind in modes[modes.excluded.isna()].groupby("kind", sort=False):
        unit = "dollars a year" if kind == "economic" else "lives a year"
        row = {"kind": kind, "modes": len(of_kind), "unit": unit} | _sums(of_kind, params)
        for case in INTERVENTIONS:
            if of_kind[f"probability_low_{case}"].notna().any():
                sums = _sums(_in_case(of_kind, case), params)
                row |= {f"{name}_{case}": sums[name] for name in _BY_INTERVENTION}
        rows.append(row)
    return _as_table(rows, "risk_totals")


def _in_case(modes: pd.DataFrame, case: str) -> pd.DataFrame:
    """The modes with, or without, intervention. One that gives a single likelihood has it in either case."""
    has_own = modes[f"probability_low_{case}"].notna()
    return modes.assign(**{name: modes[f"{name}_{case}"].where(has_own, modes[name]) for name in _BY_INTERVENTION})


def _sums(modes: pd.DataFrame, params: Params) -> dict[str, Any]:
    chance = (min(modes.probability_low.sum(), 1), min(modes.probability_high.sum(), 1))
    loss = ((modes.probability_low * modes.loss_low).sum(), (modes.probability_high * modes.loss_high).sum())
    # Open ends stay open in a sum, but that must not put the total lower than one of its modes.
    positions = [_judged(chance, loss, params), *modes.position.dropna()]
    return {
        "probability_low": chance[0],
        "probability_high": chance[1],
        "annual_loss_low": loss[0],
        "annual_loss_high": loss[1],
        "position": max(positions, key=_POSITIONS.index) if modes.position.notna().any() else None,
    }
