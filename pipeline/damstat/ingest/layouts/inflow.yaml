# The flow into a reservoir, against the time since its breach began.
strict: true
required: [[time_h], [inflow_m3s]]
fields:
  time_h: {unit: h, aliases: [t, elapsed time], sign: any}
  inflow_m3s: {unit: m3s, aliases: [flow, discharge, Q]}
