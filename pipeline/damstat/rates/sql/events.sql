-- Every row of the failure list with the classes of its life, which are the only ones that any rate uses.
WITH sorted AS (
    SELECT source_row AS incident_row, *, unusable IS NULL AND NOT in_inventory AS has_own_life FROM listed
), classes AS (
    SELECT incident_row, 'dam ' || d.source_row AS life, d.state, d.first_type, d.mixed, d.tailings, d.hazard,
        d.height_ft, d.year_completed, d.year_removed, NULL::INT AS first_failed
    FROM sorted JOIN matches AS d USING (incident_row) WHERE in_inventory
    UNION ALL
    SELECT incident_row, 'failure ' || o.source_row, o.state, o.first_type, o.mixed, o.tailings, o.hazard,
        o.height_ft, o.year_completed, NULL, o.first_failed
    FROM sorted AS s JOIN own_lives AS o ON s.dam_key = o.dam_key AND s.rebuilt_in IS NOT DISTINCT FROM o.rebuilt_in
    WHERE has_own_life
    UNION ALL
    -- A row that can never count belongs to no life.
    SELECT incident_row, NULL, state, coalesce(first_type, 'unknown'), mixed, tailings, coalesce(hazard, 'unknown'),
        height_ft, year_completed, NULL, year_failed
    FROM sorted WHERE NOT in_inventory AND NOT has_own_life
)
SELECT dam_id, name, country, date, year_failed, source_row, override, cause, dam_row, rebuilt, in_inventory, dam_key,
    elsewhere, barred, classes.* EXCLUDE (incident_row)
FROM listed JOIN classes ON incident_row = source_row
