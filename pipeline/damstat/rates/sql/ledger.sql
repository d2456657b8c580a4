-- Step 5 of 6: the lives and failures that count. Only here does a question select among the lives, so it takes failures
-- and dam-years together. These are views, so that they follow any change of the rules.

-- Every row of the failure list with its status and its reason. A failure counts only if its life does.
CREATE VIEW failures AS
WITH started AS (
    SELECT *, finest_type(first_type, mixed) AS dam_type, getvariable('rates.undated_failures') = 'assumed' AS assumed,
        year_completed IS NOT NULL OR (assumed AND NOT in_inventory) AS has_age,
        CASE WHEN in_inventory OR year_completed IS NOT NULL THEN counted_from(year_completed, tailings)
             WHEN assumed THEN (first_failed - getvariable('rates.undated_failure_age'))::DECIMAL(6, 1)
             WHEN getvariable('rates.undated_dams') <> 'exclude' THEN least(counted_from(NULL, tailings), first_failed)
        END AS built
    FROM events
), tested AS (
    SELECT *,
        coalesce(
            -- A dam had begun by the time that it failed, if that was during construction or before its assumed year.
            outside_population(height_ft, built, CASE WHEN NOT in_inventory THEN first_failed
                WHEN year_completed IS NULL THEN least(built, year_failed) ELSE built END, year_removed),
            CASE WHEN built IS NULL OR (year_completed IS NULL AND getvariable('rates.undated_failures') = 'exclude')
                 THEN 'undated'
                 WHEN dam_row IS NULL AND getvariable('rates.unmatched_failures') = 'exclude' THEN 'no_match' END
        ) AS life_outside,
        in_window(year_failed) AS in_window,
        meets_question(dam_type, tailings, hazard, state, height_ft, year_completed, meets_where) AS selected,
        -- A failure during construction is at age 0.
        is_within(CASE WHEN has_age THEN greatest(0, ceil(year_failed - built)) END,
            getvariable('asked.age_from'), getvariable('asked.age_to')) AS at_asked_age
    FROM started
), decided AS (
    SELECT *,
        coalesce(barred, CASE WHEN NOT in_window THEN 'outside_window' END, life_outside,
            CASE WHEN NOT (selected AND at_asked_age) THEN 'not_selected'
                 -- A dam of the inventory that lacks the class is out with its dam-years. Another may belong or not.
                 WHEN (selected AND at_asked_age) IS NULL THEN CASE WHEN in_inventory THEN 'unclassed' ELSE 'unplaced' END
                 WHEN in_inventory THEN 'matched'
                 WHEN year_completed > year_failed THEN 'during_construction'
                 WHEN rebuilt THEN 'rebuilt'
                 ELSE 'unmatched' END) AS reason_code
    FROM tested
)
SELECT * EXCLUDE (assumed, step),
    CASE WHEN has_age THEN year_failed - built WHEN assumed THEN getvariable('rates.undated_failure_age') END::DOUBLE AS age
FROM decided JOIN reasons USING (reason_code);

-- Who is at risk, from `built` to `until`, at every height and whatever the question. Like dams of the inventory share a row.
CREATE VIEW lives AS
SELECT * EXCLUDE (first_type, mixed), year_completed IS NOT NULL AS dated,
    meets_question(dam_type, tailings, hazard, state, height_ft, year_completed, meets_where) AS selected
FROM (
    SELECT *, finest_type(first_type, mixed) AS dam_type
    FROM (
        SELECT 'standing' AS entry, NULL::BIGINT AS source_row, first_type, mixed, tailings, hazard, state, height_ft,
            year_completed, meets_where, counted_from(year_completed, tailings) AS built,
            last_year_of(year_removed) AS until, dams, NULL::VARCHAR AS dam_key
        FROM cohorts
        WHERE built IS NOT NULL
        UNION ALL
        -- A failed dam that the inventory lacks adds its own years once, up to its last failure.
        SELECT 'removed', source_row, first_type, mixed, tailings, hazard, state, height_ft, year_completed, meets_where,
            year_completed, last_year_of(last_failed), 1, dam_key
        FROM own_lives
        WHERE counts AND year_completed <= last_failed AND getvariable('rates.removed_dam_years')
            AND NOT (unmatched AND getvariable('rates.unmatched_failures') = 'exclude')
    )
);

-- Whether each state of the inventory reports. A list that places no event tells nothing of that.
CREATE VIEW reporting_states AS
SELECT state, dams, count(source_row) AS incidents,
    CASE WHEN EXISTS (FROM events WHERE state IS NOT NULL)
         THEN incidents >= getvariable('rates.reporting_state_incidents') END AS reports
FROM inventory_states LEFT JOIN (FROM events WHERE in_window(year_failed)) USING (state)
GROUP BY state, dams;

-- The numerator and the denominator of every rate: a row for each counted failure and each group of selected dams.
-- Dams are at risk after `opened` and up to `until`. For a failure, `until` is its year.
CREATE VIEW ledger AS
SELECT *, type_of(dam_type, tailings) AS type, group_of(dam_type, tailings) AS type_group,
    CASE WHEN failures = 0 THEN dams * greatest(0, until - opened) ELSE 0 END AS dam_years,
    getvariable('rates.first_year')::INT AS first_year, getvariable('rates.last_year')::INT AS last_year
FROM (
    SELECT entry, source_row, dam_type, tailings, hazard, state, height_ft, built, dated, dated AS has_age,
        opened_at(built) AS opened, closed_at(built, lives.until) AS until, dams, 0 AS failures, dam_key
    FROM lives
    WHERE outside_population(height_ft, built, built, lives.until) IS NULL
        AND selected AND has_asked_age(year_completed, lives.until)
    UNION ALL BY NAME
    SELECT 'failure' AS entry, source_row, dam_type, tailings, hazard, state, height_ft, built,
        year_completed IS NOT NULL AS dated, has_age, year_failed AS until, 0 AS dams, 1 AS failures,
        age, cause, dam_key, in_inventory, year_removed
    FROM failures WHERE status = 'included'
) LEFT JOIN (SELECT state, reports FROM reporting_states) USING (state);

-- What a question leaves out because it lacks the class that is asked for.
CREATE VIEW left_out AS
SELECT count(*) FILTER (reason_code = 'unplaced') AS unplaced,
    (
        SELECT coalesce(sum(dams), 0)::BIGINT FROM lives
        WHERE outside_population(height_ft, built, built, until) IS NULL
            AND (selected AND has_asked_age(year_completed, until)) IS NULL
    ) AS unclassed_dams,
    count(*) FILTER (reason_code = 'unclassed') AS unclassed_failures
FROM failures;

-- Each state of the inventory with all its large dams, and with the failures that are counted there.
CREATE VIEW states AS
SELECT state, dams, coalesce(large_dams, 0) AS large_dams, coalesce(dam_years, 0) AS dam_years, incidents,
    coalesce(counted, 0) AS failures, reports
FROM reporting_states
LEFT JOIN (
    SELECT state, sum(dams)::BIGINT AS large_dams, sum(dams * years_between(opening(built), until))::DOUBLE AS dam_years
    FROM lives WHERE entry = 'standing' AND outside_population(height_ft, built, built, until) IS NULL GROUP BY state
) USING (state)
LEFT JOIN (SELECT state, count(*) AS counted FROM failures WHERE status = 'included' GROUP BY state) USING (state)
ORDER BY state;
