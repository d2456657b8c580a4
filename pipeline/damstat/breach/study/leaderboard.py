"""Gives each case the interval that `predict` would have, made without its dam, and ranks the equations by them."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from damstat.breach.equations import evaluate
from damstat.breach.equations.catalogue import Catalogue
from damstat.breach.equations.evaluate import Columns
from damstat.breach.study import fits, intervals, resampling
from damstat.breach.study.databases import MERGED, WAHL
from damstat.breach.study.intervals import dam_numbers
from damstat.breach.study.trapezoid import Bands, banded, reshaped
from damstat.breach.study.uncertainty import after_outlier_rule
from damstat.core import db
from damstat.params import Params, flat
from damstat.params.sections import Breach

_KEYS = ["database", "equation", "case_id"]
# To enter the common set, an equation must predict this share of the cases that the widest one does.
_COMMON_SHARE = 0.65
_MIN_CASES = 5
# Scores that differ only beyond these decimals are tied.
_DIGITS = 10
# The width of these intervals follows the deviation of the errors, and not their 95% miss.
_BY_DEVIATION = (*fits.FITS, "routed_peak")
_MEASURES = ("bias", "rmse", "held", "score")


def held_out_intervals(
    cases: pd.DataFrame, catalogue: Catalogue, published: pd.DataFrame, params: Params
) -> pd.DataFrame:
    """The calibrated interval, and the published one, of each equation of the catalogue on each case."""
    values, observed = evaluate.predict_past_failures(cases, catalogue, params), evaluate.observations(cases)
    printed = {row.equation: banded(values[row.equation], row.lower, row.upper) for row in published.itertuples()}
    calibrated = _calibrated(cases, catalogue, values, observed)
    tables = [
        _rows(cases, catalogue, bands, observed).assign(intervals=kind)
        for kind, bands in (("calibrated", calibrated), ("published", printed))
    ]
    return pd.concat(tables, ignore_index=True)


def _calibrated(cases: pd.DataFrame, catalogue: Catalogue, values: Columns, observed: Columns) -> Bands:
    dams, databases = dam_numbers(cases.name), cases.groupby("database", sort=False).indices.values()
    bands = {}
    for name, equation in catalogue.items():
        judge = catalogue[equation.interval_of or name]
        errors = intervals.log_errors(values[judge.id], observed[judge.quantity])
        multipliers = np.empty((len(cases), 2))
        for rows in databases:
            multipliers[rows] = intervals.held_out_multipliers(errors[rows], dams[rows])
        bands[name] = banded(values[name], *multipliers.T)
    return bands | reshaped(catalogue, bands, cases.breach_height_m.to_numpy(float))


def _rows(cases: pd.DataFrame, catalogue: Catalogue, bands: Bands, observed: Columns) -> pd.DataFrame:
    names = [name for name in catalogue if name in bands]
    predicted, lower, upper = np.stack([bands[name] for name in names], axis=1)
    seen = np.stack([observed[catalogue[name].quantity] for name in names])
    equation, case = np.nonzero((predicted > 0) & (seen > 0) & np.isfinite(lower))
    order = np.argsort(pd.factorize(cases.database)[0][case], kind="stable")
    cells = equation[order], case[order]
    return (
        cases[["database", "case_id", "name"]]
        .iloc[cells[1]]
        .assign(
            equation=np.array(names)[cells[0]],
            quantity=np.array([catalogue[name].quantity for name in names])[cells[0]],
            predicted=predicted[cells],
            observed=seen[cells],
            lower=lower[cells],
            upper=upper[cells],
        )
    )


def cross_validated_intervals(fitted: pd.DataFrame, cases: pd.DataFrame, quantities: dict[str, str]) -> pd.DataFrame:
    """The same rows for predictions that bring their own limits, as those of `breach_fit_predictions` do."""
    scored = fitted[(fitted.predicted > 0) & (fitted.observed > 0) & fitted.lower.notna()]
    rows = cases[["database", "case_id", "name"]].merge(scored)
    place = {"database": pd.factorize(rows.database)[0], "equation": rows.equation.map(list(quantities).index)}
    rows = rows.iloc[np.lexsort((place["equation"], place["database"]))]
    return rows.assign(quantity=rows.equation.map(quantities), intervals="calibrated")


def with_scores(table: pd.DataFrame) -> pd.DataFrame:
    """The intervals with each one's error, whether it held, and its interval score in log cycles."""
    return table.assign(
        error=np.log10(table.predicted / table.observed),
        held=table.observed.between(table.lower, table.upper),
        score=intervals.interval_score(table.observed, table.lower, table.upper),
    )


