"""The default video, and Draft frames in layers."""

import json
from dataclasses import replace

import bpy
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from PIL import Image

from footfall.actions.video import render_video
from footfall.playback.bake import load_baked_run
from footfall.storage import EDITS_KEY
from footfall.video.edit_list import list_clips
from footfall.video.fingerprint import fingerprint
from footfall.video.layers_script import merge
from footfall.video.scene import build_video_scene, choose_camera
from processes import needs_opengl
from runs import bodies, evaluated, in_picture, lanes, show
from scenes import SCHOOL, add_mesh
from shapes import box
from simcore import Measures, Run


def list_words(stage, frame):
    stage.frame_set(frame)
    shown = (each.object.original for each in stage.view_layers[0].depsgraph.object_instances)
    return " | ".join({obj.data.body for obj in shown if obj.type == "FONT"})


def read_pictures(folder):
    return np.array(
        [np.asarray(Image.open(path).convert("RGB")) for path in sorted(folder.glob("*.png"))], int
    )


def simulate_school():
    bpy.ops.wm.open_mainfile(filepath=str(SCHOOL))
    bpy.ops.footfall.simulate()
    return load_baked_run(bpy.context.scene)


def test_the_schools_story_names_its_worst_jam_and_fills_the_frame():
    run = simulate_school()
    measures = Measures(run)
    stage = build_video_scene(bpy.context)
    title, whole, jam, _, last, result = list_clips(stage, fingerprint(stage))
    assert "School" in list_words(stage, title.first)
    assert measures.jams[0].text in list_words(stage, jam.first)
    assert "The last person out" in list_words(stage, last.last)
    minutes, seconds = divmod(round(measures.evacuation_time), 60)
    assert f"Everyone is out in {minutes} min {seconds} s" in list_words(stage, result.first)
    assert "jam" not in list_words(stage, whole.last)
    assert (jam.step, last.step, whole.step > 5) == (1, 1, True)
    assert measures.jams[0].start <= jam.first / 24 <= measures.jams[0].end

    def find_in_picture(frame):
        """The foot, the head and the count of vertices of everyone in the picture."""
        ends = [
            (in_picture(stage, m[:3, 3]), in_picture(stage, c[c[:, 2].argmax()]), len(c))
            for m, c, _ in bodies(frame, stage)
        ]
        return [each for each in ends if 0 < each[1].x < 1 and 0 < each[1].y < 1 and each[1].z > 0]

    far = find_in_picture(whole.first)
    assert len(far) >= run.people and max(count for *_, count in far) < 300
    assert np.ptp([head.x for _, head, _ in far]) > 0.8
    close = [head.y - foot.y for foot, head, count in find_in_picture(jam.first + 30) if count > 1000]
    assert len(close) > 20 and np.median(close) > 0.15
    assert max(head.y - foot.y for foot, head, _ in find_in_picture(last.last)) > 0.3


def test_no_head_fills_the_view_and_nothing_covers_whoever_is_followed():
    simulate_school()
    look = bpy.context.scene.footfall_look
    look.camera = "eyes"
    stage = build_video_scene(bpy.context)
    for frame in np.linspace(stage.frame_start, stage.frame_end, 8).round():
        tops = np.array([corners[corners[:, 2].argmax()] for _, corners, _ in bodies(frame, stage)])
        away = tops - np.array(evaluated(stage, stage.camera).matrix_world.translation)
        assert np.linalg.norm(away, axis=1).min() > 0.4
    look.camera = "follow"
    stage = build_video_scene(bpy.context)
    storeys = [obj for obj in stage.objects if obj.name.startswith("Footfall Storey")]
    for frame in np.linspace(stage.frame_start, stage.frame_end, 40).round():
        stage.frame_set(int(frame))
        head = evaluated(stage, stage.objects["Footfall Pointer"]).matrix_world.translation.copy()
        head.z += 1.5
        towards = evaluated(stage, stage.camera).matrix_world.translation - head
        for obj in storeys:
            shown = evaluated(stage, obj)
            assert not len(shown.data.polygons) or not shown.ray_cast(head - obj.location, towards)[0]


def test_a_run_that_does_not_empty_says_so_and_shows_no_last_person(scene):
    run = lanes()
    show(replace(run, warnings=("Something is in doubt.",)))
    stage = build_video_scene(bpy.context)
    title, whole, result = list_clips(stage, fingerprint(stage))
    words = list_words(stage, result.first)
    assert ("2 of 3 are out after 8 s" in words, "1 warning" in words, "Everyone" in words) == (
        True,
        True,
        False,
    )
    assert (title.repeats, whole.frames[0]) == (43, 1)


