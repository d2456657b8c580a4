-- The follow-up's sweep: failures up to each age are dropped, and every dam-year is kept.
SELECT entry, source_row, built, dams, failures, dam_years, 'early_threshold' AS cut,
    format('{}, undated at {:g}, {}', k, getvariable('rates.undated_failure_age'), kind) AS label,
    100000 * position + 1000 * getvariable('rates.undated_failure_age') + k AS place
FROM ledger,
    unnest(list_distinct([0] || getvariable('rates.infant_cutoffs'))) AS cutoffs(k),
    (VALUES (0, 'all'), (1, 'embankment'), (2, 'concrete')) AS kinds(position, kind)
WHERE kind IN ('all', type_group) AND (failures = 0 OR until - built > k)
