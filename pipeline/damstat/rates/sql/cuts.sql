-- Step 6 of 6: the ledger divided into groups, and each group's failures and dam-years.
-- No view of this file is created in advance: `database.query_text` gives its query, which is run when it is needed.
-- Each cut gives rows of the ledger again, with `cut`, `label` and `place`, so that another can divide them in turn.

-- Puts each row of the ledger in one group of each cut. `place` orders the groups.
CREATE VIEW cuts_by_class AS
WITH years AS (
    -- Labels are worked out once for each year and each height, since there are far fewer of those than rows.
    SELECT vintage,
        years_label(break_below(vintage, vintages), break_above(vintage, vintages)) AS vintage_label,
        years_label(break_below(vintage, eras), break_above(vintage, eras)) AS era_label
    FROM (
        SELECT DISTINCT built AS vintage,
            getvariable('rates.vintage_breaks') AS vintages, [getvariable('rates.era_split')] AS eras
        FROM ledger
    )
), heights AS (
    SELECT height_ft, height_band(height_ft) AS height_label FROM (SELECT DISTINCT height_ft FROM ledger)
)
SELECT ledger.*, unnest([
    {cut: 'all', label: 'all', place: 0},
    {cut: 'type', label: type, place: list_position(getvariable('types'), type)},
    {cut: 'type_group', label: type_group, place: list_position(getvariable('type_groups'), type_group)},
    {cut: 'type_detail', label: dam_type, place: 0},
    {cut: 'vintage', label: coalesce(vintage_label, 'unknown'), place: vintage},
    {cut: 'era', label: coalesce(era_label, 'unknown'), place: vintage},
    {cut: 'height', label: height_label, place: height_ft},
    {cut: 'hazard', label: hazard, place: list_position(getvariable('hazards'), hazard)},
    {cut: 'decade', label: coalesce(decade_label(vintage), 'unknown'), place: vintage},
    {cut: 'state', label: CASE WHEN reports IS NULL THEN 'unknown' ELSE state END, place: 0},
    {cut: 'reporting_states', label: CASE reports WHEN true THEN 'reporting' WHEN false THEN 'silent' ELSE 'unknown' END,
        place: 0}
], recursive := true)
FROM ledger JOIN heights USING (height_ft)
    LEFT JOIN years ON vintage = vintage_of(built, has_age)
UNION ALL
-- Every dam is exposed to every cause.
SELECT ledger.*, 'cause', label, 0
FROM ledger JOIN (SELECT DISTINCT cause AS label FROM ledger WHERE cause IS NOT NULL) ON failures = 0 OR cause = label
WHERE EXISTS (FROM ledger WHERE cause <> 'unknown');

-- Splits the ledger by the calendar.
CREATE VIEW cuts_by_period AS
SELECT * EXCLUDE (since, period_from, period_to) REPLACE (
        period_from AS first_year, period_to AS last_year,
        greatest(opened, period_from - 1) AS opened, least(until, period_to) AS until,
        dams * greatest(0, least(until, period_to) - greatest(opened, period_from - 1)) AS dam_years
    ), 'period' AS cut, period_label(period_from, period_to) AS label, period_to AS place
FROM (
    SELECT *, CASE WHEN failures = 1 THEN until ELSE least(built + coalesce(getvariable('asked.age_from'), 0), until) END AS since
    FROM ledger
) JOIN periods() ON until >= coalesce(period_from, 0) AND since <= period_to;

-- Splits the ledger by age. A dam with no known year is in none of these groups, unless the method says so.
-- A failure during construction has a negative age, and is with the youngest.
CREATE VIEW cuts_by_age AS
WITH cut_off AS (
    SELECT *, getvariable('rates.infant_method') AS method,
        CASE WHEN method = 'fixed_years' THEN closed_at(built, built + k) ELSE least(until, built + k) END AS young_until,
        dams * greatest(0, young_until - opened) AS young_years
    FROM ledger, unnest(getvariable('rates.infant_cutoffs')) AS cutoffs(k)
), banded AS (
    SELECT *, greatest(opened, built + nullif(low, 0) - 1) AS band_opened, least(until, built + next - 1) AS band_until
    FROM ledger JOIN (
        SELECT low, lead(low) OVER (ORDER BY low) AS next FROM unnest([0] || getvariable('rates.age_breaks')) AS lows(low)
    ) ON greatest(0, coalesce(age, until - built)) >= low AND (failures = 0 OR next IS NULL OR age < next)
    WHERE has_age
)
SELECT * EXCLUDE (k, method, young_until, young_years) REPLACE (young_until AS until, young_years AS dam_years),
    'infant' AS cut, k::VARCHAR AS label, k AS place
