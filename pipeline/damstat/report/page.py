"""Assembles reports/index.html, one page that needs no other file and no network."""

import json
import re
from typing import NamedTuple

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
from damstat.storage.store import REPORTS, Store

# Every < in a user's text is escaped, so none can pass for this.
_FIGURE = re.compile(r"<!-- figure (\d+) -->")


class Draft(NamedTuple):
    """The page without its figures, so that it can be made while they are drawn."""

    html: str
    # The name and the caption for each numbered place.
    figures: list[tuple[str, str]]


def draft_page(results: Results) -> Draft:
    figures: list[tuple[str, str]] = []

    def figure(name: str, caption: str) -> Markup:
        figures.append((name, caption))
        return Markup(f"<!-- figure {len(figures) - 1} -->")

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
    return Draft(page, figures)


def write_page(store: Store, draft: Draft, drawings: dict[str, bytes]) -> None:
    """`drawings` holds each figure's SVG by name. A figure that this run has no data for leaves no trace."""

    def picture(place: re.Match[str]) -> str:
        name, caption = draft.figures[int(place[1])]
        return templating.picture(drawings[name], caption) if name in drawings else ""

    (store.folder / REPORTS / "index.html").write_text(_FIGURE.sub(picture, draft.html), encoding="utf-8", newline="\n")
