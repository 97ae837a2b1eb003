from dataclasses import replace

import numpy as np
import pytest
import shapely

from benchmarks.tower import make_tower
from generated import generate
from shapes import box, building, flight, plan, rectangle, room_with_door, track, turned
from simcore import (
    Doorway,
    Escalator,
    Exit,
    Group,
    InputError,
    Lift,
    Measures,
    Refuge,
    Scenario,
    Settings,
    read_run,
    read_scenario,
    simulate,
    write_report,
    write_run,
    write_scenario,
    write_tables,
)
from simcore.prepare.inspection import inspect_building

CHAIR = {"profile": "wheelchair"}
TOWER = make_tower(4)
TOP = 10.5


def in_tower(*groups, **parts):
    return replace(TOWER, groups=groups, **parts)


def in_room(solids, *groups, degrees=0):
    exit = Exit(polygon=turned(rectangle(10.5, 2, 11.5, 4), degrees))
    return Scenario(
        geometry=building([turned(solid, degrees) for solid in solids]), exits=(exit,), groups=groups
    )


@pytest.mark.parametrize("degrees", [0, 17, 45])
@pytest.mark.parametrize(("width", "passes"), [(0.7, False), (0.8, False), (0.83, True), (0.9, True)])
def test_a_wheelchair_passes_a_door_of_815_mm_and_no_less(width, passes, degrees):
    chair = Group(positions=turned([(2, 1.5)], degrees), **CHAIR)
    run = simulate(in_room(room_with_door(width), chair, degrees=degrees))
    assert run.summary()["evacuated"] == passes
    if not passes:
        assert run.duration < 2 and run.outcome.no_route[0]
        assert run.layout.barriers[0].text.endswith(f"is {width:.2f} m wide")
        assert run.layout.barriers[0].area == pytest.approx(48, rel=0.15)


@pytest.mark.parametrize(("height", "fault"), [(0.02, None), (0.06, "is 6 cm high"), (0.17, "is 17 cm high")])
def test_a_threshold_is_passed_and_a_step_is_named(height, fault):
    solids = [*room_with_door(1.2), box((0, 8.2), (0, 6), (0, height))]
    run = simulate(in_room(solids, Group(positions=[(2, 3)], **CHAIR), Group(positions=[(2, 1)])))
    assert np.isfinite(run.outcome.left_at).tolist() == [fault is None, True]
    assert [barrier.text[-len(fault or "") :] for barrier in run.layout.barriers] == (
        [fault] if fault else []
    )


@pytest.mark.parametrize(("run_of_ramp", "passes"), [(12, True), (8, False)])
def test_only_a_gentle_ramp_is_taken(run_of_ramp, passes):
    ramp = box((0, run_of_ramp), (0, 2), (-0.2, 0))
    ramp[..., 2] += ramp[..., 0] / run_of_ramp
    solids = [box((-4, 0), (0, 2), (-0.2, 0)), ramp, box((run_of_ramp, run_of_ramp + 4), (0, 2), (0.8, 1))]
    chair = Group(positions=[(run_of_ramp + 2, 1, 1)], **CHAIR)
    run = simulate(
        Scenario(geometry=building(solids), exits=(Exit(polygon=rectangle(-4, 0, -3, 2)),), groups=(chair,))
    )
    assert run.summary()["evacuated"] == passes
    assert passes or "rises by 1 in 8" in run.layout.barriers[0].text


def test_a_wheelchair_goes_round_by_the_wide_door_while_a_crowd_takes_the_narrow_one():
    area = shapely.union_all(
        [shapely.box(0, 0, 20, 6), shapely.box(-1, 2.6, 0, 3.3), shapely.box(20, 2, 21, 3.2)]
    )
    groups = [Group(positions=[(1.2, 3)], **CHAIR), Group(polygon=rectangle(2, 0, 8, 6), count=40)]
    run = simulate(plan(area, [(-1, 2, -0.6, 4), (20.6, 2, 21, 4)], groups))
    assert run.outcome.exit[0] == 1 and run.summary()["remaining"] == 0


def test_reading_a_building_names_what_cuts_wheelchairs_off():
    summary = inspect_building(replace(TOWER, lifts=()))
    assert all(each["text"].endswith("has steps") for each in summary.to_figures()["wheelchair_barriers"])
    assert summary.bars_wheelchairs.any() and not inspect_building(TOWER).barriers


REFUGE = Refuge(name="Top", polygon=rectangle(4, 12, 6, 13.4), z=TOP)


