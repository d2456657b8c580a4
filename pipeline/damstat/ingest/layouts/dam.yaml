# What an inventory and a failure list both say about a dam.
fields:
  dam_id:
    kind: text
    identifier: true
    aliases: [id, NID ID, NID number, NID no, NID, national ID, national dam ID, NPDP ID]
    # A state's list has its own numbers too, but other lists know a dam by its national ID.
    preferred: [NID ID, NID number, NID no, NID, national ID, national dam ID]
    preferred_cells: '[A-Z]{2}\d{5,6}'
    fallbacks: [federal ID]
    hints: [dam number, dam no, identifier]
  federal_id: {kind: text, identifier: true, descriptive: true}
  name: {kind: text, aliases: [dam name, dam], descriptive: true}
  height_ft:
    unit: ft
    aliases: [dam height, NID height]
    hints: [H, height of dam, max height, maximum height]
    typical: [12, 330]
    decides_count: true
  year_completed:
    kind: year
    aliases: [year built, built, completed, completion year]
    fallbacks: [year of completion, construction year, year of construction, year constructed]
  purposes: {kind: label, holds: purposes, aliases: [purpose, primary purpose], descriptive: true}
  primary_type: &dam_types
    kind: choice
    aliases: [primary dam type]
    first_word: true
    # The other letters are ICOLD's codes, which registers share.
    nid_codes: [RE, CN, RC, MS, ST, TC, OT]
    subclasses: {concrete: [gravity, buttress, arch, multi_arch]}
    choices:
      earth: [RE, TE, HF, earthfill, earthen, embankment, hydraulic fill, homogeneous, zoned]
      rockfill: [ER, rock, CFRD, concrete-faced rockfill, concrete face rockfill]
      gravity: [PG]
      buttress: [CB]
      arch: [VA]
      multi_arch: [MV, multiple arch]
      concrete: [CN, RC, RCC, roller-compacted, roller-compacted concrete]
      masonry: [MS]
      stone: [ST]
      timber_crib: [TC, timber]
      composite: []
      tailings: [debris]
      other: [OT]
  type_list: {<<: *dam_types, aliases: [dam type, dam types, type]}
  all_types: {kind: label, every_class_of: [type_list, primary_type]}
  hazard:
    kind: choice
    aliases: [hazard class, hazard potential]
    fallbacks: [hazard potential classification, downstream hazard potential, hazard classification]
    nid_codes: ["N"]
    choices: {high: [H], significant: [S], low: [L], undetermined: [U, "N", not available]}
  state: {kind: label}
  country: {kind: label, descriptive: true, unlike: [county]}
