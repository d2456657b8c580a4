-- What stands behind each rate: its failures one by one, and its dams by decade of completion.
SELECT cut, label AS "group", min(place)::DOUBLE AS place, entry, source_row,
    CASE WHEN entry = 'standing' THEN (floor(built / 10) * 10)::INT END AS decade,
    sum(dams)::BIGINT AS dams, sum(failures)::BIGINT AS failures, sum(dam_years)::DOUBLE AS dam_years,
    coalesce(sum(dam_years) FILTER (height_ft < getvariable('lowest_listed')), 0)::DOUBLE AS years_below_list
FROM grouped
GROUP BY ALL
