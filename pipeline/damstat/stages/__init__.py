"""The stages in their order. `damstat run` follows this list, and `dvc.yaml` is written from it."""

from damstat.stages import (
    band,
    cases,
    leaderboard,
    models,
    outflow,
    overtopping,
    predict,
    rates,
    records,
    report,
    risk,
    uncertainty,
)

_ANALYSIS = [
    cases.STAGE,
    uncertainty.STAGE,
    band.STAGE,
    leaderboard.STAGE,
    predict.STAGE,
    outflow.STAGE,
    records.STAGE,
    rates.STAGE,
    models.STAGE,
    overtopping.STAGE,
    risk.STAGE,
]
STAGES = [*_ANALYSIS, report.stage_after(_ANALYSIS)]
