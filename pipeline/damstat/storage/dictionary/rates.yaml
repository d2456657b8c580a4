# The tables about failure rates.
# A column is [type, unit, description]; a table may redefine one under `own`.
columns:
  name: [text, "", the name as the input gives it]
  source_row: [int, "", "row of the input file as a spreadsheet numbers it, the header included"]
  year_completed: [int, year, when the dam was completed]
  year_failed: [int, year, when the dam failed]
  dam_type: [text, "", "the finest class of type: earth, rockfill, gravity, arch and so on"]
  status: [text, "", included or excluded]
  reason: [text, "", why the row has its status]
  reason_code: [text, "", "the reason as a code, which stays the same when the wording changes"]
  excluded: [bool, "", true if an override excludes the row]
  title: [text, "", the cut's heading]
  about: [text, "", what the cut shows]
  kind: [text, "", "main, detail or sweep"]
  note: [text, "", what a reader should know about the row]
  printed: [float, that of the row, the figure as printed; empty if illegible]
  source: [text, "", "inventory (your rows), example (synthetic), us_2010_2018, us_to_1988, ferrante_2011 or ferrante_followup"]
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
  federal_id: [text, "", "the structure's Federal ID; a dike's is its dam's ID and a suffix"]
  all_types: [text, "", "every class in the list of types, joined by /"]
  first_type: [text, "", "the primary type, else the first listed"]
  mixed: [bool, "", "true if its types, or those of its structures, span embankment and concrete"]
  year_removed: [int, year, the dam's last year at risk]
  ragged: [bool, "", true if the row has more cells than the header]
  country: [text, "", the country as the file names it]
  countries: [text, "", the countries that the inventory names]
  cut_short: [text, "", name of a file that looks cut short]
  filtered_dams: [int, rows, rows of the inventory that input.where kept out]
  filtered_failures: [int, rows, rows of the failure list that input.where kept out]
  removed_undated: [int, rows, rows of the inventory that are marked as removed and have no year_removed]
  life: [text, "", "the life that the failure belongs to: a row of the inventory, or of the failure list"]
  topic_code: [text, "", the topic as a code]
  open: [bool, "", true for a failure in the window that no override has decided]
  effect: [int, failures, "1 if a decision could add the failure to the count, -1 if it could take it out, else 0"]
  reports: [bool, "", true if the state has at least rates.reporting_state_incidents incidents]
  under_review: [int, failures, failures with an open entry in review]
  least_failures: [int, failures, the least overall count that deciding them could give]
  greatest_failures: [int, failures, the greatest overall count that deciding them could give]
  no_height: [int, failures, failures in the window that are not counted because their dam has no usable height]
  suggested_first_year: [int, year, "if the record is uneven, the first year of its fullest period"]
  suggested_last_year: [int, year, the last year of that period]
  fitness: [text, "", "good, caution or unfit"]
  fitness_note: [text, "", the reason for the fitness]
  note_codes: [text, "", "the reasons in the note as codes, joined by semicolons"]
  clustered_lower: [float, per dam-year, lower 95% limit that allows for failures that come together]
  clustered_upper: [float, per dam-year, upper 95% limit that allows for them]
  clustering: [float, ratio, variance over mean of the group's count; 1 if failures are independent]
  events: [int, rows, "events of the whole list that the test counts, with non-failures and other states"]
  adjusted_years: [float, dam-years, dam-years weighted by the risk of their age and vintage]
  verdict: [text, "", "full, thin (the list misses events) or lower (a fall that may be real)"]
  label: [text, "", the source's name in words]
  scope: [text, "", "the dams and years that are covered, with every restriction"]
  caveats: [text, "", what to know before quoting the source]
  provenance: [text, "", the files or the paper that the counts come from]
  command: [text, "", the command that regenerates the counts]
  axis: [text, "", decade or height]
  band: [text, "", the decade of completion or the band of height]
  meets_where: [bool, "", "whether the row has the cells that a `where` asks for; empty if it does not tell, or none is asked"]
  inventory_where: [text, "", "the conditions on columns of the inventory, as JSON"]
  failures_where: [text, "", the conditions that picked rows of the failure list]
  disbelieved_year: [int, year, "the inventory's own date, if it is not believed because its dams are later"]
  reading_doubts: [text, "", "what reading the files left in doubt about their counts, as JSON"]
  selected: [bool, "", "whether the dam has the classes that the question asks for; empty if it lacks one"]
  opened: [float, year, "the dams are at risk after this, within the window and the ages asked for"]
  unplaced: [int, failures, "failures that may belong to the selection or not, so that the count could be higher by this"]
  unclassed_dams: [int, dams, dams left out because they lack a class that the question asks for]
  unclassed_failures: [int, failures, the failures of those dams that the inventory has]
  quote: [bool, "", "true for the rung of a ladder to quote: the narrowest that is not unfit and has rates.few_failures"]
  cells: [text, "", "for a shipped real record, the SQL condition that picks the rows of rate_cells behind the rate"]
  record_note: [text, "", the doubts in the note that come from the record]
  group_note: [text, "", the doubts in the note that come from this group's own counts]
  prior_clustering: [float, ratio, "the variance ratio that a prior takes: the record's, for a group with no failure"]
  type_detail: [text, "", "the finest class of type: earth, rockfill, gravity, arch and so on"]
  height_from_ft: [float, ft, "least height of the band, included"]
  height_to_ft: [float, ft, "the height at which the next band starts; empty for the last"]
  built_from: [int, year, "first year of completion; empty for the first band, and for undated dams"]
  built_to: [int, year, "last year of completion; empty for the last band, and for undated dams"]
  age_from: [int, years, "first age of the band; empty if the age is unknown"]
  age_to: [int, years, "last age of the band; empty for the last band"]
  inventory_dam_years: [float, dam-years, those of the inventory's dams]
  unmatched_failures: [int, failures, those of dams that the inventory lacks]
  silent_dam_years: [float, dam-years, those in states that hardly report]
  undated_dam_years: [float, dam-years, those that rest on an assumed year of completion]
  lost_dam_years: [float, dam-years, those whose failures a thin list is taken to miss]
  years_below_list: [float, dam-years, those of dams lower than any in the failure list]
  storms: [text, "", "a number for each failure, which those of one storm share"]
  failed_dams: [text, "", "a number for each failure, which those of one dam share"]
tables:
  inventory_rows:
    about: The inventory as it was read, after overrides.
    columns: >-
      dam_id name state height_ft year_completed primary_type type_list purposes hazard associated source_row
      bad_cells override synthetic excluded federal_id all_types year_removed status ragged meets_where country
    own: {status: [text, "", "standing, planned, under_construction or removed"]}
  incident_rows:
    about: The failure list as it was read, after overrides.
    columns: >-
      dam_id name state event date year_failed cause height_ft year_completed primary_type type_list purposes
      hazard source_row bad_cells override synthetic excluded federal_id all_types country ragged meets_where
  record_coverage:
    about: What the inventory and the failure list say of themselves.
    columns: >-
      source synthetic inventory_file failures_file inventory_year inventory_dated failures_year note countries
      cut_short filtered_dams filtered_failures removed_undated inventory_where failures_where reading_doubts
      disbelieved_year
  dams:
    about: Every row of the inventory, with its status.
    columns: >-
      dam_id name state dam_type tailings hazard height_ft year_completed source_row eligible status reason
      dam_years override source synthetic reason_code year_removed first_type mixed country meets_where selected
  failures:
    about: Every row of the failure list, with its status and the attributes that were used.
    columns: >-
      dam_id name state date year_failed year_completed age height_ft dam_type tailings hazard cause source_row
      dam_row in_inventory rebuilt status reason override source synthetic reason_code life selected
  funnel:
    about: How many rows each rule removed, in the order of the rules.
    columns: source synthetic table status reason rows remaining reason_code
  review:
    about: Rows for an analyst to look at.
    columns: source synthetic topic table source_row dam_id name detail topic_code open effect
  states:
    about: Each state of the inventory.
    columns: source synthetic state dams large_dams dam_years incidents failures reports
  rate_window:
    about: The window and the height that the rates are for.
    columns: >-
      source synthetic first_year last_year min_height_ft dispersion caveat under_review least_failures
      greatest_failures no_height suggested_first_year suggested_last_year scope
  rate_ledger:
    about: Each counted failure and each group of like dams. Every rate is a sum over these.
    columns: >-
      source synthetic entry source_row dam_key in_inventory dam_type type type_group hazard height_ft built dated
      until cause dams failures dam_years state age year_removed opened
    own: {height_ft: [float, ft, "height; for standing dams, the break below it"]}
  rate_members:
    about: The failures and the dam-years behind each rate.
    columns: source synthetic cut group entry source_row decade dams failures dam_years
  failure_rates:
    about: Failure rates of large dams.
    columns: >-
      source synthetic cut group dams failures dam_years rate lower upper note fitness note_codes
      clustered_lower clustered_upper clustering record_note group_note prior_clustering scope unplaced
      unclassed_dams unclassed_failures quote cells
  rate_cells:
    about: Failures and dam-years by type, hazard, height, vintage, age and period. A question on their edges is a sum of these.
    columns: >-
      source synthetic type type_group type_detail hazard height_from_ft height_to_ft dated built_from built_to age_from
      age_to first_year last_year dams failures dam_years inventory_dam_years unmatched_failures silent_dam_years
      undated_dam_years lost_dam_years years_below_list storms failed_dams
    own:
      dams: [int, dams, "the dams whose last year at risk is in this cell, so that each is counted once"]
      first_year: [int, year, "first year of the period; empty if it starts with each dam's completion"]
  rate_cuts:
    about: Each cut of failure_rates, in order.
    columns: cut title about kind
  rate_sources:
    about: Each source of failure_rates, with what it covers and what to beware of.
    columns: source synthetic label kind scope caveats provenance command
    own: {kind: [text, "", "own, real, paper or synthetic"]}
  rate_profile:
    about: Large dams, failures and dam-years of each type group, by decade of completion and by height.
    columns: source synthetic axis band type_group dams failures dam_years
  rates_by_year:
    about: Failures and dam-years of large dams in each year, and the rate so far.
    columns: source synthetic type_group year failures dam_years cumulative_rate fitness
  dams_by_year:
    about: Large dams and their dam-years, by year of completion.
    columns: source synthetic year_completed dated type_group dams dam_years
  reporting_by_year:
    about: Reported failures per dam-year at the heights that the list covers, over the whole record.
    columns: source synthetic year failures dam_years rate lower upper events adjusted_years
  reporting_periods:
    about: The periods between large steps in reporting.
    columns: source synthetic first_year last_year failures dam_years rate p_value events level verdict
    own: {level: [float, ratio, "events per adjusted dam-year, over those of the fullest period"]}
  rates_comparison:
    about: Every figure of the two Ferrante papers beside ours.
    columns: source place cut group statistic printed from_counts from_rows note fitness fitness_note
    own: {fitness: [text, "", "the verdict on from_rows: good, caution or unfit"]}
