# Written by tools/dvc_file.py from the stages in pipeline/damstat/stages/.
stages:
  settings:
    cmd: damstat stage settings
    deps: []
    outs:
    - .damstat/settings/cases.json: {cache: false, persist: true}
    - .damstat/settings/uncertainty.json: {cache: false, persist: true}
    - .damstat/settings/band.json: {cache: false, persist: true}
    - .damstat/settings/leaderboard.json: {cache: false, persist: true}
    - .damstat/settings/predict.json: {cache: false, persist: true}
    - .damstat/settings/outflow.json: {cache: false, persist: true}
    - .damstat/settings/records.json: {cache: false, persist: true}
    - .damstat/settings/rates.json: {cache: false, persist: true}
    - .damstat/settings/models.json: {cache: false, persist: true}
    - .damstat/settings/overtopping.json: {cache: false, persist: true}
    - .damstat/settings/risk.json: {cache: false, persist: true}
    - .damstat/settings/report.json: {cache: false, persist: true}
    always_changed: true
  cases:
    cmd: damstat stage cases
    deps: [.damstat/settings/cases.json, data/raw/breach, pipeline/damstat/breach/study, pipeline/damstat/core, pipeline/damstat/ingest,
      pipeline/damstat/stages/cases.py, pipeline/damstat/stages/declaration.py, pipeline/damstat/stages/runner.py, pipeline/damstat/storage]
    outs:
    - data/processed/breach_cases.parquet: {cache: false, persist: true}
    - data/processed/breach_cross_reference.parquet: {cache: false, persist: true}
    - data/processed/breach_disagreements.parquet: {cache: false, persist: true}
    - data/processed/breach_quality.parquet: {cache: false, persist: true}
    - data/processed/breach_set_aside.parquet: {cache: false, persist: true}
    - data/processed/log/cases.parquet: {cache: false, persist: true}
    - data/processed/input_columns/cases.parquet: {cache: false, persist: true}
  uncertainty:
    cmd: damstat stage uncertainty
    deps: [.damstat/settings/uncertainty.json, data/raw/published/wahl_uncertainty.csv, data/processed/breach_cases.parquet,
      data/processed/breach_set_aside.parquet, pipeline/damstat/breach/equations, pipeline/damstat/breach/prediction, pipeline/damstat/breach/study,
      pipeline/damstat/core, pipeline/damstat/ingest, pipeline/damstat/report, pipeline/damstat/stages/declaration.py, pipeline/damstat/stages/runner.py,
      pipeline/damstat/stages/uncertainty.py, pipeline/damstat/storage]
    outs:
    - data/processed/equations.parquet: {cache: false, persist: true}
    - data/processed/breach_fit_predictions.parquet: {cache: false, persist: true}
    - data/processed/breach_errors.parquet: {cache: false, persist: true}
    - data/processed/breach_uncertainty.parquet: {cache: false, persist: true}
    - data/processed/breach_comparison.parquet: {cache: false, persist: true}
    - data/processed/breach_unlocks.parquet: {cache: false, persist: true}
    - data/processed/breach_additions.parquet: {cache: false, persist: true}
    - data/processed/log/uncertainty.parquet: {cache: false, persist: true}
    - data/processed/input_columns/uncertainty.parquet: {cache: false, persist: true}
  band:
    cmd: damstat stage band
    deps: [.damstat/settings/band.json, data/processed/breach_cases.parquet, pipeline/damstat/breach/equations, pipeline/damstat/breach/outflow,
      pipeline/damstat/breach/prediction, pipeline/damstat/breach/study, pipeline/damstat/core, pipeline/damstat/ingest,
      pipeline/damstat/stages/band.py, pipeline/damstat/stages/declaration.py, pipeline/damstat/stages/runner.py, pipeline/damstat/storage]
    outs:
    - data/processed/outflow_intervals.parquet: {cache: false, persist: true}
    - data/processed/log/band.parquet: {cache: false, persist: true}
    - data/processed/input_columns/band.parquet: {cache: false, persist: true}
  leaderboard:
    cmd: damstat stage leaderboard
    deps: [.damstat/settings/leaderboard.json, data/raw/published/wahl_uncertainty.csv, data/processed/breach_cases.parquet,
      data/processed/breach_fit_predictions.parquet, data/processed/outflow_intervals.parquet, pipeline/damstat/breach/equations,
      pipeline/damstat/breach/study, pipeline/damstat/core, pipeline/damstat/ingest, pipeline/damstat/stages/declaration.py,
      pipeline/damstat/stages/leaderboard.py, pipeline/damstat/stages/runner.py, pipeline/damstat/storage]
    outs:
    - data/processed/breach_intervals.parquet: {cache: false, persist: true}
    - data/processed/breach_leaderboard.parquet: {cache: false, persist: true}
    - data/processed/breach_rank_sensitivity.parquet: {cache: false, persist: true}
    - data/processed/breach_fits.parquet: {cache: false, persist: true}
    - data/processed/breach_fit_scores.parquet: {cache: false, persist: true}
    - data/processed/log/leaderboard.parquet: {cache: false, persist: true}
    - data/processed/input_columns/leaderboard.parquet: {cache: false, persist: true}
  predict:
    cmd: damstat stage predict
    deps: [.damstat/settings/predict.json, data/raw/breach/set_aside.csv, data/raw/examples/jamestown.csv, data/raw/published/wahl_uncertainty.csv,
      data/raw/published/wahl_jamestown.csv, data/processed/breach_cases.parquet, data/processed/breach_disagreements.parquet,
      data/processed/breach_fit_predictions.parquet, pipeline/damstat/breach/equations, pipeline/damstat/breach/prediction,
      pipeline/damstat/breach/study, pipeline/damstat/core, pipeline/damstat/ingest, pipeline/damstat/stages/declaration.py,
      pipeline/damstat/stages/predict.py, pipeline/damstat/stages/runner.py, pipeline/damstat/storage]
    outs:
    - data/processed/predictions.parquet: {cache: false, persist: true}
    - data/processed/predictions_by_method.parquet: {cache: false, persist: true}
    - data/processed/jamestown_comparison.parquet: {cache: false, persist: true}
    - data/processed/recommended_scores.parquet: {cache: false, persist: true}
    - data/processed/log/predict.parquet: {cache: false, persist: true}
    - data/processed/input_columns/predict.parquet: {cache: false, persist: true}
  outflow:
    cmd: damstat stage outflow
    deps: [.damstat/settings/outflow.json, data/raw/examples/jamestown.csv, data/raw/breach/set_aside.csv, data/raw/published/wahl_uncertainty.csv,
      data/processed/breach_cases.parquet, data/processed/breach_disagreements.parquet, pipeline/damstat/breach/equations,
      pipeline/damstat/breach/outflow, pipeline/damstat/breach/prediction, pipeline/damstat/breach/study, pipeline/damstat/core,
      pipeline/damstat/ingest, pipeline/damstat/stages/declaration.py, pipeline/damstat/stages/outflow.py, pipeline/damstat/stages/runner.py,
      pipeline/damstat/storage]
    outs:
    - data/processed/outflow_dams.parquet: {cache: false, persist: true}
    - data/processed/outflow_hydrographs.parquet: {cache: false, persist: true}
    - data/processed/outflow_summary.parquet: {cache: false, persist: true}
    - data/processed/outflow_assumptions.parquet: {cache: false, persist: true}
    - data/processed/log/outflow.parquet: {cache: false, persist: true}
    - data/processed/input_columns/outflow.parquet: {cache: false, persist: true}
  records:
    cmd: damstat stage records
    deps: [.damstat/settings/records.json, pipeline/damstat/core, pipeline/damstat/ingest, pipeline/damstat/rates, pipeline/damstat/stages/declaration.py,
      pipeline/damstat/stages/records.py, pipeline/damstat/stages/runner.py, pipeline/damstat/storage]
    outs:
    - data/processed/inventory_rows.parquet: {cache: false, persist: true}
    - data/processed/incident_rows.parquet: {cache: false, persist: true}
    - data/processed/record_coverage.parquet: {cache: false, persist: true}
    - data/processed/log/records.parquet: {cache: false, persist: true}
    - data/processed/input_columns/records.parquet: {cache: false, persist: true}
  rates:
    cmd: damstat stage rates
    deps: [.damstat/settings/rates.json, data/raw/published/ferrante_counts.csv, data/raw/published/ferrante_figures.csv,
      data/raw/published/us_totals.csv, data/raw/published/us_profile.csv, data/raw/published/us_cells.csv, data/raw/published/us_doubts.csv,
      data/raw/published/named_failures.csv, data/processed/inventory_rows.parquet, data/processed/incident_rows.parquet,
      data/processed/record_coverage.parquet, pipeline/damstat/core, pipeline/damstat/ingest, pipeline/damstat/rates, pipeline/damstat/stages/declaration.py,
      pipeline/damstat/stages/rates.py, pipeline/damstat/stages/runner.py, pipeline/damstat/storage]
    outs:
    - data/processed/dams.parquet: {cache: false, persist: true}
    - data/processed/failures.parquet: {cache: false, persist: true}
    - data/processed/funnel.parquet: {cache: false, persist: true}
    - data/processed/review.parquet: {cache: false, persist: true}
    - data/processed/states.parquet: {cache: false, persist: true}
    - data/processed/rate_window.parquet: {cache: false, persist: true}
    - data/processed/rate_ledger.parquet: {cache: false, persist: true}
    - data/processed/rate_members.parquet: {cache: false, persist: true}
    - data/processed/failure_rates.parquet: {cache: false, persist: true}
    - data/processed/rates_by_year.parquet: {cache: false, persist: true}
    - data/processed/dams_by_year.parquet: {cache: false, persist: true}
    - data/processed/reporting_by_year.parquet: {cache: false, persist: true}
    - data/processed/reporting_periods.parquet: {cache: false, persist: true}
    - data/processed/rates_comparison.parquet: {cache: false, persist: true}
    - data/processed/rate_cuts.parquet: {cache: false, persist: true}
    - data/processed/rate_profile.parquet: {cache: false, persist: true}
    - data/processed/rate_sources.parquet: {cache: false, persist: true}
    - data/processed/rate_cells.parquet: {cache: false, persist: true}
    - data/processed/rate_doubts.parquet: {cache: false, persist: true}
    - data/processed/named_failures.parquet: {cache: false, persist: true}
    - data/processed/log/rates.parquet: {cache: false, persist: true}
    - data/processed/input_columns/rates.parquet: {cache: false, persist: true}
  models:
    cmd: damstat stage models
    deps: [.damstat/settings/models.json, data/processed/record_coverage.parquet, data/processed/rate_ledger.parquet, data/processed/failure_rates.parquet,
      pipeline/damstat/core, pipeline/damstat/ingest, pipeline/damstat/rates, pipeline/damstat/stages/declaration.py, pipeline/damstat/stages/models.py,
      pipeline/damstat/stages/runner.py, pipeline/damstat/storage]
    outs:
    - data/processed/failure_posteriors.parquet: {cache: false, persist: true}
    - data/processed/posterior_densities.parquet: {cache: false, persist: true}
    - data/processed/survival_curve.parquet: {cache: false, persist: true}
    - data/processed/rate_ratios.parquet: {cache: false, persist: true}
    - data/processed/regression_fit.parquet: {cache: false, persist: true}
    - data/processed/prior_sensitivity.parquet: {cache: false, persist: true}
    - data/processed/log/models.parquet: {cache: false, persist: true}
    - data/processed/input_columns/models.parquet: {cache: false, persist: true}
  overtopping:
    cmd: damstat stage overtopping
    deps: [.damstat/settings/overtopping.json, data/raw/examples/synthetic_grids.csv, data/raw/examples/synthetic_loading.csv,
      pipeline/damstat/core, pipeline/damstat/ingest, pipeline/damstat/risk, pipeline/damstat/stages/declaration.py, pipeline/damstat/stages/overtopping.py,
      pipeline/damstat/stages/runner.py, pipeline/damstat/storage]
    outs:
    - data/processed/overtopping_curve.parquet: {cache: false, persist: true}
    - data/processed/overtopping_draws.parquet: {cache: false, persist: true}
    - data/processed/overtopping_grids.parquet: {cache: false, persist: true}
    - data/processed/overtopping_annual.parquet: {cache: false, persist: true}
    - data/processed/log/overtopping.parquet: {cache: false, persist: true}
    - data/processed/input_columns/overtopping.parquet: {cache: false, persist: true}
  risk:
    cmd: damstat stage risk
    deps: [.damstat/settings/risk.json, data/raw/examples/failure_modes.csv, data/processed/failure_rates.parquet, data/processed/rate_window.parquet,
      pipeline/damstat/core, pipeline/damstat/ingest, pipeline/damstat/risk, pipeline/damstat/stages/declaration.py, pipeline/damstat/stages/risk.py,
      pipeline/damstat/stages/runner.py, pipeline/damstat/storage]
    outs:
    - data/processed/risk_modes.parquet: {cache: false, persist: true}
    - data/processed/risk_totals.parquet: {cache: false, persist: true}
    - data/processed/risk_anchor.parquet: {cache: false, persist: true}
    - data/processed/log/risk.parquet: {cache: false, persist: true}
    - data/processed/input_columns/risk.parquet: {cache: false, persist: true}
  report:
    cmd: damstat stage report
    deps: [.damstat/settings/report.json, data/processed/breach_cases.parquet, data/processed/breach_cross_reference.parquet,
      data/processed/breach_disagreements.parquet, data/processed/breach_quality.parquet, data/processed/breach_set_aside.parquet,
      data/processed/log/cases.parquet, data/processed/input_columns/cases.parquet, data/processed/equations.parquet, data/processed/breach_fit_predictions.parquet,
      data/processed/breach_errors.parquet, data/processed/breach_uncertainty.parquet, data/processed/breach_comparison.parquet,
      data/processed/breach_unlocks.parquet, data/processed/breach_additions.parquet, data/processed/log/uncertainty.parquet,
      data/processed/input_columns/uncertainty.parquet, data/processed/outflow_intervals.parquet, data/processed/log/band.parquet,
      data/processed/input_columns/band.parquet, data/processed/breach_intervals.parquet, data/processed/breach_leaderboard.parquet,
      data/processed/breach_rank_sensitivity.parquet, data/processed/breach_fits.parquet, data/processed/breach_fit_scores.parquet,
      data/processed/log/leaderboard.parquet, data/processed/input_columns/leaderboard.parquet, data/processed/predictions.parquet,
      data/processed/predictions_by_method.parquet, data/processed/jamestown_comparison.parquet, data/processed/recommended_scores.parquet,
      data/processed/log/predict.parquet, data/processed/input_columns/predict.parquet, data/processed/outflow_dams.parquet,
      data/processed/outflow_hydrographs.parquet, data/processed/outflow_summary.parquet, data/processed/outflow_assumptions.parquet,
      data/processed/log/outflow.parquet, data/processed/input_columns/outflow.parquet, data/processed/inventory_rows.parquet,
      data/processed/incident_rows.parquet, data/processed/record_coverage.parquet, data/processed/log/records.parquet,
      data/processed/input_columns/records.parquet, data/processed/dams.parquet, data/processed/failures.parquet, data/processed/funnel.parquet,
      data/processed/review.parquet, data/processed/states.parquet, data/processed/rate_window.parquet, data/processed/rate_ledger.parquet,
      data/processed/rate_members.parquet, data/processed/failure_rates.parquet, data/processed/rates_by_year.parquet, data/processed/dams_by_year.parquet,
      data/processed/reporting_by_year.parquet, data/processed/reporting_periods.parquet, data/processed/rates_comparison.parquet,
      data/processed/rate_cuts.parquet, data/processed/rate_profile.parquet, data/processed/rate_sources.parquet, data/processed/rate_cells.parquet,
      data/processed/rate_doubts.parquet, data/processed/named_failures.parquet, data/processed/log/rates.parquet, data/processed/input_columns/rates.parquet,
      data/processed/failure_posteriors.parquet, data/processed/posterior_densities.parquet, data/processed/survival_curve.parquet,
      data/processed/rate_ratios.parquet, data/processed/regression_fit.parquet, data/processed/prior_sensitivity.parquet,
      data/processed/log/models.parquet, data/processed/input_columns/models.parquet, data/processed/overtopping_curve.parquet,
      data/processed/overtopping_draws.parquet, data/processed/overtopping_grids.parquet, data/processed/overtopping_annual.parquet,
      data/processed/log/overtopping.parquet, data/processed/input_columns/overtopping.parquet, data/processed/risk_modes.parquet,
      data/processed/risk_totals.parquet, data/processed/risk_anchor.parquet, data/processed/log/risk.parquet, data/processed/input_columns/risk.parquet,
      pipeline/damstat/audit, pipeline/damstat/core, pipeline/damstat/report, pipeline/damstat/stages/declaration.py, pipeline/damstat/stages/report.py,
      pipeline/damstat/stages/runner.py, pipeline/damstat/storage]
    outs:
    - reports/index.html: {cache: false, persist: true}
    - reports/memo.html: {cache: false, persist: true}
    - reports/tables: {cache: false, persist: true}
    - reports/figures: {cache: false, persist: true}
    - reports/damstat.xlsx: {cache: false, persist: true}
    - reports/manifest.json: {cache: false, persist: true}
    - data/processed/index.md: {cache: false, persist: true}
    metrics:
    - reports/metrics.json: {cache: false, persist: true}
