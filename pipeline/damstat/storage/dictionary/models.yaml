# The tables of the models that are fitted to the rates.
# A column is [type, unit, description]; a table may redefine one under `own`.
columns:
  note: [text, "", what a reader should know about the row]
  source: [text, "", "inventory (your rows), example (synthetic), us_2010_2018, us_to_1988, ferrante_2011 or ferrante_followup"]
  synthetic: [bool, "", true if the row comes from made-up data]
  dam_years: [float, dam-years, years at risk within the window]
  age: [float, years, age of the dam]
  cut: [text, "", how the dams are divided]
  group: [text, "", the group within the cut]
  failures: [int, failures, number of failures]
  rate: [float, per dam-year, failures over dam-years]
  model: [text, "", poisson or censored_exponential]
  prior: [text, "", informative or jeffreys]
  mean: [float, per dam-year, posterior mean]
  p05: [float, per dam-year, posterior 5th percentile]
  p95: [float, per dam-year, posterior 95th percentile]
  density: [float, per log cycle, probability density of log10 of the rate]
  at_risk: [int, dams, dams at risk at this age]
  survival: [float, probability, "chance of no failure up to this age, given none up to from_age"]
  from_age: [int, years, the age from which enough dams are at risk for a curve]
  clustering: [float, ratio, the variance ratio by which the failures and dam-years were divided]
  factor: [text, "", "type_group, era, height, age or period"]
  level: [text, "", level of the factor]
  rate_ratio: [float, ratio, "rate over that of the reference level, with the other factors equal"]
  dispersion_years: [float, ratio, Pearson variance ratio of yearly counts about the fit by periods]
  dispersion_cells: [float, ratio, Pearson chi-square of the fit's cells over its degrees of freedom]
  fitness: [text, "", "good, caution or unfit"]
  fitness_note: [text, "", the reason for the fitness]
  prior_p05: [float, per dam-year, the prior's 5th percentile]
  prior_p95: [float, per dam-year, the prior's 95th percentile]

tables:
  prior_sensitivity:
    about: The Poisson-Gamma posterior under a range of priors.
    columns: source synthetic group prior prior_p05 prior_p95 mean p05 p95 fitness
    own: {prior: [text, "", "informative, or how the prior differs from it"]}
  failure_posteriors:
    about: Bayesian estimates of the rates.
    columns: source synthetic cut group model prior mean p05 p95 fitness fitness_note clustering
  posterior_densities:
    about: The informative prior and its posteriors, as curves.
    columns: source synthetic group rate density
  survival_curve:
    about: The Kaplan-Meier curve of age at first failure, with late entry.
    columns: source synthetic age at_risk failures survival lower upper fitness from_age
    own:
      lower: [float, probability, "lower 95% limit (Greenwood, log-log)"]
      upper: [float, probability, upper 95% limit]
  rate_ratios:
    about: Poisson regression on type, era, height and age together, comparing dams within each calendar year.
    columns: source synthetic factor level failures dam_years rate_ratio lower upper note fitness fitness_note
    own:
      lower: [float, ratio, "lower 95% Wald limit, widened for clustering"]
      upper: [float, ratio, upper 95% limit]
  regression_fit:
    about: The regression as a whole.
    columns: source synthetic failures dispersion_years dispersion_cells note
  rate_doubts:
    about: The doubts of each record, by which any group of its rate_cells is judged. The first that applies gives the fitness.
    columns: >-
      source synthetic rank code fitness has_rate scope note first_year last_year needs measure types low high
      excess_per_failure record_clustering
    own:
      rank: [int, "", "the order of the doubts, gravest first"]
      code: [text, "", the doubt's code]
      has_rate: [bool, "", false if a group with this doubt has no rate at all]
      scope: [text, "", record or group]
      note: [text, "", the doubt in words]
      first_year: [int, year, first year of the window that it is about]
      last_year: [int, year, last year of that window; empty for every window]
      needs: [text, "", "it is only about groups that go by this class: type, hazard, year or state"]
      measure: [text, "", it is only about groups in which this sum or share is from low to under high]
      types: [text, "", the types whose share of the dam-years is the measure types_share]
      low: [float, "", least value of the measure]
      high: [float, "", the value that the measure must be under]
      excess_per_failure: [float, ratio, what bad years add to a group's variance ratio for each of its failures]
      record_clustering: [float, ratio, the variance ratio of all large dams in the window]
  named_failures:
    about: The failures that a shipped record counts, by name, each with a model-labelled reading that changes no count.
    columns: source synthetic name state year reading why credit
    own:
      name: [text, "", name of the dam]
      state: [text, "", its state]
      year: [int, year, year of the failure]
      reading: [text, "", "model-labelled: plain breach, doubtful, marginal or not a dam failure"]
      why: [text, "", "model-labelled: why it does not read as a plain breach"]
      credit: [text, "", where the facts and the reading come from]
