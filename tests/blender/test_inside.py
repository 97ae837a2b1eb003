"""The view inside the building, and what is changed by clicking in it. tests/window looks at the picture."""

import math

import bpy
import numpy as np
import pytest

import footfall
from footfall.actions.comparison import get_comparison
from footfall.actions.engine import Engine
from footfall.actions.measure import get_measures
from footfall.actions.places import click, find_picked
from footfall.actions.simulate import start_simulation_task
from footfall.inside.framing import list_viewports
from footfall.inside.interior import get_shown_interior
from footfall.inside.marks import SHUT
from footfall.inside.picking import Ray
from footfall.inside.survey import get_survey
from footfall.inside.view import SIDE_BY_SIDE, get_view
from footfall.playback.bake import load_baked_run, needs_new_bake
from footfall.playback.crowd import crowd_in
from footfall.scene.digest import digest_scene
from footfall.scene.markers import add_group, markers
from footfall.storage import get_run_collection
from footfall.ui.drawing.scenery import collect_marks
from footfall.ui.freshness import judge
from processes import wait_for
from scenes import SCHOOL, add_mesh, people_shown
from shapes import box, list_cubes_of_flat, rectangle
from simcore import Group

WEST_ROOM, WEST_DOOR, WEST_EXIT, EAST_EXIT = (3, 3, 0), (3, 6.1, 0), (-0.1, 7.2, 0), (13.1, 7.2, 0)


def add_flat(scale=1.0):
    bpy.context.scene.unit_settings.scale_length = scale
    return [add_mesh("Cube", box(*cube) / scale) for cube in list_cubes_of_flat()]


def save_simulated(folder):
    bpy.ops.footfall.simulate()
    bpy.ops.footfall.show_storey()
    bpy.ops.wm.save_as_mainfile(filepath=str(folder / "saved.blend"))
    return str(folder / "saved.blend")


@pytest.fixture(scope="module")
def saved_flat(tmp_path_factory):
    bpy.ops.wm.read_homefile(use_empty=True, use_factory_startup=True)
    add_flat()
    return save_simulated(tmp_path_factory.mktemp("flat"))


@pytest.fixture(scope="module")
def saved_school(tmp_path_factory):
    bpy.ops.wm.open_mainfile(filepath=str(SCHOOL))
    bpy.context.scene.footfall.duration = 20
    bpy.context.scene.footfall_look.bake = "nodes"
    return save_simulated(tmp_path_factory.mktemp("school"))


def reopen(path):
    bpy.ops.wm.open_mainfile(filepath=path)
    judge(bpy.context)  # as the first drawing asks for
    return bpy.context.scene


@pytest.fixture
def flat(saved_flat):
    return reopen(saved_flat)


@pytest.fixture
def school(saved_school):
    return reopen(saved_school)


def interior():
    return get_shown_interior(bpy.context.scene)


def click_at(point):
    """From high above and a little to the south, through whatever covers the place."""
    direction = np.array([0, 0.2, -1.0])
    click(bpy.context, interior(), Ray(point - 50 * direction, direction), 0.05)
    return find_picked(bpy.context)


def labels():
    judge(bpy.context)
    return {label.text: label for label in collect_marks(bpy.context, interior(), 0).labels}


def describe_users_objects(scene):
    return {
        obj.name: (
            obj.hide_viewport, obj.hide_render, obj.hide_get(), obj.display_type, len(obj.modifiers),
            np.array(obj.matrix_world).tolist(), [tuple(vertex.co) for vertex in obj.data.vertices],
        )
        for obj in scene.objects
        if obj.name.startswith("Cube")
    }  # fmt: skip


def test_a_storey_is_cut_at_waist_height_and_switching_changes_no_data(school):
    before = digest_scene(bpy.context), len(bpy.data.objects)
    for storey, height in enumerate(load_baked_run(school).layout.storeys):
        bpy.ops.footfall.show_storey(storey=storey + 1)
        assert list(interior().list_shown(get_view(school).storey)) == [storey]
        floor, wall, *_ = interior().model.paint(storey, ())
        assert floor.triangles[:, :, 2].max() == pytest.approx(height, abs=0.1)
        assert wall.triangles[:, :, 2].max() == pytest.approx(height + 0.95, abs=0.02)
    bpy.ops.footfall.show_storey(view="WHOLE")
    assert interior() is None
    assert (digest_scene(bpy.context), len(bpy.data.objects)) == before
    with pytest.raises(RuntimeError, match="no storey 9"):
        bpy.ops.footfall.show_storey(storey=9)


