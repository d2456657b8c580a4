"""Puts our predictions for Jamestown Dam beside the printed ones. Nothing here feeds back into a result."""

from dataclasses import replace

import numpy as np
import pandas as pd

from damstat.breach.prediction.calibration import Calibration
from damstat.breach.prediction.predict import predict_dams
from damstat.core.units import convert
from damstat.params import Params
from damstat.storage.rawdata import raw_file

# The paper prints 763,000. That this is a misprint is an inference from its own widths and times.
_INFERRED_EMBANKMENT_YD3 = 963_000


def compare_jamestown(dams: pd.DataFrame, calibration: Calibration, params: Params) -> pd.DataFrame:
    """Every cell of the paper's three tables. `calibration` holds the published intervals."""
    printed = pd.read_csv(raw_file("published/wahl_jamestown.csv"), dtype="str")
    inferred = dams.assign(embankment_volume_m3=convert(_INFERRED_EMBANKMENT_YD3, "yd3", "m3"))
    keys, cells = ["name", "equation"], ["value", "lower", "upper"]
    table = printed.melt([*keys, "unit"], cells, "cell", "printed", ignore_index=False).sort_index(kind="stable")
    for column, variant in (("ours", dams), ("ours_inferred", inferred)):
        predicted = predict_dams(
            variant, calibration, params.using(replace(params.predict, units="us")), say_locked=False
        )
        table = table.merge(
            predicted[keys + cells].melt(keys, cells, "cell", "ours_").rename(columns={"ours_": column}), how="left"
        )
    half_digit = table.printed.map(_half_last_digit)
    table["printed"] = table.printed.astype(float)
    table["difference"] = table.ours / table.printed - 1
    table["verdict"] = np.select(
        [
            table.ours.isna(),
            table.difference.abs() <= 0.01,
            (table.ours - table.printed).abs() <= half_digit,
            (table.ours_inferred - table.printed).abs() <= np.maximum(0.01 * table.printed, half_digit),
        ],
        [
            "the author's judgement: quoted, not computed",
            "within 1%",
            "equal at the printed precision",
            f"matches only with an embankment of {_INFERRED_EMBANKMENT_YD3:,} yd3, an inference",
        ],
        "differs",
    )
    return table


def _half_last_digit(printed: str) -> float:
    whole, _, decimals = printed.partition(".")
    # Volumes are printed in thousands.
    return 500 if whole.endswith("000") else 0.5 / 10 ** len(decimals)
