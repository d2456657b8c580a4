# A reservoir's storage, or its surface area, at several levels.
strict: true
required: [[elevation_m, depth_m], [storage_m3, area_m2]]
fields:
  elevation_m: {unit: m, aliases: [stage, elev, level, pool, pool elevation, pool level, water level, WSE], sign: any}
  depth_m: {unit: m, aliases: [height, water depth, head], sign: any}
  storage_m3: {unit: m3, aliases: [volume, water volume, capacity]}
  area_m2: {unit: m2, aliases: [surface area]}
