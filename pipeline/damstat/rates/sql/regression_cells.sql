-- Failures and dam-years of dated dams, by calendar year and by the regression's four factors.
WITH spans AS (
    SELECT type_group, height_ft >= split AS tall, split, built, until, sum(dams) AS dams, sum(failures) AS failed
    FROM ledger, (SELECT list_min(getvariable('rates.height_breaks_ft')) AS split)
    WHERE dated GROUP BY ALL
)
SELECT type_group,
    CASE WHEN built < getvariable('rates.era_split') THEN 'before ' || getvariable('rates.era_split')
         ELSE getvariable('rates.era_split') || '+' END AS era,
    format(CASE WHEN tall THEN '{:g}+ ft' ELSE 'under {:g} ft' END, split) AS height,
    CASE WHEN year - built <= getvariable('rates.regression_age') THEN '0-' || getvariable('rates.regression_age')
         ELSE (getvariable('rates.regression_age') + 1) || '+' END AS age,
    year,
    coalesce(sum(failed) FILTER (year = until), 0)::BIGINT AS failures,
    sum(dams * CASE WHEN year > built THEN 1 WHEN getvariable('rates.half_completion_year') THEN 0.5 ELSE 0 END)::DOUBLE
        AS dam_years
FROM spans, range(1000, 2201) AS calendar(year)
-- A failure during construction comes before `built`.
WHERE year >= least(built, until) AND year <= until AND year >= coalesce(getvariable('rates.first_year'), 0)
GROUP BY ALL
ORDER BY ALL
