-- The inventory's dam for each row of the failure list that has one: by its ID, else by a Federal ID.
WITH given AS (
    SELECT source_row, real_id(dam_id) AS id, 0 AS preference FROM incident_rows
    UNION ALL
    SELECT source_row, real_id(federal_id), 1 FROM incident_rows
), wanted AS (
    FROM given
    UNION ALL
    SELECT given.source_row, dam_id, preference + 2 FROM inventory_rows JOIN given ON federal_id = id
    UNION ALL
    SELECT source_row, dam_of(id), preference + 4 FROM given
)
SELECT wanted.source_row AS incident_row, d.*
FROM dams AS d JOIN wanted ON d.dam_id = wanted.id
WHERE reason_code <> 'other_structure'
QUALIFY row_number() OVER (PARTITION BY incident_row ORDER BY preference, eligible DESC, d.source_row) = 1
