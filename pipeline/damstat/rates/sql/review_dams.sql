-- Rows of the inventory that an analyst should look at.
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
-- A dike is named and dated much like its dam. A large structure that is neither, or that the dam replaced, may be
-- a dam of its own.
SELECT 'shared_id', 'dams', other.source_row, other.dam_id, other.name,
    format('completed {}, but counted as part of {}, row {}, completed {}',
        other.year_completed, dam.name, dam.source_row, dam.year_completed)
FROM shared_rows AS other JOIN shared_rows AS dam ON other.dam_id = dam.dam_id AND dam.main AND NOT other.main
WHERE other.associated IS DISTINCT FROM 'yes' AND other.height_ft >= getvariable('rates.min_height_ft')
    AND (other.replaced OR (other.year_completed <> dam.year_completed AND names_differ(other.name, dam.name)))
