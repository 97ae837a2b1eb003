"""The moving cars of a run's lifts, and its escalators."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
import shapely

from simcore import Lift, Run
from simcore.geometry import extract_edges, extrude_walls, triangulate
from simcore.run import get_mobility
from simcore.scenario import to_belt

from .. import compat
from ..blender.datablocks import DataOwner
from ..blender.fcurves import CONSTANT, add_curve
from .colours import linear
from .timeline import Timeline

_CAR_HEIGHT = 2.2  # m
_CAR_FLOOR = (-0.12, 0.012)  # m; just over any floor that the model has in the shaft
_POST = 0.035  # m, half its side
_COLOURS = {"Car": "e0872b", "Belt": "4a5466", "Balustrade": "a9c3dc"}


class Showing(NamedTuple):
    """The part of a building between two heights in m, and where its (..., 3) points are shown."""

    low: float = -np.inf
    high: float = np.inf
    move: Callable[[np.ndarray], np.ndarray] = np.asarray
    cut: Callable[[np.ndarray], np.ndarray] = np.asarray  # leaves what is shown of (n, 3, 3) triangles


def list_car_keys(run: Run) -> np.ndarray:
    mobility = get_mobility(run)
    return np.zeros((0, 4)) if mobility is None else mobility.car_keys


def _make_prism(area: shapely.Geometry, low: float, high: float) -> np.ndarray:
    sides = extrude_walls(extract_edges(area), low, high)
    return np.concatenate([triangulate(area, low)[:, ::-1], sides, triangulate(area, high)])


def _make_car(lift: Lift) -> np.ndarray:
    """A floor in an open frame, so that those in it can be seen."""
    floor = shapely.Polygon(lift.polygon)
    posts = shapely.multipoints(lift.polygon).buffer(_POST, cap_style="square")
    return np.concatenate(
        [
            _make_prism(floor, *_CAR_FLOOR),
            _make_prism(posts, 0, _CAR_HEIGHT),
            _make_prism(
                floor.exterior.buffer(_POST, join_style="mitre"), _CAR_HEIGHT, _CAR_HEIGHT + 2 * _POST
            ),
        ]
    )


def add_machines(
    owner: DataOwner, scene: Any, run: Run, timeline: Timeline, scale: float, showings: list[Showing]
) -> None:
    keys = list_car_keys(run)
    if not (len(keys) or run.layout.escalators):
        return
    materials = {name: owner.material(name, linear(code)[0]) for name, code in _COLOURS.items()}

    def add(name: str, parts: dict[str, np.ndarray], origin: np.ndarray) -> Any:
        coloured = [((each - origin) / scale, materials[kind]) for kind, each in parts.items()]
        obj = owner.object(f"Footfall {name}", owner.mesh(f"Footfall {name}", coloured), scene.collection)
        obj.location = origin / scale
        obj.hide_select = True
        return obj

    for showing in showings:
        for escalator in run.layout.escalators:
            belt = to_belt(escalator)
            shapes = {"Belt": belt.make_surface(), "Balustrade": belt.make_balustrades()}
            parts = {
                kind: showing.move(cut) for kind, each in shapes.items() if len(cut := showing.cut(each))
            }
            if parts:
                add(escalator.name, parts, showing.move(belt.start))
        for number, lift in enumerate(run.layout.lifts):
            _, seconds, heights, _ = keys[keys[:, 0] == number].T
            is_shown = (heights >= showing.low) & (heights <= showing.high)
            if is_shown.any():
                corner = np.append(lift.polygon[0], 0)
                places = showing.move(corner + np.outer(heights, (0, 0, 1))) / scale
                car = add(f"{lift.name} Car", {"Car": _make_car(lift)}, corner)
                car.location = places[0]
                _key_car(owner, car, timeline.frames(seconds - run.start), places[:, 2], is_shown)


def _key_car(
    owner: DataOwner, car: Any, frames: np.ndarray, heights: np.ndarray, is_shown: np.ndarray
) -> None:
    curves = compat.new_curves(car, owner.new("actions", car.name))
    is_new = np.diff(frames, prepend=-np.inf) > 0.02  # Blender merges keys that are closer
    add_curve(curves, "location", 2, frames[is_new], heights[is_new])
    if not is_shown.all():
        for path in ("hide_viewport", "hide_render"):
            add_curve(curves, path, 0, frames[is_new], ~is_shown[is_new], CONSTANT)
