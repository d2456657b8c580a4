-- The numerator and the denominator of every rate: a row for each counted failure and each group of dams.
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
)
