"""Picks the historical failure rate that is drawn on the matrix."""

import pandas as pd

from damstat.core import notices
from damstat.core.errors import InputError, some
from damstat.core.notices import Message
from damstat.params import Params
from damstat.storage.store import Store

_OWN = "inventory"
_SHIPPED = ["ferrante_2011", "ferrante_followup", "us_2010_2018", "us_to_1988"]


class Warn(Message):
    """About the choice of the anchor."""

    ANCHOR_UNFIT = "The rate of {source} for {group} is unfit, so the risk matrix is anchored on {other}: {note}."


def anchor_of_run(store: Store, params: Params) -> pd.DataFrame:
    """The anchor among the failure rates of a finished run."""
    return choose_anchor(store.read("failure_rates"), store.read("rate_window").caveat.dropna().max(), params)


def choose_anchor(rates: pd.DataFrame, caveat: object, params: Params) -> pd.DataFrame:
    """One row of `failure_rates`, and never an unfit one: the source asked for, else the user's, else a shipped one.

    `caveat` is the run's warning of an uneven record. In a folder of version 0.1 it is the only verdict.
    """
    cut, group, asked = params.risk.anchor_cut, params.risk.anchor_group, params.risk.anchor_source
    rates = _with_verdicts(rates, caveat if isinstance(caveat, str) else None)
    wanted = rates[(rates.cut == cut) & (rates.group == group)]
    first = asked or _OWN
    unfit = wanted[(wanted.source == first) & (wanted.fitness == "unfit")]
    usable = wanted[wanted.rate.notna() & (wanted.fitness != "unfit")]
    sources = [first] if asked and unfit.empty else [first, *_SHIPPED]
    for source in sources:
        found = usable[usable.source == source]
        if len(found):
            if asked and source != asked:
                notices.warn(Warn.ANCHOR_UNFIT, source=asked, group=group, other=source, note=unfit.note.iloc[0])
            return found.assign(
                caveat=found.note.where(found.fitness == "caution"),
                probability_guideline=params.risk.probability_guideline,
                life_loss_guideline=params.risk.life_loss_guideline,
            )
    offered = rates[rates.source.isin(sources) & rates.rate.notna() & (rates.fitness != "unfit")]
    choices = offered.group[offered.cut == cut] if (offered.cut == cut).any() else offered.cut
    why = f" That rate is unfit: {unfit.note.iloc[0]}." if len(unfit) else ""
    raise InputError(
        f"There is no rate for risk.anchor_cut={cut} and risk.anchor_group={group} from {first}.{why} "
        f"Choose from: {some(list(choices.unique()), 15) or 'another risk.anchor_source'}."
    )


def _with_verdicts(rates: pd.DataFrame, caveat: str | None) -> pd.DataFrame:
    if caveat is None:
        return rates
    uneven = (rates.source == _OWN) & rates.fitness.isna()
    return rates.assign(fitness=rates.fitness.mask(uneven, "unfit"), note=rates.note.mask(uneven, caveat))
