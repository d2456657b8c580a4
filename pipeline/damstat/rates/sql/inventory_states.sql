-- The states that the inventory covers.
SELECT state, sum(dams)::BIGINT AS dams, coalesce(sum(dams) FILTER (dam_years IS NOT NULL), 0)::BIGINT AS large_dams,
    coalesce(sum(dam_years::DECIMAL(9, 1) * dams), 0)::DOUBLE AS dam_years
FROM dam_counts WHERE state IS NOT NULL GROUP BY state
