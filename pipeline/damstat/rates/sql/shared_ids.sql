-- IDs that stand on more than one row of the inventory.
SELECT dam_id FROM inventory_rows GROUP BY dam_id HAVING count(*) > 1 AND real_id(dam_id) IS NOT NULL
