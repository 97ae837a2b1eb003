"""The graph of rooms and doorways, and what a scenario and the measures do with it."""

from dataclasses import replace

import numpy as np
import pytest

from shapes import box, building, rectangle, turned
from simcore import (
    Doorway,
    Exit,
    Group,
    InputError,
    Line,
    Measures,
    ReadOptions,
    Room,
    Scenario,
    Settings,
    read_run,
    simulate,
    write_run,
)
from simcore.prepare.inspection import inspect_building

INNER_DOOR = "Door from Room 1 to Room 2"
TWO_ROOMS = (
    "POLYGON ((0 0, 10 0, 10 3.5, 10.2 3.5, 10.2 0, 16 0, 16 8, 10.2 8, 10.2 4.5, 10 4.5, 10 8, 0 8, 0 0))"
)
ROOM_WITH_PASSAGE = "POLYGON ((0 0, 10 0, 10 3.5, 12 3.5, 12 4.5, 10 4.5, 10 8, 0 8, 0 0))"


def pierced(x, middle, width):
    gap = (middle - width / 2, middle + width / 2)
    across = (x, x + 0.2)
    return [box(across, (0, gap[0]), (0, 3)), box(across, (gap[1], 6), (0, 3)), box(across, gap, (2.1, 3))]


def flat(inner=0.9, outer=1.2, inner_at=3.0, degrees=0, extra=()):
    """Two rooms in a row, of 36 and 30 m², with a way out to the east."""
    solids = [
        box((-0.2, 11.4), (-0.2, 6.2), (-0.2, 0)),
        box((-0.2, 11.4), (-0.2, 6.2), (3, 3.2)),
        box((-0.2, 0), (0, 6), (0, 3)),
        *(box((-0.2, 11.4), (y, y + 0.2), (0, 3)) for y in (-0.2, 6)),
        *pierced(6, inner_at, inner),
        *pierced(11.2, 3, outer),
        *extra,
    ]
    return building([turned(solid, degrees) for solid in solids])


def inspect(geometry, **parts):
    return inspect_building(Scenario(geometry=geometry, **parts)).to_figures()


def test_rooms_and_doorways_have_names_areas_widths_and_ways_out():
    found = inspect(flat())
    assert [room["name"] for room in found["rooms"]] == ["Room 1", "Room 2"]
    assert [room["area"] for room in found["rooms"]] == pytest.approx([36, 30], rel=0.03)
    assert found["rooms"][0]["way_out"] == pytest.approx(np.hypot(6, 3) + 5.4, abs=0.6)
    [doorway] = found["doorways"]
    assert (doorway["name"], doorway["width"]) == (INNER_DOOR, pytest.approx(0.9, abs=0.01))
    assert doorway["position"] == pytest.approx([6.1, 3, 0], abs=0.05)
    assert [(exit["name"], exit["rooms"]) for exit in found["exits"]] == [("Exit 1", ["Room 2", "Outdoors"])]
    assert [storey["name"] for storey in found["storeys"]] == ["Ground floor"]


@pytest.mark.parametrize("degrees", [0, 33])
@pytest.mark.parametrize("width", [0.7, 1.8])
def test_doorways_get_the_width_that_is_asked_for(width, degrees):
    model = flat(degrees=degrees)
    before = model.triangles.copy()
    outer = Doorway(position=tuple(turned(np.array([11.3, 3, 0]), degrees)), width=width)
    inner = Doorway(position=tuple(turned(np.array([6.1, 3, 0]), degrees)), width=width)
    found = inspect(model, doorways=(inner, outer))
    widths = [each["width"] for each in (*found["doorways"], *found["exits"])]
    assert widths == pytest.approx([width, width], abs=0.02)
    assert (model.triangles == before).all()


def test_a_doorway_in_a_corner_widens_away_from_it_and_no_further_than_its_wall():
    found = inspect(flat(inner_at=0.55), doorways=(Doorway(name=INNER_DOOR.upper(), width=2),))
    assert found["doorways"][0]["position"][1] == pytest.approx(1, abs=0.05)
    assert any("moved by 0.45 m" in warning for warning in found["warnings"])
    with pytest.raises(InputError, match=r"only 6\.00 m"):
        inspect(flat(), doorways=(Doorway(name=INNER_DOOR, width=7),))


@pytest.mark.parametrize(
    ("plan", "exit_at"), [(TWO_ROOMS, (15.5, 0, 16, 8)), (ROOM_WITH_PASSAGE, (11.5, 3.5, 12, 4.5))]
)
def test_a_flat_plan_has_doorways_that_widen_as_its_outline_would(plan, exit_at):
    def seconds(geometry, exit_corners, **parts):
        exits = (Exit(polygon=rectangle(*exit_corners)),)
        groups = (Group(polygon=rectangle(0, 0, 9, 8), count=100),)
        runs = (
            simulate(
                Scenario(geometry=geometry, exits=exits, groups=groups, settings=Settings(seed=seed), **parts)
            )
            for seed in (1, 2, 3)
        )
        return np.mean([run.summary()["evacuation_time"] for run in runs])

    redrawn = plan.replace("3.5", "3.2").replace("4.5", "4.8")
    wider_exit = [{3.5: 3.2, 4.5: 4.8}.get(value, value) for value in exit_at]
    widened = seconds(plan, exit_at, doorways=(Doorway(position=(10, 4), width=1.6),))
    assert widened == pytest.approx(seconds(redrawn, wider_exit), rel=0.05)
    assert widened < 0.8 * seconds(plan, exit_at)


