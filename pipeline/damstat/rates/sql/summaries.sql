-- Tables that describe the population. No rate depends on them.
-- No view of this file is created in advance: `database.query_text` gives its query, which is run when it is needed.

-- How many rows each rule decided, in the order of the rules.
CREATE VIEW funnel AS
SELECT "table", status, reason, reason_code, "rows",
    (sum("rows") OVER whole - coalesce(sum("rows") FILTER (status = 'excluded') OVER so_far, 0))::BIGINT AS remaining
FROM (
    SELECT 'dams' AS "table", reason_code, count(*) AS "rows" FROM dams GROUP BY ALL
    UNION ALL
    SELECT 'failures', reason_code, count(*) FROM failures GROUP BY ALL
    UNION ALL
    FROM (VALUES ('dams', 'filtered', getvariable('filtered_dams')),
        ('failures', 'filtered', getvariable('filtered_failures'))) AS kept_out(name, code, total)
    WHERE total > 0
) JOIN reasons USING (reason_code)
WINDOW whole AS (PARTITION BY "table"), so_far AS (PARTITION BY "table" ORDER BY step)
ORDER BY "table", step;

-- Large dams and their dam-years, by year of completion.
CREATE VIEW dams_by_year AS
SELECT floor(built)::INT AS year_completed, dated, type_group, sum(dams)::BIGINT AS dams,
    sum(dam_years)::DOUBLE AS dam_years
FROM ledger WHERE failures = 0 GROUP BY ALL ORDER BY ALL;

-- Dams, failures and dam-years of each type group, by decade of completion and by height.
CREATE VIEW profile AS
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
ORDER BY axis, min(min(place)) OVER (PARTITION BY axis, band), type_group;

-- Failures and dam-years in each calendar year, by type group and for all.
CREATE VIEW by_year AS
WITH spans AS (
    SELECT type_group, opened, until, sum(dams) AS dams FROM ledger WHERE failures = 0 GROUP BY ALL
), years AS (
    SELECT type_group, year, 0 AS failures, dams * least(1, year - opened) AS dam_years
    FROM spans, range(1000, 2201) AS calendar(year)
    WHERE year > opened AND year <= until AND in_window(year)
    UNION ALL
    SELECT type_group, until, 1, 0 FROM ledger WHERE failures = 1
), summed AS (
    SELECT type_group AS kind, year, sum(failures) AS failures, sum(dam_years) AS dam_years
    FROM years GROUP BY GROUPING SETS ((type_group, year), (year))
)
SELECT coalesce(kind, 'all') AS type_group, year, failures::BIGINT AS failures, dam_years::DOUBLE AS dam_years,
    (failures_so_far / nullif(years_so_far, 0))::DOUBLE AS cumulative_rate
FROM (
    SELECT *, sum(failures) OVER so_far AS failures_so_far, sum(dam_years) OVER so_far AS years_so_far
    FROM summed WINDOW so_far AS (PARTITION BY kind ORDER BY year)
)
ORDER BY 1, 2;

-- The classes that any dam has, at any height, against which a question's values are checked.
CREATE VIEW classes_found AS
SELECT DISTINCT finest_type(first_type, mixed) AS type_detail, type_of(type_detail, tailings) AS type,
    group_of(type_detail, tailings) AS type_group, hazard, state
FROM (SELECT first_type, mixed, tailings, hazard, state FROM dam_counts UNION ALL BY NAME FROM own_lives WHERE counts);

-- The large structures that meet a `where` although their dam does not.
CREATE VIEW structures_asked AS
SELECT count(*) AS structures
FROM shared_rows AS other JOIN shared_rows AS dam ON other.dam_id = dam.dam_id AND dam.main AND NOT other.main
    AND other.replaced_in IS NOT DISTINCT FROM dam.replaced_in
WHERE other.meets_where AND dam.meets_where IS NOT true AND other.height_ft >= getvariable('rates.min_height_ft');

-- The dams that have an ID, the latest first. A dike's ID finds its dam.
CREATE VIEW dams_of_id AS
SELECT *, group_of(dam_type, tailings) AS type_group
FROM dams WHERE dam_id IN ($1, dam_of($1)) AND reason_code <> 'other_structure'
ORDER BY eligible DESC, year_removed DESC NULLS FIRST, source_row;
