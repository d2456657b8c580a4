# The flow into a reservoir against time. With dates, time_h counts from the first row.
strict: true
required: [[time_h, date], [inflow_m3s]]
fields:
  time_h: {unit: h, clock: true, aliases: [t, elapsed time, time of day, clock time], sign: any}
  date: {kind: date, clock: true, aliases: [date time, date and time, timestamp]}
  inflow_m3s: {unit: m3s, aliases: [flow, discharge, Q]}
