-- The table `rate_cells`: the ledger summed by bands, from which a question on the bands' edges is answered exactly.
-- No view of this file is created in advance: `database.query_text` gives its query, which is run when it is needed.

-- `storms` numbers the counted failures by storm and by dam. A dam is counted in `dams` once, in the cell of its last year.
CREATE VIEW cells AS
WITH ages AS (
    SELECT age_from, lead(age_from) OVER (ORDER BY age_from) - 1 AS age_to FROM unnest(getvariable('cells.ages')) AS lows(age_from)
), heights AS (
    SELECT height_ft, break_below(height_ft, getvariable('cells.heights')) AS height_from_ft,
        break_above(height_ft, getvariable('cells.heights')) AS height_to_ft
    FROM (SELECT DISTINCT height_ft FROM ledger)
), vintages AS (
    SELECT built AS vintage, break_below(built, getvariable('cells.vintages')) AS built_from,
        break_above(built, getvariable('cells.vintages')) - 1 AS built_to
    FROM (SELECT DISTINCT built FROM ledger)
), pieces AS (
    SELECT *, greatest(opened, period_from - 1, built + nullif(age_from, 0) - 1) AS piece_opened,
        least(until, period_to, built + age_to) AS piece_until,
        dams * greatest(0, piece_until - piece_opened) AS years, until BETWEEN coalesce(period_from, 0) AND period_to
            AND is_within(greatest(0, ceil(until - built)), age_from, age_to) AS is_last
    FROM ledger JOIN periods() ON until >= coalesce(period_from, 0)
        JOIN (SELECT *, true AS has_age FROM ages UNION ALL SELECT NULL, NULL, false) USING (has_age)
    WHERE years > 0 OR is_last
)
SELECT type, type_group, dam_type AS type_detail, hazard, height_from_ft, height_to_ft, dated, built_from, built_to,
    age_from, age_to, period_from AS first_year, period_to AS last_year,
    coalesce(sum(dams) FILTER (is_last), 0)::BIGINT AS dams, sum(failures)::BIGINT AS failures, sum(years)::DOUBLE AS dam_years,
    coalesce(sum(years) FILTER (entry = 'standing'), 0)::DOUBLE AS inventory_dam_years,
    count(*) FILTER (NOT in_inventory) AS unmatched_failures,
    coalesce(sum(years) FILTER (NOT reports), 0)::DOUBLE AS silent_dam_years,
    coalesce(sum(years) FILTER (NOT dated), 0)::DOUBLE AS undated_dam_years,
    round(sum(dams * lost_years(piece_opened, piece_until)), 6)::DOUBLE AS lost_dam_years,
    coalesce(sum(years) FILTER (height_ft < getvariable('lowest_listed')), 0)::DOUBLE AS years_below_list,
    string_agg(storm, ' ' ORDER BY storm) AS storms, string_agg(failed_dam, ' ' ORDER BY failed_dam) AS failed_dams
FROM pieces JOIN heights USING (height_ft)
    LEFT JOIN vintages ON vintage = CASE WHEN dated THEN built END
    LEFT JOIN storms ON storms.failure_row = CASE WHEN failures = 1 THEN source_row END
GROUP BY type, type_group, dam_type, hazard, height_from_ft, height_to_ft, dated, built_from, built_to, age_from, age_to,
    period_from, period_to
ORDER BY ALL NULLS FIRST;
