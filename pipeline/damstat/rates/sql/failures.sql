-- Every row of the failure list with its status and its reason.
SELECT *, CASE WHEN reason LIKE 'large dam%' THEN 'included' ELSE 'excluded' END AS status
FROM (
    SELECT *,
        coalesce(year_completed::DECIMAL(6, 1), CASE WHEN getvariable('rates.undated_failures') = 'assumed'
            THEN (year_failed - getvariable('rates.undated_failure_age'))::DECIMAL(6, 1) END) AS built,
        (year_failed - built)::DOUBLE AS age,
        coalesce(unfit,
            CASE WHEN year_failed < getvariable('rates.first_year') OR year_failed > getvariable('rates.last_year')
                 THEN 'outside the window' END,
            outside_population(height_ft, built),
            CASE WHEN built IS NULL AND 'exclude' IN (getvariable('rates.undated_failures'), getvariable('rates.undated_dams'))
                     THEN 'undated, and left out'
                 WHEN in_inventory THEN 'large dam, matched by ID'
                 WHEN rebuilt THEN 'large dam, since rebuilt'
                 ELSE 'large dam, not in the inventory' END) AS reason
    FROM events
)
