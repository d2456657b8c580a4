-- The table `review`. No rate depends on it.
-- No view of this file is created in advance: `database.query_text` gives its query, which is run when it is needed.

-- Rows of the failure list that an analyst should look at. Nothing here changes a result; an overrides file does.
-- `counts_if` says whether the failure would count, dates aside, if the doubt were settled the other way.
CREATE VIEW review_failures AS
WITH failed AS MATERIALIZED (
    SELECT f.*, i.height_ft AS listed_height, i.year_completed AS listed_year, i.year_failed AS listed_failed,
        coalesce(i.primary_type, i.type_list) AS listed_type, i.hazard AS listed_hazard,
        possible_height(i.height_ft) AS other_height, possible_year(i.year_completed) AS other_year
    FROM failures AS f JOIN incident_rows AS i USING (source_row)
    WHERE f.barred IS DISTINCT FROM 'not_a_failure'
), paired AS MATERIALIZED (
    SELECT f.*, d.name AS dam_name, d.height_ft AS dam_height, d.year_completed AS dam_year,
        would_count(coalesce(other_height, dam_height), coalesce(other_year, built)) AS counts_as_listed
    FROM failed AS f JOIN matches AS d ON d.incident_row = f.source_row
), unmatched AS MATERIALIZED (
    SELECT *, plain_name(name) AS plain FROM failed WHERE dam_row IS NULL AND barred IS NULL AND plain IS NOT NULL
), found AS (
    SELECT source_row, 'repeated' AS topic_code,
        coalesce(date, year_failed::VARCHAR, 'no date') || ': '
            || CASE WHEN barred IS NULL THEN 'the dam has other failures listed' ELSE reason END AS detail,
        -- A repeat might be a failure of its own, and a dam's later failure might be a repeat.
        CASE WHEN barred = 'repeat' AND NOT elsewhere THEN life_outside IS NULL
             WHEN year_failed > min(year_failed) OVER life OR date > min(date) OVER life THEN false END AS counts_if
    FROM failed WINDOW life AS (PARTITION BY life) QUALIFY count(*) OVER (PARTITION BY dam_key) > 1
    UNION ALL
    SELECT u.source_row, 'repeated', format('row {} has the same name, state and date, and an ID', min(f.source_row)), false
    FROM unmatched AS u JOIN failed AS f ON u.plain = plain_name(f.name) AND u.year_failed = f.year_failed
        AND u.date IS NOT DISTINCT FROM f.date AND u.state IS NOT DISTINCT FROM f.state
    WHERE real_id(u.dam_id) IS NULL AND real_id(f.dam_id) IS NOT NULL AND f.barred IS NULL AND u.dam_key <> f.dam_key
    GROUP BY u.source_row
    UNION ALL
    SELECT source_row, 'before_assumed_year',
        format('failed in {}; its dam, row {} of the inventory, has no year and is taken as from {:g}',
            year_failed, dam_row, built::DOUBLE),
        NULL
    FROM failed WHERE in_inventory AND year_completed IS NULL AND built > year_failed
    UNION ALL
    SELECT source_row, 'impossible_height', format('{:g} ft, taken as missing', listed_height),
        CASE WHEN reason_code = 'no_height' THEN true END
    FROM failed WHERE listed_height IS NOT NULL AND other_height IS NULL
    UNION ALL
    SELECT source_row, 'impossible_year',
        format('completed {}, failed {}; the impossible year is taken as missing',
            coalesce(listed_year::VARCHAR, '?'), coalesce(listed_failed::VARCHAR, '?')),
        CASE WHEN barred = 'no_date' AND NOT elsewhere THEN would_count(height_ft, built) END
    FROM failed
    WHERE listed_year NOT BETWEEN 1000 AND coalesce(listed_failed + getvariable('rates.construction_years'), 2200)
        OR listed_failed NOT BETWEEN 1000 AND 2200
    UNION ALL
    SELECT source_row, 'undated_failure', 'the row has no year of failure', true
    FROM failed JOIN (SELECT source_row, bad_cells FROM incident_rows) USING (source_row)
    WHERE barred = 'no_date' AND listed_failed IS NULL AND bad_cells IS NULL AND NOT elsewhere
        AND would_count(height_ft, built)
    UNION ALL
    SELECT source_row, 'unclassed_event', 'the row does not say whether the dam failed', true
    FROM failures JOIN (SELECT source_row, event FROM incident_rows) USING (source_row)
    WHERE barred = 'not_a_failure' AND coalesce(event, 'unknown') = 'unknown' AND life_outside IS NULL
    UNION ALL
    SELECT source_row, 'construction', format('failed in {}, completed in {}', year_failed, year_completed), NULL
    FROM failed WHERE year_completed > year_failed
    UNION ALL
    SELECT source_row, 'rebuilt',
        format('failed in {}; the inventory''s dam, row {}, is from {}', year_failed, dam_row, dam_year),
        CASE WHEN barred IS NULL AND height_ft IS NULL THEN would_count(dam_height, built) END
    FROM paired WHERE rebuilt
    UNION ALL
    SELECT source_row, 'after_removal',
        format('failed in {}; the inventory''s dam, row {}, was removed in {}', year_failed, dam_row, year_removed),
        counts_as_listed
    FROM paired WHERE barred = 'after_removal'
    UNION ALL
    SELECT source_row, 'disagreement', concat_ws('; ',
        CASE WHEN heights_differ(listed_height, dam_height)
            OR (listed_height < getvariable('rates.min_height_ft')) <> (dam_height < getvariable('rates.min_height_ft'))
            THEN format('{:g} ft here, {:g} ft in the inventory', listed_height, dam_height) END,
        CASE WHEN other_year <> dam_year THEN format('completed {} here, {} in the inventory', other_year, dam_year) END,
        CASE WHEN type_group <> 'composite' AND is_mixed(listed_type || '/' || dam_type)
            THEN format('{} here, {} in the inventory', listed_type, dam_type) END,
        CASE WHEN names_differ(name, dam_name) THEN 'the inventory calls it ' || dam_name END) AS detail,
        CASE WHEN barred IS NULL THEN counts_as_listed END
    FROM (SELECT *, group_of(dam_type, false) AS type_group FROM paired) WHERE NOT rebuilt AND detail <> ''
    UNION ALL
    SELECT source_row, 'only_listed', concat_ws('; ',
        CASE WHEN height_ft IS NULL THEN format('{:g} ft', other_height) END,
        CASE WHEN year_completed IS NULL THEN 'completed ' || other_year END,
        CASE WHEN dam_type = 'unknown' AND NOT tailings THEN listed_type END,
        CASE WHEN hazard = 'unknown' THEN listed_hazard || ' hazard' END) AS detail,
        CASE WHEN barred IS NULL THEN counts_as_listed END
    FROM paired WHERE in_inventory AND detail <> ''
    UNION ALL
    SELECT u.source_row, 'likely_match',
        format('{} ({}), row {} of the inventory, has the same name and state', d.name, coalesce(d.dam_id, 'no ID'), d.source_row),
        CASE WHEN d.year_completed IS NULL OR d.year_completed <= u.year_failed
             THEN would_count(d.height_ft, counted_from(d.year_completed, d.tailings)) END
    FROM unmatched AS u JOIN (
        SELECT *, plain_name(name) AS plain FROM eligible_dams
        WHERE coalesce(state, '') IN (SELECT coalesce(state, '') FROM unmatched)
    ) AS d ON u.plain = d.plain AND u.state IS NOT DISTINCT FROM d.state
    UNION ALL
    SELECT source_row, 'bad_cell', concat_ws('; ', bad_cells, CASE WHEN ragged THEN 'more cells than the header' END),
        CASE WHEN NOT elsewhere AND (ragged OR reason_code = 'no_date') THEN height_ft IS NULL OR life_outside IS NULL
             WHEN reason_code = 'no_height' AND contains(bad_cells, 'height_ft') THEN true END
    FROM (SELECT source_row, bad_cells, ragged FROM incident_rows) JOIN failures USING (source_row)
    WHERE bad_cells IS NOT NULL OR ragged
    UNION ALL
    SELECT source_row, 'override', override, NULL FROM incident_rows WHERE override IS NOT NULL
)
SELECT topic_code, 'failures' AS "table", source_row, dam_id, name, detail,
    -- A row with an override has been decided, and one outside the question does not bear on its answer.
    override IS NULL AND coalesce(in_window, true) AND NOT elsewhere AND coalesce(selected AND at_asked_age, true)
        AND (barred IS DISTINCT FROM 'not_a_failure' OR topic_code = 'unclassed_event') AS open,
    CASE WHEN open THEN coalesce(counts_if::INT - (status = 'included')::INT, 0) ELSE 0 END AS effect
