"""Assembles the memo, one page that needs no other file and no network."""

import platform
from collections.abc import Mapping
from importlib.metadata import version
from pathlib import Path

import pandas as pd

from damstat.params import Params, flat
from damstat.report import templating
from damstat.report.memo.content import TABLES, Content, side_by_side
from damstat.report.memo.flags import gathered_flags
from damstat.report.results import Results
from damstat.storage.store import REPORTS

FILE = "memo.html"
_LIBRARIES = ("numpy", "pandas", "scipy", "duckdb")


def memo_page(
    tables: Mapping[str, pd.DataFrame],
    labels: Mapping[str, str],
    cases: pd.DataFrame,
    params: Params,
    drawing: bytes | None = None,
) -> str:
    """`labels` names each equation, `cases` is the database behind the limits, and `drawing` the hydrographs' SVG."""
    if drawing is None and len(tables["outflow_hydrographs"]):
        from damstat.report.figures import canvas, outflow

        drawing = canvas.rendered(outflow.hydrographs(tables["outflow_hydrographs"], params.predict.units), "svg")
    template = templating.environment(Path(__file__).parent).get_template("memo.html")
    content = Content(tables, labels, params.predict.units)
    return template.render(
        memo=content,
        flags=gathered_flags(content),
        side_by_side=side_by_side,
        drawing=drawing,
        cases=cases,
        params=params,
        changed=_changed_parameters(params),
        libraries={"Python": platform.python_version()} | {name: version(name) for name in _LIBRARIES},
    )


def _changed_parameters(params: Params) -> dict[str, str]:
    usual, own = (flat(one.breach, one.outflow) for one in (Params(), params))
    return {
        key: value.name if isinstance(value, Path) else str(value) for key, value in own.items() if value != usual[key]
    }


def write_run_memo(results: Results, drawings: Mapping[str, bytes]) -> None:
    """`drawings` holds the report's figures, so that the hydrographs are drawn once."""
    tables = {name: results.read(name) for name in TABLES}
    cases = results.read("breach_cases", database="merged")
    page = memo_page(tables, results.labels, cases, results.params, drawings.get("hydrographs"))
    (results.store.folder / REPORTS / FILE).write_text(page, encoding="utf-8", newline="\n")
