"""Blender scenes for tests."""

import json
import subprocess
import sys

import bpy
import numpy as np

from footfall.scene.markers import add_exit
from shapes import ROOT, rectangle, room_with_door
from simcore import Exit

SCHOOL = ROOT / "blend_examples" / "school.blend"


def add_mesh(name, triangles, collection=None):
    mesh = bpy.data.meshes.new(name)
    mesh.from_pydata(
        triangles.reshape(-1, 3).tolist(), [], np.arange(len(triangles) * 3).reshape(-1, 3).tolist()
    )
    obj = bpy.data.objects.new(name, mesh)
    (collection or bpy.context.scene.collection).objects.link(obj)
    return obj


def add_room(scale=1.0):
    """The room of shapes.room_with_door, and an exit outside its door."""
    add_mesh("Room", np.concatenate(room_with_door()) / scale)
    return add_exit(bpy.context.scene, Exit(name="Out", polygon=rectangle(10, 2, 11, 4), z=0))


def people_shown(frame):
    """The world matrix of each visible person by id, from the evaluated scene."""
    bpy.context.scene.frame_set(int(frame), subframe=frame % 1)
    instances = bpy.context.evaluated_depsgraph_get().object_instances
    return {i.object["footfall_id"]: np.array(i.matrix_world) for i in instances if "footfall_id" in i.object}


def data_names():
    kinds = (
        "scenes",
        "objects",
        "collections",
        "meshes",
        "materials",
        "actions",
        "cameras",
        "lights",
        "worlds",
        "node_groups",
    )
    return {kind: sorted(getattr(bpy.data, kind).keys()) for kind in kinds}


def command(*arguments, timeout=400):
    return subprocess.run(
        [sys.executable, "-m", "footfall", *map(str, arguments)],
        capture_output=True,
        text=True,
        timeout=timeout,
    )


def figures(*arguments):
    done = command(*arguments, "--json")
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)


def check_run(data, model, csv, *flags):
    """The independent check of a run against the model's own triangles."""
    checker = data.parent / "tools" / "check_run.py"
    done = subprocess.run(
        [sys.executable, checker, model, csv, *flags], capture_output=True, text=True, timeout=400
    )
    assert done.returncode == 0, done.stdout + done.stderr
