"""Reads the dams to predict: an engineer's own, or the embankments of an NID file."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import pandas as pd

from damstat.breach.study.databases import with_classes
from damstat.core import notices
from damstat.core.errors import InputError
from damstat.ingest.grid import ValueGrid
from damstat.ingest.sources import Source
from damstat.ingest.table import read_table
from damstat.params import Params

# What is known only after a failure plays no part in a prediction.
_OBSERVED = ["breach_width_m", "eroded_volume_m3", "failure_time_h", "tf1_h", "tf2_h", "tf3_h"]
_EMBANKMENTS = {"earth": "homogeneous", "rockfill": "rockfill"}
_CONCRETE = ("concrete", "gravity", "arch", "multi_arch", "buttress")
NID_ASSUMPTIONS = "assumed: water depth and breach height = NID height, water volume = NID storage (full to the crest)"


def read_dams(source: Source | None, values: Mapping[str, Any], params: Params) -> pd.DataFrame:
    """The dams of `source`, with `values` in their empty cells; or with no source, the one dam of `values`.

    The column `skipped` says why a dam gets no prediction, and `assumed` what was filled in.
    """
    given = _given(values, params, alone=source is None) if values or source is None else pd.DataFrame()
    if source is None:
        dams, layout = given.assign(name=given.name.fillna("dam")), ""
    else:
        table = read_table(source, "dams_to_predict", params)
        dams, layout = table.frame(), table.layout
        dams = dams.fillna(given.iloc[0].dropna().to_dict()) if len(given) else dams
        dams["name"] = dams.name.fillna(dams.dam_id).fillna("row " + dams.source_row.astype("str"))
    dams[_OBSERVED] = float("nan")
    dams["skipped"] = "skipped: bad cell in " + dams.bad_cells
    dams["assumed"] = "a bound was taken as its number: " + dams.qualifiers
    _depth_from_pool(dams)
    if layout == "NID":
        _assume_for_nid(dams, given)
    return with_classes(dams, params.using(replace(params.breach, assume_classes=False)))


def _given(values: Mapping[str, Any], params: Params, alone: bool) -> pd.DataFrame:
    # The empty column satisfies the reader, which wants a size, when the values only fill a file's gaps.
    cells = dict(values) if alone else {"pool_elevation_m": None, "name": None, **values}
    if not cells:
        raise InputError('Give a file of dams, or one dam: --water-depth "42.67 ft" --water-volume "37000 acre-ft".')
    with notices.recording() as doubts:
        table = read_table(
            ValueGrid("the given values", [list(cells), list(cells.values())]), "dams_to_predict", params
        )
    for doubt in doubts.warnings:
        # In a file these are one cell of many; typed for one dam, they are mistakes.
        if "unknown" in doubt.text:
            raise InputError(doubt.text.replace(", taken as missing", "").replace(" were ignored", ""))
        notices.pass_on(doubt)
    return table.frame()


def _depth_from_pool(dams: pd.DataFrame) -> None:
    depth = (dams.pool_elevation_m - dams.floor_elevation_m).round(9)
    if (depth <= 0).any():
        row = dams.source_row[depth <= 0].iloc[0]
        raise InputError(f"Row {row}: the pool elevation is not above the floor elevation. Correct one of them.")
    dams["water_depth_m"] = dams.water_depth_m.fillna(depth)


def _assume_for_nid(dams: pd.DataFrame, given: pd.DataFrame) -> None:
    kind = dams.primary_type.fillna(dams.type_list)
    if len(given) and given.dam_type.notna().all():
        kind = kind.fillna("earth")
    reasons = ("a " + kind + " dam is not an embankment").fillna("the type of dam is not given")
    reasons = reasons.mask(kind.isin(_CONCRETE), "a concrete dam is not an embankment")
    reasons = reasons.mask(kind == "other", "a dam of another type is not known to be an embankment")
    reasons = reasons.mask(kind.isin(list(_EMBANKMENTS)), None)
    reasons = reasons.fillna(pd.Series("no height", dams.index[dams.dam_height_m.isna()], "str"))
    dams["skipped"] = dams.skipped.fillna("skipped: " + reasons)
    dams["dam_type"] = dams.dam_type.mask(kind == "rockfill").fillna(kind.map(_EMBANKMENTS))
    dams["failure_mode"] = dams.failure_mode.fillna("overtopping")
    for column, stand_in in (
        ("water_depth_m", "dam_height_m"),
        ("breach_height_m", "dam_height_m"),
        ("water_volume_m3", "storage_m3"),
    ):
        dams[column] = dams[column].fillna(dams[stand_in])
    dams["assumed"] = "depth and volume assumed from NID height and storage"
    skipped = dams.skipped.value_counts()
    notices.warn(
        f"Screened {dams.skipped.isna().sum():,} embankment dams; {NID_ASSUMPTIONS}. Unless a flag says "
        "otherwise, the failure mode is overtopping and an earth dam is homogeneous."
        + "".join(f" {count:,} {reason}." for reason, count in skipped.items())
    )
