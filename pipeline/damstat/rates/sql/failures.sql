-- Every row of the failure list with its status and its reason.
SELECT * EXCLUDE (step)
FROM (
    SELECT *,
        coalesce(year_completed::DECIMAL(6, 1), CASE WHEN getvariable('rates.undated_failures') = 'assumed'
            THEN (year_failed - getvariable('rates.undated_failure_age'))::DECIMAL(6, 1) END) AS built,
        (year_failed - built)::DOUBLE AS age,
        coalesce(barred,
            CASE WHEN year_failed < getvariable('rates.first_year') OR year_failed > getvariable('rates.last_year')
                 THEN 'outside_window' END,
            outside_population(height_ft, built),
            CASE WHEN built IS NULL AND 'exclude' IN (getvariable('rates.undated_failures'), getvariable('rates.undated_dams'))
                     THEN 'undated'
                 WHEN in_inventory THEN 'matched'
                 WHEN rebuilt THEN 'rebuilt'
                 ELSE 'unmatched' END) AS reason_code
    FROM events
) JOIN reasons USING (reason_code)
