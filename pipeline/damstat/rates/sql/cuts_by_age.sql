-- Splits the ledger by age. A dam with no known year is in none of these groups, unless the method says so.
-- A failure during construction has a negative age, and is with the youngest.
WITH aged AS (
    SELECT entry, source_row, built, until, height_ft, has_age, age, getvariable('rates.infant_method') AS method,
        failures, sum(dams) AS dams, sum(dam_years) AS dam_years
    FROM ledger GROUP BY ALL
), cut_off AS (
    SELECT *, CASE WHEN failures = 1 THEN 0 ELSE dams * years_at_risk(built,
        CASE WHEN method = 'fixed_years' THEN built + k ELSE least(until, built + k) END) END AS early_years
    FROM aged, unnest(getvariable('rates.infant_cutoffs')) AS cutoffs(k)
), bands AS (
    SELECT low, lead(low) OVER (ORDER BY low) AS next FROM unnest([0] || getvariable('rates.age_breaks')) AS lows(low)
)
SELECT entry, source_row, built, height_ft, dams, failures, early_years AS dam_years,
    'infant' AS cut, k::VARCHAR AS label, k AS place
FROM cut_off WHERE has_age AND (failures = 0 OR age <= k)
UNION ALL
SELECT entry, source_row, built, height_ft, dams, failures,
    dam_years - CASE WHEN method = 'keep_years' THEN 0 ELSE early_years END, 'survivor', k::VARCHAR, k
FROM cut_off WHERE (has_age OR method = 'keep_years') AND (failures = 0 OR age > k OR age IS NULL)
UNION ALL
SELECT entry, source_row, built, height_ft, dams, failures,
    dams * years_between(CASE WHEN low = 0 THEN opening(built) ELSE built + low - 1 END, least(until, built + next - 1)),
    'age', years_label(low, next), low
FROM aged JOIN bands
    ON greatest(0, coalesce(age, until - built)) >= low AND (failures = 0 OR next IS NULL OR age < next)
WHERE has_age
