"""Reads the dams to predict: an engineer's own, or the embankments of an inventory. What is given is never replaced."""

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from damstat.breach.prediction.messages import Reason, Warn
from damstat.breach.study.databases import with_classes
from damstat.core import notices
from damstat.core.db import TEXT
from damstat.core.errors import InputError, some
from damstat.ingest.sources import Source
from damstat.ingest.table import read_table, read_values
from damstat.params import Params

# With every equation, so many dams come to about 50 MB of text.
BATCH = 5000
# What is known only after a failure plays no part in a prediction.
_OBSERVED = ["breach_width_m", "eroded_volume_m3", "failure_time_h", "tf1_h", "tf2_h", "tf3_h"]
_LAYOUT = "dams_to_predict"
_TAILINGS = r"(?i:tailing|\bslimes\b|\bTSF\b)"
# Among its codes for purposes, the NID has T for tailings.
_TAILINGS_PURPOSE = _TAILINGS + "|^[IHCNSRPFDOG]*T[IHCNSRPFDOG]*$"
_EMBANKMENT = r"(?i)earth|fill|embank|soil|clay|silt|sand[sy]?\b|gravel|loess|\brock|homogen|zoned|core|cfrd|tailing"
_FACED = r"(?i)\bfac(e|ed|ing)\b"
_RIGID = r"(?i)\b(concrete|rcc|masonry|gravity|arch|curvature|cupola|buttress|timber)\b"
# What a dam stands on is not what it is made of: "concrete arch on rock".
_FOUNDATION = r"(?i)\b(on|onto|upon|over|into|in)\s.*?([,;.]|\bwith\b|$)"
# What `_screen` records about each dam, as it is for a dam that was not screened.
_NOT_SCREENED = {
    **dict.fromkeys(("inventory", "depth_from", "breach_from"), ""),
    **dict.fromkeys(("volume_assumed", "mode_assumed", "type_assumed", "composite", "heights_disagree"), False),
}
# A composite dam is partly an embankment.
_EMBANKMENTS = ("earth", "rockfill", "composite")
_RIGID_TYPES = ("concrete", "masonry", "timber_crib")
_CONCRETE = ("concrete", "gravity", "arch", "multi_arch", "buttress")


def read_dams(source: Source | None, values: Mapping[str, Any], params: Params) -> pd.DataFrame:
    """All the dams of a `DamList` in one table."""
    return pd.concat(DamList(source, values, params).batches(), ignore_index=True)


