# The sources of failure_rates that ship with damstat, in the order in which they are shown.
# `caution` goes with every rate of the source, and `caution_factor` is by how many times it could move one.
# `files` and `settings` regenerate its totals.
us_2010_2018:
  label: US, 2010-2018
  kind: real
  scope: US dams of 40 ft or more, 2010-2018
  provenance: >-
    Totals from the 2018 National Inventory of Dams (US Army Corps of Engineers) and a 2024 export of the Dam Incident
    Database of the Association of State Dam Safety Officials.
  caution: only 6 of the record's 13 failures read as plain breaches (model-labelled), so its rate could be about half as high
  caution_factor: 2.2
  credit: >-
    Name, state and year are from the Dam Incident Database of the Association of State Dam Safety Officials. The
    readings are model-labelled, and no engineer has checked them.
  caveats: >-
    It counts reported failures only, and a quarter of the dam-years lie in states with at most one incident of any
    kind. By their descriptions only six of the 13 failures read as plain breaches: two are doubtful, three marginal and
    two not dam failures, and two other events may be missed ones (model-labelled; the table named_failures lists the
    13). Thirteen failures say little about any one type, vintage or height: both concrete failures are of Lake Delhi
    Dam, and one of them was seepage at a cofferdam.
  files: {inventory: nid_2018_national.csv.gz, failures: asdso_incidents_2024.csv}
  settings:
    rates.first_year: "2010"
    rates.last_year: "2018"
us_to_1988:
  label: US, to 1988
  kind: real
  scope: US dams of 15 m (49.2 ft) or more, from their completion to 1988
  provenance: >-
    Totals from the 2018 National Inventory of Dams and the US rows of a list of 169 large-dam failures worldwide
    (GitHub, aditisolanki0313/Dam-Failure). Its compiler is unknown; it looks like ICOLD's Bulletin 99.
  caution: the compiler of the failure list is unknown, so no failure can be checked
  caveats: >-
    The overall 4.2e-4 is a mean of 3.2e-3 to 1930, 3.1e-4 in 1931-1976 and 3.0e-5 after, and describes no period. The
    last is probably the list running out, so ask for --years 1931:1976. Dams up to age 5 failed seven times as often as
    older ones, but about 4.5 times once the calendar is allowed for. The list's compiler is unknown, and it names no
    source. It has no names or IDs, so no failure can be checked against the inventory, and a dam that was repaired adds
    its early years twice. The inventory lacks dams that were removed before 2018 without failing, which raises the
    rates of old vintages.
  files: {inventory: nid_2018_national.csv.gz, failures: world_large_failures_to_1991.csv}
  settings:
    input.failures.where.Country: USA
    input.failures.columns.H: height (m)
    input.failures.columns.constuction_year: year_completed
    rates.last_year: "1988"
    rates.min_height_ft: "49.2"
    rates.infant_cutoffs: "[2,4,5,6,8,10]"
ferrante_2011:
  label: Ferrante et al. 2011
  kind: paper
  scope: US dams of 40 ft or more, from their completion to 2006
  provenance: The counts printed by Ferrante, Sancaktar, Mitman and Wood 2011, from the NID and the NPDP database.
  caution: 39% of its failures have no height and are left out, so the true rate could be 1.6 times as high
  caution_factor: 1.6
  caveats: >-
    The paper's rows are not at hand, so its counts cannot be checked. It left out 396 failures that have no height,
    and its tailings dams are counted within its five types too.
ferrante_followup:
  label: Ferrante et al., follow-up
  kind: paper
  scope: US dams of 40 ft or more built since 1900, to 2006
  provenance: The counts printed by Ferrante, Bensi and Mitman, from the 2010 NID and the NPDP database.
  caution: its failures that have no height are left out, so the true rate could be higher
  caveats: >-
    It has two counts for the same 512,745 dam-years. Table 1 has all 139 failures. Table 3 has 96, because it drops
    early failures and keeps their dam-years. Three counts by height are illegible, and are inferred.
