-- How many rows each rule decided, in the order of the rules. The values are the rows that `input.where` kept out.
SELECT "table", status, reason, reason_code, "rows",
    (sum("rows") OVER whole - coalesce(sum("rows") FILTER (status = 'excluded') OVER so_far, 0))::BIGINT AS remaining
FROM (
    SELECT 'dams' AS "table", reason_code, count(*) AS "rows" FROM dams GROUP BY ALL
    UNION ALL
    SELECT 'failures', reason_code, count(*) FROM failures GROUP BY ALL
    UNION ALL
    FROM (VALUES ('dams', 'filtered', $1::BIGINT), ('failures', 'filtered', $2::BIGINT)) AS kept_out(name, code, total)
    WHERE total > 0
) JOIN reasons USING (reason_code)
WINDOW whole AS (PARTITION BY "table"), so_far AS (PARTITION BY "table" ORDER BY step)
ORDER BY "table", step
