-- Cells that look wrong beside the rest of their row, or beside the other source.
SELECT database, case_id, name, source_row, field, value, doubt_code, detail
FROM (
    SELECT database, case_id, name, source_row, unnest([
        {field: 'dam_height_m', value: dam_height_m,
         doubt_code: CASE WHEN dam_height_m > 3 * greatest(breach_height_m, water_depth_m)
             THEN 'feet_for_metres' END},
        {field: 'water_depth_m', value: water_depth_m,
         doubt_code: CASE WHEN water_depth_m > 1.2 * dam_height_m THEN 'above_dam' END},
        {field: 'breach_height_m', value: breach_height_m,
         doubt_code: CASE WHEN breach_height_m > 1.2 * dam_height_m THEN 'above_dam' END},
        {field: 'water_volume_m3', value: water_volume_m3,
         doubt_code: CASE WHEN water_volume_m3 > 2 * storage_m3 THEN 'over_storage'
             WHEN water_volume_m3 < storage_m3 / 5 AND water_depth_m > 0.75 * dam_height_m
             THEN 'under_storage'
             WHEN water_volume_m3 < water_depth_m ^ 3 THEN 'under_cube' END},
        {field: 'breach_width_m', value: breach_width_m,
         doubt_code: CASE WHEN breach_width_m > 1.01 * top_width_m OR breach_width_m < 0.99 * bottom_width_m
             THEN 'outside_widths'
             WHEN breach_width_m > crest_length_m THEN 'beyond_crest' END},
        {field: 'formation_factor_m4', value: formation_factor_m4,
         doubt_code: CASE WHEN abs(formation_factor_m4 / (water_volume_m3 * water_depth_m) - 1) > 0.01
             THEN 'wrong_product' END},
        {field: 'year_failed', value: year_failed,
         doubt_code: CASE WHEN year_failed < year_completed THEN 'failed_before_built' END},
        {field: 'name', value: NULL,
         doubt_code: CASE WHEN count(*) OVER (PARTITION BY database, lower(name)) > 1 THEN 'repeated_name' END}
    ], recursive := true), NULL AS detail
    FROM breach_cases
    UNION ALL
    SELECT database, case_id, c.name, source_row, field, wahl::DOUBLE,
        CASE source WHEN 'xu_zhang2009' THEN 'xu_zhang_differ' ELSE 'froehlich_differs' END,
        coalesce(froehlich, xu_zhang)
    FROM breach_disagreements JOIN breach_cases AS c USING (case_id)
    WHERE database = 'wahl1998' AND ratio NOT BETWEEN 0.5 AND 2
)
WHERE doubt_code IS NOT NULL
