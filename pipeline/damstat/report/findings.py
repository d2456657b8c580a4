"""The results that a run ends with, the user's own first, each in a sentence and as a row of a short table."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import pandas as pd

from damstat.report import breach_results, dam_results, rate_results, words
from damstat.report.results import Results
from damstat.storage.export import rate_text

# These change what a result means, so they come before the others.
_FIRST_WARNINGS = ["uneven_record"]
_SAID_AS_A_FINDING = "under_review"
_MOST_DAMS = 3
_SHORT_NAMES = {"breach width": "width", "failure time": "time", "peak outflow": "peak"}


class Finding(NamedTuple):
    """A result. One with no `result` is left out of the table, and `remark` stands under its row."""

    text: str
    result: str = ""
    value: str = ""
    limits: str = ""
    fitness: str = ""
    remark: str = ""
    next_step: str = ""


def findings(results: Results) -> pd.DataFrame:
    """The findings and then the warnings, with `kind` and the fields of a `Finding`."""
    found = [*_own_rates(results), *_own_cases(results), *_own_equations(results), *_own_dams(results)]
    found += _question(results)
    found += [_shipped_in_a_line(results)] if found else _shipped(results)
    rows = [("finding", *one) for one in found] + [("warning", *Finding(text)) for text in warnings(results)]
    return pd.DataFrame(rows, columns=["kind", *Finding._fields])


def warnings(results: Results) -> list[str]:
    """The run's warnings, with those that change what a result means first."""
    logged = results.read("log", kind="warning").drop_duplicates("message")
    if rate_results.is_own(results):
        logged = logged[logged.code != _SAID_AS_A_FINDING]
    is_first = logged.code.isin(_FIRST_WARNINGS)
    return [*logged.message[is_first], *logged.message[~is_first]]


def _rate(text: str, result: str, rate: pd.Series) -> Finding:
    counts = f"Per dam-year, from {rate_results.describe_counts(rate)}."
    remark, value = f"{counts} {rate_results.main_doubts(rate)}".strip(), rate_text(rate.rate)
    return Finding(text, result, value, rate_results.widest_limits(rate), rate.fitness, remark)


def _own_rates(results: Results) -> Iterator[Finding]:
    if not rate_results.is_own(results):
        return
    window, scope = rate_results.window(results), rate_results.scope(results)
    rate = rate_results.overall(results, window.source)
    if rate is None or pd.isna(rate.rate):
        why = rate_results.describe_no_rate(results)
        step = "" if results.params.files.failures else "give a list of failures with --failures."
        yield Finding(why, "Your failure rate", "none", remark=why, next_step=step)
    else:
        unfit = "a rate that is UNFIT to quote: " if rate.fitness == "unfit" else ""
        text = f"Your files give {unfit}{rate_results.describe_rate(rate)}, for {scope}."
        step = 'do not quote your rate yet. The report says why under "Your record".' if unfit else ""
        yield _rate(text, f"Your files: {scope}", rate)._replace(next_step=step)
        yield Finding(rate_results.describe_fitness(rate))
    decide = 'decide the rows under review, which the report lists under "Your record", in a file for --overrides.'
    for text in rate_results.describe_review(results):
        yield Finding(text, next_step=decide if window.least_failures < window.greatest_failures else "")
    yield from map(Finding, rate_results.describe_reporting_states(results))


def _question(results: Results) -> Iterator[Finding]:
    """What the shipped records answer to the run's question."""
    for _, rate in results.read("failure_rates", cut="question").iterrows():
        if pd.isna(rate.rate):
            text = f"{rate.scope}: there is no rate. {words.sentence(rate.note)}"
            yield Finding(text, rate.scope, "none", remark=words.sentence(rate.note))
        else:
            text = f"{rate.scope}: {rate_results.describe_rate(rate)}. {rate_results.describe_fitness(rate)}"
            yield _rate(text, rate.scope, rate)


def _equation(text: str, result: str, row: Any) -> Finding:
    limits = words.span(row.quoted_lower, row.quoted_upper)
    remark = f"From only {words.counted(row.n_after, 'case')}, so the limits are Student's t." if row.is_few else ""
    if not limits:
        return Finding(text, result, words.bias(row.mean_error), remark="There are too few cases for limits.")
    return Finding(text, result, words.bias(row.mean_error), f"{limits} times", remark=remark)


def _own_cases(results: Results) -> Iterator[Finding]:
    for database in results.own_databases:
        cases, added = breach_results.describe_database(results, database), breach_results.additions(results, database)
        tested = f"{len(breach_results.tested(results, database))} of {len(results.formulas)} equations tested"
        outliers = breach_results.describe_outliers(results, database) if len(added) else ""
        text = f"Your breach database {database}: {cases}, and {tested}. {outliers}".strip()
        yield Finding(text, f"Your breach database {database}", remark=f"{cases}, and {tested}. {outliers}".strip())
        if len(added):
            yield from _moved_rows(results, database, added)
            continue
        yield from _biases(results, database)
        for text in breach_results.describe_missing_inputs(results, database):
            yield Finding(text, next_step=f"fill in more of your cases if you can. {text}")


