-- The inventory's dam for each row of the failure list that has one.
SELECT wanted.source_row AS incident_row, d.*
FROM dams AS d JOIN wanted_ids AS wanted ON d.dam_id = wanted.id
WHERE reason_code <> 'other_structure'
QUALIFY row_number() OVER (PARTITION BY incident_row ORDER BY preference, eligible DESC, d.source_row) = 1
