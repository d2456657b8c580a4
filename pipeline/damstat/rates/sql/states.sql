-- Each state of the inventory, with what the failure list says of it inside the window.
SELECT state, dams, large_dams, dam_years, count(f.source_row) AS incidents,
    count(*) FILTER (f.status = 'included') AS failures
FROM inventory_states LEFT JOIN (
    FROM failures WHERE year_failed BETWEEN coalesce(getvariable('rates.first_year'), 0) AND getvariable('rates.last_year')
) AS f USING (state)
GROUP BY ALL
ORDER BY state
