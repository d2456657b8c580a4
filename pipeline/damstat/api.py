"""The public functions that compute something. A table may be a path or a DataFrame.

`settings` takes the keys of `params.yaml`, as in `{"rates.last_year": 2006}`. Each function imports what
it needs when it is called, so that a quick command does not wait for the libraries of a slow one.
"""

import os
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from damstat.ingest.sources import Source
from damstat.params import load_params

Settings = Mapping[str, Any] | None
Location = str | os.PathLike[str]


def run(
    out: Location = ".",
    params: Location | None = None,
    settings: Settings = None,
    *,
    stage: str | None = None,
    progress: Callable[[str], None] = lambda line: None,
) -> pd.DataFrame:
    """Run every stage, or one, into `out`. Returns the findings and warnings, as `kind` and `text`.

    Without `params`, a `params.yaml` in `out`, or else in the current folder, is used.
    """
    from damstat.report.findings import findings
    from damstat.stages import runner
    from damstat.store import Store

    root = Path(out)
    file = Path(params) if params else next(filter(Path.is_file, (root / "params.yaml", Path("params.yaml"))), None)
    loaded = load_params(file, settings)
    progress(f"Parameters: {file or 'the defaults'}")
    if stage:
        runner.run_one(stage, root, loaded, progress)
        return pd.DataFrame(columns=["kind", "text"])
    runner.run_all(root, loaded, progress)
    return findings(Store(root))


def uncertainty_table(cases: Source | None = None, settings: Settings = None) -> pd.DataFrame:
    """The rows of `breach_uncertainty` for a breach database, by default Wahl's."""
    from damstat.breach import databases, uncertainty
    from damstat.breach.references import checked_catalogue

    params = load_params(settings=settings)
    if cases is None:
        rows = databases.shipped_databases(params)[0].query("database == 'wahl1998'")
    else:
        rows = databases.read_cases(cases, "own", params)
    catalogue, fitted = checked_catalogue(params), uncertainty.fit_predictions(rows, params)
    errors = uncertainty.case_errors(rows, catalogue, fitted, databases.set_aside_cases(), params)
    return uncertainty.summarise(errors, catalogue, params)


def predict(
    dams: Source | None = None,
    *,
    units: str = "si",
    intervals: str = "calibrated",
    only: Sequence[str] = (),
    locked: bool = False,
    cases: Source | None = None,
    figure: Location | None = None,
    settings: Settings = None,
    **values: Any,
) -> pd.DataFrame:
    """Predict a table of dams, or the one dam in `values`: `water_depth="42.67 ft"`, `failure_mode="piping"`.

    Beside a table, `values` fill its empty cells. `only` names equations or quantities, `locked` adds rows
    for equations that lack an input, and `cases` is a breach database to fit and calibrate on.
    """
    from damstat.breach import databases
    from damstat.breach.calibration import calibrate
    from damstat.breach.dams import read_dams
    from damstat.breach.predict import predict_dams
    from damstat.breach.references import checked_catalogue

    params = load_params(settings={"predict.units": units, "predict.intervals": intervals, **(settings or {})})
    rows = read_dams(dams, values, params)
    if cases is None:
        shipped = databases.shipped_databases(params)[0]
        fitted_on, tabled_on = (shipped[shipped.database == name] for name in (databases.MERGED, databases.WAHL))
    else:
        fitted_on = tabled_on = databases.read_cases(cases, "own", params)
    calibration = calibrate(checked_catalogue(params), fitted_on, tabled_on, databases.set_aside_cases(), params)
    table = predict_dams(rows, calibration, params, [only] if isinstance(only, str) else only, locked)
    if figure:
        from damstat.report.figures import breach, canvas

        canvas.save(breach.predictions(table), Path(figure))
    return table


def failure_rates(
    inventory: Source, failures: Source | None = None, overrides: Source | None = None, settings: Settings = None
) -> pd.DataFrame:
    """The rows of `failure_rates` for an inventory and a failure list. Nothing is written."""
    from damstat.rates.analysis import analyse_in_memory
    from damstat.rates.records import read_records
    from damstat.store import conform

    params = load_params(settings=settings)
    tables = analyse_in_memory(read_records(inventory, failures, overrides, params), params)
    return conform("failure_rates", tables["failure_rates"]).to_pandas()


def assess_risk(
    modes: Source, *, out: Location | None = None, figure: Location | None = None, settings: Settings = None
) -> pd.DataFrame:
    """Place failure modes on the risk matrix. The result's `attrs` hold the `total` and the `anchor`, as records.

    The anchor is read from the run in `out`; with none it is a paper's rate.
    """
    from damstat.audit import open_store
    from damstat.rates.published import paper_rates
    from damstat.risk import anchor, matrix
    from damstat.stages.risk import processed_anchor

    params = load_params(settings=settings)
    table = matrix.assess(modes, params)
    rate = processed_anchor(open_store(out), params) if out else anchor.choose_anchor(paper_rates(), None, params)
    table.attrs = {"total": matrix.total(table, params).to_dict("records"), "anchor": rate.to_dict("records")}
    if figure:
        from damstat.report.figures import canvas, risk

        canvas.save(risk.matrices(table, rate), Path(figure))
    return table


def overtopping_response(
    grids: Source,
    kd: Any,
    su: Any,
    *,
    draws: Location | None = None,
    figure: Location | None = None,
    settings: Settings = None,
) -> pd.DataFrame:
    """The probability of a breach at each depth. `kd` and `su` are (min, mode, max) or scipy distributions.

    `draws` names a CSV file to write every draw to.
    """
    from damstat import export, log
    from damstat.risk import response
    from damstat.risk.grids import read_grids

    params = load_params(settings=settings)
    found = response.respond(read_grids(grids, params), kd, su, params)
    synthetic = isinstance(grids, str | os.PathLike) and Path(grids).name.startswith("synthetic_")
    if synthetic:
        log.warn("These grids are synthetic, so the curve describes no real dam.")
    if draws:
        export.save_csv(found.draws, Path(draws))
    if figure:
        from damstat.report.figures import canvas, overtopping

        canvas.save(overtopping.response(*found, synthetic=synthetic), Path(figure))
    return found.curve


def annual_breach_probability(curve: pd.DataFrame, loading: Source, settings: Settings = None) -> float:
    """Integrate a response curve over a table of `depth_ft` and `aep`, its annual exceedance probability."""
    from damstat.risk.response import annual_probability

    return float(annual_probability(curve, loading, load_params(settings=settings)).annual_probability[0])
