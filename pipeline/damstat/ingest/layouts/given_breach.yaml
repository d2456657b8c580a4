# What the flags of `damstat hydrograph` say about a breach and its reservoir.
strict: true
fields:
  bottom_width_m: {unit: m}
  side_slope: {}
  failure_time_h: {unit: h}
  pipe_height_m: {unit: m}
  storage_exponent: {sign: positive}
  trigger_time_h: {unit: h}
  trigger_level_m: {unit: m, sign: any}
  initial_depth_m: {unit: m, sign: any}
  spillway_width_m: {unit: m, sign: positive}
  spillway_height_m: {unit: m, sign: any}
  interval_h: {unit: h, sign: positive}
