# The tables about breach cases and equations.
# A column is [type, unit, description]; a table may redefine one under `own`.
columns:
  database: [text, "", "wahl1998, xu_zhang2009, merged, froehlich2016, the name of your file, or two such names joined by +"]
  case_id: [text, "", the case's number or label within its database]
  name: [text, "", the name as the input gives it]
  origin: [text, "", the database that the row comes from]
  file: [text, "", name of the input file]
  source_row: [int, "", "row of the input file as a spreadsheet numbers it, the header included"]
  country: [text, "", country]
  year_completed: [int, year, when the dam was completed]
  year_failed: [int, year, when the dam failed]
  construction: [text, "", how the source describes the dam's construction]
  failure_mode: [text, "", "overtopping, piping, seepage, sliding, foundation or other"]
  erodibility: [text, "", "high, medium or low: as stated, else by class_rule"]
  rated_erodibility: [text, "", "erodibility only where a source rates it; in merged, Xu and Zhang's rating"]
  fill_class: [text, "", earthfill or non_earthfill]
  class_rule: [text, "", the rule that gave the classes]
  qualifiers: [text, "", "cells that were printed as a bound, or as short or long"]
  dam_height_m: [float, m, dam height]
  water_depth_m: [float, m, depth of water above the breach floor]
  water_volume_m3: [float, m3, volume of water above the breach floor]
  storage_m3: [float, m3, reservoir storage]
  breach_height_m: [float, m, breach height]
  embankment_width_m: [float, m, mean embankment width]
  crest_width_m: [float, m, crest width]
  base_width_m: [float, m, embankment width at the base]
  crest_length_m: [float, m, crest length]
  embankment_volume_m3: [float, m3, embankment volume]
  upstream_slope: [float, "H:1V", slope of the upstream face]
  downstream_slope: [float, "H:1V", slope of the downstream face]
  surface_area_m2: [float, m2, reservoir surface area]
  formation_factor_m4: [float, m4, water volume times depth as the source prints it]
  erosion_rate_m_h: [float, m/h, stated downcutting rate]
  breach_shape: [text, "", shape of the breach]
  breach_width_m: [float, m, observed mean breach width]
  top_width_m: [float, m, observed breach width at the top]
  bottom_width_m: [float, m, observed breach width at the bottom]
  side_slope: [float, "H:1V", observed breach side slope]
  eroded_volume_m3: [float, m3, observed eroded volume]
  failure_time_h: [float, h, "observed failure time: as stated, else from tf1 to tf3"]
  tf1_h: [float, h, formation time (Froehlich)]
  tf2_h: [float, h, failure time (Singh and others)]
  tf3_h: [float, h, longest possible development time (MacDonald and Langridge-Monopolis)]
  tf4_h: [float, h, time to breach and empty the reservoir; not used]
  peak_outflow_m3s: [float, m3/s, observed peak outflow]
  peak_method: [text, "", how the peak was estimated]
  references: [text, "", the source's letters for its own references]
  wahl_case_id: [text, "", case_id in wahl1998 and in merged]
  wahl_name: [text, "", name in wahl1998]
  xu_case_id: [text, "", case_id in xu_zhang2009]
  xu_name: [text, "", name in xu_zhang2009]
  field: [text, "", the case column concerned]
  wahl: [text, that of the field, Wahl's value]
  xu_zhang: [text, that of the field, Xu and Zhang's value]
  froehlich: [text, that of the field, Froehlich's value of 2016]
  ratio: [float, ratio, the disagreeing source's value over that of the merged database]
  source: [text, "", "the database that disagrees with the merged one: xu_zhang2009 or froehlich2016"]
  doubt_code: [text, "", "the doubt's code, which stays the same when it is reworded"]
  reason_code: [text, "", "the reason's code, which stays the same when it is reworded"]
  note_code: [text, "", "the note's code, which stays the same when it is reworded"]
  label: [text, "", "the equation in people's words, such as Froehlich 1995"]
  equations: [int, equations, equations that could then be tested and now cannot]
  tests: [int, "", pairs of a case and an equation that lack only this column]
  doubt: [text, "", why the cell is doubtful]
  equation: [text, "", the equation's id]
  quantity: [text, "", what the equation predicts]
  unit: [text, "", unit of this row's values]
  formula: [text, SI and hours, the expression and its terms]
  inputs: [text, "", the inputs that are used]
  citation: [text, "", authors and year]
  standing: [text, "", how directly the formula was obtained]
  verified: [text, "", the outside values that it reproduces]
  calibration_range: [text, SI, range of the cases that its authors fitted]
  printed: [text, SI and hours unless it says otherwise, the formula as its authors wrote it]
  mathml: [text, "", the formula typeset]
  sql: [text, "", a query that gives the equation's rows of breach_uncertainty]
  method: [text, "", "published, uniform or all_cases"]
  predicted: [float, "m, m3, h or m3/s", "the prediction, in the equation's unit"]
  observed: [float, "m, m3, h or m3/s", the observed value]
  error: [float, log cycles, log10 of predicted over observed]
  z: [float, robust standard deviations, (error - median) / (1.483 MAD)]
  reason: [text, "", why the row has its status]
  n_before: [int, cases, cases before the outlier rule]
  n_after: [int, cases, cases after it]
  mean_error: [float, log cycles, mean of the kept errors]
  band_2se: [float, log cycles, twice their standard deviation]
  t_lower: [float, multiplier, lower limit of the Student t prediction interval]
  t_upper: [float, multiplier, upper limit of the Student t prediction interval]
  mean_low: [float, log cycles, "lower 95% limit of mean_error, from samples of the cases with the outlier rule run again"]
  mean_high: [float, log cycles, upper 95% limit of mean_error]
  band_low: [float, log cycles, lower 95% limit of band_2se]
  band_high: [float, log cycles, upper 95% limit of band_2se]
  size_slope: [float, log cycles, "change in the error for ten times the water depth, over all cases, outliers included"]
  size_p: [float, probability, "two-sided p-value of size_slope, with no allowance for the number of equations"]
  added_to: [text, "", "in a database that files.add made, the database that it was made from"]
  added: [bool, "", "in such a database, true for a case of files.add"]
  previous_n_before: [int, cases, n_before without the added cases]
  previous_n_after: [int, cases, n_after without the added cases]
  previous_mean_error: [float, log cycles, mean_error without the added cases]
  previous_band_2se: [float, log cycles, band_2se without the added cases]
  added_outliers: [text, "", names of the added cases that are outliers]
  note: [text, "", what a reader should know about the row]
  published_n_before: [int, cases, n_before as printed]
  published_n_after: [int, cases, n_after as printed]
  published_mean_error: [float, log cycles, mean_error as printed]
  published_band_2se: [float, log cycles, band_2se as printed]
  published_lower: [float, multiplier, lower multiplier as printed]
  published_upper: [float, multiplier, upper multiplier as printed]
  matches: [bool, "", both counts are equal and both statistics are within 0.006]
  difference: [text, "", "ours minus printed, where they do not match"]
  intervals: [text, "", calibrated or published]
  cases: [text, "", "the set scored: common, complete or new (the same for all), own or own_new (all that it predicts)"]
  n: [int, cases, number of cases]
  n_held: [int, cases, cases inside their interval]
  bias: [float, log cycles, mean error]
  bias_low: [float, log cycles, lower 95% bootstrap limit of the bias]
  bias_high: [float, log cycles, upper 95% bootstrap limit of the bias]
  rmse: [float, log cycles, root mean square error]
  rmse_low: [float, log cycles, lower 95% bootstrap limit of the RMSE]
  rmse_high: [float, log cycles, upper 95% bootstrap limit of the RMSE]
  held: [float, share, share of cases inside their 95% interval]
  held_low: [float, share, lower 95% bootstrap limit of the share held; each sample calibrates its own intervals]
  held_high: [float, share, upper 95% bootstrap limit of the share held]
  score: [float, log cycles, Winkler's interval score at 95%; lower is better; empty where a lower limit is zero]
  score_low: [float, log cycles, lower 95% bootstrap limit of the score; each sample calibrates its own intervals]
  score_high: [float, log cycles, upper 95% bootstrap limit of the score]
  rank: [int, "", place among the equations on the same cases]
  rank_low: [int, "", "best rank that the cases allow; 1 if no equation is clearly better"]
  rank_high: [int, "", worst rank that the cases allow]
  z_limit: [text, "", "the outlier limit, or none"]
  constant: [float, log cycles, constant term of log10 of the quantity in SI and hours]
  log_Vw: [float, exponent, coefficient of log10 water volume]
  log_hw: [float, exponent, coefficient of log10 water depth]
  log_hb: [float, exponent, "empty: the fits now always take the water depth, and not the breach height"]
  overtopping: [float, log cycles, added for overtopping]
  half_width: [float, log cycles, least half-width of the 95% interval]
tables:
  breach_cases:
    about: Every case of every breach database, in SI units.
    columns: >-
      database case_id name origin file source_row country year_completed year_failed construction failure_mode
      dam_type erodibility rated_erodibility fill_class class_rule dam_height_m water_depth_m water_volume_m3
      storage_m3 breach_height_m embankment_width_m crest_width_m base_width_m crest_length_m embankment_volume_m3
      upstream_slope downstream_slope surface_area_m2 formation_factor_m4 erosion_rate_m_h breach_shape
      breach_width_m top_width_m bottom_width_m side_slope eroded_volume_m3 failure_time_h tf1_h tf2_h tf3_h tf4_h
      peak_outflow_m3s peak_method references qualifiers added_to added
    own: {dam_type: [text, "", "homogeneous, zoned, core_wall, concrete_face or rockfill"]}
  breach_cross_reference:
    about: The dams that both Wahl, and Xu and Zhang, list. The pairing is model-labelled.
    columns: wahl_case_id wahl_name xu_case_id xu_name
  breach_disagreements:
    about: Where another source differs from the merged database on a dam, by more than 2%.
    columns: case_id name field wahl xu_zhang ratio froehlich source
  breach_quality:
    about: Doubtful cells. None is changed.
    columns: database case_id name source_row field value doubt doubt_code
    own: {value: [float, that of the field, the cell's value]}
  breach_set_aside:
    about: Cases that the published method leaves out before the outlier rule, matched by name.
    columns: equation case_id name
  equations:
    about: The catalogue of equations.
    columns: equation quantity unit formula inputs citation standing verified calibration_range mathml sql label method own printed
    own:
      method: [text, "", "the first word of the id, which predict's --only takes"]
      own: [bool, "", true for an equation of files.equations]
  breach_unlocks:
    about: What each database would gain from one more column, the greatest gain first.
    columns: database field equations tests
  breach_fit_predictions:
    about: Each case as damstat's own fits and the recommended values predict it, when fitted without its dam.
    columns: database equation case_id predicted observed lower upper
    own: &prediction_limits
      lower: [float, that of the prediction, lower limit of the 95% prediction interval]
      upper: [float, that of the prediction, upper limit of the 95% prediction interval]
  breach_errors:
    about: Every equation on every case, by each method.
    columns: database method equation case_id name predicted observed error z status reason reason_code
    own: {status: [text, "", "kept, outlier, set_aside or missing"]}
  breach_uncertainty:
    about: The uncertainty table.
    columns: >-
      database method equation quantity n_before n_after mean_error band_2se lower upper t_lower t_upper note note_code
      mean_low mean_high band_low band_high size_slope size_p
    own: &multipliers
      lower: [float, multiplier, lower limit of the ±2Se interval around a prediction of 1]
      upper: [float, multiplier, upper limit of the ±2Se interval around a prediction of 1]
  breach_additions:
    about: Each row of the uncertainty table, before and after the cases of files.add were joined to a database.
    columns: >-
      database added_to method equation quantity previous_n_before n_before previous_n_after n_after
      previous_mean_error mean_error previous_band_2se band_2se added_outliers
  breach_comparison:
    about: The regenerated table beside the printed one.
    columns: >-
      equation quantity n_before published_n_before n_after published_n_after mean_error published_mean_error
      band_2se published_band_2se lower published_lower upper published_upper matches difference
    own: *multipliers
  breach_intervals:
    about: Each case's interval as predict would give it; a calibrated one is made without that dam.
    columns: database quantity intervals equation case_id name predicted observed lower upper held score
    own: {<<: *prediction_limits, held: [bool, "", true if the observed value is inside]}
  breach_leaderboard:
    about: Scores of the equations and their intervals, with no case excluded as an outlier.
    columns: >-
      database quantity cases intervals rank equation n n_held bias bias_low bias_high rmse rmse_low rmse_high
      held held_low held_high score score_low score_high rank_low rank_high
  breach_rank_sensitivity:
    about: The ranking by ±2Se on the common cases, at several outlier limits.
    columns: database quantity z_limit rank equation n_before n_after band_2se
  breach_fits:
    about: Coefficients of damstat's own fits, for each set of inputs that a dam may have.
    columns: database equation inputs n constant log_Vw log_hw log_hb overtopping erodibility half_width
    own: {erodibility: [float, log cycles, added for high erodibility and subtracted for low]}
  breach_fit_scores:
    about: Cross-validated scores of damstat's own fits.
    columns: database equation inputs n held score