@pytest.mark.parametrize("start", [0, 1, 500])
@pytest.mark.parametrize(("frames", "dt"), [(1, 0.1), (2, 0.04), (30, 5.0)])
def test_any_run_has_a_story_that_goes_forward(scene, start, frames, dt):
    scene.frame_start = start
    show(
        Run.from_rows(
            np.zeros(frames, int), np.arange(frames), np.outer(np.arange(frames), (dt, 0, 0)), dt=dt
        )
    )
    stage = build_video_scene(bpy.context)
    shown = [frame for clip in list_clips(stage, fingerprint(stage)) for frame in clip.frames]
    assert shown == sorted(set(shown)) and len(shown) > 2 and shown[0] >= 0


def test_settings_from_before_the_story_give_the_overview(scene):
    assert (choose_camera(scene), choose_camera(scene, is_still=True)) == ("story", "overview")
    scene.footfall.speed_up = 12
    assert choose_camera(scene) == "overview"
    scene.footfall.speed_up, scene.footfall_look.camera = 0, "overview"
    assert choose_camera(scene) == "overview"
    scene.footfall_look.story = "on"
    assert choose_camera(scene, is_still=True) == "story"


def test_an_edit_gives_plain_frames_and_a_new_range_gives_that_range(scene):
    show(lanes())
    stage = build_video_scene(bpy.context)
    assert any(clip.moving for clip in list_clips(stage, fingerprint(stage)))
    scene.objects["Person 1"].delta_location.y = 3
    clips = list_clips(stage, fingerprint(stage))
    assert (len(clips), any(clip.moving for clip in clips)) == (3, False)
    stage.frame_end = 20
    assert [clip.frames for clip in list_clips(stage, fingerprint(stage))] == [range(21)]


@needs_opengl
@pytest.mark.parametrize(("story", "bake"), [("on", "keyframes"), ("off", "nodes")])
def test_layers_give_the_picture_that_a_plain_render_gives(scene, tmp_path, story, bake):
    add_mesh("Floor", box((-2, 10), (-2, 6), (-0.2, 0)))
    add_mesh("Wall facing inward", box((3, 5), (0.5, 0.7), (0, 2))[:, ::-1])
    show(lanes([1.1, 1.3, 1.6]), story=story, bake=bake, width=256, height=144)
    scene.footfall.speed_up = 12
    stage = build_video_scene(bpy.context)
    edits = json.loads(stage[EDITS_KEY])
    clips = [
        (first, min(last, first + 5 * step), step, 2, moving)
        for first, last, step, _, moving in edits["clips"]
    ]
    for name, checksum in (("layered", edits["checksum"]), ("plain", "")):
        stage[EDITS_KEY] = json.dumps(edits | {"clips": clips, "checksum": checksum})
        (tmp_path / name).mkdir()
        render_video(bpy.context, tmp_path / name / "frame.png")
    layered, plain = read_pictures(tmp_path / "layered"), read_pictures(tmp_path / "plain")
    assert np.array_equal(layered[::2], layered[1::2]) and len(layered) >= 12
    assert 0 < np.abs(layered - plain).mean() < 1.5
    assert (np.abs(layered - plain).max(axis=3) > 90).mean() < 0.001


@needs_opengl
def test_a_wall_shades_the_floor_in_a_draft(scene, tmp_path):
    add_mesh("Floor", box((-2, 10), (-2, 6), (-0.2, 0)))
    add_mesh("Pillar", box((4, 5), (0.5, 1.5), (0, 3)))
    show(lanes(), camera="overview", width=480, height=270, captions=False)
    render_video(bpy.context, tmp_path / "still.png", still_at=0)
    (picture,) = read_pictures(tmp_path)
    stage = build_video_scene(bpy.context)
    free, beside = (
        picture[round(270 * (1 - y)), round(480 * x)].mean()
        for x, y, _ in (in_picture(stage, place) for place in ((7, 3, 0), (5.25, 1.3, 0)))
    )
    assert beside < 0.9 * free


@settings(max_examples=25)
@given(seed=st.integers(0, 1000), rows=st.integers(2, 9), columns=st.integers(2, 9))
def test_merging_is_a_weighted_mean_of_light(seed, rows, columns):
    chance = np.random.default_rng(seed)
    plate = chance.integers(0, 256, (rows, columns, 4), np.uint8)
    empty = np.full((2 * rows, 2 * columns, 4), (1, 2, 3, 255), np.uint8)
    is_person = chance.random((2 * rows, 2 * columns, 1)) < chance.random()
    peopled = np.where(is_person, chance.integers(30, 256, empty.shape, np.uint8), empty)

    def weigh(samples):
        padded = np.pad(samples, ((1, 1), (1, 1), (0, 0)), "edge")
        windows = np.lib.stride_tricks.sliding_window_view(padded, (4, 4), (0, 1))[::2, ::2]
        return (windows * np.outer((1, 2, 2, 1), (1, 2, 2, 1))).sum(axis=(3, 4)) / 36

    expected = np.sqrt(weigh(is_person * peopled**2.0) + (1 - weigh(is_person * 1.0)) * plate**2.0)
    merge(*(each.view(np.uint32)[..., 0] for each in (plate, empty, peopled)))
    assert np.abs(plate - expected)[..., :3].max() < 3
