-- One life for each failed dam that the inventory lacks. Where its rows differ, the latest that knows decides.
SELECT dam_key, rebuilt_in, bool_or(barred IS NULL) AS counts,
    arg_max(source_row, (barred IS NULL, year_failed, date, -source_row)) AS source_row,
    min(year_failed) AS first_failed, max(year_failed) AS last_failed,
    coalesce(rebuilt_in, arg_max(year_completed, (year_failed, -year_completed))) AS year_completed,
    arg_max(height_ft, (year_failed, height_ft)) AS height_ft,
    coalesce(arg_max(first_type, (year_failed, first_type)), 'unknown') AS first_type,
    coalesce(arg_max(hazard, (year_failed, hazard)), 'unknown') AS hazard,
    arg_max(state, (barred IS NULL, year_failed, state)) AS state,
    bool_or(mixed) AS mixed, bool_or(tailings) AS tailings
FROM listed
WHERE unusable IS NULL AND NOT in_inventory
GROUP BY dam_key, rebuilt_in
