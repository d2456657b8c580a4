"""The predicted breach that is routed, or put into a HEC-RAS plan."""

import numpy as np
import pandas as pd

from damstat.breach.outflow.messages import Flag
from damstat.breach.outflow.request import RECOMMENDED
from damstat.breach.prediction.calibration import Calibration
from damstat.breach.prediction.marks import SEPARATOR, flags_of
from damstat.breach.prediction.messages import Reason
from damstat.breach.prediction.methods import whole_breach
from damstat.breach.study.recommended import breach_height
from damstat.params import Params

_REASONS = {reason.code for reason in Reason}


def predicted_breach(dams: pd.DataFrame, calibration: Calibration, params: Params, method: str) -> pd.DataFrame:
    """As `whole_breach`. A breach must have a height here, so every method takes the recommended rule's stand-in."""
    if method == RECOMMENDED:
        return whole_breach(dams, calibration, params)
    breaches = whole_breach(dams.assign(breach_height_m=breach_height(dams)), calibration, params, method)
    stands_in = (dams.breach_height_m.isna() & dams.water_depth_m.notna() & dams.skipped.isna()).to_numpy()
    texts = np.where(
        dams.dam_height_m.isna(), *(Flag.STAND_IN.text(given=one) for one in ("water depth", "dam height"))
    )
    for column, added in (("flags", texts), ("flag_codes", Flag.STAND_IN.code)):
        own = breaches[column].astype(object)
        breaches[column] = own.mask(stands_in, (own + SEPARATOR).fillna("") + added)
    return breaches


def why_incomplete(flags: object, codes: object) -> str:
    """Those of a predicted breach's flags that say why a value is missing, in brackets."""
    reasons = [text for code, text in flags_of(flags, codes) if code in _REASONS]
    return f" ({SEPARATOR.join(reasons)})" if reasons else ""
