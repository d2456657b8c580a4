-- Step 2 of 6: from the rows of the inventory, `inventory_rows`, to dams.

-- The rows of the inventory whose ID stands on more than one. They are the structures of one dam, except that those
-- that were gone when it was completed are an earlier dam. A dam is its main structure where flagged, else its tallest.
CREATE TABLE shared_rows AS
WITH shared AS MATERIALIZED (
    SELECT * REPLACE (possible_height(height_ft) AS height_ft, possible_year(year_completed) AS year_completed,
            is_excluded(excluded, override) AS excluded),
        possible_removal(year_removed, year_completed) AS removed, associated IS NOT DISTINCT FROM 'yes' AS is_dike,
        coalesce(status, 'standing') <> 'standing' OR year_removed IS NOT NULL AS is_gone
    FROM inventory_rows
    -- Counting the hashes first takes half the memory of counting millions of IDs.
    WHERE hash(dam_id) IN (SELECT hash(dam_id) FROM inventory_rows GROUP BY ALL HAVING count(*) > 1) AND dam_id IS NOT NULL
    QUALIFY count(*) OVER (PARTITION BY dam_id) > 1
), successors AS (
    SELECT old.source_row, min(new.year_completed) AS next_completed
    FROM shared AS old JOIN shared AS new USING (dam_id)
    WHERE old.removed <= new.year_completed AND old.source_row <> new.source_row AND NOT (new.excluded OR new.is_dike)
    GROUP BY old.source_row
), ranked AS (
    SELECT *, row_number() OVER (
        PARTITION BY dam_id
        -- The keys after height only make the choice independent of the order of the rows.
        ORDER BY excluded, is_dike, is_gone, next_completed DESC NULLS FIRST, height_ft DESC NULLS LAST, year_completed,
            primary_type, type_list, name, purposes, hazard, state, all_types, year_removed, source_row
    ) AS rank
    FROM shared LEFT JOIN successors USING (source_row)
    WHERE real_id(dam_id) IS NOT NULL
), dated AS (
    -- `replaced_in` tells the earlier dams of an ID apart, and is missing for the last.
    SELECT *, CASE WHEN rank > 1 AND removed <= max(year_completed) FILTER (rank = 1) OVER (PARTITION BY dam_id)
        THEN next_completed END AS replaced_in
    FROM ranked
), of_one_dam AS (
    SELECT source_row, dam_id, replaced_in, name, associated, height_ft, year_completed, meets_where,
        row_number() OVER (dam ORDER BY excluded, is_dike, CASE WHEN replaced_in IS NOT NULL THEN height_ft END DESC NULLS LAST,
            rank) = 1 AS main,
        string_agg(coalesce(primary_type, all_types, type_list), '/') FILTER (NOT excluded) OVER dam AS every_type
    FROM dated WINDOW dam AS (PARTITION BY dam_id, replaced_in)
)
SELECT * EXCLUDE (every_type), is_mixed(every_type) AS mixed FROM of_one_dam;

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
    source_row, override, country, i.meets_where,
    CASE WHEN is_excluded(excluded, override) THEN 'overridden'
         WHEN NOT s.main THEN 'other_structure'
         WHEN ragged THEN 'bad_cell'
         WHEN status IN ('planned', 'under_construction') THEN 'not_built'
         WHEN status = 'removed' AND possible_removal(year_removed, i.year_completed) IS NULL THEN 'removed_undated'
    END AS barred
FROM query_table(table_name) AS i LEFT JOIN shared_rows AS s USING (source_row);

-- The same rows, each with its status, its reason and its dam-years.
CREATE MACRO with_status(table_name) AS TABLE
SELECT * EXCLUDE (barred, built, ended, step), barred IS NULL AS eligible,
    CASE WHEN status = 'included' THEN greatest(0, closed_at(built, ended) - opened_at(built))::DOUBLE END AS dam_years
FROM (
    SELECT *,
        coalesce(barred, outside_population(height_ft, built, built, year_removed),
            CASE WHEN built IS NULL THEN 'undated' END,
            CASE selected AND has_asked_age(year_completed, ended)
                WHEN true THEN CASE WHEN year_completed IS NULL THEN 'assumed_year' ELSE 'large' END
                WHEN false THEN 'not_selected' ELSE 'unclassed' END
        ) AS reason_code
    FROM (
        SELECT *, finest_type(first_type, mixed) AS dam_type, counted_from(year_completed, tailings) AS built,
            last_year_of(year_removed) AS ended,
            meets_question(dam_type, tailings, hazard, state, height_ft, year_completed, meets_where) AS selected
        FROM structures(table_name)
    )
) JOIN reasons USING (reason_code);

CREATE VIEW dams AS
FROM with_status('inventory_rows');

-- The dams that may count in some window at some height. Their status need not be worked out.
CREATE VIEW eligible_dams AS
FROM structures('inventory_rows') WHERE barred IS NULL;

-- The 2011 paper gives an undated dam the mean life of the dated large ones, tailings dams apart.
-- The table holds dams, with their number in `dams`.
CREATE MACRO mean_life(table_name) AS TABLE
SELECT round(sum(life * dams) FILTER (NOT tailings) / sum(dams) FILTER (NOT tailings), 1) AS mean_life,
    coalesce(round(sum(life * dams) FILTER (tailings) / sum(dams) FILTER (tailings), 1), mean_life) AS mean_life_tailings
FROM (SELECT *, getvariable('rates.last_year') - year_completed AS life FROM query_table(table_name))
WHERE year_completed IS NOT NULL AND outside_population(height_ft, year_completed, year_completed, year_removed) IS NULL;
