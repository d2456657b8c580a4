"""The one list of stages. `damstat run` follows it, and a test holds `dvc.yaml` to it."""

from typing import NamedTuple


class Stage(NamedTuple):
    name: str
    doing: str
    # The module of this package whose function of the stage's name does the work.
    module: str
    # Space-separated: what it reads under data/raw/, the parameters, and the tables it reads and writes.
    raw: str
    params: str
    reads: str
    writes: str

    def outputs(self) -> list[str]:
        if self.name == "report":
            return [f"reports/{name}" for name in _REPORT_FILES.split()]
        return [f"data/processed/{table}.parquet" for table in (*self.writes.split(), f"log/{self.name}")]


_REPORT_FILES = "index.html tables figures damstat.xlsx manifest.json metrics.json"
_CLASS_PARAMS = (
    "breach.use_bounds breach.observed_time breach.assume_classes breach.resistant_words breach.earthfill_words"
)

STAGES = [
    Stage(
        "cases",
        "reading the breach databases",
        "breach",
        raw="breach own",
        params=f"files.breach input {_CLASS_PARAMS}",
        reads="",
        writes="breach_cases breach_cross_reference breach_disagreements breach_quality breach_set_aside",
    ),
    Stage(
        "uncertainty",
        "applying every equation to every case",
        "breach",
        raw="published/wahl_uncertainty.csv own",
        params="files.equations input breach",
        reads="breach_cases breach_set_aside",
        writes="equations breach_fit_predictions breach_errors breach_uncertainty breach_comparison",
    ),
    Stage(
        "leaderboard",
        "scoring the intervals out of sample",
        "breach",
        raw="published/wahl_uncertainty.csv",
        params="breach",
        reads="breach_cases equations breach_fit_predictions breach_errors",
        writes="breach_intervals breach_leaderboard breach_rank_sensitivity breach_fits breach_fit_scores",
    ),
    Stage(
        "predict",
        "predicting breaches",
        "breach",
        raw="examples/jamestown.csv published/wahl_uncertainty.csv published/wahl_jamestown.csv own",
        params="files.dams files.equations input breach predict",
        reads="breach_cases breach_set_aside",
        writes="predictions jamestown_comparison",
    ),
    Stage(
        "records",
        "reading the inventory and the failure list",
        "rates",
        raw="own",
        params="files.inventory files.failures files.overrides input rates.seed",
        reads="",
        writes="inventory_rows incident_rows record_coverage",
    ),
    Stage(
        "rates",
        "counting dam-years and failures",
        "rates",
        raw="published/ferrante_counts.csv published/ferrante_figures.csv",
        params="rates",
        reads="inventory_rows incident_rows record_coverage",
        writes="dams failures funnel review states rate_window rate_ledger rate_members failure_rates rates_by_year "
        "dams_by_year reporting_by_year reporting_periods rates_comparison",
    ),
    Stage(
        "models",
        "fitting the Bayesian and survival models",
        "rates",
        raw="",
        params="rates",
        reads="record_coverage rate_ledger failure_rates",
        writes="failure_posteriors posterior_densities survival_curve rate_ratios regression_fit",
    ),
    Stage(
        "overtopping",
        "integrating the overtopping response",
        "risk",
        raw="examples/synthetic_grids.csv examples/synthetic_loading.csv own",
        params="files.grids files.loading input overtopping",
        reads="",
        writes="overtopping_curve overtopping_draws overtopping_grids overtopping_annual",
    ),
    Stage(
        "risk",
        "placing failure modes on the matrix",
        "risk",
        raw="examples/failure_modes.csv own",
        params="files.failure_modes input risk",
        reads="failure_rates rate_window",
        writes="risk_modes risk_totals risk_anchor",
    ),
]
STAGES.append(
    Stage(
        "report",
        "writing the report",
        "report",
        raw="",
        params="files input breach predict rates risk overtopping",
        reads=" ".join(f"{stage.writes} log/{stage.name}" for stage in STAGES),
        writes="",
    )
)
