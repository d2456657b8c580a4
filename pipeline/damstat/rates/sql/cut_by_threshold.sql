-- The follow-up's sweep: failures up to each age are dropped, and every dam-year is kept.
SELECT entry, source_row, built, height_ft, dams, failures, dam_years, 'early_threshold' AS cut,
    format('{}, undated at {:g}, {}', k, getvariable('rates.undated_failure_age'), kind) AS label,
    100000 * position + 1000 * getvariable('rates.undated_failure_age') + k AS place
FROM (
        SELECT entry, source_row, built, height_ft, type_group, age, failures, sum(dams) AS dams, sum(dam_years) AS dam_years
        FROM ledger GROUP BY ALL
    ),
    unnest(list_distinct([0] || getvariable('rates.infant_cutoffs'))) AS cutoffs(k),
    (VALUES (0, 'all'), (1, 'embankment'), (2, 'concrete')) AS kinds(position, kind)
WHERE kind IN ('all', type_group) AND (failures = 0 OR age > k)
