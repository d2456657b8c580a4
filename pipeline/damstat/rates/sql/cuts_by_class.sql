-- Puts each row of the ledger in one group of each cut. `place` orders the groups.
SELECT entry, source_row, built, dams, failures, dam_years, unnest([
    {cut: 'all', label: 'all', place: 0},
    {cut: 'type', label: type, place: list_position(['earth', 'gravity', 'rockfill', 'concrete', 'other', 'tailings'], type)},
    {cut: 'type_group', label: type_group, place: list_position(['embankment', 'concrete', 'other', 'unknown'], type_group)},
    {cut: 'type_detail', label: dam_type, place: 0},
    {cut: 'vintage', label: coalesce(years_label(break_below(vintage, vintages), break_above(vintage, vintages)), 'unknown'),
        place: vintage},
    {cut: 'era', label: coalesce(years_label(break_below(vintage, eras), break_above(vintage, eras)), 'unknown'),
        place: vintage},
    {cut: 'height', label: feet_label(greatest(break_below(height_ft, heights), getvariable('rates.min_height_ft')),
        break_above(height_ft, heights)), place: height_ft},
    {cut: 'hazard', label: hazard, place: list_position(['high', 'significant', 'low', 'undetermined', 'unknown'], hazard)}
], recursive := true)
FROM (
    SELECT *,
        CASE WHEN dated OR failures = 1 OR getvariable('rates.undated_vintage') = 'assumed' THEN built END AS vintage,
        getvariable('rates.vintage_breaks') AS vintages, [getvariable('rates.era_split')] AS eras,
        getvariable('rates.height_breaks_ft') AS heights
    FROM ledger
)
UNION ALL
-- Every dam is exposed to every cause.
SELECT entry, source_row, built, dams, failures, dam_years, 'cause', label, 0
FROM ledger JOIN (SELECT DISTINCT cause AS label FROM ledger WHERE cause IS NOT NULL) ON failures = 0 OR cause = label
WHERE EXISTS (FROM ledger WHERE cause <> 'unknown')
