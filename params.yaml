# Every choice that an analyst might argue with. Override one with --set rates.last_year=2006.

# Your own files; paths are relative to this file. With none, the shipped examples run.
files:
  breach: []                # breach databases, analysed beside the shipped ones
  add: []                   # cases to join to each of those databases, or with none to Wahl's
  equations: []             # files of extra equations
  inventory: null           # a dam inventory
  failures: null            # a list of failures or incidents
  overrides: null           # your decisions on rows of those two
  dams: null                # dams or pool levels to predict
  failure_modes: null       # failure modes for the risk matrix
  grids: null               # overtopping breach grids
  loading: null             # overtopping depth against annual exceedance probability

# Says what a file leaves open; `damstat inspect FILE` prints the lines to start from. A key here holds for
# all your files. For one file, put it under that file's key in `files`, as in failures: {where: {Country: USA}}.
input:
  decimal: null             # point or comma; null takes it from the file's other numbers
  date_order: null          # month_first or day_first; null takes it from the file's other dates
  century: null             # for two-digit years that all lie in one century, such as 1900
  pivot: null               # the latest year that two digits can mean, such as 2025
  encoding: null            # such as cp1250; null reads UTF-8, UTF-16 and cp1252
  sheet: null               # name of the worksheet, where several hold a table
  columns: {}               # what a header means, such as {Height: height (ft), Old height: ignore}
  missing: []               # codes for a missing value, such as [-99, BLANK]
  values: {}                # your names for classes, such as {dam_type: {Erd: earth}}
  where: {}                 # keeps only the rows with these cells, such as {Country: USA}
  state: null               # the state of an inventory that names none, such as CO
  no_ids: false             # true for an inventory that has no dam IDs

# The study of past failures.
breach:
  z_limit: 2.5              # an error whose robust |z| is above this is an outlier
  min_cases: 5              # with fewer cases the outlier rule is not applied
  use_bounds: true          # a bound such as >11.0 counts as its number; false makes it missing
  outlier_passes: 1         # how many times the outlier rule is applied
  sample_sd: true           # divide by n - 1; false divides by n
  observed_time: midpoint   # of tf1, tf2 and tf3: midpoint, shortest or longest
  observed_geometry: true   # time equations take the observed width or volume where there is one
  assume_classes: true      # a case with no mode is not overtopping, with no class is erodible earthfill
  resistant_words: [rock, wall, facing, masonry]  # construction text that means resistant non-earthfill
  earthfill_words: [clay corewall]  # text that means earthfill even so: a clay core is earth
  incidental_words: [abutment, armor, armour, bedrock, blanket, cut-off, cutoff, drain, filter, foundation, grass, headwall, lined, outlet, parapet, protect, retaining, rip rap, rip-rap, riprap, rock facing, rocky, slope protect, slurry, spillway, stone facing, toe, training, wave, wing]  # text that is not about the dam's body: it is passed over, with a material before it or a wall or facing after
  volume_needs_construction: true  # published method: eroded volume leaves out cases of unknown make
  set_aside: true           # published method: Froehlich's peak leaves out the 1998 report's five cases
  walder_small_limit: 1.0   # published method: a reservoir is small where eta is below this
  erosion_rate_m_h: 32.0    # Walder and O'Connor's downcutting rate where none is given or observed
  z_limit_sweep: [2.0, 2.5, 3.0, 3.5]  # limits at which the ranking is repeated
  bootstrap: 1000           # samples of the cases, for the limits of the table, the leaderboard and compare
  seed: 1                   # of those samples

# Predicting a dam.
predict:
  units: us                 # of the report's predictions: si or us
  intervals: calibrated     # calibrated, regenerated or published
  tolerance: 0.2            # inputs contradict each other where one, such as depth, exceeds its bound by more than this share
  size_factor: 2.0          # an equation whose error depends on size is flagged where it is off by more than this factor
  disputed_share: 0.15      # a fit is flagged where one disputed cell of the record moves it by more than this share

