"""Real bodies, and feet that stay where they are set down."""

import bpy
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from benchmarks.feet import list_shoes, measure_feet
from footfall import compat
from footfall.actions.measure import get_measures
from footfall.actions.simulate import show_run
from footfall.playback.figures import lacks_bodies
from footfall.playback.motion import Motion
from footfall.playback.walking import body_file
from footfall.playback.walking.floors import Floors
from footfall.playback.walking.gait import plan_gait
from footfall.playback.walking.ticks import TICK
from footfall.playback.walking.troupe import cast_troupe
from footfall.scene.building import read_parts
from footfall.scene.markers import add_group
from footfall.video.scene import build_video_scene
from runs import bodies, lanes, show
from scenes import SCHOOL, add_mesh
from shapes import box
from simcore import Group, Run
from simcore.run import Layout

both_bakes = pytest.mark.parametrize("bake", ["keyframes", "nodes"])
GROUND = box((-50, 50), (-50, 50), (-1, 0))


def walk(*paths, dt=0.1, **fields):
    ids = np.concatenate([np.full(len(path), number) for number, path in enumerate(paths)])
    frames = np.concatenate([np.arange(len(path)) for path in paths])
    return Run.from_rows(ids, frames, np.vstack(paths).astype(float), dt=dt, **fields)


def straight(speed, y=0.0, seconds=8):
    return np.column_stack(
        [speed * np.arange(10 * seconds) / 10, np.full(10 * seconds, y), np.zeros(10 * seconds)]
    )


def check_planted(feet, most=0.1):
    assert np.percentile(feet.slide, 95) < most
    assert feet.whole_foot.mean() < most
    assert (np.abs(feet.gap) < 0.03).mean() >= 0.95


def test_there_are_women_men_children_and_old_people_of_about_2500_triangles():
    real = body_file.read_bodies(body_file.BODY_FILE)
    assert {body.age for body in real} == {"adult", "child", "elderly"}
    assert all(2200 < len(body.skin.faces) < 2800 for body in real)
    assert len({body.colours["skin"] for body in real}) > 12
    for body in real:
        assert body.skin.weights.sum(axis=1) == pytest.approx(1, abs=1e-5)
        assert body.skin.vertices[:, 2].min() == pytest.approx(0, abs=1e-6)


def test_a_groups_profile_or_the_setting_decides_how_old_people_look(scene):
    def heights():
        return np.array([corners[:, 2].max() for _, corners, _ in bodies(1)])

    add_group(scene, Group(name="slow", count=5, profile="child"), {}, [0.0])
    run = show(lanes([0.9] * 6 + [1.2] * 6))
    assert heights()[:6].max() < 1.5 < heights()[6:].min()
    show(run, ages="adult")
    assert heights().min() > 1.45


def test_people_who_were_baked_in_a_hurry_get_bodies_for_the_video_and_keep_their_measures(scene):
    show_run(lanes(), scene, is_hurried=True)
    measures = get_measures(scene)
    assert all(len(corners) < 250 for _, corners, _ in bodies(5))
    build_video_scene(bpy.context)
    assert all(len(corners) > 1000 for _, corners, _ in bodies(5))
    assert get_measures(scene) == measures is not None


@both_bakes
def test_a_large_crowd_has_real_bodies_only_near_the_videos_camera(scene, bake, monkeypatch):
    monkeypatch.setattr("footfall.playback.figures.DETAILED_UP_TO", 5)
    show(lanes([1.0] * 12), bake=bake, camera="follow", person=0)
    assert not any(len(corners) > 1000 for _, corners, _ in bodies(30))
    is_real = [len(corners) > 1000 for _, corners, _ in bodies(30, build_video_scene(bpy.context))]
    assert is_real[:6] == [True] * 6 and is_real[8:] == [False] * 4


def test_an_install_without_bodies_has_simple_figures_that_plant_their_feet(scene, tmp_path, monkeypatch):
    monkeypatch.setattr(body_file, "BODY_FILE", tmp_path / "absent.npz")
    show(lanes())
    assert lacks_bodies(scene)
    assert all(len(corners) < 250 for _, corners, _ in bodies(5))
    check_planted(measure_feet(scene, range(10, 100, 3), GROUND))


@both_bakes
def test_feet_stay_planted_at_any_pace_through_turns_and_stops(scene, bake):
    seconds = np.arange(80) / 10
    turning = np.column_stack([0.8 * np.cos(seconds), 8 + 0.8 * np.sin(seconds), 0 * seconds])
    stopping = straight(1, 12)
    stopping[:, 0] = np.cumsum(np.maximum(1.3 * np.sin(1.5 * seconds), 0)) / 10
    for path in (straight(0.15), straight(0.7), straight(1.6), turning, stopping):
        show(walk(path), bake=bake)
        check_planted(measure_feet(scene, range(5, 180, 5), GROUND))


