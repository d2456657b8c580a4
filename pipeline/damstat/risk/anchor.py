"""Picks the historical failure rate that is drawn on the matrix."""

import pandas as pd

from damstat.core.errors import InputError, some
from damstat.params import Params


def choose_anchor(rates: pd.DataFrame, caveat: object, params: Params) -> pd.DataFrame:
    """One row of `failure_rates`. A user's own rate is the default only if its record is not uneven."""
    cut, group = params.risk.anchor_cut, params.risk.anchor_group
    caveat = caveat if isinstance(caveat, str) else None
    guidelines = {
        "probability_guideline": params.risk.probability_guideline,
        "life_loss_guideline": params.risk.life_loss_guideline,
    }
    known = rates[rates.rate.notna()]
    sources = (
        [params.risk.anchor_source]
        if params.risk.anchor_source
        else ["inventory"] * (not caveat) + ["ferrante_2011", "ferrante_followup", "inventory"]
    )
    for source in sources:
        found = known[(known.source == source) & (known.cut == cut) & (known.group == group)]
        if len(found):
            return found.assign(caveat=caveat if source == "inventory" else None, **guidelines)
    offered = known[known.source.isin(sources)]
    choices = offered.group[offered.cut == cut] if (offered.cut == cut).any() else offered.cut
    raise InputError(
        f"There is no rate for risk.anchor_cut={cut} and risk.anchor_group={group} from {sources[0]}. "
        f"Choose from: {some(list(choices.unique()), 15) or 'another risk.anchor_source'}."
    )
