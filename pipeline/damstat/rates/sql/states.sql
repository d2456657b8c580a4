-- Each state of the inventory, with what the failure list says of it inside the window.
SELECT state, dams, large_dams, dam_years, count(f.source_row) AS incidents,
    count(*) FILTER (f.status = 'included') AS failures,
    -- A list that places no event tells nothing of who reports.
    CASE WHEN EXISTS (FROM events WHERE state IS NOT NULL)
         THEN count(f.source_row) >= getvariable('rates.reporting_state_incidents') END AS reports
FROM inventory_states LEFT JOIN (FROM failures WHERE in_window) AS f USING (state)
GROUP BY state, dams, large_dams, dam_years
ORDER BY state
