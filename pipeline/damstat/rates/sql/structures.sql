-- Every row of the inventory, classed. `barred` says why a row cannot count whatever the window and the height.
SELECT i.dam_id, i.name, state_of(state, i.dam_id) AS state,
    coalesce(nullif(coalesce(primary_type, type_list), 'tailings'), 'unknown') AS first_type,
    CASE WHEN s.main THEN s.mixed ELSE primary_type IS NULL AND is_mixed(all_types) END AS mixed,
    holds_tailings(coalesce(primary_type, type_list), purposes, i.name) AS tailings,
    coalesce(hazard, 'unknown') AS hazard,
    possible_height(i.height_ft) AS height_ft,
    possible_year(i.year_completed) AS year_completed,
    possible_removal(year_removed, i.year_completed) AS year_removed,
    source_row, override,
    CASE WHEN is_excluded(excluded, override) THEN 'overridden'
         WHEN NOT s.main THEN 'other_structure'
         WHEN ragged THEN 'bad_cell'
         WHEN status IN ('planned', 'under_construction') THEN 'not_built'
         WHEN status = 'removed' AND possible_removal(year_removed, i.year_completed) IS NULL THEN 'removed_undated'
    END AS barred
FROM inventory_rows AS i LEFT JOIN shared_rows AS s USING (source_row)