def test_side_by_side_a_click_meets_the_storey_that_is_drawn_there(school):
    bpy.ops.footfall.show_storey(view="SIDE_BY_SIDE")
    survey = get_survey(school)
    shifts = interior().list_shown(SIDE_BY_SIDE)
    large = [pair for pair in zip(survey.graph.rooms, survey.middles, strict=True) if pair[0].area > 40]
    assert len({round(room.z) for room, _ in large}) == 3
    for room, middle in large:
        assert click_at(middle + shifts[interior().storey_at(room.z)]).found == room


def test_the_people_of_a_room_that_has_a_group_are_that_groups(school):
    group = school.objects["Class 1.5"]
    total = judge(bpy.context).head_count.people
    bpy.ops.footfall.go_to(point=group.location)
    assert click_at(np.array(group.location)).own_group == group
    assert school.footfall_picked.people == group.footfall.count == 14 and bpy.context.active_object != group
    school.footfall_picked.people = 30
    assert (judge(bpy.context).head_count.people, markers(bpy.context, "ROOM")) == (total + 16, [])
    click_at(np.array(group.location))
    assert bpy.context.active_object == group


def test_a_new_marker_lands_on_the_floor_that_is_shown(school):
    heights = load_baked_run(school).layout.storeys
    x, y, _ = get_survey(school).middles[0]
    bpy.ops.footfall.show_storey(storey=2)
    for cursor in ((x, y, heights[1] + 1.4), (x, y, 40), (900, 0, heights[1])):
        school.cursor.location = cursor
        bpy.ops.footfall.add_people()
        place = np.array([bpy.context.active_object.location])
        assert place[0, 2] == pytest.approx(heights[1], abs=0.01) and interior().extent.holds(place)


def test_the_people_drawn_are_where_the_bake_has_them(flat):
    for frame in (1, 40.5, 100):
        baked = np.array([matrix for _, matrix in sorted(people_shown(frame).items())])
        drawn = interior().crowd.at((frame - 1) / flat.render.fps, "clothing")
        assert len(baked) and drawn.position == pytest.approx(baked[:, :3, 3], abs=0.021)
        assert np.cos(drawn.heading) == pytest.approx(baked[:, 0, 0] / baked[:, 2, 2], abs=0.1)


def test_going_inside_frames_the_crowd_and_a_jam_is_seen_from_above(flat):
    view = next(list_viewports(flat))[0].spaces.active.region_3d
    assert tuple(view.view_location) == pytest.approx((6.5, 4, 0), abs=4) and 10 < view.view_distance < 50
    click_at(WEST_ROOM)
    flat.footfall_picked.people = 30
    bpy.ops.footfall.simulate()
    bpy.ops.footfall.show_storey(view="WHOLE")
    bpy.ops.footfall.show_jam(rank=1)
    assert interior() is not None and find_picked(bpy.context).found.position == pytest.approx(
        WEST_DOOR, abs=0.15
    )
    assert np.array(view.view_rotation.to_matrix())[2, 2] > 0.95
    assert any(text.startswith("Jam 1, ") for text in labels())


@pytest.mark.parametrize("scale", [1.0, 0.01])
def test_a_room_is_filled_and_its_door_widened_without_touching_the_model(scene, scale):
    add_flat(scale)
    before = describe_users_objects(scene)
    bpy.ops.footfall.read_building()
    bpy.ops.footfall.show_storey()
    room = click_at(WEST_ROOM)
    assert room.found.area == pytest.approx(6.9 * 6, rel=0.03)
    scene.footfall_picked.people = 12
    scene.footfall_picked.people = 30
    assert "30 people" in labels()
    bpy.ops.footfall.simulate()
    first = load_baked_run(scene)
    assert first.people == 30 and (first.at_frame(0)[1][:, :2] < (6.9, 6)).all()
    assert get_comparison(scene).before is None

    assert click_at(WEST_DOOR).width == pytest.approx(0.8, abs=0.03)
    scene.footfall_picked.width = 1.6 / scale
    assert judge(bpy.context).is_outdated
    bpy.ops.footfall.simulate()
    assert not judge(bpy.context).is_outdated
    now, earlier = get_comparison(scene)
    assert (now.seconds, earlier.seconds) == (
        get_measures(scene)["evacuation_time"],
        first.summary()["evacuation_time"],
    )
    assert now.seconds < 0.8 * earlier.seconds
    assert find_picked(bpy.context).found.width == pytest.approx(1.6, abs=0.03)
    caps = interior().model.paint(0, get_survey(scene).reveals)[2].triangles.reshape(-1, 3)
    jambs = caps[(np.abs(caps[:, 1] - 6.1) < 0.15) & (np.abs(caps[:, 0] - 3) < 2), 0]
    assert np.abs(jambs - 3).min() == pytest.approx(0.8, abs=0.03)
    assert describe_users_objects(scene) == before


