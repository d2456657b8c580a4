-- Every row of the inventory, classed. `barred` says why a row cannot count whatever the parameters.
SELECT dam_id, name, state_of(state, dam_id) AS state,
    coalesce(nullif(coalesce(primary_type, type_list), 'tailings'), 'unknown') AS dam_type,
    holds_tailings(coalesce(primary_type, type_list), purposes, name) AS tailings,
    coalesce(hazard, 'unknown') AS hazard,
    possible_height(height_ft) AS height_ft,
    possible_year(year_completed) AS year_completed,
    source_row, override,
    CASE WHEN excluded THEN 'overridden'
         WHEN source_row IN (SELECT source_row FROM secondary) THEN 'other_structure'
         WHEN regexp_matches(bad_cells, 'height_ft|year_completed|more cells') THEN 'bad_cell' END AS barred
FROM inventory_rows
