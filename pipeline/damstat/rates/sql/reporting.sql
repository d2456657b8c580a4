-- Reported failures and dam-years in each year, at every height.
WITH spans AS (SELECT built, until, sum(dams) AS dams FROM lives GROUP BY ALL)
SELECT year, sum(dams * least(1, year - built))::DOUBLE AS dam_years,
    (SELECT count(*) FROM events WHERE barred IS NULL AND year_failed = year) AS failures
FROM spans, range(1000, 2201) AS calendar(year)
WHERE year > built AND year <= until
GROUP BY year
ORDER BY year
