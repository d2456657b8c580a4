-- Rows that an analyst should look at. Nothing here changes a result; an overrides file does.
WITH listed AS (
    SELECT e.*, i.height_ft AS listed_height, i.year_completed AS listed_year, i.year_failed AS listed_failed
    FROM events AS e JOIN incident_rows AS i USING (source_row)
    WHERE e.barred IS DISTINCT FROM 'not_a_failure'
), paired AS (
    SELECT l.*, d.name AS dam_name, d.height_ft AS dam_height, d.year_completed AS dam_year
    FROM listed AS l JOIN dams AS d ON d.source_row = l.dam_row
), unmatched AS (
    FROM listed WHERE dam_row IS NULL AND barred IS NULL
)
SELECT 'repeated event' AS topic, 'failures' AS "table", source_row, dam_id, name,
    coalesce(date, year_failed::VARCHAR, 'no date') || ': ' || coalesce(reason, 'the dam has other failures listed') AS detail
FROM listed LEFT JOIN reasons ON reason_code = barred QUALIFY count(*) OVER (PARTITION BY dam_key) > 1
UNION ALL
SELECT 'impossible height', 'failures', source_row, dam_id, name, format('{:g} ft, taken as missing', listed_height)
FROM listed WHERE listed_height IS NOT NULL AND possible_height(listed_height) IS NULL
UNION ALL
SELECT 'impossible year', 'failures', source_row, dam_id, name,
    format('completed {}, failed {}; the impossible year is taken as missing',
        coalesce(listed_year::VARCHAR, '?'), coalesce(listed_failed::VARCHAR, '?'))
FROM listed WHERE listed_year NOT BETWEEN 1000 AND coalesce(listed_failed, 2200) OR listed_failed NOT BETWEEN 1000 AND 2200
UNION ALL
SELECT 'rebuilt dam', 'failures', source_row, dam_id, name,
    format('failed in {}; the inventory''s dam, row {}, is from {}', year_failed, dam_row, dam_year)
FROM paired WHERE rebuilt
UNION ALL
SELECT 'files disagree', 'failures', source_row, dam_id, name, concat_ws('; ',
    CASE WHEN abs(listed_height - dam_height) > 0.1 * dam_height
        OR (listed_height < getvariable('rates.min_height_ft')) <> (dam_height < getvariable('rates.min_height_ft'))
        THEN format('{:g} ft here, {:g} ft in the inventory', listed_height, dam_height) END,
    CASE WHEN possible_year(listed_year) <> dam_year
        THEN format('completed {} here, {} in the inventory', listed_year, dam_year) END,
    CASE WHEN jaro_winkler_similarity(plain_name(name), plain_name(dam_name)) < 0.7
        THEN 'the inventory calls it ' || dam_name END) AS detail
FROM paired WHERE NOT rebuilt AND detail <> ''
UNION ALL
SELECT 'likely match', 'failures', u.source_row, u.dam_id, u.name,
    format('{} ({}), row {} of the inventory, has the same name and state', d.name, d.dam_id, d.source_row)
FROM unmatched AS u JOIN (FROM dams WHERE eligible) AS d
    ON plain_name(u.name) = plain_name(d.name) AND u.state IS NOT DISTINCT FROM d.state
UNION ALL
SELECT 'bad cell', 'failures', source_row, dam_id, name, bad_cells FROM incident_rows WHERE bad_cells IS NOT NULL
UNION ALL
SELECT 'override', 'failures', source_row, dam_id, name, override FROM incident_rows WHERE override IS NOT NULL
UNION ALL
SELECT found.topic, 'dams', source_row, dam_id, name, found.detail
FROM (
    SELECT *, unnest([
        {topic: 'impossible height', detail: CASE WHEN height_ft > getvariable('rates.max_height_ft')
            THEN format('{:g} ft, taken as missing', height_ft) END},
        {topic: 'impossible year', detail: CASE WHEN year_completed NOT BETWEEN 1000 AND 2200
            THEN 'completed ' || year_completed || ', taken as missing' END},
        {topic: 'bad cell', detail: bad_cells},
        {topic: 'override', detail: override}
    ]) AS found
    FROM inventory_rows
    WHERE height_ft > getvariable('rates.max_height_ft') OR year_completed NOT BETWEEN 1000 AND 2200
        OR bad_cells IS NOT NULL OR override IS NOT NULL
)
WHERE found.detail IS NOT NULL
ORDER BY ALL
