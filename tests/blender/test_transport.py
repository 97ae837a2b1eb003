from dataclasses import replace

import bpy
import numpy as np
import pytest

from benchmarks.feet import list_shoes
from benchmarks.tower import make_tower
from footfall.actions.inspect import paint_surfaces
from footfall.importers.scenarios import add_scenario
from footfall.inside.crowd import Crowd
from footfall.playback.bake import load_baked_run
from footfall.scene.digest import is_outdated
from footfall.scene.marker_reader import read_markers
from footfall.storage import get_look, get_summary, stored
from footfall.video.scene import build_video_scene
from runs import bodies
from scenes import data_names
from shapes import box, building, rectangle
from simcore import Escalator, Exit, Group, InputError, Refuge, Scenario
from simcore.run import RIDES

TOWER = make_tower(3)
RIDERS = (
    Group(name="chair", positions=[(13.8, 13.5, 7)], profile="wheelchair", use_lifts=True),
    Group(name="slow", positions=[(14.4, 14.6, 7)], speed=0.3, use_lifts=True),
)


def frame_at(seconds):
    return 1 + seconds * bpy.context.scene.render.fps


def find_ride(run, person):
    """The s at which it starts and ends."""
    pauses = run.outcome.pauses
    return pauses[(pauses[:, 0] == person) & (pauses[:, 3] == RIDES)][0, 1:3] * run.dt


def ride_down(scene, **look):
    add_scenario(replace(TOWER, groups=RIDERS, lifts=TOWER.lifts[:1]), "Tower", bpy.context)
    for name, value in look.items():
        setattr(get_look(scene), name, value)
    bpy.ops.footfall.simulate()
    return load_baked_run(scene)


@pytest.mark.parametrize("scale", [1, 0.001])
def test_markers_give_back_what_a_scenario_said(scene, scale):
    scene.unit_settings.scale_length = scale
    area = {"polygon": rectangle(4, 4, 8, 8), "z": 0, "count": 4}
    given = {
        "lifts": (replace(TOWER.lifts[0], name="A", stops=(3.5, 0, 7), door_time=9),),
        "escalators": (
            Escalator(name="E", start=(9, 2, 3.5), end=(5, 7, 0), width=0.8, walkers=0.5, stops=40),
        ),
        "refuges": (Refuge(name="R", polygon=rectangle(1, 1, 2, 3), z=7),),
        "groups": (
            Group(name="a", party_size={"min": 2, "max": 4}, familiar=False, use_lifts=True, **area),
            Group(name="b", helps=True, ready_time=30, speed_down=0.5, profile="staff", **area),
            Group(name="c", party="Visitors", speed_up=0.25, **area),
        ),
    }
    add_scenario(Scenario(**given), "Marked", bpy.context)
    read = read_markers(bpy.context)
    for key, parts in given.items():
        for part, again in zip(parts, read[key], strict=True):
            if hasattr(part, "polygon"):
                assert set(again.polygon) == set(part.polygon)
                again = replace(again, polygon=part.polygon)
            assert again == part


def test_stops_that_are_no_heights_are_refused_by_name(scene):
    bpy.ops.footfall.add_place(kind="LIFT")
    stored(bpy.context.active_object).lift.stops = "G, 1"
    with pytest.raises(InputError, match="Lift 'Lift': its stops are not a list of heights"):
        read_markers(bpy.context)


@pytest.mark.parametrize("bake", ["keyframes", "nodes"])
def test_a_wheelchair_and_a_stander_ride_on_the_floor_of_a_moving_car(scene, bake):
    run = ride_down(scene, bake=bake)
    start, end = find_ride(run, 0)
    heights = []
    for seconds in np.linspace(start, end + 2, 7):
        shown = bodies(frame_at(seconds))
        floor = scene.objects["Footfall lift 1 Car"].location.z
        heights.append(floor)
        seated, standing = sorted((corners[:, 2] - floor for _, corners, _ in shown), key=np.max)
        assert 1.1 < seated.max() < 1.5 < standing.max()
        assert max(abs(seated.min()), abs(standing.min())) < 0.06
        assert sum("Footfall Tyre" in " ".join(colours) for _, _, colours in shown) == 1
    assert heights[0] > 6.9 and heights[-1] == pytest.approx(0, abs=0.02)
    _, shoes = list_shoes(scene, frame_at(end + 3.4))
    assert max(each[..., 2].max() for each in shoes) < 0.45  # nobody's feet were left upstairs


def test_simple_figures_have_a_wheelchair_too(scene):
    crowd = Crowd(ride_down(scene))
    assert (crowd.at(3, "group").pose // 41 == 4).tolist() == [True, False]


def test_cars_go_with_their_run_and_a_changed_lift_outdates_it(scene):
    ride_down(scene)
    assert not is_outdated(bpy.context)
    stored(scene.objects["lift 1"]).lift.capacity = 5
    assert is_outdated(bpy.context)
    bpy.ops.footfall.clear()
    assert not [name for name in str(data_names()).split("'") if name.endswith("Car")]


@pytest.mark.parametrize(("view", "copies"), [("apart", 3), ("cut", 1)])
def test_the_video_shows_the_car_on_the_storey_that_it_is_at(scene, view, copies):
    start, _ = find_ride(ride_down(scene, view=view, story="off"), 0)
    video = build_video_scene(bpy.context)
    people = bodies(frame_at(start - 1), video)
    drawn = video.view_layers[0].depsgraph.object_instances
    (floor,) = [each.matrix_world[2][3] for each in drawn if " Car" in each.object.name]
    assert sum(" Car" in obj.name for obj in video.objects) == copies
    assert [matrix[2, 3] for matrix, _, _ in people] == pytest.approx([floor, floor], abs=0.02)


def test_a_stander_on_an_escalator_does_not_walk(scene):
    floors = building([box((-6, 0), (-3, 3), (-0.2, 0)), box((7, 13), (-3, 3), (3.8, 4))])
    belt = Escalator(name="Up", start=(0, 0, 0), end=(7, 0, 4), walkers=0)
    exit = Exit(polygon=rectangle(12, -3, 13, 3), z=4)
    rider = Group(positions=[(-3, 0, 0)])
    add_scenario(
        Scenario(geometry=floors, exits=(exit,), groups=(rider,), escalators=(belt,)), "E", bpy.context
    )
    bpy.ops.footfall.simulate()
    start, end = find_ride(load_baked_run(scene), 0)
    from_body = []
    for seconds in np.linspace(start + 3, end - 1, 6):
        places, shoes = list_shoes(scene, frame_at(seconds))
        from_body.append(shoes[0].mean(axis=1) - places[0])
    assert np.ptp(from_body, axis=0).max() < 0.03
    assert scene.objects["Footfall Up"].dimensions.x == pytest.approx(7, abs=0.01)


def test_reading_the_building_maps_the_floor_that_wheelchairs_cannot_leave(scene):
    add_scenario(replace(TOWER, lifts=()), "Tower", bpy.context)
    bpy.ops.footfall.read_building()
    reading = get_summary(scene)
    assert reading.barriers and all(row.name.endswith("has steps") for row in reading.barriers)
    assert not sum(len(paint.triangles) for paint in paint_surfaces(scene) if paint.colour[0] == 1)
    reading.shows_wheelchairs = True
    amber = np.concatenate([paint.triangles for paint in paint_surfaces(scene) if paint.colour[0] == 1])
    assert amber[..., 2].min() > 3 and amber[..., 2].max() > 7
    add_scenario(Scenario(lifts=TOWER.lifts), "Lifts", bpy.context)
    bpy.ops.footfall.read_building()
    assert not reading.barriers
