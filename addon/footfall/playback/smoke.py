"""Smoke as a volume over each storey, made by nodes from values that the .blend holds."""

import json
import math
from typing import Any

import numpy as np

from simcore import InputError, Run

from .. import compat
from ..blender.datablocks import DataOwner
from ..blender.fields import Number, Vector, take_number
from ..blender.nodes import Graph, add_modifier
from ..storage import SMOKE_KEY
from .colours import linear
from .smoke_grid import SmokeGrid, identify_smoke, sample_smoke
from .timeline import Timeline

SMOKE_COLOUR = linear("4a4846")[0]
# Seen from outside, smoke is thinned, or it would hide the people in it. The most that it shows, in 1/m:
THINNED = 0.6
AS_IT_IS = 1000.0


def find_smoke(run: Run, collection: Any) -> tuple[SmokeGrid | None, list[str]]:
    """The grid and any warnings.

    That of the `collection` is used if it is the same, as the case may be gone.
    """
    if run.exposure is None:
        return None, []
    if collection is not None and collection.get(SMOKE_KEY, {}).get("source") == identify_smoke(run):
        return SmokeGrid.load(collection[SMOKE_KEY]), []
    try:
        return sample_smoke(run), []
    except InputError as error:
        return None, [f"The smoke cannot be shown, though its margins are kept. {error}"]


def _make_material(owner: DataOwner) -> Any:
    """It only dims and glows. Scattered light would need many samples, and shade the rooms black."""
    material = owner.new("materials", "Footfall Smoke")
    material.diffuse_color = (*SMOKE_COLOUR, 1)
    tree = compat.node_tree_of(material)
    tree.nodes.remove(next(node for node in tree.nodes if node.type == "BSDF_PRINCIPLED"))
    volume = tree.nodes.new("ShaderNodeVolumePrincipled")
    volume.inputs["Color"].default_value = (0, 0, 0, 1)
    volume.inputs["Emission Color"].default_value = (*SMOKE_COLOUR, 1)
    density = tree.nodes.new("ShaderNodeVolumeInfo")
    density.location = (-250, 0)
    tree.links.new(density.outputs["Density"], volume.inputs["Emission Strength"])
    output = next(node for node in tree.nodes if node.type == "OUTPUT_MATERIAL")
    tree.links.new(volume.outputs[0], output.inputs["Volume"])
    if hasattr(material, "cycles"):
        material.cycles.volume_sampling = "DISTANCE"
        material.cycles.volume_step_rate = 2.0  # voxels; the grid is smooth
    return material


def _make_nodes(owner: DataOwner, stored: Any, timeline: Timeline, scale: float) -> Any:
    """A volume of one storey, whose first voxel is at the object's origin."""
    shape, interval, _, step = json.loads(stored["about"])
    frames, _, layers, rows, columns = shape
    graph = Graph(owner, "Smoke")
    storey, rise, thickest = (take_number(graph, name) for name in ("Storey", "Layer Height", "Thickest"))
    voxel = Vector.of(graph, step[0][0], step[0][1], rise) * (1 / scale)
    place = Vector(graph, graph("InputPosition")).apply("DIVIDE", voxel)
    column, row, layer = (part.apply("ROUND") for part in place.parts)
    within = ((storey * layers + layer) * rows + row) * columns + column
    moment = (Number(graph, graph.frame()) - timeline.first) / (timeline.fps * interval)
    moment = moment.at_least(0).at_most(frames - 1)
    values = graph.geometry_of(stored["values"])

    def read(frame: Number) -> Number:
        index = frame * math.prod(shape[1:]) + within
        vertex = ((index + 0.5) / 3).apply("FLOOR")
        three = Vector(graph, graph.sample(values, graph("InputPosition"), vertex, "FLOAT_VECTOR"))
        return Number(graph, graph("IndexSwitch", index - vertex * 3, *three.parts, data_type="FLOAT"))

    extinction = read(moment.apply("FLOOR")).mix(read(moment.apply("CEIL")), moment.apply("FRACT"))
    shown = extinction * thickest / (extinction + thickest)
    top = voxel * (columns - 1, rows - 1, layers - 1)
    cube = graph("VolumeCube", shown * scale, 0.0, (0, 0, 0), top, columns, rows, layers)
    return graph.finish(graph("SetMaterial", cube, None, _make_material(owner)))


def add_smoke(
    owner: DataOwner,
    scene: Any,
    collection: Any,
    timeline: Timeline,
    scale: float,
    thickest: float,
    shifts: dict[int, np.ndarray] | None = None,
    tall: float = 1.0,
) -> None:
    """Show the smoke of a run's `collection`, if it has any.

    `shifts` are the m by which the storeys that are shown are moved, and `tall` the share of its height to
    give it.
    """
    if SMOKE_KEY not in collection:
        return
    stored = collection[SMOKE_KEY]
    _, _, low, step = json.loads(stored["about"])
    tree = _make_nodes(owner, stored, timeline, scale)
    for storey, shift in (dict.fromkeys(range(len(low)), np.zeros(3)) if shifts is None else shifts).items():
        if storey < len(low):
            name = f"Footfall Smoke {storey + 1}"
            obj = owner.object(name, owner.new("meshes", name), scene.collection)
            obj.location = (low[storey] + shift) / scale
            obj.scale.z = tall
            obj.hide_select = True
            obj.visible_shadow = False
            obj.visible_diffuse = False
            add_modifier(
                obj, tree, {"Storey": float(storey), "Layer Height": step[storey][2], "Thickest": thickest}
            )
