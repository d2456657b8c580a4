"""The section `predict`."""

from dataclasses import dataclass
from typing import Literal

from damstat.params.setting import Section, setting


@dataclass(frozen=True)
class Predict(Section):
    """Predicting a dam."""

    NAME = "predict"

    units: Literal["si", "us"] = setting("us", "of the report's predictions: si or us")
    intervals: Literal["calibrated", "regenerated", "published"] = setting(
        "calibrated", "calibrated, regenerated or published"
    )
