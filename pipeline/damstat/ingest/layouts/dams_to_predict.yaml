# Dams or pool levels: the inputs of a breach database, or an NID file.
role: dams
include: [dam, cases]
bounds: true
first_text_is_name: true
tolerant: true
required:
  - [water_depth_m, water_volume_m3, dam_height_m, storage_m3, pool_elevation_m]
fields:
  pool_elevation_m: {unit: m, aliases: [pool, pool level], sign: any}
  floor_elevation_m: {unit: m, aliases: [breach floor, invert elevation], sign: any}
