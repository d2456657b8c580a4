source: The name, state and year of each failure that us_2010_2018 counts, from a 2024 export of the Dam Incident
  Database of the Association of State Dam Safety Officials (ASDSO).
terms: Three facts of each event, with credit to ASDSO. None of the database's descriptions is here.
obtained: The columns reading and why are model-labelled. A language model read the database's description of each
  event, and no engineer has checked them. They change no count. A test holds the other columns to the export when
  DAMSTAT_REAL_DATA names its folder.
sha256: cc8d7bc11f4b4699dc82211bd83e1e5cf31655a31f5bc3b0fd747331a9a4ddd6
