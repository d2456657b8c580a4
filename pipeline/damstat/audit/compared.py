"""What `diff` compares. To cover another table, add a line here."""

from typing import NamedTuple


class Part(NamedTuple):
    section: str
    table: str
    # SQL for what identifies a row in both runs. Row numbers do not, since rows move.
    item: str
    # The fields to compare; with none, all but the incidental ones.
    fields: str = ""
    # SQL that picks the rows to compare.
    rows: str = "true"
    # Whether a row that is in only one run is a change in itself.
    whole_rows: bool = True


INCIDENTAL = {
    "source_row",
    "dam_row",
    "case_id",
    "file",
    "origin",
    "database",
    "source",
    "synthetic",
    "life",
    "reason_code",
}
_DAM = "coalesce(dam_id, name, 'unnamed')"
_TABLE_ROW = "concat_ws(', ', database, method, equation)"
PARTS = [
    Part("columns", "input_columns", "role || ': ' || header", "field unit"),
    Part("cases", "breach_cases", "database || ': ' || name"),
    Part("equations", "equations", "equation", "formula"),
    Part("outliers", "breach_errors", f"{_TABLE_ROW} || ': ' || name", "status", "error IS NOT NULL", whole_rows=False),
    Part("uncertainty", "breach_uncertainty", _TABLE_ROW, "n_before n_after mean_error band_2se"),
    Part("scores", "breach_leaderboard", "concat_ws(', ', database, cases, intervals, equation)", "rank n held score"),
    # A dam's years change with the window, which the section on the window says once.
    Part(
        "dams",
        "dams",
        _DAM,
        "name state dam_type tailings hazard height_ft year_completed year_removed status reason",
    ),
    Part("failures", "failures", f"concat_ws(', ', {_DAM}, coalesce(date, year_failed::VARCHAR))"),
    Part("window", "rate_window", "source", "first_year last_year under_review least_failures greatest_failures"),
    Part(
        "rates",
        "failure_rates",
        "concat_ws(', ', source, cut, \"group\")",
        "failures dam_years rate lower upper fitness clustered_lower clustered_upper",
    ),
    Part("profile", "rate_profile", "concat_ws(', ', source, axis, band, type_group)", "failures dam_years"),
    Part("priors", "prior_sensitivity", "concat_ws(', ', source, \"group\", prior)", "mean p05 p95"),
    Part("predictions", "predictions", "concat_ws(': ', name, equation)", "value lower upper flag_codes"),
    Part(
        "methods",
        "predictions_by_method",
        "concat_ws(': ', name, method)",
        "bottom_width_m breach_width_m top_width_m side_slope failure_time_h peak_outflow_m3s",
    ),
    Part("outflow", "outflow_summary", "concat_ws(': ', name, equation, quantity)", "value lower upper"),
    Part(
        "risk",
        "risk_modes",
        "name",
        "likelihood consequence confidence position excluded likelihood_with_intervention position_with_intervention "
        "likelihood_without_intervention position_without_intervention",
    ),
    Part("anchor", "risk_anchor", "'the historical rate'", "source cut group rate fitness"),
    Part("overtopping", "overtopping_curve", "depth_ft || ' ft'", "srp srp_exact"),
    Part("overtopping", "overtopping_annual", "'in a year'", "annual_probability is_lower_bound"),
]
