"""What the page, the figures and the terminal show of the breach tables: the rows, and the findings in words."""

import re
from collections import Counter
from typing import Any

import pandas as pd

from damstat.report import words
from damstat.report.formulas import Formula, formulas
from damstat.report.results import MAIN_QUANTITIES, SHIPPED_DATABASES, Results

# The paper's order; any other quantity follows.
_ORDER = ["breach_width", "eroded_volume", "failure_time", "peak_outflow"]
_FEWEST_TO_COMPARE, _MOST_NAMED = 3, 6
# With fewer cases 2Se is too narrow, and which band is narrowest is mostly chance.
FEW_CASES = 15


def by_quantity(rows: pd.DataFrame) -> pd.DataFrame:
    """The rows in the paper's order of quantities."""
    quantities = rows.quantity.tolist()
    order = list(dict.fromkeys([*_ORDER, *quantities]))
    return rows.iloc[sorted(range(len(rows)), key=lambda place: order.index(quantities[place]))]


def uncertainty_rows(results: Results, database: str, method: str) -> pd.DataFrame:
    """The rows that some case can fill, with each equation's label and unit.

    `quoted_lower` and `quoted_upper` are Student's t limits if the cases are few, and else Wahl's. `has_trend` marks
    a slope on size that is beyond chance, allowing for the number of rows.
    """
    rows = results.read("breach_uncertainty", database=database, method=method)
    units = results.units
    ids = rows.equation.tolist()
    rows = rows.assign(label=[results.labels[one] for one in ids], unit=[units[one] for one in ids])
    rows = rows[rows.n_before > 0]
    is_few = rows.n_after < FEW_CASES
    quoted = {f"quoted_{end}": rows[end].mask(is_few, rows[f"t_{end}"]) for end in ("lower", "upper")}
    return by_quantity(rows.assign(is_few=is_few, has_trend=rows.size_p * len(rows) < 0.05, **quoted))


def printed_rows(results: Results) -> pd.DataFrame:
    """The rows of Wahl's table, as regenerated and as printed."""
    printed = results.read("breach_comparison").filter(regex="^(equation|published_.*|matches|difference)$")
    return uncertainty_rows(results, "wahl1998", "published").merge(printed)


def uncertainty_tables(results: Results) -> list[tuple[str, str]]:
    """Each database and method, the reader's own first."""
    pairs = results.read("breach_uncertainty")[["database", "method"]].drop_duplicates()
    own = [(database, "uniform") for database in results.own_databases]
    return list(dict.fromkeys([*own, ("wahl1998", "published"), *pairs.itertuples(index=False, name=None)]))


def tested(results: Results, database: str) -> pd.DataFrame:
    """The rows of equations that have a formula. damstat's own fits are made from the cases, so these test none."""
    rows = uncertainty_rows(results, database, "uniform")
    return rows[rows.equation.isin(results.formulas)]


def narrowest(results: Results, database: str) -> pd.DataFrame:
    """For width, time and peak, the narrowest band among the equations that were tested on most of the cases."""
    rows = tested(results, database)
    rows = rows[rows.quantity.isin(["breach_width", "failure_time", "peak_outflow"]) & rows.band_2se.notna()]
    most = rows.groupby("quantity").n_before.transform("max")
    rows = rows[(rows.n_before >= 0.75 * most) & (rows.n_before >= _FEWEST_TO_COMPARE)]
    return by_quantity(rows.sort_values("band_2se", kind="stable").drop_duplicates("quantity"))


def figure_of(results: Results, database: str) -> str:
    """The name of a database's figure. A user's name may hold what a file name cannot."""
    if database in SHIPPED_DATABASES:
        return f"errors_{database}"
    # Numbered on from the three databases that the first release had.
    return f"errors_{3 + results.own_databases.index(database)}_{re.sub(r'[^A-Za-z0-9]+', '_', database)[:40]}"


def shipped_last(databases: pd.Series) -> pd.Series:
    """A key that sorts the user's databases before the shipped ones."""
    return databases.isin(SHIPPED_DATABASES)


def ranks_by_limit(results: Results, database: str) -> pd.DataFrame:
    """`quantity`, `equation`, and a column of ranks for each outlier limit."""
    ranks = results.read("breach_rank_sensitivity", database=database)
    ranks = ranks[ranks.quantity.isin(MAIN_QUANTITIES)]
    if ranks.empty:
        return ranks
    wide = ranks.pivot(index=["quantity", "equation"], columns="z_limit", values="rank")
    return by_quantity(wide.sort_values("none").reset_index())


def bias_by_quantity(results: Results, database: str) -> pd.DataFrame:
    """For width, time and peak: how many `equations`, their `least` and `greatest` mean error, and the narrowest."""
    rows = tested(results, database)
    errors = rows[rows.quantity.isin(MAIN_QUANTITIES)].groupby("quantity", sort=False).mean_error
    spread = errors.agg(equations="size", least="min", greatest="max").reset_index()
    best = narrowest(results, database)
    return spread.merge(best[~best.is_few], how="left", on="quantity")


def own_equations(results: Results) -> pd.DataFrame:
    """The reader's equations on the merged cases, and on the reader's own."""
    rows = pd.concat([uncertainty_rows(results, name, "uniform") for name in [*results.own_databases, "merged"]])
    return rows[rows.equation.isin(results.own_equations)]


def additions(results: Results, database: str) -> pd.DataFrame:
    """The rows that a database's added cases change, before and after, with every case that has the inputs."""
    rows = results.read("breach_additions", database=database, method="uniform")
    return by_quantity(rows[(rows.n_before != rows.previous_n_before) & rows.equation.isin(results.formulas)])


