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
    tolerance: float = setting(
        0.2, "inputs contradict each other where one, such as depth, exceeds its bound by more than this share", (0, 10)
    )
    size_factor: float = setting(
        2.0, "an equation whose error depends on size is flagged where it is off by more than this factor", (1, 100)
    )
    disputed_share: float = setting(
        0.15, "a fit is flagged where one disputed cell of the record moves it by more than this share", (0, 10)
    )
