-- Every row of the inventory, classed. `unfit` says why a row cannot count whatever the parameters.
SELECT dam_id, name, state_of(state, dam_id) AS state,
    coalesce(nullif(coalesce(primary_type, type_list), 'tailings'), 'unknown') AS dam_type,
    holds_tailings(coalesce(primary_type, type_list), purposes, name) AS tailings,
    coalesce(hazard, 'unknown') AS hazard,
    possible_height(height_ft) AS height_ft,
    possible_year(year_completed) AS year_completed,
    source_row, override,
    CASE WHEN starts_with(override, 'exclude') THEN 'excluded by an override'
         WHEN source_row IN (SELECT source_row FROM secondary) THEN 'another structure of the same dam'
         WHEN regexp_matches(bad_cells, 'height_ft|year_completed|more cells') THEN 'bad cell' END AS unfit
FROM inventory_rows
