-- Step 3 of 6: which dam of the inventory each row of the failure list, `incident_rows`, is about.

-- The IDs under which each row of the failure list may stand in the inventory: its own first, then by a Federal ID.
CREATE TABLE wanted_ids AS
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
SELECT source_row, dam_of(id), preference + 4 FROM given;

-- The rows of the inventory that the failure list may mean. Only these few are classed again.
CREATE TABLE wanted_rows AS
FROM inventory_rows WHERE dam_id IN (SELECT id FROM wanted_ids);

-- The inventory's dam for each row of the failure list that has one.
CREATE TABLE matches AS
SELECT wanted.source_row AS incident_row, d.*
FROM with_status('wanted_rows') AS d JOIN wanted_ids AS wanted ON d.dam_id = wanted.id
WHERE reason_code <> 'other_structure'
QUALIFY row_number() OVER (PARTITION BY incident_row ORDER BY preference, eligible DESC, d.source_row) = 1;
