-- Step 4 of 6: the lives of the whole of both files. A life is one dam with a start, an end and its classes, and every
-- failure that can count belongs to exactly one.

-- The name by which a country is compared, such as United Kingdom for UK. The tables keep each file's spelling.
CREATE MACRO usual_country(country) AS
    list_extract(getvariable('usual_countries'), list_position(getvariable('written_countries'), country::TEXT));

-- The inventory's dams, counted by all that a later query sums over. A large inventory is thus gone through once.
CREATE TABLE dam_counts AS
SELECT first_type, mixed, tailings, hazard, state, year_completed, year_removed, height_ft, meets_where, count(*) AS dams
FROM eligible_dams GROUP BY ALL;

-- The inventory's dams, counted by all that a rate depends on. Heights are lowered to the nearest break.
CREATE TABLE cohorts AS
WITH heights AS (
    SELECT height_ft, coalesce(break_below(height_ft, getvariable('height_breaks')), 0) AS lowered,
        height_ft >= getvariable('least_height') AS in_a_rate
    FROM (SELECT DISTINCT height_ft FROM dam_counts WHERE height_ft IS NOT NULL)
)
-- Dams too low for any rate serve only the test of reporting, which needs no classes.
SELECT CASE WHEN in_a_rate THEN first_type END AS first_type, CASE WHEN in_a_rate THEN mixed END AS mixed,
    CASE WHEN in_a_rate THEN hazard END AS hazard, CASE WHEN in_a_rate THEN state END AS state,
    tailings, year_completed, year_removed, lowered AS height_ft, meets_where, sum(dams)::BIGINT AS dams
FROM dam_counts LEFT JOIN heights USING (height_ft)
GROUP BY 1, 2, 3, 4, 5, 6, 7, 8, 9;

-- The states that the inventory covers.
CREATE TABLE inventory_states AS
SELECT state, sum(dams)::BIGINT AS dams FROM dam_counts WHERE state IS NOT NULL GROUP BY state;

-- Every row of the failure list with the life that it belongs to, and with what is known of its dam in case the
-- inventory has no such life. `barred` says why a row cannot count whatever the window and the population.
CREATE TABLE listed AS
WITH joined AS (
    SELECT i.dam_id, i.name, coalesce(d.state, state_of(i.state, i.dam_id)) AS state, i.country, i.date, i.event,
        possible_year(i.year_failed) AS year_failed, i.source_row, i.override, i.ragged,
        is_excluded(i.excluded, i.override) AS excluded,
        coalesce(regexp_replace(lower(i.cause), ' ?/ ?', '/', 'g'), 'unknown') AS cause,
        d.source_row AS dam_row, NOT d.eligible AS dam_barred, d.year_removed < i.year_failed AS dam_gone,
        coalesce(d.rebuilt, false) AS is_rebuilt, coalesce(real_id(i.dam_id), real_id(i.federal_id)) IS NOT NULL AS has_id,
        -- The inventory describes such a dam, but only the failure can tell how long it stood.
        coalesce(d.reason_code IN ('not_built', 'removed_undated') AND NOT is_rebuilt, false) AS described,
        d.source_row IS NOT NULL AND NOT is_rebuilt AND NOT described AS in_inventory,
        coalesce(d.dam_id, dam_of(real_id(i.dam_id)), dam_of(real_id(i.federal_id))) AS known_id,
        coalesce(known_id, plain_name(i.name) || ' ' || coalesce(state_of(i.state, i.dam_id), usual_country(i.country), ''),
            'row ' || i.source_row) AS called,
        coalesce(CASE WHEN described THEN d.height_ft END, possible_height(i.height_ft)) AS height_ft,
        coalesce(
            CASE WHEN d.reason_code = 'not_built' THEN greatest(d.year_completed, i.year_failed) END,
            CASE WHEN described THEN d.year_completed END,
            CASE WHEN i.year_completed <= i.year_failed + getvariable('rates.construction_years')
                 THEN possible_year(i.year_completed) END) AS year_completed,
        coalesce(CASE WHEN described THEN nullif(d.first_type, 'unknown') END,
            nullif(coalesce(i.primary_type, i.type_list), 'tailings')) AS first_type,
        CASE WHEN described THEN d.mixed ELSE i.primary_type IS NULL AND is_mixed(i.all_types) END AS mixed,
        (described AND d.tailings) OR holds_tailings(coalesce(i.primary_type, i.type_list), i.purposes, i.name) AS tailings,
        coalesce(CASE WHEN described THEN nullif(d.hazard, 'unknown') END, i.hazard) AS hazard,
        coalesce(CASE WHEN described THEN d.meets_where END, i.meets_where) AS meets_where
    FROM incident_rows AS i LEFT JOIN matches AS d ON d.incident_row = i.source_row
), screened AS (
    SELECT *,
        CASE WHEN excluded THEN 'overridden'
             WHEN ragged THEN 'bad_cell'
             WHEN event IS DISTINCT FROM 'failure' THEN 'not_a_failure'
             WHEN year_failed IS NULL THEN 'no_date' END AS unusable,
        coalesce(dam_row IS NULL AND EXISTS (FROM inventory_states)
            AND state NOT IN (SELECT state FROM inventory_states), false) AS elsewhere
    FROM joined
), dated AS (
    -- With no ID, rows of one name are of one dam unless their years of completion or their heights are at odds.
    SELECT *, CASE WHEN known_id IS NULL AND min(year_completed) OVER alike < max(year_completed) OVER alike
        THEN concat_ws(' ', called, year_completed) ELSE called END AS called_with_year
    FROM screened WINDOW alike AS (PARTITION BY called, unusable)
), keyed AS (
    SELECT *, CASE WHEN known_id IS NULL AND heights_differ(tallest, lowest)
        THEN concat_ws(' ', called_with_year, height_ft || ' ft') ELSE called_with_year END AS dam_key
    FROM (
        SELECT *, max(height_ft) OVER alike AS tallest, min(height_ft) OVER alike AS lowest
        FROM dated WINDOW alike AS (PARTITION BY called_with_year, unusable)
    )
), histories AS (
    SELECT *, list(year_completed) OVER dam AS completions, min(year_failed) OVER dam AS first_failed,
        row_number() OVER (PARTITION BY dam_key, unusable, year_failed, date
            ORDER BY height_ft DESC NULLS LAST, year_completed, first_type, hazard, cause, source_row) > 1 AS repeated
    FROM keyed WINDOW dam AS (PARTITION BY dam_key, unusable, in_inventory)
)
SELECT dam_id, name, state, country, date, year_failed, source_row, override, cause, dam_row, is_rebuilt AS rebuilt,
    in_inventory, has_id, dam_key, elsewhere, unusable, height_ft, year_completed, first_type, mixed, tailings, hazard,
    meets_where,
    -- A completion after the dam's first failure starts a new life.
    list_max(list_filter(completions,
        lambda year: year >= first_failed AND (year < year_failed OR year = year_completed))) AS rebuilt_in,
    coalesce(unusable,
        CASE WHEN repeated THEN 'repeat'
             WHEN elsewhere THEN 'other_state'
             WHEN in_inventory AND dam_barred THEN 'dam_excluded'
             WHEN in_inventory AND dam_gone THEN 'after_removal' END) AS barred
