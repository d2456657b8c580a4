"""What a prediction takes from past failures: each equation's interval, the own fits and the recommended rule."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from damstat.breach.equations import evaluate
from damstat.breach.equations.catalogue import Catalogue
from damstat.breach.equations.evaluate import Columns
from damstat.breach.equations.symbols import HINDSIGHT, QUANTITIES, RECOMMENDED, SYMBOLS
from damstat.breach.prediction.checks import Checks, Ranges
from damstat.breach.prediction.messages import Flag, Mark, Remark, mark
from damstat.breach.prediction.references import checked_catalogue
from damstat.breach.study import databases, fits, intervals, quality, recommended, uncertainty
from damstat.breach.study.databases import FROEHLICH, XU
from damstat.breach.study.published import published_table
from damstat.breach.study.size_trend import SizeTrend, clear_trends, size_trend
from damstat.breach.study.trapezoid import banded, reshaped
from damstat.ingest.sources import Source
from damstat.params import Params

_SOURCES = {XU: "Xu and Zhang", FROEHLICH: "Froehlich 2016"}
_TERM_OF = {"water_volume_m3": "log_Vw", "water_depth_m": "log_hw", "failure_mode": "overtopping"}
_CLASSES = {"overtopping": "mode of failure", "erodibility": "erodibility"}
_LEAST_HELD = 0.85


def ranges_of(cases: pd.DataFrame, symbols: tuple[str, ...] = ("hw", "Vw", "hb")) -> Ranges:
    """The least and greatest value of each symbol among the cases, in SI units."""
    sizes = {symbol: cases[SYMBOLS[symbol].sql].to_numpy(float) for symbol in symbols}
    return {symbol: (np.nanmin(cells), np.nanmax(cells)) for symbol, cells in sizes.items() if np.isfinite(cells).any()}


class OwnFit:
    """One of damstat's own fits, and where it should not be trusted."""

    def __init__(self, training: fits.Training, disagreements: pd.DataFrame | None) -> None:
        self._training, self._disagreements = training, disagreements
        self._fits = training.fit_all()
        self.is_fitted = bool(self._fits)
        self._refitted: dict[int, list[tuple[fits.Fit, dict[str, str]]]] = {}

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
        if fit.form not in self._refitted:
            self._refitted[fit.form] = list(self._refits(fit.form))
        refits = self._refitted[fit.form]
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


class Interval(NamedTuple):
    """What to multiply a prediction by for its limits."""

    lower: float
    upper: float
    remarks: Sequence[Mark] = ()
    # About the limits as they are printed, which for a bottom or top width are not these.
    shortfall: Sequence[Mark] = ()


class SizeBias(NamedTuple):
    """An equation whose error on past failures clearly depends on the water depth."""

    trend: SizeTrend
    # The least and greatest depth among those failures, in m. The trend is not followed beyond them.
    depths: tuple[float, float]

    def marks(self, depth_m: np.ndarray, factor: float) -> list[Mark]:
        """Flags for the depths at which the equation is off by over `factor`, and by more than it is on the whole."""
        error, _ = self.trend.error_at(depth_m.clip(*self.depths))
        usual = self.trend.intercept + self.trend.slope * self.trend.centre
        return [
            mark(Flag.SIZE_BIAS, sign * error > max(math.log10(factor), sign * usual), factor=factor, direction=word)
            for sign, word in ((1, "high"), (-1, "low"))
        ]


class Rule(NamedTuple):
    """One recommended value, as a database corrects it."""

    correction: recommended.Correction
    ranges: Ranges
    remarks: list[Mark]
    # Of the recommended value on each case, in log cycles.
    errors: np.ndarray


