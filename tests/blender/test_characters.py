"""The user's own characters, straight from FBX and glTF."""

import bpy
import numpy as np
import pytest

from characters import write_character
from footfall.importers.models import open_empty
from runs import bodies, circle, lanes, show, slip_of_feet
from scenes import data_names, figures
from simcore import write_run


def write(folder, name, *arguments, **options):
    open_empty()
    write_character(folder / name, *arguments, **options)
    open_empty()


def load(folder, *names):
    return bpy.ops.footfall.load_characters(directory=str(folder), files=[{"name": name} for name in names])


def check_walks_and_idles(bake):
    show(lanes(), bake=bake)
    assert slip_of_feet(range(10, 110, 2)).max() < 0.1
    assert bodies(20)[0][1][:, 2].max() == pytest.approx(1.75, rel=0.05)
    show(circle())
    widths = [
        np.ptp(bodies(frame)[-1][1][:, 1][bodies(frame)[-1][1][:, 2] < 5.1]) for frame in range(1, 98, 6)
    ]
    assert np.ptp(widths) == pytest.approx(0.3, abs=0.05)
    assert widths[:8] == pytest.approx(widths[8:16], abs=0.03)  # it repeats after 2 s


@pytest.mark.parametrize(
    ("name", "bake", "turn"), [("a.glb", "keyframes", 0), ("a.fbx", "nodes", 0), ("a.glb", "nodes", np.pi)]
)
def test_a_character_walks_and_idles_whichever_way_it_faces(tmp_path, name, bake, turn):
    write(tmp_path, name, turn=turn)
    scene = bpy.context.scene
    load(tmp_path, name)
    assert (bpy.context.scene, len(scene.objects), scene.render.fps) == (scene, 0, 24)
    check_walks_and_idles(bake)


@pytest.mark.parametrize("has_mesh", [True, False])
def test_clips_come_in_files_of_their_own_as_from_mixamo(tmp_path, has_mesh):
    write(tmp_path, "Walking.fbx", ["mixamo.com"])
    write(tmp_path, "Idle.fbx", ["mixamo.com"], has_mesh=has_mesh)
    load(tmp_path, "Idle.fbx", "Walking.fbx")
    assert len(bpy.context.scene.footfall_look.figure_collection.children) == 1
    check_walks_and_idles("keyframes")


def test_the_command_takes_several_and_the_saved_file_keeps_them(tmp_path):
    write(tmp_path, "ann.glb")
    write(tmp_path, "bo.fbx", ["Walk"])
    write_run(lanes([1.0] * 8), tmp_path / "run.npz")
    figures(
        "import",
        tmp_path / "run.npz",
        "-o",
        tmp_path / "out",
        "--characters",
        tmp_path / "ann.glb",
        tmp_path / "bo.fbx",
    )
    bpy.ops.wm.open_mainfile(filepath=str(tmp_path / "out" / "scene.blend"))
    bpy.ops.footfall.bake()
    assert len({obj.data for obj in bpy.context.scene.objects}) == 2


def test_bad_files_are_refused_by_name_and_leave_nothing(tmp_path):
    write(tmp_path, "good.glb")
    write(tmp_path, "dancer.glb", ["Waltz", "Tango"])
    write(tmp_path, "Idle.fbx", ["mixamo.com"], has_mesh=False)
    (tmp_path / "broken.fbx").write_bytes(b"not a model")
    before = data_names()
    for names, message in {
        ("good.glb", "broken.fbx"): "broken.fbx",
        ("good.glb", "absent.glb"): "absent.glb",
        ("good.obj",): r"comes as \.fbx",
        ("dancer.glb",): "Rename one to Walk",
        ("Idle.fbx",): "Choose its character too",
    }.items():
        with pytest.raises(RuntimeError, match=message):
            load(tmp_path, *names)
        assert (data_names(), len(bpy.data.scenes)) == (before, 1)
