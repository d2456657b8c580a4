first_text_is_name: true
required: [[likelihood], [consequence]]
fields:
  name: {kind: text, aliases: [failure mode, mode]}
  likelihood: {kind: label, aliases: [probability, annual probability]}
  consequence: {kind: label, aliases: [consequences]}
  confidence: {kind: label}
  likelihood_confidence: {kind: label}
  consequence_confidence: {kind: label}
  kind: {kind: label}
  rationale: {kind: label}
