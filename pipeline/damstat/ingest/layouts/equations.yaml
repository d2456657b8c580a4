required: [[id], [quantity], [sql]]
fields:
  id: {kind: label, aliases: [equation]}
  quantity: {kind: label}
  sql: {kind: label, aliases: [expression, formula]}
  citation: {kind: label}
  standing: {kind: label}
  fitted_on: {kind: label}
