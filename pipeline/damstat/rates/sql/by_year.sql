-- Failures and dam-years in each calendar year, by type group and for all.
WITH spans AS (
    SELECT type_group, built, until, sum(dams) AS dams FROM ledger WHERE failures = 0 GROUP BY ALL
), years AS (
    SELECT type_group, year, 0 AS failures, dams * least(1, year - built) AS dam_years
    FROM spans, range(1000, 2201) AS calendar(year)
    WHERE year > built AND year <= until AND year >= coalesce(getvariable('rates.first_year'), 0)
    UNION ALL
    SELECT type_group, until, 1, 0 FROM ledger WHERE failures = 1
)
SELECT coalesce(type_group, 'all') AS type_group, year, sum(failures)::BIGINT AS failures,
    sum(dam_years)::DOUBLE AS dam_years,
    (sum(sum(failures)) OVER so_far / nullif(sum(sum(dam_years)) OVER so_far, 0))::DOUBLE AS cumulative_rate
FROM years
GROUP BY GROUPING SETS ((years.type_group, year), (year))
WINDOW so_far AS (PARTITION BY years.type_group ORDER BY year)
ORDER BY 1, 2
