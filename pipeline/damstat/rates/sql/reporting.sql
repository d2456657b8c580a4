-- What the test of reporting sees: dam-years and events in each year, by age band and vintage. The dam-years are of
-- the heights that the list covers. The events are the whole list's; `own` ones lie in the inventory's states.
WITH spans AS (
    SELECT built, until, dated, height_ft >= getvariable('rates.min_height_ft') AS large, sum(dams) AS dams
    FROM lives WHERE coalesce(height_ft, 0) >= getvariable('list_floor') GROUP BY ALL
), exposure AS (
    SELECT year, CASE WHEN dated THEN built END AS completed,
        sum(dams * least(1, greatest(0, year - opening(built)))) AS dam_years,
        -- Dams do fail in their year of completion, so here it always counts as half.
        sum(dams * least(1, year - built + 0.5)) AS at_risk,
        sum(dams * least(1, year - built + 0.5)) FILTER (large) AS large_at_risk
    FROM spans, range(1000, 2201) AS calendar(year)
    WHERE year >= built AND year <= until
    GROUP BY ALL
), happened AS (
    SELECT year_failed AS year, year_completed AS completed, 1 AS events,
        (barred IS DISTINCT FROM 'not_a_failure')::INT AS list_failures, (NOT elsewhere)::INT AS own_events,
        (barred IS NULL)::INT AS failures,
        list_failures * (height_ft >= getvariable('rates.min_height_ft'))::INT AS large_failures,
        failures * large_failures AS own_large_failures
    FROM events
    WHERE coalesce(barred, 'counts') IN ('counts', 'not_a_failure', 'other_state')
        AND year_failed <= getvariable('rates.last_year')
)
SELECT year::INT AS year,
    CASE WHEN completed IS NOT NULL THEN (year - completed > 5)::INT + (year - completed > 20)::INT
        + (year - completed > 50)::INT END AS age_band,
    vintage,
    coalesce(sum(COLUMNS('^(dam_years|.*at_risk|.*events|.*failures)$')), 0)::DOUBLE
FROM (FROM exposure UNION ALL BY NAME FROM happened)
LEFT JOIN (
    SELECT completed, coalesce(break_below(completed, getvariable('rates.vintage_breaks')), 0) AS vintage
    FROM range(1000, 2201) AS calendar(completed)
) USING (completed)
GROUP BY 1, 2, 3
ORDER BY 1, 2, 3