def test_those_in_a_refuge_are_counted_apart_and_the_run_ends():
    run = simulate(in_tower(Group(storey=4, count=2, **CHAIR), Group(count=5), refuges=(REFUGE,)))
    figures = Measures(run).summary()
    assert [figures[key] for key in ("evacuated", "in_refuge", "remaining", "no_route")] == [5, 2, 2, []]
    assert figures["refuges"] == [{"name": "Top", "people": 2}] and run.duration < 100
    assert figures["evacuation_time"] == pytest.approx(np.nanmax(run.outcome.left_at), abs=1e-3)


def test_a_refuge_that_is_too_small_says_so():
    run = simulate(in_tower(Group(storey=4, count=9, **CHAIR), refuges=(REFUGE,)))
    assert run.summary()["in_refuge"] == 9 and any("9 wheelchairs came" in each for each in run.warnings)


@pytest.mark.parametrize("refuges", [(), (REFUGE,)])
def test_a_helper_fetches_one_person_after_another_and_then_leaves(refuges):
    helper = Group(positions=[(10, 5, 0)], profile="staff", helps=True, ready_time=30)
    run = simulate(
        in_tower(Group(storey=4, count=2, **CHAIR), helper, refuges=refuges, settings=Settings(duration=1200))
    )
    first, second = np.sort(run.outcome.mobility.assisted_at[:2])
    assert (run.summary()["evacuated"], run.summary()["in_refuge"]) == (3, 0)
    assert first > 30 + 30 and second > np.sort(run.outcome.left_at)[0] + 30
    _, path = track(run, 2)
    assert np.linalg.norm(np.diff(path, axis=0), axis=1).max() < 0.35  # no jump
    assert run.outcome.left_at[2] == run.outcome.left_at.max()


def test_whoever_still_waits_for_a_helper_at_the_time_limit_is_told_so():
    helper = Group(positions=[(10, 5, 0)], profile="staff", helps=True, ready_time=100)
    run = simulate(in_tower(Group(storey=2, count=2, **CHAIR), helper, settings=Settings(duration=60)))
    assert any("2 people in wheelchairs had not been fetched by 60 s" in text for text in run.warnings)


def test_nobody_waits_for_a_lift_that_is_not_there():
    apart = shapely.box(0, 0, 4, 4) | shapely.box(5, 0, 9, 4)
    run = simulate(plan(apart, [(8, 0, 9, 4)], [Group(positions=[(2, 2)], use_lifts=True)]))
    assert run.summary()["no_route"] == [0] and run.duration < 2


def test_only_groups_that_may_take_a_lift_do_and_only_if_it_is_quicker():
    near_lift = {"polygon": rectangle(13, 12, 17, 14), "count": 3}
    groups = [
        Group(z=TOP, speed=0.4, **near_lift),
        Group(z=TOP, speed=0.4, use_lifts=True, **near_lift),
        Group(polygon=rectangle(1, 11.5, 2.5, 13), z=3.5, count=3, speed=1.5, use_lifts=True),
    ]
    run = simulate(in_tower(*groups))
    assert (run.outcome.mobility.lift >= 0).tolist() == [False] * 3 + [True] * 3 + [False] * 3
    assert run.summary()["remaining"] == 0


def test_two_cars_share_a_lobby_and_riders_stay_inside_them():
    riders = Group(storey=4, count=70, speed=0.3, use_lifts=True)
    run = simulate(
        in_tower(riders, Group(storey=3, count=3, use_lifts=True, **CHAIR), settings=Settings(duration=1200))
    )
    lifts = Measures(run).summary()["lifts"]
    assert all(0 < lift["most_in_car"] <= 20 and lift["people"] > 15 for lift in lifts)
    assert run.summary()["remaining"] == 0 and sum(lift["wheelchairs"] for lift in lifts) == 3
    cars = shapely.union_all([shapely.Polygon(lift.polygon) for lift in run.layout.lifts])
    for person in np.flatnonzero(run.outcome.mobility.lift >= 0):
        _, path = track(run, person)
        between = path[np.abs((path[:, 2] + 1.75) % 3.5 - 1.75) > 0.05]
        assert shapely.contains_xy(cars, *between[:, :2].T).all()
        assert np.hypot(*np.diff(path[:, :2], axis=0).T).max() < 0.2


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: replace(TOWER.lifts[0], stops=(0, 5.2)), "Lift 'lift 1' has no floor at its stop at 5.2 m"),
        (lambda: replace(TOWER.lifts[0], polygon=rectangle(13, 15.6, 13.3, 17)), "nobody fits its car"),
        (lambda: replace(TOWER.lifts[0], capacity=90), "90 people do not fit"),
        (
            lambda: replace(TOWER.lifts[0], polygon=rectangle(13.3, 15.6, 14.3, 16.6), capacity=4),
            "'lift 1'.*nobody who",
        ),
    ],
)
def test_a_lift_that_cannot_work_is_refused(make, message):
    with pytest.raises(InputError, match=message):
        simulate(in_tower(Group(storey=4, count=1, use_lifts=True, **CHAIR), lifts=(make(),)))