def _moved_rows(results: Results, database: str, added: pd.DataFrame) -> Iterator[Finding]:
    """The narrowest equation of each quantity, before and after."""
    moved = breach_results.narrowest(results, database).merge(added.filter(regex="^(equation|previous_.*)$"))
    for row in moved.itertuples():
        name = f"{words.plain(row.quantity)}, {row.label}"
        now, before = (
            _statistics(*(getattr(row, prefix + name) for name in ("n_before", "mean_error", "band_2se")))
            for prefix in ("", "previous_")
        )
        change = f"Now {now}. Before: {before}."
        yield _equation(f"{name}: {change}", name, row)._replace(remark=change)


def _statistics(cases: float, mean_error: float, band: float) -> str:
    figures = [(f"mean error {mean_error:+.2f}", mean_error), (f"band {band:.2f}", band)]
    return ", ".join([words.counted(cases, "case"), *(text for text, value in figures if pd.notna(value))])


def _biases(results: Results, database: str) -> Iterator[Finding]:
    for row in breach_results.bias_by_quantity(results, database).itertuples():
        name, least, greatest = words.plain(row.quantity), words.bias(row.least), words.bias(row.greatest)
        spread = f"the bias of {row.equations} equations runs from {least} to {greatest}"
        if row.equations == 1:
            spread = f"the one equation is {least}"
        if isinstance(row.label, str):
            text = f"{name}: {spread}. The narrowest is {row.label}: {breach_results.describe_performance(row)}."
            yield _equation(text, f"{name}, narrowest: {row.label}", row)
        else:
            remark = f"{words.sentence(spread)} There are too few cases to name the narrowest."
            yield Finding(f"{name}: {remark[0].lower()}{remark[1:]}", name, remark=remark)


def _own_equations(results: Results) -> Iterator[Finding]:
    rows = breach_results.own_equations(results)
    for row in rows.itertuples():
        name = f"Your equation {row.equation}, on {words.database(row.database)}"
        step = f"see whether yours is better than another with: damstat compare {row.equation} OTHER --equations FILE"
        yield _equation(f"{name}: {breach_results.describe_performance(row)}.", name, row)._replace(next_step=step)
    for equation in results.own_equations:
        if equation not in set(rows.equation):
            text = f"No case has the inputs to test your equation {equation}."
            yield Finding(text, f"Your equation {equation}", "not tested", remark="No case has its inputs.")


def _own_dams(results: Results) -> Iterator[Finding]:
    files = results.params.files
    if files.dams:
        yield from _breaches(results, _MOST_DAMS)
        if (more := dam_results.count(results) - _MOST_DAMS) > 0:
            text = f"The table predictions_by_method has {words.counted(more, 'more dam')}."
            yield Finding(text, "Your other dams", remark=text)
    for text in dam_results.describe_risk(results) if files.failure_modes else []:
        yield Finding(text, "Your failure modes", remark=text)
    for text in dam_results.describe_overtopping(results) if files.grids else []:
        yield Finding(text, "Breach by overtopping", remark=text)


def _breaches(results: Results, most: int) -> Iterator[Finding]:
    for dam in dam_results.recommended(results).head(most).to_dict("records"):
        values = dam_results.main_values(results, dam)
        if not values:
            text = dam_results.describe_recommended(results, dam)
            yield Finding(text, dam["name"], "no breach", remark=words.sentence(dam["flags"]))
        for name, value, limits in values:
            text = f"Recommended for {dam['name']}: {name} {value}, with 95% limits of {limits}."
            yield Finding(text, f"{dam['name']}: {_SHORT_NAMES[name]}", value, limits)
        if results.params.files.dams and results.params.outflow.inflow:
            yield from _storm_peak(results, dam["source_row"])


def _storm_peak(results: Results, source_row: int) -> Iterator[Finding]:
    """The recommended peak knows nothing of the user's inflow, and so must not stand alone."""
    for row in results.read("outflow_summary", source_row=source_row, quantity="peak_outflow").itertuples():
        value, limits = f"{words.significant(row.value)} {words.unit(str(row.unit))}", words.span(row.lower, row.upper)
        remark = "Routed with your inflow, of which the recommended peak knows nothing. The memo has the flood."
        text = f"In the storm the peak for {row.name} is {value}. {remark}"
        yield Finding(text, f"{row.name}: peak in the storm", value, limits, remark=remark)


def _shipped(results: Results) -> Iterator[Finding]:
    for source in rate_results.sources(results, "real", "paper").itertuples():
        if (rate := rate_results.overall(results, source.source)) is not None:
            text = f"{source.label}: {rate_results.describe_rate(rate)}. {rate_results.describe_fitness(rate)}"
            found = _rate(text, rate.scope if source.kind == "real" else "", rate)
            yield found._replace(next_step='open the report, and read "Which rate should I quote?"')
    yield Finding(
        breach_results.describe_reproduction(results), "Rows of Wahl's table as printed", _reproduced(results)
    )
    yield from map(Finding, breach_results.describe_intervals(results))
    yield from _breaches(results, most=1)
    rate = rate_results.overall(results, rate_results.window(results).source)
    if rate is not None and pd.notna(rate.rate):
        yield Finding(
            "A SYNTHETIC example, which describes no real dams, shows what --inventory and --failures would give."
        )


def _reproduced(results: Results) -> str:
    comparison = results.read("breach_comparison")
    return f"{comparison.matches.sum()} of {len(comparison)}"


def _shipped_in_a_line(results: Results) -> Finding:
    parts = [f"Wahl's table ({_reproduced(results)} rows as printed)", "US failure rates"]
    if not results.params.files.dams:
        parts.append("Jamestown Dam")
    return Finding(f"The report also has the shipped examples: {words.listed(parts)}.")
