"""Assembles reports/index.html, one page that needs no other file and no network."""

import json

from markupsafe import Markup

from damstat.report import (
    breach_results,
    catalogue,
    dam_results,
    drill,
    findings,
    input_results,
    names,
    rate_results,
    templating,
    views,
)
from damstat.report.results import Results
from damstat.storage.store import REPORTS


def write_page(results: Results, drawings: dict[str, bytes]) -> None:
    """`drawings` holds each figure's SVG by name."""

    def figure(name: str, caption: str) -> Markup:
        """A figure that this run has no data for leaves no trace."""
        return templating.picture(drawings[name], caption) if name in drawings else Markup()

    engine = templating.environment()
    engine.globals |= {"results": results, "read": results.read, "params": results.params, "figure": figure}
    engine.globals |= {"breach": breach_results, "dams": dam_results, "rates": rate_results, "inputs": input_results}
    engine.globals |= {"names": names, "catalogue": catalogue, "say": findings}
    behind = drill.breach_rows(results) | drill.rate_rows(results)
    page = engine.get_template("page.html").render(
        subjects=views.by_subject(results),
        # With every < escaped, no name can close the script element.
        behind=Markup(json.dumps(behind, separators=(",", ":"), allow_nan=False).replace("<", "\\u003c")),
    )
    (results.store.folder / REPORTS / "index.html").write_text(page, encoding="utf-8", newline="\n")
