include: [dam]
tolerant: true
joins_by_id: true
companion: inventory
may_be_empty: true
required: [[year_failed, date], [dam_id, height_ft]]
optional: [height_ft]
fields:
  year_failed:
    kind: year
    aliases: [failure year, year of failure, failed]
    fallbacks: [incident year, year incident, year of incident]
  date: {kind: date, year_in: year_failed, aliases: [date failed, failure date, date of failure, incident date]}
  event:
    kind: choice
    decides_count: true
    aliases: [incident type, incident class, event type, classification, failure, dam failure]
    choices:
      failure: ["yes", "Y", "true", "1", dam failure, failed, breach, breached]
      non-failure: ["no", "N", "false", "0", incident, no failure, not failed, did not fail, near miss, NF]
      unknown: []
  release:
    kind: choice
    decides_count: true
    aliases: [uncontrolled release, uncontrolled release of the reservoir, uncontrolled release of reservoir]
    choices: {failure: ["yes", "Y", "true"], non-failure: ["no", "N", "false"], unknown: []}
  cause: {kind: label, aliases: [failure cause, failure mode, incident driver], descriptive: true}
