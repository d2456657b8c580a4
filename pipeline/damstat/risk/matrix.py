"""Places failure modes on the risk matrix, against its two guidelines."""

import math
import re
from collections.abc import Callable
from typing import Any

import pandas as pd

from damstat.core import notices
from damstat.ingest.numbers import BadCell, NumberReader
from damstat.ingest.schema import key
from damstat.ingest.sources import Source
from damstat.ingest.table import Table, raise_together, read_table
from damstat.params import Params
from damstat.risk import categories
from damstat.risk.categories import CONFIDENCES, KINDS, Span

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


def assess(source: Source, params: Params) -> pd.DataFrame:
    table = read_table(source, "failure_modes", params)
    rows = table.data.to_pylist()
    cells = [row[column] or "" for row in rows for column in ("likelihood", "consequence")]
    amounts = [found for cell in cells for found in re.findall(r"[\d.,]+", cell)]
    numbers = NumberReader(amounts, mark=params.input.decimal)
    problems: list[str] = []
    modes = [_mode(row, table, numbers, params, problems) for row in rows]
    raise_together(problems)
    return pd.DataFrame(modes).astype(dict.fromkeys(("position", "next_step", "confidence", "rationale"), "str"))


def _mode(
    row: dict[str, Any], table: Table, numbers: NumberReader, params: Params, problems: list[str]
) -> dict[str, Any]:
    def read(column: str, parse: Callable[[str], Any]) -> Any:
        try:
            return parse(row[column] or "")
        except BadCell as problem:
            problems.append(f'{table.place(row["source_row"], column)}: "{row[column] or ""}" {problem}')
            return None

    kind = read("kind", lambda cell: _one_of(cell or "breach", KINDS))
    chance = read("likelihood", lambda cell: categories.likelihood(cell, numbers))
    harm = kind and read("consequence", lambda cell: categories.consequence(cell, kind, numbers))
    stated = {
        column: read(column, lambda cell: _one_of(cell, CONFIDENCES) if cell else None)
        for column in ("confidence", "likelihood_confidence", "consequence_confidence")
    }
    if not (chance and harm):
        return {}
    each = {column: value or stated["confidence"] for column, value in stated.items() if column != "confidence"}
    confidence = min(filter(None, each.values()), key=CONFIDENCES.index, default=None)
    place = position(chance, harm, params) if kind == "breach" else None
    name = row["name"] or f"row {row['source_row']}"
    stated_place = _judged((chance.low, chance.high), (chance.low * harm.low, chance.high * harm.high), params)
    if place in ("below", "line") and stated_place == "above":
        notices.warn(f'{table.name}: the cell of "{name}" is not wholly above a guideline, but its stated numbers are.')
    return {
        "name": name,
        "likelihood": row["likelihood"],
        "consequence": row["consequence"],
        "confidence": confidence,
        "kind": kind,
        "position": place,
        # With no confidence stated, the advice is the chapter's general one.
        "next_step": _NEXT_STEPS[place, confidence or "moderate"] if place else None,
        "highlight": kind == "breach" and chance.first == 0 and harm.last == 5,
        **each,
        "rationale": row["rationale"],
        **dict(zip(("first_row", "last_row", "probability_low", "probability_high"), chance, strict=True)),
        **dict(zip(("first_level", "last_level", "loss_low", "loss_high"), harm, strict=True)),
        "source_row": row["source_row"],
    }


def _one_of(cell: str, choices: list[str]) -> str:
    spellings = {key(choice): choice for choice in choices} | {"medium": "moderate", "incremental": "breach"}
    if spellings.get(key(cell)) not in choices:
        raise BadCell(f"must be one of {', '.join(choices)}.")
    return spellings[key(cell)]


def position(chance: Span, harm: Span, params: Params) -> str:
    """Where the mode's box lies, as it is drawn."""
    low, high = categories.cell_probabilities(chance.first)[0], categories.cell_probabilities(chance.last)[1]
    fewest, most = categories.cell_lives(harm.first)[0], categories.cell_lives(harm.last)[1]
    return _judged((low, high), (low * fewest, high * most), params)


def _judged(probability: tuple[float, float], life_loss: tuple[float, float], params: Params) -> str:
    places = (
        _against(probability, params.risk.probability_guideline),
        _against(life_loss, params.risk.life_loss_guideline),
    )
    return max(places, key=["below", "line", "above"].index)


def _against(span: tuple[float, float], guideline: float) -> str:
    low, high = (guideline if math.isclose(end, guideline) else end for end in span)
    if low == high == guideline:
        return "line"
    return "above" if low >= guideline else "below" if high <= guideline else "line"


def total(modes: pd.DataFrame, params: Params) -> pd.DataFrame:
    """The sums over each kind of mode, from the least that their categories allow to the most."""
    rows = []
    for kind, of_kind in modes.groupby("kind", sort=False):
        chance = (min(of_kind.probability_low.sum(), 1), min(of_kind.probability_high.sum(), 1))
        loss = (
            (of_kind.probability_low * of_kind.loss_low).sum(),
            (of_kind.probability_high * of_kind.loss_high).sum(),
        )
        place = _judged(chance, loss, params)
        unit = "dollars a year" if kind == "economic" else "lives a year"
        rows.append((kind, len(of_kind), *chance, *loss, unit, place if kind == "breach" else None))
    names = ["probability_low", "probability_high", "annual_loss_low", "annual_loss_high"]
    return pd.DataFrame(rows, columns=["kind", "modes", *names, "unit", "position"])
