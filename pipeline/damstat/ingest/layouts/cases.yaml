# A breach database. schema.py says what each key means.
role: breach
bounds: true
first_text_is_name: true
required:
  - [water_depth_m, water_volume_m3, dam_height_m, storage_m3, breach_height_m]
  - [breach_width_m, peak_outflow_m3s, failure_time_h, eroded_volume_m3, tf1_h, tf2_h, tf3_h]
fields:
  case_id: {kind: text, aliases: [id, "no", number], descriptive: true}
  name: {kind: text, aliases: [dam, dam name, case, case name, scenario, dam and location], descriptive: true}
  country: {kind: label, descriptive: true}
  year_completed: {kind: year, aliases: [built, year built], incidental: true}
  year_failed: {kind: year, aliases: [failed], incidental: true}
  construction: {kind: label}
  failure_mode:
    kind: choice
    aliases: [mode]
    first_word: true
    choices:
      overtopping: [O, OT, overtop, overtopped, overflow, OF, OS, OW]
      piping: [P, IE, internal erosion]
      seepage: []
      sliding: [slide]
      foundation: []
      other: []
  dam_type:
    kind: choice
    aliases: [type]
    choices:
      homogeneous: [HD, homogeneous earthfill, homogenous]
      zoned: [ZD, zoned earthfill, zoned fill]
      core_wall: [DC]
      concrete_face: [FD, concrete faced]
      rockfill: []
  erodibility:
    kind: choice
    choices:
      high: [HE, H, erodible, highly erodible]
      medium: [ME, M, moderate]
      low: [LE, L, resistant, erosion resistant]
  dam_height_m: {unit: m, aliases: [hd, height], sign: positive, typical: [1, 200]}
  water_depth_m: {unit: m, aliases: [hw], sign: positive, typical: [0.5, 200]}
  water_volume_m3: {unit: m3, aliases: [Vw], sign: positive, typical: [2000, 1.0e+11]}
  storage_m3: {unit: m3, aliases: [S, Vd], sign: positive, typical: [2000, 1.0e+11]}
  breach_height_m: {unit: m, aliases: [hb], sign: positive, typical: [0.5, 200]}
  embankment_width_m: {unit: m, aliases: [W, Wavg], sign: positive}
  crest_width_m: {unit: m, aliases: [Wc, C]}
  base_width_m: {unit: m, aliases: [Wb]}
  crest_length_m: {unit: m, aliases: [L], sign: positive}
  embankment_volume_m3: {unit: m3, aliases: [Vemb], sign: positive}
  upstream_slope: {aliases: [Zu]}
  downstream_slope: {aliases: [Zd]}
  surface_area_m2: {unit: m2, aliases: [A]}
  formation_factor_m4: {unit: m4, aliases: [Vwhw]}
  erosion_rate_m_h: {unit: m_h, aliases: [k], sign: positive}
  breach_shape: {kind: label, aliases: [shape], descriptive: true}
  breach_width_m: {unit: m, aliases: [B, Bave, Bavg], typical: [1, 1000]}
  top_width_m: {unit: m, aliases: [Bt, Btop]}
  bottom_width_m: {unit: m, aliases: [Bb, Bbot]}
  side_slope: {aliases: [Z]}
  eroded_volume_m3: {unit: m3, aliases: [Ver]}
  failure_time_h: {unit: h, aliases: [tf], words: [short, long], typical: [0.05, 24]}
  tf1_h: {unit: h, words: [short, long]}
  tf2_h: {unit: h, words: [short, long]}
  tf3_h: {unit: h, words: [short, long]}
  tf4_h: {unit: h, words: [short, long]}
  peak_outflow_m3s: {unit: m3s, aliases: [Qp], typical: [1, 200000]}
  peak_method: {kind: label, aliases: [Qp method], descriptive: true}
  references: {kind: label, aliases: [refs], descriptive: true}
