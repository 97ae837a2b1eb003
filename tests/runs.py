"""Runs made by formula, and what the evaluated scene shows of them."""

import bpy
import numpy as np
from bpy_extras.object_utils import world_to_camera_view
from mathutils import Vector

from footfall.actions.simulate import show_run
from footfall.blender.meshes import read_vertices
from simcore import Exit, Run
from simcore.run import Layout, Outcome


def circle():
    """Person 4 walks round a circle and up a ramp from 1 s to 9 s; person 8 stands all along."""
    frame = np.arange(10, 91)
    angle = frame * 0.1
    path = np.column_stack([1.3 * np.cos(angle), 1.3 * np.sin(angle), angle / 10])
    ids, frames = np.repeat([4, 8], [81, 101]), np.append(frame, np.arange(101))
    return Run.from_rows(ids, frames, np.vstack([path, np.full((101, 3), 5.0)]), dt=0.1)


def lanes(speeds=(0.4, 1.1, 1.6), seconds=8, storeys=(0.0,)):
    """Person k walks along y = 2 k at speeds[k], on one storey after another, and leaves at x = 8."""
    person, frame = np.mgrid[: len(speeds), : seconds * 10 + 1].reshape(2, -1)
    place = np.column_stack(
        [np.take(speeds, person) * frame / 10, 2 * person, np.take(storeys, person, mode="wrap")]
    )
    inside, left_at = place[:, 0] < 8, 8 / np.array(speeds)
    exits = (Exit(name="East", polygon=((8, -1), (9, -1), (9, 5), (8, 5)), z=0),)
    outcome = Outcome(
        group_names=("slow", "quick"), group=(np.array(speeds) > 1).astype(int), settings={},
        exit=np.where(left_at <= seconds, 0, -1), left_at=np.where(left_at <= seconds, left_at, np.nan),
        no_route=np.zeros(len(speeds), bool), person_seconds=0, engine_seconds=0,
    )  # fmt: skip
    layout = Layout(storeys=np.array(storeys), exits=exits)
    return Run.from_rows(person[inside], frame[inside], place[inside], dt=0.1, layout=layout, outcome=outcome)


def show(run, **look):
    for name, value in look.items():
        setattr(bpy.context.scene.footfall_look, name, value)
    show_run(run, bpy.context.scene)
    return run


def bodies(frame, scene=None):
    """Each person who is drawn, in order of y: their matrix, vertices in the world, and colours."""
    scene = scene or bpy.context.scene
    scene.frame_set(int(frame), subframe=frame % 1)
    found = []
    for instance in scene.view_layers[0].depsgraph.object_instances:
        mesh, matrix = instance.object.data, np.array(instance.matrix_world)
        if instance.object.type == "MESH" and "tint" in mesh.attributes:
            corners = read_vertices(mesh) @ matrix[:3, :3].T + matrix[:3, 3]
            mesh.polygons.foreach_get("material_index", slots := np.empty(len(mesh.polygons), np.int32))
            used = {mesh.materials[slot] for slot in np.unique(slots).tolist()} - {None}
            found.append((matrix, corners, {each.name: each.diffuse_color[:3] for each in used}))
    return sorted(found, key=lambda body: body[0][1, 3])


def places(frame, scene=None):
    return np.array([matrix[:3, 3] for matrix, _, _ in bodies(frame, scene)]).reshape(-1, 3)


def slip_of_feet(frames):
    """How far soles that are on the floor move, as a share of how far each person does."""
    slips = []
    for person in zip(*(bodies(frame) for frame in frames), strict=True):
        shapes = np.array([corners for _, corners, _ in person])
        planted = (shapes[1:, :, 2] < 0.002) & (shapes[:-1, :, 2] < 0.002)
        moves = np.diff(shapes[..., 0], axis=0)
        slips.append(abs(moves[planted].mean() / moves.mean()))
    return np.array(slips)


def in_picture(stage, place):
    return world_to_camera_view(stage, evaluated(stage, stage.camera), Vector(place))


def evaluated(stage, obj):
    stage.view_layers[0].update()
    return obj.evaluated_get(stage.view_layers[0].depsgraph)
