"""Writing Geometry Nodes groups as expressions."""

from collections import defaultdict
from collections.abc import Callable
from typing import Any

import numpy as np

from .. import compat
from .datablocks import DataOwner
from .fcurves import CONSTANT, add_curve

# the room for a node in the editor
_COLUMN = 220
_ROW = 190


class Graph:
    """A node group. Methods take sockets or plain values, and return a socket."""

    def __init__(self, owner: DataOwner, name: str, *, has_geometry: bool = True) -> None:
        """A group with no geometry is a function, for other groups to call."""
        self._owner = owner
        self.tree = owner.new("node_groups", f"Footfall {name}", "GeometryNodeTree")
        self.tree.is_modifier = has_geometry
        for way in ("OUTPUT", "INPUT") if has_geometry else ():
            self.tree.interface.new_socket("Geometry", in_out=way, socket_type="NodeSocketGeometry")
        self._inputs = self.tree.nodes.new("NodeGroupInput")
        self._columns: dict[str, int] = defaultdict(int)
        self._rows: dict[int, int] = defaultdict(int)
        self.geometry = self._inputs.outputs[0]

    def input(self, name: str, kind: str, default: Any = None) -> Any:
        socket = self.tree.interface.new_socket(name, socket_type=f"NodeSocket{kind}")
        if default is not None:
            socket.default_value = default
        return self._inputs.outputs[name]

    def node(self, kind: str, *inputs: Any, named: dict[str, Any] | None = None, **settings: Any) -> Any:
        """`inputs` fill the node's sockets in order; None leaves one alone."""
        node = self.tree.nodes.new(kind if "Node" in kind else f"GeometryNode{kind}")
        for name, value in settings.items():
            setattr(node, name, value)
        while kind == "IndexSwitch" and len(node.index_switch_items) < len(inputs) - 1:
            node.index_switch_items.new()
        return self.fill(node, *inputs, named=named)

    def fill(self, node: Any, *inputs: Any, named: dict[str, Any] | None = None) -> Any:
        sockets = [socket for socket in node.inputs if socket.enabled]
        by_name = [(node.inputs[name], given) for name, given in (named or {}).items()]
        column = 1
        for socket, given in [*zip(sockets, inputs, strict=False), *by_name]:
            for each in reversed(given) if isinstance(given, list) else [given]:  # a list is a multi-input
                source = getattr(each, "socket", each)  # of a Number or a Vector
                if hasattr(source, "is_output"):
                    self.tree.links.new(source, socket)
                    column = max(column, self._columns[source.node.name] + 1)
                elif each is not None:
                    socket.default_value = each
        self._columns[node.name] = column
        node.location = (column * _COLUMN, -self._rows[column] * _ROW)
        self._rows[column] += 1
        return node

    def __call__(self, kind: str, *inputs: Any, **settings: Any) -> Any:
        return next(socket for socket in self.node(kind, *inputs, **settings).outputs if socket.enabled)

    def call(self, tree: Any, *inputs: Any) -> Any:
        """The outputs of another group."""
        return self.node("Group", *inputs, node_tree=tree).outputs

    def capture(self, geometry: Any, kind: str, fields: list[Any], domain: str = "POINT") -> list[Any]:
        """The geometry, then each field as it is there. What the fields share is computed once."""
        node = self.tree.nodes.new("GeometryNodeCaptureAttribute")
        node.domain = domain
        names = [f"Value {number}" for number in range(len(fields))]
        for name in names:
            node.capture_items.new(kind, name)
        self.fill(node, geometry, named=dict(zip(names, fields, strict=True)))
        return [node.outputs[0], *(node.outputs[name] for name in names)]

    def sample(self, geometry: Any, field: Any, index: Any, kind: str = "FLOAT") -> Any:
        return self("SampleIndex", geometry, field, index, data_type=kind, clamp=True)

    def store(self, geometry: Any, name: str, value: Any, kind: str = "FLOAT") -> Any:
        return self("StoreNamedAttribute", geometry, None, name, value, data_type=kind)

    def gather(self, count: Any, make: Callable[[Any], Any]) -> Any:
        """An instance of what `make` gives for each index up to `count`, in order."""
        end = self.tree.nodes.new("GeometryNodeRepeatOutput")
        start = self.tree.nodes.new("GeometryNodeRepeatInput")
        start.pair_with_output(end)
        end.repeat_items.new("INT", "Index")
        self.fill(start, count)
        index = start.outputs["Index"]
        made = self("JoinGeometry", [start.outputs["Geometry"], self("GeometryToInstance", make(index))])
        return self.fill(end, made, self.math("ADD", index, 1)).outputs["Geometry"]

    def math(self, operation: str, *inputs: Any) -> Any:
        return self("ShaderNodeMath", *inputs, operation=operation)

    def vector(self, operation: str, *inputs: Any) -> Any:
        return self("ShaderNodeVectorMath", *inputs, operation=operation)

    def attribute(self, name: str, kind: str = "FLOAT") -> Any:
        return self("InputNamedAttribute", name, data_type=kind)

    def frame(self) -> Any:
        return self.node("InputSceneTime").outputs["Frame"]

    def height(self) -> Any:
        return self.node("ShaderNodeSeparateXYZ", self("InputPosition")).outputs[2]

    def keyed(self, name: str, frames: np.ndarray, values: np.ndarray) -> Any:
        """A value that changes at these frames. A group can have one."""
        value = self.node("ShaderNodeValue", name=name, label=name).outputs[0]
        curves = compat.new_curves(self.tree, self._owner.new("actions", f"Footfall {name}"))
        add_curve(curves, value.path_from_id("default_value"), 0, frames, values, CONSTANT)
        return value

    def geometry_of(self, obj: Any, space: str = "ORIGINAL") -> Any:
        return self.node("ObjectInfo", obj, transform_space=space).outputs["Geometry"]

    def finish(self, geometry: Any) -> Any:
        self.node("NodeGroupOutput", geometry)
        return self.tree

    def give(self, outputs: dict[str, tuple[str, Any]]) -> Any:
        """End a function. Each output has a name, a kind of socket and a value."""
        for name, (kind, _) in outputs.items():
            self.tree.interface.new_socket(name, in_out="OUTPUT", socket_type=f"NodeSocket{kind}")
        self.node("NodeGroupOutput", *(value for _, value in outputs.values()))
        return self.tree


def add_modifier(obj: Any, tree: Any, inputs: dict[str, Any] | None = None) -> Any:
    modifier = obj.modifiers.new("Footfall", "NODES")
    modifier.node_group = tree
    for name, value in (inputs or {}).items():
        compat.set_input(modifier, tree.interface.items_tree[name].identifier, value)
    return modifier


def find_input_path(modifier: Any, name: str) -> str:
    """The data path by which the input of that name is keyed."""
    return compat.input_path(modifier, modifier.node_group.interface.items_tree[name].identifier)
