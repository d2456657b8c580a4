"""All the single lines of text on a figure, as one artist.

matplotlib lays out and rasterises every glyph of every label anew, at about 6 ms a label. Here a glyph's outline is
found once, and an SVG, which keeps its text as text, needs no layout at all.
"""

from functools import cache
from typing import Any, NamedTuple

import numpy as np
from matplotlib.artist import Artist
from matplotlib.backends.backend_agg import RendererAgg
from matplotlib.colors import to_rgba
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.path import Path
from matplotlib.text import Text
from matplotlib.textpath import text_to_path
from matplotlib.transforms import Affine2D

_LEFT_OF_ANCHOR = {"left": 0.0, "center": 0.5, "right": 1.0}
# From the baseline up to the middle of a capital, as a share of the font's size.
_HALF_HEIGHT = 0.36


class Label(NamedTuple):
    # The middle of its height, in inches from the figure's top left corner.
    left: float
    top: float
    text: str
    size: float = 9
    color: str = "#1c2733"
    weight: str = "normal"
    ha: str = "left"
    rotation: float = 0


def write(figure: Figure, left: float, top: float, text: str, **style: Any) -> None:
    lettering = next((artist for artist in figure.artists if isinstance(artist, Lettering)), None)
    if lettering is None:
        figure.add_artist(lettering := Lettering())
    if printable := "".join(character if character.isprintable() else " " for character in text):
        lettering.labels.append(Label(left, top, printable, **style))


class Lettering(Artist):
    zorder = 5

    def __init__(self) -> None:
        super().__init__()
        self.labels: list[Label] = []

    def draw(self, renderer: Any) -> None:
        dots, height = renderer.points_to_pixels(72), renderer.get_canvas_width_height()[1]
        context = renderer.new_gc()
        context.set_linewidth(0)
        context.set_snap(False)
        anchor = Text(rotation_mode="anchor")
        for label in self.labels:
            placed = Affine2D().scale(label.size * dots / 72).rotate_deg(label.rotation)
            placed.translate(label.left * dots, self.figure.get_figheight() * dots - label.top * dots)  # type: ignore[union-attr]
            outline, width = _outline(label.text, label.weight)
            start = (-width * _LEFT_OF_ANCHOR[label.ha], -_HALF_HEIGHT)
            if isinstance(renderer, RendererAgg):
                renderer.draw_path(context, outline, Affine2D().translate(*start) + placed, to_rgba(label.color))
                continue
            # The anchor lets an SVG align the text in whichever font shows it.
            anchor.set(position=placed.transform((0, 0)), horizontalalignment=label.ha)
            x, y = placed.transform(start)
            context.set_foreground(label.color)
            font = _font(label.weight, label.size)
            renderer.draw_text(
                context, x, height - y if renderer.flipy() else y, label.text, font, label.rotation, mtext=anchor
            )
        context.restore()


@cache
def _font(weight: str, size: float) -> FontProperties:
    return FontProperties(family=["DejaVu Sans", "sans-serif"], weight=weight, size=size)


@cache
def _glyph(character: str, weight: str) -> tuple[np.ndarray, np.ndarray, float]:
    """Its vertices, path codes and advance, at a size of 1."""
    font = _font(weight, text_to_path.FONT_SCALE)
    vertices, codes = text_to_path.get_text_path(font, character)
    # Between two bars even a space has a width.
    with_it, without = (
        text_to_path.get_text_width_height_descent(text, font, False)[0] for text in (f"|{character}|", "||")
    )
    outline = np.reshape(vertices, (-1, 2)) / text_to_path.FONT_SCALE
    return outline, np.asarray(codes, Path.code_type), (with_it - without) / text_to_path.FONT_SCALE


def _outline(text: str, weight: str) -> tuple[Path, float]:
    vertices, codes, advances = zip(*(_glyph(character, weight) for character in text), strict=True)
    outline, ends = np.concatenate(vertices), np.cumsum(advances)
    outline[:, 0] += np.repeat(ends - advances, [len(one) for one in codes])
    return Path(outline, np.concatenate(codes)), ends[-1]
