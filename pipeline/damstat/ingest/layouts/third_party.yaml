# Other people's layouts, recognised by their marks. The first that fits is taken.
- name: NID
  # One entry serves the 2013, 2018 and current editions: case and punctuation are ignored.
  tables: [inventory, dams_to_predict]
  marks: [NID ID, NID Height]
  century: 2000
  zero_is_missing: true
  columns:
    dam_id: [NID ID]
    name: [Dam Name]
    height_ft: [NID Height (ft)]
    year_completed: [Year Completed, Year_Comp]
    primary_type: [Primary Dam Type]
    type_list: [Dam Types, Dam Type]
    purposes: [Purposes, Primary Purpose]
    hazard: [Hazard Potential Classification, Hazard, NPDP_Hazard]
    state: [State]
    associated: ["Is Associated Structure?"]
    updated: [Data Last Updated, Submit Date]
    dam_height_m: [NID Height (ft)]
    storage_m3: [NID Storage (acre-ft), Max Storage (acre-ft)]
    crest_length_m: [Dam Length (ft)]
    embankment_volume_m3: [Volume (cubic yards)]

- name: ASDSO
  tables: [failures]
  marks: [NID Number, Incident Type, Incident Date]
  # The web table's filter widgets trail its first headers.
  strip: "^(.*?(?=Select value)|Dam Name|Incident Date)(Select value.*)?x$"
  columns:
    dam_id: [NID Number]
    name: [Dam Name]
    height_ft: [Dam Height]
    year_completed: [Year Completed]
    type_list: [Dam Type]
    purposes: [Primary Purposes]
    hazard: [Downstream Hazard Potential]
    state: [State]
    date: [Incident Date]
    event: [Incident Type]
    cause: [Incident Driver]

- name: NPDP
  # With no columns of its own, a layout takes the plain layout's names.
  tables: [inventory, failures]
  marks: [Dam Name, Dam Type, Dam Height (m), Year Completed]
  needs_no: [dam_id]
  caveat: read in the NPDP layout, which is untested on a real export. Check the funnel in the report.