FROM found JOIN failures USING (source_row);

-- Rows of the inventory that an analyst should look at.
CREATE VIEW review_dams AS
SELECT found.topic_code, 'dams' AS "table", source_row, dam_id, name, found.detail
FROM (
    SELECT *, unnest([
        {topic_code: 'impossible_height', detail: CASE WHEN height_ft > getvariable('rates.max_height_ft')
            THEN format('{:g} ft, taken as missing', height_ft) END},
        {topic_code: 'impossible_year', detail: CASE WHEN year_completed NOT BETWEEN 1000 AND 2200
            THEN 'completed ' || year_completed || ', taken as missing' END},
        {topic_code: 'impossible_year', detail: CASE WHEN possible_removal(year_removed, year_completed) IS NULL
            THEN 'removed ' || year_removed || ', taken as missing' END},
        {topic_code: 'removed_undated', detail: CASE WHEN status = 'removed' AND year_removed IS NULL
            THEN 'left out until year_removed is set' END},
        {topic_code: 'bad_cell', detail: CASE WHEN ragged THEN 'more cells than the header' ELSE bad_cells END},
        {topic_code: 'override', detail: override}
    ]) AS found
    FROM inventory_rows
    WHERE height_ft > getvariable('rates.max_height_ft') OR year_completed NOT BETWEEN 1000 AND 2200
        OR year_removed IS NOT NULL OR status = 'removed' OR bad_cells IS NOT NULL OR ragged OR override IS NOT NULL
)
WHERE found.detail IS NOT NULL
UNION ALL
-- A dike is named and dated much like its dam. A large structure that is neither may be a dam of its own.
SELECT 'shared_id', 'dams', other.source_row, other.dam_id, other.name,
    format('completed {}, but counted as part of {}, row {}, completed {}',
        other.year_completed, dam.name, dam.source_row, dam.year_completed)
FROM shared_rows AS other JOIN shared_rows AS dam ON other.dam_id = dam.dam_id AND dam.main AND NOT other.main
    AND other.replaced_in IS NOT DISTINCT FROM dam.replaced_in
WHERE other.associated IS DISTINCT FROM 'yes' AND other.height_ft >= getvariable('rates.min_height_ft')
    AND other.year_completed <> dam.year_completed AND names_differ(other.name, dam.name);