def between_floors(group, exit_at, **escalator):
    floors = [box((-6, 0), (-3, 3), (-0.2, 0)), box((7, 13), (-3, 3), (3.8, 4))]
    exit = Exit(polygon=rectangle(exit_at, -3, exit_at + 1, 3), z=4 * (exit_at > 0))
    belt = Escalator(**{"name": "Up", "start": (0, 0, 0), "end": (7, 0, 4), **escalator})
    return Scenario(geometry=building(floors), exits=(exit,), groups=(group,), escalators=(belt,))


@pytest.mark.parametrize(("walkers", "least", "most"), [(0, 0.495, 0.505), (1, 0.95, 1.2)])
def test_a_stander_goes_at_the_belts_speed_and_a_walker_adds_their_own(walkers, least, most):
    time, path = track(
        simulate(between_floors(Group(positions=[(-3, 1, 0)], speed=1.34), 12, walkers=walkers))
    )
    on_belt = (path[:, 0] > 2) & (path[:, 0] < 6)
    assert least < np.linalg.norm(np.ptp(path[on_belt][:, ::2], axis=0)) / np.ptp(time[on_belt]) < most


def test_nobody_goes_against_an_escalator_until_it_has_stopped():
    above = Group(polygon=rectangle(8, -2, 12, 2), z=4, count=10)
    assert simulate(between_floors(above, -6)).outcome.no_route.all()
    run = simulate(between_floors(above, -6, stops=30))
    assert run.summary()["remaining"] == 0 and run.at_frame(299)[1][:, 0].min() > 6


def test_a_helper_rides_an_escalator_only_its_own_way():
    chair = Group(positions=[(11, 0, 4)], **CHAIR)
    helper = Group(positions=[(-3, 0, 0)], helps=True, ready_time=5)
    down = replace(between_floors(chair, -6, start=(7, 0, 4), end=(0, 0, 0)), groups=(chair, helper))
    run = simulate(down)
    assert run.summary()["no_route"] == [0] and run.summary()["evacuated"] == 1 and run.duration < 10
    up = Escalator(start=(0, 2, 0), end=(7, 2, 4))
    assert simulate(replace(down, escalators=(*down.escalators, up))).summary()["evacuated"] == 2


@pytest.mark.parametrize("degrees", [0, 30, 135])
def test_a_moving_walk_is_taken_its_own_way_only(degrees):
    area = shapely.Polygon(turned(rectangle(0, 0, 40, 5), degrees))
    exits = [
        Exit(name=name, polygon=turned(rectangle(x, 0, x + 1, 5), degrees))
        for name, x in (("w", 0), ("e", 39))
    ]
    groups = [
        Group(polygon=turned(rectangle(x, 0, x + 4, 5), degrees), count=20, exit=to)
        for x, to in ((1, "e"), (35, "w"))
    ]
    start, end = turned([(7, 2.5), (33, 2.5)], degrees)
    run = simulate(
        replace(plan(area, exits, groups), escalators=(Escalator(start=start, end=end, walkers=1),))
    )
    paths = [turned(track(run, person)[1], -degrees) for person in range(40)]
    rode = [bool(((np.abs(path[:, :2] - (20, 2.5)) < (10, 0.5)).all(axis=1)).any()) for path in paths]
    assert sum(rode[:20]) > 5 and not any(rode[20:]) and run.summary()["remaining"] == 0


def test_an_escalator_with_no_landing_or_under_a_slab_is_refused_by_name():
    walker = Group(positions=[(-3, 1, 0)])
    with pytest.raises(InputError, match="Escalator 'Up' has no landing at its end"):
        simulate(between_floors(walker, 12, end=(7, 0, 3)))
    with pytest.raises(InputError, match="Escalator 'Up' is blocked"):
        simulate(between_floors(walker, 12, end=(11, 0, 4)))


def test_families_start_together_set_off_together_and_take_one_exit():
    people = Group(polygon=rectangle(8, 0, 22, 12), count=60, party_size=4, delay={"min": 0, "max": 20})
    run = simulate(plan(shapely.box(0, 0, 30, 12), [(0, 5, 0.5, 7), (29.5, 5, 30, 7)], [people]))
    measured = Measures(run).people
    assert (np.ptp(run.outcome.exit.reshape(15, 4), axis=1) == 0).all() and len(set(run.outcome.exit)) == 2
    assert np.ptp(measured.start.reshape(15, 4, 3), axis=1).max() < 3
    assert np.ptp(measured.delay.reshape(15, 4), axis=1).max() < 1.5
    assert np.ptp(run.outcome.left_at.reshape(15, 4), axis=1).max() < 6


