"""The run's people in the video's scene, moved with their storeys by nodes."""

import math
from typing import Any, NamedTuple

import numpy as np

from ..blender.datablocks import Colour, DataOwner
from ..blender.fields import Vector, take_number
from ..blender.nodes import Graph, add_modifier
from ..playback.crowd import crowd_in
from ..storage import MOVES_KEY
from .ceiling import Ceiling
from .extent import FADE
from .storey_layout import StoreyLayout

_SHADOW = (0.4, 0.23)  # m, half its length and width
_SHADOW_CORNERS = 14
_LOWERED_WITHIN = (0.3, 1.6)  # m from the camera's person, between which others grow to their own size
_LOWEST = 0.72  # as a share of that


class Shadows(NamedTuple):
    colour: Colour
    sunward: np.ndarray  # m in plan for each m of height


def add_people(
    owner: DataOwner,
    scene: Any,
    people: Any,
    spread: StoreyLayout,
    ceiling: Ceiling | None,
    size: float,
    scale: float,
    shadows: Shadows | None,
) -> Any:
    """`people` is the run's collection."""
    graph = Graph(owner, "Spread People")
    crowd = crowd_in(people)
    instances = graph.geometry_of(crowd, "RELATIVE") if crowd else graph("CollectionInfo", people, True)
    if crowd is None:  # makes plain geometry of the objects, which Workbench would draw in front of walls
        instances = graph("ReplaceMaterial", instances)
    if shadows is not None:
        spot = _make_spot(graph, owner.material("Shadow", shadows.colour), shadows.sunward, scale)
        instances = graph(
            "JoinGeometry", [instances, _put_under(graph, instances, spot, spread.extent.storeys, scale)]
        )
    placing = _Placing(graph, instances, spread, graph.input("Size", "Float", size), scale)
    if spread.is_severed:
        shown = placing.on_both_storeys()
    else:
        shown = placing.in_one_piece(ceiling.height_in(graph) if ceiling else None)
    obj = owner.object("Footfall People", owner.new("meshes", "Footfall People"), scene.collection)
    obj[MOVES_KEY] = "people"
    add_modifier(obj, graph.finish(shown), {"Fade": FADE})
    return obj


def clear_view(owner: DataOwner, crowd: Any, feet: Any, scale: float) -> None:
    """Lower the heads that would fill the view of whoever stands at the object `feet`."""
    graph = Graph(owner, "Clear View")
    own = graph.node("ObjectInfo", feet, transform_space="RELATIVE").outputs["Location"]
    away = ((Vector(graph, graph("InputPosition")) - own) * (scale, scale, scale / 2)).length
    share = away.ramp(*_LOWERED_WITHIN) * (1 - _LOWEST) + _LOWEST
    add_modifier(crowd, graph.finish(graph("ScaleInstances", graph.geometry, None, share)))


def _size(graph: Graph) -> Any:
    return graph.node("ShaderNodeVectorMath", graph("InputInstanceScale"), operation="LENGTH").outputs[1]


def _make_spot(graph: Graph, material: Any, sunward: np.ndarray, scale: float) -> Any:
    """A person's shadow, drawn out away from the sun. Workbench's own shadows take six times as long."""
    length, width = _SHADOW
    length = width + (length - width) * min(float(np.hypot(*sunward)) / 0.75, 1)
    angle = math.atan2(*-sunward[::-1])
    shape = {
        "Translation": (np.array([math.cos(angle), math.sin(angle), 0]) * (length - width) + (0, 0, 0.007))
        / scale,
        "Rotation": (0, 0, angle),
        "Scale": (length / scale, width / scale, 1),
    }
    disc = graph("MeshCircle", _SHADOW_CORNERS, 1.0, fill_type="NGON")
    return graph("SetMaterial", graph("Transform", disc, named=shape), None, material)


def _put_under(graph: Graph, people: Any, spot: Any, storeys: np.ndarray, scale: float) -> Any:
    """Only under those who are on a floor."""
    height = graph.height()
    is_level = 0.0
    for storey in storeys.tolist():
        is_level = graph.math("ADD", is_level, graph.math("COMPARE", height, storey / scale, 0.05 / scale))
    feet = graph("InstancesToPoints", people, graph.math("MINIMUM", is_level, _size(graph)))
    return graph("InstanceOnPoints", feet, None, spot)


class _Placing:
    def __init__(self, graph: Graph, instances: Any, spread: StoreyLayout, size: Any, scale: float) -> None:
        self._graph = graph
        self._instances = instances
        self._spread = spread
        self._size = size
        self._scale = scale
        self._height = graph.math("MULTIPLY", graph.height(), scale)  # m
        self._fade = take_number(graph, "Fade")  # m of height

    def _place(self, share: Any, shift: Any) -> Any:
        """At a share of their size. Those of no size are left out."""
        graph = self._graph
        sized = graph("ScaleInstances", self._instances, None, graph.math("MULTIPLY", share, self._size))
        present = graph("SeparateGeometry", sized, _size(graph), domain="INSTANCE")
        return graph("SetPosition", present, None, None, shift)

    def _ramp(self, start: Any, rise: Any) -> Any:
        """From 0 at the height `start` to 1 at `start + rise`."""
        above = self._graph.math("SUBTRACT", self._height, start)
        return self._graph("ShaderNodeMath", above, rise, operation="DIVIDE", use_clamp=True)

    def _storey(self, contours: np.ndarray) -> Any:
        storey: Any = 0
        for border in contours.tolist():
            storey = self._graph.math("ADD", storey, self._graph.math("GREATER_THAN", self._height, border))
        return storey

    def _pick(self, storey: Any, values: np.ndarray) -> Any:
        return self._graph("IndexSwitch", storey, *values.astype(float).tolist(), data_type="FLOAT")

    def _on(self, storey: Any, share: Any) -> Any:
        graph = self._graph
        spread = self._spread
        shift = graph("IndexSwitch", storey, *map(tuple, spread.shifts / self._scale), data_type="VECTOR")
        return self._place(graph.math("MULTIPLY", share, self._pick(storey, spread.shown)), shift)

    def on_both_storeys(self) -> Any:
        """Going down, people sink out of sight in the well above, while they come into sight below."""
        math = self._graph.math
        feet, heads = self._spread.extent.stair_ranges.T
        lower = self._storey(heads[:-1])
        upper = self._storey(feet[1:])
        sinking = math(
            "MULTIPLY", math("SUBTRACT", upper, lower), self._ramp(self._pick(upper, feet), self._fade)
        )
        copies = [
            self._on(lower, self._ramp(self._pick(lower, heads), -self._fade)),
            self._on(upper, sinking),
        ]
        return self._graph("JoinGeometry", copies)

    def in_one_piece(self, ceiling: Any) -> Any:
        """Where storeys are lifted, people climb the stretched stairs between them."""
        graph = self._graph
        shifts = self._spread.shifts / self._scale
        lift = shifts[0, 2]
        for (low, high), more in zip(self._spread.extent.gaps.tolist(), np.diff(shifts[:, 2]), strict=True):
            lift = graph.math("MULTIPLY_ADD", self._ramp(low, high - low), more, lift) if more else lift
        share = 1.0 if ceiling is None else self._ramp(ceiling, -self._fade)
        return self._place(share, graph("ShaderNodeCombineXYZ", *shifts[0, :2], lift))
