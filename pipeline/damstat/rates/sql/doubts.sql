-- What the doubts, the test of reporting and the regression look at.
-- No view of this file is created in advance: `database.query_text` gives its query, which is run when it is needed.

-- The inventory's dams, those that have no height, those that were removed, and whether any has an ID.
CREATE VIEW inventory_gaps AS
SELECT coalesce(sum(dams), 0) AS dams, coalesce(sum(dams) FILTER (height_ft IS NULL), 0) AS without_height,
    coalesce(sum(dams) FILTER (year_removed IS NOT NULL), 0) AS removed,
    (SELECT count(*) FROM (FROM inventory_rows WHERE dam_id IS NOT NULL LIMIT 1)) AS with_id
FROM cohorts;

-- The inventory's dams by year of completion.
CREATE VIEW completions AS
SELECT year_completed, sum(dams)::BIGINT AS dams FROM cohorts WHERE year_completed IS NOT NULL GROUP BY ALL ORDER BY ALL;

-- The dam-years of all the inventory's large dams, whatever the question, by their classes.
CREATE VIEW standing_classes AS
SELECT dam_type, hazard, state, dated, sum(dams * years_between(opening(built), until))::DOUBLE AS dam_years
FROM lives WHERE entry = 'standing' AND outside_population(height_ft, built, built, until) IS NULL GROUP BY ALL;

-- Each country of the inventory: its large dams, the dam-years of those selected, and its incidents in the window.
-- A list that places no event in any of them tells nothing of who reports.
CREATE VIEW countries AS
WITH placed AS (
    SELECT usual_country(coalesce(i.country, e.country)) AS country, count(*) AS incidents
    FROM events AS e LEFT JOIN (SELECT source_row, country FROM inventory_rows) AS i ON i.source_row = dam_row
    WHERE in_window(year_failed) GROUP BY ALL
), covered AS (
    SELECT usual_country(country) AS country, count(*) AS large_dams, coalesce(sum(dam_years), 0) AS dam_years
    FROM dams WHERE eligible AND height_ft >= getvariable('rates.min_height_ft') AND country IS NOT NULL GROUP BY ALL
)
SELECT country, large_dams, dam_years, coalesce(incidents, 0) AS incidents
FROM covered LEFT JOIN placed USING (country) ORDER BY dam_years DESC, country;

-- The date of every failure that could count, at any height, place and time.
CREATE VIEW failure_dates AS
SELECT date FROM events WHERE coalesce(barred, 'counts') IN ('counts', 'other_state');

-- The list is taken to start at its lowest height if chance would hardly miss all lower dams: first among dams of
-- every height, then among those that are in some rate.
CREATE VIEW list_floor AS
WITH listed AS (SELECT count(possible_height(height_ft)) AS heights, count(*) AS events FROM incident_rows),
shares AS (
    SELECT coalesce(sum(dams) FILTER (height_ft >= getvariable('lowest_listed')), 0) AS covered,
        covered / sum(dams) AS of_all,
        covered / sum(dams) FILTER (height_ft >= getvariable('least_height')) AS of_large
    FROM cohorts WHERE height_ft IS NOT NULL
)
SELECT CASE WHEN 2 * heights > events AND of_all ** heights < 0.001 THEN getvariable('lowest_listed') ELSE 0 END,
    CASE WHEN 2 * heights > events AND least(1, of_large) ** heights < 0.001 THEN getvariable('lowest_listed') ELSE 0 END
FROM listed, shares;

-- What the test of reporting sees: dam-years and events in each year, by age band and vintage. The dam-years are of
-- the heights that the list covers. The events are the whole list's; `own` ones lie in the inventory's states.
CREATE VIEW reporting AS
WITH spans AS (
    SELECT built, until, dated, height_ft >= getvariable('rates.min_height_ft') AS large, sum(dams) AS dams
    FROM lives WHERE coalesce(height_ft, 0) >= getvariable('list_floor') GROUP BY ALL
), exposure AS (
    SELECT year, CASE WHEN dated THEN built END AS completed,
        sum(dams * least(1, greatest(0, year - opening(built)))) AS dam_years,
        sum(dams * least(1, greatest(0, year - opening(built)))) FILTER (large) AS large_dam_years,
        -- Dams do fail in their year of completion, so here it always counts as half.
        sum(dams * least(1, year - built + 0.5)) AS at_risk,
        sum(dams * least(1, year - built + 0.5)) FILTER (large) AS large_at_risk
    FROM spans, range(1000, 2201) AS calendar(year)
    WHERE year >= built AND year <= until
    GROUP BY ALL
), happened AS (
    SELECT year_failed AS year, year_completed AS completed, 1 AS events,
        (barred IS DISTINCT FROM 'not_a_failure')::INT AS list_failures, (NOT elsewhere)::INT AS own_events,
        (barred IS NULL)::INT AS failures,
        list_failures * (height_ft >= getvariable('rates.min_height_ft'))::INT AS large_failures,
        failures * large_failures AS own_large_failures
    FROM events
    WHERE coalesce(barred, 'counts') IN ('counts', 'not_a_failure', 'other_state')
        AND year_failed <= getvariable('rates.last_year')
)
SELECT year::INT AS year,
    CASE WHEN completed IS NOT NULL THEN (year - completed > 5)::INT + (year - completed > 20)::INT
        + (year - completed > 50)::INT END AS age_band,
    vintage,
    coalesce(sum(COLUMNS('^(.*dam_years|.*at_risk|.*events|.*failures)$')), 0)::DOUBLE
FROM (FROM exposure UNION ALL BY NAME FROM happened)
LEFT JOIN (
    SELECT completed, coalesce(break_below(completed, getvariable('rates.vintage_breaks')), 0) AS vintage
    FROM range(1000, 2201) AS calendar(completed)
) USING (completed)
GROUP BY 1, 2, 3
ORDER BY 1, 2, 3;

-- Failures and dam-years of dated dams, by calendar year and by the regression's four factors.
CREATE VIEW regression_cells AS
WITH spans AS (
    SELECT type_group, height_ft >= split AS tall, split, built, opened, until, sum(dams) AS dams, sum(failures) AS failed
    FROM ledger, (SELECT list_min(getvariable('rates.height_breaks_ft')) AS split)
    WHERE dated GROUP BY ALL
)
SELECT type_group,
    CASE WHEN built < getvariable('rates.era_split') THEN 'before ' || getvariable('rates.era_split')
         ELSE getvariable('rates.era_split') || '+' END AS era,
    format(CASE WHEN tall THEN '{:g}+ ft' ELSE 'under {:g} ft' END, split) AS height,
    CASE WHEN year - built <= getvariable('rates.regression_age') THEN '0-' || getvariable('rates.regression_age')
         ELSE (getvariable('rates.regression_age') + 1) || '+' END AS age,
    year,
    coalesce(sum(failed) FILTER (year = until), 0)::BIGINT AS failures,
    coalesce(sum(dams * least(1, year - opened)), 0)::DOUBLE AS dam_years
FROM spans, range(1000, 2201) AS calendar(year)
WHERE year <= until AND (year > opened OR (failed > 0 AND year = until))
GROUP BY ALL
ORDER BY ALL;
