"""Turns the rows of an inventory into dams to predict. What the file gives is never replaced."""

import pandas as pd

from damstat.breach.prediction.messages import Reason

# What `screen` records about each dam, as it is for a dam that was not screened.
NOT_SCREENED = {
    **dict.fromkeys(("inventory", "depth_from", "breach_from"), ""),
    **dict.fromkeys(("volume_assumed", "mode_assumed", "type_assumed", "composite", "heights_disagree"), False),
}
_EMBANKMENTS = ("earth", "rockfill")
_CONCRETE = ("concrete", "gravity", "arch", "multi_arch", "buttress")


def screen(dams: pd.DataFrame, typed_in: pd.Series, inventory: str) -> pd.DataFrame:
    """Fills in a full reservoir that overtops.

    `typed_in` marks the dams whose `dam_type` the file itself gives, and `inventory` is the layout's name.
    """
    types = _listed_types(dams)
    vouched_for = typed_in | (types.unlisted & dams.dam_type.notna())
    skip(dams, (types.embankment == "") & ~vouched_for, types.code, types.reason)

    # The best first. The NID's own height may start at the foundation.
    heights = {
        "hydraulic height": dams.hydraulic_height_m,
        "dam height": dams.listed_dam_height_m,
        f"{inventory} height": dams.dam_height_m,
    }
    height, source = pd.Series(float("nan"), dams.index), pd.Series("", dams.index)
    for words, cells in reversed(heights.items()):
        height, source = cells.fillna(height), source.mask(cells.notna(), words)
    skip(dams, height.isna() & dams.water_depth_m.isna(), Reason.NO_HEIGHT.code, Reason.NO_HEIGHT.text())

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


def skip(dams: pd.DataFrame, where: pd.Series, code: pd.Series | str, text: pd.Series | str) -> None:
    """Gives dams a reason for having no prediction, unless they have one."""
    new = where & dams.skipped.isna()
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
        "composite": bool(set(kinds) - {*_EMBANKMENTS, "tailings"}),
        # Why it would be skipped, if it lists no embankment.
        "code": reason.code,
        "reason": reason.text(kind=kinds[0].replace("_", " ") if kinds else ""),
    }
