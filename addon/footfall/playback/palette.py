"""The nodes that both bakes share: picking a pose, and giving it a colour."""

from typing import Any

from ..blender.datablocks import DataOwner, paint
from ..blender.nodes import Graph
from .colours import COLOURS, Legend
from .poses import ALWAYS, FOR_DATA, PHASES, Gaits

_TINT_FROM = "Least Tint"  # the name of a node


def pose_number(graph: Graph, poses: Gaits, gait: Any, phase: Any) -> Any:
    """Which of a figure's poses to show. `phase` is a whole number, PHASES for each cycle."""
    phase = graph.math("FLOORED_MODULO", phase, PHASES)
    walking = graph.math(
        "ADD", graph.math("MULTIPLY_ADD", gait, PHASES, poses.standing_poses - PHASES), phase
    )
    return graph.math("MAXIMUM", walking, 0)


def nearest_phase(graph: Graph, cycles: Any) -> Any:
    return graph.math("ROUND", graph.math("MULTIPLY", cycles, PHASES))


def palette(owner: DataOwner) -> list[Any]:
    return [owner.material(f"Colour {number + 1}", (1, 1, 1)) for number in range(COLOURS)]


def make_tint_nodes(owner: DataOwner, materials: list[Any]) -> Any:
    """Gives a figure one of the palette's colours."""
    graph = Graph(owner, "Tint")
    material = graph("IndexSwitch", graph.input("Colour", "Int"), *materials, data_type="MATERIAL")
    least = graph.node("FunctionNodeInputInt", name=_TINT_FROM, label=_TINT_FROM)
    tinted = graph.math("GREATER_THAN", graph.math("ADD", graph.attribute("tint"), 0.5), least.outputs[0])
    return graph.finish(graph("SetMaterial", graph.geometry, tinted, material))


def least_tint(legend: Legend) -> int:
    """Clothing colours only the top; a colour that means something covers more."""
    return FOR_DATA if legend.labels else ALWAYS


def set_palette(tree: Any, materials: list[Any], legend: Legend) -> None:
    tree.nodes[_TINT_FROM].integer = least_tint(legend)
    for material, colour in zip(materials, legend.colours, strict=False):
        paint(material, colour)