def describe_database(results: Results, database: str) -> str:
    """How many cases a database of the user's has, or adds to another, as a phrase."""
    cases = results.read("breach_cases", database=database)
    if cases.added_to.isna().all():
        return f"{words.counted(len(cases), 'case')} read"
    return f"{words.counted(cases.added.sum(), 'case')} added to {words.database(cases.added_to.iloc[0])}"


def describe_outliers(results: Results, database: str) -> str:
    """A sentence on the added cases that are outliers, with the number of equations for which each is one."""
    rows = additions(results, database)
    names = Counter(name for cell in rows.added_outliers.dropna() for name in cell.split("; "))
    found = [f"{name} (for {words.counted(count, 'equation')})" for name, count in names.most_common(_MOST_NAMED)]
    if len(names) > _MOST_NAMED:
        found.append(f"{len(names) - _MOST_NAMED} more")
    return f"Outliers among the added cases: {words.listed(found)}." if found else "No added case is an outlier."


def describe_performance(row: Any) -> str:
    """An equation's bias and limits on a database, as a phrase."""
    text = f"{words.bias(row.mean_error)} (mean error {row.mean_error:+.2f}) on {words.counted(row.n_before, 'case')}"
    if not row.quoted_lower > 0:
        return f"{text}, which is too few for limits"
    kind = "Student's t limits" if row.is_few else "limits"
    return f"{text}, with {kind} of {words.span(row.quoted_lower, row.quoted_upper)} times the prediction"


def describe_missing_inputs(results: Results, database: str) -> list[str]:
    """A sentence on the column that would add most to a database, if any would."""
    best = results.read("breach_unlocks", database=database).head(1)
    return [
        f"A column {row.field} would let {words.counted(row.equations, 'more equation')} be tested."
        if row.equations
        else f"Filling in {row.field} would add {words.counted(row.tests, 'test')} of an equation on a case."
        for row in best.itertuples()
    ]


def describe_reproduction(results: Results) -> str:
    """A sentence on how many rows of Wahl's table come out as printed."""
    comparison = results.read("breach_comparison")
    text = f"{comparison.matches.sum()} of the {len(comparison)} rows of Wahl's uncertainty table are reproduced."
    others = [results.labels[equation].replace("×", "x") for equation in comparison.equation[~comparison.matches]]
    return f"{text} These differ: {'; '.join(others)}." if 0 < len(others) <= _MOST_NAMED else text


def describe_intervals(results: Results) -> list[str]:
    """Sentences on how often Wahl's limits hold, and on how wide the recommended ones are."""
    scores = results.read("breach_leaderboard", database="merged", cases="own", intervals="published")
    texts = [
        f"Wahl's interval for Froehlich's 1995 peak outflow holds {row.n_held} of {row.n} known failures "
        f"({row.held:.0%}), where 95% is meant."
        for row in scores[scores.equation == "froehlich1995_peak"].itertuples()
    ]
    ours = results.read("recommended_scores", database="merged").drop_duplicates("equation").set_index("equation")
    widths = [
        f"{words.span(ours.lower_factor[equation], ours.upper_factor[equation])} times the {name}"
        for name in ("width", "time", "peak")
        if (equation := f"recommended_{name}") in ours.index
    ]
    if widths:
        texts.append(f"To hold 95% of past failures, the recommended limits must run from {words.listed(widths)}.")
    return texts


def published_held(results: Results) -> pd.Series:
    """The share of the merged cases, outliers included, that each interval of Wahl's table holds."""
    return results.read("breach_leaderboard", database="merged", cases="own", intervals="published").held


def describe_ranking(results: Results) -> list[str]:
    """For each quantity, a sentence on the best interval score and on those that cannot be told from it."""
    scores = results.read("breach_leaderboard", database="merged", cases="common", intervals="calibrated")
    texts = []
    for quantity in MAIN_QUANTITIES:
        if len(ranked := scores[scores.quantity == quantity]) > 1:
            best, others = ranked.iloc[0], ranked.iloc[1:]
            tied = [results.labels[equation] for equation in others.equation[others.rank_low == 1]]
            named = tied if len(tied) <= _MOST_NAMED else [f"{len(tied)} others"]
            close = f"These cases cannot tell it from {words.listed(named)}." if tied else "It beats every other."
            texts.append(
                f"For {quantity.replace('_', ' ')}, the best score on the same {best.n} cases is {best.score:.2f} "
                f"({results.labels[best.equation]}). {close}"
            )
    return texts


def whole_formulas(results: Results) -> dict[str, Formula]:
    """Each equation's formula with all its terms and remarks, for the list of equations."""
    return formulas(results.read("equations"), whole=True)


def describe_rule(equation: Any, results: Results) -> str:
    """A recommended value's rule as a sentence, with names in place of the equations' ids."""
    quantities = dict(results.read("equations")[["equation", "quantity"]].to_numpy().tolist())

    def named(word: re.Match[str]) -> str:
        if word[0] not in quantities:
            return word[0]
        quantity = quantities[word[0]].replace("_", " ")
        return f"the {quantity} by {results.labels[word[0]]}" if word[0] in results.formulas else f"the {quantity}"

    return words.sentence(re.sub(r"\w+", named, equation.formula))


def describe_fitted_range(equation: Any) -> str:
    """The range of the cases that an equation was fitted on, with 6.6e+08 as 660,000,000."""
    large = r"\b(\d[\d.]*e\+\d+|\d{5,})\b"
    return re.sub(large, lambda number: f"{float(number[0]):,.0f}", str(equation.calibration_range))
