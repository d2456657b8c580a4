-- Gives each case its classes and its one observed failure time.
SELECT
    coalesce(failure_time_h, CASE getvariable('breach.observed_time')
        WHEN 'shortest' THEN shortest WHEN 'longest' THEN longest ELSE (shortest + longest) / 2
    END) AS failure_time_h,
    coalesce(dam_type, CASE
        WHEN contains(words, 'wall') THEN 'core_wall'
        WHEN contains(words, 'facing') THEN 'concrete_face'
        WHEN contains(words, 'rock') THEN 'rockfill'
        WHEN contains(words, 'zoned') THEN 'zoned'
        WHEN contains(words, 'homogeneous') THEN 'homogeneous'
    END) AS dam_type,
    coalesce(erodibility, CASE
        WHEN resistant_word IS NOT NULL THEN 'low'
        WHEN words IS NOT NULL OR getvariable('breach.assume_classes') THEN 'high'
    END) AS erodibility,
    -- A class that a keyword gave has two levels, and is no rating on the later equations' scale of three.
    case_rows.erodibility AS rated_erodibility,
    coalesce(stated_fill, CASE
        WHEN resistant_word IS NOT NULL AND earth_word IS NULL THEN 'non_earthfill'
        WHEN words IS NOT NULL OR getvariable('breach.assume_classes') THEN 'earthfill'
    END) AS fill_class,
    CASE
        WHEN case_rows.dam_type IS NOT NULL AND case_rows.erodibility IS NOT NULL THEN 'as stated'
        WHEN resistant_word IS NOT NULL AND earth_word IS NOT NULL
            THEN 'construction text contains "' || earth_word || '": resistant earthfill'
        WHEN resistant_word IS NOT NULL
            THEN 'construction text contains "' || resistant_word || '": resistant non-earthfill'
        WHEN words IS NOT NULL THEN 'construction text has no resistant word: erodible earthfill'
        WHEN getvariable('breach.assume_classes') THEN 'no construction text: erodible earthfill unless stated'
    END AS class_rule
FROM (
    SELECT *,
        regexp_replace(lower(construction), 'cfrd|concrete[- ]faced?\b', 'concrete facing', 'g') AS spelt_out,
        -- The pattern is made by `_incidental_text` in databases.py.
        regexp_replace(spelt_out, getvariable('incidental_text'), ' ', 'g') AS words,
        list_filter(getvariable('breach.resistant_words'), lambda word: contains(words, lower(word)))[1]
            AS resistant_word,
        list_filter(getvariable('breach.earthfill_words'), lambda word: contains(words, lower(word)))[1] AS earth_word,
        CASE WHEN dam_type IN ('homogeneous', 'zoned') THEN 'earthfill' WHEN dam_type IS NOT NULL THEN 'non_earthfill' END
            AS stated_fill,
        -- tf4 includes emptying the reservoir, so it is not a failure time.
        least(tf1_h, tf2_h, tf3_h) AS shortest,
        greatest(tf1_h, tf2_h, tf3_h) AS longest
    FROM case_rows
) AS case_rows
