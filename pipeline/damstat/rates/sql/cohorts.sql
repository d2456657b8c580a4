-- The inventory's dams, counted by all that a rate depends on. Heights are lowered to the nearest break.
SELECT dam_type, tailings, hazard, year_completed, lowered AS height_ft, sum(dams)::BIGINT AS dams
FROM (SELECT dam_type, tailings, hazard, year_completed, height_ft, count(*) AS dams FROM dams WHERE eligible GROUP BY ALL)
LEFT JOIN (
    SELECT height_ft, coalesce(break_below(height_ft, getvariable('height_breaks')), 0) AS lowered
    FROM (SELECT DISTINCT height_ft FROM dams WHERE height_ft IS NOT NULL)
) USING (height_ft)
GROUP BY ALL
