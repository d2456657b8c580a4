-- The inventory's dams, counted by all that a later query sums over. A large inventory is thus gone through once.
SELECT first_type, mixed, tailings, hazard, state, year_completed, year_removed, height_ft, dam_years, count(*) AS dams
FROM dams WHERE eligible GROUP BY ALL
