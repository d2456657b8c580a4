"""Places failure modes on the risk matrix, against its two guidelines."""

import math
from typing import Any

import pandas as pd

from damstat.core import notices
from damstat.core.db import TEXT
from damstat.ingest.sources import Source
from damstat.params import Params
from damstat.risk.categories import CONFIDENCES, LIVES, PROBABILITY, Range, Span
from damstat.risk.messages import Warn
from damstat.risk.modes import INTERVENTIONS, Mode, read_modes
from damstat.storage.tables import schema_of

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


def total(modes: pd.DataFrame, params: Params) -> pd.DataFrame:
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
