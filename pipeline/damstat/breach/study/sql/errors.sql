-- The error of each prediction in log cycles, by each method, or the code of the reason why there is none.
SELECT database, method, equation, case_id, name, position, predicted, observed,
    CASE WHEN status = 'kept' THEN log10(predicted / observed) END AS error, status,
    coalesce(lacking, left_out, unusable) AS reason_code,
    missing AS detail
FROM (
    SELECT *,
        CASE WHEN method = 'published' THEN published_value ELSE value END AS predicted,
        CASE
            WHEN predicted IS NULL AND missing <> '' AND observed IS NULL THEN 'missing_both'
            WHEN predicted IS NULL AND missing <> '' THEN 'missing_input'
            WHEN observed IS NULL THEN 'missing_observed'
        END AS lacking,
        CASE WHEN method = 'published' THEN set_aside END AS left_out,
        CASE
            WHEN predicted IS NULL OR NOT isfinite(predicted) THEN 'no_value'
            WHEN predicted <= 0 THEN 'not_positive'
            WHEN observed <= 0 THEN 'observed_zero'
        END AS unusable,
        CASE
            WHEN lacking IS NOT NULL THEN 'missing'
            WHEN coalesce(left_out, unusable) IS NOT NULL THEN 'set_aside'
            ELSE 'kept'
        END AS status
    FROM predictions, unnest(['published', 'uniform', 'all_cases']) AS methods(method)
)
