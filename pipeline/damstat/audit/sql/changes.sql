-- The changes from old_rows to new_rows. Each has `item`, which says what the row is, and `cells`, the compared
-- fields as a list of {field, text, number}.
WITH
-- Rows that are the same in both runs drop out first, so that repeated names pair up rightly.
only_old AS (
    SELECT *, row_number() OVER (PARTITION BY item ORDER BY cells) AS copy
    FROM (FROM old_rows EXCEPT ALL FROM new_rows)
),
only_new AS (
    SELECT *, row_number() OVER (PARTITION BY item ORDER BY cells) AS copy
    FROM (FROM new_rows EXCEPT ALL FROM old_rows)
),
pairs AS (
    SELECT item, only_old.cells AS old_cells, only_new.cells AS new_cells
    FROM only_old FULL JOIN only_new USING (item, copy)
),
paired_cells AS (
    SELECT item, unnest(old_cells) AS was, unnest(new_cells) AS now
    FROM pairs
    WHERE old_cells IS NOT NULL AND new_cells IS NOT NULL
)
SELECT CASE WHEN old_cells IS NULL THEN 'added' ELSE 'removed' END AS change, item,
    NULL::VARCHAR AS field, NULL::VARCHAR AS old, NULL::VARCHAR AS new, NULL::DOUBLE AS difference
FROM pairs
WHERE getvariable('whole_rows') AND (old_cells IS NULL OR new_cells IS NULL)
UNION ALL
SELECT CASE WHEN getvariable('whole_rows') THEN 'changed' ELSE 'flipped' END, item, was.field,
    coalesce(was.text, regexp_replace(was.number::VARCHAR, '\.0$', '')),
    coalesce(now.text, regexp_replace(now.number::VARCHAR, '\.0$', '')),
    now.number - was.number
FROM paired_cells
WHERE was IS DISTINCT FROM now
    -- Sums in another order differ in the last digits, and errors that cancel leave a trace in place of zero.
    AND NOT coalesce(
        isfinite(was.number) AND abs(now.number - was.number) <= 1e-9 * abs(was.number)
            + CASE WHEN was.field SIMILAR TO '(mean|band|size)_.*|score' THEN 1e-14 ELSE 0 END,
        false)
ORDER BY change, item, field
