"""From dams as damstat reads them to the erosion model's embankments."""

import numpy as np
import pandas as pd

from damstat.breach.outflow.erosion.opening import Embankments
from damstat.breach.study.recommended import breach_height
from damstat.params.sections.erosion import Erosion


def embankments(dams: pd.DataFrame, kd: np.ndarray, pipe_height: np.ndarray | float, soil: Erosion) -> Embankments:
    """One run for each row of `dams`. Every failure but overtopping starts as a pipe."""
    height = breach_height(dams)
    piping = ~dams.failure_mode.isin(["overtopping"]).to_numpy()
    # A notch must hold water, so under a pool that is short of the crest it is cut deeper.
    notch = np.maximum(np.minimum(height, dams.water_depth_m.to_numpy(float)) - soil.notch_depth_m, 0)
    return Embankments(
        height=height,
        crest_width=dams.crest_width_m.fillna(soil.crest_width_m).to_numpy(float),
        crest_length=dams.crest_length_m.fillna(np.inf).to_numpy(float),
        upstream_slope=_sloping(dams.upstream_slope.fillna(soil.upstream_slope)),
        downstream_slope=_sloping(dams.downstream_slope.fillna(soil.downstream_slope)),
        kd=kd,
        piping=piping,
        first_floor=np.where(piping, pipe_height, notch),
    )


def _sloping(slopes: pd.Series) -> np.ndarray:
    """The headcut's path down an upright face would divide by zero."""
    return np.maximum(slopes.to_numpy(float), 0.01)
