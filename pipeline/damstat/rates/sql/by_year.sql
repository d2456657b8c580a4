-- Failures and dam-years in each calendar year, by type group and for all.
WITH spans AS (
    SELECT type_group, opening(built) AS opened, until, sum(dams) AS dams FROM ledger WHERE failures = 0 GROUP BY ALL
), years AS (
    SELECT type_group, year, 0 AS failures, dams * least(1, year - opened) AS dam_years
    FROM spans, range(1000, 2201) AS calendar(year)
    WHERE year > opened AND year <= until AND in_window(year)
    UNION ALL
    SELECT type_group, until, 1, 0 FROM ledger WHERE failures = 1
), summed AS (
    SELECT type_group AS kind, year, sum(failures) AS failures, sum(dam_years) AS dam_years
    FROM years GROUP BY GROUPING SETS ((type_group, year), (year))
)
SELECT coalesce(kind, 'all') AS type_group, year, failures::BIGINT AS failures, dam_years::DOUBLE AS dam_years,
    (failures_so_far / nullif(years_so_far, 0))::DOUBLE AS cumulative_rate
FROM (
    SELECT *, sum(failures) OVER so_far AS failures_so_far, sum(dam_years) OVER so_far AS years_so_far
    FROM summed WINDOW so_far AS (PARTITION BY kind ORDER BY year)
)
ORDER BY 1, 2
