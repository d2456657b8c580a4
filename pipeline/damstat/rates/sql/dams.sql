-- Every row of the inventory with its status, its reason and its dam-years.
SELECT * EXCLUDE (barred, built, step), barred IS NULL AS eligible,
    CASE WHEN status = 'included' THEN years_at_risk(built, getvariable('rates.last_year'))::DOUBLE END AS dam_years
FROM (
    SELECT *,
        counted_from(year_completed, tailings) AS built,
        coalesce(barred, outside_population(height_ft, built),
            CASE WHEN built IS NULL THEN 'undated' WHEN year_completed IS NULL THEN 'assumed_year' ELSE 'large' END
        ) AS reason_code
    FROM structures
) JOIN reasons USING (reason_code)
