"""Routes that follow the crowd, the doors and the size of a body."""

from dataclasses import replace

import numpy as np
import pytest
import shapely

from shapes import plan, rectangle, steps_outside, track, turned
from simcore import Door, Exit, Group, InputError, Scenario, Settings, simulate
from simcore.prepare import fields
from simcore.verification import splits
from simcore.verification.harness import list_steps

EAST = (19, 0, 20, 3)


def wall_with_gaps(*gaps, thickness=0.2, width=10):
    """A hall 20 m long with a wall across at x = 10, open between each pair of y."""
    openings = shapely.union_all([shapely.box(9, south, 12, north) for south, north in gaps])
    return shapely.box(0, 0, 20, width) - (shapely.box(10, 0, 10 + thickness, width) - openings)


def y_at_wall(run, person=0):
    path = track(run, person)[1]
    return path[np.argmax(path[:, 0] > 10.05), 1]


@pytest.mark.parametrize(("free_door", "seconds"), [((4, 5), 30), ((33, 34), 100)], ids=["near", "far"])
def test_people_go_round_someone_who_stands_in_a_door(free_door, seconds):
    """By the far door, they walk for 60 s, after about 15 s of waiting and up to 25 s of hesitating."""
    groups = [
        Group(positions=((10.1, 1.4),), delay=200),
        Group(positions=((3, 1.4), (2, 2), (1, 1)), speed=1.3),
    ]
    run = simulate(plan(wall_with_gaps((1, 1.8), free_door, width=35), [EAST], groups))
    assert run.outcome.left_at[1:].max() < seconds


@pytest.mark.parametrize("model", ["social-force", "helbing"])
@pytest.mark.parametrize("closes", [3.9, 4.0, 4.1, 4.2, 4.4])
def test_a_door_that_shuts_strands_nobody_who_is_in_it(closes, model):
    area = wall_with_gaps((1, 2), (8, 9))
    scenario = plan(area, [EAST], [Group(positions=((5.1, 1.5),), speed=1.3)], model=model)
    run = simulate(replace(scenario, doors=(Door(polygon=rectangle(9.9, 1, 10.3, 2), closes=closes),)))
    assert (run.summary()["evacuated"], steps_outside(run, area)) == (1, 0)


def test_nor_any_of_a_crowd():
    scenario = plan(wall_with_gaps((1, 2), (8, 9)), [EAST], [Group(polygon=rectangle(1, 0, 9, 5), count=100)])
    run = simulate(replace(scenario, doors=(Door(polygon=rectangle(9.9, 1, 10.3, 2), closes=15),)))
    steps = list_steps(run)
    through_it = (steps.start[:, 0] < 10.6) & (steps.end[:, 0] >= 10.6) & (steps.end[:, 1] < 3)
    assert run.summary()["evacuated"] == 100
    assert steps.time[through_it].max() < 17


@pytest.mark.parametrize("target", [{}, {"goal": (18, 2)}], ids=["to an exit", "to a goal"])
@pytest.mark.parametrize(("radius", "takes_it"), [(0.18, True), (0.26, True), (0.4, False)])
def test_a_body_takes_only_gaps_that_it_fits(radius, takes_it, target):
    group = Group(positions=((2, 3),), radius=radius, speed=1.0, **target)
    run = simulate(plan(wall_with_gaps((3, 3.65), (8, 10)), [EAST], [group]))
    assert run.summary()["evacuated"] == 1
    assert (y_at_wall(run) < 4) == takes_it


def test_a_body_that_fits_no_gap_is_reported_with_the_gap_that_it_needs():
    groups = [Group(positions=((2, 3),), radius=0.4), Group(positions=((2, 5),))]
    run = simulate(plan(wall_with_gaps((3, 3.6)), [EAST], groups))
    assert (run.summary()["no_route"], run.summary()["evacuated"]) == ([0], 1)
    assert "no gap under 0.74 m" in run.warnings[0]


