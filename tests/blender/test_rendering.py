import os
import select
import signal
import subprocess
import sys
import time
from pathlib import Path

import bpy
import pytest

import footfall
from footfall import compat
from footfall.actions.task import Task
from footfall.actions.video import render_video, start_video
from footfall.importers.models import open_empty
from footfall.storage import get_run_collection
from footfall.ui import session
from footfall.video.fingerprint import fingerprint
from footfall.video.output_path import video_path
from footfall.video.scene import build_video_scene
from processes import needs_opengl
from runs import lanes, places, show
from scenes import add_room, figures
from simcore import InputError, write_run

TINY = {"width": 96, "height": 64}
on_linux = pytest.mark.skipif(sys.platform != "linux", reason="needs Linux's limits on a process")


def show_briefly(frames=3):
    show(lanes(), end=(frames - 1) / 3, **TINY)
    bpy.context.scene.footfall.speed_up = 8


def names_in(folder):
    return sorted(path.name for path in folder.iterdir())


def wait_for_frames(render, share):
    while render.progress.fraction < share:
        assert not render.finished
        time.sleep(0.005)
    return render


@needs_opengl
def test_a_video_is_an_mp4_of_the_whole_run(scene, tmp_path):
    add_room()
    scene.footfall.speed_up, scene.footfall_look.width, scene.footfall_look.height = 60, 321, 180
    bpy.ops.footfall.simulate()
    for path, message in (("absent/video.mp4", "does not exist"), ("video.avi", "end the name with .mp4")):
        with pytest.raises(RuntimeError, match=message):
            bpy.ops.footfall.render_video(filepath=str(tmp_path / path))
    assert bpy.ops.footfall.render_video(filepath=str(tmp_path / "Räumung #1.mp4")) == {"FINISHED"}
    assert [path.name for path in tmp_path.iterdir()] == ["Räumung #1.mp4"]
    clip, stage = bpy.data.movieclips.load(str(tmp_path / "Räumung #1.mp4")), build_video_scene(bpy.context)
    assert (clip.frame_duration, tuple(clip.size)) == (
        len(range(1, stage.frame_end + 1, 60)) + 18,
        (320, 180),
    )
    assert scene.frame_end <= stage.frame_end <= scene.frame_end + 60


def test_cycles_renders_a_video_with_no_opengl(scene, tmp_path):
    show_briefly(2)
    scene.footfall_look.quality = "cycles"
    assert bpy.ops.footfall.render_video(filepath=str(tmp_path / "Räumung 避.mp4")) == {"FINISHED"}
    assert names_in(tmp_path) == ["Räumung 避.mp4"]
    assert tuple(bpy.data.movieclips.load(str(tmp_path / "Räumung 避.mp4")).size) == (96, 64)


@needs_opengl
def test_a_video_with_no_name_replaces_none_and_one_click_plays_it(scene, tmp_path, monkeypatch):
    for variable in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(variable, str(tmp_path))
    (videos := tmp_path / "Videos").mkdir()
    (videos / "footfall.mp4").write_text("earlier")
    show_briefly()
    bpy.ops.footfall.render_video()
    assert (names_in(videos), bpy.data.filepath) == (["footfall 2.mp4", "footfall.mp4"], "")
    opened = []
    monkeypatch.setattr("shutil.which", str)
    monkeypatch.setattr(subprocess, "Popen", lambda command, **_: opened.append(Path(command[-1])))
    monkeypatch.setattr(os, "startfile", opened.append, raising=False)
    bpy.ops.footfall.open_video()
    bpy.ops.footfall.open_video(folder=True)
    assert opened == [videos / "footfall 2.mp4", videos]
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "hall.blend"))
    for output, expected in {
        "": "hall.mp4",
        "//a.png": "a.png",
        "b": "b.mp4",
        "~/Videos": "Videos/hall.mp4",
    }.items():
        assert video_path(output) == tmp_path / expected


@needs_opengl
def test_only_whole_frames_of_the_same_picture_are_resumed(scene, tmp_path):
    show_briefly(frames=12)
    wait_for_frames(start_video(bpy.context, tmp_path / "frame.png"), 0.3).cancel()
    first, second, cut_short, *_ = sorted((tmp_path / "frame.png.unfinished").iterdir())
    written = [path.stat().st_mtime_ns for path in (first, second)]
    cut_short.write_bytes(cut_short.read_bytes()[:100])
    render_video(bpy.context, tmp_path / "frame.png")
    pictures = sorted(tmp_path.iterdir())
    assert names_in(tmp_path) == [f"frame_{number:04d}.png" for number in range(1, 13)]
    assert [path.stat().st_mtime_ns for path in pictures[:2]] == written
    assert pictures[2].stat().st_size > 100
    wait_for_frames(start_video(bpy.context, tmp_path / "frame.png"), 0.3).cancel()
    scene.footfall_look.trails = True
    (render := start_video(bpy.context, tmp_path / "frame.png")).cancel()
    assert (render.discarded >= 4, render.progress.fraction) == (True, 0)