def test_a_runner_leaves_the_ground_and_a_walker_never_does(scene):
    show(walk(straight(1.3), straight(3.2, 3)))
    lowest = np.array([[corners[:, 2].min() for _, corners, _ in bodies(frame)] for frame in range(40, 90)])
    assert lowest[:, 0].max() < 0.005
    assert 0.1 < (lowest[:, 1] > 0.02).mean() < 0.5
    assert lowest.min() > -0.015


@pytest.mark.parametrize(
    ("riser", "going", "speed"), [(0.15, 0.33, 0.7), (0.19, 0.25, -0.5), (0.002, 0.02, 1.1)]
)
def test_feet_land_on_the_treads_of_any_stair_and_on_a_ramp(scene, riser, going, speed):
    count = round(4 / going)
    treads = [box((step * going, 20), (-1, 1), (step * riser, (step + 1) * riser)) for step in range(count)]
    add_mesh("Stair", triangles := np.concatenate([GROUND, *treads]))
    x = np.arange(-1, 5, abs(speed) / 10)[:: int(np.sign(speed))]
    show(walk(np.column_stack([x, 0 * x, np.clip(x / going + 0.5, 0, count) * riser])))
    check_planted(measure_feet(scene, range(2, scene.frame_end - 2, 2), triangles))


@both_bakes
def test_feet_stay_planted_in_the_schools_crowd(bake):
    bpy.ops.wm.open_mainfile(filepath=str(SCHOOL))
    scene = bpy.context.scene
    scene.footfall_look.bake = bake
    bpy.ops.footfall.simulate()
    feet = measure_feet(
        scene, (200, 600), np.concatenate([part.triangles for part in read_parts(bpy.context)])
    )
    assert feet.on_stair.sum() > 50
    for chosen in (feet.on_stair, ~feet.on_stair):
        check_planted(type(feet)(*(values[chosen] for values in feet)))


def test_someone_who_waits_looks_about_with_their_feet_still(scene):
    show(walk(straight(0, seconds=20)))
    shoes = np.array([list_shoes(scene, frame)[1][0] for frame in range(1, 470, 24)])
    shapes = np.array([bodies(frame)[0][1] for frame in range(1, 470, 24)])
    nose = shapes[:, np.argmax(shapes[0, :, 0] * (shapes[0, :, 2] > 0.88 * shapes[0, :, 2].max()))]
    assert np.ptp(shoes, axis=0).max() < 0.002
    assert np.ptp(nose[:, 1]) > 0.1


def test_shoulders_turn_in_a_narrow_gap(scene):
    walls = np.array([(3, y, 5, y, 0, 0) for y in (-0.26, 0.26)])
    show(walk(straight(1), layout=Layout(lines=walls)))
    free, squeezed = (
        np.ptp(corners[np.abs(corners[:, 2] - 1.35) < 0.1, 1]) for _, corners, _ in (*bodies(25), *bodies(97))
    )
    assert squeezed < 0.85 * free


def test_a_person_whose_keys_are_moved_in_time_takes_their_walk_along(scene):
    show(lanes(), bake="keyframes")
    before = bodies(40)[1][1]
    for curve in compat.curves_of(scene.objects["Person 1"]):
        for key in curve.keyframe_points:
            key.co.x += 31
    assert bodies(71)[1][1] == pytest.approx(before, abs=1e-3)


@settings(max_examples=40)
@given(
    seed=st.integers(0, 10_000),
    dt=st.sampled_from([0.03, 0.1, 0.4, 2.0]),
    haste=st.sampled_from([0, 0.1, 1, 30]),
)
def test_footsteps_are_in_order_and_cover_every_stay_of_any_run(seed, dt, haste):
    chance = np.random.default_rng(seed)
    person, frame = np.nonzero((chance.random((3, 60)) < 0.93) | np.eye(3, 60, dtype=bool))
    run = Run.from_rows(
        person, frame, np.cumsum(chance.normal(0, haste * dt, (len(frame), 3)), axis=0), dt=dt
    )
    motion = Motion.of(run)
    gait = plan_gait(motion, cast_troupe(run, {}, "all", wants_real=True), Floors(GROUND))
    assert all(np.isfinite(values).all() for values in (*gait[:4], *gait.feet[0], *gait.feet[1]))
    for zero, (start, end) in zip(gait.zero, motion.segments * dt, strict=True):
        ticks = np.arange(np.floor(start / TICK), np.floor(end / TICK) + 1).astype(int)
        for foot in gait.feet:
            last = foot.latest[zero + ticks]
            landed, (rises, lifts, lands) = foot.timing[last, 2], foot.timing[last + 1].T
            assert (landed <= ticks * TICK + 1e-6).all() and (ticks * TICK < lands + 1e-6).all()
            assert ((landed < rises) & (rises < lifts) & (lifts < lands)).all()
