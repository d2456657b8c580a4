# A spillway's rating table. A depth is above the breach floor, and a head above the spillway's crest.
strict: true
required: [[elevation_m, depth_m, head_m], [flow_m3s]]
fields:
  elevation_m: {unit: m, aliases: [stage, elev, level, pool, pool elevation, pool level, water level, WSE], sign: any}
  depth_m: {unit: m, aliases: [height, water depth], sign: any}
  head_m: {unit: m}
  flow_m3s: {unit: m3s, aliases: [discharge, outflow, Q, spillway, spillway flow, spillway discharge, capacity]}
