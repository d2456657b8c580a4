"""Predictions for a dam, or for a list of dams."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from damstat.api import Default, Location, Settings, with_arguments
from damstat.breach.equations.symbols import RECOMMENDED
from damstat.breach.prediction.calibration import calibration_for
from damstat.breach.prediction.dams import DamList
from damstat.breach.prediction.methods import MethodPredictor
from damstat.breach.prediction.predict import Predictor, concat_batches, predict_dams
from damstat.ingest.sources import Source
from damstat.params import load_params
from damstat.storage.own_files import keeping_inputs

_SI, _CALIBRATED = Default("si"), Default("calibrated")


@keeping_inputs
def predict(
    dams: Source | None = None,
    *,
    units: str = _SI,
    intervals: str = _CALIBRATED,
    only: Sequence[str] = (),
    locked: bool = False,
    cases: Source | None = None,
    figure: Location | None = None,
    settings: Settings = None,
    by_method: bool = False,
    codes: bool = False,
    report: Location | None = None,
    **values: Any,
) -> pd.DataFrame:
    """Predict a table of dams, or the one dam in `values`: `water_depth="42.67 ft"`, `failure_mode="piping"`.

    Each dam has a row for each equation, and last the recommended values; or with `by_method`, a row for each
    whole method. Beside a table, `values` fill its empty cells. `only` names equations, methods or quantities,
    `locked` adds rows for equations that lack an input, `codes` adds the columns `flag_codes` and `source_row`,
    and `cases` is a breach database to fit and calibrate on. `report` is a memo to write, as HTML.
    """

    request = Request(dams, values, units, intervals, only, locked, cases, figure, settings, by_method, codes, report)
    return concat_batches(request.batches())


@dataclass
class Request:
    """The arguments of `predict`. The command prints the batches as they come, so a file of any size fits in memory."""

    dams: Source | None
    values: Mapping[str, Any]
    units: str
    intervals: str
    only: Sequence[str]
    locked: bool
    cases: Source | None
    figure: Location | None
    settings: Settings
    by_method: bool
    codes: bool
    report: Location | None
    # The terminal needs the codes, and says why a recommended value is missing.
    for_people: bool = False
    # The command always says which inputs would give more. Python says so only of the equations that were named.
    as_command: bool = False

    def batches(self, progress: Callable[[int, int], None] | None = None) -> Iterator[pd.DataFrame]:
        """The rows of the result, a few thousand dams at a time. `progress` is told the dams done, and of how many."""
        chosen = {"predict.units": self.units, "predict.intervals": self.intervals}
        params = load_params(settings=with_arguments(self.settings, chosen))
        only = [self.only] if isinstance(self.only, str) else self.only
        dam_list = DamList(self.dams, self.values, params)
        calibration = calibration_for(params, self.cases)
        predictor: Predictor | MethodPredictor
        if self.by_method:
            predictor = MethodPredictor(calibration, params, only, self.locked)
        else:
            predictor = Predictor(calibration, params, only, self.locked or (self.for_people and RECOMMENDED))
        hidden = [] if self.codes or self.for_people else ["flag_codes", "source_row"]
        if not dam_list.has_ids:
            hidden.append("dam_id")
        done = 0
        for dams in dam_list.batches():
            if self.figure and not done:
                from damstat.report.figures import canvas, predictions  # noqa: PLC0415 (slow to import)

                table = predict_dams(dams, calibration, params, only)
                labels = {name: equation.label for name, equation in calibration.catalogue.items()}
                canvas.save(predictions.predictions(table, labels), Path(self.figure))
            if self.report and not done:
                from damstat.api.memo import write_memo  # noqa: PLC0415 (slow to import)

                write_memo(dams, calibration, params, Path(self.report), only)
            yield predictor.rows(dams).drop(columns=hidden)
            done += len(dams)
            if progress and len(dams) < dam_list.count:
                progress(done, dam_list.count)
        named = [one.id for one in calibration.catalogue.values() if {one.id, one.method} & set(only)]
        predictor.missing_inputs.warn(None if self.as_command else named)
