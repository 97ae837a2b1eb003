"""People as one Geometry Nodes object, with a vertex for each stay, that reads stored samples."""

from typing import Any

import numpy as np

from simcore.analysis import list_groups

from .. import compat
from ..blender.datablocks import DataOwner
from ..blender.meshes import set_attribute
from ..blender.nodes import Graph, add_modifier
from ..storage import STATES_KEY
from .motion import Motion, exits_taken
from .palette import pose_number, tinted_faces
from .poses import Poses
from .timeline import EDGE, Timeline


class _Reader:
    """Reads samples that were stored for a stay's first and last frame and every `step`th of the run."""

    def __init__(self, graph: Graph, holder: Any, first_index: str, step: int, now: Any) -> None:
        self._graph = graph
        self._samples = graph.geometry_of(holder)
        math = graph.math
        first = graph.attribute("first_frame")
        last = graph.attribute("last_frame")
        now = math("MINIMUM", math("MAXIMUM", now, first), last)
        slot = math("FLOOR", math("DIVIDE", now, step))
        before = math("MAXIMUM", math("MULTIPLY", slot, step), first)
        after = math("MINIMUM", math("MULTIPLY_ADD", slot, step, step), last)
        self._share = math("DIVIDE", math("SUBTRACT", now, before), math("SUBTRACT", after, before))
        into_stay = math("SUBTRACT", slot, math("FLOOR", math("DIVIDE", first, step)))
        starts = graph.attribute(first_index, "INT")
        self._rows = [compat.add_integers(graph, starts, math("ADD", into_stay, more)) for more in (0, 1)]

    def held(self, field: Any, kind: str = "FLOAT", row: int = 0) -> Any:
        return self._graph("SampleIndex", self._samples, field, self._rows[row], data_type=kind, clamp=True)

    def between(self, field: Any, kind: str = "FLOAT") -> Any:
        ends = [self.held(field, kind, row) for row in (0, 1)]
        return self._graph("ShaderNodeMix", self._share, *ends, data_type=kind.removeprefix("FLOAT_"))


def _dress(owner: DataOwner, poses: Poses, palette: list[Any]) -> Any:
    """An object with an instance for each pose in each colour, so that they are made only once."""
    graph = Graph(owner, "Wardrobe")
    pose = graph.attribute("pose", "INT")
    tinted = tinted_faces(graph)
    instances = graph("SplitToInstances", graph.geometry, None, pose, domain="FACE")
    coloured = [graph("SetMaterial", instances, tinted, material) for material in palette]
    holder = owner.object("Footfall Wardrobe", poses.mesh)
    add_modifier(holder, graph.finish(graph("JoinGeometry", coloured)))
    return holder


def _crowd_nodes(
    owner: DataOwner, motion: Motion, poses: Poses, timeline: Timeline, holders: tuple[Any, Any, Any]
) -> Any:
    graph = Graph(owner, "Crowd")
    samples, stored_states, wardrobe = holders
    math = graph.math
    attribute = graph.attribute
    frames_a_sample = timeline.fps * motion.run.dt
    now = math("DIVIDE", math("SUBTRACT", graph.frame(), timeline.first), frames_a_sample)
    early = math("SUBTRACT", attribute("first_frame"), now)
    late = math("SUBTRACT", now, attribute("last_frame"))
    present = math("LESS_THAN", math("MAXIMUM", early, late), EDGE / frames_a_sample)
    positions = _Reader(graph, samples, "first_row", 1, now)
    states = _Reader(graph, stored_states, "first_state", motion.step, now)
    place = positions.between(graph("InputPosition"), "FLOAT_VECTOR")
    people = graph("MeshToPoints", graph.geometry, present, place)
    walk = graph.node("ShaderNodeSeparateXYZ", states.between(graph("InputPosition"), "FLOAT_VECTOR")).outputs
    for name, value in (("speed", walk[2]), ("density", states.between(attribute("density")))):
        people = graph("StoreNamedAttribute", people, None, name, value)
    pose = pose_number(graph, states.held(attribute("gait")), walk[1])
    pose = math("MULTIPLY_ADD", attribute("figure"), poses.per_figure, pose)
    outfit = math(
        "MULTIPLY_ADD", states.held(attribute("colour")), poses.per_figure * len(poses.standing), pose
    )
    choice = {
        "Instance": graph.geometry_of(wardrobe),
        "Pick Instance": True,
        "Instance Index": outfit,
        "Rotation": graph("ShaderNodeCombineXYZ", 0.0, 0.0, walk[0]),
        "Scale": attribute("size"),
    }
    return graph.finish(graph("InstanceOnPoints", people, named=choice))


def bake_crowd(
    motion: Motion, poses: Poses, palette: list[Any], timeline: Timeline, scale: float, owner: DataOwner
) -> tuple[list[Any], Any]:
    """Returns the crowd's object, and the node group that tints it."""
    run = motion.run
    gait, cycles = poses.walk(motion)
    offsets = motion.offset if scale == 1 else motion.offset / np.float32(scale)
    samples = owner.object("Footfall Samples", owner.points("Footfall Samples", offsets))
    walk = np.column_stack([motion.heading, cycles, motion.speed])  # a vertex has three numbers anyway
    states = owner.object(
        "Footfall States", owner.points("Footfall States", walk, density=motion.density, gait=gait)
    )
    figures, sizes = poses.cast(run.people)
    of_people = {"person": run.ids, "group": list_groups(run)[0], "exit": exits_taken(run), "figure": figures}
    whole_numbers = (
        {name: values[motion.person] for name, values in of_people.items()}
        | {
            "id": np.arange(len(motion.person)),  # by which Blender knows an instance from frame to frame
            "first_frame": motion.segments[:, 0],
            "last_frame": motion.segments[:, 1],
            "first_row": motion.first_row[:-1],
            "first_state": motion.first_state[:-1],
        }
    )
    mesh = owner.points(
        "Footfall Crowd",
        offsets[motion.first_row[:-1]],
        size=sizes[motion.person],
        **{name: values.astype(np.int32) for name, values in whole_numbers.items()},
    )
    crowd = owner.object("Footfall Crowd", mesh)
    wardrobe = _dress(owner, poses, palette)
    crowd.location = run.origin / scale
    crowd[STATES_KEY] = states
    add_modifier(crowd, _crowd_nodes(owner, motion, poses, timeline, (samples, states, wardrobe)))
    return [crowd], wardrobe.modifiers[0].node_group


def crowd_in(collection: Any) -> Any:
    """The object of a nodes bake, or None."""
    return next((obj for obj in collection.objects if STATES_KEY in obj), None)


def colour_crowd(crowd: Any, colours: np.ndarray) -> None:
    set_attribute(crowd[STATES_KEY].data, "colour", colours)
    crowd[STATES_KEY].data.update_tag()
