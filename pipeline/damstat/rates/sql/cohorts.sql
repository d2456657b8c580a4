-- The inventory's dams, counted by all that a rate depends on. Heights are lowered to the nearest break.
WITH heights AS (
    SELECT height_ft, coalesce(break_below(height_ft, getvariable('height_breaks')), 0) AS lowered,
        height_ft >= getvariable('least_height') AS in_a_rate
    FROM (SELECT DISTINCT height_ft FROM dam_counts WHERE height_ft IS NOT NULL)
)
-- Dams too low for any rate serve only the test of reporting, which needs no classes.
SELECT CASE WHEN in_a_rate THEN first_type END AS first_type, CASE WHEN in_a_rate THEN mixed END AS mixed,
    CASE WHEN in_a_rate THEN hazard END AS hazard, CASE WHEN in_a_rate THEN state END AS state,
    tailings, year_completed, year_removed, lowered AS height_ft, sum(dams)::BIGINT AS dams
FROM dam_counts LEFT JOIN heights USING (height_ft)
GROUP BY 1, 2, 3, 4, 5, 6, 7, 8
