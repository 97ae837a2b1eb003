"""Text over the viewport: labels, the list of storeys, the clock and the legend."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import blf
import gpu
import numpy as np
from gpu_extras.batch import batch_for_shader
from mathutils import Color

from ...blender.datablocks import Colour
from ...inside.framing import SWITCHER_WIDTH, Rectangle
from ...inside.marks import PICKED, PLAIN, Label
from ...playback.colours import Legend

# Sizes are in pixels at a UI scale of 1.
_TEXT = 12
_CLOCK = 22
_ROW = 22
_MARGIN = 10
_PADDING = 6
_BELOW_VIEW_NAME = 70
_STALK = 36  # from a place up to its label
_RAMP_WIDTH = 240
_MAX_NUDGES = 4  # rows that a label may move up to be clear of the others
_PANEL = (0.012, 0.014, 0.018)
_PANEL_OPACITY = 0.9
_WHITE = (1.0, 1.0, 1.0)
WARNING = (1.0, 0.55, 0.1)


class Button(NamedTuple):
    place: Rectangle
    action: tuple[str, Any]


class Choice(NamedTuple):
    """A line in the list of storeys."""

    storey: int
    name: str
    figure: str


def _to_screen_colour(colour: Sequence[float]) -> list[float]:
    shown = Color(colour).from_scene_linear_to_srgb()
    return [shown.r, shown.g, shown.b]


class Captions:
    """Draws in the free part of one region, and notes what can be clicked."""

    def __init__(self, free: Rectangle, scale: float) -> None:
        self.buttons: list[Button] = []
        self._free = free
        self._scale = scale
        self._taken: list[Rectangle] = []

    def _measure(self, text: str, size: int = _TEXT) -> float:
        blf.size(0, size * self._scale)
        return float(blf.dimensions(0, text)[0])

    def _write(self, text: str, x: float, y: float, size: int = _TEXT, colour: Colour = _WHITE) -> None:
        blf.size(0, size * self._scale)
        blf.color(0, *_to_screen_colour(colour), 1)  # type: ignore[call-arg]
        blf.position(0, round(x), round(y), 0)
        blf.draw(0, text)

    def _fill(self, place: Rectangle, colour: Colour, opacity: float = 1.0) -> None:
        left, bottom, right, top = map(round, place)
        shader = gpu.shader.from_builtin("UNIFORM_COLOR")
        corners: Any = {"pos": [(left, bottom), (right, bottom), (left, top), (right, top)]}
        gpu.state.blend_set("ALPHA")
        shader.bind()
        shader.uniform_float("color", (*_to_screen_colour(colour), opacity))
        batch_for_shader(shader, "TRI_STRIP", corners).draw(shader)
        gpu.state.blend_set("NONE")

    def _clip(self, text: str, room: float) -> str:
        while len(text) > 1 and self._measure(text) > room:
            text = f"{text[:-2]}…"
        return text

    def draw_switcher(self, choices: list[Choice], shown: int) -> None:
        """The first two choices stay. Of a tall building's storeys, those near the shown one are listed."""
        row = _ROW * self._scale
        padding = _PADDING * self._scale
        left = self._free.left + _MARGIN * self._scale
        right = left + (SWITCHER_WIDTH - _MARGIN) * self._scale
        top = self._free.top - _BELOW_VIEW_NAME * self._scale
        storeys = [choice for choice in choices if choice.storey >= 0]
        room = max(int((top - self._free.bottom) / row) - 8, 3)
        current = next((n for n, choice in enumerate(storeys) if choice.storey == shown), len(storeys))
        first = max(min(current - room // 2, len(storeys) - room), 0)
        for choice in [*(choice for choice in choices if choice.storey < 0), *storeys[first : first + room]]:
            place = Rectangle(left, top - row + self._scale, right, top)
            self._fill(place, PICKED if choice.storey == shown else PLAIN)
            figure_left = right - padding - self._measure(choice.figure)
            name = self._clip(choice.name, figure_left - left - 1.5 * padding)
            self._write(name, left + padding, place.bottom + padding)
            self._write(choice.figure, figure_left, place.bottom + padding)
            self.buttons.append(Button(place, ("storey", choice.storey)))
            self._taken.append(place)
            top -= row

    def draw_clock(self, clock: str, lines: Sequence[tuple[str, bool]]) -> None:
        """Under the clock come the lines, each with whether it is a warning."""
        padding = _MARGIN * self._scale
        row = (_TEXT + _PADDING) * self._scale
        width = max([self._measure(clock, _CLOCK), *(self._measure(text) for text, _ in lines)])
        left = self._free.left + padding
        height = _CLOCK * self._scale + row * len(lines) + 1.6 * padding
        place = Rectangle(left, padding, left + width + 2 * padding, padding + height)
        self._fill(place, _PANEL, _PANEL_OPACITY)
        self._taken.append(place)
        self._write(clock, left + padding, 2 * padding + row * len(lines), _CLOCK)
        for number, (text, is_warning) in enumerate(reversed(lines)):
            colour = WARNING if is_warning else _WHITE
            self._write(text, left + padding, 2 * padding + row * number, colour=colour)

    def draw_legends(self, legends: Sequence[Legend]) -> None:
        padding = _MARGIN * self._scale
        row = (_TEXT + _PADDING) * self._scale
        width = _RAMP_WIDTH * self._scale
        is_ramp = [len(legend.labels) < len(legend.colours) for legend in legends]
        rows = sum(
            bool(legend.title) + (2 if ramp else len(legend.labels))
            for legend, ramp in zip(legends, is_ramp, strict=True)
        )
        if not rows:
            return
        left = self._free.right - 2 * padding - width
        place = Rectangle(left - padding, padding, self._free.right - padding, 2.4 * padding + rows * row)
        self._fill(place, _PANEL, _PANEL_OPACITY)
        self._taken.append(place)
        y = 2 * padding + (rows - 1) * row
        swatch = _TEXT * self._scale
        for legend, ramp in zip(legends, is_ramp, strict=True):
            if legend.title:
                self._write(legend.title, left, y)
                y -= row
            edges = np.linspace(left, left + width, len(legend.colours) + 1).tolist()
            for number, colour in enumerate(legend.colours):
                if ramp:
                    self._fill(Rectangle(edges[number], y, edges[number + 1], y + swatch), colour)
                else:
                    self._fill(Rectangle(left, y - 1, left + swatch, y - 1 + swatch), colour)
                    self._write(self._clip(legend.labels[number], width - row), left + row, y)
                    y -= row
            for label, edge in zip(legend.labels, edges[1:], strict=False) if ramp else ():
                self._write(label, edge - self._measure(label) / 2, y - row + 2)
            y -= 2 * row * ramp

    def draw_labels(self, labels: Sequence[tuple[Label, tuple[float, float] | None]]) -> None:
        """Each stands on a stalk above its pixel, if it has one and there is room."""
        padding = _PADDING * self._scale
        placed = []
        for label, pixel in labels:
            if pixel and self._free.holds(*pixel) and (place := self._find_room(label.text, *pixel)):
                x, y = pixel
                self._fill(Rectangle(x - self._scale, y, x + self._scale, place.bottom), label.colour)
                self._taken.append(place)
                placed.append((label, place))
        for label, place in placed:
            self._fill(place, label.colour)
            self._write(label.text, place.left + padding, place.bottom + padding - self._scale)
            if label.action is not None:
                self.buttons.append(Button(place, label.action))

    def _find_room(self, text: str, x: float, y: float) -> Rectangle | None:
        half = self._measure(text) / 2 + _PADDING * self._scale
        row = (_ROW - 3) * self._scale
        bottoms = (y + _STALK * self._scale + nudge * (row + self._scale) for nudge in range(_MAX_NUDGES))
        places = (Rectangle(x - half, bottom, x + half, bottom + row) for bottom in bottoms)
        return next((place for place in places if not any(map(place.overlaps, self._taken))), None)

    def draw_cursor(self, x: float, y: float) -> None:
        arm = _PADDING * self._scale
        for across, up in ((arm, self._scale), (self._scale, arm)):
            self._fill(Rectangle(x - across, y - up, x + across, y + up), WARNING)
