"""The ladder of one dam: the ever narrower classes to which it belongs, and the one whose rate can be quoted.

Narrow classes have too few failures for a model of one dam's rate, so each rung adds just one condition.
"""

from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import pandas as pd

from damstat.core import db, notices
from damstat.core.errors import InputError, some
from damstat.params.sections import Rates
from damstat.rates.cuts import feet_label, years_label
from damstat.rates.database import query_text
from damstat.rates.messages import Reason, Warn
from damstat.rates.population import Population
from damstat.rates.question import span_text

_NEAREST = """
    SELECT dam_id FROM dams WHERE dam_id IS NOT NULL
    ORDER BY upper(name) = $1 DESC NULLS LAST, levenshtein(dam_id, $1), dam_id LIMIT 3"""
# A dam that stood only outside the window still belongs to classes that have rates.
_HAS_CLASSES = {one.code for one in (Reason.BUILT_LATER, Reason.REMOVED_EARLIER)}


def rungs(population: Population) -> dict[str, Rates]:
    """Each rung's name and rules, the widest first; none if no dam is asked about.

    The conditions are added in the order type group, age, height and vintage. One that the question has is kept.
    """
    question, rules = population.question, population.rules
    if not question.dam:
        return {}
    dam = _the_dam(population, question.dam)
    steps: list[tuple[str, dict[str, Any]]] = []
    dated = pd.notna(dam.year_completed)
    if dam.type_group == "unknown":
        notices.warn(Warn.RUNG_SKIPPED, dam=dam.dam_id, what="type")
    elif not question.type:
        steps.append((dam.type_group, {"type": (f"type_group:{dam.type_group}",)}))
    if not dated:
        notices.warn(Warn.RUNG_SKIPPED, dam=dam.dam_id, what="year of completion")
    elif not question.age.is_asked():
        today, young = max(population.last_year, population.coverage.inventory_year or 0), rules.ladder_age
        is_young = today - dam.year_completed <= young
        if is_young:
            notices.warn(Warn.YOUNG_DAM, dam=dam.dam_id, years=young)
        steps.append(
            (f"age 0-{young}", {"age": f":{young}"}) if is_young else (f"age {young + 1}+", {"age": f"{young + 1}:"})
        )
    low, high = _band(dam.height_ft, rules.height_breaks_ft)
    low, high = max(low or 0, rules.min_height_ft), min(filter(None, (high, question.height.high)), default=None)
    if (low, high) != (rules.min_height_ft, question.height.high):
        steps.append((feet_label(low, high), {"height": span_text(low, high), "min_height_ft": low}))
    if dated and not question.built.is_asked():
        first, following = _band(dam.year_completed, rules.vintage_breaks)
        steps.append(
            (f"built {years_label(first, following)}", {"built": span_text(first, following and following - 1)})
        )
    found, labels = {"all": rules}, []
    for label, change in steps:
        labels.append(label)
        found[", ".join(labels)] = rules = replace(rules, **change)
    return found


def with_quoted_rung(rates: pd.DataFrame, rules: Rates) -> pd.DataFrame:
    """`rates` with `quote`, which is true for the narrowest rung that has enough failures and is not unfit."""
    ladder = rates[rates.cut == "ladder"]
    enough = ladder.index[(ladder.failures >= rules.few_failures) & (ladder.fitness != "unfit")]
    return rates.assign(quote=pd.Series(ladder.index.isin(enough[-1:]), ladder.index, "boolean"))


def _the_dam(population: Population, dam_id: str) -> pd.Series:
    file = population.coverage.inventory_file
    found = db.frame(population.connection, query_text("dams_of_id"), dam_id)
    if found.empty:
        nearest = [near for (near,) in db.rows(population.connection, _NEAREST, dam_id)]
        raise InputError(f"--dam {dam_id}: {file} has no such ID. The nearest are {some(nearest) or 'none'}.")
    dam = found.iloc[0]
    if dam.status == "included" or (dam.reason_code in _HAS_CLASSES and pd.notna(dam.selected) and dam.selected):
        return dam
    remedy = "Ask a question that it is inside of, or give what it lacks with --overrides."
    if dam.reason_code == Reason.TOO_LOW.code:
        remedy = f"It is {dam.height_ft:g} ft high, so add --height {dam.height_ft // 5 * 5:g}: or a lower height."
    raise InputError(f'--dam {dam_id}: {file}, row {dam.source_row}, is in no rate: "{dam.reason}". {remedy}')


def _band(value: float, breaks: Sequence[Any]) -> tuple[Any, Any]:
    """The breaks on either side of `value`, of which the lower is included."""
    place = bisect_right(breaks, value)
    return [None, *breaks][place], [*breaks, None][place]
