"""Which people are shown in detail: those inside a sphere that the scene on show may set.

The people belong to the building's scene and to the video's. Drivers ask whichever of them is being drawn.
"""

from typing import Any

import numpy as np

from .. import compat
from ..blender.datablocks import DataOwner
from ..blender.fcurves import add_curve
from ..blender.fields import Vector
from ..blender.nodes import Graph
from ..storage import FOCUS_KEY

EVERYWHERE = 1e12  # scene units
_FLATTENING = 3  # of the sphere, since those on other storeys are out of sight


def make_focus(owner: DataOwner, usual_radius: float) -> Any:
    """An empty at the sphere's middle, whose scale along X is its radius."""
    focus = owner.object("Footfall Focus", None)
    driven = [("location", 0, 0.0), ("location", 1, 0.0), ("location", 2, 0.0), ("scale", 0, usual_radius)]
    for number, (path, index, usual) in enumerate(driven):
        driver = focus.driver_add(path, index).driver
        driver.type = "SUM"
        variable = driver.variables.new()
        variable.type = "CONTEXT_PROP"
        target = variable.targets[0]
        target.context_property = "ACTIVE_SCENE"
        target.data_path = f'["{FOCUS_KEY}"][{number}]'
        target.use_fallback_value = True
        target.fallback_value = usual
    return focus


def key_focus(
    owner: DataOwner, scene: Any, frames: np.ndarray, spheres: np.ndarray, interpolation: int
) -> None:
    """`spheres` are (frames, 4): the middle and the radius, in the scene's units."""
    scene[FOCUS_KEY] = spheres[0].tolist()
    curves = compat.new_curves(scene, owner.new("actions", "Footfall Focus"))
    for index, values in enumerate(spheres.T):
        add_curve(curves, f'["{FOCUS_KEY}"]', index, frames, values, interpolation)


def is_in_focus(graph: Graph, focus: Any, place: Any) -> Any:
    """`place` is in the space of the object that has the nodes."""
    own = graph.node("ObjectInfo", graph("SelfObject")).outputs["Transform"]
    sphere = graph.node("ObjectInfo", focus).outputs
    away = Vector(graph, graph("FunctionNodeTransformPoint", place, own)) - sphere["Location"]
    return (away * (1, 1, _FLATTENING)).length < Vector(graph, sphere["Scale"]).x
