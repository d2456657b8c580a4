# What an inventory and a failure list both say about a dam.
fields:
  dam_id: {kind: text, aliases: [id, NID ID, NID number, NID, NPDP ID]}
  name: {kind: text, aliases: [dam name, dam]}
  height_ft: {unit: ft, aliases: [dam height, NID height], typical: [12, 330]}
  year_completed: {kind: year, aliases: [year built, built, completed, completion year]}
  purposes: {kind: label, aliases: [purpose, primary purpose]}
  primary_type: &dam_types
    kind: choice
    aliases: [primary dam type]
    first_word: true
    choices:
      earth: [RE, HF, earthfill, earthen, embankment, hydraulic fill, homogeneous, zoned]
      rockfill: [ER, rock]
      gravity: [PG]
      buttress: [CB]
      arch: [VA]
      multi_arch: [MV, multiple arch]
      concrete: [CN, RC, RCC, roller-compacted, roller-compacted concrete]
      masonry: [MS]
      stone: [ST]
      timber_crib: [TC, timber]
      tailings: [debris]
      other: [OT]
  type_list: {<<: *dam_types, aliases: [dam type, dam types, type]}
  hazard:
    kind: choice
    aliases: [hazard class, hazard potential]
    choices: {high: [H], significant: [S], low: [L], undetermined: [U, "N", not available]}
  state: {kind: label}