def test_simulating_again_with_no_change_keeps_the_comparison_and_clear_ends_it(flat):
    first = get_comparison(flat).now
    flat.footfall.people = 40
    for _ in range(2):
        bpy.ops.footfall.simulate()
        assert (get_comparison(flat).now.people, get_comparison(flat).before) == (40, first)
    assert crowd_in(get_run_collection(flat)) is None  # a script gets keyframes, inside or not
    bpy.ops.footfall.clear()
    assert (get_comparison(flat), get_survey(flat), interior()) == (None, None, None)


def test_a_shut_exit_looks_shut_and_nobody_takes_it(flat):
    name = click_at(WEST_EXIT).name
    bpy.ops.footfall.change_place(change="SHUT")
    assert labels()[f"{name}, shut"].colour == SHUT
    bpy.ops.footfall.simulate()
    run = load_baked_run(flat)
    assert run.summary()["remaining"] == 0 and (run.offset + run.origin)[:, 0].min() > 0
    assert click_at(WEST_ROOM).route[-1][0] > 13
    click_at(WEST_EXIT)
    bpy.ops.footfall.change_place(change="SHUT")
    assert not markers(bpy.context, "DOORWAY") and not any("shut" in text for text in labels())


def test_a_doorway_is_made_an_exit_or_none_but_the_last_exit_stays(flat):
    for place in (WEST_DOOR, WEST_EXIT, EAST_EXIT):
        click_at(place)
        bpy.ops.footfall.change_place(change="EXIT")
        bpy.context.view_layer.update()
    (exit,) = markers(bpy.context, "EXIT")
    assert click_at(WEST_DOOR).exit == exit
    with pytest.raises(RuntimeError, match="is the only exit"):
        bpy.ops.footfall.change_place(change="EXIT")
    bpy.ops.footfall.simulate()
    assert [(each["people"], round(each["position"][0])) for each in get_measures(flat)["exits"]] == [
        (load_baked_run(flat).people, 3)
    ]


def test_the_count_is_what_is_then_simulated_and_says_what_it_replaces(flat):
    def check(text):
        count = judge(bpy.context).head_count
        assert count.text == text.format(automatic)
        return count

    automatic = load_baked_run(flat).people
    check("{} people will be simulated.")
    click_at(WEST_ROOM)
    flat.footfall_picked.people = 30
    rest = check("30 people will be simulated, in place of the {} automatic ones.").other_rooms
    assert rest == round((13 * 2.2 + 5.9 * 6) / 10)
    bpy.ops.footfall.fill_rooms(people=rest)
    check(f"{30 + rest} people will be simulated.")
    bpy.ops.footfall.simulate()
    assert load_baked_run(flat).people == 30 + rest
    add_group(flat, Group(name="Visitors", polygon=rectangle(8, 1, 12, 5), z=0, count=5), {})
    bpy.context.view_layer.update()
    check(f"35 people will be simulated, in place of the {rest} automatic ones.")


def test_a_doubt_leads_to_its_place_and_its_cure_settles_it(scene):
    add_flat()
    add_mesh("Cube", box((9.5, 10.5), (6.08, 6.12), (0, 2.1)))
    bpy.ops.footfall.read_building()
    (leaves,) = get_survey(scene).warnings
    bpy.ops.footfall.show_doubt(kind=leaves.kind, point=leaves.places[0])
    assert tuple(scene.cursor.location) == pytest.approx((10, 6.1, 0), abs=0.15)
    bpy.ops.footfall.cure(cure="SHUT", point=leaves.places[0])
    bpy.ops.footfall.read_building()
    assert click_at((10, 3, 0)).way_out is None


