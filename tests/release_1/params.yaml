# Every choice that an analyst might argue with. Override one with --set rates.last_year=2006.

# Your own files; paths are relative to this file. With none, the shipped examples run.
files:
  breach: []                # breach databases, analysed beside the shipped ones
  equations: []             # files of extra equations
  inventory: null           # a dam inventory
  failures: null            # a list of failures or incidents
  overrides: null           # your decisions on rows of those two
  dams: null                # dams or pool levels to predict
  failure_modes: null       # failure modes for the risk matrix
  grids: null               # overtopping breach grids
  loading: null             # overtopping depth against annual exceedance probability

# Settles what a file leaves ambiguous.
input:
  decimal: null             # point or comma; null takes it from the file's other numbers
  date_order: null          # month_first or day_first; null takes it from the file's other dates
  century: null             # for two-digit years, such as 1900
  encoding: null            # such as cp1250; null reads UTF-8, UTF-16 and cp1252
  sheet: null               # name of the worksheet, where several hold a table
  columns: {}               # what a header means, such as {Height: height (ft), Old height: ignore}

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
  volume_needs_construction: true  # published method: eroded volume leaves out cases of unknown make
  set_aside: true           # published method: Froehlich's peak leaves out the 1998 report's five cases
  walder_small_limit: 1.0   # published method: a reservoir is small where eta is below this
  erosion_rate_m_h: 32.0    # Walder and O'Connor's downcutting rate where none is given or observed
  z_limit_sweep: [2.0, 2.5, 3.0, 3.5]  # limits at which the ranking is repeated
  bootstrap: 1000           # resamples for the leaderboard's limits
  seed: 1

predict:
  units: us                 # of the report's predictions: si or us
  intervals: calibrated     # calibrated, regenerated or published

rates:
  preset: null              # ferrante_2011 or ferrante_followup; replaces the values left at their default
  first_year: null          # null counts from each dam's completion
  last_year: null           # null is the last year that both files cover
  min_height_ft: 40.0       # a large dam is at least this tall
  built_since: null         # leave out dams completed before this year
  undated_dams: assumed     # assumed (completed in undated_year), mean_life or exclude
  undated_year: 1963
  undated_vintage: apart    # apart (as "unknown") or assumed (under their assumed year)
  undated_failures: keep    # keep (counted, at no age), assumed (at undated_failure_age) or exclude
  undated_failure_age: 19.5
  removed_dam_years: true   # a failed dam that is not in the inventory adds its own dam-years
  infant_cutoffs: [2, 4, 6, 8, 10]
  infant_method: exact      # exact, fixed_years (K years for every dam) or keep_years (survivors keep all)
  vintage_breaks: [1900, 1920, 1940, 1960, 1980]
  era_split: 1960
  height_breaks_ft: [100.0, 200.0, 300.0, 400.0]
  height_sweep_ft: [40.0, 50.0, 100.0, 200.0, 250.0]
  age_breaks: [3, 6, 11, 21, 41, 61, 81, 101]  # lower bounds of the age bands after the first
  tailings_words: [tailing, slurry, refuse, debris]  # in a name, these mark a tailings or debris dam
  max_height_ft: 1100.0     # a greater height is impossible, and counts as missing
  reporting_ratio: 3.0      # a step this large in failures per dam-year is a change in reporting,
  reporting_p: 0.01         # if it is also this unlikely by chance
  prior_p05: 1.0e-5         # the informative prior's 5th percentile, per dam-year
  prior_p95: 1.0e-3         # and its 95th
  censoring_year: 1900      # an undated failed dam is taken as built no earlier
  regression_age: 8         # the regression compares dams up to this age with older ones
  seed: 1                   # of the synthetic example

risk:
  probability_guideline: 1.0e-4  # annual probability of failure
  life_loss_guideline: 1.0e-3    # lives a year
  anchor_cut: type_group    # the historical rate drawn on the matrix: a cut and group of failure_rates
  anchor_group: embankment
  anchor_source: null       # null is your inventory's rate if there is one, else ferrante_2011

overtopping:
  kd: null                  # MIN,MODE,MAX in (ft/h)/psf, or a scipy distribution; null suits the example
  su: null                  # the same in psf
  iterations: 1000
  correlation: -1.0         # rank correlation of kd and su
  log_kd: false             # interpolate in log kd
  seed: 1
