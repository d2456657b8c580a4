-- Predictions in the user's units, with their limits and flags. A skipped dam keeps one row.
SELECT name, equation, quantity, value, lower, upper, unit, nullif(flags, '') AS flags, dam_id, hidden
FROM (
    SELECT position, name, dam_id, equation, quantity, unit, row_number() OVER () AS place,
        CASE WHEN isfinite(si) THEN si * scale END AS value,
        CASE WHEN value > 0 THEN value * low END AS lower,
        CASE WHEN value > 0 THEN value * high END AS upper,
        value IS NULL AND NOT getvariable('locked') AS hidden,
        CASE
            WHEN value IS NULL AND missing <> '' THEN 'needs ' || missing
            WHEN value IS NULL THEN 'no form for this type of dam or mode of failure'
            ELSE concat_ws('; ',
                CASE
                    WHEN value <= 0 THEN 'not positive: the equation does not suit this dam'
                    WHEN ends_with(quantity, '_width') AND si > L THEN 'exceeds the crest length'
                    WHEN ends_with(quantity, '_width') AND si * high > L THEN 'upper limit is longer than the dam'
                    WHEN quantity = 'eroded_volume' AND si > Vemb THEN 'exceeds the embankment volume'
                END,
                beyond, nullif(remarks, ''), assumed)
        END AS flags
    FROM predictions
    UNION ALL BY NAME
    SELECT position, name, dam_id, skipped AS flags, false AS hidden FROM dams WHERE skipped IS NOT NULL
)
ORDER BY position, place
