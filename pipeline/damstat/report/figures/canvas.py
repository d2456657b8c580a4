"""What all figures share: style, titles, log axes, fonts and saving."""

import io
import logging
import math
import textwrap
import warnings
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager, nullcontext, suppress
from functools import cache
from pathlib import Path
from typing import Any

import matplotlib
import numpy as np
from matplotlib import font_manager
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ft2font import FT2Font
from matplotlib.gridspec import SubplotSpec
from matplotlib.text import Text
from matplotlib.ticker import MaxNLocator, NullLocator

from damstat.core.errors import InputError
from damstat.storage.export import save_bytes, scientific

# Okabe and Ito's colours, which stay distinct with any colour blindness.
BLUE, VERMILION, GREEN, PURPLE, ORANGE, SKY = "#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9"
INK, NAVY, GREY, RULE = "#1c2733", "#12304f", "#55616e", "#dde2e8"
COLOURS = [BLUE, VERMILION, GREEN, PURPLE, ORANGE, SKY]
LINES = ["-", "--", "-.", ":"]
# What a module's `for_report` yields: each figure with the name of its files.
Named = Iterator[tuple[str, Figure]]
# In inches: a chart's width, and the space at its left.
WIDTH, MARGIN = 7.6, 0.05
SYNTHETIC = "SYNTHETIC DATA: "
# Text is laid out in matplotlib's own font, which is the widest of these, and an SVG then shows it in the page's.
_FONT, _PAGE_FONTS = "DejaVu Sans", b"'Segoe UI', 'Helvetica Neue', Arial"
_LEAST_DPI = 150
_FORMATS: dict[str, dict[str, Any]] = {
    "png": {"pil_kwargs": {"compress_level": 1}},
    "svg": {"metadata": {"Date": None}},
    "pdf": {},
}
_STYLE: dict[Any, Any] = {
    "font.size": 8.5,
    "font.sans-serif": [_FONT],
    "text.color": INK,
    "text.hinting": "no_hinting",
    "axes.labelcolor": INK,
    "axes.edgecolor": RULE,
    "axes.titlesize": 8.5,
    "axes.titleweight": "bold",
    "axes.titlelocation": "left",
    "axes.titley": 1.0,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.axisbelow": True,
    "xtick.color": GREY,
    "ytick.color": GREY,
    "xtick.bottom": False,
    "ytick.left": False,
    "xtick.major.pad": 1,
    "ytick.major.pad": 0,
    "grid.color": RULE,
    "lines.solid_capstyle": "butt",
    "legend.frameon": False,
    # A $ in a user's name is a dollar sign.
    "text.parse_math": False,
    "svg.fonttype": "none",
    "svg.hashsalt": "damstat",
}
_NO_LETTERS = ("Last Resort", "LastResort", ".LastResort", "cm", "STIX")
_LEFT_ALONE = ("backend", "backend_fallback")
# The height of a line of the title, the subtitle and the notes, in inches.
_TITLE_LINE, _SUBTITLE_LINE, _NOTE_LINE = 0.2, 0.155, 0.14


@contextmanager
def styled() -> Iterator[None]:
    """A context, or a decorator, in which figures are built and saved with no setting of the user's in force."""
    defaults = {key: value for key, value in matplotlib.rcParamsDefault.items() if key not in _LEFT_ALONE}
    changes = {key: value for key, value in (defaults | _STYLE).items() if matplotlib.rcParams[key] != value}
    # matplotlib would report each font that it tries and each letter that it lacks, which `rendered` sees to.
    fonts = logging.getLogger("matplotlib.font_manager")
    with matplotlib.rc_context(changes), warnings.catch_warnings(), ExitStack() as restore:
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        restore.callback(fonts.setLevel, fonts.level)
        fonts.setLevel(logging.ERROR)
        yield


