# Written by tests/dvc_file.py from pipeline/damstat/stages/__init__.py.
stages:
  cases:
    cmd: damstat stage cases
    deps: [data/raw/breach, data/raw/own, pipeline/damstat/stages/breach.py, pipeline/damstat/breach, pipeline/damstat/ingest,
      pipeline/damstat/db.py, pipeline/damstat/dictionary.yaml, pipeline/damstat/log.py, pipeline/damstat/params.py, pipeline/damstat/store.py,
      pipeline/damstat/units.py]
    params: [files.breach, input, breach.use_bounds, breach.observed_time, breach.assume_classes, breach.resistant_words,
      breach.earthfill_words]
    outs:
    - data/processed/breach_cases.parquet: {cache: false, persist: true}
    - data/processed/breach_cross_reference.parquet: {cache: false, persist: true}
    - data/processed/breach_disagreements.parquet: {cache: false, persist: true}
    - data/processed/breach_quality.parquet: {cache: false, persist: true}
    - data/processed/breach_set_aside.parquet: {cache: false, persist: true}
    - data/processed/log/cases.parquet: {cache: false, persist: true}
  uncertainty:
    cmd: damstat stage uncertainty
    deps: [data/raw/published/wahl_uncertainty.csv, data/raw/own, data/processed/breach_cases.parquet, data/processed/breach_set_aside.parquet,
      pipeline/damstat/stages/breach.py, pipeline/damstat/breach, pipeline/damstat/ingest, pipeline/damstat/db.py, pipeline/damstat/dictionary.yaml,
      pipeline/damstat/log.py, pipeline/damstat/params.py, pipeline/damstat/store.py, pipeline/damstat/units.py]
    params: [files.equations, input, breach]
    outs:
    - data/processed/equations.parquet: {cache: false, persist: true}
    - data/processed/breach_fit_predictions.parquet: {cache: false, persist: true}
    - data/processed/breach_errors.parquet: {cache: false, persist: true}
    - data/processed/breach_uncertainty.parquet: {cache: false, persist: true}
    - data/processed/breach_comparison.parquet: {cache: false, persist: true}
    - data/processed/log/uncertainty.parquet: {cache: false, persist: true}
  leaderboard:
    cmd: damstat stage leaderboard
    deps: [data/raw/published/wahl_uncertainty.csv, data/processed/breach_cases.parquet, data/processed/equations.parquet,
      data/processed/breach_fit_predictions.parquet, data/processed/breach_errors.parquet, pipeline/damstat/stages/breach.py,
      pipeline/damstat/breach, pipeline/damstat/ingest, pipeline/damstat/db.py, pipeline/damstat/dictionary.yaml, pipeline/damstat/log.py,
      pipeline/damstat/params.py, pipeline/damstat/store.py, pipeline/damstat/units.py]
    params: [breach]
    outs:
    - data/processed/breach_intervals.parquet: {cache: false, persist: true}
    - data/processed/breach_leaderboard.parquet: {cache: false, persist: true}
    - data/processed/breach_rank_sensitivity.parquet: {cache: false, persist: true}
    - data/processed/breach_fits.parquet: {cache: false, persist: true}
    - data/processed/breach_fit_scores.parquet: {cache: false, persist: true}
    - data/processed/log/leaderboard.parquet: {cache: false, persist: true}
  predict:
    cmd: damstat stage predict
    deps: [data/raw/examples/jamestown.csv, data/raw/published/wahl_uncertainty.csv, data/raw/published/wahl_jamestown.csv,
      data/raw/own, data/processed/breach_cases.parquet, data/processed/breach_set_aside.parquet, pipeline/damstat/stages/breach.py,
      pipeline/damstat/breach, pipeline/damstat/ingest, pipeline/damstat/db.py, pipeline/damstat/dictionary.yaml, pipeline/damstat/log.py,
      pipeline/damstat/params.py, pipeline/damstat/store.py, pipeline/damstat/units.py]
    params: [files.dams, files.equations, input, breach, predict]
    outs:
    - data/processed/predictions.parquet: {cache: false, persist: true}
    - data/processed/jamestown_comparison.parquet: {cache: false, persist: true}
    - data/processed/log/predict.parquet: {cache: false, persist: true}
  records:
    cmd: damstat stage records
    deps: [data/raw/own, pipeline/damstat/stages/rates.py, pipeline/damstat/rates, pipeline/damstat/ingest, pipeline/damstat/db.py,
      pipeline/damstat/dictionary.yaml, pipeline/damstat/log.py, pipeline/damstat/params.py, pipeline/damstat/store.py,
      pipeline/damstat/units.py]
    params: [files.inventory, files.failures, files.overrides, input, rates.seed]
    outs:
    - data/processed/inventory_rows.parquet: {cache: false, persist: true}
    - data/processed/incident_rows.parquet: {cache: false, persist: true}
    - data/processed/record_coverage.parquet: {cache: false, persist: true}
    - data/processed/log/records.parquet: {cache: false, persist: true}
  rates:
    cmd: damstat stage rates
    deps: [data/raw/published/ferrante_counts.csv, data/raw/published/ferrante_figures.csv, data/processed/inventory_rows.parquet,
      data/processed/incident_rows.parquet, data/processed/record_coverage.parquet, pipeline/damstat/stages/rates.py, pipeline/damstat/rates,
      pipeline/damstat/ingest, pipeline/damstat/db.py, pipeline/damstat/dictionary.yaml, pipeline/damstat/log.py, pipeline/damstat/params.py,
      pipeline/damstat/store.py, pipeline/damstat/units.py]
    params: [rates]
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
    - data/processed/log/rates.parquet: {cache: false, persist: true}
  models:
    cmd: damstat stage models
    deps: [data/processed/record_coverage.parquet, data/processed/rate_ledger.parquet, data/processed/failure_rates.parquet,
      pipeline/damstat/stages/rates.py, pipeline/damstat/rates, pipeline/damstat/ingest, pipeline/damstat/db.py, pipeline/damstat/dictionary.yaml,
      pipeline/damstat/log.py, pipeline/damstat/params.py, pipeline/damstat/store.py, pipeline/damstat/units.py]
    params: [rates]
    outs:
    - data/processed/failure_posteriors.parquet: {cache: false, persist: true}
    - data/processed/posterior_densities.parquet: {cache: false, persist: true}
    - data/processed/survival_curve.parquet: {cache: false, persist: true}
    - data/processed/rate_ratios.parquet: {cache: false, persist: true}
    - data/processed/regression_fit.parquet: {cache: false, persist: true}
    - data/processed/log/models.parquet: {cache: false, persist: true}
  overtopping:
    cmd: damstat stage overtopping
    deps: [data/raw/examples/synthetic_grids.csv, data/raw/examples/synthetic_loading.csv, data/raw/own, pipeline/damstat/stages/risk.py,
      pipeline/damstat/risk, pipeline/damstat/ingest, pipeline/damstat/db.py, pipeline/damstat/dictionary.yaml, pipeline/damstat/log.py,
      pipeline/damstat/params.py, pipeline/damstat/store.py, pipeline/damstat/units.py]
    params: [files.grids, files.loading, input, overtopping]
    outs:
    - data/processed/overtopping_curve.parquet: {cache: false, persist: true}
    - data/processed/overtopping_draws.parquet: {cache: false, persist: true}
    - data/processed/overtopping_grids.parquet: {cache: false, persist: true}
    - data/processed/overtopping_annual.parquet: {cache: false, persist: true}
    - data/processed/log/overtopping.parquet: {cache: false, persist: true}
  risk:
    cmd: damstat stage risk
    deps: [data/raw/examples/failure_modes.csv, data/raw/own, data/processed/failure_rates.parquet, data/processed/rate_window.parquet,
      pipeline/damstat/stages/risk.py, pipeline/damstat/risk, pipeline/damstat/ingest, pipeline/damstat/db.py, pipeline/damstat/dictionary.yaml,
      pipeline/damstat/log.py, pipeline/damstat/params.py, pipeline/damstat/store.py, pipeline/damstat/units.py]
    params: [files.failure_modes, input, risk]
    outs:
    - data/processed/risk_modes.parquet: {cache: false, persist: true}
    - data/processed/risk_totals.parquet: {cache: false, persist: true}
    - data/processed/risk_anchor.parquet: {cache: false, persist: true}
    - data/processed/log/risk.parquet: {cache: false, persist: true}
  report:
    cmd: damstat stage report
    deps: [data/processed/breach_cases.parquet, data/processed/breach_cross_reference.parquet, data/processed/breach_disagreements.parquet,
      data/processed/breach_quality.parquet, data/processed/breach_set_aside.parquet, data/processed/log/cases.parquet,
      data/processed/equations.parquet, data/processed/breach_fit_predictions.parquet, data/processed/breach_errors.parquet,
      data/processed/breach_uncertainty.parquet, data/processed/breach_comparison.parquet, data/processed/log/uncertainty.parquet,
      data/processed/breach_intervals.parquet, data/processed/breach_leaderboard.parquet, data/processed/breach_rank_sensitivity.parquet,
      data/processed/breach_fits.parquet, data/processed/breach_fit_scores.parquet, data/processed/log/leaderboard.parquet,
      data/processed/predictions.parquet, data/processed/jamestown_comparison.parquet, data/processed/log/predict.parquet,
      data/processed/inventory_rows.parquet, data/processed/incident_rows.parquet, data/processed/record_coverage.parquet,
      data/processed/log/records.parquet, data/processed/dams.parquet, data/processed/failures.parquet, data/processed/funnel.parquet,
      data/processed/review.parquet, data/processed/states.parquet, data/processed/rate_window.parquet, data/processed/rate_ledger.parquet,
      data/processed/rate_members.parquet, data/processed/failure_rates.parquet, data/processed/rates_by_year.parquet, data/processed/dams_by_year.parquet,
      data/processed/reporting_by_year.parquet, data/processed/reporting_periods.parquet, data/processed/rates_comparison.parquet,
      data/processed/log/rates.parquet, data/processed/failure_posteriors.parquet, data/processed/posterior_densities.parquet,
      data/processed/survival_curve.parquet, data/processed/rate_ratios.parquet, data/processed/regression_fit.parquet,
      data/processed/log/models.parquet, data/processed/overtopping_curve.parquet, data/processed/overtopping_draws.parquet,
      data/processed/overtopping_grids.parquet, data/processed/overtopping_annual.parquet, data/processed/log/overtopping.parquet,
      data/processed/risk_modes.parquet, data/processed/risk_totals.parquet, data/processed/risk_anchor.parquet, data/processed/log/risk.parquet,
      pipeline/damstat/stages/report.py, pipeline/damstat/report, pipeline/damstat/ingest, pipeline/damstat/db.py, pipeline/damstat/dictionary.yaml,
      pipeline/damstat/log.py, pipeline/damstat/params.py, pipeline/damstat/store.py, pipeline/damstat/units.py, pipeline/damstat/audit/manifest.py,
      pipeline/damstat/export.py]
    params: [files, input, breach, predict, rates, risk, overtopping]
    outs:
    - reports/index.html: {cache: false, persist: true}
    - reports/tables: {cache: false, persist: true}
    - reports/figures: {cache: false, persist: true}
    - reports/damstat.xlsx: {cache: false, persist: true}
    - reports/manifest.json: {cache: false, persist: true}
    metrics:
    - reports/metrics.json: {cache: false, persist: true}