@pytest.mark.parametrize(
    "seed", [*range(25), *(pytest.param(n, marks=pytest.mark.slow) for n in range(25, 400))]
)
def test_nobody_sticks_in_a_gap_that_their_route_takes(seed):
    rng = np.random.default_rng(seed)
    south, degrees = rng.uniform(3, 3.4), rng.uniform(0, 360)
    area = wall_with_gaps(
        (south, south + rng.uniform(0.34, 0.6)), (8, 10), thickness=rng.choice([0.05, 0.3, 1])
    )
    places = [(7 + 0.5 * k, rng.uniform(1, 5)) for k in range(rng.choice([1, 4]))]
    group = Group(positions=turned(np.array(places), degrees).tolist(), speed=rng.choice([0.3, 0.5, 1.3]))
    scenario = Scenario(
        geometry=shapely.transform(area, lambda points: turned(points, degrees)).wkt,
        exits=(Exit(polygon=turned(rectangle(14, 1, 15, 4), degrees)),),
        groups=(group,),
        settings=Settings(duration=30 / group.speed),
    )
    assert simulate(scenario).summary()["remaining"] == 0


@pytest.mark.parametrize("known", [None, ["west", "east"]], ids=["all exits", "known exits"])
def test_a_tie_between_exits_falls_at_random(known):
    exits = [
        Exit(name="west", polygon=rectangle(0, 7, 0.5, 8)),
        Exit(name="east", polygon=rectangle(9.5, 7, 10, 8)),
    ]
    group = Group(positions=((5, 1),), known_exits=known)
    taken = [
        simulate(plan(shapely.box(0, 0, 10, 15), exits, [group], seed=seed)).outcome.exit[0]
        for seed in range(30)
    ]
    assert 7 <= sum(taken) <= 23


def test_a_tie_between_inner_doors_falls_at_random():
    area = wall_with_gaps((1, 2), (8, 9))
    runs = [
        simulate(plan(area, [(19, 0, 20, 10)], [Group(positions=((3, 5),))], seed=seed)) for seed in range(30)
    ]
    assert 7 <= sum(y_at_wall(run) > 5 for run in runs) <= 23


def test_few_who_went_to_the_far_door_come_back():
    choice = splits.CHOICES["doors of 0.8 and 1.6 m"]
    run = choice.run(choice.ways, choice.people)
    paths = [track(run, person)[1] for person in range(run.people)]
    went = [path for path in paths if path[path[:, 0] < 0, 1].max() > 12]
    assert len(went) > 100
    assert sum(path[-1, 1] < 10 for path in went) < 0.05 * len(went)


def test_a_crowd_bound_for_a_waypoint_shares_two_doors_too():
    group = Group(polygon=rectangle(1, 0, 9, 5), count=120, waypoints=[(16, 2)])
    run = simulate(plan(wall_with_gaps((1, 1.8), (8, 9)), [EAST], [group]))
    assert 35 < sum(y_at_wall(run, person) > 5 for person in range(120)) < 85


@pytest.mark.parametrize("model", ["social-force", "helbing", "cellular"])
def test_routes_by_patches_alone_serve_as_those_by_cells_do(model, monkeypatch):
    area = wall_with_gaps((4.1, 5.1))
    group = Group(polygon=rectangle(1, 0, 9, 10), count=30, waypoints=[(15, 8)], goal=(18, 2), speed=1.3)
    scenario = plan(area, [], [group], model=model)
    by_cells = simulate(scenario).summary()["evacuation_time"]
    monkeypatch.setattr(fields, "_CELLS_FOR_STOPS", 0)
    run = simulate(scenario)
    assert steps_outside(run, area) == 0
    assert run.summary()["evacuation_time"] == pytest.approx(by_cells, rel=0.2)


@pytest.mark.parametrize(
    ("limit", "message"), [(1e6, "About 198 m² of floor"), (3e6, "Routes to 21 exits, way")]
)
def test_what_cannot_fit_in_memory_is_refused_with_the_reason(limit, message, monkeypatch):
    monkeypatch.setattr("simcore.memory.find_memory_limit", lambda: limit)
    group = Group(positions=((1, 1), (2, 1), (3, 1)), waypoints=[(1 + 0.4 * k, 5) for k in range(20)])
    with pytest.raises(InputError, match=message):
        simulate(plan(wall_with_gaps((1, 2)), [EAST], [group]))
