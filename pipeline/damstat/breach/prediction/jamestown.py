"""Puts our predictions for Jamestown Dam beside the printed ones. Nothing here feeds back into a result."""

from dataclasses import replace

import numpy as np
import pandas as pd

from damstat.breach.equations.symbols import RECOMMENDED
from damstat.breach.prediction.calibration import Calibration
from damstat.breach.prediction.messages import Verdict
from damstat.breach.prediction.predict import predict_dams
from damstat.core.units import convert
from damstat.params import Params
from damstat.storage.rawdata import raw_file

# The paper prints 763,000. That this is a misprint is an inference from its own widths and times.
_INFERRED_EMBANKMENT_YD3 = 963_000
_KEYS, _CELLS = ["name", "equation"], ["value", "lower", "upper"]


def compare_jamestown(dams: pd.DataFrame, calibration: Calibration, params: Params) -> pd.DataFrame:
    """Every cell of the paper's three tables, beside ours with the published intervals."""
    printed = pd.read_csv(raw_file("published/wahl_jamestown.csv"), dtype="str")
    table = printed.melt([*_KEYS, "unit"], _CELLS, "cell", "printed", ignore_index=False).sort_index(kind="stable")
    table = table.dropna(subset="printed")
    inferred = dams.assign(embankment_volume_m3=convert(_INFERRED_EMBANKMENT_YD3, "yd3", "m3"))
    both = pd.concat([dams.assign(dam_id="ours"), inferred.assign(dam_id="ours_inferred")], ignore_index=True)
    in_feet = params.using(replace(params.predict, units="us"))
    only = [name for name in printed.equation.unique() if name in calibration.catalogue]
    predicted = predict_dams(both, calibration.with_published_intervals(), in_feet, only)
    for column in ("ours", "ours_inferred"):
        table = table.merge(predicted[predicted.dam_id == column].melt(_KEYS, _CELLS, "cell", column), how="left")

    # Volumes are printed in thousands.
    half_digit = table.printed.map(_half_last_digit).mask(table.unit == "yd3", 500)
    table["printed"] = table.printed.astype(float)
    table["difference"] = table.ours / table.printed - 1
    tests = {
        Verdict.MISSING: table.ours.isna(),
        Verdict.JUDGEMENT: table.equation.isin(list(RECOMMENDED)),
        Verdict.WITHIN: table.difference.abs() <= 0.01,
        Verdict.SAME_DIGITS: (table.ours - table.printed).abs() <= half_digit,
        Verdict.INFERRED: (table.ours_inferred - table.printed).abs() <= np.maximum(0.01 * table.printed, half_digit),
    }
    table["verdict_code"] = np.select(list(tests.values()), [one.code for one in tests], Verdict.DIFFERS.code)
    table["verdict"] = table.verdict_code.map({one.code: one.text(volume=_INFERRED_EMBANKMENT_YD3) for one in Verdict})
    return table


def _half_last_digit(printed: str) -> float:
    return 0.5 / 10 ** len(printed.partition(".")[2])
