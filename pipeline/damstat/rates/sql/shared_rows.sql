-- The rows of the inventory whose ID stands on more than one. There is one dam for each ID: the main
-- structure where flagged, else the tallest.
SELECT source_row, dam_id, name, associated, possible_height(height_ft) AS height_ft,
    possible_year(year_completed) AS year_completed,
    row_number() OVER (
        PARTITION BY dam_id
        -- The keys after height only make the choice independent of the order of the rows.
        ORDER BY is_excluded(excluded, override), associated IS NOT DISTINCT FROM 'yes',
            coalesce(status, 'standing') <> 'standing' OR year_removed IS NOT NULL,
            possible_height(height_ft) DESC NULLS LAST, possible_year(year_completed),
            primary_type, type_list, name, purposes, hazard, state, all_types, year_removed, source_row
    ) = 1 AS main,
    is_mixed(string_agg(coalesce(primary_type, all_types, type_list), '/')
        FILTER (NOT is_excluded(excluded, override)) OVER (PARTITION BY dam_id)) AS mixed
FROM inventory_rows
-- Counting the hashes first takes half the memory of counting millions of IDs.
WHERE hash(dam_id) IN (SELECT hash(real_id(dam_id)) FROM inventory_rows GROUP BY ALL HAVING count(*) > 1)
    AND real_id(dam_id) IS NOT NULL
QUALIFY count(*) OVER (PARTITION BY dam_id) > 1
