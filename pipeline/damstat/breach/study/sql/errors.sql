-- The error of each prediction in log cycles, by each method, or why there is none.
SELECT database, method, equation, case_id, name, predicted, observed,
    CASE WHEN status = 'kept' THEN log10(predicted / observed) END AS error, status,
    CASE status
        WHEN 'missing' THEN 'missing ' || concat_ws(', ',
            CASE WHEN predicted IS NULL THEN nullif(missing, '') END,
            CASE WHEN observed IS NULL THEN 'the observed value' END)
        WHEN 'set_aside' THEN coalesce(left_out, unusable)
    END AS reason
FROM (
    SELECT *,
        CASE WHEN method = 'published' THEN published_value ELSE value END AS predicted,
        CASE WHEN method = 'published' THEN set_aside END AS left_out,
        CASE
            WHEN predicted IS NULL OR NOT isfinite(predicted) THEN 'the equation gives no value for this case'
            WHEN predicted <= 0 THEN 'the prediction is not positive, so it has no log'
            WHEN observed <= 0 THEN 'the observed value is zero, so it has no log'
        END AS unusable,
        CASE
            WHEN observed IS NULL OR (predicted IS NULL AND missing <> '') THEN 'missing'
            WHEN coalesce(left_out, unusable) IS NOT NULL THEN 'set_aside'
            ELSE 'kept'
        END AS status
    FROM predictions, unnest(['published', 'uniform', 'all_cases']) AS methods(method)
)