@dataclass
class Calibration:
    """All that predictions take from one database of failures."""

    # With the own fits and the recommended values.
    catalogue: Catalogue
    # The database that all this comes from.
    cases: pd.DataFrame
    kind: str
    intervals: dict[str, Interval]
    fits: dict[str, OwnFit]
    rules: dict[str, Rule]
    size_biases: dict[str, SizeBias]
    # The least and greatest depth, volume and breach height among the cases.
    experience: Ranges
    # Whether Xu and Zhang's longer failure times are among the cases.
    mixed_times: bool

    def with_published_intervals(self) -> "Calibration":
        """The same calibration with the intervals of Wahl's printed table."""
        return replace(self, kind="published", intervals=_tabled(self.catalogue, published_table(), "published"))


def calibration_for(params: Params, cases: Source | None = None) -> Calibration:
    """The calibration on a user's breach database, or by default on the merged one."""
    catalogue = checked_catalogue(params)
    if cases is not None:
        return calibrate(catalogue, databases.read_cases(cases, "own", params), params)
    shipped = databases.shipped_databases(params)
    disagreements = quality.disagreements(quality.disputes(shipped))
    return calibrate(catalogue, shipped.database(databases.MERGED), params, disagreements)


def calibrate(
    catalogue: Catalogue, cases: pd.DataFrame, params: Params, disagreements: pd.DataFrame | None = None
) -> Calibration:
    """The calibration on `cases`, which is one database. `disagreements` is its rows of `breach_disagreements`."""
    kind = params.predict.intervals
    values, observed = evaluate.predict_past_failures(cases, catalogue, params), evaluate.observations(cases)
    errors = {name: intervals.log_errors(values[name], observed[one.quantity]) for name, one in catalogue.items()}
    rules = _rules(catalogue, cases, params)
    if kind == "calibrated":
        found = _calibrated(catalogue, cases, values, observed)
    else:
        table = published_table() if kind == "published" else _regenerated(catalogue, cases, params)
        found = _tabled(catalogue, table, kind)
    return Calibration(
        catalogue=uncertainty.with_fits(catalogue),
        cases=cases,
        kind=kind,
        intervals=found,
        fits={one.name: OwnFit(one, disagreements) for one in fits.trainings(cases, params.breach.assume_classes)},
        rules=_or_shipped_rules(rules, catalogue, params),
        size_biases=_size_biases(errors | {name: rule.errors for name, rule in rules.items()}, cases),
        experience=ranges_of(cases),
        mixed_times=bool((cases.origin == databases.XU).any()),
    )


def _regenerated(catalogue: Catalogue, cases: pd.DataFrame, params: Params) -> pd.DataFrame:
    if (cases.database == databases.MERGED).all():
        # Wahl's own table has no ratings.
        cases = cases[cases.origin == databases.WAHL].assign(rated_erodibility=None)
    errors = uncertainty.case_errors(cases, catalogue, None, databases.set_aside_cases(), params)
    return uncertainty.summarise(errors[errors.method == "published"], catalogue, params)


def _tabled(catalogue: Catalogue, table: pd.DataFrame, kind: str) -> dict[str, Interval]:
    """Intervals from an uncertainty table, whose convention gives some equations what was observed."""
    rows = {row.equation: row for row in table[table.n_after >= intervals.MIN_CASES].itertuples()}
    lacking = mark(Remark.NO_PUBLISHED_INTERVAL if kind == "published" else Remark.NO_INTERVAL)
    found = {}
    for name, equation in catalogue.items():
        if row := rows.get(equation.interval_of or name):
            hindsight = mark(Remark.HINDSIGHT, bool(set(equation.symbols) & set(HINDSIGHT)))
            # Twice the deviation is too narrow for a few cases, and Student's t allows for that.
            few = kind == "regenerated" and row.n_after < intervals.JACKKNIFE_CASES
            limits = (row.t_lower, row.t_upper) if few else (row.lower, row.upper)
            found[name] = _interval(*limits, [mark(Remark.FEW_CASES, few, count=row.n_after), hindsight])
        else:
            found[name] = Interval(math.nan, math.nan, [lacking])
    return found


