# Overtopping results as a long table. kd and su default to the toolbox's units.
strict: true
required: [[depth_ft], [kd], [su], [breach]]
fields:
  depth_ft: {unit: ft, aliases: [overtopping depth]}
  kd: {unit: ft/hr/psf, usual_unit: ft/hr/psf, aliases: [erodibility]}
  su: {unit: psf, usual_unit: psf, aliases: [shear strength]}
  breach: {aliases: [srp], probability: true}
