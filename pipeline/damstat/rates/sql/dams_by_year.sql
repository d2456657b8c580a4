-- Large dams and their dam-years, by year of completion.
SELECT floor(built)::INT AS year_completed, dated, type_group, sum(dams)::BIGINT AS dams,
    sum(dam_years)::DOUBLE AS dam_years
FROM ledger WHERE failures = 0 GROUP BY ALL ORDER BY ALL
