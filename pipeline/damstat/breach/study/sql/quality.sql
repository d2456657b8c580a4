-- Cells that look wrong beside the rest of their row, or beside the other source.
SELECT database, case_id, name, source_row, field, value, doubt
FROM (
    SELECT database, case_id, name, source_row, unnest([
        {field: 'dam_height_m', value: dam_height_m,
         doubt: CASE WHEN dam_height_m > 3 * greatest(breach_height_m, water_depth_m)
             THEN 'over three times the breach height and the water depth: feet for metres?' END},
        {field: 'water_depth_m', value: water_depth_m,
         doubt: CASE WHEN water_depth_m > 1.2 * dam_height_m THEN 'over 20% above the dam height' END},
        {field: 'breach_height_m', value: breach_height_m,
         doubt: CASE WHEN breach_height_m > 1.2 * dam_height_m THEN 'over 20% above the dam height' END},
        {field: 'water_volume_m3', value: water_volume_m3,
         doubt: CASE WHEN water_volume_m3 > 2 * storage_m3 THEN 'over twice the storage'
             WHEN water_volume_m3 < storage_m3 / 5 AND water_depth_m > 0.75 * dam_height_m
             THEN 'under a fifth of the storage, in a nearly full reservoir'
             WHEN water_volume_m3 < water_depth_m ^ 3 THEN 'less than a cube of the water depth: wrong unit?' END},
        {field: 'breach_width_m', value: breach_width_m,
         doubt: CASE WHEN breach_width_m > 1.01 * top_width_m OR breach_width_m < 0.99 * bottom_width_m
             THEN 'outside the top and bottom widths'
             WHEN breach_width_m > crest_length_m THEN 'beyond the crest length' END},
        {field: 'formation_factor_m4', value: formation_factor_m4,
         doubt: CASE WHEN abs(formation_factor_m4 / (water_volume_m3 * water_depth_m) - 1) > 0.01
             THEN 'not the product of water volume and depth' END},
        {field: 'year_failed', value: year_failed,
         doubt: CASE WHEN year_failed < year_completed THEN 'before the dam was completed' END},
        {field: 'name', value: NULL,
         doubt: CASE WHEN count(*) OVER (PARTITION BY database, lower(name)) > 1 THEN 'the name is repeated' END}
    ], recursive := true)
    FROM breach_cases
    UNION ALL
    SELECT database, case_id, c.name, source_row, field, wahl::DOUBLE, 'Xu and Zhang give ' || xu_zhang
    FROM breach_disagreements JOIN breach_cases AS c USING (case_id)
    WHERE database = 'wahl1998' AND ratio NOT BETWEEN 0.5 AND 2
)
WHERE doubt IS NOT NULL
ORDER BY database, source_row, field, doubt
