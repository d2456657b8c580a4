# The tables about the risk matrix and overtopping.
# A column is [type, unit, description]; a table may redefine one under `own`.
columns:
  name: [text, "", the name as the input gives it]
  source_row: [int, "", "row of the input file as a spreadsheet numbers it, the header included"]
  unit: [text, "", unit of this row's values]
  source: [text, "", "inventory (your rows), example (synthetic), ferrante_2011, ferrante_followup, us_2010_2018 or us_to_1988"]
  synthetic: [bool, "", true if the row comes from made-up data]
  dam_years: [float, dam-years, years at risk within the window]
  cut: [text, "", how the dams are divided]
  group: [text, "", the group within the cut]
  failures: [int, failures, number of failures]
  rate: [float, per dam-year, failures over dam-years]
  lower: [float, per dam-year, exact Poisson lower 95% limit]
  upper: [float, per dam-year, exact Poisson upper 95% limit]
  caveat: [text, "", the warning of an uneven record]
  fitness: [text, "", "good or caution; an unfit rate is never the anchor"]
  note: [text, "", the reason for a caution]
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
  likelihood_with_intervention: [text, "", likelihood with intervention as given]
  position_with_intervention: [text, "", position by the likelihood with intervention]
  probability_low_with_intervention: [float, per year, least annual probability with intervention]
  probability_high_with_intervention: [float, per year, greatest annual probability with intervention]
  likelihood_without_intervention: [text, "", likelihood without intervention as given]
  position_without_intervention: [text, "", position by the likelihood without intervention]
  probability_low_without_intervention: [float, per year, least annual probability without intervention]
  probability_high_without_intervention: [float, per year, greatest annual probability without intervention]
  excluded: [text, "", "why the mode is on no matrix and in no total: non-credible, not a risk driver, or just yes"]
  exclusion_reason: [text, "", the team's reason for excluding the mode]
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
  annual_probability_upper: [float, per year, the same if every flood deeper than the tables breaches; missing if shallow floods are left out]
  is_lower_bound: [bool, "", true if floods outside the loading or the grids could add to the annual probability]

tables:
  risk_modes:
    about: Failure modes on the risk matrix, and those that were excluded from it.
    columns: >-
      name likelihood consequence confidence kind position next_step highlight likelihood_confidence
      consequence_confidence rationale first_row last_row first_level last_level probability_low probability_high
      loss_low loss_high source_row excluded exclusion_reason likelihood_with_intervention position_with_intervention
      likelihood_without_intervention position_without_intervention
      probability_low_with_intervention probability_high_with_intervention
      probability_low_without_intervention probability_high_without_intervention
  risk_totals:
    about: The modes of each kind added up, as a range.
    columns: >-
      kind modes probability_low probability_high annual_loss_low annual_loss_high unit position
      position_with_intervention position_without_intervention
      probability_low_with_intervention probability_high_with_intervention
      probability_low_without_intervention probability_high_without_intervention
  risk_anchor:
    about: The historical rate and the guidelines that are drawn on the matrix.
    columns: >-
      source synthetic cut group failures dam_years rate lower upper caveat probability_guideline life_loss_guideline
      fitness note scope clustered_lower clustered_upper
    own:
      scope: [text, "", "the dams and years that the group is taken from, with every restriction"]
      clustered_lower: [float, per dam-year, lower 95% limit that allows for failures that come together]
      clustered_upper: [float, per dam-year, upper 95% limit that allows for them]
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
    columns: annual_probability annual_probability_upper synthetic is_lower_bound note
    own:
      note: [text, "", "why it is a lower bound, or what it rests on"]
