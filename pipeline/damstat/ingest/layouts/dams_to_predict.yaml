# Dams or pool levels: the inputs of a breach database, or an NID file.
role: dams
include: [dam, cases]
bounds: true
first_text_is_name: true
tolerant: true
required:
  - [water_depth_m, water_volume_m3, dam_height_m, storage_m3, pool_elevation_m]
unused:
  [height_ft, year_completed, year_failed, hazard, state, country, federal_id, case_id, base_width_m, formation_factor_m4,
   breach_shape, breach_width_m, top_width_m, bottom_width_m, side_slope, eroded_volume_m3, failure_time_h, tf1_h, tf2_h,
   tf3_h, tf4_h, peak_outflow_m3s, peak_method, references]
fields:
  # As in cases.yaml, and then the types that get a warning or no prediction.
  dam_type:
    kind: choice
    aliases: [type]
    first_word: true
    choices:
      homogeneous: [HD, homogeneous earthfill, homogenous]
      zoned: [ZD, zoned earthfill, zoned fill]
      core_wall: [DC, concrete core wall]
      concrete_face: [FD, concrete faced, concrete facing, CFRD, concrete faced rockfill, concrete face rockfill]
      rockfill: [ER]
      earth: [TE, earthfill, earthen, embankment]
      tailings: [tailings dam, mine tailings]
      concrete: [PG, VA, CB, MV, RCC, gravity, arch, buttress, multi arch, multiple arch, roller compacted]
      masonry: []
      timber_crib: [timber]
  unknown_type: {kind: label, unknown_class_of: [dam_type, primary_type, type_list]}
  pool_elevation_m: {unit: m, aliases: [pool, pool level], sign: any}
  floor_elevation_m: {unit: m, aliases: [breach floor, invert elevation], sign: any}
  # An inventory's other heights, which screening prefers to the NID height in dam_height_m.
  hydraulic_height_m: {unit: m, sign: positive, descriptive: true}
  listed_dam_height_m: {unit: m, sign: positive, descriptive: true}
