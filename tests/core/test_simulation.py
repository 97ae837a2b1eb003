from dataclasses import replace

import numpy as np
import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st

from shapes import box, building, flight, plan, rectangle, room_with_door, steps_outside, track, turned
from simcore import BackgroundSimulation, Exit, Group, InputError, Scenario, Settings, simulate

ROOM = shapely.box(0, 0, 20, 10)
EAST = (19, 4, 20, 6)
OUTSIDE = Exit(name="out", polygon=rectangle(10, 2, 11, 4), z=0)


def crowd(count, bounds=(1, 1, 9, 9), **fields):
    return Group(polygon=rectangle(*bounds), count=count, **fields)


def test_one_person_walks_at_their_speed():
    run = simulate(plan(shapely.box(0, 0, 42, 2), [(41, 0, 42, 2)], [Group(positions=((1, 1),), speed=1.33)]))
    assert run.summary()["evacuation_time"] == pytest.approx(40 / 1.33, abs=0.7)
    assert run.summary()["person_seconds"] == pytest.approx(run.summary()["evacuation_time"], abs=0.1)
    assert run.at_frame(0)[1] == pytest.approx(np.array([[1, 1, 0]]), abs=1e-5)


@pytest.mark.parametrize(("up", "slowest", "fastest"), [(True, 0.49, 0.57), (False, 0.66, 0.77)])
def test_stairs_are_walked_at_fruins_speeds_with_feet_on_the_treads(up, slowest, fastest):
    start, end = ((-3, 1, 0), (8.5, 1, 3.4))[:: 1 if up else -1]
    exit = Exit(polygon=rectangle(end[0] - 0.5, 0, end[0] + 0.5, 2), z=end[2])
    group = Group(positions=(start,), speed=1.34)
    time, path = track(simulate(Scenario(geometry=building(flight()), exits=(exit,), groups=(group,))))
    on = (path[:, 0] > 1) & (path[:, 0] < 4.5)
    assert slowest <= np.ptp(path[on, 0]) / np.ptp(time[on]) <= fastest
    assert np.abs(path[on, 2] - np.ceil(path[on, 0] / 0.28) * 0.17).max() < 0.17


@settings(max_examples=15)
@given(st.floats(0, 360), st.floats(1, 10), st.sampled_from([0.01, 0.025, 0.1]), st.integers(0, 99))
def test_nobody_crosses_a_thin_wall(degrees, speed, time_step, seed):
    area = shapely.box(0, 0, 12, 8) - shapely.box(6, 0, 6.05, 3) - shapely.box(6, 3.8, 6.05, 8)
    area = shapely.transform(area, lambda points: turned(points, degrees))
    group = Group(polygon=turned(rectangle(1, 1, 5.8, 7), degrees), count=60, speed=speed)
    exit = Exit(polygon=turned(rectangle(6.5, 7, 8, 8), degrees))
    run = simulate(plan(area, [exit], [group], time_step=time_step, record_interval=time_step, seed=seed))
    assert run.summary()["evacuated"] == 60
    assert steps_outside(run, area) == 0


def test_two_who_meet_exactly_head_on_pass_each_other():
    exits = [
        Exit(name="west", polygon=rectangle(0, 0, 1, 2)),
        Exit(name="east", polygon=rectangle(13, 0, 14, 2)),
    ]
    groups = [Group(positions=((x, 1),), exit=name, speed=1.3) for x, name in ((2, "east"), (12, "west"))]
    run = simulate(plan(shapely.box(0, 0, 14, 2), exits, groups))
    one, other = track(run, 0)[1][:80], track(run, 1)[1][:80]
    assert run.summary()["evacuation_time"] < 11 / 1.3 + 1.5
    assert np.linalg.norm(one - other, axis=1).min() > 0.34
    assert run.outcome.exit.tolist() == [1, 0]


def test_people_do_not_feel_each_other_through_a_wall_or_a_floor():
    floors = [box((0, 12), (0, 1.25), (z - 0.1, z)) for z in (0, 2)] + [box((0, 12), (1.25, 2.5), (-0.1, 0))]
    geometry = building([*floors, box((0, 12), (1.22, 1.25), (0, 1.9))])
    exits = tuple(Exit(polygon=rectangle(11, 0, 12, 2.5), z=z) for z in (0, 2))
    walker = Group(positions=((1, 1.0, 0),), speed=1.3)
    others = Group(positions=((1.3, 1.45, 0), (1.3, 1.0, 2)), speed=0.3)
    alone, beside = (
        track(simulate(Scenario(geometry=geometry, exits=exits, groups=groups)))[1]
        for groups in ((walker,), (walker, others))
    )
    assert np.array_equal(alone, beside)


def test_two_people_on_one_spot_part():
    run = simulate(plan(ROOM, [EAST], [Group(positions=((5, 5), (5, 5)), speed=1.3)]))
    assert np.linalg.norm(np.diff(run.at_frame(30)[1], axis=0)) > 0.3
    assert run.summary()["evacuated"] == 2


