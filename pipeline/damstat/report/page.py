"""Assembles reports/index.html, one page that needs no other file and no network."""

import base64
import json
from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from markupsafe import Markup

from damstat import __version__
from damstat.export import readable
from damstat.params import Params
from damstat.report import drill, gallery
from damstat.report.findings import findings
from damstat.report.html_table import html_table
from damstat.store import REPORTS, Store

_TEMPLATES = Path(__file__).parent / "templates"


def write_page(store: Store, params: Params) -> None:
    figures = gallery.write_figures(store)

    def figure(name: str, description: str) -> Markup:
        if name not in figures:
            return Markup()
        source = "data:image/svg+xml;base64," + base64.b64encode(figures[name]).decode()
        return Markup(
            '<figure><div class="scroll"><img alt="{0}" src="{1}"></div><figcaption>{0}</figcaption></figure>'
        ).format(description, source)

    environment = Environment(
        loader=FileSystemLoader(_TEMPLATES),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["readable"] = readable
    environment.globals |= {
        "read": store.read,
        "table": html_table,
        "figure": figure,
        "figure_name": gallery.figure_name,
        "shipped": gallery.SHIPPED_DATABASES,
        "params": params,
    }
    behind = drill.breach_rows(store) | drill.rate_rows(store)
    page = environment.get_template("page.html").render(
        findings=findings(store),
        version=__version__,
        # With every < escaped, no name can close the script element.
        behind=Markup(json.dumps(behind, separators=(",", ":"), allow_nan=False).replace("<", "\\u003c")),
    )
    (store.folder / REPORTS / "index.html").write_text(page, encoding="utf-8", newline="\n")