def test_a_widened_doorway_gives_the_time_of_the_same_change_in_the_mesh():
    def seconds(model, **parts):
        scenario = Scenario(geometry=model, rooms=(Room(name="Room 1", people=80),), **parts)
        runs = (simulate(replace(scenario, settings=Settings(seed=seed))) for seed in range(10))
        return np.mean([run.summary()["evacuation_time"] for run in runs])

    widened = seconds(flat(inner=0.8, outer=2), doorways=(Doorway(name=INNER_DOOR, width=1.4),))
    assert widened == pytest.approx(seconds(flat(inner=1.4, outer=2)), rel=0.03)
    assert widened < 0.8 * seconds(flat(inner=0.8, outer=2))


def test_rooms_hold_their_people_and_the_doorway_counts_them_as_a_line_does(tmp_path):
    rooms = (Room(name="room 1", people=50), Room(position=(9, 3, 0), people=4))
    run = simulate(Scenario(geometry=flat(), rooms=rooms))
    assert (run.at_frame(0)[1][:, 0] < 6.1).tolist() == [True] * 50 + [False] * 4
    write_run(run, tmp_path / "run.npz")
    measures = Measures(read_run(tmp_path / "run.npz"), lines=[Line(start=(6.1, 2), end=(6.1, 4))])
    [doorway] = measures.doorways
    assert (doorway.people, doorway.flow) == (
        50,
        pytest.approx(measures.lines[0].summary()["flow"], rel=0.01),
    )
    assert measures.jams[0].place == INNER_DOOR
    assert measures.exits[0].width == pytest.approx(1.2, abs=0.01)
    moved = read_run(tmp_path / "run.npz", ReadOptions(rotation=40, offset=(5, 6, 7), flip_y=True))
    assert Measures(moved).doorways[0].people == 50


def test_a_listed_room_is_left_out_of_a_group_that_fills_the_building():
    run = simulate(
        Scenario(geometry=flat(), rooms=(Room(name="Room 2", people=0),), groups=(Group(count=20),))
    )
    assert run.at_frame(0)[1][:, 0].max() < 6.3


def test_a_doorway_that_opens_late_holds_people_back():
    scenario = Scenario(geometry=flat(), rooms=(Room(name="Room 1", people=3),))
    for name in (INNER_DOOR, "Exit 1"):
        run = simulate(replace(scenario, doorways=(Doorway(name=name, opens=30),)))
        assert 30 < run.outcome.left_at.min() <= run.outcome.left_at.max() < 45


@pytest.mark.parametrize(
    ("parts", "message"),
    [
        ({"rooms": (Room(name="Rom 1", people=1),)}, "Did you mean 'Room 1'"),
        ({"rooms": (Room(name="Room", people=1),)}, "2 rooms could be"),
        ({"doorways": (Doorway(position=(2, 2), width=1),)}, f"nearest is '{INNER_DOOR}'"),
        ({"groups": (Group(positions=[(2, 2), (40, 2), (2, -9)]),)}, r"2 people.*\(40, 2\), \(2, -9\)"),
    ],
)
def test_what_cannot_be_found_is_named(parts, message):
    with pytest.raises(InputError, match=message):
        simulate(Scenario(geometry=flat(), **parts))


def test_empty_floor_that_is_cut_off_is_reported_by_a_run():
    run = simulate(Scenario(geometry=flat(extra=[box((6, 6.2), (0, 6), (0, 3))]), groups=(Group(count=5),)))
    [warning] = [each for each in run.warnings if "cut off" in each]
    assert warning.startswith(("35 m² of floor (5", "36 m² of floor (5"))
    assert "Room 1" in warning


def test_a_slow_walker_gets_through_a_tight_gap():
    obstacles = [
        box((7.85, 8.15), (2.85, 3.15), (0, 3)),
        box((8.58, 11.2), (3.9, 6), (0, 1)),
        box((8.58, 9), (0, 2.85), (0, 1)),
    ]
    walkers = Group(positions=[(7, 1), (8.3, 0.5)], speed=0.5)
    assert simulate(Scenario(geometry=flat(extra=obstacles), groups=(walkers,))).summary()["remaining"] == 0


def test_a_waypoint_that_is_cut_off_is_named():
    plan = "MULTIPOLYGON (((0 0, 10 0, 10 10, 0 10, 0 0)), ((12 0, 15 0, 15 5, 12 5, 12 0)))"
    groups = (Group(positions=[(2, 2)], waypoints=[(13, 3)]),)
    run = simulate(Scenario(geometry=plan, exits=(Exit(polygon=rectangle(9, 4, 10, 6)),), groups=groups))
    assert any("Waypoint 1" in each and "(13, 3) is out of reach" in each for each in run.warnings)


@pytest.mark.parametrize("degrees", [0, 33])
def test_two_piers_that_face_each_other_across_a_room_make_no_doorway(degrees):
    piers = [box((1.5, 1.7), y, (0, 3)) for y in ((0, 0.4), (5.6, 6))]
    found = inspect(flat(extra=piers, degrees=degrees))
    assert (len(found["rooms"]), len(found["doorways"])) == (2, 1)


def test_a_shallow_closet_and_a_door_as_thick_as_its_wall_have_their_doorways():
    closet = [box((0.6, 0.7), y, (0, 3)) for y in ((1.9, 2.1), (2.9, 3.1))]
    closet += [box((0, 0.7), (y, y + 0.1), (0, 3)) for y in (1.9, 3)]
    solid = flat(inner=1.6, extra=closet).triangles
    doors = [box((0.63, 0.67), (2.1, 2.9), (0, 2.1)), box((5.93, 6.27), (2.2, 3.8), (0, 2.1))]
    found = inspect(building([solid], doors))
    assert len(found["rooms"]) == 3
    assert sorted(each["width"] for each in found["doorways"]) == pytest.approx([0.8, 1.6], abs=0.02)
