strict: true
may_be_empty: true
required: [[table], [action], [reason], [dam_id, name, row]]
fields:
  table: {kind: choice, aliases: [file], choices: {dams: [dam, inventory], failures: [failure, incidents]}}
  dam_id: {kind: text, identifier: true}
  name: {kind: text}
  year_failed: {kind: year}
  row: {aliases: [source row]}
  action: {kind: choice, choices: {exclude: [drop], match: [], set: []}}
  field: {kind: label, aliases: [column]}
  value: {kind: label, identifier: true}
  reason: {kind: label}
