# What the flags of `damstat hydrograph` say about a breach.
strict: true
fields:
  bottom_width_m: {unit: m}
  side_slope: {}
  failure_time_h: {unit: h}
  pipe_height_m: {unit: m}
  storage_exponent: {sign: positive}
