"""A picture of a building for a report's first page: each of its storeys, seen from above at a slant."""

import math
from collections.abc import Sequence

import numpy as np

from ..analysis.measures import Measures
from .page import Html, clip_text, tag
from .plans import Pin

_SIZE = (920, 380)  # px
_TURN = math.radians(14)  # from square-on
_TILT = 0.42  # the sine of the view's elevation
_WALL = 1.0  # m that are drawn
_AROUND = 2.0  # m beyond the rooms, within which walls are drawn
_MAX_STOREYS = 12
_MAX_LINES = 2500  # on a storey
_NAME_ROOM = 100  # px
_GAP = 10  # px


def _find_axes(lines: np.ndarray) -> np.ndarray:
    """The (2, 2) directions in plan that point right and up on the page, along most of the walls."""
    runs = (lines[:, 2] - lines[:, 0]) + 1j * (lines[:, 3] - lines[:, 1])
    angle = np.angle((np.abs(runs) * np.exp(4j * np.angle(runs))).sum()) / 4 - _TURN
    return np.array([(math.cos(angle), math.sin(angle)), (-_TILT * math.sin(angle), _TILT * math.cos(angle))])


def _write_path(shapes: Sequence[np.ndarray] | np.ndarray) -> str:
    return "".join("M" + " ".join(f"{value:.1f}" for value in np.ravel(shape)) + "Z" for shape in shapes)


def _lay_out(count: int, size: np.ndarray) -> tuple[int, float]:
    """The rows in which storeys of a size in m are largest, and the px in a metre."""

    def fit(rows: int) -> float:
        room = (_SIZE[0] / math.ceil(count / rows) - _NAME_ROOM, _SIZE[1] / rows - _GAP)
        return float((room / size).min())

    rows = max(range(1, count + 1), key=fit)
    return rows, fit(rows)


def draw_building(measures: Measures, pins: Sequence[Pin]) -> Html:
    """With a dot where each person starts. Nothing, if no wall is known."""
    layout = measures.run.layout
    storeys = measures.storeys
    starts = measures.people.start[np.isfinite(measures.people.entered)]
    inside = np.vstack([*(room.outline for room in layout.graph.rooms), starts[:, :2]])
    low = inside.min(axis=0, initial=np.inf) - _AROUND
    high = inside.max(axis=0, initial=-np.inf) + _AROUND
    ends = layout.lines[:, :4].reshape(-1, 2, 2)
    lines = layout.lines[((ends >= low) & (ends <= high)).all(axis=(1, 2))]
    if not len(lines):
        return Html()
    axes = _find_axes(lines)
    seen = np.vstack([lines[:, :4].reshape(-1, 2), *(exit.polygon for exit in layout.exits)]) @ axes.T
    size = np.maximum(np.ptp(seen, axis=0), 1) + np.array([0, _WALL])
    shown = np.unique(np.linspace(0, len(storeys) - 1, min(len(storeys), _MAX_STOREYS)).round().astype(int))[
        ::-1
    ]
    rows, scale = _lay_out(len(shown), size)
    columns = math.ceil(len(shown) / rows)
    pitch = size * scale + (_NAME_ROOM, _GAP)
    parts = []
    for place, storey in enumerate(shown.tolist()):
        corner = pitch * divmod(place, rows) + (
            (_SIZE[0] - columns * pitch[0]) / 2 + _NAME_ROOM,
            pitch[1] - _GAP / 2,
        )

        def to_page(points: np.ndarray | Sequence, corner: np.ndarray = corner) -> np.ndarray:
            return corner + (np.array(points, float)[..., :2] @ axes.T - seen.min(axis=0)) * (scale, -scale)

        walls = storeys.lines_on(storey, lines)[:, :4].reshape(-1, 2, 2)
        walls = to_page(walls[np.argsort(-np.hypot(*(walls[:, 1] - walls[:, 0]).T))[:_MAX_LINES]])
        walls = np.where(
            (walls[:, 0, 0] > walls[:, 1, 0])[:, None, None], walls[:, ::-1], walls
        )  # all wound alike
        tops = walls - (0, _WALL * scale * math.sqrt(1 - _TILT**2))
        floors = [to_page(room.outline) for room in layout.graph.rooms if storeys.at(room.z) == storey]
        exits = [to_page(exit.polygon) for exit in layout.exits if storeys.at(exit.z or 0) == storey]
        people = to_page(starts[storeys.at(starts[:, 2]) == storey][:_MAX_LINES])
        drawn = {
            "floor": floors,
            "people": people[:, None],
            "wall": np.concatenate([walls, tops[:, ::-1]], axis=1),
            "top": tops,
            "way-out": exits,
        }
        parts += [tag("path", d=_write_path(shapes), class_=kind) for kind, shapes in drawn.items()]
        name = clip_text(measures.name_storey(storey), 16)
        parts.append(
            tag(
                "text",
                name,
                x=f"{corner[0] - 4:.0f}",
                y=f"{corner[1] - size[1] * scale / 2:.0f}",
                class_="name",
            )
        )
        for pin in reversed([pin for pin in pins if storeys.at(pin.position[2]) == storey]):
            x, y = to_page(pin.position).round(1)
            parts += [tag("circle", cx=x, cy=y, r=8), tag("text", pin.rank, x=x, y=y, class_="rank")]
    height = round(rows * pitch[1])
    return tag(
        "svg",
        *parts,
        viewBox=f"0 0 {_SIZE[0]} {height}",
        class_="picture",
        role="img",
        aria_label="The building",
    )
