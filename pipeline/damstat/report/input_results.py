"""What the page shows of a run's inputs and parameters."""

import json

import pandas as pd

from damstat.params import Params
from damstat.report.results import Results

_NOT_SET = "not set"


def columns(results: Results) -> pd.DataFrame:
    """How each file's columns were read: first those that need attention, and last those that were ignored."""
    rows = results.read("input_columns")
    # Two stages may read one file.
    rows = rows[rows.stage == rows.groupby(["file", "role"], dropna=False).stage.transform("first")]
    attention = (rows.bad > 0) | rows.attention.eq(True)
    rows = rows.assign(attention=attention, is_ignored=rows.field.isna())
    files = rows.groupby(["file", "role"], sort=False, dropna=False).ngroup()
    return rows.assign(place=files).sort_values(["place", "attention", "is_ignored"], ascending=[True, False, True])


def parameters(params: Params) -> pd.DataFrame:
    """`key`, `value`, and `default` where that differs, with those rows first. Paths would tie the page to a folder."""
    defaults = Params().flat()
    rows = [
        (key, _written(value), _written(defaults.get(key)) if value != defaults.get(key) else None)
        for key, value in params.flat().items()
        if not key.startswith("files.")
    ]
    rows.sort(key=lambda row: (row[2] is None, row[1] == _NOT_SET))
    return pd.DataFrame(rows, columns=["key", "value", "default"])


def _written(value: object) -> str:
    if value is None or value in ({}, [], ()):
        return _NOT_SET
    return value if isinstance(value, str) else json.dumps(value, ensure_ascii=False, default=str)
