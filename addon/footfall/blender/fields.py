"""Arithmetic on the sockets of a node group, so that a formula in nodes reads like one."""

from functools import cached_property
from typing import Any

from .nodes import Graph


class Number:
    def __init__(self, graph: Graph, socket: Any) -> None:
        self.graph = graph
        self.socket = socket

    def apply(self, operation: str, *others: Any) -> "Number":
        """By the name of an operation of Blender's Math node."""
        return Number(self.graph, self.graph.math(operation, self, *others))

    def __add__(self, other: Any) -> "Number":
        return self.apply("ADD", other)

    def __sub__(self, other: Any) -> "Number":
        return self.apply("SUBTRACT", other)

    def __mul__(self, other: Any) -> "Number":
        return self.apply("MULTIPLY", other)

    def __truediv__(self, other: Any) -> "Number":
        return self.apply("DIVIDE", other)

    def __pow__(self, other: Any) -> "Number":
        return self.apply("POWER", other)

    def __neg__(self) -> "Number":
        return self * -1

    def __gt__(self, other: Any) -> "Number":
        return self.apply("GREATER_THAN", other)

    def __lt__(self, other: Any) -> "Number":
        return self.apply("LESS_THAN", other)

    def at_least(self, other: Any) -> "Number":
        return self.apply("MAXIMUM", other)

    def at_most(self, other: Any) -> "Number":
        return self.apply("MINIMUM", other)

    def ramp(self, start: Any, end: Any, *, is_smooth: bool = False) -> "Number":
        """From 0 at `start` to 1 at `end`, and no further."""
        shape = "SMOOTHSTEP" if is_smooth else "LINEAR"
        return Number(
            self.graph, self.graph("ShaderNodeMapRange", self, start, end, interpolation_type=shape)
        )

    def mix(self, other: Any, share: Any) -> "Number":
        return Number(self.graph, self.graph("ShaderNodeMix", share, self, other, data_type="FLOAT"))


class Vector:
    def __init__(self, graph: Graph, socket: Any) -> None:
        self.graph = graph
        self.socket = socket

    @classmethod
    def of(cls, graph: Graph, x: Any, y: Any, z: Any) -> "Vector":
        return cls(graph, graph("ShaderNodeCombineXYZ", x, y, z))

    def apply(self, operation: str, *others: Any) -> "Vector":
        """By the name of an operation of Blender's Vector Math node."""
        return Vector(self.graph, self.graph.vector(operation, self, *others))

    def __add__(self, other: Any) -> "Vector":
        return self.apply("ADD", other)

    def __sub__(self, other: Any) -> "Vector":
        return self.apply("SUBTRACT", other)

    def __mul__(self, other: Any) -> "Vector":
        return self.apply("MULTIPLY" if isinstance(other, Vector | tuple) else "SCALE", other)

    @cached_property
    def parts(self) -> tuple[Number, Number, Number]:
        x, y, z = self.graph.node("ShaderNodeSeparateXYZ", self).outputs
        return Number(self.graph, x), Number(self.graph, y), Number(self.graph, z)

    @property
    def x(self) -> Number:
        return self.parts[0]

    @property
    def y(self) -> Number:
        return self.parts[1]

    @property
    def z(self) -> Number:
        return self.parts[2]

    @cached_property
    def length(self) -> Number:
        return Number(self.graph, self.graph.vector("LENGTH", self))

    def mix(self, other: Any, share: Any) -> "Vector":
        return Vector(self.graph, self.graph("ShaderNodeMix", share, self, other, data_type="VECTOR"))

    def rotate(self, rotation: Any) -> "Vector":
        """By a rotation, or by Euler angles."""
        return Vector(self.graph, self.graph("FunctionNodeRotateVector", self, rotation))


def read_number(graph: Graph, name: str) -> Number:
    return Number(graph, graph.attribute(name))


def read_vector(graph: Graph, name: str) -> Vector:
    return Vector(graph, graph.attribute(name, "FLOAT_VECTOR"))


def take_number(graph: Graph, name: str) -> Number:
    """A new input of the group."""
    return Number(graph, graph.input(name, "Float"))


def take_vector(graph: Graph, name: str) -> Vector:
    return Vector(graph, graph.input(name, "Vector"))
