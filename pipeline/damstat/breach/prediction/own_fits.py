"""Applies one of damstat's own fits to dams, and says where it should not be trusted."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from damstat.breach.equations.symbols import QUANTITIES, SYMBOLS
from damstat.breach.prediction.checks import Checks, Ranges
from damstat.breach.prediction.marks import Mark, mark
from damstat.breach.prediction.messages import Flag, Remark
from damstat.breach.study import fits
from damstat.breach.study.databases import FROEHLICH, XU
from damstat.params import Params

_SOURCES = {XU: "Xu and Zhang", FROEHLICH: "Froehlich 2016"}
_TERM_OF = {"water_volume_m3": "log_Vw", "water_depth_m": "log_hw", "failure_mode": "overtopping"}
_CLASSES = {"overtopping": "mode of failure", "erodibility": "erodibility"}


def ranges_of(cases: pd.DataFrame, symbols: tuple[str, ...] = ("hw", "Vw", "hb")) -> Ranges:
    sizes = {symbol: cases[SYMBOLS[symbol].sql].to_numpy(float) for symbol in symbols}
    return {symbol: (np.nanmin(cells), np.nanmax(cells)) for symbol, cells in sizes.items() if np.isfinite(cells).any()}


class OwnFit:
    def __init__(self, training: fits.Training, disagreements: pd.DataFrame | None) -> None:
        self._training, self._disagreements = training, disagreements
        self._fits = training.fit_all()
        self.is_fitted = bool(self._fits)

    def predict(self, dams: pd.DataFrame, checks: Checks, params: Params) -> tuple[np.ndarray, list[Mark]]:
        """The band of values and limits, and its flags."""
        design = fits.design_matrix(dams, assume_classes=False)
        known = np.where(fits.has_terms(design, fits.RATED), fits.RATED, fits.PLAIN)
        band, marks = np.full((3, len(dams)), np.nan), []
        for form, fit in self._fits.items():
            rows = (known == form) & fits.has_terms(design, form)
            if rows.any():
                centre, half = fit.predict(design[rows])
                band[:, rows] = 10 ** np.array([centre, centre - half, centre + half])
                found = [*self._cautions(fit, design, checks), *self._disputes(fit, design, params)]
                marks += [one.only(rows) for one in found]
        return band, marks

    def _cautions(self, fit: fits.Fit, design: np.ndarray, checks: Checks) -> Iterator[Mark]:
        used = fits.has_terms(self._training.design, fit.form)
        yield from checks.outside(ranges_of(self._training.cases[used]))
        for place, term in enumerate(fits.TERMS[: fit.form]):
            if term in _CLASSES:
                unseen = ~np.isin(design[:, place], self._training.design[used, place])
                yield mark(Flag.CLASS_UNSEEN, unseen, what=_CLASSES[term])
        yield mark(Flag.RATED, fit.form == fits.RATED)
        should_rise = fits.FITS[self._training.name] != "failure_time"
        yield mark(Remark.FALLS_WITH_DEPTH, should_rise and fit.named_coefficients()["log_hw"] <= 0)

    def _disputes(self, fit: fits.Fit, design: np.ndarray, params: Params) -> Iterator[Mark]:
        """Names the one disputed cell that moves a dam's prediction most, if that is far."""
        refits = list(self._refits(fit.form))
        if not refits:
            return
        changes = np.array([refit.coefficients - fit.coefficients for refit, _ in refits])
        moves = np.nan_to_num(np.abs(10 ** (design[:, : fit.form] @ changes.T) - 1))
        far, most = moves.max(axis=1) > params.predict.disputed_share, moves.argmax(axis=1)
        for place in np.unique(most[far]):
            yield mark(Flag.DISPUTED, far & (most == place), share=params.predict.disputed_share, **refits[place][1])

    def _refits(self, form: int) -> Iterator[tuple[fits.Fit, dict[str, str]]]:
        """The form fitted again with each disputed cell in turn as the other source gives it, and the cell in words."""
        if self._disagreements is None:
            return
        training = self._training
        observed = QUANTITIES[fits.FITS[training.name]].observed
        used = fits.has_terms(training.design, form)
        places = {case: place for place, case in enumerate(training.cases.case_id) if used[place]}
        for cell in self._disagreements.itertuples():
            if cell.case_id not in places or cell.field not in (observed, *_TERM_OF):
                continue
            other = cell.xu_zhang if cell.source == XU else cell.froehlich
            design, logs = training.design.copy(), training.logs.copy()
            if cell.field == "failure_mode":
                number, field = other == "overtopping", "failure mode"
            else:
                name, _, unit = cell.field.rpartition("_")
                number, field = np.log10(float(other)), name.replace("_", " ")
                other = f"{float(other):,.10g} {unit.replace('m3s', 'm3/s')}"
            if cell.field == observed:
                logs[places[cell.case_id]] = number
            else:
                design[places[cell.case_id], fits.TERMS.index(_TERM_OF[cell.field])] = number
            if refit := fits.least_squares(design, logs, form):
                yield refit, {"dam": cell.name, "field": field, "other": other, "source": _SOURCES[cell.source]}
