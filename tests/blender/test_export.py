"""Exports, as a Blender with no Footfall in it opens them."""

import json
import subprocess
import sys
from pathlib import Path

import bpy
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from mathutils import Quaternion

from characters import write_character
from footfall import compat
from footfall.export import crowd_file
from footfall.export.glb_file import GlbFile
from footfall.export.performance import to_quaternions
from footfall.importers.models import open_empty
from runs import bodies, circle, lanes, show
from scenes import command, data_names, figures
from simcore import write_run

ENDINGS = [
    ".glb",
    pytest.param(
        ".usdc", marks=pytest.mark.skipif(not compat.import_usd_library(), reason="this bpy has no pxr")
    ),
    ".abc",
]

OPEN_IT = """
import json, os, sys
import bpy, numpy as np
path, times = sys.argv[1], json.loads(sys.argv[2])
bpy.ops.wm.read_factory_settings(use_empty=True)
if path.endswith(".glb"):
    bpy.ops.import_scene.gltf(filepath=path, disable_bone_shape=True)
else:
    (bpy.ops.wm.usd_import if path.endswith(".usdc") else bpy.ops.wm.alembic_import)(filepath=path)
scene, seen = bpy.context.scene, []
for time in times:
    frame = time * scene.render.fps
    scene.frame_set(int(frame), subframe=frame % 1)
    seen.append([])
    for each in bpy.context.evaluated_depsgraph_get().object_instances:
        if each.object.type == "MESH":
            matrix = np.array(each.matrix_world)
            own = np.array([vertex.co for vertex in each.object.data.vertices])
            corners = own @ matrix[:3, :3].T + matrix[:3, 3]
            if np.ptp(corners, axis=0).max() > 0.001:
                seen[-1].append(corners.tolist())
with open(path + ".json", "w") as file:
    json.dump(seen, file)
os._exit(0)
"""


def open_elsewhere(path, times):
    """At each time, the vertices of everyone who has any size, in order of y."""
    subprocess.run([sys.executable, "-c", OPEN_IT, path, json.dumps(times)], check=True, timeout=200)
    seen = json.loads(Path(f"{path}.json").read_text())
    return [sorted(map(np.array, people), key=lambda corners: corners[:, 1].mean()) for people in seen]


def measure_distance(corners, others):
    """How far the furthest of some vertices is from the nearest of the others."""
    return np.linalg.norm(corners[::7, None] - others, axis=2).min(axis=1).max()


@pytest.mark.parametrize("ending", ENDINGS)
@pytest.mark.parametrize(("bake", "run", "unit"), [("keyframes", circle, 1), ("nodes", lanes, 0.01)])
def test_everyone_is_posed_as_in_the_bake_and_gone_when_absent(scene, tmp_path, ending, bake, run, unit):
    scene.unit_settings.scale_length = unit
    run = show(run(), bake=bake)
    before = data_names()
    path = tmp_path / f"crowd{ending}"
    assert bpy.ops.footfall.export_crowd(filepath=str(path)) == {"FINISHED"}
    assert (data_names(), bpy.context.scene, list(tmp_path.iterdir())) == (before, scene, [path])
    times = [0.5, 2.0, 3.5, 6.0, 7.5, 9.5]
    for time, people in zip(times, open_elsewhere(path, times), strict=True):
        baked = [unit * corners for _, corners, _ in bodies(1 + 24 * time)]
        assert len(people) == len(baked)
        for corners, expected in zip(people, baked, strict=True):
            assert measure_distance(corners, expected) < 0.07
        places = run.at_frame(round(10 * time))[1] if time < run.duration else []
        for corners, place in zip(people, places, strict=True):
            trunk = corners[np.abs(corners[:, 2] - place[2] - 1.3) < 0.1, :2]
            assert np.linalg.norm((trunk.min(axis=0) + trunk.max(axis=0)) / 2 - place[:2]) < 0.1