FROM cut_off WHERE has_age AND (failures = 0 OR age <= k)
UNION ALL
SELECT * EXCLUDE (k, method, young_until, young_years) REPLACE (
        CASE WHEN method = 'keep_years' THEN opened ELSE greatest(opened, young_until) END AS opened,
        CASE WHEN method = 'keep_years' THEN dam_years ELSE dam_years - young_years END AS dam_years
    ), 'survivor', k::VARCHAR, k
FROM cut_off WHERE (has_age OR method = 'keep_years') AND (failures = 0 OR age > k OR age IS NULL)
UNION ALL
SELECT * EXCLUDE (low, next, band_opened, band_until) REPLACE (
        band_opened AS opened, band_until AS until, dams * greatest(0, band_until - band_opened) AS dam_years
    ), 'age', years_label(low, next), low
FROM banded
UNION ALL
-- When age is asked for, its groups add up to the selection.
SELECT *, 'age', 'unknown', NULL FROM ledger WHERE NOT has_age AND getvariable('asked.by_age');

-- The follow-up's sweep: failures up to each age are dropped, and every dam-year is kept.
CREATE VIEW cut_by_threshold AS
SELECT ledger.*, 'early_threshold' AS cut,
    label, 100000 * position + 1000 * getvariable('rates.undated_failure_age') + k AS place
FROM ledger JOIN (
    SELECT *, format('{}, undated at {:g}, {}', k, getvariable('rates.undated_failure_age'), kind) AS label
    FROM unnest(list_distinct([0] || getvariable('rates.infant_cutoffs'))) AS cutoffs(k),
        (VALUES (0, 'all'), (1, 'embankment'), (2, 'concrete')) AS kinds(position, kind)
) ON kind IN ('all', type_group) AND (failures = 0 OR age > k);

-- What stands behind each rate: its failures one by one, and its dams by decade of completion.
-- `grouped` stands for any of the queries above. The sums after `dam_years` serve the rate's verdict.
CREATE VIEW members AS
SELECT cut, label AS "group", min(place)::DOUBLE AS place, first_year, last_year, entry, source_row,
    CASE WHEN entry = 'standing' THEN (floor(built / 10) * 10)::INT END AS decade,
    sum(dams)::BIGINT AS dams, sum(failures)::BIGINT AS failures, sum(dam_years)::DOUBLE AS dam_years,
    count(*) FILTER (NOT in_inventory) AS unmatched_failures,
    coalesce(sum(dam_years) FILTER (NOT reports), 0)::DOUBLE AS silent_dam_years,
    coalesce(sum(dam_years) FILTER (NOT dated), 0)::DOUBLE AS undated_dam_years,
    sum(dams * lost_years(opened, until))::DOUBLE AS lost_dam_years,
    coalesce(sum(dam_years) FILTER (height_ft < getvariable('lowest_listed')), 0)::DOUBLE AS years_below_list
FROM grouped
GROUP BY ALL;

-- Failures and dam-years of each group; the rate is the one over the other.
CREATE VIEW rates AS
SELECT cut, "group", min(place) AS place, min(first_year)::DOUBLE AS first_year, max(last_year) AS last_year,
    sum(dams)::BIGINT AS dams, sum(failures)::BIGINT AS failures,
    greatest(0, sum(dam_years::DECIMAL(18, 1)))::DOUBLE AS dam_years,
    coalesce(sum(dams) FILTER (entry = 'standing'), 0)::BIGINT AS standing_dams,
    coalesce(sum(dam_years) FILTER (entry = 'standing'), 0) AS inventory_dam_years,
    sum(unmatched_failures)::BIGINT AS unmatched_failures,
    sum(COLUMNS('^((silent|undated|lost)_dam_years|years_below_list)$'))
FROM rate_members
GROUP BY cut, "group";
