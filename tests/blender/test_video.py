import json
import os
import subprocess
import sys

import bpy
import numpy as np
import pytest
from mathutils import Vector
from PIL import Image

from footfall.actions.video import render_video
from footfall.options import OPTIONS
from footfall.video.overlays import time_spent
from footfall.video.scene import build_video_scene
from processes import needs_opengl
from runs import bodies, evaluated, in_picture, lanes, places, show
from scenes import SCHOOL, add_mesh, command, data_names, figures
from shapes import SAMPLES, box
from simcore import InputError, Run, write_run

SMALL = {"width": 320, "height": 180}

PLAY_WITHOUT_THE_ADD_ON = """
import json, os, sys
import bpy
bpy.ops.wm.open_mainfile(filepath=sys.argv[1] + "/scene.blend", use_scripts=False)
stage = bpy.context.window.scene = bpy.data.scenes["Footfall Video"]
assert not hasattr(stage, "footfall") and not bpy.app.autoexec_fail
if bpy.app.version >= (5, 0):
    stage.render.image_settings.media_type = "IMAGE"
stage.render.image_settings.file_format, seen = "PNG", []
for frame in (97, 25, 145, 25, 400):
    stage.frame_set(frame)
    people, texts, worn = [], {}, set()
    for each in bpy.context.evaluated_depsgraph_get().object_instances:
        mesh = each.object.data
        if each.object.type == "MESH" and "tint" in mesh.attributes:
            people.append([*each.matrix_world.translation, max(vertex.co.x for vertex in mesh.vertices)])
            worn |= {mesh.materials[face.material_index].name for face in mesh.polygons}
        elif each.object.name in ("Footfall Clock", "Footfall Count"):
            texts[each.object.name] = sum(face.area for face in mesh.polygons)
    colours = sorted(name for name in worn if "Colour" in name)
    seen.append({"people": sorted(people, key=lambda person: person[1]), "colours": colours, **texts})
    stage.render.filepath = f"{sys.argv[1]}/{frame}.png"
    bpy.ops.render.render(write_still=True)
with open(sys.argv[1] + "/seen.json", "w") as file:
    json.dump(seen, file)
os._exit(0)
"""


def pixels(path):
    return np.asarray(Image.open(path).convert("RGB"), int)


def still(time, folder):
    render_video(bpy.context, folder / "still.png", still_at=time)
    return pixels(folder / "still.png")


def bake_with_an_older_blender(run, folder, flags):
    if not (python := os.environ.get("FOOTFALL_OLDER_PYTHON")):
        pytest.skip("FOOTFALL_OLDER_PYTHON names no Python with an older bpy")
    write_run(run, folder / "given.npz")
    arguments = ["import", folder / "given.npz", "-o", folder, *flags.split()]
    subprocess.run([python, "-m", "footfall", *arguments], check=True, timeout=200)


def corners_of_their_own(matrix, corners):
    return (corners - matrix[:3, 3]) @ np.linalg.inv(matrix[:3, :3]).T


def ink_of(words, caption, stage):
    """The area of `words`, typed into the node that sets a changing caption."""
    tree = caption.modifiers[0].node_group
    text = next(node for node in tree.nodes if node.type == "STRING_TO_CURVES").inputs[0]
    for link in text.links:
        tree.links.remove(link)
    text.default_value = words
    return sum(face.area for face in evaluated(stage, caption).data.polygons)


