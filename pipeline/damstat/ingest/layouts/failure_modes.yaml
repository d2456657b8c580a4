first_text_is_name: true
strict: true
required: [[likelihood, likelihood_with_intervention, likelihood_without_intervention], [consequence]]
fields:
  name:
    kind: text
    aliases: [failure mode, mode]
    # Beside one of the others, PFM is only the mode's number.
    fallbacks: [potential failure mode, failure mode description, PFM description, PFM name, PFM]
  likelihood:
    kind: label
    aliases: [probability, annual probability]
    fallbacks:
      [APF, AFP, annual probability of failure, annual failure probability, annualized failure probability,
       probability of failure, failure probability, failure likelihood, likelihood of failure, likelihood category,
       failure likelihood category]
    probability: true
  consequence:
    kind: label
    aliases: [consequences]
    # Never the annualized life loss, which has the probability in it.
    fallbacks:
      [consequence level, consequence category, life loss, loss of life, incremental life loss, average life loss,
       estimated life loss, average incremental life loss, lives lost, fatalities]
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