@pytest.mark.parametrize("bake", ["keyframes", "nodes"])
def test_any_edit_that_shows_changes_the_fingerprint_and_browsing_does_not(scene, tmp_path, bake):
    show(lanes(), bake=bake, camera="orbit", trails=True)
    before = fingerprint(stage := build_video_scene(bpy.context))
    bpy.context.window.scene = stage
    stage.frame_set(150)
    bpy.ops.object.select_all(action="SELECT")
    bpy.data.node_groups["Footfall Clock"].nodes[2].location.x += 50
    scene.frame_set(70)
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "saved.blend"))
    bpy.ops.wm.open_mainfile(filepath=str(tmp_path / "saved.blend"))
    stage, data = bpy.data.scenes["Footfall Video"], bpy.data
    assert fingerprint(stage) == before
    trails = stage.objects["Footfall Trails"].modifiers[0]
    keyed = data.objects["Person 1" if bake == "keyframes" else "Footfall Orbit"]
    unlinked = data.objects["Footfall Footsteps" if bake == "keyframes" else "Footfall Samples"]
    seen = {before}
    for edit in (
        lambda: setattr(compat.curves_of(keyed)[0].keyframe_points[-1].co, "y", 3),
        lambda: setattr(data.objects["Footfall Storey 1"].data.vertices[0].co, "z", 1),
        lambda: setattr(unlinked.data.vertices[0].co, "z", 1),
        lambda: setattr(data.materials["Footfall Colour 1"], "diffuse_color", (0, 0, 0, 1)),
        lambda: setattr(stage.world.node_tree.nodes["Background"].inputs[1], "default_value", 3),
        lambda: setattr(data.node_groups["Footfall Clock"].nodes[3], "mute", True),
        lambda: compat.set_input(trails, trails.node_group.interface.items_tree["Seconds"].identifier, 2.0),
        lambda: setattr(stage.camera.data, "lens", 30),
        lambda: setattr(stage.cycles, "samples", 3),
        lambda: setattr(stage.render, "fps", 30),
    ):  # fmt: skip
        edit()
        assert fingerprint(stage) not in seen
        seen.add(fingerprint(stage))


@needs_opengl
def test_ctrl_c_stops_the_command_and_the_same_command_goes_on(tmp_path):
    write_run(lanes(), tmp_path / "lanes.npz")
    arguments = ["import", tmp_path / "lanes.npz", "-o", tmp_path, "--pictures", "--speed-up", "6"]
    arguments += [
        "--width",
        "160",
        "--height",
        "90",
        "--bake",
        "nodes",
        "--colour-by",
        "speed",
        "--no-exit-signs",
    ]
    process = subprocess.Popen(
        [sys.executable, "-m", "footfall", *arguments], stderr=subprocess.PIPE, text=True
    )
    while process.poll() is None and len(begun := sorted(tmp_path.glob("pictures/*/*.png"))) < 2:
        time.sleep(0.01)
    process.send_signal(signal.SIGINT)
    assert "goes on" in process.communicate(timeout=60)[1]
    assert process.returncode == 130
    written = begun[0].stat().st_mtime_ns
    figures(*arguments)
    pictures = sorted((tmp_path / "pictures").iterdir())
    assert (len(pictures), pictures[0].stat().st_mtime_ns) == (33, written)


@needs_opengl
def test_a_render_outlasts_undo_and_clear(scene, tmp_path):
    bpy.ops.ed.undo_push()
    show_briefly()
    bpy.ops.ed.undo_push()
    render = start_video(bpy.context, tmp_path / "video.mp4")
    bpy.ops.footfall.clear()
    bpy.ops.ed.undo()
    assert len(bpy.data.scenes) == 1
    render.result()
    assert bpy.data.movieclips.load(str(tmp_path / "video.mp4")).frame_duration == 3 + 18


@pytest.mark.parametrize("leave", [open_empty, lambda: (footfall.unregister(), footfall.register())])
@needs_opengl
def test_another_file_or_disabling_ends_a_render_and_keeps_its_frames(scene, tmp_path, leave):
    show(lanes(), **TINY)
    render = wait_for_frames(start_video(bpy.context, tmp_path / "video.mp4"), 0.01)
    session.video.task = Task(render, lambda path: ())
    assert not bpy.ops.footfall.render_video.poll()
    leave()
    assert (render.finished, session.video.task) == (True, None)
    assert {path.suffix for path in (tmp_path / "video.mp4.unfinished").iterdir()} == {".png"}


