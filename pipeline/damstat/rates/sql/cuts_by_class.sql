-- Puts each row of the ledger in one group of each cut. `place` orders the groups.
WITH years AS (
    -- Labels are worked out once for each year and each height, since there are far fewer of those than rows.
    SELECT vintage,
        years_label(break_below(vintage, vintages), break_above(vintage, vintages)) AS vintage_label,
        years_label(break_below(vintage, eras), break_above(vintage, eras)) AS era_label
    FROM (
        SELECT DISTINCT built AS vintage,
            getvariable('rates.vintage_breaks') AS vintages, [getvariable('rates.era_split')] AS eras
        FROM ledger
    )
), heights AS (
    SELECT height_ft, height_band(height_ft) AS height_label FROM (SELECT DISTINCT height_ft FROM ledger)
)
SELECT entry, source_row, built, height_ft, dams, failures, dam_years, unnest([
    {cut: 'all', label: 'all', place: 0},
    {cut: 'type', label: type,
        place: list_position(['earth', 'gravity', 'rockfill', 'concrete', 'composite', 'other', 'tailings'], type)},
    {cut: 'type_group', label: type_group,
        place: list_position(['embankment', 'concrete', 'composite', 'other', 'unknown'], type_group)},
    {cut: 'type_detail', label: dam_type, place: 0},
    {cut: 'vintage', label: coalesce(vintage_label, 'unknown'), place: vintage},
    {cut: 'era', label: coalesce(era_label, 'unknown'), place: vintage},
    {cut: 'height', label: height_label, place: height_ft},
    {cut: 'hazard', label: hazard, place: list_position(['high', 'significant', 'low', 'undetermined', 'unknown'], hazard)},
    {cut: 'decade', label: coalesce(decade_label(vintage), 'unknown'), place: vintage},
    {cut: 'state', label: CASE WHEN reports IS NULL THEN 'unknown' ELSE state END, place: 0},
    {cut: 'reporting_states', label: CASE reports WHEN true THEN 'reporting' WHEN false THEN 'silent' ELSE 'unknown' END,
        place: 0}
], recursive := true)
FROM ledger JOIN heights USING (height_ft)
    LEFT JOIN years ON vintage = vintage_of(built, has_age)
    LEFT JOIN (SELECT state, reports FROM states) USING (state)
UNION ALL
-- Every dam is exposed to every cause.
SELECT entry, source_row, built, height_ft, dams, failures, dam_years, 'cause', label, 0
FROM ledger JOIN (SELECT DISTINCT cause AS label FROM ledger WHERE cause IS NOT NULL) ON failures = 0 OR cause = label
WHERE EXISTS (FROM ledger WHERE cause <> 'unknown')
