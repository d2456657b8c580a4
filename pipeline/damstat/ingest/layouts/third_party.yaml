# Other people's layouts, recognised by their marks. The first that fits is taken. A layout adds to the plain names;
# schema.py says what each key means, and docs/own-data.md which layouts have met only made-up rows.
- name: NID
  # One entry serves every edition, the API, ArcGIS and the National Atlas: case and punctuation are ignored.
  # The names in capitals that break off are a shapefile's, which keeps ten letters.
  tables: [inventory, dams_to_predict]
  marks: [NID ID, NID Height]
  to_screen: true
  nid_codes: true
  century: 2000
  zero_is_missing: true
  columns:
    dam_id: [NID ID]
    federal_id: [Federal ID]
    name: [Dam Name, Name]
    height_ft: [NID Height (ft)]
    year_completed: [Year Completed, Year_Comp, YR_COMPL, YEAR_COMPL]
    primary_type: [Primary Dam Type, primaryDamTypeId, PRIMARY_DA]
    type_list: [Dam Types, damTypeIds, Dam Type]
    purposes: [Purposes, purposeIds, All_Purposes, Primary Purpose, primaryPurposeId, PRIMARY_PU]
    hazard: [Hazard Potential Classification, Hazard Potential, hazardId, publicHazardId, Hazard, NPDP_Hazard, HAZARD_POT]
    state: [State]
    status: [Dam Status]
    associated: ["Is Associated Structure?", isAssociatedStructureId, IS_ASSOCIA]
    updated: [Data Last Updated, Data Updated, Submit Date, DATA_UPDAT, SUBMIT_DAT]
    dam_height_m: [NID Height (ft)]
    hydraulic_height_m: [Hydraulic Height (ft), HYDRAULIC_ (ft)]
    listed_dam_height_m: [Dam Height (ft)]
    storage_m3:
      [NID Storage (acre-ft), NID_STORAG (acre-ft), Max Storage (acre-ft), MAX_STORAG (acre-ft), MAX_STOR (acre-ft)]
    crest_length_m: [Dam Length (ft)]
    embankment_volume_m3: [Volume (cubic yards)]
  others: [ID, Surface Area, Shape, Structural Height, Normal Storage, Foundation, Core Types, Operational Status]

- &global_dam_watch
  # It comes before GRanD, whose headers it took over. Its GRAND_ID is 0 for the dams that GRanD lacks.
  name: Global Dam Watch
  tables: [inventory, dams_to_predict]
  marks: [GDW_ID, DAM_HGT_M]
  to_screen: true
  unique_ids: true
  missing: ["-99"]
  columns: &global_columns
    dam_id: [GDW_ID]
    name: [DAM_NAME]
    country: [COUNTRY]
    year_completed: [YEAR_DAM]
    year_removed: [REM_YEAR]
    height_ft: [DAM_HGT (m)]
    purposes: [MAIN_USE]
    status: [TIMELINE]
    dam_height_m: [DAM_HGT (m)]
    storage_m3: [CAP (MCM)]
    crest_length_m: [DAM_LEN (m)]
  others: [ID, Shape, GRAND_ID]

# An extract that has lost its GDW_ID must not go by GRAND_ID.
- {<<: *global_dam_watch, marks: [YEAR_DAM, DAM_HGT_M]}

- <<: *global_dam_watch
  name: GRanD
  marks: [GRAND_ID, DAM_HGT_M]
  columns: {<<: *global_columns, dam_id: [GRAND_ID], year_completed: [YEAR]}
  others: [ID, Shape]

- name: ASDSO
  tables: [failures]
  marks: [NID Number, Incident Type, Incident Date]
  nid_codes: true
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
  tables: [inventory, failures]
  marks: [Dam Name, Dam Type, Dam Height (m), Year Completed]
  needs_no: [dam_id]
  caveat: read in the NPDP layout, which is untested on a real export. Check the funnel in the report.