def test_a_room_that_is_cut_off_is_cured_by_what_blocks_it_or_by_an_exit(scene):
    add_flat()
    block = add_mesh("Cube", box((9.4, 10.6), (5.9, 6.3), (0, 2.1)))
    block.footfall_part.role = "OBSTACLE"
    bpy.ops.footfall.read_building()
    bpy.ops.footfall.show_storey()
    (cut_off,) = (notice for notice in get_survey(scene).warnings if notice.kind == "cut-off")
    click_at((10, 6.1, 0.5))
    assert bpy.context.active_object == block
    for cure, point in (("EXIT", cut_off.places[0]), ("NO_EXIT", cut_off.places[0]), ("OPEN", (10, 6.1, 0))):
        bpy.ops.footfall.cure(cure=cure, point=point)
        bpy.ops.footfall.read_building()
        assert (click_at((10, 2, 0)).way_out is None) == (cure == "NO_EXIT")


def test_the_kept_engine_reads_ahead_and_never_trusts_a_building_that_has_changed(flat):
    engine = Engine()

    def simulate():
        start_simulation_task(bpy.context, math.inf, engine).conclude()
        return load_baked_run(flat)

    def read_ahead(width):
        click_at(WEST_DOOR)
        flat.footfall_picked.width = width
        engine.read_ahead(bpy.context, digest_scene(bpy.context))
        wait_for(engine.collect)
        return engine.get_fault(digest_scene(bpy.context))

    try:
        usual = load_baked_run(flat).offset
        assert all(np.array_equal(simulate().offset, usual) for _ in range(2))
        assert crowd_in(get_run_collection(flat)) is not None
        assert needs_new_bake(flat)  # which gives them real bodies
        assert "cannot be 9 m wide" in read_ahead(9)
        assert not read_ahead(1.5)
        assert find_picked(bpy.context).found.width == pytest.approx(1.5, abs=0.03)
        # A face that is given other corners changes the building, and not its quick digest.
        roof = bpy.data.objects["Cube.001"].data
        before = digest_scene(bpy.context)
        roof.loops[0].vertex_index = 20
        roof.update()
        assert digest_scene(bpy.context) == before
        home = engine.resident.home
        simulate()
        assert engine.resident.home != home  # the run on the remembered building was cancelled
    finally:
        engine.close()


def test_undo_redo_saving_two_scenes_and_disabling_leave_the_users_objects(flat, tmp_path):
    def check():
        judge(bpy.context)
        assert describe_users_objects(bpy.context.scene) == before
        return len(markers(bpy.context, "ROOM")), interior() is not None

    flat.objects["Cube.001"].hide_render = True
    before = describe_users_objects(flat)
    bpy.ops.ed.undo_push()
    click_at(WEST_ROOM)
    flat.footfall_picked.people = 30
    bpy.ops.ed.undo_push()
    bpy.ops.ed.undo()
    assert check() == (0, True)
    bpy.ops.ed.redo()
    assert check() == (1, True)
    name = bpy.context.scene.name
    bpy.ops.footfall.open_example(name="obstacle")
    assert interior() is None and find_picked(bpy.context) is None
    bpy.context.window.scene = bpy.data.scenes[name]
    assert check() == (1, True)
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "again.blend"))
    footfall.unregister()
    try:
        bpy.ops.wm.open_mainfile(filepath=str(tmp_path / "again.blend"))
        assert describe_users_objects(bpy.context.scene) == before
        assert people_shown(1)
    finally:
        footfall.register()
    assert check() == (1, True)


def test_many_runs_offers_only_its_own_scenes_exits(flat):
    bpy.ops.footfall.open_example(name="obstacle")
    study = bpy.context.scene.footfall_study
    offers = type(study).__annotations__["exit"].keywords["poll"]
    assert [obj for obj in bpy.data.objects if offers(study, obj)] == markers(bpy.context, "EXIT")
    study.vary, study.exit = "EXIT", next(obj for obj in flat.objects if obj.footfall.kind == "EXIT")
    with pytest.raises(RuntimeError, match="Which exit is to be shut"):
        bpy.ops.footfall.run_ensemble()


def test_many_runs_hands_the_scheduler_to_the_ensemble(flat):
    flat.footfall_study.scheduler = "no-such-protocol://"
    with pytest.raises(
        RuntimeError, match=r"No Dask scheduler answers at no-such-protocol|which this Blender lacks"
    ):
        bpy.ops.footfall.run_ensemble()
