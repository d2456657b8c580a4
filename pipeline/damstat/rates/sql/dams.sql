-- Step 2 of 6: from the rows of the inventory, `inventory_rows`, to dams.

-- The rows of the inventory whose ID stands on more than one. There is one dam for each ID: the main
-- structure where flagged, else the tallest.
CREATE TABLE shared_rows AS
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
FROM (SELECT *, string_agg(types, '/') FILTER (NOT replaced) OVER (PARTITION BY dam_id) AS every_type FROM dated);

-- Rows of the inventory, classed. `barred` says why a row cannot count whatever the window and the height.
CREATE MACRO structures(table_name) AS TABLE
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
FROM query_table(table_name) AS i LEFT JOIN shared_rows AS s USING (source_row);

-- The same rows, each with its status, its reason and its dam-years.
CREATE MACRO with_status(table_name) AS TABLE
SELECT * EXCLUDE (barred, built, step), barred IS NULL AS eligible, finest_type(first_type, mixed) AS dam_type,
    CASE WHEN status = 'included' THEN years_at_risk(built, last_year_of(year_removed))::DOUBLE END AS dam_years
FROM (
    SELECT *,
        counted_from(year_completed, tailings) AS built,
        coalesce(barred, outside_population(height_ft, built, built, year_removed),
            CASE WHEN built IS NULL THEN 'undated' WHEN year_completed IS NULL THEN 'assumed_year' ELSE 'large' END
        ) AS reason_code
    FROM structures(table_name)
) JOIN reasons USING (reason_code);

CREATE VIEW dams AS
FROM with_status('inventory_rows');

-- The 2011 paper gives an undated dam the mean life of the dated large ones, tailings dams apart.
-- The table holds dams, with their number in `dams`.
CREATE MACRO mean_life(table_name) AS TABLE
SELECT round(sum(life * dams) FILTER (NOT tailings) / sum(dams) FILTER (NOT tailings), 1) AS mean_life,
    coalesce(round(sum(life * dams) FILTER (tailings) / sum(dams) FILTER (tailings), 1), mean_life) AS mean_life_tailings
FROM (SELECT *, getvariable('rates.last_year') - year_completed AS life FROM query_table(table_name))
WHERE year_completed IS NOT NULL AND outside_population(height_ft, year_completed, year_completed, year_removed) IS NULL;
