"""People as keyframed objects that share their meshes. They play with no add-on and no outside file."""

from typing import Any, NamedTuple

import numpy as np

from simcore.geometry import thin

from .. import compat
from ..blender.datablocks import DataOwner
from ..blender.fcurves import CONSTANT, add_curve
from ..blender.nodes import Graph, add_modifier
from ..storage import PERSON_ID_KEY
from .motion import Motion
from .palette import pose_number, tinted_faces
from .poses import Poses
from .timeline import EDGE, Timeline

_POSITION_TOLERANCE = 0.018  # m; the rest of 2 cm is for Blender's float32
_HEADING_TOLERANCE = 0.08  # rad
_CYCLE_TOLERANCE = 0.025  # half a pose


class _Keys(NamedTuple):
    first: np.ndarray  # (people + 1,) where each person's keys start
    frames: np.ndarray  # Blender's
    values: np.ndarray

    def of(self, person: int) -> tuple[np.ndarray, np.ndarray]:
        keys = slice(self.first[person], self.first[person + 1])
        return self.frames[keys], self.values[keys]


class _Keying(NamedTuple):
    """Picks the few rows or states that need a key."""

    motion: Motion
    timeline: Timeline

    def at(self, rows: np.ndarray, values: np.ndarray) -> _Keys:
        motion = self.motion
        first_row = motion.first_row[np.searchsorted(motion.person, np.arange(motion.run.people + 1))]
        frames = self.timeline.frames(motion.frame[rows] * motion.run.dt)
        return _Keys(np.searchsorted(rows, first_row), frames, values)

    def thinned(self, rows: np.ndarray, values: np.ndarray, tolerance: float) -> _Keys:
        ends = np.zeros(len(self.motion.frame), bool)
        ends[self.motion.first_row[:-1]] = True
        ends[self.motion.first_row[1:] - 1] = True
        time = self.motion.frame[rows].astype(np.float32)
        kept = thin(time, values.reshape(len(rows), -1), ends[rows], tolerance)
        return self.at(rows[kept], values[kept])

    def changes(self, values: np.ndarray) -> _Keys:
        changed = np.append(True, np.diff(values) != 0)
        changed[self.motion.first_state[:-1]] = True
        return self.at(self.motion.state_rows[changed], values[changed])


def _person_nodes(owner: DataOwner, poses: Poses, palette: list[Any]) -> Any:
    """Moves a person's own vertices to where they are in a pose."""
    graph = Graph(owner, "Person")
    first, gait, colour = (graph.input(name, "Int", 0) for name in ("First Vertex", "Gait", "Colour"))
    number = pose_number(graph, gait, graph.input("Cycles", "Float", 0.0))
    start = graph.math("MULTIPLY_ADD", number, graph("AttributeDomainSize", graph.geometry), first)
    posed = graph(
        "SampleIndex",
        graph.geometry_of(owner.object("Footfall Poses", poses.mesh)),
        graph("InputPosition"),
        graph.math("ADD", start, graph("InputIndex")),
        data_type="FLOAT_VECTOR",
    )
    moved = graph("SetPosition", graph.geometry, None, posed)
    material = graph("IndexSwitch", colour, *palette, data_type="MATERIAL")
    return graph.finish(graph("SetMaterial", moved, tinted_faces(graph), material))


def _input_path(modifier: Any, name: str) -> str:
    return compat.input_path(modifier, modifier.node_group.interface.items_tree[name].identifier)


def bake_keyframes(
    motion: Motion, poses: Poses, palette: list[Any], timeline: Timeline, scale: float, owner: DataOwner
) -> tuple[list[Any], Any]:
    """Returns the people, and the node group that tints them."""
    run = motion.run
    keying = _Keying(motion, timeline)
    position = keying.thinned(np.arange(len(motion.frame)), motion.offset, _POSITION_TOLERANCE)
    heading = keying.thinned(motion.state_rows, motion.heading, _HEADING_TOLERANCE)
    gait, cycles = poses.walk(motion)
    gaits = keying.changes(gait)
    walked = keying.thinned(motion.state_rows, cycles, _CYCLE_TOLERANCE)
    ends = np.column_stack([motion.first_row[:-1], motion.first_row[1:] - 1]).ravel()
    presence = keying.at(ends, np.tile([1, 0], len(motion.person)))
    tree = _person_nodes(owner, poses, palette)
    figures, sizes = poses.cast(run.people)
    first_vertex = np.cumsum([0, *(len(mesh.vertices) * poses.per_figure for mesh in poses.standing)])
    people = []
    for person in np.unique(motion.person).tolist():
        obj = owner.object(f"Person {run.ids[person]}", poses.standing[figures[person]])
        obj[PERSON_ID_KEY] = (int if abs(run.ids[person]) < 2**31 else float)(
            run.ids[person]
        )  # as a property can
        modifier = add_modifier(obj, tree, {"First Vertex": int(first_vertex[figures[person]])})
        curves = compat.new_curves(obj, owner.new("actions", obj.name))
        frames, offsets = position.of(person)
        for axis in range(3):
            values = (offsets[:, axis].astype(float) + run.origin[axis]) / scale
            needed = np.ones(len(values), bool)  # on a level floor, height needs no keys
            needed[1:-1] = (values[1:-1] != values[:-2]) | (values[1:-1] != values[2:])
            add_curve(curves, "location", axis, frames[needed], values[needed])
        add_curve(curves, "rotation_euler", 2, *heading.of(person))
        add_curve(curves, _input_path(modifier, "Cycles"), 0, *walked.of(person))
        add_curve(curves, _input_path(modifier, "Gait"), 0, *gaits.of(person), CONSTANT)
        _key_presence(curves, *presence.of(person), timeline.first, sizes[person])
        people.append(obj)
    return people, tree


def _key_presence(curves: Any, frames: np.ndarray, present: np.ndarray, first: int, size: float) -> None:
    frames = np.append(first - 1, frames + np.where(present, -EDGE, EDGE))
    present = np.append(0, present)
    for path in ("hide_viewport", "hide_render"):
        add_curve(curves, path, 0, frames, 1 - present, CONSTANT)
    for axis in range(3):  # instancing and most exporters know scale, but not visibility
        add_curve(curves, "scale", axis, frames, present * size, CONSTANT)


def colour_keyframes(
    objects: Any, motion: Motion, colours: np.ndarray, timeline: Timeline, exported: list[Any]
) -> None:
    """Key the colours and nothing else. `exported` are materials for exporters, which skip the nodes."""
    keys = _Keying(motion, timeline).changes(colours)
    for obj in objects:
        modifier = obj.modifiers.get("Footfall")
        if (
            PERSON_ID_KEY not in obj
            or modifier is None
            or not (obj.animation_data and obj.animation_data.action)
        ):
            continue
        curves = compat.curves_of(obj)
        path = _input_path(modifier, "Colour")
        if (old := curves.find(path)) is not None:
            curves.remove(old)
        frames, values = keys.of(int(np.searchsorted(motion.run.ids, obj[PERSON_ID_KEY])))
        add_curve(curves, path, 0, frames, values, CONSTANT)
        obj.update_tag(refresh={"OBJECT", "DATA", "TIME"})
        if exported:
            obj.material_slots[0].link = "OBJECT"
            obj.material_slots[0].material = exported[values[0]]
