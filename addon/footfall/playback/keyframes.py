"""People as keyframed objects that share their meshes. They play with no add-on and no outside file."""

from typing import Any, NamedTuple

import numpy as np

from simcore.geometry import thin

from .. import compat
from ..blender.datablocks import DataOwner
from ..blender.fcurves import CONSTANT, LINEAR, add_curve
from ..blender.nodes import Graph, add_modifier, find_input_path
from ..storage import PERSON_ID_KEY
from .figures import Figures
from .focus import is_in_focus
from .motion import Motion
from .stays import locate, store_stays
from .timeline import EDGE, Timeline

_POSITION_TOLERANCE = 0.018  # m; the rest of 2 cm is for Blender's float32
_HEADING_TOLERANCE = 0.08  # rad
_CYCLE_TOLERANCE = 0.025  # half a pose
_ON_TIME = 0.01  # frames


class _Keys(NamedTuple):
    first: np.ndarray  # (people + 1,) where each person's keys start
    frames: np.ndarray  # Blender's
    values: np.ndarray
    rows: np.ndarray  # of the motion

    def of(self, person: int) -> tuple[np.ndarray, np.ndarray]:
        keys = slice(self.first[person], self.first[person + 1])
        return self.frames[keys], self.values[keys]


class _Keying(NamedTuple):
    """Picks the few rows or states that need a key."""

    motion: Motion
    timeline: Timeline

    @property
    def ends(self) -> np.ndarray:
        """The first and the last row of each stay."""
        return np.column_stack([self.motion.first_row[:-1], self.motion.first_row[1:] - 1]).ravel()

    def at(self, rows: np.ndarray, values: np.ndarray) -> _Keys:
        motion = self.motion
        first_row = motion.first_row[np.searchsorted(motion.person, np.arange(motion.run.people + 1))]
        frames = self.timeline.frames(motion.frame[rows] * motion.run.dt)
        return _Keys(np.searchsorted(rows, first_row), frames, values, rows)

    def thinned(self, rows: np.ndarray, values: np.ndarray, tolerance: float) -> _Keys:
        ends = np.zeros(len(self.motion.frame), bool)
        ends[self.ends] = True
        time = self.motion.frame[rows].astype(np.float32)
        kept = thin(time, values.reshape(len(rows), -1), ends[rows], tolerance)
        return self.at(rows[kept], values[kept])

    def changes(self, values: np.ndarray) -> _Keys:
        changed = np.append(True, np.diff(values) != 0)
        changed[self.motion.first_state[:-1]] = True
        return self.at(self.motion.state_rows[changed], values[changed])


def _follow_keys(motion: Motion, position: _Keys, heading: _Keys) -> Motion:
    """The motion as the keys give it. Feet are planned on that, or they would slide by the difference."""
    rows = np.arange(len(motion.frame))
    offset = np.column_stack([np.interp(rows, position.rows, axis) for axis in position.values.T])
    return motion.moved(offset.astype(np.float32), np.interp(motion.state_rows, heading.rows, heading.values))


class KeyedTracks:
    """Where each person is and how they face, in as few keys as will do."""

    def __init__(self, motion: Motion, timeline: Timeline) -> None:
        keying = _Keying(motion, timeline)
        self.position = keying.thinned(np.arange(len(motion.frame)), motion.offset, _POSITION_TOLERANCE)
        self.heading = keying.thinned(motion.state_rows, motion.heading, _HEADING_TOLERANCE)
        self.motion = _follow_keys(motion, self.position, self.heading)


class _Look(NamedTuple):
    """What gives the people their shape. The arrays have an entry for each person."""

    tree: Any
    meshes: list[Any]
    mesh: np.ndarray  # index into `meshes`, which is also the input Figure
    keys: dict[str, tuple[_Keys, int]]  # for each input that changes, with the kind of interpolation


def _look_with_poses(owner: DataOwner, keying: _Keying, figures: Figures) -> _Look:
    motion = keying.motion
    graph = Graph(owner, "Person")
    figure, colour = (graph.input(name, "Int", 0) for name in ("Figure", "Colour"))
    gait, cycles = (graph.input(name, "Float", 0.0) for name in ("Gait", "Cycles"))
    posed = graph.call(figures.morph, graph.geometry, figure, gait, cycles)[0]
    tree = graph.finish(graph.call(figures.tint, posed, colour)[0])
    gaits, walked = figures.poses.walk(motion, figures.cast)
    keys = {
        "Cycles": (keying.thinned(motion.state_rows, walked, _CYCLE_TOLERANCE), LINEAR),
        "Gait": (keying.thinned(motion.state_rows, gaits.astype(np.float32), 0.01), LINEAR),
    }
    return _Look(tree, figures.poses.standing, figures.cast.figure, keys)


