"""Turns the rows of an inventory into dams to predict. What the file gives is never replaced."""

import pandas as pd

from damstat.breach.prediction.messages import Reason

# The heights that may stand for the water depth, the best first. The NID's own may start at the foundation.
HEIGHTS = {"hydraulic_height_m": "hydraulic height", "listed_dam_height_m": "dam height", "dam_height_m": "NID height"}
# What `screen` records about each dam, as it is for a dam that was not screened.
NOT_SCREENED = {
    "depth_from": "",
    "breach_from": "",
    **dict.fromkeys(("volume_assumed", "mode_assumed", "type_assumed", "composite", "heights_disagree"), False),
}
_EMBANKMENTS = ("earth", "rockfill")
_CONCRETE = ("concrete", "gravity", "arch", "multi_arch", "buttress")


def listed_types(dams: pd.DataFrame) -> pd.Series:
    """Every type that a dam lists, the primary one first, joined by "/"."""
    others = dams.all_types.fillna(dams.type_list).fillna("")
    return (dams.primary_type.fillna("") + "/" + others).str.strip("/")


def screen(dams: pd.DataFrame, typed_in: pd.Series) -> pd.DataFrame:
    """Fills in a full reservoir that overtops. `typed_in` marks the dams whose `dam_type` is from the file itself."""
    listed = listed_types(dams)
    kinds = {text: text.split("/") if text else [] for text in listed.unique()}
    embankment = listed.map(
        {text: next((one for one in found if one in _EMBANKMENTS), "") for text, found in kinds.items()}
    )
    vouched_for = typed_in | ((listed == "") & dams.dam_type.notna())
    refused = (embankment == "") & ~vouched_for
    reasons = {text: _not_an_embankment(found) for text, found in kinds.items()}
    skip(
        dams,
        refused,
        listed.map({text: code for text, (code, _) in reasons.items()}),
        listed.map({text: words for text, (_, words) in reasons.items()}),
    )

    heights = dams[list(HEIGHTS)].where(lambda cells: cells > 0)
    height = heights.bfill(axis=1).iloc[:, 0]
    source = heights.notna().idxmax(axis=1).where(height.notna(), "")
    skip(dams, height.isna() & dams.water_depth_m.isna(), Reason.NO_HEIGHT.code, Reason.NO_HEIGHT.text())

    # A type that is given for the whole file says what its earth dams are.
    dam_type = dams.dam_type.mask((embankment == "rockfill") & ~typed_in, "rockfill")
    type_assumed = dam_type.isna() & (embankment == "earth") & dams.construction.isna()
    return dams.assign(
        depth_from=source.where(dams.water_depth_m.isna(), ""),
        breach_from=source.where(dams.breach_height_m.isna(), ""),
        volume_assumed=dams.water_volume_m3.isna() & dams.storage_m3.notna(),
        mode_assumed=dams.failure_mode.isna(),
        type_assumed=type_assumed,
        composite=listed.map({text: bool(set(found) - {*_EMBANKMENTS, "tailings"}) for text, found in kinds.items()}),
        heights_disagree=dams.water_depth_m.isna() & (height < dams.dam_height_m / 2),
        dam_type=dam_type.mask(type_assumed, "homogeneous"),
        failure_mode=dams.failure_mode.mask(dams.failure_mode.isna(), "overtopping"),
        water_depth_m=dams.water_depth_m.fillna(height),
        breach_height_m=dams.breach_height_m.fillna(height),
        water_volume_m3=dams.water_volume_m3.fillna(dams.storage_m3),
        dam_height_m=heights.listed_dam_height_m.fillna(heights.dam_height_m).fillna(height),
    )


def skip(dams: pd.DataFrame, where: pd.Series, code: pd.Series | str, text: pd.Series | str) -> None:
    """Gives dams a reason for having no prediction, unless they have one."""
    new = where & dams.skipped.isna()
    dams["skip_code"] = dams.skip_code.mask(new, code)
    dams["skipped"] = dams.skipped.mask(new, text)


def _not_an_embankment(kinds: list[str]) -> tuple[str, str]:
    if not kinds:
        reason = Reason.NO_TYPE
    elif kinds[0] in _CONCRETE:
        reason = Reason.CONCRETE
    else:
        reason = {"other": Reason.OTHER_TYPE, "tailings": Reason.TAILINGS_ONLY}.get(kinds[0], Reason.NOT_EMBANKMENT)
    return reason.code, reason.text(kind="".join(kinds[:1]).replace("_", " "))
