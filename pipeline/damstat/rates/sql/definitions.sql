-- Step 1 of 6: the rules that several queries share. The steps after it are dams.sql, matching.sql, lives.sql,
-- ledger.sql and cuts.sql. A variable such as rates.last_year is that key of params.yaml.
-- One such as asked.types is part of the question, as question.py reads it, and is missing if it is not asked.

CREATE MACRO in_window(year) AS
    year BETWEEN coalesce(getvariable('rates.first_year'), 0) AND getvariable('rates.last_year');

CREATE MACRO last_year_of(year_ended) AS least(year_ended, getvariable('rates.last_year'));

-- The years after `opened` and up to `until` that lie within the window.
CREATE MACRO years_between(opened, until) AS
    CASE WHEN opened IS NOT NULL AND until IS NOT NULL
         THEN greatest(0, until - greatest(opened, getvariable('rates.first_year') - 1)) END;

-- A dam adds no dam-years in the year of its completion, or as an option half of one.
CREATE MACRO opening(built) AS built - CASE WHEN getvariable('rates.half_completion_year') THEN 0.5 ELSE 0 END;

-- A life is at risk after `opened_at` and up to `closed_at`: within the window, and at the ages that are asked for.
CREATE MACRO opened_at(built) AS greatest(opening(built), getvariable('rates.first_year') - 1,
    built + nullif(getvariable('asked.age_from'), 0) - 1)::DECIMAL(6, 1);
CREATE MACRO closed_at(built, ended) AS least(ended, built + getvariable('asked.age_to'))::INT;

-- The calendar periods into which the window falls. The first has no first year if the window has none.
CREATE MACRO periods() AS TABLE
SELECT period_from, coalesce(lead(period_from) OVER (ORDER BY period_from NULLS FIRST) - 1, getvariable('rates.last_year'))
    AS period_to
FROM (
    SELECT getvariable('rates.first_year')::INT AS period_from
    UNION
    FROM unnest(getvariable('rates.period_breaks')) AS breaks(year) WHERE in_window(year)
);

-- The dam-years of a span that a thin failure list is taken to miss. Each thin period is [first, last, share missed].
CREATE MACRO lost_years(opened, until) AS coalesce(list_sum(list_transform(getvariable('thin_years'),
    lambda thin: thin[3] * greatest(0, least(until, thin[2]) - greatest(opened, thin[1] - 1)))), 0);

CREATE MACRO possible_year(year) AS CASE WHEN year BETWEEN 1000 AND 2200 THEN year END;

CREATE MACRO possible_removal(removed, completed) AS
    CASE WHEN removed BETWEEN coalesce(possible_year(completed), 1000) AND 2200 THEN removed END;

-- Rows that version 0.1 stored have no flag, and mark an exclusion only in their note.
CREATE MACRO is_excluded(excluded, override) AS coalesce(excluded, starts_with(override, 'exclude'), false);

CREATE MACRO possible_height(feet) AS
    CASE WHEN feet > 0 AND feet <= getvariable('rates.max_height_ft') THEN feet END;

-- An ID such as PA00000 stands for many dams, and matches nothing. So does one that Excel has rounded to 1.23E+11.
CREATE MACRO real_id(id) AS CASE
    WHEN regexp_full_match(id, '[A-Z]{2}00000+|[0-9]([.,][0-9]+)?E\+[0-9]+|PENDING|TB[AD]|UNASSIGNED|NOT? (ID|ASSIGNED)')
    THEN NULL ELSE id END;

-- A dike's Federal ID is its dam's ID and a suffix such as S001.
CREATE MACRO dam_of(id) AS regexp_replace(id, '^([A-Z]{2}[0-9]+)S[0-9]{3}$', '\1');

CREATE MACRO state_of(state, id) AS coalesce(state,
    CASE WHEN regexp_full_match(id, '[A-Z]{2}[0-9]{5,6}') AND list_contains(getvariable('state_codes'), id[:2])
         THEN id[:2] END);

-- A name's letters and digits, in any script. Ranges stand for the Unicode classes, which are slow to compile.
CREATE MACRO plain_name(name) AS nullif(regexp_replace(lower(strip_accents(name)),
    '\b(?:dam|lake|reservoir|pond|the)\b|[^a-z0-9\x{c0}-\x{1fff}\x{3040}-\x{d7ff}]+', '', 'g'), '');

CREATE MACRO names_differ(one, other) AS jaro_winkler_similarity(plain_name(one), plain_name(other)) < 0.7;

CREATE MACRO heights_differ(one, other) AS abs(one - other) > 0.1 * other;

-- Tailings as any purpose, or debris control as the only one. Purposes come as words, or as the letters T and D.
CREATE MACRO holds_tailings(dam_type, purposes, name) AS
    dam_type IS NOT DISTINCT FROM 'tailings'
    OR coalesce(regexp_matches(purposes, 
        '^[ICHNSRPFGOD,;/ ]*T[ICHNSRPFGOTD,;/ ]*$|^D$|(?i)tailing|^debris( control)?$'), false)
    OR coalesce(regexp_matches(name, getvariable('tailings_pattern')), false);

-- Whether types joined by "/" span embankment and concrete.
CREATE MACRO is_mixed(types) AS coalesce(
    contains(types, '/') AND regexp_matches(types, 'earth|rockfill') AND regexp_matches(types, 'concrete|gravity|arch|buttress'),
    false);