def _look_with_skeletons(owner: DataOwner, keying: _Keying, figures: Figures, scale: float) -> _Look:
    """One object poses all skeletons at once. A person whose keys were moved in time poses their own."""
    motion = keying.motion
    walkers = figures.walkers
    stays = store_stays(owner, motion, figures, scale)
    graph = Graph(owner, "Pose")
    people = locate(
        graph, stays, graph.geometry, graph.input("Frame", "Float"), keying.timeline, keeps_all=True
    )
    pose = graph.finish(graph.call(walkers.skeleton, people.name_for_skeleton(graph, people.points))[0])

    graph = Graph(owner, "Skeletons")
    skeletons = owner.object("Footfall Skeletons", stays.mesh)
    add_modifier(skeletons, graph.finish(graph.call(pose, graph.geometry, graph.frame())[0]))

    graph = Graph(owner, "Person")
    figure, colour, stay = (graph.input(name, "Int", 0) for name in ("Figure", "Colour", "Stay"))
    frame = graph.input("Frame", "Float", 0.0)
    is_on_time = graph.math("COMPARE", frame, graph.frame(), _ON_TIME)
    everyone = graph.geometry_of(owner.object("Footfall Stays", stays.mesh))
    alone = graph("SeparateGeometry", everyone, graph.math("COMPARE", graph("InputIndex"), stay, 0.1))
    posed = graph(
        "Switch",
        is_on_time,
        graph.call(pose, alone, frame)[0],
        graph.geometry_of(skeletons),
        input_type="GEOMETRY",
    )
    far = [graph.geometry_of(owner.object("Footfall Figure", mesh)) for mesh in walkers.far]
    is_near = is_in_focus(graph, figures.focus, (0, 0, 0))
    shape = graph(
        "Switch",
        is_near,
        graph("IndexSwitch", figure, *far, data_type="GEOMETRY"),
        graph.geometry,
        input_type="GEOMETRY",
    )
    skinned = graph.call(walkers.skin, shape, posed, graph.math("MULTIPLY", stay, is_on_time))[0]
    tree = graph.finish(graph.call(figures.tint, skinned, colour)[0])

    ends = keying.at(keying.ends, np.zeros(len(keying.ends)))
    keys = {
        "Frame": (ends._replace(values=ends.frames), LINEAR),
        "Stay": (keying.at(motion.first_row[:-1], np.arange(len(motion.person))), CONSTANT),
    }
    return _Look(tree, walkers.near, walkers.troupe.body, keys)


def bake_keyframes(
    tracks: KeyedTracks, figures: Figures, timeline: Timeline, scale: float, owner: DataOwner
) -> list[Any]:
    """Returns the people."""
    motion = tracks.motion
    run = motion.run
    keying = _Keying(motion, timeline)
    presence = keying.at(keying.ends, np.tile([1, 0], len(motion.person)))
    if figures.walkers is None:
        look = _look_with_poses(owner, keying, figures)
    else:
        look = _look_with_skeletons(owner, keying, figures, scale)
    people = []
    for person in np.unique(motion.person).tolist():
        obj = owner.object(f"Person {run.ids[person]}", look.meshes[look.mesh[person]])
        obj[PERSON_ID_KEY] = (int if abs(run.ids[person]) < 2**31 else float)(
            run.ids[person]
        )  # as a property can
        modifier = add_modifier(obj, look.tree, {"Figure": int(look.mesh[person])})
        curves = compat.new_curves(obj, owner.new("actions", obj.name))
        frames, offsets = tracks.position.of(person)
        for axis in range(3):
            values = (offsets[:, axis].astype(float) + run.origin[axis]) / scale
            needed = np.ones(len(values), bool)  # on a level floor, height needs no keys
            needed[1:-1] = (values[1:-1] != values[:-2]) | (values[1:-1] != values[2:])
            add_curve(curves, "location", axis, frames[needed], values[needed])
        add_curve(curves, "rotation_euler", 2, *tracks.heading.of(person))
        for name, (keys, interpolation) in look.keys.items():
            curve = add_curve(curves, find_input_path(modifier, name), 0, *keys.of(person), interpolation)
            if name == "Frame":
                curve.extrapolation = "LINEAR"
        _key_presence(curves, *presence.of(person), timeline.first, figures.cast.size[person])
        people.append(obj)
    return people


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
        path = find_input_path(modifier, "Colour")
        if (old := curves.find(path)) is not None:
            curves.remove(old)
        frames, values = keys.of(int(np.searchsorted(motion.run.ids, obj[PERSON_ID_KEY])))
        add_curve(curves, path, 0, frames, values, CONSTANT)
        obj.update_tag(refresh={"OBJECT", "DATA", "TIME"})
        if exported:
            obj.material_slots[0].link = "OBJECT"
            obj.material_slots[0].material = exported[values[0]]
