-- Step 5 of 6: the lives and failures that count. These are views, so that they follow any change of the rules.

-- Every row of the failure list with its status and its reason. A failure counts only if its life does.
CREATE VIEW failures AS
WITH started AS (
    SELECT *, getvariable('rates.undated_failures') = 'assumed' AS assumed,
        year_completed IS NOT NULL OR (assumed AND NOT in_inventory) AS has_age,
        CASE WHEN in_inventory OR year_completed IS NOT NULL THEN counted_from(year_completed, tailings)
             WHEN assumed THEN (first_failed - getvariable('rates.undated_failure_age'))::DECIMAL(6, 1)
             WHEN getvariable('rates.undated_dams') <> 'exclude' THEN least(counted_from(NULL, tailings), first_failed)
        END AS built
    FROM events
), decided AS (
    SELECT *,
        coalesce(
            -- A dam that fails during construction has begun by then.
            outside_population(height_ft, built, CASE WHEN in_inventory THEN built ELSE first_failed END, year_removed),
            CASE WHEN built IS NULL OR (year_completed IS NULL AND getvariable('rates.undated_failures') = 'exclude')
                 THEN 'undated' END) AS life_outside,
        in_window(year_failed) AS in_window,
        coalesce(barred, CASE WHEN NOT in_window THEN 'outside_window' END, life_outside,
            CASE WHEN in_inventory THEN 'matched'
                 WHEN year_completed > year_failed THEN 'during_construction'
                 WHEN rebuilt THEN 'rebuilt'
                 ELSE 'unmatched' END) AS reason_code
    FROM started
)
SELECT * EXCLUDE (assumed, step), finest_type(first_type, mixed) AS dam_type,
    CASE WHEN has_age THEN year_failed - built WHEN assumed THEN getvariable('rates.undated_failure_age') END::DOUBLE AS age
FROM decided JOIN reasons USING (reason_code);

-- Who is at risk, from `built` to `until`, at every height. Like dams of the inventory share a row.
CREATE VIEW lives AS
SELECT 'standing' AS entry, NULL::BIGINT AS source_row, first_type, mixed, tailings, hazard, state, height_ft,
    counted_from(year_completed, tailings) AS built, year_completed IS NOT NULL AS dated,
    last_year_of(year_removed) AS until, dams, NULL::VARCHAR AS dam_key
FROM cohorts
WHERE built IS NOT NULL
UNION ALL
-- A failed dam that the inventory lacks adds its own years once, up to its last failure.
SELECT 'removed', source_row, first_type, mixed, tailings, hazard, state, height_ft, year_completed, true,
    last_year_of(last_failed), 1, dam_key
FROM own_lives
WHERE counts AND year_completed <= last_failed AND getvariable('rates.removed_dam_years');

-- The numerator and the denominator of every rate: a row for each counted failure and each group of dams.
CREATE VIEW ledger AS
SELECT * EXCLUDE (first_type, mixed), finest_type(first_type, mixed) AS dam_type,
    type_of(dam_type, tailings) AS type, group_of(dam_type, tailings) AS type_group
FROM (
    SELECT *, dated AS has_age, 0 AS failures, dams * years_at_risk(built, until) AS dam_years
    FROM lives WHERE outside_population(height_ft, built, built, until) IS NULL
    UNION ALL BY NAME
    SELECT 'failure' AS entry, source_row, first_type, mixed, tailings, hazard, state, height_ft, built,
        year_completed IS NOT NULL AS dated, has_age, year_failed AS until, 0 AS dams, 1 AS failures, 0 AS dam_years,
        age, cause, dam_key, in_inventory, year_removed
    FROM failures WHERE status = 'included'
);

-- Each state of the inventory, with what the failure list says of it inside the window.
CREATE VIEW states AS
SELECT state, dams, large_dams, dam_years, count(f.source_row) AS incidents,
    count(*) FILTER (f.status = 'included') AS failures,
    -- A list that places no event tells nothing of who reports.
    CASE WHEN EXISTS (FROM events WHERE state IS NOT NULL)
         THEN count(f.source_row) >= getvariable('rates.reporting_state_incidents') END AS reports
FROM inventory_states LEFT JOIN (FROM failures WHERE in_window) AS f USING (state)
GROUP BY state, dams, large_dams, dam_years
ORDER BY state;
