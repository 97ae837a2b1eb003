import re

import bpy
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from characters import add_rigged_walker
from footfall.blender.datablocks import DataOwner
from footfall.blender.nodes import Graph, add_modifier
from footfall.playback import budget, figures
from footfall.playback.bake import load_baked_run
from footfall.playback.colours import make_legend
from footfall.video.scene import build_video_scene
from runs import bodies, circle, lanes, places, show, slip_of_feet
from scenes import add_mesh, add_room, data_names
from shapes import SAMPLES, box, track
from simcore import InputError, Run, read_run, write_run
from simcore.analysis.density import compute_local_density

both_bakes = pytest.mark.parametrize("bake", ["keyframes", "nodes"])


def import_circle(folder):
    write_run(run := circle(), folder / "circle.npz")
    assert bpy.ops.footfall.import_run(filepath=str(folder / "circle.npz")) == {"FINISHED"}
    return run


def orphans():
    return [block for block in bpy.data.user_map() if not block.users]


@both_bakes
@pytest.mark.parametrize(("fps", "base", "unit"), [(24, 1, 1), (30, 1.001, 0.01), (60, 1, 1)])
def test_people_are_in_place_in_true_time_upright_and_facing_their_way(scene, bake, fps, base, unit):
    scene.render.fps, scene.render.fps_base, scene.unit_settings.scale_length = fps, base, unit
    scene.frame_start = 11
    run = show(circle(), bake=bake)
    for time, place in zip(*track(run), strict=True):
        matrix = bodies(11 + time * fps / base)[0][0]
        axes = matrix[:3, :3] / np.linalg.norm(matrix[:3, 0])
        assert np.linalg.norm(matrix[:3, 3] * unit - place) < 0.02
        assert axes[:2, 0] @ (-np.sin(time), np.cos(time)) > 0.97
        assert axes[2, 2] == pytest.approx(1)
    assert [len(bodies(11 + time * fps / base)) for time in (0.9, 5, 9.1)] == [1, 2, 1]


@both_bakes
@settings(max_examples=8)
@given(seed=st.integers(0, 1000), dt=st.sampled_from([0.03, 0.1, 1.0]), there=st.floats(0.1, 1))
def test_people_who_come_and_go_are_shown_exactly_when_present(scene, bake, seed, dt, there):
    chance = np.random.default_rng(seed)
    person, frame = np.nonzero((chance.random((4, 25)) < there) | np.eye(4, 25, dtype=bool))
    where = chance.random((len(person), 3)) + person[:, None] * [0, 2, 0]
    run = show(Run.from_rows(person * 7, frame, where, dt=dt), bake=bake)
    for frame in chance.permutation(run.frames)[:8]:
        assert places(1 + frame * dt * 24) == pytest.approx(run.at_frame(frame)[1], abs=0.02)


def test_people_share_a_few_human_sized_meshes_and_differ_in_height(scene):
    show(lanes([1.0] * 40))
    assert 8 < len({obj.data for obj in scene.objects}) <= 14
    shapes = [corners for _, corners, _ in bodies(1)]
    heights = [corners[:, 2].max() for corners in shapes]
    assert 1.4 < min(heights) < max(heights) - 0.2 < 1.7
    assert all(0.4 < np.ptp(corners[:, 1]) < 0.7 for corners in shapes)
    assert all(abs(corners[:, 2].min()) < 5e-3 for corners in shapes)


@both_bakes
def test_a_crowd_too_large_for_footsteps_does_not_skate_and_the_still_stand(scene, bake, monkeypatch):
    monkeypatch.setattr(figures, "_MAX_WALKING", 1)
    show(lanes(), bake=bake)
    assert slip_of_feet(range(10, 110, 2)).max() < 0.1
    show(circle())
    assert np.array_equal(bodies(30)[1][1], bodies(37)[1][1])
    assert np.ptp(bodies(30)[1][1][:, 0]) < 0.4


@both_bakes
def test_colours_follow_the_legend_with_no_new_bake(scene, bake):
    run = show(lanes(), bake=bake)
    before = list(scene.objects)
    for meaning, expected in (
        ("speed", [1, 4, 5]),
        ("group", [0, 1, 1]),
        ("exit", [1, 0, 0]),
        ("density", [0] * 3),
    ):
        scene.footfall_look.colour_by = meaning
        worn = [colour for *_, used in bodies(50) for name, colour in used.items() if "Colour" in name]
        assert np.allclose(worn, np.take(make_legend(run, meaning).colours, expected, axis=0))
    assert list(scene.objects) == before


