source: Computed by damstat from the 2018 National Inventory of Dams (US Army Corps of Engineers, as carried by the R
  package dams). us_2010_2018 takes its failures from a 2024 export of the Dam Incident Database of the Association of
  State Dam Safety Officials. us_to_1988 takes them from the US rows of a list of large-dam failures on GitHub
  (aditisolanki0313/Dam-Failure), whose compiler is unknown.
terms: Sums by group, with credit to those who keep the databases. No row of any of their files is here.
obtained: python tools/us_totals.py FOLDER, with the three files in FOLDER. The settings of each run and its caveats
  are in pipeline/damstat/rates/sources.yaml, and in the table rate_sources of every run.
sha256: 539db933875479e30b006d1e1cdd5998a172bd46d01f1d0a46e96a369004a8b1
