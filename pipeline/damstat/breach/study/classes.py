"""Gives cases and dams their classes, from what is stated or else from the construction text."""

import re

import pandas as pd

from damstat.core import db
from damstat.params import Params

_INPUTS = ["construction", "dam_type", "erodibility", "failure_time_h", "tf1_h", "tf2_h", "tf3_h"]
# What a dam stands on, or lacks, up to the end of the clause: "on weathered rock", "no core wall".
_ASIDE = r"\b(on|onto|upon|over|into|near|against|no|not|without)\s.*?([,;.]|\bwith\b|$)"
# "founded in weathered rock", "non-rockfill", and words that only look like a keyword: caprock, resurfacing, Wallace.
_NOT_THE_BODY = r"\bin (\w+ ){0,2}rock\b|\bnon-?\w+|\w+(rock|facing)\b|\bwall[a-rt-z]\w*"
_MATERIAL = "(rock|stone|masonry)"


def with_classes(rows: pd.DataFrame, params: Params) -> pd.DataFrame:
    breach = params.breach
    variables = {
        "breach.observed_time": breach.observed_time,
        "breach.assume_classes": breach.assume_classes,
        "breach.resistant_words": list(breach.resistant_words),
        "breach.earthfill_words": list(breach.earthfill_words),
        "incidental_text": _incidental_text(breach.incidental_words),
    }
    with db.connect(variables) as connection:
        db.register(connection, "case_rows", rows[_INPUTS])
        classes = db.frame(connection, db.sql_file("breach/study/classes"))
    return rows.reset_index(drop=True).assign(**{name: classes[name] for name in classes.columns})


def _incidental_text(words: tuple[str, ...]) -> str:
    """A pattern for text that does not say what the dam's body is made of: "rock riprap", "parapet wall"."""
    any_word = "|".join(re.escape(word.lower()) for word in words)
    # Text that opens with "rockfill" is about the body, whatever follows.
    before = rf"(\srock-?fill[- ]|{_MATERIAL}[- ])?"
    after = rf"([- ](facing|wall))?(( \w+)? (of|by|in|from) (\w+ )?{_MATERIAL}(-?fill)?)?"
    return rf"{_ASIDE}|{before}\b({any_word})\w*{after}|{_NOT_THE_BODY}"
