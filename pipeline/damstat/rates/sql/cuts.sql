-- Step 6 of 6: the ledger divided into groups, and each group's failures and dam-years.
-- No view of this file is created in advance: `database.query_text` gives its query, which is run when it is needed.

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
SELECT entry, source_row, built, height_ft, dams, failures, dam_years, unnest([
    {cut: 'all', label: 'all', place: 0},
    {cut: 'type', label: type,
        place: list_position(['earth', 'gravity', 'rockfill', 'concrete', 'composite', 'other', 'tailings'], type)},
    {cut: 'type_group', label: type_group,
        place: list_position(['embankment', 'concrete', 'composite', 'other', 'unknown'], type_group)},
    {cut: 'type_detail', label: dam_type, place: 0},
    {cut: 'vintage', label: coalesce(vintage_label, 'unknown'), place: vintage},
    {cut: 'era', label: coalesce(era_label, 'unknown'), place: vintage},
    {cut: 'height', label: height_label, place: height_ft},
    {cut: 'hazard', label: hazard, place: list_position(['high', 'significant', 'low', 'undetermined', 'unknown'], hazard)},
    {cut: 'decade', label: coalesce(decade_label(vintage), 'unknown'), place: vintage},
    {cut: 'state', label: CASE WHEN reports IS NULL THEN 'unknown' ELSE state END, place: 0},
    {cut: 'reporting_states', label: CASE reports WHEN true THEN 'reporting' WHEN false THEN 'silent' ELSE 'unknown' END,
        place: 0}
], recursive := true)
FROM ledger JOIN heights USING (height_ft)
    LEFT JOIN years ON vintage = vintage_of(built, has_age)
    LEFT JOIN (SELECT state, reports FROM states) USING (state)
UNION ALL
-- Every dam is exposed to every cause.
SELECT entry, source_row, built, height_ft, dams, failures, dam_years, 'cause', label, 0
FROM ledger JOIN (SELECT DISTINCT cause AS label FROM ledger WHERE cause IS NOT NULL) ON failures = 0 OR cause = label
WHERE EXISTS (FROM ledger WHERE cause <> 'unknown');

-- Splits the ledger by age. A dam with no known year is in none of these groups, unless the method says so.
-- A failure during construction has a negative age, and is with the youngest.
CREATE VIEW cuts_by_age AS
WITH aged AS (
    SELECT entry, source_row, built, until, height_ft, has_age, age, getvariable('rates.infant_method') AS method,
        failures, sum(dams) AS dams, sum(dam_years) AS dam_years
    FROM ledger GROUP BY ALL
), cut_off AS (
    SELECT *, CASE WHEN failures = 1 THEN 0 ELSE dams * years_at_risk(built,
        CASE WHEN method = 'fixed_years' THEN built + k ELSE least(until, built + k) END) END AS early_years
    FROM aged, unnest(getvariable('rates.infant_cutoffs')) AS cutoffs(k)
), bands AS (
    SELECT low, lead(low) OVER (ORDER BY low) AS next FROM unnest([0] || getvariable('rates.age_breaks')) AS lows(low)
)
SELECT entry, source_row, built, height_ft, dams, failures, early_years AS dam_years,
    'infant' AS cut, k::VARCHAR AS label, k AS place
FROM cut_off WHERE has_age AND (failures = 0 OR age <= k)
UNION ALL
SELECT entry, source_row, built, height_ft, dams, failures,
    dam_years - CASE WHEN method = 'keep_years' THEN 0 ELSE early_years END, 'survivor', k::VARCHAR, k
FROM cut_off WHERE (has_age OR method = 'keep_years') AND (failures = 0 OR age > k OR age IS NULL)
UNION ALL
SELECT entry, source_row, built, height_ft, dams, failures,
    dams * years_between(CASE WHEN low = 0 THEN opening(built) ELSE built + low - 1 END, least(until, built + next - 1)),
    'age', years_label(low, next), low
FROM aged JOIN bands
    ON greatest(0, coalesce(age, until - built)) >= low AND (failures = 0 OR next IS NULL OR age < next)
WHERE has_age;

-- The follow-up's sweep: failures up to each age are dropped, and every dam-year is kept.
CREATE VIEW cut_by_threshold AS
SELECT entry, source_row, built, height_ft, dams, failures, dam_years, 'early_threshold' AS cut,
    format('{}, undated at {:g}, {}', k, getvariable('rates.undated_failure_age'), kind) AS label,
    100000 * position + 1000 * getvariable('rates.undated_failure_age') + k AS place
FROM (
        SELECT entry, source_row, built, height_ft, type_group, age, failures, sum(dams) AS dams, sum(dam_years) AS dam_years
        FROM ledger GROUP BY ALL
    ),
    unnest(list_distinct([0] || getvariable('rates.infant_cutoffs'))) AS cutoffs(k),
    (VALUES (0, 'all'), (1, 'embankment'), (2, 'concrete')) AS kinds(position, kind)
WHERE kind IN ('all', type_group) AND (failures = 0 OR age > k);

-- What stands behind each rate: its failures one by one, and its dams by decade of completion.
-- `grouped` stands for any of the queries above.
CREATE VIEW members AS
SELECT cut, label AS "group", min(place)::DOUBLE AS place, entry, source_row,
    CASE WHEN entry = 'standing' THEN (floor(built / 10) * 10)::INT END AS decade,
    sum(dams)::BIGINT AS dams, sum(failures)::BIGINT AS failures, sum(dam_years)::DOUBLE AS dam_years,
    coalesce(sum(dam_years) FILTER (height_ft < getvariable('lowest_listed')), 0)::DOUBLE AS years_below_list
FROM grouped
GROUP BY ALL;

-- Failures and dam-years of each group; the rate is the one over the other. The last columns serve its verdict.
CREATE VIEW rates AS
SELECT cut, "group", min(place) AS place, sum(dams)::BIGINT AS dams, sum(failures)::BIGINT AS failures,
    greatest(0, sum(dam_years::DECIMAL(18, 1)))::DOUBLE AS dam_years,
    coalesce(sum(dams) FILTER (entry = 'standing'), 0)::BIGINT AS standing_dams,
    sum(years_below_list) AS years_below_list
FROM rate_members
GROUP BY cut, "group";