class DamList:
    """The dams of `source`, with `values` in their empty cells; or with no source, the one dam of `values`."""

    def __init__(self, source: Source | None, values: Mapping[str, Any], params: Params) -> None:
        if source is None and not values:
            raise InputError(
                'Give a file of dams, or one dam: --water-depth "42.67 ft" --water-volume "37000 acre-ft".'
            )
        self._params, self._alone = params, source is None
        self._fill: dict[str, Any] = {}
        if source is not None and values:
            given = read_values(values, _LAYOUT, params).data.drop_columns(["source_row", "ragged"]).to_pylist()[0]
            self._fill = {name: cell for name, cell in given.items() if cell is not None}
        self._table = read_values(values, _LAYOUT, params) if source is None else read_table(source, _LAYOUT, params)
        self.count: int = self._table.data.num_rows
        self.has_ids: bool = self._table.data["dam_id"].null_count < self.count
        self._check_pools()

    def batches(self) -> Iterator[pd.DataFrame]:
        """The dams a few thousand at a time. The column `skipped` says why one gets no prediction."""
        skipped: Counter[str] = Counter()
        untyped = earthfill = False
        tailings: list[str] = []
        for start in range(0, self.count, BATCH):
            dams = self._prepared(replace(self._table, data=self._table.data.slice(start, BATCH)).frame())
            skipped.update(dams.skipped.dropna())
            untyped |= bool((dams.skip_code == Reason.NO_TYPE.code).any())
            earthfill |= bool((dams.plain_earthfill & dams.skipped.isna()).any())
            tailings += dams.name[dams.tailings & dams.skipped.isna()].tolist()
            yield dams
        if self._table.to_screen:
            reasons = "".join(f" {count:,} {reason}." for reason, count in skipped.most_common())
            notices.warn(
                Warn.SCREENED, count=self.count - skipped.total(), skipped=reasons, inventory=self._table.layout
            )
        if untyped:
            notices.warn(Warn.UNTYPED)
        if earthfill:
            notices.warn(Warn.EARTHFILL)
        if tailings:
            notices.warn(Warn.TAILINGS, dams=some(tailings, 3))

    def _check_pools(self) -> None:
        pool, floor = (
            pc.fill_null(self._table.data[name], pa.scalar(self._fill.get(name), pa.float64()))
            for name in ("pool_elevation_m", "floor_elevation_m")
        )
        dry = self._table.data["source_row"].filter(pc.less(pc.subtract(pool, floor), 1e-9))
        if len(dry):
            place = self._table.name if self._alone else self._table.place(dry[0].as_py(), "pool_elevation_m")
            raise InputError(f"{place}: the pool elevation is not above the floor elevation. Correct one of them.")

    def _prepared(self, dams: pd.DataFrame) -> pd.DataFrame:
        if self._table.headers.get("dam_type") == self._table.headers.get("type_list"):
            # One column gives both, and its whole list says more than the first broad class in it.
            dams["dam_type"] = dams.dam_type.mask(dams.dam_type.isin(["earth", *_RIGID_TYPES]))
        typed_in = dams.dam_type.notna()
        for name, cell in self._fill.items():
            dams[name] = dams[name].mask(dams[name].isna(), cell)
        labels = ["dam"] if self._alone else [f"row {row}" for row in dams.source_row]
        depth = (dams.pool_elevation_m - dams.floor_elevation_m).round(9)
        nothing = pd.Series(None, dams.index, TEXT)
        dams = dams.assign(
            **dict.fromkeys(_OBSERVED, np.nan),
            **_NOT_SCREENED,
            name=dams.name.fillna(dams.dam_id).fillna(pd.Series(labels, dtype=TEXT)),
            skipped=nothing,
            skip_code=nothing,
            tailings=_is_tailings(dams),
            dam_type=dams.dam_type.mask(dams.dam_type == "tailings"),
            depth_from_pool=dams.water_depth_m.isna() & depth.notna(),
            water_depth_m=dams.water_depth_m.fillna(depth),
        ).copy()
        for cells in dams.unreadable.dropna().unique():
            text = Reason.BAD_CELL.text(cells=cells.replace("; ", ", "))
            _skip(dams, dams.unreadable == cells, Reason.BAD_CELL.code, text)
        types = _listed_types(dams)
        dams["unknown_type"] = dams.unknown_type.where(types.unlisted & ~typed_in)
        _skip_unknown_types(dams)
        _skip_rigid_dams(dams, types, typed_in)
        if self._table.to_screen:
            dams = _screen(dams, types, typed_in, self._table.layout)
        dams["plain_earthfill"] = dams.dam_type == "earth"
        dams["dam_type"] = dams.dam_type.mask(dams.plain_earthfill, "homogeneous").mask(
            dams.dam_type.isin(_RIGID_TYPES)
        )
        dams["type_from_text"] = dams.construction.notna() & dams.dam_type.isna()
        dams["doubtful_text"] = dams.type_from_text & ~_matches(dams.construction, _EMBANKMENT)
        dams["erodibility_from_text"] = dams.construction.notna() & dams.erodibility.isna()
        return with_classes(dams, self._params.using(replace(self._params.breach, assume_classes=False)))


def _skip_unknown_types(dams: pd.DataFrame) -> None:
    """Skips the dams whose type is given but is no known class, unless it speaks of an embankment alone."""
    if (is_unknown := dams.unknown_type.notna()).any():
        body = dams.unknown_type.str.replace(_FOUNDATION, " ", regex=True)
        is_embankment = _matches(body, _EMBANKMENT) & (~_matches(body, _RIGID) | _matches(body, _FACED))
        _skip(dams, is_unknown & ~is_embankment, Reason.TYPE_NOT_KNOWN.code, Reason.TYPE_NOT_KNOWN.text())


def _skip_rigid_dams(dams: pd.DataFrame, types: pd.DataFrame, typed_in: pd.Series) -> None:
    """Skips the dams that are no embankments: by their type, their list of types, or else their construction text."""
    lists_embankment = types.embankment != ""
    # A type that is given for the whole file does not overrule a list.
    stated = dams.dam_type.where(typed_in | types.unlisted)
    for kind in stated[stated.isin(_RIGID_TYPES)].unique():
        meaning = _meaning([kind])
        _skip(dams, stated == kind, str(meaning["code"]), str(meaning["reason"]))
    is_rigid = types.code.isin([Reason.CONCRETE.code, Reason.NOT_EMBANKMENT.code])
    _skip(dams, is_rigid & ~lists_embankment & ~typed_in, types.code, types.reason)
    if dams.construction.notna().any():
        body = dams.construction.str.replace(_FOUNDATION, " ", regex=True).where(stated.isna() & ~lists_embankment)
        is_rigid = _matches(body, _RIGID) & ~_matches(body, _EMBANKMENT) & ~_matches(body, _FACED)
        _skip(dams, pd.Series(is_rigid, dams.index), Reason.RIGID_BY_TEXT.code, Reason.RIGID_BY_TEXT.text())


