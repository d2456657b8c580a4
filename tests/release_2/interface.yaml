# The public interface of version 0.2.0, commit d144259. Never edit this.
functions:
  annual_breach_probability:
  - [curve, positional_or_keyword, required]
  - [loading, positional_or_keyword, required]
  - [settings, positional_or_keyword, None]
  assess_risk:
  - [modes, positional_or_keyword, required]
  - [out, keyword_only, None]
  - [figure, keyword_only, None]
  - [settings, keyword_only, None]
  data_dictionary:
  - [table, positional_or_keyword, None]
  diff:
  - [old, positional_or_keyword, required]
  - [new, positional_or_keyword, required]
  explain:
  - [subject, positional_or_keyword, required]
  - [out, positional_or_keyword, '''.''']
  - [database, positional_or_keyword, None]
  - [method, positional_or_keyword, '''published''']
  failure_rates:
  - [inventory, positional_or_keyword, required]
  - [failures, positional_or_keyword, None]
  - [overrides, positional_or_keyword, None]
  - [settings, positional_or_keyword, None]
  fetch_nid:
  - [out, positional_or_keyword, '''.''']
  - [url, keyword_only, '''https://nid.sec.usace.army.mil/api/nation/csv''']
  - [timeout, keyword_only, '120']
  - [retries, keyword_only, '3']
  - [progress, keyword_only, a function]
  hecras:
  - [plan, positional_or_keyword, required]
  - [dams, positional_or_keyword, None]
  - [units, keyword_only, required]
  - [out, keyword_only, required]
  - [structure, keyword_only, None]
  - [method, keyword_only, None]
  - [cases, keyword_only, None]
  - [settings, keyword_only, None]
  - [values, var_keyword, required]
  hydrograph:
  - [dams, positional_or_keyword, None]
  - [method, keyword_only, '''recommended''']
  - [summary, keyword_only, 'False']
  - [draws, keyword_only, '0']
  - [bottom_width, keyword_only, None]
  - [side_slope, keyword_only, None]
  - [failure_time, keyword_only, None]
  - [stage_storage, keyword_only, None]
  - [storage_exponent, keyword_only, None]
  - [inflow, keyword_only, None]
  - [kd, keyword_only, None]
  - [pipe_height, keyword_only, None]
  - [units, keyword_only, '''si''']
  - [cases, keyword_only, None]
  - [codes, keyword_only, 'False']
  - [figure, keyword_only, None]
  - [settings, keyword_only, None]
  - [values, var_keyword, required]
  init:
  - [folder, positional_or_keyword, required]
  inspect:
  - [file, positional_or_keyword, required]
  - [role, positional_or_keyword, None]
  - [settings, positional_or_keyword, None]
  overtopping_response:
  - [grids, positional_or_keyword, required]
  - [kd, positional_or_keyword, required]
  - [su, positional_or_keyword, required]
  - [draws, keyword_only, None]
  - [figure, keyword_only, None]
  - [settings, keyword_only, None]
  predict:
  - [dams, positional_or_keyword, None]
  - [units, keyword_only, '''si''']
  - [intervals, keyword_only, '''calibrated''']
  - [only, keyword_only, ()]
  - [locked, keyword_only, 'False']
  - [cases, keyword_only, None]
  - [figure, keyword_only, None]
  - [settings, keyword_only, None]
  - [by_method, keyword_only, 'False']
  - [codes, keyword_only, 'False']
  - [report, keyword_only, None]
  - [values, var_keyword, required]
  query:
  - [sql, positional_or_keyword, required]
  - [out, positional_or_keyword, '''.''']
  run:
  - [out, positional_or_keyword, '''.''']
  - [params, positional_or_keyword, None]
  - [settings, positional_or_keyword, None]
  - [stage, keyword_only, None]
  - [progress, keyword_only, a function]
  uncertainty_table:
  - [cases, positional_or_keyword, None]
  - [settings, positional_or_keyword, None]
  - [method, positional_or_keyword, None]
  verify:
  - [out, positional_or_keyword, '''.''']