@pytest.mark.parametrize(("x", "exit_at", "speed"), [(9, -4, 0.75), (-3, 8.6, 0.63)])
def test_a_published_profile_has_its_speed_along_a_stair(x, exit_at, speed):
    walker = Group(positions=[(x, 1, 3.4 * (x > 0))], profile="woman-under-30", speed=1.24)
    exit = Exit(polygon=rectangle(exit_at, 0, exit_at + 1, 2), z=3.4 * (exit_at > 0))
    time, path = track(simulate(Scenario(geometry=building(flight()), exits=(exit,), groups=(walker,))))
    on_stair = (path[:, 0] > 1.3) & (path[:, 0] < 4.3)
    assert np.linalg.norm(np.ptp(path[on_stair][:, ::2], axis=0)) / np.ptp(time[on_stair]) == pytest.approx(
        speed, rel=0.05
    )


def test_all_of_it_is_kept_in_files_and_shown_in_reports(tmp_path):
    groups = [
        Group(storey=4, count=2, use_lifts=True, **CHAIR),
        Group(count=9, party_size={"min": 2, "max": 4}),
    ]
    scenario = in_tower(*groups, refuges=(REFUGE,), doorways=(Doorway(position=(1.5, 11, TOP), width=0.7),))
    write_scenario(scenario, tmp_path / "tower.toml")
    assert replace(read_scenario(tmp_path / "tower.toml"), geometry=scenario.geometry) == scenario
    write_run(run := simulate(scenario), tmp_path / "run.npz")
    again = read_run(tmp_path / "run.npz")
    assert Measures(again).summary() == Measures(run).summary()
    assert np.array_equal(simulate(scenario, threads=1).offset, run.offset)
    write_report(again, tmp_path / "report.html")
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert "Where each car is" in page and "is 0.70 m wide" in page
    write_tables(again, tmp_path)
    assert "lift 1" in (tmp_path / "lifts.csv").read_text(encoding="utf-8")


def test_the_cellular_model_refuses_what_it_cannot_do():
    with pytest.raises(InputError, match="cellular has no wheelchairs"):
        simulate(in_tower(Group(count=1, **CHAIR), settings=Settings(model="cellular")))


def populate(made, rng):
    """Wheelchairs in every room among a crowd, a refuge in some, and a lift in one room of each storey."""
    chairs = [
        Group(positions=[point], use_lifts=bool(rng.random() < 0.7), **CHAIR) for point in made.rooms.values()
    ]
    walkers = Group(count=6 * len(made.rooms), use_lifts=True, party_size={"min": 1, "max": 3})

    def square(point, half):
        return rectangle(*(point[:2] - half), *(point[:2] + half))

    refuges = [
        Refuge(polygon=square(point, 0.6), z=point[2]) for point in made.rooms.values() if rng.random() < 0.15
    ]
    return (*chairs, walkers), tuple(refuges), square


@pytest.mark.parametrize("seed", range(16))
def test_in_generated_buildings_no_wheelchair_takes_a_step_or_a_narrow_door_and_nobody_is_left_waiting(seed):
    made = generate(3000 + seed)
    if not made.exits:
        pytest.skip("it has no way out")
    groups, refuges, square = populate(made, np.random.default_rng(seed))
    out = min(room for room in made.joined_to("outside") - {"outside"} if not room[2])
    lift = Lift(polygon=square(made.rooms[out], 0.7), capacity=4)
    scenario = Scenario(
        geometry=made.building,
        groups=groups,
        refuges=refuges,
        lifts=(lift,),
        settings=Settings(duration=1500),
    )
    run = simulate(scenario)
    outcome = run.outcome
    assert (np.isfinite(outcome.left_at) | outcome.sheltered | outcome.no_route).all() and run.duration < 1500
    assert not outcome.no_route.any() or any("no way" in each or "no route" in each for each in run.warnings)
    assert outcome.mobility.car_keys[:, 3].max(initial=0) <= 4
    for person in np.flatnonzero(outcome.mobility.is_wheeled):
        _, path = track(run, person)
        in_car = shapely.contains_xy(shapely.Polygon(lift.polygon), *path[:, :2].T)
        assert np.abs(np.diff(path[:, 2]))[~in_car[1:]].sum() < 0.06
        for doorway in run.layout.graph.doorways:
            on_floor = path[np.abs(path[:, 2] - doorway.position[2]) < 1, :2]
            if doorway.width < 0.8 and len(on_floor) > 1:
                assert not shapely.LineString(on_floor).intersects(shapely.LineString(doorway.list_ends()))
