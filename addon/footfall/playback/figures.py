"""What stands for the people of a bake, and in how much detail."""

import contextlib
from typing import Any, NamedTuple

import bpy
import numpy as np

from simcore import InputError, Role, Run
from simcore.analysis import list_groups

from ..blender.datablocks import DataOwner
from ..blender.fields import Vector, take_number
from ..blender.nodes import Graph
from ..blender.units import metres_a_unit
from ..options import DETAILED_UP_TO
from ..scene.building import read_parts
from ..storage import get_look, own_figure, stored
from . import figure
from .focus import EVERYWHERE, make_focus
from .motion import Motion, mask_wheeled
from .own_figure import own_poses
from .palette import nearest_phase, pose_number
from .poses import PHASES, Cast, Poses, make_poses, make_shapes
from .walking.body_meshes import BodyMeshes
from .walking.floors import Floors
from .walking.gait import plan_gait
from .walking.skeleton_nodes import make_skeleton_nodes, make_skin_nodes
from .walking.troupe import Troupe, cast_troupe, has_real_bodies, list_far_bodies

_MAX_WALKING = 300_000  # person-seconds for which footsteps are planned
_ENTERING = 3.0  # s that each stay adds to them
_MAX_DETAILED_VERTICES = 1_000_000  # of the user's own figures, in one frame
NO_BODIES = (
    "This install has no real bodies, so people are shown as simple figures. "
    "The extension's zip has them, and so does a checkout after `make setup`."
)


class Walkers(NamedTuple):
    """People with skeletons."""

    troupe: Troupe
    near: list[Any]  # a mesh for each body
    far: list[Any]
    zero_tick: np.ndarray  # for each stay
    skeleton: Any  # node groups
    skin: Any


class Figures(NamedTuple):
    poses: Poses
    cast: Cast
    tint: Any  # node groups
    morph: Any
    walkers: Walkers | None = None
    focus: Any = None  # None if nobody is ever shown in detail


def lacks_bodies(scene: Any) -> bool:
    return get_look(scene).figure == "humans" and own_figure(scene) is None and not has_real_bodies()


def make_scene_poses(owner: DataOwner, scene: Any, run: Run, scale: float) -> Poses:
    """`scale` is the m in a unit of the scene that they are for."""
    own = own_figure(scene)
    if own is None:
        shapes = make_shapes(get_look(scene).figure, with_wheelchair=bool(mask_wheeled(run).any()))
        return make_poses(owner, shapes, scale)
    try:
        return own_poses(owner, own, metres_a_unit(scene), scale)
    except InputError:
        owner.remove_unused()
        raise


def cast_scene(scene: Any, run: Run) -> Troupe:
    """A run does not keep its groups' profiles, so they are those of the scene's markers of the same name."""
    look = get_look(scene)
    markers = {obj.name: stored(obj).profile for obj in scene.objects if stored(obj).kind == "GROUP"}
    profiles = {name: markers.get(name.partition(" (piece ")[0], "") for name in list_groups(run)[1]}
    return cast_troupe(run, profiles, look.ages, wants_real=look.figure == "humans")


def read_floors(scene: Any, run: Run) -> Floors:
    triangles = [np.zeros((0, 3, 3))]
    is_shown = scene == bpy.context.scene
    layer = bpy.context.view_layer if is_shown else scene.view_layers[0]
    # A model that cannot be simulated may still have a run imported onto it.
    with contextlib.suppress(InputError), bpy.context.temp_override(scene=scene, view_layer=layer):
        triangles += [
            part.triangles for part in read_parts(bpy.context) if part.role in (Role.SOLID, Role.TERRAIN)
        ]
    return Floors(np.concatenate(triangles) - run.origin)


def _can_plan_footsteps(motion: Motion) -> bool:
    return len(motion.frame) * motion.run.dt + _ENTERING * len(motion.person) <= _MAX_WALKING


