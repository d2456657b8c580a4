strict: true
required: [[depth_ft], [aep]]
fields:
  depth_ft: {unit: ft, aliases: [overtopping depth]}
  aep:
    aliases: [ace, annual exceedance probability, annual chance exceedance, probability]
    fallbacks: [aep percent, aep pct, percent chance exceedance]
    sign: positive
    probability: true
