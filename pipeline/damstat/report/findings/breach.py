"""Findings about breach equations."""

from typing import Any

from damstat.report import breach_results, words
from damstat.report.names import MAIN_QUANTITIES, RECOMMENDED
from damstat.report.results import Results

_MOST_NAMED = 6


def own(results: Results) -> list[str]:
    texts = []
    for database in results.own_databases:
        count = len(results.read("breach_cases", database=database))
        tested = breach_results.tested(results, database)
        texts.append(
            f"Your breach database {database}: {words.counted(count, 'case')} read, and "
            f"{len(tested)} of {len(results.formulas)} equations tested."
        )
        texts += [*biases(results, database), *unlocking(results, database)]
    return texts + own_equations(results)


def biases(results: Results, database: str) -> list[str]:
    texts = []
    for row in breach_results.bias_by_quantity(results, database).itertuples():
        least, greatest = words.bias(row.least), words.bias(row.greatest)
        spread = f"the bias of {row.equations} equations runs from {least} to {greatest}"
        if row.equations == 1:
            spread = f"the one equation is {least}"
        narrowest = f" The narrowest is {row.label}: {_performance(row)}." if isinstance(row.label, str) else ""
        texts.append(f"{words.plain(row.quantity)}: {spread}.{narrowest}")
    return texts


def _performance(row: Any) -> str:
    text = f"{words.bias(row.mean_error)} (mean error {row.mean_error:+.2f}) on {words.counted(row.n_before, 'case')}"
    if not row.lower > 0:
        return text
    limits = f"{words.significant(row.lower, 2)} to {words.significant(row.upper, 2)}"
    return f"{text}, with limits of {limits} times the prediction"


def unlocking(results: Results, database: str) -> list[str]:
    best = results.read("breach_unlocks", database=database).head(1)
    return [
        f"A column {row.field} would let {words.counted(row.equations, 'more equation')} be tested."
        if row.equations
        else f"Filling in {row.field} would add {words.counted(row.tests, 'test')} of an equation on a case."
        for row in best.itertuples()
    ]


def own_equations(results: Results) -> list[str]:
    rows = breach_results.own_equations(results)
    untested = [equation for equation in results.own_equations if equation not in set(rows.equation)]
    texts = [
        f"Your equation {row.equation}, on {words.database(row.database)}: {_performance(row)}."
        for row in rows.itertuples()
    ]
    return texts + [f"No case has the inputs to test your equation {equation}." for equation in untested]


def reproduced(results: Results) -> str:
    comparison = results.read("breach_comparison")
    text = f"{comparison.matches.sum()} of the {len(comparison)} rows of Wahl's uncertainty table are reproduced."
    others = [results.labels[equation].replace("×", "x") for equation in comparison.equation[~comparison.matches]]
    return f"{text} These differ: {'; '.join(others)}." if 0 < len(others) <= _MOST_NAMED else text


def intervals(results: Results) -> list[str]:
    scores = results.read("breach_leaderboard", database="merged", cases="own")
    scores = scores[scores.quantity.isin(MAIN_QUANTITIES)]
    froehlich = scores[(scores.equation == "froehlich1995_peak") & (scores.intervals == "published")]
    texts = [
        f"The published 95% interval of Froehlich's 1995 peak outflow holds {row.n_held} of {row.n} known failures."
        for row in froehlich.itertuples()
    ]
    recommended = scores[scores.equation.isin(RECOMMENDED) & (scores.intervals == "calibrated")]
    held = [f"{row.held:.0%} for {words.plain(row.quantity).lower()}" for row in recommended.itertuples()]
    if held:
        texts.append(f"Out of sample, the 95% limits of the recommended values hold {words.listed(held)}.")
    return texts


def ranking(results: Results) -> list[str]:
    scores = results.read("breach_leaderboard", database="merged", cases="common", intervals="calibrated")
    texts = []
    for quantity in MAIN_QUANTITIES:
        if len(ranked := scores[scores.quantity == quantity]) > 1:
            best, second = ranked.iloc[0], ranked.iloc[1]
            close = " The difference is within chance." if best.score_high >= second.score_low else ""
            texts.append(
                f"For {quantity.replace('_', ' ')}, the best score on the same {best.n} cases is {best.score:.2f} "
                f"({results.labels[best.equation]}), and the next is {second.score:.2f} "
                f"({results.labels[second.equation]}).{close}"
            )
    return texts
