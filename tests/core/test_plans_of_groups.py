"""What a scenario can say: profiles, delays, sources, waypoints, timed doors, zones, signs, exit choice."""

from dataclasses import replace

import numpy as np
import pytest
import shapely

from shapes import plan, rectangle, steps_outside, track
from simcore import Distribution, Door, Exit, Group, InputError, Sign, Waypoint, Zone, simulate

HALL = shapely.box(0, 0, 30, 10)
WEST, EAST = (
    Exit(name="west", polygon=rectangle(0, 4, 1, 6)),
    Exit(name="east", polygon=rectangle(29, 4, 30, 6)),
)
# A wall at x = 15 with a near door at y = 5 and a far one at y = 9.
TWO_DOORS = HALL - (
    shapely.box(15, 0, 15.1, 10) - shapely.box(14, 4.5, 16, 5.5) - shapely.box(14, 8.5, 16, 9.5)
)
NEAR_DOOR = rectangle(15, 4.4, 15.1, 5.6)


def walker(x=10, y=5, **fields):
    return Group(positions=((x, y),), speed=1.25, **fields)


def run_with(area, exits, groups, settings=None, **places):
    return simulate(replace(plan(area, exits, groups, **settings or {}), **places))


def y_at_wall(run, person=0):
    path = track(run, person)[1]
    return path[np.argmax(path[:, 0] > 15.05), 1]


def test_profiles_walk_at_their_own_speeds():
    profiles = {"adult": 1.34, "child": 1.1, "elderly": 0.95, "reduced mobility": 0.6}
    groups = [
        Group(positions=[(1, 1 + 2 * (40 * n + k)) for k in range(40)], profile=name)
        for n, name in enumerate(profiles)
    ]
    run = simulate(plan(shapely.box(0, 0, 20, 321), [(19, 0, 20, 321)], groups, duration=6))
    speeds = (run.at_frame(60)[1] - run.at_frame(20)[1])[:, 0].reshape(4, 40).mean(axis=1) / 4
    assert speeds == pytest.approx(list(profiles.values()), abs=0.12)


def test_larger_bodies_queue_further_apart():
    def closest(radius):
        crowd = Group(
            polygon=rectangle(9, 2, 14, 8), count=40, radius=radius, mass=Distribution(mean=70, sd=10)
        )
        at = run_with(TWO_DOORS, [EAST], [crowd]).at_frame(60)[1]
        return (np.linalg.norm(at[:, None] - at, axis=2) + np.eye(len(at))).min()

    assert closest(0.28) > 0.52 > closest(0.15)


def test_drawn_delays_have_the_mean_asked_for():
    delay = Distribution(distribution="log-normal", mean=8, sd=3)
    group = Group(positions=[(1, 1 + k) for k in range(100)], delay=delay, speed=1.25)
    run = simulate(plan(shapely.box(0, 0, 7, 101), [(6, 0, 7, 101)], [group]))
    started = run.outcome.left_at - 5 / 1.25 - 0.3
    assert (started.mean(), started.std()) == pytest.approx((8, 3), abs=0.9)


def entry_times(run):
    return np.array([track(run, person)[0][0] for person in range(run.people)])


def test_a_source_keeps_its_rate_and_a_timetable_its_times():
    area = rectangle(2, 2, 6, 8)
    groups = [
        Group(polygon=area, count=20, rate=2, start=3),
        Group(polygon=area, timetable=[0, [20, 3], 7.5]),
    ]
    run = run_with(HALL, [EAST], groups)
    late = entry_times(run) - [*(3 + np.arange(20) / 2), 0, 20, 20, 20, 7.5]
    assert late.min() > -1e-6
    assert late.max() < 0.31
    assert run.summary()["person_seconds"] == pytest.approx(
        (run.outcome.left_at - entry_times(run)).sum(), rel=1e-3
    )


def test_a_full_entry_holds_people_back():
    run = run_with(
        shapely.box(0, 0, 10, 1), [(9, 0, 10, 1)], [Group(polygon=rectangle(0, 0, 1, 1), count=40, rate=50)]
    )
    assert entry_times(run).max() > 10
    assert run.summary()["evacuated"] == 40
    for _, _, at in run.each_frame():
        assert (np.linalg.norm(at[:, None] - at, axis=2) + np.eye(len(at))).min(initial=1) > 0.3


@pytest.mark.parametrize("people", [1, 4], ids=["by searches", "by fields"])
def test_waypoints_are_visited_in_order_with_their_waits(people):
    waypoints = [Waypoint(position=(20, 2), wait=6), (5, 8)]
    group = Group(positions=[(10, 2 + k) for k in range(people)], speed=1.25, waypoints=waypoints)
    run = run_with(TWO_DOORS, [EAST], [group])
    time, path = track(run)
    near_first, near_second = (np.hypot(*(path[:, :2] - point).T) < 1.1 for point in ((20, 2), (5, 8)))
    assert time[near_first].max() < time[near_second].min()
    assert 6 <= np.ptp(time[near_first]) < 12
    assert (run.summary()["evacuated"], steps_outside(run, TWO_DOORS)) == (people, 0)


def test_a_loop_goes_on_until_the_time_limit():
    run = run_with(HALL, [], [walker(waypoints=[(5, 5), (15, 5)], loop=True)], {"duration": 60})
    assert np.count_nonzero(np.diff(track(run)[1][:, 0] > 10.2)) >= 7
    assert (run.duration, run.warnings) == (60, ())


def test_people_turn_round_when_their_exit_closes():
    run = run_with(HALL, [replace(WEST, closes=3), EAST], [walker()])
    time, path = track(run)
    assert run.outcome.exit.tolist() == [1]
    assert time[np.argmin(path[:, 0])] == pytest.approx(3.3, abs=0.6)