def chart(title: str, subtitle: str, height: float, notes: Sequence[str] = ()) -> Figure:
    """A figure with `height` inches of room for a `grid`, under its titles and above its numbered `notes`."""
    titles, subtitles = textwrap.wrap(title, 78), textwrap.wrap(subtitle, 118)
    foot = [
        line
        for number, note in enumerate(notes, 1)
        for line in textwrap.wrap(f"{number}. {note}", 130, subsequent_indent="\N{EM SPACE}")
    ]
    under_title = 0.16 + _TITLE_LINE * len(titles)
    above, below = under_title + 0.08 + _SUBTITLE_LINE * len(subtitles), 0.05 + _NOTE_LINE * len(foot)
    whole = above + height + below
    figure = Figure(figsize=(WIDTH, whole))
    figure.subplots_adjust(top=1 - above / whole, bottom=below / whole)
    colour = VERMILION if title.startswith(SYNTHETIC) else NAVY
    for lines, down, style in (
        (titles, 0.12, {"size": 11, "weight": "bold", "color": colour}),
        (subtitles, under_title, {"color": GREY}),
        (foot, above + height, {"size": 7.5, "color": GREY}),
    ):
        figure.text(MARGIN / WIDTH, 1 - down / whole, "\n".join(lines), va="top", linespacing=1.25, **style)
    return figure


def grid(
    figure: Figure,
    rows: int = 1,
    columns: int = 1,
    *,
    left: float = 0.7,
    right: float = 0.2,
    top: float = 0.25,
    bottom: float = 0.45,
    across: float = 0.7,
    down: float = 0.7,
    heights: Sequence[float] | None = None,
) -> list[SubplotSpec]:
    """Places for `add_subplot` in a `chart`, row by row, with the margins and the gaps `across` and `down` in inches.

    Margins are given because a layout engine measures every label twice more, and labels are the slow part.
    """
    width, height = figure.get_size_inches()
    upper, lower = figure.subplotpars.top - top / height, figure.subplotpars.bottom + bottom / height
    each_width = (width - left - right - across * (columns - 1)) / columns
    each_height = ((upper - lower) * height - down * (rows - 1)) / rows
    margins: dict[str, Any] = {"left": left / width, "right": 1 - right / width, "top": upper, "bottom": lower}
    gaps = {"wspace": across / each_width, "hspace": down / each_height}
    places = figure.add_gridspec(rows, columns, height_ratios=heights, **margins, **gaps)
    return [places[place] for place in range(rows * columns)]


def legend(figure: Figure, handles: Sequence[Any], columns: int = 4) -> None:
    """Puts a legend of the labelled `handles` at the top of a `chart`'s room."""
    corner = (MARGIN / WIDTH, figure.subplotpars.top)
    figure.legend(handles=handles, loc="upper left", bbox_to_anchor=corner, ncols=columns, borderaxespad=0, borderpad=0)


def log_axis(axes: Axes, which: str, values: Any, most_ticks: int = 6) -> None:
    """Gives the axis "x" or "y" a log scale over the half decades that hold the positive `values`."""
    numbers = np.asarray(values, float).ravel()
    logs = np.log10(numbers[np.isfinite(numbers) & (numbers > 0)]).clip(-100, 100)
    low, high = (math.floor(2 * logs.min() - 0.1) / 2, math.ceil(2 * logs.max() + 0.1) / 2) if len(logs) else (0, 1)
    high = max(high, low + 1)
    powers = range(math.ceil(low), math.floor(high) + 1)
    ticks = [10.0**power for power in powers[:: math.ceil(len(powers) / most_ticks)]] if most_ticks else []
    if 2 * (high - low) < most_ticks:
        ticks += [3 * 10.0**power for power in range(math.floor(low), math.ceil(high)) if low <= power + 0.5 <= high]
    # An axis writes all its numbers in one way.
    is_plain = all(0.0099 < tick < 10_001 for tick in ticks)
    labels = [f"{tick:,g}" if is_plain else scientific(tick, 1).replace("e+0", "e") for tick in ticks]
    getattr(axes, f"set_{which}scale")("log")
    getattr(axes, f"set_{which}lim")(0.94 * 10.0**low, 10.0**high)
    axis = getattr(axes, f"{which}axis")
    axis.set_minor_locator(NullLocator())
    axis.set_ticks(ticks, labels)


