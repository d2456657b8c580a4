"""What all figures share: style, layout, log axes and saving."""

import io
import textwrap
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from damstat.core.errors import InputError
from damstat.report.figures.lettering import write
from damstat.report.words import shortened
from damstat.storage.export import save_bytes

# Okabe and Ito's colours, which stay distinct with any colour blindness.
BLUE, VERMILION, GREEN, PURPLE, ORANGE, SKY, GREY = (
    "#0072B2",
    "#D55E00",
    "#009E73",
    "#CC79A7",
    "#E69F00",
    "#56B4E9",
    "#55616e",
)
INK, NAVY, RULE = "#1c2733", "#12304f", "#dde2e8"
COLOURS = [BLUE, VERMILION, GREEN, PURPLE, ORANGE, SKY]
LINES = ["-", "--", "-.", ":"]
# What a module's `for_report` yields: each figure with the name of its files.
Named = Iterator[tuple[str, Figure]]
# In inches: of a `sheet`, of a `chart`, and the space at their left.
WIDTH, CHART_WIDTH, MARGIN = 9.0, 7.6, 0.05
SYNTHETIC = "SYNTHETIC DATA: "
# Text is laid out in matplotlib's own font, which is the widest of these, and an SVG then shows it in the page's.
_FONT, _PAGE_FONTS = b"'DejaVu Sans'", b"'Segoe UI', 'Helvetica Neue', Arial"
_FORMATS: dict[str, dict[str, Any]] = {
    "png": {"dpi": 150, "pil_kwargs": {"compress_level": 1}},
    "svg": {"metadata": {"Date": None}},
    "pdf": {},
}
_STYLE: dict[Any, Any] = {
    "font.size": 9,
    "font.sans-serif": ["DejaVu Sans"],
    "text.color": INK,
    "axes.labelcolor": INK,
    "axes.edgecolor": GREY,
    "xtick.color": GREY,
    "ytick.color": GREY,
    "axes.titlesize": 9.5,
    "axes.titley": 1.0,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.axisbelow": True,
    "grid.color": RULE,
    "legend.frameon": False,
    # A $ in a user's name is a dollar sign.
    "text.parse_math": False,
    "svg.fonttype": "none",
    "svg.hashsalt": "damstat",
}
_LEFT_ALONE = ("backend", "backend_fallback")


@contextmanager
def styled() -> Iterator[None]:
    """Figures are built and saved within this, so that no setting of the user's reaches them. It is a decorator too."""
    defaults = {key: value for key, value in matplotlib.rcParamsDefault.items() if key not in _LEFT_ALONE}
    changes = {key: value for key, value in (defaults | _STYLE).items() if matplotlib.rcParams[key] != value}
    with matplotlib.rc_context(changes), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        yield


def sheet(title: str, height: float) -> Figure:
    figure = Figure(figsize=(WIDTH, height))
    _entitle(figure, title)
    return figure


def chart(title: str, subtitle: str, height: float) -> tuple[Figure, float]:
    """A figure with `height` inches of room under its titles, and how far down that room starts."""
    lines = textwrap.wrap(subtitle, 118)
    top = 0.52 + 0.17 * len(lines)
    figure = Figure(figsize=(CHART_WIDTH, top + height))
    _entitle(figure, shortened(title, 80))
    for number, line in enumerate(lines):
        write(figure, MARGIN, 0.44 + 0.17 * number, line, size=8.5, color=GREY)
    return figure, top


def _entitle(figure: Figure, title: str) -> None:
    colour = VERMILION if title.startswith(SYNTHETIC) else NAVY
    write(figure, MARGIN, 0.2, title, weight="bold", size=11, color=colour)


def place(figure: Figure, left: float, top: float, width: float, height: float) -> Axes:
    """Axes at a position in inches. A layout engine would draw everything twice, and drawing is the slow part."""
    across, down = figure.get_size_inches()
    return figure.add_axes((left / across, 1 - (top + height) / down, width / across, height / down))


def under_title(figure: Figure) -> dict[str, Any]:
    """Where a figure's legend goes."""
    return {"loc": "upper left", "bbox_to_anchor": (0.005, 1 - 0.3 / figure.get_figheight())}


def side_by_side(title: str, count: int, height: float = 2.6) -> tuple[Figure, list[Axes]]:
    figure, step = sheet(title, height + 1.25), WIDTH / count
    return figure, [place(figure, 0.8 + index * step, 0.7, step - 1.0, height) for index in range(count)]


def rendered(figure: Figure, kind: str) -> bytes:
    content = io.BytesIO()
    with styled():
        figure.savefig(content, format=kind, **_FORMATS[kind])
    return content.getvalue().replace(_FONT, _PAGE_FONTS) if kind == "svg" else content.getvalue()


def save(figure: Figure, path: Path) -> None:
    kind = path.suffix.lower().removeprefix(".")
    if kind not in _FORMATS:
        raise InputError(f"{path}: a figure is saved as .png, .svg or .pdf. Change the ending.")
    save_bytes(rendered(figure, kind), path)
