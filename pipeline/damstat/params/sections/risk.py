"""The section `risk`."""

from dataclasses import dataclass
from typing import Literal

from damstat.params.setting import Section, setting

Source = Literal["inventory", "example", "ferrante_2011", "ferrante_followup", "us_2010_2018", "us_to_1988"]


@dataclass(frozen=True)
class Risk(Section):
    """The risk matrix."""

    NAME = "risk"

    probability_guideline: float = setting(1e-4, "annual probability of failure", (1e-12, 1))
    life_loss_guideline: float = setting(1e-3, "lives a year", (1e-12, 1000))
    anchor_cut: str = setting("type_group", "the historical rate drawn on the matrix: a cut of failure_rates,")
    anchor_group: str = setting("embankment", "and a group of that cut")
    anchor_source: Source | None = setting(
        None, "a source of failure_rates; null takes your inventory's rate if it is fit, else a shipped one"
    )
