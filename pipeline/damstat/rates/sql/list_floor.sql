-- The list is taken to start at its lowest height if chance would hardly miss all lower dams: first among dams of
-- every height, then among those that are in some rate.
WITH listed AS (SELECT count(possible_height(height_ft)) AS heights, count(*) AS events FROM incident_rows),
shares AS (
    SELECT coalesce(sum(dams) FILTER (height_ft >= getvariable('lowest_listed')), 0) AS covered,
        covered / sum(dams) AS of_all,
        covered / sum(dams) FILTER (height_ft >= getvariable('least_height')) AS of_large
    FROM cohorts WHERE height_ft IS NOT NULL
)
SELECT CASE WHEN 2 * heights > events AND of_all ** heights < 0.001 THEN getvariable('lowest_listed') ELSE 0 END,
    CASE WHEN 2 * heights > events AND least(1, of_large) ** heights < 0.001 THEN getvariable('lowest_listed') ELSE 0 END
FROM listed, shares
