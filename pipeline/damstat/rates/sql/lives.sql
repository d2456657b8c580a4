-- Who is at risk, from `built` to `until`, at every height.
SELECT 'standing' AS entry, NULL::BIGINT AS source_row, dam_type, tailings, hazard, height_ft,
    counted_from(year_completed, tailings) AS built, year_completed IS NOT NULL AS dated,
    getvariable('rates.last_year') AS until, dams
FROM cohorts
WHERE built IS NOT NULL
UNION ALL
-- A failed dam that the inventory lacks adds its own years once, up to its last failure.
SELECT 'removed', source_row, dam_type, tailings, hazard, height_ft, year_completed, true,
    least(year_failed, getvariable('rates.last_year')), 1
FROM events
WHERE barred IS NULL AND NOT in_inventory AND year_completed IS NOT NULL AND getvariable('rates.removed_dam_years')
QUALIFY row_number() OVER (PARTITION BY dam_key, year_completed ORDER BY year_failed DESC, date DESC, source_row) = 1
