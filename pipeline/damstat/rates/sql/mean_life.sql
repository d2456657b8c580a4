-- The 2011 paper gives an undated dam the mean life of the dated large ones, tailings dams apart.
SELECT round(sum(life * dams) FILTER (NOT tailings) / sum(dams) FILTER (NOT tailings), 1) AS mean_life,
    coalesce(round(sum(life * dams) FILTER (tailings) / sum(dams) FILTER (tailings), 1), mean_life) AS mean_life_tailings
FROM (SELECT *, getvariable('rates.last_year') - year_completed AS life FROM cohorts)
WHERE year_completed IS NOT NULL AND outside_population(height_ft, year_completed, year_completed, year_removed) IS NULL