# Routing a breach through a level pool. The keys down to `interval` describe the dam of files.dams.
outflow:
  stage_storage: null       # the stage-storage table of your dam
  inflow: null              # the flow into its reservoir while it fails
  trigger: null             # what starts the breach: a time (16 h), a pool level (31 ft), peak or none
  initial_depth: null       # of the pool at hour 0, such as 25 ft; null is the dam's water depth
  spillway: null            # the spillway's rating table: elevation, depth or head against flow
  spillway_width: null      # in place of a rating table, such as 150 ft
  spillway_height: null     # of the spillway's crest above the breach floor, such as 25 ft
  interval: null            # even time steps for a river model, such as 5 min
  memo_date: null           # the date that the memo bears, as you write it; null prints none
  storage_exponent: 2.5     # m of V = V0 (h/h0)^m, with no storage table or surface area
  growth: linear            # how the breach grows with time: linear or sine
  weir_coefficient: 1.705   # of the open breach, in SI: a US coefficient times 0.552
  spillway_coefficient: 1.656  # C in the spillway's C W H^1.5, in SI: 3.0 in US units
  crest_coefficient: 1.435  # C in the crest's C L H^1.5, in SI: 2.6 in US units
  pipe_coefficient: 0.5     # discharge coefficient of a full pipe
  pipe_height_share: 0.5    # a pipe starts at this share of the water depth
  unknown_mode: overtopping  # how a dam with no failure mode is routed: overtopping or piping
  steps: 40                 # time steps while the breach forms, at least; twice as many halves every step
  undrained_share: 0.0003   # routing ends with about this share of the water to come
  routing_error: true       # the draws also allow for the error of routing itself
  draws: 1000               # breaches drawn for the band of the memo and of the leaderboard
  seed: 1                   # of the draws

# The erosion model, a cross-check on the regressions. Its sizes are in SI units.
erosion:
  kd: 40.0                  # erodibility in cm3/(N s) where none is given, from the recorded peaks
  kd_low: 2.5               # the lower end of its range
  kd_high: 150.0            # the upper end of its range
  pipe_kd: null             # a pipe's own kd in cm3/(N s), from a hole erosion test
  pipe_kd_share: 0.1        # with no pipe_kd, a pipe erodes at this share of kd
  critical_shear_pa: 0.15   # soil erodes only above this shear stress
  manning_n: 0.016          # roughness of the eroding soil
  cohesion_kpa: 20.0        # with the friction angle, sets how steep the sides stand
  friction_angle_deg: 30.0  # of the soil
  undrained_strength_kpa: 50.0  # sets how wide a pipe's roof can span
  unit_weight_kn_m3: 19.0   # of the soil
  crest_width_m: 6.0        # for a dam that gives none
  upstream_slope: 3.0       # horizontal over vertical, for a dam that gives none
  downstream_slope: 2.5     # horizontal over vertical, for a dam that gives none
  pipe_size_m: 0.2          # width and height of the pipe at the start
  pipe_height_share: 0.0    # a pipe starts at this share of the water depth
  pipe_loss: 1.05           # velocity heads lost at the pipe's two ends
  roof_ratio: 1.0           # the roof falls once the pipe is this many times the soil above
  notch_depth_m: 0.3        # of the notch in the crest at the start
  notch_width_m: 3.0        # of the notch in the crest at the start
  headcut_coefficient: 0.0049  # C in the headcut's speed, C q^(1/3) H^(1/2)
  headcut_kd: 10.3          # C holds at this kd, and follows kd in proportion; null keeps C for every soil
  step: 0.02                # the share by which the breach or the pool may change in one step
  longest_h: 2400.0         # the run stops here at the latest

# Copies of a HEC-RAS plan.
hecras:
  outer_weight: null        # of the low and of the high breach; null keeps the variance of the errors
  depth_tolerance: 0.25     # plan and dam may differ by this share: of the water depth before a warning, of the height at all

