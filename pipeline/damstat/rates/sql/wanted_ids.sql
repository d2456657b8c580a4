-- The IDs under which each row of the failure list may stand in the inventory: its own first, then by a Federal ID.
WITH given AS (
    SELECT source_row, real_id(dam_id) AS id, 0 AS preference FROM incident_rows
    UNION ALL
    SELECT source_row, real_id(federal_id), 1 FROM incident_rows
), federal AS MATERIALIZED (
    SELECT dam_id, federal_id FROM inventory_rows WHERE federal_id IS NOT NULL
)
FROM given
UNION ALL
SELECT given.source_row, dam_id, preference + 2 FROM federal JOIN given ON federal_id = id
UNION ALL
SELECT source_row, dam_of(id), preference + 4 FROM given