@on_linux
def test_the_child_ends_when_blender_is_killed(tmp_path):
    write_run(lanes(seconds=600, speeds=[0.01]), tmp_path / "long.npz")
    flags = ["--video", "--speed-up", "1", "--width", "64", "--height", "64"]
    parent = subprocess.Popen(
        [sys.executable, "-m", "footfall", "import", tmp_path / "long.npz", "-o", tmp_path, *flags]
    )
    while parent.poll() is None and not any(tmp_path.glob("*/*.png")):
        time.sleep(0.01)
    (child,) = Path(f"/proc/{parent.pid}/task/{parent.pid}/children").read_text().split()
    ended = os.pidfd_open(int(child))
    parent.kill()
    parent.wait()
    assert select.select([ended], [], [], 20)[0]


@on_linux
@pytest.mark.parametrize("full_at", ["copy", "frames", "encoding"])
def test_a_full_disk_is_named_and_costs_neither_frames_nor_the_earlier_video(scene, tmp_path, full_at):
    import resource

    show_briefly()
    (path := tmp_path / "video.mp4").write_text("earlier")
    if full_at == "encoding":
        wait_for_frames(start_video(bpy.context, path), 1).cancel()
    usual = resource.getrlimit(resource.RLIMIT_FSIZE)
    with pytest.raises(InputError, match=r"Free some space|the disk"):
        try:
            resource.setrlimit(resource.RLIMIT_FSIZE, (100_000, usual[1]) if full_at == "copy" else usual)
            render = start_video(bpy.context, path)
        finally:
            resource.setrlimit(resource.RLIMIT_FSIZE, usual)
        resource.prlimit(render._child.pid, resource.RLIMIT_FSIZE, (1000, usual[1]))
        render.result()
    assert path.read_text() == "earlier"
    assert full_at != "encoding" or len(names_in(tmp_path / "video.mp4.unfinished")) == 3


@needs_opengl
def test_a_linked_building_renders_in_edit_mode_to_a_folder_of_any_name(scene, tmp_path):
    add_room()
    show(lanes())
    (folder := tmp_path / "Räume 建物 {1} #2").mkdir()
    bpy.ops.wm.save_as_mainfile(filepath=str(folder / "library.blend"))
    open_empty()
    bpy.ops.wm.save_as_mainfile(filepath=str(folder / "Szene.blend"))
    with bpy.data.libraries.load(str(folder / "library.blend"), link=True, relative=True) as (_, taken):
        taken.objects, taken.collections = ["Room"], ["Footfall Run"]
    scene = bpy.context.scene
    scene.collection.objects.link(taken.objects[0])
    scene.collection.children.link(taken.collections[0])
    assert get_run_collection(scene) is None
    show_briefly()
    bpy.ops.mesh.primitive_cube_add(enter_editmode=True)
    bpy.ops.footfall.render_video()
    assert names_in(folder) == ["Szene.blend", "Szene.mp4", "library.blend"]
    assert (bpy.context.mode, bpy.data.filepath) == ("EDIT_MESH", str(folder / "Szene.blend"))
    bpy.ops.footfall.show_video()
    assert len(places(1)) == 3
    assert len(taken.collections[0].objects) == 3


def test_each_scene_has_a_video_of_its_own_and_a_renamed_one_is_kept(scene):
    show(lanes())
    bpy.ops.footfall.show_video()
    first = bpy.context.scene
    bpy.context.window.scene = other = bpy.data.scenes.new("Other")
    show(lanes([1.0]))
    bpy.ops.footfall.show_video()
    assert (len(places(1)), len(places(1, first))) == (1, 3)
    bpy.ops.footfall.show_video()
    assert bpy.context.scene == other
    bpy.context.window.scene, first.name = scene, "Mine"
    scene.footfall_look.camera = "plan"
    assert build_video_scene(bpy.context) != first
    bpy.ops.footfall.clear()
    assert (len(scene.objects), len(bpy.data.scenes)) == (0, 4)
    assert len(places(1, first)) == 3


def test_the_preview_shows_the_render_and_gives_the_viewport_back_even_after_saving(scene, tmp_path):
    def seen():
        view = next(area for area in bpy.context.window.screen.areas if area.type == "VIEW_3D").spaces[0]
        region = view.region_3d
        return region.view_perspective, view.shading.type, view.overlay.show_floor, region.view_rotation[:]

    show(lanes())
    before = seen()
    bpy.ops.footfall.show_video()
    assert seen()[:3] == ("CAMERA", "RENDERED", False)
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "preview.blend"))
    bpy.ops.wm.open_mainfile(filepath=str(tmp_path / "preview.blend"))
    bpy.ops.footfall.show_video()
    assert (seen()[:3], bpy.context.scene.name) == (before[:3], "Scene")
    assert seen()[3] == pytest.approx(before[3], abs=1e-6)