classes: {DataWarning: UserWarning, InputError: ValueError}
commands:
  run:
    --help:
      required: false
      choices: []
    --out:
      required: false
      choices: []
    --params:
      required: false
      choices: []
    --set:
      required: false
      choices: []
    --breach:
      required: false
      choices: []
    --equations:
      required: false
      choices: []
    --inventory:
      required: false
      choices: []
    --failures:
      required: false
      choices: []
    --overrides:
      required: false
      choices: []
  stage:
    --help:
      required: false
      choices: []
    --out:
      required: false
      choices: []
    --params:
      required: false
      choices: []
    --set:
      required: false
      choices: []
    NAME:
      required: true
      choices: []
    --breach:
      required: false
      choices: []
    --equations:
      required: false
      choices: []
    --inventory:
      required: false
      choices: []
    --failures:
      required: false
      choices: []
    --overrides:
      required: false
      choices: []
  uncertainty:
    --help:
      required: false
      choices: []
    --params:
      required: false
      choices: []
    --set:
      required: false
      choices: []
    --format:
      required: false
      choices: [table, csv, json]
    FILE:
      required: false
      choices: []
    --method:
      required: false
      choices: [published, uniform, all_cases]
    --equations:
      required: false
      choices: []
  rates:
    --help:
      required: false
      choices: []
    --params:
      required: false
      choices: []
    --set:
      required: false
      choices: []
    --format:
      required: false
      choices: [table, csv, json]
    INVENTORY:
      required: true
      choices: []
    FAILURES:
      required: false
      choices: []
    --overrides:
      required: false
      choices: []
  inspect:
    --help:
      required: false
      choices: []
    --params:
      required: false
      choices: []
    --set:
      required: false
      choices: []
    --format:
      required: false
      choices: [table, csv, json]
    FILE:
      required: true
      choices: []
    --as:
      required: false
      choices: []
  predict:
    --help:
      required: false
      choices: []
    --params:
      required: false
      choices: []
    --set:
      required: false
      choices: []
    --format:
      required: false
      choices: [table, csv, json]
    --figure:
      required: false
      choices: []
    FILE:
      required: false
      choices: []
    --units:
      required: false
      choices: [si, us]
    --intervals:
      required: false
      choices: [calibrated, regenerated, published]
    --only:
      required: false
      choices: []
    --by-method:
      required: false
      choices: []
    --locked:
      required: false
      choices: []
    --codes:
      required: false
      choices: []
    --equations:
      required: false
      choices: []
    --breach:
      required: false
      choices: []
    --report:
      required: false
      choices: []
    --name:
      required: false
      choices: []
    --water-depth:
      required: false
      choices: []
    --water-volume:
      required: false
      choices: []
    --pool-elevation:
      required: false
      choices: []
    --floor-elevation:
      required: false
      choices: []
    --storage:
      required: false
      choices: []
    --surface-area:
      required: false
      choices: []
    --dam-height:
      required: false
      choices: []
    --breach-height:
      required: false
      choices: []
    --embankment-width:
      required: false
      choices: []
    --crest-width:
      required: false
      choices: []
    --crest-length:
      required: false
      choices: []
    --embankment-volume:
      required: false
      choices: []
    --upstream-slope:
      required: false
      choices: []
    --downstream-slope:
      required: false
      choices: []
    --failure-mode:
      required: false
      choices: []
    --dam-type:
      required: false
      choices: []
    --erodibility:
      required: false
      choices: []
    --erosion-rate:
      required: false
      choices: []
  hydrograph:
    --help:
      required: false
      choices: []
    --params:
      required: false
      choices: []
    --set:
      required: false
      choices: []
    --format:
      required: false
      choices: [table, csv, json]
    --figure:
      required: false
      choices: []
    FILE:
      required: false
      choices: []
    --units:
      required: false
      choices: [si, us]
    --method:
      required: false
      choices: []
    --summary:
      required: false
      choices: []
    --draws:
      required: false
      choices: []
    --codes:
      required: false
      choices: []
    --equations:
      required: false
      choices: []
    --breach:
      required: false
      choices: []
    --bottom-width:
      required: false
      choices: []
    --side-slope:
      required: false
      choices: []
    --failure-time:
      required: false
      choices: []
    --pipe-height:
      required: false
      choices: []
    --kd:
      required: false
      choices: []
    --stage-storage:
      required: false
      choices: []
    --storage-exponent:
      required: false
      choices: []
    --inflow:
      required: false
      choices: []
    --name:
      required: false
      choices: []
    --water-depth:
      required: false
      choices: []
    --water-volume:
      required: false
      choices: []
    --pool-elevation:
      required: false
      choices: []
    --floor-elevation:
      required: false
      choices: []
    --storage:
      required: false
      choices: []
    --surface-area:
      required: false
      choices: []
    --dam-height:
      required: false
      choices: []
    --breach-height:
      required: false
      choices: []
    --embankment-width:
      required: false
      choices: []
    --crest-width:
      required: false
      choices: []
    --crest-length:
      required: false
      choices: []
    --embankment-volume:
      required: false
      choices: []
    --upstream-slope:
      required: false
      choices: []
    --downstream-slope:
      required: false
      choices: []
    --failure-mode:
      required: false
      choices: []
    --dam-type:
      required: false
      choices: []
    --erodibility:
      required: false
      choices: []
    --erosion-rate:
      required: false
      choices: []
  hecras:
    --help:
      required: false
      choices: []
    --params:
      required: false
      choices: []
    --set:
      required: false
      choices: []
    --format:
      required: false
      choices: [table, csv, json]
    PLAN:
      required: true
      choices: []
    FILE:
      required: false
      choices: []
    --units:
      required: true
      choices: [si, us]
    --out:
      required: true
      choices: []
    --structure:
      required: false
      choices: []
    --method:
      required: false
      choices: []
    --equations:
      required: false
      choices: []
    --breach:
      required: false
      choices: []
    --name:
      required: false
      choices: []
    --water-depth:
      required: false
      choices: []
    --water-volume:
      required: false
      choices: []
    --pool-elevation:
      required: false
      choices: []
    --floor-elevation:
      required: false
      choices: []
    --storage:
      required: false
      choices: []
    --surface-area:
      required: false
      choices: []
    --dam-height:
      required: false
      choices: []
    --breach-height:
      required: false
      choices: []
    --embankment-width:
      required: false
      choices: []
    --crest-width:
      required: false
      choices: []
    --crest-length:
      required: false
      choices: []
    --embankment-volume:
      required: false
      choices: []
    --upstream-slope:
      required: false
      choices: []
    --downstream-slope:
      required: false
      choices: []
    --failure-mode:
      required: false
      choices: []
    --dam-type:
      required: false
      choices: []
    --erodibility:
      required: false
      choices: []
    --erosion-rate:
      required: false
      choices: []
  risk:
    --help:
      required: false
      choices: []
    --params:
      required: false
      choices: []
    --set:
      required: false
      choices: []
    --format:
      required: false
      choices: [table, csv, json]
    --figure:
      required: false
      choices: []
    FILE:
      required: true
      choices: []
    --out:
      required: false
      choices: []
  overtopping:
    --help:
      required: false
      choices: []
    --params:
      required: false
      choices: []
    --set:
      required: false
      choices: []
    --format:
      required: false
      choices: [table, csv, json]
    --figure:
      required: false
      choices: []
    FILE:
      required: true
      choices: []
    --kd:
      required: true
      choices: []
    --su:
      required: true
      choices: []
    --iterations:
      required: false
      choices: []
    --correlation:
      required: false
      choices: []
    --seed:
      required: false
      choices: []
    --log-kd:
      required: false
      choices: []
    --draws:
      required: false
      choices: []
    --loading:
      required: false
      choices: []
  init:
    --help:
      required: false
      choices: []
    DIR:
      required: true
      choices: []
  fetch:
    --help:
      required: false
      choices: []
    --out:
      required: false
      choices: []
    dataset:
      required: true
      choices: [nid]
    --url:
      required: false
      choices: []
    --timeout:
      required: false
      choices: []
    --retries:
      required: false
      choices: []
  explain:
    --help:
      required: false
      choices: []
    --out:
      required: false
      choices: []
    --format:
      required: false
      choices: [table, csv, json]
    EQUATION|CASE|DAM_ID:
      required: true
      choices: []
    --database:
      required: false
      choices: []
    --method:
      required: false
      choices: [published, uniform, all_cases]
  sql:
    --help:
      required: false
      choices: []
    --out:
      required: false
      choices: []
    --format:
      required: false
      choices: [table, csv, json]
    '"SELECT ..."':
      required: true
      choices: []
  dictionary:
    --help:
      required: false
      choices: []
    --format:
      required: false
      choices: [table, csv, json]
    TABLE:
      required: false
      choices: []
  verify:
    --help:
      required: false
      choices: []
    --out:
      required: false
      choices: []
    --format:
      required: false
      choices: [table, csv, json]
    DIR:
      required: false
      choices: []
  diff:
    --help:
      required: false
      choices: []
    --format:
      required: false
      choices: [table, csv, json]
    OLD_DIR:
      required: true
      choices: []
    NEW_DIR:
      required: true
      choices: []
