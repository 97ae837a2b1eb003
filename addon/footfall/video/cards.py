"""The story's words: its title, the name of each close-up, and the result. They hang on the captions' bar."""

from typing import Any

import numpy as np

from .. import compat
from ..blender.fcurves import CONSTANT, add_curve
from .captions import WIDTH
from .text import GREEN, GREY, NIGHT, WHITE, Lettering, shorten

_MARGIN = 90  # points
_LABEL = (28, 74, 18)  # points: from the picture's corner, its height, and the room round its words
_VEIL = 0.955  # how much of the picture a card hides
_OVER_BAR = 0.06  # in the bar's units, in which its own lettering lies at 0.04
_LONGEST_LINE = 110  # letters


def show_between(lettering: Lettering, objects: list[Any], spans: list[tuple[int, int]]) -> None:
    """Only from the first frame of each span, and up to but not in its second."""
    frames = np.array([-1, *np.ravel(spans)])
    hidden = np.arange(1, len(frames) + 1) % 2
    for obj in objects:
        curves = compat.new_curves(obj, lettering.owner.new("actions", obj.name))
        for path in ("hide_viewport", "hide_render"):
            add_curve(curves, path, 0, frames, hidden, CONSTANT)


def _write(
    lettering: Lettering, words: str, parent: Any, at: tuple[float, float], height: float, colour: Any
) -> Any:
    """Smaller, if it would not fit the picture."""
    text = lettering.text(shorten(words, _LONGEST_LINE), parent, at, height, colour)
    text.data.size *= min((WIDTH - 2 * at[0]) / max(lettering.extent(text)[0], 1), 1)
    return text


def add_card(lettering: Lettering, bar: Any, tall: float, headline: str, lines: list[str]) -> list[Any]:
    """Words over the dimmed picture, which is `tall` points high."""
    veil = lettering.plate(bar, (-WIDTH, -2 * tall, 3 * WIDTH, 3 * tall), NIGHT, layer=0)
    veil.data.materials[0] = lettering.owner.material("Veil", NIGHT, alpha=_VEIL, unlit=True)
    top = -tall / 2 + 16 * len(lines) - 10
    card = [
        veil,
        _write(lettering, headline, bar, (_MARGIN, top), 44, WHITE),
        lettering.plate(bar, (_MARGIN, top - 34, 120, 5), GREEN),
        *(
            _write(lettering, line, bar, (_MARGIN, top - 78 - 36 * row), 17, GREY)
            for row, line in enumerate(lines)
        ),
    ]
    for obj in card:
        obj.location.z += _OVER_BAR
    return card


def add_label(lettering: Lettering, bar: Any, tall: float, heading: str, words: str) -> list[Any]:
    """In the lower left corner."""
    inset, height, room = _LABEL
    bottom = inset - tall
    texts = [
        _write(lettering, heading, bar, (inset + room, bottom + 46), 11.5, GREY),
        _write(lettering, words, bar, (inset + room, bottom + 17), 17, WHITE),
    ]
    width = max(lettering.extent(text)[0] for text in texts) + 2 * room
    return [
        *texts,
        lettering.plate(bar, (inset, bottom, width, height), NIGHT),
        lettering.plate(bar, (inset - 4, bottom, 4, height), GREEN),
    ]