@pytest.mark.parametrize("density", [0.5, 1, 4])
def test_local_density_is_that_of_a_lattice_and_ignores_other_floors_and_times(density):
    plan = np.mgrid[:30, :30].reshape(2, -1).T / density**0.5
    position = np.vstack([np.column_stack([plan, np.full(900, z)]) for z in (0, 3, 0)])
    # People count themselves, which adds up to one in a square of 4 m².
    inner = np.tile(((plan > 3) & (plan < plan.max() - 3)).all(axis=1), 3)
    assert compute_local_density(np.repeat([0, 0, 1], 900), position, np.zeros(3))[
        inner
    ].mean() == pytest.approx(density, abs=0.25)


def test_a_large_crowd_is_one_object_with_named_attributes(scene):
    show(lanes([0.4] * 250 + [1.6] * 251, seconds=6))
    (crowd,) = scene.objects
    graph = Graph(DataOwner("test"), "Vertices")
    add_modifier(crowd, graph.finish(graph("PointsToVertices", graph("InstancesToPoints", graph.geometry))))
    scene.frame_set(30)
    attributes = crowd.evaluated_get(bpy.context.evaluated_depsgraph_get()).data.attributes
    for name, expected in {"speed": (0.4, 1.6), "group": (0, 1), "exit": (-1, 0), "person": (0, 500)}.items():
        assert [attributes[name].data[at].value for at in (0, 500)] == pytest.approx(expected, abs=1e-3)
    assert attributes["density"].data[9].value == pytest.approx(0.25)


def test_a_bake_too_large_for_memory_names_a_setting_that_fits(scene, monkeypatch):
    run = show(lanes())
    before = data_names()
    monkeypatch.setattr(budget, "free_memory", lambda: 12_000)
    with pytest.raises(InputError, match=r"Bake to Nodes .* Sample Interval") as refusal:
        show(run, bake="keyframes")
    assert data_names() == before
    show(
        run,
        bake="nodes",
        sample_interval=float(re.findall(r"--sample-interval ([\d.]+)", str(refusal.value))[0]),
    )
    assert places(49) == pytest.approx(run.at_frame(20)[1], abs=0.02)


@both_bakes
def test_a_rigged_character_walks_without_skating_and_is_left_as_it_was(scene, bake):
    rig = add_rigged_walker()
    rig.hide_viewport = True
    before = data_names()
    show(lanes(), bake=bake, figure_object=rig)
    corners = bodies(20)[0][1]
    assert (np.ptp(corners[:, 1]), corners[:, 2].max()) == pytest.approx((0.5, 1.75), rel=0.05)
    assert slip_of_feet(range(10, 110, 2)).max() < 0.1
    bpy.ops.footfall.clear()
    assert (data_names(), rig.hide_viewport) == (before, True)


@both_bakes
def test_a_collection_gives_a_figure_for_each_object_and_an_empty_one_is_refused(scene, bake):
    posts = bpy.data.collections.new("Figures")
    run = show(lanes([1.0] * 12), bake=bake, figure="markers")
    scene.footfall_look.figure_collection = posts
    with pytest.raises(RuntimeError, match="'Figures' has no faces"):
        bpy.ops.footfall.bake()
    assert len(bodies(5)) == run.people
    for height in (1, 2):
        add_mesh("Post", box((5, 5.2), (0, 0.2), (0, height)), posts)
    bpy.ops.footfall.bake()
    assert {round(corners[:, 2].max()) for _, corners, _ in bodies(5)} == {1, 2}
    assert all(
        np.allclose(corners.mean(axis=0)[:2], matrix[:2, 3], atol=0.05) for matrix, corners, _ in bodies(5)
    )


def test_keyframed_people_follow_the_same_paths_through_gltf(scene, tmp_path):
    run = show(circle())
    bpy.ops.export_scene.gltf(filepath=str(tmp_path / "crowd.glb"))
    bpy.ops.footfall.clear()
    bpy.ops.import_scene.gltf(filepath=str(tmp_path / "crowd.glb"))
    walker = scene.objects["Person 4"]
    for time, place in zip(*track(run), strict=True):
        scene.frame_set(int(1 + time * 24), subframe=time * 24 % 1)
        assert np.linalg.norm(np.array(walker.matrix_world.translation) - place) < 0.03
    assert len(walker.data.polygons) > 200