def _is_tailings(dams: pd.DataFrame) -> np.ndarray:
    found = _matches(dams.purposes, _TAILINGS_PURPOSE)
    for column in ("name", "construction", "dam_type", "primary_type", "all_types"):
        found = found | _matches(dams[column], _TAILINGS)
    return found


def _matches(cells: pd.Series, pattern: str) -> np.ndarray:
    matches = pc.match_substring_regex(pa.array(cells, pa.string(), from_pandas=True), pattern)
    return matches.fill_null(False).to_numpy(zero_copy_only=False)


def _screen(dams: pd.DataFrame, types: pd.DataFrame, typed_in: pd.Series, inventory: str) -> pd.DataFrame:
    """The dams of an inventory, each with a full reservoir that overtops.

    `typed_in` marks the dams whose `dam_type` the file itself gives, and `inventory` is the layout's name.
    """
    vouched_for = typed_in | (types.unlisted & dams.dam_type.notna())
    _skip(dams, (types.embankment == "") & ~vouched_for, types.code, types.reason)

    # The best first. The NID's own height may start at the foundation.
    heights = {
        "hydraulic height": dams.hydraulic_height_m,
        "dam height": dams.listed_dam_height_m,
        f"{inventory} height": dams.dam_height_m,
    }
    height, source = pd.Series(float("nan"), dams.index), pd.Series("", dams.index)
    for words, cells in reversed(heights.items()):
        height, source = cells.fillna(height), source.mask(cells.notna(), words)
    _skip(dams, height.isna() & dams.water_depth_m.isna(), Reason.NO_HEIGHT.code, Reason.NO_HEIGHT.text())

    # A type that is given for the whole file says what its earth dams are.
    dam_type = dams.dam_type.mask((types.embankment == "rockfill") & ~typed_in, "rockfill")
    type_assumed = dam_type.isna() & (types.embankment == "earth") & dams.construction.isna()
    return dams.assign(
        inventory=inventory,
        depth_from=source.where(dams.water_depth_m.isna(), ""),
        breach_from=source.where(dams.breach_height_m.isna(), ""),
        volume_assumed=dams.water_volume_m3.isna() & dams.storage_m3.notna(),
        mode_assumed=dams.failure_mode.isna(),
        type_assumed=type_assumed,
        composite=types.composite,
        heights_disagree=dams.water_depth_m.isna() & (height < dams.dam_height_m / 2),
        dam_type=dam_type.mask(type_assumed, "homogeneous"),
        failure_mode=dams.failure_mode.mask(dams.failure_mode.isna(), "overtopping"),
        water_depth_m=dams.water_depth_m.fillna(height),
        breach_height_m=dams.breach_height_m.fillna(height),
        water_volume_m3=dams.water_volume_m3.fillna(dams.storage_m3),
        dam_height_m=dams.listed_dam_height_m.fillna(dams.dam_height_m).fillna(height),
    )


def _skip(dams: pd.DataFrame, where: pd.Series, code: pd.Series | str, text: pd.Series | str) -> None:
    """Gives dams a reason for having no prediction, unless they have one."""
    new = where & dams.skipped.isna()
    if not new.any():
        return
    dams["skip_code"] = dams.skip_code.mask(new, code)
    dams["skipped"] = dams.skipped.mask(new, text)


def _listed_types(dams: pd.DataFrame) -> pd.DataFrame:
    """What each dam's list of types means for screening. The primary type comes first in the list."""
    lists = dams.primary_type.fillna("") + "/" + dams.all_types.fillna(dams.type_list).fillna("")
    numbers, distinct = pd.factorize(lists)
    meanings = [_meaning([kind for kind in text.split("/") if kind]) for text in distinct]
    return pd.DataFrame(meanings).iloc[numbers].set_axis(dams.index)


def _meaning(kinds: list[str]) -> dict[str, str | bool]:
    if not kinds:
        reason = Reason.NO_TYPE
    elif kinds[0] in _CONCRETE:
        reason = Reason.CONCRETE
    else:
        reason = {"other": Reason.OTHER_TYPE, "tailings": Reason.TAILINGS_ONLY}.get(kinds[0], Reason.NOT_EMBANKMENT)
    return {
        "unlisted": not kinds,
        "embankment": next((kind for kind in kinds if kind in _EMBANKMENTS), ""),
        "composite": bool(set(kinds) - {"earth", "rockfill", "tailings"}),
        # Why it would be skipped, if it lists no embankment.
        "code": reason.code,
        "reason": reason.text(kind=kinds[0].replace("_", " ") if kinds else ""),
    }
