-- The inventory's dams that have no height, and the ID that most rows share.
WITH commonest AS (SELECT dam_id, count(*) AS "rows" FROM shared_rows GROUP BY dam_id ORDER BY "rows" DESC, dam_id LIMIT 1)
SELECT coalesce(sum(dams), 0) AS dams, coalesce(sum(dams) FILTER (height_ft IS NULL), 0) AS without_height,
    (SELECT dam_id FROM commonest) AS commonest_id, coalesce((SELECT "rows" FROM commonest), 0) AS its_rows
FROM cohorts
