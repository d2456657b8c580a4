"""What the report's page and the memo share: the template engine, its helpers, and a figure as HTML."""

import base64
import re
from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from markupsafe import Markup

from damstat import __version__
from damstat.report import cells, words
from damstat.report.html_table import html_table
from damstat.storage.export import rate_text, readable

_TEMPLATES = Path(__file__).parent / "templates"


def environment(*folders: Path) -> Environment:
    """The template engine, which looks in `folders` and then among the report's own templates."""
    engine = Environment(
        loader=FileSystemLoader([*folders, _TEMPLATES]),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        # Each template is rendered about once, so optimising it costs more than it saves.
        optimized=False,
    )
    engine.filters |= {
        "readable": readable,
        "plain": words.plain,
        "significant": words.significant,
        "rate": rate_text,
        "one_in": words.one_in,
        "counted": words.counted,
        "unit": words.unit,
        "with_code": _with_code,
    }
    engine.globals |= {"table": html_table, "cell": cells, "words": words, "picture": picture, "version": __version__}
    return engine


def _with_code(message: str) -> Markup:
    """A warning that was written for the terminal, with its `names` and its --set options shown as code."""
    parts = re.split(r"(`[^`]+`|--set \S*[^\s.,])", message)
    # After a long option, a last full stop would stand on a line of its own.
    if parts[-1] == ".":
        parts.pop()
    code = Markup("<code>{}</code>")
    return Markup().join(code.format(part.strip("`")) if place % 2 else part for place, part in enumerate(parts))


def picture(svg: bytes, caption: str, name: str = "figure") -> Markup:
    """A figure with its caption. As an image, an SVG can run no script and its ids cannot clash with the page's."""
    return Markup(
        '<figure data-name="{2}"><div class="scroll"><img alt="{0}" src="data:image/svg+xml;base64,{1}"></div>'
        '<figcaption aria-hidden="true">{0}</figcaption></figure>'
    ).format(caption, base64.b64encode(svg).decode(), name)
