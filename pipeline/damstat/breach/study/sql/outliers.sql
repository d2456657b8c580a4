-- One pass of Rousseeuw's rule: z = (error - median) / (1.483 MAD), and |z| above the limit is an outlier.
SELECT database, method, equation, case_id, name, position, predicted, observed, error,
    CASE WHEN status = 'kept' THEN score ELSE z END AS z,
    CASE WHEN rejected THEN 'outlier' ELSE status END AS status,
    CASE WHEN rejected THEN 'outlier'
         WHEN status = 'kept' AND method <> 'all_cases' THEN not_applied
         ELSE reason_code END AS reason_code,
    CASE WHEN rejected THEN format('{:g}', getvariable('breach.z_limit')) ELSE detail END AS detail
FROM (
    SELECT *,
        CASE WHEN cases < getvariable('breach.min_cases') THEN 'too_few_for_rule'
             -- Errors that differ only by rounding count as equal.
             WHEN mad < 1e-10 THEN 'mad_zero' END AS not_applied,
        CASE WHEN not_applied IS NULL THEN (error - centre) / (1.483 * mad) END AS score,
        status = 'kept' AND method <> 'all_cases' AND abs(score) > getvariable('breach.z_limit') AS rejected
    FROM errors LEFT JOIN (
        SELECT database, method, equation, count(*) AS cases, median(error) AS centre, mad(error) AS mad
        FROM errors WHERE status = 'kept' GROUP BY ALL
    ) USING (database, method, equation)
)