def linear_axis(axes: Axes, which: str, low: float, high: float, most_ticks: int = 5, whole: bool = False) -> None:
    """Gives the axis "x" or "y" limits at the round numbers beyond `low` and `high`, with ticks on `whole` numbers."""
    ticks = MaxNLocator(most_ticks, integer=whole, steps=[1, 2, 5, 10]).tick_values(
        low, high if high > low else low + 1
    )
    getattr(axes, f"set_{which}lim")(ticks[0], ticks[-1])
    getattr(axes, f"{which}axis").set_ticks(ticks, [f"{tick:,.8g}".replace("-", "−") for tick in ticks])


def name_lines(axes: Axes, ends: Sequence[tuple[float, str, str]]) -> None:
    """Names lines at the right edge, given each one's last value, name and colour, so that no names overlap."""
    to_axes = axes.get_yaxis_transform() + axes.transAxes.inverted()
    line, place = 0.15 * axes.figure.dpi / axes.bbox.height, math.inf
    for value, name, colour in sorted(ends, reverse=True):
        place = min(to_axes.transform((1, value))[1], place - line)
        axes.text(1.02, place, name, transform=axes.transAxes, va="center", color=colour)


def rendered(figure: Figure, kind: str) -> bytes:
    """The content of a figure's "png", "svg" or "pdf" file."""
    content = io.BytesIO()
    # An SVG keeps its text as text, and whatever shows it finds the fonts.
    with styled(), nullcontext() if kind == "svg" else _in_fonts_at_hand(figure):
        figure.savefig(content, format=kind, dpi=max(_LEAST_DPI, figure.dpi), **_FORMATS[kind])
    return content.getvalue().replace(f"'{_FONT}'".encode(), _PAGE_FONTS) if kind == "svg" else content.getvalue()


@contextmanager
def _in_fonts_at_hand(figure: Figure) -> Iterator[None]:
    """Lends each text the installed fonts that have its letters. One that none has is written as its code, <U+677F>."""
    foreign = {text: (text.get_text(), text.get_fontfamily()) for text in figure.findobj(Text) if _is_foreign(text)}
    for text, (content, _) in foreign.items():
        fonts = {letter: _font_with(letter) for letter in content if not letter.isspace()}
        codes = {ord(letter): f"<U+{ord(letter):04X}>" for letter, font in fonts.items() if font is None}
        text.set(text=content.translate(codes), fontfamily=[_FONT, *sorted(set(filter(None, fonts.values())))])
    try:
        yield
    finally:
        for text, (content, families) in foreign.items():
            text.set(text=content, fontfamily=families)


def _is_foreign(text: Text) -> bool:
    content = text.get_text()
    return not content.isascii() and any(_font_with(letter) != _FONT for letter in content if not letter.isspace())


@cache
def _font_with(letter: str) -> str | None:
    """The first family of fonts that can draw a letter. Last Resort, which matplotlib ships, draws only boxes."""
    others = {font.name for font in font_manager.fontManager.ttflist if not font.name.startswith(_NO_LETTERS)}
    for family in [_FONT, *sorted(others, key=lambda name: ("Sans" not in name, name))]:
        # A font may be damaged, or gone since matplotlib listed it.
        with suppress(OSError, RuntimeError, ValueError):
            path = font_manager.findfont(font_manager.FontProperties(family=[family]), fallback_to_default=False)
            if ord(letter) in _letters_of(path):
                return family
    return None


@cache
def _letters_of(path: str) -> frozenset[int]:
    return frozenset(FT2Font(path).get_charmap())


def save(figure: Figure, path: Path) -> None:
    """Writes a figure in the format that the path's ending names."""
    kind = path.suffix.lower().removeprefix(".")
    if kind not in _FORMATS:
        raise InputError(f"{path}: a figure is saved as .png, .svg or .pdf. Change the ending.")
    save_bytes(rendered(figure, kind), path)