def _match_simple_figures(troupe: Troupe) -> np.ndarray:
    """For each person, the simple figure whose skin and hair are most like their body's."""

    def shades(skin: str, hair: str) -> list[int]:
        return [*bytes.fromhex(skin) * 3, *bytes.fromhex(hair)]

    own = np.array([shades(body.colours["skin"], body.colours["hair"]) for body in troupe.bodies])
    offered = np.array(list(map(shades, figure.COLOURS["skin"], figure.COLOURS["hair"])))
    return np.abs(own[:, None] - offered).sum(axis=2).argmin(axis=1)[troupe.body]


def _make_morph_nodes(owner: DataOwner, poses: Poses, *, blends: bool) -> Any:
    """Moves a figure's own vertices to where they are in a pose, or between the nearest poses."""
    graph = Graph(owner, "Morph")
    number = graph.input("Figure", "Int")
    gait, cycles = (take_number(graph, name) for name in ("Gait", "Cycles"))
    counts = [len(mesh.vertices) for mesh in poses.standing]
    starts = np.cumsum([0, *counts[:-1]]) * poses.per_figure
    first = graph("IndexSwitch", number, *starts.tolist(), data_type="INT")
    stored_poses = graph.geometry_of(owner.object("Footfall Poses", poses.mesh))
    size = graph("AttributeDomainSize", graph.geometry)

    def read(gait: Any, phase: Any) -> Vector:
        start = graph.math("MULTIPLY_ADD", pose_number(graph, poses, gait, phase), size, first)
        index = graph.math("ADD", start, graph("InputIndex"))
        return Vector(graph, graph.sample(stored_poses, graph("InputPosition"), index, "FLOAT_VECTOR"))

    if blends:
        phase = (cycles * PHASES).apply("FLOOR")
        share = cycles * PHASES - phase
        standing, walking = (read(each, phase).mix(read(each, phase + 1), share) for each in (0, 1))
        posed = standing.mix(walking, gait)
    else:
        posed = read(gait.apply("ROUND"), nearest_phase(graph, cycles))
    return graph.finish(graph("SetPosition", graph.geometry, None, posed))


def _make_walkers(owner: DataOwner, scene: Any, motion: Motion, troupe: Troupe, scale: float) -> Walkers:
    gait = plan_gait(motion, troupe, read_floors(scene, motion.run))
    meshes = BodyMeshes(owner, scale)
    near, far = (
        [meshes.make(body) for body in bodies] for bodies in (troupe.bodies, list_far_bodies(troupe))
    )
    skeleton = make_skeleton_nodes(owner, gait, troupe, scale)
    return Walkers(troupe, near, far, gait.zero, skeleton, make_skin_nodes(owner))


def choose_figures(
    owner: DataOwner,
    scene: Any,
    motion: Motion,
    poses: Poses,
    tint: Any,
    scale: float,
    *,
    is_rough: bool = False,
) -> Figures:
    """`scale` is the m in a unit of the scene that they are for. Rough people have no skeletons."""
    run = motion.run
    most_present = np.diff(run.first_row).max()
    is_own = own_figure(scene) is not None
    morph = _make_morph_nodes(owner, poses, blends=is_own and poses.gaits > 0)
    if not poses.gaits:
        return Figures(poses, poses.cast(run), tint, morph)
    if is_own:
        is_light = most_present * max(len(mesh.vertices) for mesh in poses.standing) <= _MAX_DETAILED_VERTICES
        focus = make_focus(owner, EVERYWHERE if is_light and most_present <= DETAILED_UP_TO else 0)
        return Figures(poses, poses.cast(run), tint, morph, focus=focus)
    troupe = cast_scene(scene, run)
    cast = poses.seat(Cast(_match_simple_figures(troupe), troupe.size), run)
    if is_rough or not _can_plan_footsteps(motion):
        return Figures(poses, cast, tint, morph)
    focus = make_focus(owner, EVERYWHERE if most_present <= DETAILED_UP_TO else 0)
    return Figures(poses, cast, tint, morph, _make_walkers(owner, scene, motion, troupe, scale), focus)
