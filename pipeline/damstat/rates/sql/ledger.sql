-- The numerator and the denominator of every rate: a row for each counted failure and each group of dams.
SELECT *, type_of(dam_type, tailings) AS type, group_of(dam_type, tailings) AS type_group
FROM (
    SELECT *, 0 AS failures, dams * years_at_risk(built, until) AS dam_years
    FROM lives WHERE outside_population(height_ft, built) IS NULL
    UNION ALL BY NAME
    SELECT 'failure' AS entry, source_row, dam_type, tailings, hazard, height_ft, built,
        year_completed IS NOT NULL AS dated, year_failed AS until, 0 AS dams, 1 AS failures, 0 AS dam_years,
        cause, dam_key, in_inventory
    FROM failures WHERE status = 'included'
)
