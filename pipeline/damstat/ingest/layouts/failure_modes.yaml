first_text_is_name: true
strict: true
required: [[likelihood, likelihood_with_intervention, likelihood_without_intervention], [consequence]]
fields:
  name: {kind: text, aliases: [failure mode, mode]}
  likelihood: {kind: label, aliases: [probability, annual probability], probability: true}
  consequence: {kind: label, aliases: [consequences]}
  confidence: {kind: label}
  likelihood_confidence: {kind: label}
  consequence_confidence: {kind: label}
  kind: {kind: label}
  rationale: {kind: label}
  likelihood_with_intervention:
    {kind: label, aliases: [with intervention, probability with intervention], probability: true}
  likelihood_without_intervention:
    {kind: label, aliases: [without intervention, probability without intervention], probability: true}
  excluded: {kind: label}
  exclusion_reason: {kind: label, aliases: [reason for exclusion, reason excluded, excluded reason]}
