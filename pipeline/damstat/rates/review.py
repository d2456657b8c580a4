"""The rows for an analyst to look at, and how far deciding them could move the count of failures."""

from typing import NamedTuple

import pandas as pd

from damstat.rates.messages import Reason, Topic
from damstat.rates.population import Population


class Range(NamedTuple):
    """How far the rows under review could move the count of failures."""

    under_review: int
    least_failures: int
    greatest_failures: int
    # Failures in the window that cannot be counted for want of a height, whether under review or not.
    no_height: int


def review(population: Population) -> pd.DataFrame:
    """The table `review`."""
    parts = [population.query("review_failures"), population.query("review_dams").assign(open=False, effect=0)]
    entries = pd.concat([part for part in parts if len(part)] or parts[:1])
    entries = entries.assign(topic=entries.topic_code.map(Topic.wordings()))
    return entries.sort_values(["topic", "table", "source_row", "detail"], ignore_index=True)


def count_range(entries: pd.DataFrame, failures: pd.DataFrame) -> Range:
    """The least and the greatest count of failures that deciding the open entries could give."""
    undecided = entries[entries.open.astype(bool)]
    leaving, joining = (set(undecided.source_row[undecided.effect == effect]) for effect in (-1, 1))
    count = int((failures.status == "included").sum())
    outside = failures.selected.isin([False]) | failures.at_asked_age.isin([False])
    no_height = int(((failures.reason_code == Reason.NO_HEIGHT.code) & ~outside).sum())
    return Range(undecided.source_row.nunique(), count - len(leaving), count + len(joining), no_height)
