-- Every row of the failure list, joined to the inventory by ID. `barred` says why a row cannot count
-- whatever the window and the population.
SELECT * EXCLUDE (event, dam_barred),
    CASE WHEN excluded THEN 'overridden'
         WHEN contains(bad_cells, 'more cells') THEN 'bad_cell'
         WHEN event IS DISTINCT FROM 'failure' THEN 'not_a_failure'
         WHEN year_failed IS NULL THEN 'no_date'
         WHEN row_number() OVER (
             PARTITION BY dam_key, year_failed, date, event, excluded
             ORDER BY height_ft DESC NULLS LAST, year_completed, dam_type, hazard, cause, source_row
         ) > 1 THEN 'repeat'
         WHEN dam_row IS NULL AND EXISTS (FROM inventory_states)
             AND state NOT IN (SELECT state FROM inventory_states) THEN 'other_state'
         WHEN in_inventory AND dam_barred THEN 'dam_excluded'
    END AS barred
FROM (
    SELECT i.dam_id, i.name, coalesce(d.state, state_of(i.state, i.dam_id)) AS state, i.date, i.event,
        possible_year(i.year_failed) AS year_failed, i.source_row, i.override, i.excluded, i.bad_cells,
        coalesce(regexp_replace(lower(i.cause), ' ?/ ?', '/', 'g'), 'unknown') AS cause,
        d.source_row AS dam_row, NOT d.eligible AS dam_barred,
        -- An inventory that dates the dam after the failure describes a rebuilt one.
        coalesce(d.year_completed > i.year_failed, false) AS rebuilt,
        d.source_row IS NOT NULL AND NOT rebuilt AS in_inventory,
        coalesce(real_id(i.dam_id), plain_name(i.name) || ' ' || coalesce(state_of(i.state, i.dam_id), ''),
            'row ' || i.source_row) AS dam_key,
        coalesce(CASE WHEN in_inventory THEN d.height_ft END, possible_height(i.height_ft)) AS height_ft,
        coalesce(CASE WHEN in_inventory THEN d.year_completed END,
            CASE WHEN i.year_completed <= i.year_failed THEN possible_year(i.year_completed) END) AS year_completed,
        coalesce(CASE WHEN in_inventory THEN nullif(d.dam_type, 'unknown') END,
            nullif(coalesce(i.primary_type, i.type_list), 'tailings'), 'unknown') AS dam_type,
        CASE WHEN in_inventory THEN d.tailings
             ELSE holds_tailings(coalesce(i.primary_type, i.type_list), i.purposes, i.name) END AS tailings,
        coalesce(CASE WHEN in_inventory THEN nullif(d.hazard, 'unknown') END, i.hazard, 'unknown') AS hazard
    FROM incident_rows AS i
    LEFT JOIN (
        SELECT * FROM dams
        WHERE dam_id IN (SELECT real_id(dam_id) FROM incident_rows) AND reason_code <> 'other_structure'
        QUALIFY row_number() OVER (PARTITION BY dam_id ORDER BY eligible DESC, source_row) = 1
    ) AS d ON d.dam_id = i.dam_id
)