def test_people_gather_at_the_only_exit_until_it_opens():
    run = run_with(HALL, [replace(WEST, opens=20)], [walker()])
    assert run.summary()["evacuation_time"] == pytest.approx(20, abs=0.6)


def test_a_shut_door_is_walked_round_or_waited_at():
    door = Door(polygon=NEAR_DOOR, closes=0)
    assert y_at_wall(run_with(TWO_DOORS, [EAST], [walker()])) < 6
    assert y_at_wall(run_with(TWO_DOORS, [EAST], [walker()], doors=(door,))) > 8
    both = Door(polygon=rectangle(15, 0, 15.1, 10), closes=1, opens=30)
    run = run_with(TWO_DOORS, [EAST], [Group(polygon=rectangle(5, 2, 10, 8), count=30)], doors=(both,))
    assert 14 < run.at_frame(299)[1][:, 0].max() < 15
    assert run.summary()["evacuated"] == 30


def test_those_shut_in_for_good_are_reported():
    door = Door(polygon=rectangle(15, 0, 15.1, 10), closes=2)
    figures = run_with(TWO_DOORS, [EAST], [walker(), walker(14)], doors=(door,)).summary()
    assert (figures["no_route"], figures["evacuated"]) == ([0], 1)
    assert figures["simulated_seconds"] < 20


def test_a_slow_zone_slows():
    run = run_with(
        HALL, [EAST], [walker()], zones=(Zone(polygon=rectangle(15, 0, 25, 10), speed_factor=0.5),)
    )
    assert run.summary()["evacuation_time"] == pytest.approx(9 / 1.25 + 10 / 0.625, abs=0.7)


@pytest.mark.parametrize("switch", [True, False])
def test_a_costly_room_is_avoided_unless_that_is_switched_off(switch):
    zone = Zone(polygon=rectangle(14, 3, 16, 7), cost=20)
    run = run_with(TWO_DOORS, [EAST], [walker()], {"model": "srp", "costly_rooms": switch}, zones=(zone,))
    assert (y_at_wall(run) > 8) == switch


def test_people_keep_to_a_familiar_exit_until_they_see_a_sign():
    stranger = walker(24, known_exits=["west"])

    def exit_taken(*signs):
        return run_with(
            HALL - shapely.box(20, 8, 30, 8.1), [WEST, EAST], [stranger], signs=signs
        ).outcome.exit[0]

    assert exit_taken() == 0
    assert exit_taken(Sign(position=(20, 5), exit="east", range=2)) == 1
    assert exit_taken(Sign(position=(27, 9), exit="east", range=6)) == 0  # behind a wall


@pytest.mark.parametrize("shut", ["exit", "door"])
def test_they_find_their_way_shut_only_when_they_get_there(shut):
    exits = [replace(WEST, closes=0) if shut == "exit" else WEST, EAST]
    doors = (Door(polygon=rectangle(1, 0, 1.1, 10), closes=0),) * (shut == "door")
    run = run_with(HALL, exits, [walker(known_exits=["west"])], doors=doors)
    assert 1 < track(run)[1][:, 0].min() < 4.5
    assert run.outcome.exit.tolist() == [1]


def hall_with_two_exits(crowd, **settings):
    area = shapely.union_all(
        [shapely.box(0, 0, 24, 12), shapely.box(4, -2, 4.8, 0), shapely.box(20, -2, 20.8, 0)]
    )
    exits = [Exit(name=name, polygon=rectangle(x, -2, x + 0.8, -1)) for name, x in (("near", 4), ("far", 20))]
    return simulate(
        plan(area, exits, [Group(polygon=rectangle(0, 0, 10, 12), count=200, **crowd)], **settings)
    )


def test_a_jam_sends_them_to_another_exit_but_not_those_with_an_assigned_one():
    assert (hall_with_two_exits({"known_exits": ["near"]}).outcome.exit == 1).sum() > 20
    assert (hall_with_two_exits({"exit": "near"}).outcome.exit == 1).sum() == 0


def test_queues_are_weighed_in_choosing_an_exit_and_few_change_their_minds():
    nearest, weighed = (hall_with_two_exits({}, exit_choice=switch) for switch in (False, True))
    assert (nearest.outcome.exit == 1).sum() == 0
    assert weighed.summary()["evacuation_time"] < 0.7 * nearest.summary()["evacuation_time"]
    crossings = [np.count_nonzero(np.diff(track(weighed, person)[1][:, 0] > 12.4)) for person in range(200)]
    assert max(crossings) <= 2 and crossings.count(2) < 0.15 * 200


def test_every_one_of_many_exits_is_used():
    exits = [(x, 0, x + 1, 0.5) for x in range(2, 100, 10)]
    run = simulate(
        plan(shapely.box(0, 0, 100, 4), exits, [Group(positions=[(x + 0.5, 3) for x in range(2, 100, 10)])])
    )
    assert run.outcome.exit.tolist() == list(range(10))


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: walker(delay=-1), "delay: -1 is out of range"),
        (lambda: walker(radius=Distribution(mean=2, sd=1)), "radius: mean: 2"),
        (lambda: walker(loop=True), "two or more waypoints"),
        (lambda: walker(timetable=[1, 2]), "lists 2 people"),
        (lambda: walker(profile="toddler"), "'toddler' is unknown"),
        (
            lambda: walker(name="a", waypoints=[(5, 5), (40, 5)]),
            r"Waypoint 2 of group 'a' at \(40, 5\) is in a wall",
        ),
        (lambda: walker(name="a", known_exits=["eest"]), "'a' names the unknown exit 'eest'"),
    ],
)
def test_an_impossible_value_is_refused_by_name(make, message):
    with pytest.raises(InputError, match=message):
        run_with(HALL, [EAST], [make()])
