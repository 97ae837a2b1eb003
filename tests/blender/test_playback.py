import bpy
import numpy as np
import pytest

from footfall.look.stage import build_stage
from footfall.playback.baking import baked_run
from scenes import add_mesh, add_room, data_names, people_shown
from shapes import SAMPLES, box, track
from simcore import Run, read_run, write_run


def import_circle(folder):
    """Person 4 walks round a circle and up a ramp from 1 s to 9 s; person 8 stands all along."""
    frame = np.arange(10, 91)
    angle = frame * 0.1
    path = np.column_stack([1.3 * np.cos(angle), 1.3 * np.sin(angle), angle / 10])
    ids, frames = np.repeat([4, 8], [81, 101]), np.append(frame, np.arange(101))
    run = Run.from_rows(ids, frames, np.vstack([path, np.full((101, 3), 5.0)]), dt=0.1)
    write_run(run, folder / "circle.npz")
    assert bpy.ops.footfall.import_run(filepath=str(folder / "circle.npz")) == {"FINISHED"}
    return run


@pytest.mark.parametrize(("fps", "base", "unit"), [(24, 1, 1), (30, 1.001, 0.01), (60, 1, 1)])
def test_people_are_in_place_in_true_time_facing_their_way(scene, tmp_path, fps, base, unit):
    scene.render.fps, scene.render.fps_base, scene.unit_settings.scale_length = fps, base, unit
    scene.frame_start = 11
    run = import_circle(tmp_path)
    for time, place in zip(*track(run), strict=True):
        matrix = people_shown(11 + time * fps / base)[4]
        assert np.linalg.norm(matrix[:3, 3] * unit - place) < 0.02
        assert matrix[:2, 0] @ (-np.sin(time), np.cos(time)) > 0.97
    assert [sorted(people_shown(11 + time * fps / base)) for time in (0.9, 5, 9.1)] == [[8], [4, 8], [8]]


def test_people_share_a_human_sized_mesh_that_stands_on_the_floor(scene, tmp_path):
    import_circle(tmp_path)
    (mesh,) = {obj.data for obj in scene.objects}
    corners = np.array([vertex.co for vertex in mesh.vertices])
    assert (corners[:, 2].min(), corners[:, 2].max()) == pytest.approx((0, 1.75))
    assert 0.4 < np.ptp(corners[:, 1]) < 0.6


def test_an_exported_run_imports_to_the_same_places(scene, tmp_path):
    run = import_circle(tmp_path)
    bpy.ops.footfall.export_run(filepath=str(tmp_path / "output.txt"))
    bpy.ops.footfall.import_run(filepath=str(tmp_path / "output.txt"))
    assert np.allclose(
        baked_run(scene).at_frame(round(6 / baked_run(scene).dt))[1], run.at_frame(60)[1], atol=1e-3
    )
    assert len(scene.objects) == 2


def test_clear_removes_all_that_was_made_and_nothing_else(scene):
    add_room()
    before, settings = data_names(), (scene.frame_end, scene.render.engine, scene.camera)
    for _ in range(2):
        assert bpy.ops.footfall.simulate() == {"FINISHED"}
        build_stage(bpy.context)
    assert baked_run(scene).summary()["remaining"] == 0
    assert len(bpy.data.scenes) == 2
    bpy.ops.footfall.clear()
    assert data_names() == before
    assert (scene.frame_end, scene.render.engine, scene.camera) == settings


def test_the_users_object_in_the_runs_collection_survives(scene):
    bpy.ops.footfall.import_run(filepath=str(SAMPLES / "run_v1.npz"))
    add_mesh("Mine", box((0, 1), (0, 1), (0, 1)), bpy.data.collections["Footfall Run"])
    bpy.ops.footfall.clear()
    assert scene.objects.keys() == ["Mine"]


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda: bpy.data.objects.remove(bpy.data.objects["Out"]), "no exit"),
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
    assert session.error and session.error in str(raised.value)
    assert data_names() == before
    assert baked_run(scene).frames == read_run(SAMPLES / "run_v1.npz").frames