def _calibrated(catalogue: Catalogue, cases: pd.DataFrame, values: Columns, observed: Columns) -> dict[str, Interval]:
    found = {}
    for name, equation in catalogue.items():
        judged = catalogue[equation.interval_of or name]
        errors, remarks = _usable_errors(values[judged.id], observed[judged.quantity])
        errors = errors[np.isfinite(errors)]
        lower, upper = intervals.calibrated_multipliers(errors)
        remarks.insert(0, mark(Remark.FEW_CASES, len(errors) < intervals.JACKKNIFE_CASES, count=len(errors)))
        found[name] = _interval(lower, upper, remarks)
    bands = {name: banded(values[name], one.lower, one.upper) for name, one in found.items()}
    for name, band in reshaped(catalogue, bands, cases.breach_height_m.to_numpy(float)).items():
        found[name] = found[name]._replace(shortfall=[_shortfall(band, observed[catalogue[name].quantity])])
    return found


def _interval(lower: float, upper: float, remarks: list[Mark]) -> Interval:
    """Cases that all have one error, as copies of one case do, say nothing of the scatter."""
    if upper > lower and not math.isclose(lower, upper):
        return Interval(lower, upper, remarks)
    return Interval(math.nan, math.nan, [mark(Remark.NO_INTERVAL)])


def _shortfall(band: np.ndarray, observed: np.ndarray) -> Mark:
    """A width's limits follow from the mean width's, and so need not hold 95% of its own record."""
    _, lower, upper = band
    count, held = np.isfinite(lower + observed).sum(), ((lower <= observed) & (observed <= upper)).sum()
    return mark(Remark.LIMITS_MISS, held < _LEAST_HELD * count, held=held, count=count)


def _usable_errors(predicted: np.ndarray, observed: np.ndarray) -> tuple[np.ndarray, list[Mark]]:
    errors = intervals.log_errors(predicted, observed)
    count = (np.isfinite(predicted) & np.isfinite(observed)).sum()
    omitted = count - np.isfinite(errors).sum()
    return errors, [mark(Remark.CASES_OMITTED, omitted > 0, omitted=omitted, count=count)]


def _size_biases(errors: Columns, cases: pd.DataFrame) -> dict[str, SizeBias]:
    """The equations whose trend with depth stands out, once it is allowed for that so many were tried."""
    depths = cases.water_depth_m.to_numpy(float)
    biases = {}
    for name, trend in clear_trends({name: size_trend(one, depths) for name, one in errors.items()}).items():
        seen = depths[np.isfinite(errors[name] + depths)]
        biases[name] = SizeBias(trend, (seen.min(), seen.max()))
    return biases


def _or_shipped_rules(rules: dict[str, Rule], catalogue: Catalogue, params: Params) -> dict[str, Rule]:
    """A handful of cases must not decide a recommended value, so the merged database then stands in."""
    rules = dict(rules)
    if len(rules) < len(recommended.RULE):
        merged = databases.shipped_databases(params).database(databases.MERGED)
        for name, rule in _rules(catalogue, merged, params).items():
            rule.remarks.append(mark(Remark.SHIPPED_CASES, count=recommended.MIN_CASES))
            rules.setdefault(name, rule)
    return rules


def _rules(catalogue: Catalogue, cases: pd.DataFrame, params: Params) -> dict[str, Rule]:
    observed, rules = evaluate.observations(cases), {}
    sizes = cases[["water_depth_m", "water_volume_m3", "breach_height_m"]]
    for name, values in recommended.uncorrected(cases, catalogue, params).items():
        errors, remarks = _usable_errors(values, observed[RECOMMENDED[name]])
        usable = np.isfinite(errors)
        if correction := recommended.correction(errors[usable], name in recommended.CORRECTED):
            rules[name] = Rule(
                correction,
                ranges_of(sizes[usable], ("hw", "Vw") if name == recommended.PEAK else ("hw", "Vw", "hb")),
                remarks,
                errors + np.log10(correction.value),
            )
    return rules
