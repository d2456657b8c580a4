# Every processed table and column. A column is [type, unit, description]; a table may redefine one under `own`.
columns:
  # Breach cases
  database: [text, "", "wahl1998, xu_zhang2009, merged, or the name of your file"]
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
  dam_type: [text, "", "the finest class of type: earth, rockfill, gravity, arch and so on"]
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
  ratio: [float, ratio, Xu and Zhang's value over Wahl's]
  doubt: [text, "", why the cell is doubtful]
  # Equations and their errors
  equation: [text, "", the equation's id]
  quantity: [text, "", what the equation predicts]
  unit: [text, "", unit of this row's values]
  formula: [text, SI and hours, the expression and its terms]
  inputs: [text, "", the inputs that are used]
  citation: [text, "", authors and year]
  standing: [text, "", how directly the formula was obtained]
  verified: [text, "", the outside values that it reproduces]
  calibration_range: [text, SI, range of the cases that its authors fitted]
  mathml: [text, "", the formula typeset]
  sql: [text, "", a query that gives the equation's rows of breach_uncertainty]
  method: [text, "", "published, uniform or all_cases"]
  predicted: [float, "m, m3, h or m3/s", "the prediction, in the equation's unit"]
  observed: [float, "m, m3, h or m3/s", the observed value]
  error: [float, log cycles, log10 of predicted over observed]
  z: [float, robust standard deviations, (error - median) / (1.483 MAD)]
  status: [text, "", included or excluded]
  reason: [text, "", why the row has its status]
  n_before: [int, cases, cases before the outlier rule]
  n_after: [int, cases, cases after it]
  mean_error: [float, log cycles, mean of the kept errors]
  band_2se: [float, log cycles, twice their standard deviation]
  t_lower: [float, multiplier, lower limit of the Student t prediction interval]
  t_upper: [float, multiplier, upper limit of the Student t prediction interval]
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
  held_low: [float, share, lower 95% bootstrap limit of the share held]
  held_high: [float, share, upper 95% bootstrap limit of the share held]
  score: [float, log cycles, Winkler's interval score at 95%; lower is better]
  score_low: [float, log cycles, lower 95% bootstrap limit of the score]
  score_high: [float, log cycles, upper 95% bootstrap limit of the score]
  rank: [int, "", place among the equations on the same cases]
  z_limit: [text, "", "the outlier limit, or none"]
  constant: [float, log cycles, constant term of log10 of the quantity in SI and hours]
  log_Vw: [float, exponent, coefficient of log10 water volume]
  log_hw: [float, exponent, coefficient of log10 water depth]
  log_hb: [float, exponent, coefficient of log10 breach height]
  overtopping: [float, log cycles, added for overtopping]
  half_width: [float, log cycles, least half-width of the 95% interval]
  value: [float, see unit, the predicted value]
  flags: [text, "", cautions about the prediction]
  cell: [text, "", "value, lower or upper"]
  printed: [float, that of the row, the figure as printed; empty if illegible]
  ours: [float, see unit, our figure from the paper's stated inputs]
  ours_inferred: [float, see unit, "our figure with an embankment of 963,000 yd3"]
  verdict: [text, "", how the two compare]
  # Failure rates
  source: [text, "", "inventory (your rows), example (synthetic), ferrante_2011 or ferrante_followup"]
  synthetic: [bool, "", true if the row comes from made-up data]
  dam_id: [text, "", "the dam's ID, in upper case"]
  state: [text, "", state code]
  height_ft: [float, ft, dam height]
  purposes: [text, "", purposes as the file lists them]
  primary_type: [text, "", class of the primary-type column]
  type_list: [text, "", class of the first type in the list of types]
  hazard: [text, "", hazard class]
  associated: [text, "", yes if flagged as an associated structure]
  bad_cells: [text, "", fields that could not be read]
  override: [text, "", the analyst's decision and its reason]
  date: [text, "", "date of the event, as far as it is known"]
  event: [text, "", "failure, non-failure or unknown"]
  cause: [text, "", cause as the failure list gives it]
  inventory_file: [text, "", name of the inventory]
  failures_file: [text, "", name of the failure list]
  inventory_year: [int, year, last year that the inventory covers]
  inventory_dated: [bool, "", "true if that is from a date in the file, false if from its newest dam"]
  failures_year: [int, year, last year in the failure list]
  tailings: [bool, "", a tailings or debris-control dam]
  eligible: [bool, "", "a main structure with no bad cell or exclusion, whatever its height and year"]
  dam_years: [float, dam-years, years at risk within the window]
  dam_row: [int, "", source_row of the matching dam in the inventory]
  rebuilt: [bool, "", the inventory's dam was completed after this failure]
  in_inventory: [bool, "", matched by ID to a dam that is not a rebuilt one]
  dam_key: [text, "", "what identifies the dam: its ID, else its name and state"]
  age: [float, years, age of the dam]
  cut: [text, "", how the dams are divided]
  group: [text, "", the group within the cut]
  dams: [int, dams, number of dams]
  failures: [int, failures, number of failures]
  rate: [float, per dam-year, failures over dam-years]
  lower: [float, per dam-year, exact Poisson lower 95% limit]
  upper: [float, per dam-year, exact Poisson upper 95% limit]
  entry: [text, "", "standing (dams in the inventory), removed (a failed dam that is not) or failure"]
  decade: [int, year, first year of the decade of completion]
  type: [text, "", the 2011 paper's type]
  type_group: [text, "", the follow-up's type group]
  built: [float, year, "year of completion, known or assumed"]
  dated: [bool, "", true if the year of completion is known]
  until: [int, year, "last year at risk, or year of the failure"]
  table: [text, "", dams or failures]
  rows: [int, rows, rows that this rule decided]
  remaining: [int, rows, rows left after the rule]
  topic: [text, "", what to review]
  detail: [text, "", what was found]
  large_dams: [int, dams, dams in the population]
  incidents: [int, rows, rows of the failure list in the window]
  year: [int, year, calendar year]
  cumulative_rate: [float, per dam-year, all failures so far over all dam-years so far]
  first_year: [int, year, "first year, included"]
  last_year: [int, year, "last year, included"]
  p_value: [float, probability, chance of so large a step into this period if the rate were constant]
  min_height_ft: [float, ft, least height of a large dam]
  caveat: [text, "", the warning of an uneven record]
  dispersion: [float, ratio, variance over mean of yearly failures at all heights; 1 if independent]
  place: [text, "", where the paper prints it]
  statistic: [text, "", which figure]
  from_counts: [float, that of the statistic, ours from the paper's own counts]
  from_rows: [float, that of the statistic, "ours from your files, by the paper's preset"]
  model: [text, "", poisson or censored_exponential]
  prior: [text, "", informative or jeffreys]
  mean: [float, per dam-year, posterior mean]
  p05: [float, per dam-year, posterior 5th percentile]
  p95: [float, per dam-year, posterior 95th percentile]
  density: [float, per log cycle, probability density of log10 of the rate]
  at_risk: [int, dams, dams at risk at this age]
  survival: [float, probability, chance of no failure up to this age]
  factor: [text, "", "type_group, era, height or age"]
  level: [text, "", level of the factor]
  rate_ratio: [float, ratio, "rate over that of the reference level, with the other factors equal"]
  dispersion_years: [float, ratio, Pearson variance ratio of yearly counts about the fit; above 1 it widens the limits]
  dispersion_cells: [float, ratio, Pearson chi-square of the fit's cells over its degrees of freedom]
  # Risk
  likelihood: [text, "", likelihood as given]
  consequence: [text, "", consequence as given]
  confidence: [text, "", the lower of the two confidences]
  likelihood_confidence: [text, "", confidence in the likelihood]
  consequence_confidence: [text, "", confidence in the consequence]
  kind: [text, "", "breach, economic or non-breach"]
  position: [text, "", "below, line or above the guidelines"]
  next_step: [text, "", what the chapter advises for that position and confidence]
  highlight: [bool, "", "remote, with more than 1,000 lives"]
  rationale: [text, "", rationale as given]
  first_row: [int, "", "lowest row of the box: 0 is remote, 4 very high"]
  last_row: [int, "", highest row of the box]
  first_level: [int, "", lowest consequence level of the box]
  last_level: [int, "", highest consequence level of the box]
  probability_low: [float, per year, least annual probability]
  probability_high: [float, per year, greatest annual probability]
  loss_low: [float, lives or dollars, least loss]
  loss_high: [float, lives or dollars, greatest loss]
  modes: [int, modes, number of failure modes]
  annual_loss_low: [float, see unit, least annualised loss]
  annual_loss_high: [float, see unit, greatest annualised loss]
  probability_guideline: [float, per year, guideline on the annual probability of failure]
  life_loss_guideline: [float, lives a year, guideline on annualised life loss]
  depth_ft: [float, ft, peak overtopping depth]
  kd: [float, (ft/h)/psf, erodibility coefficient]
  su: [float, psf, undrained shear strength]
  breach: [int, "", "1 for a breach, 0 for none"]
  iteration: [int, "", number of the draw]
  srp: [float, probability, system response probability from the draws]
  srp_se: [float, probability, standard error of srp]
  srp_exact: [float, probability, the same mean by quadrature]
  srp_deterministic: [float, probability, the response at the most likely kd and su]
  annual_probability: [float, per year, annual probability of a breach by overtopping]
  annual_probability_upper: [float, per year, the same if every flood beyond the tables breaches]

tables:
  breach_cases:
    about: Every case of every breach database, in SI units.
    columns: >-
      database case_id name origin file source_row country year_completed year_failed construction failure_mode
      dam_type erodibility rated_erodibility fill_class class_rule dam_height_m water_depth_m water_volume_m3
      storage_m3 breach_height_m embankment_width_m crest_width_m base_width_m crest_length_m embankment_volume_m3
      upstream_slope downstream_slope surface_area_m2 formation_factor_m4 erosion_rate_m_h breach_shape
      breach_width_m top_width_m bottom_width_m side_slope eroded_volume_m3 failure_time_h tf1_h tf2_h tf3_h tf4_h
      peak_outflow_m3s peak_method references qualifiers
    own: {dam_type: [text, "", "homogeneous, zoned, core_wall, concrete_face or rockfill"]}
  breach_cross_reference:
    about: The dams that are in both shipped databases. The pairing is model-labelled.
    columns: wahl_case_id wahl_name xu_case_id xu_name
  breach_disagreements:
    about: Where Wahl and Xu and Zhang differ on a dam, by more than 2%.
    columns: case_id name field wahl xu_zhang ratio
  breach_quality:
    about: Doubtful cells. None is changed.
    columns: database case_id name source_row field value doubt
    own: {value: [float, that of the field, the cell's value]}
  breach_set_aside:
    about: Cases that the published method leaves out before the outlier rule, matched by name.
    columns: equation case_id name
  equations:
    about: The catalogue of equations.
    columns: equation quantity unit formula inputs citation standing verified calibration_range mathml sql
  breach_fit_predictions:
    about: Each case as damstat's own fits predict it when fitted without its dam.
    columns: database equation case_id predicted observed lower upper
    own: &prediction_limits
      lower: [float, that of the prediction, lower limit of the 95% prediction interval]
      upper: [float, that of the prediction, upper limit of the 95% prediction interval]
  breach_errors:
    about: Every equation on every case, by each method.
    columns: database method equation case_id name predicted observed error z status reason
    own: {status: [text, "", "kept, outlier, set_aside or missing"]}
  breach_uncertainty:
    about: The uncertainty table.
    columns: database method equation quantity n_before n_after mean_error band_2se lower upper t_lower t_upper note
    own: &multipliers
      lower: [float, multiplier, lower limit of the ±2Se interval around a prediction of 1]
      upper: [float, multiplier, upper limit of the ±2Se interval around a prediction of 1]
  breach_comparison:
    about: The regenerated table beside the printed one.
    columns: >-
      equation quantity n_before published_n_before n_after published_n_after mean_error published_mean_error
      band_2se published_band_2se lower published_lower upper published_upper matches difference
    own: *multipliers
  breach_intervals:
    about: Each case's interval; a calibrated one is made without that dam.
    columns: database quantity intervals equation case_id name predicted observed lower upper held score
    own: {<<: *prediction_limits, held: [bool, "", true if the observed value is inside]}
  breach_leaderboard:
    about: Scores of the equations and their intervals, with no case excluded as an outlier.
    columns: >-
      database quantity cases intervals rank equation n n_held bias bias_low bias_high rmse rmse_low rmse_high
      held held_low held_high score score_low score_high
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
  predictions:
    about: Predictions for Jamestown Dam, or for the dams of files.dams.
    columns: name equation quantity value lower upper unit flags dam_id
    own: *prediction_limits
  jamestown_comparison:
    about: Every cell of the paper's three Jamestown tables beside ours.
    columns: name equation cell unit printed ours difference ours_inferred verdict
    own: {difference: [float, share, "ours over printed, minus 1"]}
  inventory_rows:
    about: The inventory as it was read, after overrides.
    columns: >-
      dam_id name state height_ft year_completed primary_type type_list purposes hazard associated source_row
      bad_cells override synthetic
  incident_rows:
    about: The failure list as it was read, after overrides.
    columns: >-
      dam_id name state event date year_failed cause height_ft year_completed primary_type type_list purposes
      hazard source_row bad_cells override synthetic
  record_coverage:
    about: What the inventory and the failure list say of themselves.
    columns: source synthetic inventory_file failures_file inventory_year inventory_dated failures_year note
  dams:
    about: Every row of the inventory, with its status.
    columns: >-
      dam_id name state dam_type tailings hazard height_ft year_completed source_row eligible status reason
      dam_years override source synthetic
  failures:
    about: Every row of the failure list, with its status and the attributes that were used.
    columns: >-
      dam_id name state date year_failed year_completed age height_ft dam_type tailings hazard cause source_row
      dam_row in_inventory rebuilt status reason override source synthetic
  funnel:
    about: How many rows each rule removed, in the order of the rules.
    columns: source synthetic table status reason rows remaining
  review:
    about: Rows for an analyst to look at.
    columns: source synthetic topic table source_row dam_id name detail
  states:
    about: Each state of the inventory.
    columns: source synthetic state dams large_dams dam_years incidents failures
  rate_window:
    about: The window and the height that the rates are for.
    columns: source synthetic first_year last_year min_height_ft dispersion caveat
  rate_ledger:
    about: Each counted failure and each group of like dams. Every rate is a sum over these.
    columns: >-
      source synthetic entry source_row dam_key in_inventory dam_type type type_group hazard height_ft built dated
      until cause dams failures dam_years
    own: {height_ft: [float, ft, "height; for standing dams, the break below it"]}
  rate_members:
    about: The failures and the dam-years behind each rate.
    columns: source synthetic cut group entry source_row decade dams failures dam_years
  failure_rates:
    about: Failure rates of large dams.
    columns: source synthetic cut group dams failures dam_years rate lower upper note
  rates_by_year:
    about: Failures and dam-years of large dams in each year, and the rate so far.
    columns: source synthetic type_group year failures dam_years cumulative_rate
  dams_by_year:
    about: Large dams and their dam-years, by year of completion.
    columns: source synthetic year_completed dated type_group dams dam_years
  reporting_by_year:
    about: Reported failures per dam-year at all heights, over the whole record.
    columns: source synthetic year failures dam_years rate lower upper
  reporting_periods:
    about: The periods between large steps in reporting.
    columns: source synthetic first_year last_year failures dam_years rate p_value
  rates_comparison:
    about: Every figure of the two Ferrante papers beside ours.
    columns: source place cut group statistic printed from_counts from_rows note
  failure_posteriors:
    about: Bayesian estimates of the rates.
    columns: source synthetic cut group model prior mean p05 p95
  posterior_densities:
    about: The informative prior and its posteriors, as curves.
    columns: source synthetic group rate density
  survival_curve:
    about: The Kaplan-Meier curve of age at first failure, with late entry.
    columns: source synthetic age at_risk failures survival lower upper
    own:
      lower: [float, probability, "lower 95% limit (Greenwood, log-log)"]
      upper: [float, probability, upper 95% limit]
  rate_ratios:
    about: Poisson regression on type, era, height and age together.
    columns: source synthetic factor level failures dam_years rate_ratio lower upper note
    own:
      lower: [float, ratio, "lower 95% Wald limit, widened for overdispersion"]
      upper: [float, ratio, upper 95% limit]
  regression_fit:
    about: The regression as a whole.
    columns: source synthetic failures dispersion_years dispersion_cells note
  risk_modes:
    about: Failure modes on the risk matrix.
    columns: >-
      name likelihood consequence confidence kind position next_step highlight likelihood_confidence
      consequence_confidence rationale first_row last_row first_level last_level probability_low probability_high
      loss_low loss_high source_row
  risk_totals:
    about: The modes of each kind added up, as a range.
    columns: kind modes probability_low probability_high annual_loss_low annual_loss_high unit position
  risk_anchor:
    about: The historical rate and the guidelines that are drawn on the matrix.
    columns: source synthetic cut group failures dam_years rate lower upper caveat probability_guideline life_loss_guideline
  overtopping_curve:
    about: The probability of a breach at each overtopping depth.
    columns: depth_ft srp srp_exact srp_deterministic srp_se synthetic
  overtopping_draws:
    about: Every draw, at every depth.
    columns: depth_ft iteration kd su srp synthetic
  overtopping_grids:
    about: The breach grids as a long table.
    columns: depth_ft kd su breach synthetic
  overtopping_annual:
    about: The response curve integrated over the loading.
    columns: annual_probability annual_probability_upper synthetic
  log:
    about: The warnings and the input files of each stage.
    columns: stage kind message sha256
    own:
      stage: [text, "", the stage]
      kind: [text, "", warning or input]
      message: [text, "", "the warning, or the name of the input file"]
      sha256: [text, "", checksum of the input file]
