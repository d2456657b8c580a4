include: [dam]
tolerant: true
joins_by_id: true
companion: failures
required: [[dam_id], [height_ft], [year_completed]]
optional: [year_completed]
hints: {year_completed: [year]}
fields:
  year_removed: {kind: year, aliases: [removal year, year of removal], descriptive: true, decides_count: true}
  status:
    kind: choice
    aliases: [dam status]
    descriptive: true
    decides_count: true
    choices:
      standing: [active, existing, operating, operational, in operation, in service, modified]
      planned: [proposed]
      under_construction: []
      removed: [destroyed, demolished, decommissioned, deleted, replaced, subsumed]
  associated:
    kind: choice
    aliases: [is associated structure]
    choices: {"yes": ["Y", "true", "1"], "no": ["N", "false", "0"]}
  updated: {kind: date, aliases: [data last updated], incidental: true}