def case_sets(held_out: pd.DataFrame, cases: pd.DataFrame) -> pd.DataFrame:
    """The rows of `held_out` again for each set of cases that they belong to."""
    origins = held_out.merge(cases[["database", "case_id", "origin"]])
    pairs = np.column_stack([pd.factorize(origins.equation)[0], pd.factorize(origins.case_id)[0]])
    is_new = (origins.origin != WAHL).to_numpy()
    names, positions = [], []
    for (database, _), rows in origins.groupby(["database", "quantity"], sort=False).indices.items():
        sets = {"common": _shared(pairs, rows, _COMMON_SHARE), "complete": _shared(pairs, rows, 0), "own": rows}
        if database == MERGED:
            new = rows[is_new[rows]]
            sets |= {"new": _shared(pairs, new, _COMMON_SHARE), "own_new": new}
        for name, members in sets.items():
            names += [name] * len(members)
            positions += members.tolist()
    return origins.iloc[positions].assign(cases=names).reset_index(drop=True)


def _shared(pairs: np.ndarray, rows: np.ndarray, share: float) -> np.ndarray:
    """Those of `rows` whose case every widely used equation predicts. `pairs` numbers each row's equation and case."""
    equation, case = pairs[rows].T
    predicts = np.zeros((equation.max(initial=0) + 1, case.max(initial=0) + 1), bool)
    predicts[equation, case] = True
    counts = predicts.sum(axis=1)
    entered = counts >= max(share * counts.max(), 1)
    by_all = predicts[entered].all(axis=0)
    return rows[entered[equation] & by_all[case]] if by_all.sum() >= _MIN_CASES else rows[:0]


def leaderboard(sets: pd.DataFrame, params: Params) -> pd.DataFrame:
    """The rows of `breach_leaderboard`: each equation's scores on each set of cases, with 95% limits."""
    keys = ["database", "quantity", "cases", "intervals"]
    table = pd.DataFrame(
        {"database": database, "quantity": quantity} | row
        for (database, quantity), rows in sets.sort_values(["name", "case_id"]).groupby(keys[:2])
        for row in _score_sets(rows, params.breach)
    ).round(_DIGITS)
    comparable = ~table.cases.isin(["own", "own_new"])
    table["rank"] = table.groupby(keys).score.rank(method="min").where(comparable)
    ranges = pd.concat(_rank_limits(rivals) for _, rivals in table.dropna(subset="rank").groupby(keys))
    return table.drop(columns="samples").join(ranges).sort_values([*keys, "score", "equation"])


def _score_sets(rows: pd.DataFrame, settings: Breach) -> Iterator[dict[str, Any]]:
    """The scores of one database's equations for one quantity. All share the samples, so they can be compared."""
    case, set_name = pd.factorize(rows.case_id)[0], rows.cases.to_numpy(str)
    all_counts = resampling.sample_counts(case.max() + 1, settings.bootstrap, settings.seed)
    values = np.array([rows.error, rows.error**2, rows.held, rows.score], float)
    margins = intervals.margins(rows.observed, rows.lower, rows.upper)
    for (kind, equation), places in rows.groupby(["intervals", "equation"]).indices.items():
        own = places[set_name[places] == "own"]
        counts, (error, square, held, score) = all_counts.take(case[own], axis=1), values[:, own]
        # A published interval is fixed, and one that starts at zero has no margins.
        if kind == "calibrated" and np.isfinite(score).all():
            again = resampling.recalibrated_margins(error, margins[:, own], counts, equation in _BY_DEVIATION)
            held, score = np.minimum(*again) >= 0, intervals.margin_score(*again)
        sets = {name: places[set_name[places] == name] for name in np.unique(set_name[places]).tolist()}
        within = np.array(
            [np.bincount(case[members], minlength=case.max() + 1)[case[own]] for members in sets.values()]
        )
        resampled = resampling.set_means((error, square, held, score), counts, within > 0)
        for (name, members), samples in zip(sets.items(), resampled, strict=True):
            row = {"cases": name, "intervals": kind, "equation": equation, "n": len(members)}
            row |= {"n_held": int(values[2, members].sum()), "samples": samples[-1].round(_DIGITS)}
            for measure, mean, means in zip(_MEASURES, values[:, members].mean(axis=1), samples, strict=True):
                found = (mean, *resampling.percentile_limits(mean, means))
                names = (measure, f"{measure}_low", f"{measure}_high")
                row |= dict(zip(names, np.sqrt(found) if measure == "rmse" else found, strict=True))
            yield row


