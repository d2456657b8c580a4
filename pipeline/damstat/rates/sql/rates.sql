-- Failures and dam-years of each group; the rate is the one over the other.
SELECT cut, "group", min(place) AS place, sum(dams)::BIGINT AS dams, sum(failures)::BIGINT AS failures,
    greatest(0, sum(dam_years::DECIMAL(18, 1)))::DOUBLE AS dam_years
FROM rate_members
GROUP BY cut, "group"