CREATE MACRO finest_type(first_type, mixed) AS
    CASE WHEN mixed AND getvariable('rates.mixed_types') = 'composite' THEN 'composite' ELSE first_type END;

-- The 2011 paper's five types, with composite and tailings.
CREATE MACRO type_of(dam_type, tailings) AS
    CASE WHEN tailings THEN 'tailings'
         WHEN dam_type IN ('earth', 'gravity', 'rockfill', 'concrete', 'composite') THEN dam_type ELSE 'other' END;

-- The follow-up's four groups, with composite.
CREATE MACRO group_of(dam_type, tailings) AS
    CASE WHEN tailings THEN 'other'
         WHEN dam_type IN ('earth', 'rockfill') THEN 'embankment'
         WHEN dam_type IN ('concrete', 'gravity', 'arch', 'multi_arch', 'buttress') THEN 'concrete'
         WHEN dam_type IN ('composite', 'unknown') THEN dam_type ELSE 'other' END;

-- The year that a standing dam is counted from; missing if undated dams are left out.
CREATE MACRO counted_from(year_completed, tailings) AS coalesce(year_completed::DECIMAL(6, 1),
    CASE getvariable('rates.undated_dams')
        WHEN 'assumed' THEN getvariable('rates.undated_year')
        WHEN 'mean_life' THEN getvariable('rates.last_year')
            - CASE WHEN tailings THEN getvariable('mean_life_tailings') ELSE getvariable('mean_life') END
    END::DECIMAL(6, 1));

-- Why a life is outside the population; missing if it is inside.
CREATE MACRO outside_population(height_ft, built, begun, ended) AS
    CASE WHEN height_ft IS NULL THEN 'no_height'
         WHEN height_ft < getvariable('rates.min_height_ft') THEN 'too_low'
         WHEN built < getvariable('rates.built_since') THEN 'built_earlier'
         WHEN begun > getvariable('rates.last_year') THEN 'built_later'
         WHEN ended < getvariable('rates.first_year') THEN 'removed_earlier' END;

-- The question. Each test is true, false, or missing where the life lacks the class that is asked for.
CREATE MACRO is_among(value, asked) AS
    CASE WHEN asked IS NULL OR list_contains(asked::VARCHAR[], value) THEN true WHEN value <> 'unknown' THEN false END;

CREATE MACRO is_within(value, low, high) AS (low IS NULL OR value >= low) AND (high IS NULL OR value <= high);

CREATE MACRO is_of_asked_type(dam_type, tailings) AS
    CASE WHEN getvariable('asked.types') IS NULL OR list_has_any(getvariable('asked.types')::VARCHAR[],
             ['type:' || type_of(dam_type, tailings), 'type_group:' || group_of(dam_type, tailings), 'type_detail:' || dam_type])
         THEN true WHEN tailings OR dam_type <> 'unknown' THEN false END;

-- The least height and the years are not here: they are rates.min_height_ft and the window.
CREATE MACRO meets_question(dam_type, tailings, hazard, state, height_ft, year_completed, meets_where) AS
    is_of_asked_type(dam_type, tailings)
    AND is_among(hazard, getvariable('asked.hazards')) AND is_among(state, getvariable('asked.states'))
    AND (getvariable('asked.height_to') IS NULL OR height_ft < getvariable('asked.height_to'))
    AND is_within(year_completed, getvariable('asked.built_from'), getvariable('asked.built_to'))
    AND (meets_where OR NOT getvariable('asked.where'));

-- Whether a life is of an asked age in any year of the window.
CREATE MACRO has_asked_age(year_completed, ended) AS
    (getvariable('asked.age_from') IS NULL OR ended - year_completed >= getvariable('asked.age_from'))
    AND (getvariable('asked.age_to') IS NULL
        OR year_completed + getvariable('asked.age_to') >= coalesce(getvariable('rates.first_year'), 0));

CREATE MACRO would_count(height_ft, built) AS outside_population(height_ft, built, NULL, NULL) IS NULL;

-- The year that decides a dam's vintage; missing if undated dams stand apart.
CREATE MACRO vintage_of(built, has_age) AS
    CASE WHEN has_age OR getvariable('rates.undated_vintage') = 'assumed' THEN built END;

-- The greatest of `breaks` that `value` reaches, and the next one.
CREATE MACRO break_below(value, breaks) AS list_max(list_filter(breaks, lambda edge: edge <= value));
CREATE MACRO break_above(value, breaks) AS list_min(list_filter(breaks, lambda edge: edge > value));

CREATE MACRO years_label(low, high) AS
    CASE WHEN low IS NULL THEN 'before ' || high WHEN high IS NULL THEN low || '+' ELSE low || '-' || (high - 1) END;

CREATE MACRO period_label(first_year, last_year) AS
    CASE WHEN first_year IS NULL THEN 'to ' || last_year WHEN first_year = last_year THEN last_year::VARCHAR
         ELSE first_year || '-' || last_year END;

CREATE MACRO feet_label(low, high) AS
    format('{:g}', low::DOUBLE) || CASE WHEN high IS NULL THEN '+' ELSE format('-{:g}', high::DOUBLE) END || ' ft';

CREATE MACRO decade_label(year) AS (floor(year / 10) * 10)::INT || 's';

CREATE MACRO height_band(feet) AS feet_label(
    greatest(break_below(feet, getvariable('rates.height_breaks_ft')), getvariable('rates.min_height_ft')),
    break_above(feet, getvariable('rates.height_breaks_ft')));
