"""What a prediction takes from past failures: each equation's interval, the own fits and the recommended rule."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from damstat.breach.equations.record import Catalogue
from damstat.breach.equations.symbols import HINDSIGHT, RECOMMENDED
from damstat.breach.prediction.checks import Ranges
from damstat.breach.prediction.marks import Mark, mark
from damstat.breach.prediction.messages import Remark
from damstat.breach.prediction.own_fits import OwnFit, ranges_of
from damstat.breach.prediction.references import checked_catalogue
from damstat.breach.study import databases, fits, held_out, intervals, quality, recommended, uncertainty
from damstat.breach.study.published import published_table
from damstat.breach.study.trapezoid import banded, reshaped
from damstat.ingest.sources import Source
from damstat.params import Params

_LEAST_HELD = 0.85


class Interval(NamedTuple):
    """What to multiply a prediction by for its limits."""

    lower: float
    upper: float
    remarks: Sequence[Mark] = ()
    # About the limits as they are printed, which for a bottom or top width are not these.
    shortfall: Sequence[Mark] = ()


class Rule(NamedTuple):
    """One recommended value, as a database corrects it."""

    correction: recommended.Correction
    ranges: Ranges
    remarks: list[Mark]


@dataclass
class Calibration:
    # With the own fits and the recommended values.
    catalogue: Catalogue
    # The database that all this comes from.
    cases: pd.DataFrame
    kind: str
    intervals: dict[str, Interval]
    fits: dict[str, OwnFit]
    rules: dict[str, Rule]
    # The least and greatest depth, volume and breach height among the cases.
    experience: Ranges
    # Whether Xu and Zhang's longer failure times are among the cases.
    mixed_times: bool

    def with_published_intervals(self) -> "Calibration":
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
    """`cases` is one database, and `disagreements` its rows of `breach_disagreements`."""
    kind = params.predict.intervals
    if kind == "calibrated":
        found = _calibrated(catalogue, cases, params)
    else:
        table = published_table() if kind == "published" else _regenerated(catalogue, cases, params)
        found = _tabled(catalogue, table, kind)
    return Calibration(
        catalogue=uncertainty.with_fits(catalogue),
        cases=cases,
        kind=kind,
        intervals=found,
        fits={one.name: OwnFit(one, disagreements) for one in fits.trainings(cases, params.breach.assume_classes)},
        rules=_rules(catalogue, cases, params),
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
    rows = {row.equation: row for row in table.dropna(subset="lower").itertuples()}
    lacking = mark(Remark.NO_PUBLISHED_INTERVAL if kind == "published" else Remark.NO_INTERVAL)
    found = {}
    for name, equation in catalogue.items():
        if row := rows.get(equation.interval_of or name):
            hindsight = mark(Remark.HINDSIGHT, bool(set(equation.symbols) & set(HINDSIGHT)))
            found[name] = Interval(row.lower, row.upper, [hindsight])
        else:
            found[name] = Interval(math.nan, math.nan, [lacking])
    return found


def _calibrated(catalogue: Catalogue, cases: pd.DataFrame, params: Params) -> dict[str, Interval]:
    values, observed = held_out.as_run(cases, catalogue, params), held_out.observations(cases)
    found = {}
    for name, equation in catalogue.items():
        judged = catalogue[equation.interval_of or name]
        errors, remarks = _usable_errors(values[judged.id], observed[judged.quantity])
        errors = errors[np.isfinite(errors)]
        lower, upper = intervals.calibrated_multipliers(errors)
        remarks.insert(0, mark(Remark.FEW_CASES, len(errors) < intervals.JACKKNIFE_CASES, count=len(errors)))
        found[name] = Interval(lower, upper, remarks if math.isfinite(lower) else [mark(Remark.NO_INTERVAL)])
    bands = {name: banded(values[name], one.lower, one.upper) for name, one in found.items()}
    for name, band in reshaped(catalogue, bands, cases.breach_height_m.to_numpy(float)).items():
        found[name] = found[name]._replace(shortfall=[_shortfall(band, observed[catalogue[name].quantity])])
    return found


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


def _rules(catalogue: Catalogue, cases: pd.DataFrame, params: Params) -> dict[str, Rule]:
    """A handful of cases must not decide a recommended value, so the merged database then stands in."""
    rules = _rules_from(catalogue, cases, params)
    if len(rules) < len(recommended.RULE):
        merged = databases.shipped_databases(params).database(databases.MERGED)
        for name, rule in _rules_from(catalogue, merged, params).items():
            rule.remarks.append(mark(Remark.SHIPPED_CASES, count=recommended.MIN_CASES))
            rules.setdefault(name, rule)
    return rules


def _rules_from(catalogue: Catalogue, cases: pd.DataFrame, params: Params) -> dict[str, Rule]:
    observed, rules = held_out.observations(cases), {}
    sizes = cases[["water_depth_m", "water_volume_m3", "breach_height_m"]]
    for name, values in recommended.uncorrected(cases, catalogue, params).items():
        errors, remarks = _usable_errors(values, observed[RECOMMENDED[name]])
        usable = np.isfinite(errors)
        if correction := recommended.correction(errors[usable]):
            rules[name] = Rule(
                correction,
                ranges_of(sizes[usable], ("hw", "Vw") if name == recommended.PEAK else ("hw", "Vw", "hb")),
                remarks,
            )
    return rules
