-- Who is at risk, from `built` to `until`, at every height. Like dams of the inventory share a row.
SELECT 'standing' AS entry, NULL::BIGINT AS source_row, first_type, mixed, tailings, hazard, state, height_ft,
    counted_from(year_completed, tailings) AS built, year_completed IS NOT NULL AS dated,
    last_year_of(year_removed) AS until, dams, NULL::VARCHAR AS dam_key
FROM cohorts
WHERE built IS NOT NULL
UNION ALL
-- A failed dam that the inventory lacks adds its own years once, up to its last failure.
SELECT 'removed', source_row, first_type, mixed, tailings, hazard, state, height_ft, year_completed, true,
    last_year_of(last_failed), 1, dam_key
FROM own_lives
WHERE counts AND year_completed <= last_failed AND getvariable('rates.removed_dam_years')