def test_someone_with_no_route_stands_still_and_does_not_hold_up_the_run():
    area = shapely.MultiPolygon([ROOM, shapely.box(0, 11, 4, 14)])
    run = simulate(plan(area, [EAST], [Group(positions=((10, 5), (2, 12)))]))
    figures = run.summary()
    assert (figures["evacuated"], figures["remaining"], figures["no_route"]) == (1, 1, [1])
    assert figures["simulated_seconds"] < 20
    assert np.ptp(track(run, 1)[1], axis=0).max() == 0
    assert len(track(run, 1)[0]) == run.frames
    assert "person 1 at (2, 12, 0)" in figures["warnings"][0]


def test_the_seed_decides_the_run_and_the_threads_do_not():
    scenario = plan(shapely.box(0, 0, 40, 30), [(39, 13, 40, 17)], [crowd(2000, (1, 1, 38, 29))], duration=12)
    one, two = simulate(scenario, threads=1), simulate(scenario, threads=2)
    assert np.array_equal(one.offset, two.offset)
    assert np.array_equal(one.person, two.person)
    other = simulate(replace(scenario, settings=Settings(duration=0.1, seed=2)))
    assert not np.array_equal(one.at_frame(0)[1], other.at_frame(0)[1])


def test_a_stopped_run_is_the_start_of_the_whole_one():
    scenario = plan(ROOM, [EAST], [crowd(30)])
    whole, stopped = simulate(scenario), simulate(scenario, on_progress=lambda now: now.time < 1)
    assert 1 < stopped.frames < whole.frames
    assert np.array_equal(stopped.offset, whole.offset[: len(stopped.offset)])
    assert stopped.summary()["evacuation_time"] is None
    assert "stopped" in stopped.warnings[-1]


def test_a_child_process_gives_the_same_run():
    scenario = Scenario(geometry=building(room_with_door()), exits=(OUTSIDE,), groups=(Group(count=20),))
    assert np.array_equal(BackgroundSimulation(scenario).result().offset, simulate(scenario).offset)


def test_a_building_far_from_the_origin_gives_the_same_run():
    def run_at(shift):
        exit = Exit(polygon=np.add(OUTSIDE.polygon, shift[:2]), z=shift[2])
        geometry = building([solid + shift for solid in room_with_door()])
        return simulate(
            Scenario(geometry=geometry, exits=(exit,), groups=(Group(positions=(np.add((2, 2, 0), shift),)),))
        )

    far = np.array([400_000, 5_600_000, 300])
    assert np.abs(track(run_at(far))[1] - far - track(run_at(0 * far))[1]).max() < 0.01


def test_a_density_counts_the_floor_and_people_start_apart():
    run = simulate(plan(ROOM, [EAST], [Group(polygon=rectangle(0, 0, 10, 10), density=4)], duration=0.1))
    start = run.at_frame(0)[1]
    assert run.people == pytest.approx(400, rel=0.02)
    assert (np.linalg.norm(start[:, None] - start, axis=2) + np.eye(run.people)).min() > 0.33


@pytest.mark.parametrize(
    ("exits", "groups", "message"),
    [
        ([Exit(name="stuck", polygon=rectangle(8.02, 0.5, 8.48, 2), z=0)], [], "'stuck' .* in a wall"),
        ([Exit(name="high", polygon=rectangle(10, 2, 11, 4), z=9)], [], "'high' .* off the floor"),
        ([OUTSIDE], [crowd(900, (0, 0, 8, 6), name="all", z=0)], "'all' has 900 people, and only"),
        ([OUTSIDE], [crowd(5, (50, 50, 60, 60), name="lost")], "'lost' covers no free floor"),
        ([OUTSIDE], [Group(name="one", positions=((8.25, 1, 0),))], r"'one' at \(8.25, 1, 0\) is in a wall"),
        ([OUTSIDE], [crowd(5, exit="oot")], "unknown exit 'oot'. Did you mean 'out'"),
    ],
)
def test_bad_input_is_named(exits, groups, message):
    geometry = building(room_with_door(wall=0.5))
    with pytest.raises(InputError, match=message):
        simulate(Scenario(geometry=geometry, exits=tuple(exits), groups=tuple(groups)))


def test_a_plan_needs_an_exit():
    with pytest.raises(InputError, match="no exit"):
        simulate(plan(ROOM, [], [crowd(5)]))


@pytest.mark.parametrize("width", [0.9, 2.0])
def test_a_doors_flow_does_not_depend_on_where_its_exit_is_drawn(width):
    area = shapely.box(-8, -4, 6, 4) - (
        shapely.box(0, -4, 0.2, 4) - shapely.box(-1, -width / 2, 1, width / 2)
    )

    def time_to_pass(x):
        runs = (
            simulate(plan(area, [(x, -4, x + 0.6, 4)], [crowd(150, (-7, -4, -0.5, 4))], seed=s))
            for s in range(3)
        )
        return sum(np.ptp(np.percentile(run.outcome.left_at, [5, 90])) for run in runs)

    assert time_to_pass(0.2) == pytest.approx(time_to_pass(4), rel=0.07)
