"""The pedsim model against its formulas, worked out here for every pair, and a user's own force."""

import math

import numpy as np
import pytest
import shapely

from shapes import plan, rectangle, track, two_way_corridor
from simcore import Exit, Group, InputError, Simulation, simulate

DT = 0.01  # s
ENDS = [Exit(name=name, polygon=rectangle(x, 0, x + 1, 10)) for name, x in (("west", 0), ("east", 39))]


def angle(one, other):
    return math.atan2(one[0] * other[1] - one[1] * other[0], one @ other)


def left(vector):
    return np.array([-vector[1], vector[0]])


def social(offset, closing):
    distance = np.hypot(*offset)
    u = offset / distance
    d = 2 * closing + u
    w, b = d / np.hypot(*d), 0.35 * np.hypot(*d)
    theta = angle(w, u)
    ahead, aside = (math.exp(-distance / b - (n * b * theta) ** 2) for n in (3, 2))
    return (distance < 8) * (-ahead * w - np.sign(theta) * aside * left(w))


def look_ahead(e, offsets, velocities):
    bearings = [
        angle(e, offset)
        for offset, velocity in zip(offsets, velocities, strict=True)
        if np.hypot(*offset) < 20 and abs(angle(e, velocity)) > 2.5
    ]
    return -0.5 * np.sign(sum(np.sign(bearing) for bearing in bearings if abs(bearing) < 0.3)) * left(e)


def obstacle(place, area):
    away = place - shapely.shortest_line(area.boundary, shapely.Point(place)).coords[0]
    return math.exp(-(np.hypot(*away) - 0.2) / 0.8) * away / np.hypot(*away)


@pytest.mark.parametrize(
    ("factors", "seed"),
    [((1, 2.1, 1, 1), 1), ((1, 2.1, 1, 1), 2), ((0.7, 3, 0.4, 2), 3), ((1.5, 1, 2, 0), 4)],
)
def test_the_acceleration_in_a_crowd_is_the_sum_of_the_four_forces(factors, seed):
    area = shapely.box(0, 0, 40, 10)
    groups = [
        Group(polygon=rectangle(x, 0.6, x + 17, 9.4), count=40, exit=exit, speed=2.0)
        for x, exit in ((6, "east"), (17, "west"))
    ]
    names = ("pedsim_desired", "pedsim_social", "pedsim_obstacle", "pedsim_look_ahead")
    settings = dict(zip(names, factors, strict=True), model="pedsim", record_interval=DT, seed=seed)
    simulation = Simulation(plan(area, ENDS, groups, **settings))
    simulation.step(60)  # people have just looked round
    now = simulation.state
    simulation.step()
    places, velocities = now.positions[:, :2], now.velocities
    for person in np.flatnonzero(np.abs(places[:, 1] - 5) < 4.5):  # nearer a wall, routes bend away from it
        e, others = np.array([1.0 - 2 * now.groups[person], 0]), now.ids != person
        offsets = places[others] - places[person]
        forces = (
            2.0 * e,
            sum(map(social, offsets, velocities[person] - velocities[others])),
            obstacle(places[person], area),
            look_ahead(e, offsets, velocities[others]),
        )
        change = (simulation.state.velocities[person] - math.exp(-DT) * velocities[person]) / (
            1 - math.exp(-DT)
        )
        assert change == pytest.approx(np.dot(factors, forces), abs=0.01)


def alone(**settings):
    walker = Group(positions=[(5, 15)], speed=1.2)
    return plan(
        shapely.box(-10, 0, 40, 30), [(39, 0, 40, 30)], [walker], model="pedsim", duration=10, **settings
    )


@pytest.mark.parametrize("time_step", [0.005, 0.03, 0.1])
def test_the_speed_does_not_depend_on_the_time_step(time_step):
    simulation = Simulation(alone(time_step=time_step))
    simulation.step(20)
    assert simulation.state.velocities[0] == pytest.approx((1.2 * (1 - math.exp(-2)), 0), abs=1e-3)


def test_adults_have_the_originals_speeds():
    crowd = Group(positions=[(5 + 10 * (n // 20), 10 + 10 * (n % 20)) for n in range(100)])
    simulation = Simulation(plan(shapely.box(0, 0, 80, 210), [(79, 0, 80, 210)], [crowd], model="pedsim"))
    simulation.step(60)
    speeds = np.hypot(*simulation.state.velocities.T)
    assert (speeds.mean(), speeds.std()) == pytest.approx((1.2, 0.2), abs=0.05)


def test_nobody_is_felt_or_counted_through_a_wall():
    area = shapely.box(0, 0, 40, 10) - shapely.box(0, 5, 40, 5.1)
    walker = Group(positions=[(5, 4)], exit="east", speed=1.2)
    beyond = Group(polygon=rectangle(8, 5.2, 20, 7), count=30, exit="west")
    runs = (
        simulate(plan(area, ENDS, groups, model="pedsim", duration=8))
        for groups in ([walker], [walker, beyond])
    )
    assert np.array_equal(*(track(run)[1] for run in runs))


def test_two_who_meet_exactly_in_line_keep_right():
    groups = [Group(positions=[(x, 5)], exit=exit, speed=1.2) for x, exit in ((15, "east"), (25, "west"))]
    run = simulate(
        plan(shapely.box(0, 0, 40, 10), ENDS, groups, model="pedsim", duration=8, pedsim_obstacle=0)
    )
    (east_x, east_y, _), (west_x, west_y, _) = run.at_frame(-1)[1]
    assert east_x > west_x and east_y < 4.8 and west_y > 5.2


def test_looping_people_go_round_until_the_time_is_up():
    group = Group(polygon=rectangle(1, 1, 5, 5), count=10, waypoints=[(4, 5), (16, 5)], loop=True)
    run = simulate(plan(shapely.box(0, 0, 20, 10), [], [group], model="pedsim", duration=120))
    assert all(np.count_nonzero(np.diff(track(run, person)[1][:, 0] > 10)) >= 4 for person in range(10))


def test_an_own_force_is_added_in_every_frame():
    seen = []

    def wind(state):
        seen.append(state.time)
        return np.tile((-0.6, 0.3), (len(state.ids), 1))

    time, place = track(simulate(alone(), force=wind))
    assert (place[-1] - place[-11])[:2] == pytest.approx((0.6, 0.3), abs=2e-3)
    assert seen == pytest.approx(time[:-1])
    simulation = Simulation(alone(), force=lambda state: (-0.6, 0.3))
    simulation.step(1000)
    assert simulation.state.positions[0] == pytest.approx(place[-1])


@pytest.mark.parametrize("answer", [None, 1.0, "north", [1, 2, 3], [np.nan, 0], [[1, 0], [0, 1]], [1e300, 0]])
def test_a_wrong_answer_from_an_own_force_is_refused(answer):
    with pytest.raises(InputError, match="force: at 0 s it returned"):
        simulate(alone(), force=lambda state: answer)


def test_other_models_refuse_an_own_force():
    with pytest.raises(InputError, match='Set model = "pedsim"'):
        simulate(two_way_corridor(), force=lambda state: (0, 0))
