include: [dam]
tolerant: true
required: [[dam_id], [height_ft], [year_completed]]
fields:
  associated:
    kind: choice
    aliases: [is associated structure]
    choices: {"yes": ["Y", "true", "1"], "no": ["N", "false", "0"]}
  updated: {kind: date, aliases: [data last updated], incidental: true}
