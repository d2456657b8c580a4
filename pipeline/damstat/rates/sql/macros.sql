-- Rules that several queries share.

-- Dam-years within the window. A dam adds none in the year of its completion.
CREATE MACRO years_at_risk(built, until) AS
    CASE WHEN built IS NOT NULL AND until IS NOT NULL
         THEN greatest(0, until - greatest(built, getvariable('rates.first_year') - 1)) END;

CREATE MACRO possible_year(year) AS CASE WHEN year BETWEEN 1000 AND 2200 THEN year END;

CREATE MACRO possible_height(feet) AS
    CASE WHEN feet > 0 AND feet <= getvariable('rates.max_height_ft') THEN feet END;

-- An ID such as PA00000 stands for many dams, and matches nothing.
CREATE MACRO real_id(id) AS
    CASE WHEN ends_with(id, '00000') AND regexp_full_match(id, '[A-Z]{2}0+') THEN NULL ELSE id END;

CREATE MACRO state_of(state, id) AS coalesce(state,
    CASE WHEN regexp_full_match(id, '[A-Z]{2}[0-9]{5,6}') AND list_contains(getvariable('state_codes'), id[:2])
         THEN id[:2] END);

CREATE MACRO plain_name(name) AS nullif(regexp_replace(
    regexp_replace(lower(strip_accents(name)), '\b(dam|lake|reservoir|pond|the)\b', '', 'g'), '[^\pL\pN]', '', 'g'), '');

-- Purposes come as words, or as letters run together: T is tailings and D debris control.
CREATE MACRO holds_tailings(dam_type, purposes, name) AS
    dam_type IS NOT DISTINCT FROM 'tailings'
    OR coalesce(regexp_matches(purposes, '^[ICHNSRPFGO, ]*[TD][ICHNSRPFGOTD, ]*$|(?i)tailing|debris'), false)
    OR coalesce(regexp_matches(name, getvariable('tailings_pattern')), false);

-- The 2011 paper's five types, and tailings.
CREATE MACRO type_of(dam_type, tailings) AS
    CASE WHEN tailings THEN 'tailings'
         WHEN dam_type IN ('earth', 'gravity', 'rockfill', 'concrete') THEN dam_type ELSE 'other' END;

-- The follow-up's four groups.
CREATE MACRO group_of(dam_type, tailings) AS
    CASE WHEN tailings THEN 'other'
         WHEN dam_type IN ('earth', 'rockfill') THEN 'embankment'
         WHEN dam_type IN ('concrete', 'gravity', 'arch', 'multi_arch', 'buttress') THEN 'concrete'
         WHEN dam_type = 'unknown' THEN 'unknown' ELSE 'other' END;

-- The year that a standing dam is counted from; missing if undated dams are left out.
CREATE MACRO counted_from(year_completed, tailings) AS coalesce(year_completed::DECIMAL(6, 1),
    CASE getvariable('rates.undated_dams')
        WHEN 'assumed' THEN getvariable('rates.undated_year')
        WHEN 'mean_life' THEN getvariable('rates.last_year')
            - CASE WHEN tailings THEN getvariable('mean_life_tailings') ELSE getvariable('mean_life') END
    END::DECIMAL(6, 1));

-- Why a dam or a failure is outside the population; missing if it is inside.
CREATE MACRO outside_population(height_ft, built) AS
    CASE WHEN height_ft IS NULL THEN 'no_height'
         WHEN height_ft < getvariable('rates.min_height_ft') THEN 'too_low'
         WHEN built < getvariable('rates.built_since') THEN 'built_earlier'
         WHEN built > getvariable('rates.last_year') THEN 'built_later' END;

-- The greatest of `breaks` that `value` reaches, and the next one.
CREATE MACRO break_below(value, breaks) AS list_max(list_filter(breaks, lambda edge: edge <= value));
CREATE MACRO break_above(value, breaks) AS list_min(list_filter(breaks, lambda edge: edge > value));

CREATE MACRO years_label(low, high) AS
    CASE WHEN low IS NULL THEN 'before ' || high WHEN high IS NULL THEN low || '+' ELSE low || '-' || (high - 1) END;

CREATE MACRO feet_label(low, high) AS
    format('{:g}', low::DOUBLE) || CASE WHEN high IS NULL THEN '+' ELSE format('-{:g}', high::DOUBLE) END || ' ft';