@pytest.mark.parametrize("bake", ["keyframes", "nodes"])
@pytest.mark.parametrize("baked_by", ["this Blender", "an older Blender"])
@needs_opengl
def test_the_file_plays_and_renders_in_any_order_without_the_add_on(scene, tmp_path, bake, baked_by):
    run = show(lanes(), bake=bake, colour_by="speed", **SMALL)
    stage = build_video_scene(bpy.context)
    if baked_by == "this Blender":
        bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "scene.blend"))
    else:
        bake_with_an_older_blender(run, tmp_path, f"--bake {bake} --colour-by speed --width 320 --height 180")
    subprocess.run([sys.executable, "-c", PLAY_WITHOUT_THE_ADD_ON, tmp_path], check=True, timeout=200)
    seen = json.loads((tmp_path / "seen.json").read_text())
    for shown, second, out in zip(seen, (4, 1, 6), (0, 0, 1), strict=False):
        assert np.array(shown["people"])[:, :3] == pytest.approx(run.at_frame(10 * second)[1], abs=0.02)
        for name, words in (("Footfall Clock", f"0:0{second}"), ("Footfall Count", f"{out} of 3 out")):
            assert shown[name] == pytest.approx(ink_of(words, stage.objects[name], stage), rel=1e-4)
    assert seen[1] == seen[3]
    here = [corners_of_their_own(*body[:2])[:, 0].max() for body in bodies(97, stage)]
    assert [person[3] for person in seen[0]["people"]] == pytest.approx(here, abs=1e-4)  # in the same poses
    assert seen[0]["colours"] == ["Footfall Colour 2", "Footfall Colour 5", "Footfall Colour 6"]
    assert len({shown["people"][1][3] for shown in seen[:3]}) > 1  # the legs move
    empty = pixels(tmp_path / "400.png")
    for frame in (25, 97):
        differs = np.abs(pixels(tmp_path / f"{frame}.png") - empty).max(axis=2) > 40
        for place in run.at_frame((frame - 1) * 10 // 24)[1]:
            x, y, _ = in_picture(stage, place + np.array([0, 0, 1.15]))
            assert differs[round(180 * (1 - y)), round(320 * x)]
        assert differs[20:].mean() < 0.05


@needs_opengl
def test_people_on_every_storey_of_the_school_are_in_the_picture_and_then_gone(tmp_path):
    bpy.ops.wm.open_mainfile(filepath=str(SCHOOL))
    bpy.ops.footfall.simulate()
    look = bpy.context.scene.footfall_look
    look.captions, look.width, look.height = False, 640, 360
    last = still((bpy.context.scene.frame_end - 1) / 24, tmp_path)
    people = np.abs(still(0, tmp_path) - last).max(axis=2) > 40
    assert all(third.sum() > 800 for third in np.split(people, 3))
    assert 60 < last.mean() < 200


@pytest.mark.parametrize("camera", ["overview", "plan", "orbit"])
@pytest.mark.parametrize("view", list(OPTIONS["view"].choices)[1:])
def test_everyone_in_view_is_framed_below_the_captions(scene, camera, view):
    show(lanes(storeys=(0, 3, 6)), camera=camera, view=view, storey=2)
    stage = build_video_scene(bpy.context)
    for frame in (1, 60, 110):
        shown = bodies(frame, stage)
        assert len(shown) == (1 if view == "storey" else 3)
        seen = np.array([in_picture(stage, corner) for _, corners, _ in shown for corner in corners[::12]])
        assert ((seen > 0) & (seen < (1, 1 - 62 / 720, np.inf))).all()


def test_a_carried_camera_goes_with_its_person(scene):
    show(lanes(storeys=(0, 3, 6)), camera="follow", person=1, view="cut")
    stage = build_video_scene(bpy.context)
    for frame in (40, 120):
        assert in_picture(stage, places(frame, stage)[1] + (0, 0, 1.3))[:2] == pytest.approx(
            (0.5, 0.5), abs=0.02
        )
    scene.footfall_look.camera = "eyes"
    stage = build_video_scene(bpy.context)
    place, matrix = places(80, stage)[1], np.array(evaluated(stage, stage.camera).matrix_world)
    assert matrix[:3, 3] - place == pytest.approx((0.1, 0, 1.86), abs=0.02)
    assert -matrix[0, 2] > 0.95


def test_trails_lie_behind_people_and_the_heat_map_counts_their_time(scene):
    show(lanes(), trails=True)
    stage = build_video_scene(bpy.context)
    stage.frame_set(73)
    trails = stage.objects["Footfall Trails"].evaluated_get(stage.view_layers[0].depsgraph).data
    x, y, _ = np.array([vertex.co for vertex in trails.vertices]).T
    assert [x[np.abs(y - lane) < 0.2].max() for lane in (0, 2, 4)] == pytest.approx([1.2, 3.3, 4.8], abs=0.5)
    grid = time_spent(np.full((50, 2), 3.0), np.zeros((0, 4)), 0.1, (40, 40), 0.15)
    assert (grid.sum() * 0.15**2, grid.argmax()) == pytest.approx((5, 20 * 40 + 20))


def test_an_artists_edits_last_until_a_setting_changes_and_captions_follow_the_lens(scene):
    show(lanes(), story="off")
    stage = build_video_scene(bpy.context)
    for kind in ("ORTHO", "PERSP"):
        stage.camera.data.type, stage.camera.data.lens, stage.camera.data.ortho_scale = kind, 85, 33
        stage.frame_set(2)
        corner = evaluated(stage, stage.objects["Footfall Captions"]).matrix_world @ Vector((1280, 0, 0))
        assert in_picture(stage, corner)[:2] == pytest.approx((1, 1), abs=1e-3)
    assert build_video_scene(bpy.context).camera.data.lens == 85
    scene.footfall_look.camera = "plan"
    assert build_video_scene(bpy.context).camera.data.lens != 85


@pytest.mark.parametrize(
    ("look", "message"),
    [
        ({"view": "storey", "storey": 4}, "no storey 4. Use 1 to 1"),
        ({"camera": "eyes", "person": 77}, "nobody has the id 77"),
        ({"start": 50}, "lasts from 0 to 8 s"),
    ],
)
def test_a_bad_setting_is_refused_and_the_older_scene_stays(scene, look, message):
    show(lanes())
    build_video_scene(bpy.context)
    before = data_names()
    for name, value in look.items():
        setattr(scene.footfall_look, name, value)
    with pytest.raises(InputError, match=message):
        build_video_scene(bpy.context)
    assert data_names() == before


@needs_opengl
def test_a_figure_comes_from_another_file_and_bad_flags_write_nothing(scene, tmp_path):
    bpy.ops.mesh.primitive_cube_add(size=1)
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "cube.blend"))
    arguments = [
        "import",
        SAMPLES / "run_v1.npz",
        "-o",
        tmp_path / "out",
        "--figure-file",
        tmp_path / "cube.blend",
    ]
    for flags, message in (
        (["Ball"], "no object or collection 'Ball'"),
        (["Cube", "--width", 9], "--width: 9"),
    ):
        done = command(*arguments, "--own-figure", *flags)
        assert (done.returncode, message in done.stderr, (tmp_path / "out").exists()) == (2, True, False)
    figures(*arguments, "--own-figure", "Cube")
    bpy.ops.wm.open_mainfile(filepath=str(tmp_path / "out" / "scene.blend"))
    assert [len(corners) for _, corners, _ in bodies(1)] == [8] * 5


