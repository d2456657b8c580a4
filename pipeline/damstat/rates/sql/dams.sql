-- Every row of the inventory with its status, its reason and its dam-years.
SELECT * EXCLUDE (unfit, built),
    unfit IS NULL AS eligible,
    CASE WHEN reason LIKE 'large dam%' THEN 'included' ELSE 'excluded' END AS status,
    CASE WHEN reason LIKE 'large dam%' THEN years_at_risk(built, getvariable('rates.last_year'))::DOUBLE END AS dam_years
FROM (
    SELECT *,
        counted_from(year_completed, tailings) AS built,
        coalesce(unfit, outside_population(height_ft, built),
            CASE WHEN built IS NULL THEN 'undated, and left out'
                 WHEN year_completed IS NULL THEN 'large dam, with an assumed year'
                 ELSE 'large dam' END) AS reason
    FROM structures
)
