-- The states that the inventory covers.
SELECT state, count(*) AS dams, count(dam_years) AS large_dams,
    coalesce(sum(dam_years::DECIMAL(9, 1)), 0)::DOUBLE AS dam_years
FROM dams WHERE eligible AND state IS NOT NULL GROUP BY state
