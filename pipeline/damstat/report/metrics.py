"""The headline numbers of reports/metrics.json, which DVC compares between runs."""

import pandas as pd

from damstat.report.results import Results


def metrics(results: Results) -> dict[str, float]:
    """Rounded, so that they change only when a result does."""
    numbers = {"published_rows_reproduced": results.read("breach_comparison").matches.sum()}
    scores = results.read("breach_leaderboard", database="merged", cases="own", intervals="calibrated")
    for row in scores[scores.equation.str.startswith(("damstat_", "recommended_", "routed_"))].itertuples():
        numbers |= {f"{row.equation}_held": row.held, f"{row.equation}_score": row.score}
    for row in results.read("failure_rates", cut="all").itertuples():
        name = "synthetic_example" if row.synthetic else row.source
        # DVC shows five decimals, which a rate per dam-year would not survive.
        numbers |= {
            f"{name}_failures": row.failures,
            f"{name}_dam_years": row.dam_years,
            f"{name}_rate_per_10000_dam_years": row.rate * 1e4,
        }
    return {name: round(float(value), 3) for name, value in numbers.items() if pd.notna(value)}
