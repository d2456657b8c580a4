"""The rows behind the report's numbers, packed for the page's script."""

from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from damstat.core import db
from damstat.report import rate_results, words
from damstat.report.results import Results

# More would make the page slow to open; the page says when it holds only a part.
MOST_CASES, MOST_FAILURES = 150, 500


def _rows(table: pd.DataFrame) -> list[list[Any]]:
    return table.astype(object).where(table.notna(), None).to_numpy().tolist()


def breach_rows(results: Results) -> dict[str, Any]:
    """For each row of the uncertainty table, its cases; the outliers and the largest errors come first."""
    cases = results.read("breach_cases")[["database", "case_id", "name", "file", "source_row"]]
    with db.connect() as connection:
        results.store.attach(connection, "breach_errors")
        db.register(connection, "cases", cases.assign(position=range(len(cases))))
        errors = db.frame(connection, _CASES_OF_EACH_ROW, MOST_CASES)
    used = np.unique(errors.position)
    outcomes = errors.groupby(["status", "reason"], sort=False, dropna=False).ngroup()
    kinds = errors[["status", "reason"]].drop_duplicates().fillna("").to_numpy()
    numbers = errors[["predicted", "observed", "error", "z"]].assign(
        case=np.searchsorted(used, errors.position), outcome=outcomes
    )
    totals = errors.total.tolist()
    return {
        "cases": _rows(cases.iloc[used][["name", "file", "source_row"]]),
        "outcomes": [
            {
                "status": status,
                "text": words.plain(f"{status}: {reason}" if reason and status != "missing" else reason or status),
            }
            for status, reason in kinds
        ],
        # Six long lists are far less work than a short one for each error.
        "columns": [column.astype(object).where(column.notna(), None).tolist() for _, column in numbers.items()],
        "errors": {
            "|".join(key): {"total": totals[positions[0]], "first": int(positions[0]), "count": len(positions)}
            for key, positions in errors.groupby(["database", "method", "equation"]).indices.items()
        },
        "equations": {
            row.equation: {
                "label": f"{results.labels[row.equation]}: {words.plain(row.quantity).lower()}",
                "unit": words.unit(row.unit),
                "sql": row.sql,
            }
            for row in results.read("equations").itertuples()
        },
        "databases": {name: words.database(name) for name in cases.database.unique()},
    }


_CASES_OF_EACH_ROW = """
    SELECT database, method, equation, position, status, reason, count(*) OVER same_row AS total,
        CASE WHEN isfinite(predicted) THEN format('{:.5g}', predicted)::DOUBLE END AS predicted,
        format('{:.5g}', observed)::DOUBLE AS observed, round(error, 4) AS error, round(z, 3) AS z,
        row_number() OVER (same_row ORDER BY status = 'missing', abs(z) DESC NULLS FIRST, position) AS place
    FROM breach_errors JOIN cases USING (database, case_id)
    WINDOW same_row AS (PARTITION BY database, method, equation)
    QUALIFY place <= ?
    ORDER BY database, method, equation, place"""


def rate_rows(results: Results) -> dict[str, Any]:
    """For each rate, its failures and its dam-years by decade of completion."""
    members = results.read("rate_members")
    rates: dict[str, dict[str, Any]] = {}
    needed = set()
    titles = rate_results.cut_titles(results)
    failed = members[members.entry == "failure"].groupby(["cut", "group"]).source_row.agg(list)
    exposed = members[(members.entry != "failure") & (members.dam_years != 0)]
    decades = exposed.groupby(["cut", "group", "entry", "decade"], dropna=False, as_index=False)[
        ["dams", "dam_years"]
    ].sum()
    for cut, group in members[["cut", "group"]].drop_duplicates().itertuples(index=False):
        rows = [int(row) for row in failed.get((cut, group), [])]
        needed.update(rows[:MOST_FAILURES])
        rates[f"{cut}|{group}"] = {
            "title": f"{titles.get(cut, cut)}: {group}",
            "total": len(rows),
            "failures": rows[:MOST_FAILURES],
            "years": [],
        }
    for cut, group, *years in _rows(decades):
        rates[f"{cut}|{group}"]["years"].append(years)
    failures = results.store.read_arrow("failures")
    failures = failures.filter(pc.is_in(failures["source_row"], pa.array(needed, pa.int64())))
    columns = ["name", "dam_id", "year_failed", "year_completed", "height_ft", "dam_type", "cause"]
    return {
        "rates": rates,
        "scope": rate_results.window(results).scope,
        "failures": {row["source_row"]: [row[name] for name in columns] for row in failures.to_pylist()},
        "synthetic": bool(members.synthetic.any()),
        "has_failures": bool(results.read("record_coverage").failures_file.notna().any()),
    }
