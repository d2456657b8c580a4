-- Failures and dam-years of each group; the rate is the one over the other. The last columns serve its verdict.
SELECT cut, "group", min(place) AS place, sum(dams)::BIGINT AS dams, sum(failures)::BIGINT AS failures,
    greatest(0, sum(dam_years::DECIMAL(18, 1)))::DOUBLE AS dam_years,
    coalesce(sum(dams) FILTER (entry = 'standing'), 0)::BIGINT AS standing_dams,
    sum(years_below_list) AS years_below_list
FROM rate_members
GROUP BY cut, "group"
