-- The rows of the inventory whose ID stands on more than one. There is one dam for each ID: the main
-- structure where flagged, else the tallest.
WITH ranked AS (
    SELECT source_row, dam_id, name, associated, possible_height(height_ft) AS height_ft,
        possible_year(year_completed) AS year_completed, possible_removal(year_removed, year_completed) AS removed,
        CASE WHEN NOT is_excluded(excluded, override) THEN coalesce(primary_type, all_types, type_list) END AS types,
        row_number() OVER (
            PARTITION BY dam_id
            -- The keys after height only make the choice independent of the order of the rows.
            ORDER BY is_excluded(excluded, override), associated IS NOT DISTINCT FROM 'yes',
                coalesce(status, 'standing') <> 'standing' OR year_removed IS NOT NULL,
                possible_height(height_ft) DESC NULLS LAST, possible_year(year_completed),
                primary_type, type_list, name, purposes, hazard, state, all_types, year_removed, source_row
        ) = 1 AS main
    FROM inventory_rows
    -- Counting the hashes first takes half the memory of counting millions of IDs.
    WHERE hash(dam_id) IN (SELECT hash(dam_id) FROM inventory_rows GROUP BY ALL HAVING count(*) > 1) AND dam_id IS NOT NULL
    QUALIFY count(*) OVER (PARTITION BY dam_id) > 1
), dated AS (
    -- A structure that was gone when the dam was completed is no part of it.
    SELECT *, coalesce(NOT main AND removed <= max(year_completed) FILTER (main) OVER (PARTITION BY dam_id), false)
        AS replaced
    FROM ranked WHERE real_id(dam_id) IS NOT NULL
)
SELECT * EXCLUDE (removed, types, every_type), is_mixed(every_type) AS mixed
FROM (SELECT *, string_agg(types, '/') FILTER (NOT replaced) OVER (PARTITION BY dam_id) AS every_type FROM dated)