FROM histories;

-- One life for each failed dam that the inventory lacks. Where its rows differ, the latest that knows decides.
CREATE TABLE own_lives AS
SELECT dam_key, rebuilt_in, bool_or(barred IS NULL) AS counts,
    arg_max(source_row, (barred IS NULL, year_failed, date, -source_row)) AS source_row,
    min(year_failed) AS first_failed, max(year_failed) AS last_failed,
    coalesce(rebuilt_in, arg_max(year_completed, (year_failed, -year_completed))) AS year_completed,
    arg_max(height_ft, (year_failed, height_ft)) AS height_ft,
    coalesce(arg_max(first_type, (year_failed, first_type)), 'unknown') AS first_type,
    coalesce(arg_max(hazard, (year_failed, hazard)), 'unknown') AS hazard,
    arg_max(state, (barred IS NULL, year_failed, state)) AS state,
    arg_max(meets_where, (year_failed, meets_where)) AS meets_where,
    bool_or(mixed) AS mixed, bool_or(tailings) AS tailings, bool_and(dam_row IS NULL) AS unmatched
FROM listed
WHERE unusable IS NULL AND NOT in_inventory
GROUP BY dam_key, rebuilt_in;

-- Every row of the failure list with the classes of its life, which are the only ones that any rate uses.
CREATE TABLE events AS
WITH sorted AS (
    SELECT source_row AS incident_row, *, unusable IS NULL AND NOT in_inventory AS has_own_life FROM listed
), classes AS (
    SELECT incident_row, 'dam ' || d.source_row AS life, d.state, d.first_type, d.mixed, d.tailings, d.hazard,
        d.height_ft, d.year_completed, d.year_removed, NULL::INT AS first_failed, d.meets_where
    FROM sorted JOIN matches AS d USING (incident_row) WHERE in_inventory
    UNION ALL
    SELECT incident_row, 'failure ' || o.source_row, o.state, o.first_type, o.mixed, o.tailings, o.hazard,
        o.height_ft, o.year_completed, NULL, o.first_failed, o.meets_where
    FROM sorted AS s JOIN own_lives AS o ON s.dam_key = o.dam_key AND s.rebuilt_in IS NOT DISTINCT FROM o.rebuilt_in
    WHERE has_own_life
    UNION ALL
    -- A row that can never count belongs to no life.
    SELECT incident_row, NULL, state, coalesce(first_type, 'unknown'), mixed, tailings, coalesce(hazard, 'unknown'),
        height_ft, year_completed, NULL, year_failed, meets_where
    FROM sorted WHERE NOT in_inventory AND NOT has_own_life
)
SELECT dam_id, name, country, date, year_failed, source_row, override, cause, dam_row, rebuilt, in_inventory, dam_key,
    has_id, elsewhere, barred, classes.* EXCLUDE (incident_row)
FROM listed JOIN classes ON incident_row = source_row;