tables:
  breach_cases: {database: string, case_id: string, name: string, origin: string, file: string, source_row: int64, country: string,
    year_completed: int64, year_failed: int64, construction: string, failure_mode: string, dam_type: string, erodibility: string,
    rated_erodibility: string, fill_class: string, class_rule: string, dam_height_m: double, water_depth_m: double, water_volume_m3: double,
    storage_m3: double, breach_height_m: double, embankment_width_m: double, crest_width_m: double, base_width_m: double,
    crest_length_m: double, embankment_volume_m3: double, upstream_slope: double, downstream_slope: double, surface_area_m2: double,
    formation_factor_m4: double, erosion_rate_m_h: double, breach_shape: string, breach_width_m: double, top_width_m: double,
    bottom_width_m: double, side_slope: double, eroded_volume_m3: double, failure_time_h: double, tf1_h: double, tf2_h: double,
    tf3_h: double, tf4_h: double, peak_outflow_m3s: double, peak_method: string, references: string, qualifiers: string}
  breach_cross_reference: {wahl_case_id: string, wahl_name: string, xu_case_id: string, xu_name: string}
  breach_disagreements: {case_id: string, name: string, field: string, wahl: string, xu_zhang: string, ratio: double, froehlich: string,
    source: string}
  breach_quality: {database: string, case_id: string, name: string, source_row: int64, field: string, value: double, doubt: string,
    doubt_code: string}
  breach_set_aside: {equation: string, case_id: string, name: string}
  equations: {equation: string, quantity: string, unit: string, formula: string, inputs: string, citation: string, standing: string,
    verified: string, calibration_range: string, mathml: string, sql: string, label: string, method: string, own: bool}
  breach_unlocks: {database: string, field: string, equations: int64, tests: int64}
  breach_fit_predictions: {database: string, equation: string, case_id: string, predicted: double, observed: double, lower: double,
    upper: double}
  breach_errors: {database: string, method: string, equation: string, case_id: string, name: string, predicted: double,
    observed: double, error: double, z: double, status: string, reason: string, reason_code: string}
  breach_uncertainty: {database: string, method: string, equation: string, quantity: string, n_before: int64, n_after: int64,
    mean_error: double, band_2se: double, lower: double, upper: double, t_lower: double, t_upper: double, note: string,
    note_code: string}
  breach_comparison: {equation: string, quantity: string, n_before: int64, published_n_before: int64, n_after: int64, published_n_after: int64,
    mean_error: double, published_mean_error: double, band_2se: double, published_band_2se: double, lower: double, published_lower: double,
    upper: double, published_upper: double, matches: bool, difference: string}
  breach_intervals: {database: string, quantity: string, intervals: string, equation: string, case_id: string, name: string,
    predicted: double, observed: double, lower: double, upper: double, held: bool, score: double}
  breach_leaderboard: {database: string, quantity: string, cases: string, intervals: string, rank: int64, equation: string,
    n: int64, n_held: int64, bias: double, bias_low: double, bias_high: double, rmse: double, rmse_low: double, rmse_high: double,
    held: double, held_low: double, held_high: double, score: double, score_low: double, score_high: double}
  breach_rank_sensitivity: {database: string, quantity: string, z_limit: string, rank: int64, equation: string, n_before: int64,
    n_after: int64, band_2se: double}
  breach_fits: {database: string, equation: string, inputs: string, n: int64, constant: double, log_Vw: double, log_hw: double,
    log_hb: double, overtopping: double, erodibility: double, half_width: double}
  breach_fit_scores: {database: string, equation: string, inputs: string, n: int64, held: double, score: double}
  predictions: {name: string, equation: string, quantity: string, value: double, lower: double, upper: double, unit: string,
    flags: string, dam_id: string, flag_codes: string, source_row: int64}
  predictions_by_method: {name: string, method: string, bottom_width_m: double, breach_width_m: double, top_width_m: double,
    side_slope: double, failure_time_h: double, peak_outflow_m3s: double, bottom_width_lower_m: double, breach_width_lower_m: double,
    top_width_lower_m: double, side_slope_lower: double, failure_time_lower_h: double, peak_outflow_lower_m3s: double, bottom_width_upper_m: double,
    breach_width_upper_m: double, top_width_upper_m: double, side_slope_upper: double, failure_time_upper_h: double, peak_outflow_upper_m3s: double,
    breach_height_m: double, width_over_height: double, within_ranges: string, flags: string, dam_id: string, flag_codes: string,
    source_row: int64}
  jamestown_comparison: {name: string, equation: string, cell: string, unit: string, printed: double, ours: double, difference: double,
    ours_inferred: double, verdict: string, verdict_code: string}
  input_columns: {stage: string, file: string, role: string, header: string, field: string, unit: string, filled: int64,
    bad: int64, examples: string, note: string, attention: bool}
  outflow_dams: {name: string, pool_elevation_m: double, floor_elevation_m: double, water_depth_m: double, water_volume_m3: double,
    storage_m3: double, surface_area_m2: double, dam_height_m: double, breach_height_m: double, embankment_width_m: double,
    crest_width_m: double, crest_length_m: double, embankment_volume_m3: double, upstream_slope: double, downstream_slope: double,
    erosion_rate_m_h: double, failure_mode: string, dam_type: string, erodibility: string, dam_id: string, source_row: int64}
  outflow_hydrographs: {name: string, method: string, time_h: double, outflow_m3s: double, water_depth_m: double, water_volume_m3: double,
    outflow_lower_m3s: double, outflow_median_m3s: double, outflow_upper_m3s: double, dam_id: string, source_row: int64}
  outflow_summary: {name: string, equation: string, quantity: string, value: double, lower: double, upper: double, unit: string,
    flags: string, dam_id: string, flag_codes: string, source_row: int64}
  outflow_assumptions: {name: string, assumption: string, source_row: int64}
  outflow_intervals: {database: string, case_id: string, name: string, equation: string, quantity: string, intervals: string,
    predicted: double, observed: double, lower: double, upper: double}
  inventory_rows: {dam_id: string, name: string, state: string, height_ft: double, year_completed: int64, primary_type: string,
    type_list: string, purposes: string, hazard: string, associated: string, source_row: int64, bad_cells: string, override: string,
    synthetic: bool, excluded: bool, federal_id: string, all_types: string, year_removed: int64, status: string, ragged: bool}
  incident_rows: {dam_id: string, name: string, state: string, event: string, date: string, year_failed: int64, cause: string,
    height_ft: double, year_completed: int64, primary_type: string, type_list: string, purposes: string, hazard: string,
    source_row: int64, bad_cells: string, override: string, synthetic: bool, excluded: bool, federal_id: string, all_types: string,
    country: string, ragged: bool}
  record_coverage: {source: string, synthetic: bool, inventory_file: string, failures_file: string, inventory_year: int64,
    inventory_dated: bool, failures_year: int64, note: string, countries: string, cut_short: string, filtered_dams: int64,
    filtered_failures: int64, removed_undated: int64}
  dams: {dam_id: string, name: string, state: string, dam_type: string, tailings: bool, hazard: string, height_ft: double,
    year_completed: int64, source_row: int64, eligible: bool, status: string, reason: string, dam_years: double, override: string,
    source: string, synthetic: bool, reason_code: string, year_removed: int64, first_type: string, mixed: bool}
  failures: {dam_id: string, name: string, state: string, date: string, year_failed: int64, year_completed: int64, age: double,
    height_ft: double, dam_type: string, tailings: bool, hazard: string, cause: string, source_row: int64, dam_row: int64,
    in_inventory: bool, rebuilt: bool, status: string, reason: string, override: string, source: string, synthetic: bool,
    reason_code: string, life: string}
  funnel: {source: string, synthetic: bool, table: string, status: string, reason: string, rows: int64, remaining: int64,
    reason_code: string}
  review: {source: string, synthetic: bool, topic: string, table: string, source_row: int64, dam_id: string, name: string,
    detail: string, topic_code: string, open: bool, effect: int64}
  states: {source: string, synthetic: bool, state: string, dams: int64, large_dams: int64, dam_years: double, incidents: int64,
    failures: int64, reports: bool}
  rate_window: {source: string, synthetic: bool, first_year: int64, last_year: int64, min_height_ft: double, dispersion: double,
    caveat: string, under_review: int64, least_failures: int64, greatest_failures: int64, no_height: int64, suggested_first_year: int64,
    suggested_last_year: int64}
  rate_ledger: {source: string, synthetic: bool, entry: string, source_row: int64, dam_key: string, in_inventory: bool,
    dam_type: string, type: string, type_group: string, hazard: string, height_ft: double, built: double, dated: bool, until: int64,
    cause: string, dams: int64, failures: int64, dam_years: double, state: string, age: double, year_removed: int64}
  rate_members: {source: string, synthetic: bool, cut: string, group: string, entry: string, source_row: int64, decade: int64,
    dams: int64, failures: int64, dam_years: double}
  failure_rates: {source: string, synthetic: bool, cut: string, group: string, dams: int64, failures: int64, dam_years: double,
    rate: double, lower: double, upper: double, note: string, fitness: string, note_codes: string, clustered_lower: double,
    clustered_upper: double, clustering: double}
  rate_cuts: {cut: string, title: string, about: string, kind: string}
  rate_sources: {source: string, synthetic: bool, label: string, kind: string, scope: string, caveats: string, provenance: string,
    command: string}
  rate_profile: {source: string, synthetic: bool, axis: string, band: string, type_group: string, dams: int64, failures: int64,
    dam_years: double}
  prior_sensitivity: {source: string, synthetic: bool, group: string, prior: string, prior_p05: double, prior_p95: double,
    mean: double, p05: double, p95: double, fitness: string}
  rates_by_year: {source: string, synthetic: bool, type_group: string, year: int64, failures: int64, dam_years: double,
    cumulative_rate: double, fitness: string}
  dams_by_year: {source: string, synthetic: bool, year_completed: int64, dated: bool, type_group: string, dams: int64, dam_years: double}
  reporting_by_year: {source: string, synthetic: bool, year: int64, failures: int64, dam_years: double, rate: double, lower: double,
    upper: double, events: int64, adjusted_years: double}
  reporting_periods: {source: string, synthetic: bool, first_year: int64, last_year: int64, failures: int64, dam_years: double,
    rate: double, p_value: double, events: int64, level: double, verdict: string}
  rates_comparison: {source: string, place: string, cut: string, group: string, statistic: string, printed: double, from_counts: double,
    from_rows: double, note: string, fitness: string, fitness_note: string}
  failure_posteriors: {source: string, synthetic: bool, cut: string, group: string, model: string, prior: string, mean: double,
    p05: double, p95: double, fitness: string, fitness_note: string}
  posterior_densities: {source: string, synthetic: bool, group: string, rate: double, density: double}
  survival_curve: {source: string, synthetic: bool, age: double, at_risk: int64, failures: int64, survival: double, lower: double,
    upper: double, fitness: string}
  rate_ratios: {source: string, synthetic: bool, factor: string, level: string, failures: int64, dam_years: double, rate_ratio: double,
    lower: double, upper: double, note: string, fitness: string, fitness_note: string}
  regression_fit: {source: string, synthetic: bool, failures: int64, dispersion_years: double, dispersion_cells: double,
    note: string}
  risk_modes: {name: string, likelihood: string, consequence: string, confidence: string, kind: string, position: string,
    next_step: string, highlight: bool, likelihood_confidence: string, consequence_confidence: string, rationale: string,
    first_row: int64, last_row: int64, first_level: int64, last_level: int64, probability_low: double, probability_high: double,
    loss_low: double, loss_high: double, source_row: int64, excluded: string, exclusion_reason: string, likelihood_with_intervention: string,
    position_with_intervention: string, likelihood_without_intervention: string, position_without_intervention: string,
    probability_low_with_intervention: double, probability_high_with_intervention: double, probability_low_without_intervention: double,
    probability_high_without_intervention: double}
  risk_totals: {kind: string, modes: int64, probability_low: double, probability_high: double, annual_loss_low: double,
    annual_loss_high: double, unit: string, position: string, position_with_intervention: string, position_without_intervention: string,
    probability_low_with_intervention: double, probability_high_with_intervention: double, probability_low_without_intervention: double,
    probability_high_without_intervention: double}
  risk_anchor: {source: string, synthetic: bool, cut: string, group: string, failures: int64, dam_years: double, rate: double,
    lower: double, upper: double, caveat: string, probability_guideline: double, life_loss_guideline: double, fitness: string,
    note: string}
  overtopping_curve: {depth_ft: double, srp: double, srp_exact: double, srp_deterministic: double, srp_se: double, synthetic: bool}
  overtopping_draws: {depth_ft: double, iteration: int64, kd: double, su: double, srp: double, synthetic: bool}
  overtopping_grids: {depth_ft: double, kd: double, su: double, breach: int64, synthetic: bool}
  overtopping_annual: {annual_probability: double, annual_probability_upper: double, synthetic: bool, is_lower_bound: bool,
    note: string}
  log: {stage: string, kind: string, message: string, sha256: string, code: string}