# Failure rates. A preset chooses the values that are commented out; remove the # to set one yourself.
rates:
  preset: null              # ferrante_2011 or ferrante_followup
  type: []                  # a question, as for `damstat rates`: types of dam, such as [earth, rockfill]
  height: null              # LOW:HIGH in feet or with a unit, such as "50:" or "15m:30m", in quotes
  built: null               # years of completion, such as "1960:" or "1920:1959"
  age: null                 # ages in years, such as "6:" or "0:5"
  years: null               # the window, such as "2010:2018", in place of first_year and last_year
  state: []                 # states, such as [CA, NV]
  hazard: []                # hazard classes, such as [high]
  where: {}                 # cells of any column of the inventory, such as {owner_type: F}
  by: null                  # one cut, or two to cross, such as type,height
  dam: null                 # the ID of a dam whose ladder of ever narrower classes is wanted
  first_year: null          # null counts from each dam's completion
  # last_year: null         # null is the last year that both files cover
  min_height_ft: 40.0       # a large dam is at least this tall
  # built_since: null       # leave out dams completed before this year
  # undated_dams: assumed   # assumed (completed in undated_year), mean_life or exclude
  undated_year: 1963        # the year that an undated dam is taken as completed in
  # undated_vintage: apart  # apart (as "unknown") or assumed (under their assumed year)
  # undated_failures: keep  # keep (counted, at no age), assumed (at undated_failure_age) or exclude
  # undated_failure_age: 19.5  # years
  # removed_dam_years: true  # a failed dam that is not in the inventory adds its own dam-years
  infant_cutoffs: [2, 4, 6, 8, 10]  # ages up to which a failure is an infant one
  # infant_method: exact    # exact, fixed_years (K years for every dam) or keep_years (survivors keep all)
  vintage_breaks: [1900, 1920, 1940, 1960, 1980]  # first years of the vintages
  era_split: 1960           # first year of the later era
  height_breaks_ft: [100.0, 200.0, 300.0, 400.0]  # lower bounds of the height bands
  height_sweep_ft: [40.0, 50.0, 100.0, 200.0, 250.0]  # least heights at which the overall rate is repeated
  age_breaks: [3, 6, 11, 21, 41, 61, 81, 101]  # lower bounds of the age bands after the first
  tailings_words: [tailing, slurry, refuse, debris]  # in a name, these mark a tailings or debris dam
  max_height_ft: 1100.0     # a greater height is impossible, and counts as missing
  reporting_ratio: 3.0      # a step this large in failures per dam-year is a change in reporting,
  reporting_p: 0.01         # if it is also this unlikely by chance
  prior_p05: 1.0e-05        # the informative prior's 5th percentile, per dam-year
  prior_p95: 0.001          # and its 95th
  censoring_year: 1900      # an undated failed dam is taken as built no earlier
  regression_age: 8         # the regression compares dams up to this age with older ones
  seed: 1                   # of the synthetic example
  # mixed_types: composite  # a dam with embankment and concrete parts is composite, or of the first type listed
  half_completion_year: false  # the year of completion counts as half a dam-year, not as none
  construction_years: 5     # a failure at most this long before the list's year of completion was during construction
  reporting_stop_ratio: 30.0  # a fall this steep in events per dam-year is not taken as real
  reporting_state_incidents: 2  # a state reports if it has this many incidents in the window
  few_failures: 5           # a rate from fewer failures gets a caution
  caution_share: 0.1        # a gap in this share of the failures or dam-years gets a caution,
  unfit_share: 0.25         # and one in this share makes a rate unfit
  prior_factor: 10.0        # the other priors that are tried are shifted or stretched by this
  period_breaks: [1931, 1977, 2000, 2010, 2020]  # first years of the periods
  ladder_age: 5             # a ladder tells dams up to this age from older ones
  unmatched_failures: check  # failures whose dam the inventory lacks: check (count, but doubt if many have IDs), keep or exclude
  survival_dams: 5          # the survival curve crosses no age with fewer dams at risk

# The risk matrix.
risk:
  probability_guideline: 0.0001  # annual probability of failure
  life_loss_guideline: 0.001  # lives a year
  anchor_cut: type_group    # the historical rate drawn on the matrix: a cut of failure_rates,
  anchor_group: embankment  # and a group of that cut
  anchor_source: null       # a source of failure_rates; null takes your inventory's rate if it is fit, else a shipped one

# The response of an embankment to overtopping.
overtopping:
  kd: null                  # MIN,MODE,MAX or a scipy distribution, then a unit if not (ft/h)/psf; null suits the example
  su: null                  # the same, in psf unless it names a unit
  iterations: 1000          # draws of kd and su
  correlation: -1.0         # rank correlation of kd and su
  log_kd: false             # interpolate in log kd
  crest_elevation: null     # such as 1000 ft, for a loading that gives elevations
  seed: 1                   # of the draws
