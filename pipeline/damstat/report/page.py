"""Assembles reports/index.html, one page that needs no other file and no network."""

import json
from collections.abc import Callable, Mapping
from dataclasses import dataclass

import pandas as pd
from markupsafe import Markup

from damstat.params import Params
from damstat.report import breach_results, dam_results, drill, explorer, findings, rate_results, templating
from damstat.report.rate_results import is_own
from damstat.report.results import RECOMMENDED, Results
from damstat.storage.store import REPORTS

_NOT_SET = "not set"


@dataclass(frozen=True)
class View:
    """A view of the page: the template `templates/views/NAME.html`, at the address `index.html#NAME`."""

    name: str
    title: str
    subject: str
    # Whether it is about files that the reader gave. Its subject then comes first.
    is_own: Callable[[Results], object] = lambda results: False
    is_shown: Callable[[Results], object] = lambda results: True


def _has_cases(results: Results) -> bool:
    return bool(results.own_databases)


_BREACH, _DAM, _RATES, _RISK, _RUN = "Breach equations", "One dam", "Failure rates", "Risk", "This run"
VIEWS = [
    View("summary", "Summary", ""),
    View("rates", "Your failure rates", _RATES, is_own, is_own),
    View("record", "Your record", _RATES, is_own, is_own),
    View("models", "Time, age and models", _RATES, is_own, is_own),
    View("which-rate", "Which rate should I quote?", _RATES),
    View("explorer", "Explore the rates", _RATES),
    View("us-rates", "US failure rates", _RATES),
    View("papers", "The papers' rates", _RATES),
    View("example", "A synthetic example", _RATES, is_shown=lambda results: not is_own(results)),
    View("cases", "Your breach cases", _BREACH, _has_cases, _has_cases),
    View("uncertainty", "The uncertainty table", _BREACH),
    View("other-tables", "Other equations and cases", _BREACH),
    View("intervals", "Which intervals hold", _BREACH),
    View("equations", "The equations", _BREACH, lambda results: results.params.files.equations),
    View("quality", "Doubtful data", _BREACH),
    View("predictions", "Predictions", _DAM, lambda results: results.params.files.dams),
    View("outflow", "Outflow", _DAM),
    View("risk", "Risk matrix", _RISK, lambda results: results.params.files.failure_modes),
    View("overtopping", "Overtopping", _RISK, lambda results: results.params.files.grids),
    View("inputs", "Inputs and parameters", _RUN),
]


def write_page(results: Results, drawings: Mapping[str, bytes]) -> None:
    """Writes the page. `drawings` holds each figure's SVG by its name."""

    def figure(name: str, caption: str) -> Markup:
        # A figure that this run has no data for leaves no trace.
        return templating.picture(drawings[name], caption, name) if name in drawings else Markup()

    engine = templating.environment()
    engine.globals |= {"results": results, "read": results.read, "params": results.params, "figure": figure}
    engine.globals |= {"breach": breach_results, "dams": dam_results, "rates": rate_results, "findings": findings}
    engine.globals |= {"RECOMMENDED": RECOMMENDED, "input_columns": _input_columns, "parameters": _parameters}
    page = engine.get_template("page.html").render(
        subjects=_views_by_subject(results),
        behind=_for_script(drill.breach_rows(results) | drill.rate_rows(results)),
        records=_for_script(explorer.records(results)),
    )
    (results.store.folder / REPORTS / "index.html").write_text(page, encoding="utf-8", newline="\n")


def _for_script(content: object) -> Markup:
    """JSON with every < escaped, so that no name can close its script element."""
    return Markup(json.dumps(content, separators=(",", ":"), allow_nan=False).replace("<", "\\u003c"))


def _views_by_subject(results: Results) -> dict[str, list[View]]:
    """The views of this run, in the order of its navigation."""
    subjects: dict[str, list[View]] = {}
    for view in VIEWS:
        if view.is_shown(results):
            subjects.setdefault(view.subject, []).append(view)

    def place(subject: str) -> tuple[bool, bool]:
        return bool(subject), not any(view.is_own(results) for view in subjects[subject])

    return {subject: subjects[subject] for subject in sorted(subjects, key=place)}


def _input_columns(results: Results) -> pd.DataFrame:
    """How each file's columns were read: first those that need attention, and last those that were ignored."""
    rows = results.read("input_columns")
    # Two stages may read one file.
    rows = rows[rows.stage == rows.groupby(["file", "role"], dropna=False).stage.transform("first")]
    attention = (rows.bad > 0) | rows.attention.eq(True)
    rows = rows.assign(attention=attention, is_ignored=rows.field.isna())
    files = rows.groupby(["file", "role"], sort=False, dropna=False).ngroup()
    return rows.assign(place=files).sort_values(["place", "attention", "is_ignored"], ascending=[True, False, True])


def _parameters(params: Params) -> pd.DataFrame:
    """`key`, `value`, and `default` where that differs, with those rows first. Paths would tie the page to a folder."""
    defaults = Params().flat()
    rows = [
        (key, _written(value), _written(defaults.get(key)) if value != defaults.get(key) else None)
        for key, value in params.flat().items()
        if not key.startswith("files.")
    ]
    rows.sort(key=lambda row: (row[2] is None, row[1] == _NOT_SET))
    return pd.DataFrame(rows, columns=["key", "value", "default"])


def _written(value: object) -> str:
    if value is None or value in ({}, [], ()):
        return _NOT_SET
    return value if isinstance(value, str) else json.dumps(value, ensure_ascii=False, default=str)
