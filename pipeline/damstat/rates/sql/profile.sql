-- Dams, failures and dam-years of each type group, by decade of completion and by height.
WITH bands AS (
    SELECT *, 'decade' AS axis, coalesce(decade_label(vintage_of(built, has_age)), 'unknown') AS band,
        vintage_of(built, has_age) AS place
    FROM ledger
    UNION ALL
    SELECT *, 'height', height_band(height_ft), height_ft FROM ledger
)
SELECT axis, band, type_group, sum(dams)::BIGINT AS dams, sum(failures)::BIGINT AS failures,
    sum(dam_years)::DOUBLE AS dam_years
FROM bands
GROUP BY axis, band, type_group
ORDER BY axis, min(min(place)) OVER (PARTITION BY axis, band), type_group
