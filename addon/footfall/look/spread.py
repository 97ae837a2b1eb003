"""Storeys pulled apart, so that none hides another. The building and the people rise by the same rule."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..made import Maker

_LEVEL_BAND = 0.2  # m round a storey's height that rises as one


@dataclass(frozen=True)
class Spread:
    storeys: np.ndarray  # m
    lifts: np.ndarray  # m by which each is raised

    @classmethod
    def at_least(cls, storeys: np.ndarray, apart: float) -> "Spread":
        return cls(storeys, np.append(0, np.cumsum(np.maximum(apart - np.diff(storeys), 0))))

    def raised(self, points: np.ndarray) -> np.ndarray:
        """Points on the way between storeys, such as on a stair."""
        heights = (self.storeys[:, None] + [-_LEVEL_BAND, _LEVEL_BAND]).ravel()
        lift = np.interp(points[..., 2], heights, np.repeat(self.lifts, 2))
        return points + lift[..., None] * [0, 0, 1]

    def people_nodes(self, maker: Maker, people: Any, metres_a_unit: float) -> Any:
        """A node group that shows the people of a collection, raised as `raised` would."""
        tree = maker.new("node_groups", "Footfall Spread People", "GeometryNodeTree")
        tree.interface.new_socket("Geometry", in_out="OUTPUT", socket_type="NodeSocketGeometry")

        def node(kind: str, *inputs: Any) -> Any:
            made = tree.nodes.new(kind)
            made.location = (180 * len(tree.nodes), 0)
            for socket, given in zip(made.inputs, inputs, strict=False):
                if hasattr(given, "is_output"):
                    tree.links.new(given, socket)
                elif given is not None:
                    socket.default_value = given
            return made

        z = node("ShaderNodeSeparateXYZ", node("GeometryNodeInputPosition").outputs[0]).outputs[2]
        lift: Any = 0.0
        for below, above, rise in zip(self.storeys, self.storeys[1:], np.diff(self.lifts), strict=False):
            limits = np.array([below + _LEVEL_BAND, above - _LEVEL_BAND, 0, rise]) / metres_a_unit
            lift = node("ShaderNodeMath", lift, node("ShaderNodeMapRange", z, *limits).outputs[0]).outputs[0]
        instances = node("GeometryNodeCollectionInfo", people, True).outputs[0]
        offset = node("ShaderNodeCombineXYZ", 0.0, 0.0, lift).outputs[0]
        node("NodeGroupOutput", node("GeometryNodeSetPosition", instances, None, None, offset).outputs[0])
        return tree
