# How often the pool reaches each level: a depth over the crest, which is negative below it, or an elevation.
strict: true
required: [[depth_ft, elevation_ft], [aep, return_period]]
fields:
  depth_ft: {unit: ft, aliases: [overtopping depth], sign: any}
  elevation_ft:
    unit: ft
    aliases: [stage, pool, pool elevation, pool level, peak stage, reservoir elevation, water surface elevation, WSEL]
    sign: any
  return_period:
    aliases: [return period years, return period yr, return period yrs, recurrence interval, recurrence interval years]
    sign: positive
  aep:
    aliases: [ace, annual exceedance probability, annual chance exceedance, probability]
    fallbacks: [aep percent, aep pct, percent chance exceedance]
    sign: positive
    probability: true
