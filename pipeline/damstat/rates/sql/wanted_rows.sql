-- The rows of the inventory that the failure list may mean.
FROM inventory_rows WHERE dam_id IN (SELECT id FROM wanted_ids)
