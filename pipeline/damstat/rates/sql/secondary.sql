-- One dam per ID: the main structure where flagged, else the tallest. These are the other rows.
SELECT source_row
FROM inventory_rows
WHERE dam_id IN (SELECT dam_id FROM shared_ids)
QUALIFY row_number() OVER (
    PARTITION BY dam_id
    -- The keys after height only make the choice independent of the order of the rows.
    ORDER BY excluded, associated IS NOT DISTINCT FROM 'yes',
        possible_height(height_ft) DESC NULLS LAST, possible_year(year_completed),
        primary_type, type_list, name, purposes, hazard, state, source_row
) > 1