@pytest.mark.parametrize("ending", ENDINGS)
def test_the_users_characters_walk_and_keep_their_pictures(scene, tmp_path, ending):
    write_character(tmp_path / "own.glb", texture=True)
    open_empty()
    bpy.ops.footfall.load_characters(directory=str(tmp_path), files=[{"name": "own.glb"}])
    show(lanes(), bake="nodes")
    bpy.ops.footfall.export_crowd(filepath=str(path := tmp_path / f"crowd{ending}"))
    for time, people in zip((1, 2.5, 6), open_elsewhere(path, [1, 2.5, 6]), strict=True):
        for corners, (_, expected, _) in zip(people, bodies(1 + 24 * time), strict=True):
            assert measure_distance(corners, expected) < 0.07
    if ending == ".glb":
        assert len(GlbFile(path.read_bytes()).document["images"]) == 1
    if ending == ".usdc":
        layers, pictures, missing = compat.import_usd_library().UsdUtils.ComputeAllDependencies(str(path))
        assert (len(layers), [Path(each).parent.name for each in pictures], missing) == (
            1,
            ["crowd_textures"],
            [],
        )


def test_the_command_writes_one_animation_with_a_skeleton_for_each_person(tmp_path):
    write_run(lanes(), tmp_path / "lanes.npz")
    figures(
        "import", tmp_path / "lanes.npz", "-o", tmp_path / "out", "--export", tmp_path / "out" / "crowd.GLB"
    )
    document = GlbFile((tmp_path / "out" / "crowd.GLB").read_bytes()).document
    assert (len(document["animations"]), len(document["skins"])) == (1, 3)
    done = command("import", tmp_path / "lanes.npz", "-o", tmp_path / "other", "--export", "crowd.fbx")
    assert (done.returncode, ".glb for glTF" in done.stderr, (tmp_path / "other").exists()) == (
        2,
        True,
        False,
    )


def test_an_export_leaves_the_user_in_edit_mode_at_their_frame(scene, tmp_path):
    show(lanes())
    scene.frame_set(30)
    bpy.ops.mesh.primitive_cube_add(enter_editmode=True)
    bpy.ops.footfall.export_crowd(filepath=str(tmp_path / "crowd.glb"))
    assert (bpy.context.mode, scene.frame_current, bpy.context.object.name) == ("EDIT_MESH", 30, "Cube")
    assert "Cube" not in json.dumps(GlbFile((tmp_path / "crowd.glb").read_bytes()).document)


def test_pegs_are_exported_too(scene, tmp_path):
    run = show(lanes(), figure="markers")
    bpy.ops.footfall.export_crowd(filepath=str(tmp_path / "crowd.glb"))
    (people,) = open_elsewhere(tmp_path / "crowd.glb", [3])
    assert np.array([corners.mean(axis=0)[:2] for corners in people]) == pytest.approx(
        run.at_frame(30)[1][:, :2], abs=0.03
    )


def test_a_file_that_would_be_too_large_is_refused_and_the_earlier_one_stays(scene, tmp_path, monkeypatch):
    show(lanes())
    before = data_names()
    (path := tmp_path / "crowd.abc").write_text("earlier")
    monkeypatch.setattr(crowd_file, "_MAX_BYTES", 1e5)
    with pytest.raises(RuntimeError, match=r"Use \.glb or \.usdc"):
        bpy.ops.footfall.export_crowd(filepath=str(path))
    assert (path.read_text(), data_names(), list(tmp_path.iterdir())) == ("earlier", before, [path])


@given(st.tuples(*[st.floats(-1, 1)] * 4).filter(lambda parts: np.linalg.norm(parts) > 0.1))
def test_any_rotation_gives_blenders_quaternion(parts):
    turn = Quaternion(parts).normalized()
    x, y, z, w = to_quaternions(np.array([turn.to_matrix()]))[0]
    assert abs(turn.dot(Quaternion((w, x, y, z)))) == pytest.approx(1, abs=1e-5)
