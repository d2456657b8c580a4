-- Wahl's table: the mean and 2 Se of the kept errors, and the multipliers that they give.
SELECT database, method, equation,
    count(error) AS n_before,
    count(error) FILTER (status = 'kept') AS n_after,
    avg(error) FILTER (status = 'kept') AS mean_error,
    CASE WHEN n_after < 2 THEN NULL
         WHEN getvariable('breach.sample_sd') THEN 2 * stddev_samp(error) FILTER (status = 'kept')
         ELSE 2 * stddev_pop(error) FILTER (status = 'kept') END AS band_2se,
    10 ^ (-mean_error - band_2se) AS lower,
    10 ^ (-mean_error + band_2se) AS upper,
    CASE WHEN n_after = 0 THEN 'no_cases'
         WHEN n_after = 1 THEN 'one_case'
         ELSE max(reason_code) FILTER (status = 'kept') END AS note_code
FROM breach_errors
GROUP BY database, method, equation