equations: [usbr1988_width, macdonald1984_volume, vonthun1990_width, froehlich1995_width, macdonald1984_time, vonthun1990_time_depth,
  vonthun1990_time_width, froehlich1995_time, usbr1988_time, kirkpatrick1977_peak, scs1981_peak, hagen1982_peak, usbr1982_peak,
  singh1984_peak_height, singh1984_peak_storage, macdonald1984_peak, macdonald1984_peak_envelope, costa1985_peak_storage,
  costa1985_peak_factor, costa1985_peak_envelope, evans1986_peak, froehlich1995_peak, walder1997_peak, macdonald1984_width,
  macdonald1984_slope, washington_bottom_width, vonthun1990_slope, vonthun1990_bottom_width, froehlich1995_slope, froehlich1995_bottom_width,
  froehlich2008_width, froehlich2008_slope, froehlich2008_bottom_width, froehlich2008_time, xu2009_top_width, xu2009_width,
  xu2009_slope, xu2009_bottom_width, xu2009_time, xu2009_peak, froehlich2016_width, froehlich2016_time, froehlich2016_peak,
  webby1996_peak, pierce2010_peak, azimi2015_peak, wang2018_peak, zhong2020_peak, yassin2025_peak, damstat_peak, damstat_width,
  damstat_time, recommended_width, recommended_bottom_width, recommended_slope, recommended_time, recommended_peak]