def test_two_runs_are_kept_in_one_file(scene, tmp_path):
    first = show(lanes(), bake="nodes")
    bpy.ops.footfall.keep_run()
    second = show(circle(), bake="keyframes")
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "two.blend"))
    bpy.ops.wm.open_mainfile(filepath=str(tmp_path / "two.blend"))
    assert places(49) == pytest.approx(second.at_frame(20)[1], abs=0.02)
    for run in (first, second, first):
        (kept,) = [each.name for each in bpy.data.collections if each.name.startswith("Kept")]
        bpy.ops.footfall.use_run(name=kept)
        assert places(49) == pytest.approx(run.at_frame(20)[1], abs=0.02)
    bpy.ops.footfall.clear()
    bpy.ops.footfall.use_run(name=bpy.data.collections[0].name)
    assert load_baked_run(bpy.context.scene).people == second.people
    assert not orphans()


@pytest.mark.parametrize("kind", ["LINK_COPY", "FULL_COPY"])
def test_clearing_a_copy_of_the_scene_leaves_the_original(scene, kind):
    show(lanes())
    bpy.ops.scene.new(type=kind)
    bpy.ops.footfall.clear()
    assert (len(bpy.context.scene.objects), len(places(10, scene))) == (0, 3)


def test_an_exported_run_imports_to_the_same_places(scene, tmp_path):
    run = import_circle(tmp_path)
    bpy.ops.footfall.export_run(filepath=str(tmp_path / "output.txt"))
    bpy.ops.footfall.import_run(filepath=str(tmp_path / "output.txt"))
    assert np.allclose(
        load_baked_run(scene).at_frame(round(6 / load_baked_run(scene).dt))[1], run.at_frame(60)[1], atol=1e-3
    )
    assert len(scene.objects) == 2


@both_bakes
def test_clear_removes_all_that_was_made_and_nothing_else(scene, bake):
    add_room()
    look = scene.footfall_look
    look.bake, look.trails, look.heat_map, look.camera = bake, True, True, "follow"
    before, settings = data_names(), (scene.frame_end, scene.render.engine, scene.camera)
    for _ in range(2):
        assert bpy.ops.footfall.simulate() == {"FINISHED"}
        build_video_scene(bpy.context)
    assert load_baked_run(scene).summary()["remaining"] == 0
    assert len(bpy.data.scenes) == 2
    assert not orphans()
    bpy.ops.footfall.clear()
    assert data_names() == before
    assert not orphans()
    assert (scene.frame_end, scene.render.engine, scene.camera) == settings


def test_a_runs_own_walls_are_drawn_only_where_there_is_no_model(scene):
    run = show(read_run(SAMPLES / "run_v1.npz"))
    bpy.ops.footfall.bake()
    (walls,) = [obj for obj in scene.objects if "footfall_id" not in obj]
    assert walls.dimensions.x == pytest.approx(np.ptp(run.layout.lines[:, 0]), abs=0.7)
    add_mesh("Mine", box((0, 1), (0, 1), (0, 1)))
    show(run)
    assert [obj.name for obj in scene.objects if "footfall_id" not in obj] == ["Mine"]


def test_the_users_object_in_the_runs_collection_survives(scene):
    bpy.ops.footfall.import_run(filepath=str(SAMPLES / "run_v1.npz"))
    add_mesh("Mine", box((0, 1), (0, 1), (0, 1)), bpy.data.collections["Footfall Run"])
    bpy.ops.footfall.clear()
    assert scene.objects.keys() == ["Mine"]


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda: bpy.data.objects.remove(bpy.data.objects["Room"]), "no floor"),
        (lambda: setattr(bpy.data.objects["Out"], "location", (40, 3, 0)), "'Out' .* off the floor"),
        (lambda: setattr(bpy.context.scene.footfall, "people", 5000), "5,000 people, and only"),
    ],
)
def test_bad_input_is_shown_and_changes_nothing(scene, spoil, message):
    from footfall.ui import session

    add_room()
    bpy.ops.footfall.import_run(filepath=str(SAMPLES / "run_v1.npz"))
    spoil()
    before = data_names()
    with pytest.raises(RuntimeError, match=message) as raised:
        bpy.ops.footfall.simulate()
    assert session.work.error and session.work.error in str(raised.value)
    assert data_names() == before
    assert load_baked_run(scene).frames == read_run(SAMPLES / "run_v1.npz").frames