def _rank_limits(rivals: pd.DataFrame) -> pd.DataFrame:
    """The best and the worst rank of each equation. It trails a rival only if it does so in 97.5% of the samples."""
    samples = np.stack(rivals.samples.tolist())
    samples, rank = samples[:, ~np.isnan(samples).any(axis=0)], rivals["rank"].to_numpy()
    beats = ((samples[:, None] < samples).mean(axis=2) > 1 - intervals.ALPHA / 2) & (rank[:, None] < rank)
    beats &= rivals.n.iloc[0] >= resampling.MIN_PAIRS
    return pd.DataFrame({"rank_low": 1 + beats.sum(axis=0), "rank_high": len(rank) - beats.sum(axis=1)}, rivals.index)


def rank_by_outlier_limit(sets: pd.DataFrame, params: Params) -> pd.DataFrame:
    """Wahl's ranking, by the width of the band, on the common cases and at several outlier limits."""
    common = sets[(sets.cases == "common") & (sets.intervals == "calibrated")]
    start = """
        SELECT *, 'uniform' AS method, 'kept' AS status, 0 AS position, NULL::DOUBLE AS z,
            NULL::VARCHAR AS reason_code, NULL::VARCHAR AS detail
        FROM common"""
    errors = after_outlier_rule(start, params.breach.outlier_passes)
    query = db.with_cte("breach_errors", errors, db.sql_file("breach/study/uncertainty"))
    tables = []
    with db.connect(flat(params.breach)) as connection:
        db.register(connection, "common", common[[*_KEYS, "name", "predicted", "observed", "error"]])
        for limit in (*params.breach.z_limit_sweep, np.inf):
            db.set_variables(connection, {"breach.z_limit": limit})
            tables.append(db.frame(connection, query).assign(z_limit=f"{limit:g}".replace("inf", "none")))
    table = pd.concat(tables).merge(common[["equation", "quantity"]].drop_duplicates())
    keys = ["database", "quantity", "z_limit"]
    table["rank"] = table.band_2se.round(9).groupby([table[key] for key in keys]).rank(method="min")
    return table.sort_values([*keys, "rank", "equation"])


def fit_summary(cases: pd.DataFrame, fitted: pd.DataFrame, params: Params) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The coefficients of damstat's own fits, and their scores with and without the optional inputs."""
    coefficients, scores = [], []
    fitted = with_scores(fitted[fitted.equation.isin(list(fits.FITS))].dropna())
    for database, rows in cases.groupby("database", sort=False):
        for training in fits.trainings(rows, params.breach.assume_classes):
            name = training.name
            key = {"database": database, "equation": name}
            coefficients += [
                key
                | {"inputs": fits.INPUTS[known], "n": fit.cases, "half_width": fit.spread}
                | fit.named_coefficients()
                for known, fit in training.fit_all().items()
            ]
            full = fitted[(fitted.database == database) & (fitted.equation == name)]
            with_rating = training.cases.case_id[training.cases.rated_erodibility.notna()]
            basic = with_scores(training.cross_validate(use_rating=False).dropna()) if len(with_rating) else full
            rated = full.case_id.isin(with_rating)
            trials = {
                "all that each case has": full,
                "depth, volume and mode only": basic,
                "all, on the cases with rated erodibility": full[rated],
                "all, on the cases without it": full[~rated],
            }
            scores += [
                key | {"inputs": inputs, "n": len(trial), "held": trial.held.mean(), "score": trial.score.mean()}
                for inputs, trial in trials.items()
                if len(trial)
            ]
    return pd.DataFrame(coefficients), pd.DataFrame(scores)
