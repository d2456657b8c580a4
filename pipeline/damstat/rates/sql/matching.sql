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

-- The inventory's dam for each row of the failure list that has one. Of the dams that had an ID in turn, it is the
-- first that was not yet gone. Rates and overrides both go by this table.
CREATE TABLE matches AS
SELECT wanted.source_row AS incident_row, preference % 2 = 0 AS by_dam_id, d.*,
    -- An inventory describes a rebuilt dam if it dates the dam after the failure, or in the same year when the list
    -- knows of a much older one.
    coalesce(d.reason_code <> 'not_built' AND (d.year_completed > i.year_failed OR (d.year_completed = i.year_failed
        AND possible_year(i.year_completed) < i.year_failed - getvariable('rates.construction_years'))), false) AS rebuilt
FROM with_status('wanted_rows') AS d JOIN wanted_ids AS wanted ON d.dam_id = wanted.id
    JOIN incident_rows AS i ON i.source_row = wanted.source_row
WHERE reason_code <> 'other_structure'
QUALIFY row_number() OVER (
    PARTITION BY incident_row
    ORDER BY preference, eligible DESC, coalesce(d.year_removed < i.year_failed, false),
        abs(d.year_removed - i.year_failed) NULLS LAST, d.source_row
) = 1;

-- Every structure of each matched dam, for an override that sets a class of the dam.
CREATE VIEW matched_structures AS
SELECT incident_row, by_dam_id, rebuilt, coalesce(other.source_row, m.source_row) AS source_row,
    coalesce(other.main, true) AS main
FROM matches AS m LEFT JOIN shared_rows AS own USING (source_row)
    LEFT JOIN shared_rows AS other ON other.dam_id = own.dam_id AND other.replaced_in IS NOT DISTINCT FROM own.replaced_in;
