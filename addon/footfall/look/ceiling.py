"""Taking away the storeys above a person whom the camera follows."""

from typing import Any

import numpy as np

from .. import compat
from ..made import Maker
from ..nodes import Graph, add_modifier
from ..playback.timing import CONSTANT, add_curve
from .camera import Ride
from .spread import Spread


class Ceiling:
    def __init__(self, maker: Maker, ride: Ride, spread: Spread, scale: float) -> None:
        self._maker, self._frames = maker, ride.changes
        self._heights = spread.site.stair_ranges[ride.storeys, 1]
        graph = Graph(maker, "Ceiling")
        height = graph.math("MULTIPLY_ADD", graph.height(), scale, -spread.shifts[0, 2])
        below = graph.math("LESS_THAN", height, self.height_in(graph))
        self._tree = graph.finish(graph("SeparateGeometry", graph.geometry, below, domain="FACE"))

    def height_in(self, graph: Graph) -> Any:
        """The m above which nothing is shown, as a socket."""
        return graph.keyed("Ceiling", self._frames, self._heights)

    def trim(self, obj: Any) -> None:
        """Of a mesh whose origin is at height 0."""
        add_modifier(obj, self._tree)

    def hide(self, obj: Any, height: float) -> None:
        """An object, with its children, while that height is above the ceiling."""
        curves = compat.new_curves(obj, self._maker.new("actions", obj.name))
        for axis, size in enumerate(obj.scale):
            add_curve(
                curves, "scale", axis, self._frames, np.where(height < self._heights, size, 0), CONSTANT
            )
