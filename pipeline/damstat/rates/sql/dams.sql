-- Every row of the inventory with its status, its reason and its dam-years.
SELECT * EXCLUDE (barred, built, step), barred IS NULL AS eligible, finest_type(first_type, mixed) AS dam_type,
    CASE WHEN status = 'included' THEN years_at_risk(built, last_year_of(year_removed))::DOUBLE END AS dam_years
FROM (
    SELECT *,
        counted_from(year_completed, tailings) AS built,
        coalesce(barred, outside_population(height_ft, built, built, year_removed),
            CASE WHEN built IS NULL THEN 'undated' WHEN year_completed IS NULL THEN 'assumed_year' ELSE 'large' END
        ) AS reason_code
    FROM structures
) JOIN reasons USING (reason_code)
