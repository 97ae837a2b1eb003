"""Taking away the flights and storeys above a person whom the camera follows."""

from typing import Any

import numpy as np

from .. import compat
from ..blender.datablocks import DataOwner
from ..blender.fcurves import CONSTANT, add_curve
from ..blender.nodes import Graph, add_modifier
from .camera import Ride
from .storey_layout import StoreyLayout

_ABOVE_FEET = 1.2  # m; above the cut walls, and too low to cover a head
_NOTCH = 0.08  # m


class Ceiling:
    def __init__(self, owner: DataOwner, ride: Ride, spread: StoreyLayout, scale: float) -> None:
        self._owner = owner
        heights = (np.round(ride.path[:, 2] / _NOTCH) * _NOTCH).tolist()
        for row in range(1, len(heights)):  # so that swaying on the spot makes nothing flicker
            if abs(ride.path[row, 2] - heights[row - 1]) < _NOTCH:
                heights[row] = heights[row - 1]
        changes = np.append(0, np.flatnonzero(np.diff(heights)) + 1)
        self._frames = ride.frames[changes]
        self._heights = np.array(heights)[changes] + _ABOVE_FEET
        graph = Graph(owner, "Ceiling")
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
        curves = compat.new_curves(obj, self._owner.new("actions", obj.name))
        for axis, size in enumerate(obj.scale):
            add_curve(
                curves, "scale", axis, self._frames, np.where(height < self._heights, size, 0), CONSTANT
            )