@needs_opengl
def test_cycles_shows_the_same_picture_as_the_draft(scene, tmp_path):
    show(lanes(), width=160, height=90)
    draft = still(2, tmp_path)
    scene.footfall_look.quality = "cycles"
    assert np.abs(still(2, tmp_path) - draft).mean() < 12


@needs_opengl
def test_a_roof_hides_people_unless_it_is_cut_away(scene, tmp_path):
    add_mesh("Slabs", np.concatenate([box((-2, 10), (-2, 6), z) for z in ((-0.2, 0), (2.8, 3))]))
    show(lanes(), width=160, height=90, captions=False, camera="plan", view="whole")
    assert np.array_equal(still(1, tmp_path), still(3, tmp_path))
    scene.footfall_look.view = "cut"
    assert not np.array_equal(still(1, tmp_path), still(3, tmp_path))


@pytest.mark.parametrize("camera", ["plan", "orbit", "eyes"])
@pytest.mark.parametrize(("frames", "place", "unit"), [(1, 0, 1), (3, 5e5, 0.01)])
def test_one_person_who_stands_for_a_moment_is_shown_even_far_from_zero(scene, camera, frames, place, unit):
    scene.unit_settings.scale_length = unit
    run = Run.from_rows(np.full(frames, 2**40), np.arange(frames), np.full((frames, 3), float(place)), dt=0.1)
    show(run, camera=camera, trails=True, heat_map=True, colour_by="density")
    stage = build_video_scene(bpy.context)
    (shown,) = places(1, stage)
    assert np.abs(shown * unit).max() < 2
    assert camera == "eyes" or in_picture(stage, shown)[:2] == pytest.approx((0.5, 0.5), abs=0.4)
