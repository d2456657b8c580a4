"""Assembles reports/index.html, one page that needs no other file and no network."""

import base64
import json
from html import escape
from itertools import chain
from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from markupsafe import Markup

from damstat import __version__
from damstat.params import Params
from damstat.report import drill, gallery, names
from damstat.report.findings import findings
from damstat.report.html_table import html_table
from damstat.storage.export import readable
from damstat.storage.store import REPORTS, Store

_TEMPLATES = Path(__file__).parent / "templates"
_FIGURE_HERE = Markup("<!--figure-->")


def write_page(store: Store, params: Params) -> None:
    wanted: list[tuple[str, str]] = []

    def figure(name: str, description: str) -> Markup:
        """Holds the figure's place, so that the page is built while the figures are still being drawn."""
        wanted.append((name, description))
        return _FIGURE_HERE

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
        "figure_name": names.figure_name,
        "shipped": names.SHIPPED_DATABASES,
        "params": params,
    }
    behind = drill.breach_rows(store) | drill.rate_rows(store)
    page = environment.get_template("page.html").render(
        findings=findings(store),
        version=__version__,
        # With every < escaped, no name can close the script element.
        behind=Markup(json.dumps(behind, separators=(",", ":"), allow_nan=False).replace("<", "\\u003c")),
    )
    pictures, folder = gallery.draw(store, gallery.AFTER_STAGE), store.folder / REPORTS
    (folder / "figures").mkdir(exist_ok=True)
    for name, content in pictures.items():
        (folder / "figures" / name).write_bytes(content)
    figures = [_figure(pictures.get(f"{name}.svg"), description) for name, description in wanted]
    parts = zip(page.split(_FIGURE_HERE), [*figures, ""], strict=True)
    (folder / "index.html").write_text("".join(chain.from_iterable(parts)), encoding="utf-8", newline="\n")


def _figure(svg: bytes | None, description: str) -> str:
    if svg is None:
        return ""
    image = f'<img alt="{escape(description)}" src="data:image/svg+xml;base64,{base64.b64encode(svg).decode()}">'
    return f'<figure><div class="scroll">{image}</div><figcaption>{escape(description)}</figcaption></figure>'
