-- Every row of the failure list with its status and its reason. A failure counts only if its life does.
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
FROM decided JOIN reasons USING (reason_code)
